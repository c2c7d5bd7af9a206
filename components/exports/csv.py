"""CSV files that R, pandas and spreadsheets all read safely: one table, or a whole analysis."""

import re

import numpy as np
import pandas as pd

from components.exports.contents import all_tables, summary
from components.exports.filenames import safe_filename
from components.exports.finished import FinishedAnalysis

_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """Numbers keep full precision. Text that a spreadsheet would run as a formula gets a leading `'`."""
    columns = {position: _safe(frame.iloc[:, position]) for position in range(frame.shape[1])}
    header = [_as_text(str(name)) for name in frame.columns]
    text = pd.DataFrame(columns).to_csv(index=False, header=header or False, lineterminator="\r\n")
    # Excel needs the mark to read UTF-8, but it trips up some scripts, so plain ASCII goes without.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def _safe(column: pd.Series) -> pd.Series:
    column = column.reset_index(drop=True)
    if column.dtype.kind == "f" and column.isin([np.inf, -np.inf]).any():
        return column.astype(object).replace({np.inf: "Inf", -np.inf: "-Inf"})
    if column.dtype.kind in "biufmM":
        return column
    values = column.astype(object)
    risky = {value for value in values.unique() if isinstance(value, str) and _as_text(value) != value}
    return values.mask(values.isin(risky), "'" + values.astype(str)) if risky else values


def _as_text(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def csv_files(finished: FinishedAnalysis) -> dict[str, bytes]:
    """Each file's name and content: the tables, the rows left out, and all else in `about.csv`."""
    about = [(part, label, text) for part, lines in summary(finished) for label, text in lines]
    tables = {
        **all_tables(finished),
        "rows_left_out": finished.result.left_out,
        "about": pd.DataFrame(about, columns=["part", "label", "text"]),
    }
    return {f"{safe_filename(name)}.csv": csv_bytes(frame) for name, frame in tables.items()}

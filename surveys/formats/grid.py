"""The cells of a sheet or text file, before any row is known to be the header."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from surveys.cells.column import Column

_INVISIBLE = r"[\x{200b}\x{feff}\x{00ad}\x{200e}\x{200f}]|\x1b\[[0-9;]*m"


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells by column, with each row's line. A text file has each line's `widths`, and may be `cut_off`."""

    columns: list[Column]
    lines: NDArray[np.int64]
    widths: NDArray[np.int32] | None = None
    cut_off: bool = False
    delimiter: str | None = None
    facts: Mapping[str, str] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, position: int) -> list[str]:
        return [column.text(position) for column in self.columns]

    def first_rows(self, count: int) -> list[list[str]]:
        columns = [column.take(slice(count)).texts().to_pylist() for column in self.columns]
        return [list(row) for row in zip(*columns, strict=True)]

    def take(self, rows: NDArray[np.bool_] | slice) -> "Grid":
        if isinstance(rows, np.ndarray) and rows.all():
            return self
        lines = self.lines[rows]
        return replace(
            self,
            columns=[column.take(rows) for column in self.columns],
            lines=lines,
            widths=None if self.widths is None else self.widths[rows],
            cut_off=bool(self.cut_off and len(lines) and lines[-1] == self.lines[-1]),
        )

    def without_blank_rows(self) -> "Grid":
        blank = np.ones(len(self), dtype=bool)
        for column in self.columns:
            if blank.any():
                blank &= column.equals("")
        return self.take(~blank)


def text_bytes(texts: pa.Array) -> NDArray[np.uint8]:
    """The bytes behind an array of text, for a quick look at whether any cell needs work."""
    return np.frombuffer(texts.buffers()[2] or b"", dtype=np.uint8)


def cleaned(column: Column) -> Column:
    """Strip a column of padding, line breaks and invisible characters, and give each accent one form."""
    texts = column.vocabulary.texts
    raw = text_bytes(texts)
    if raw.min(initial=255) > ord('"') and raw.max(initial=0) < 127:
        return column
    if raw.max(initial=0) > 126 or raw.min(initial=32) < 32:
        texts = pc.replace_substring_regex(pc.utf8_normalize(texts, "NFC"), _INVISIBLE, "")
        texts = pc.replace_substring_regex(texts, r"[\x00-\x1f\x7f\pZ]+", " ")
    if (text_bytes(texts) == ord(" ")).any():
        texts = pc.ascii_trim_whitespace(texts)
        if pc.any(pc.match_substring(texts, "  ")).as_py():
            texts = pc.replace_substring_regex(texts, "  +", " ")
    if (raw == ord("=")).any():
        # ="007" is how exports stop a spreadsheet from reading a code as a number.
        texts = pc.replace_substring_regex(texts, r'^="([^"]*)"$', r"\1")
    return column.respelled(texts)

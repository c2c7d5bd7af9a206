"""Rows under the header that are not data: repeated headers, totals, notes, a line cut short."""

import re

import numpy as np
import pyarrow.compute as pc

from analysis.arrays import Mask
from surveys.cells.column import Column, as_numpy, as_texts
from surveys.cells.numbers import read_numbers
from surveys.formats.grid import Grid
from surveys.formats.header import is_figure, is_word

_SUMMARY = (
    r"(?:grand |sub-? ?)?(?:totals?|totalt|totale|totaal|totaux|sum|summa|summe|suma|somme|i alt|samtals"
    r"|gesamt|mean|average)(?: ?[:.=]| \(.*\))?"
)
# Only beside one of those: alone, SD or N may be a site.
_STATISTIC = r"(?:median|min|minimum|max|maximum|s\.?[de]\.?|st(?:d|\.)? ?dev|std|variance|cv|n|count):?"
_LAST_ROWS = 30
TOTAL = "a total, not an observation"


def stray_rows(body: Grid, names: list[str], *, totals: bool) -> dict[str, Mask]:
    """The rows to leave out, by reason. No row has two. Rows of `totals` are among them if asked for."""
    found = {
        "a repeat of the header": _repeated_header(body, names),
        TOTAL: _totals(body) & totals,
        "the file ends in the middle of this line": _cut_short(body, len(names)),
        "a line of text, not a row of the table": _remarks(body, len(names)),
    }
    taken = np.zeros(len(body), dtype=bool)
    for mask in found.values():
        mask &= ~taken
        taken |= mask
    return found


def reordered_header(body: Grid, names: list[str]) -> int | None:
    """The line of a second header with the columns in another order, as in two files pasted together."""
    others = [name for name in names if is_word(name)]
    found = np.full(len(body), len(others) > 1)
    for column in (column for column, name in zip(body.columns, names, strict=False) if is_word(name)):
        if found.any():
            found &= _holds(column, others)
    for row in np.flatnonzero(found)[:100].tolist():
        cells = body.row(row)[: len(names)]
        if cells != names and sorted(cells) == sorted(names):
            return int(body.lines[row])
    return None


def _repeated_header(body: Grid, names: list[str]) -> Mask:
    same = np.full(len(body), any(map(is_word, names)))
    for column, name in zip(body.columns, names, strict=False):
        if name and same.any():
            same &= _holds(column, [name, name.lower(), name.upper(), name.title()])
    return same


def _holds(column: Column, spellings: list[str]) -> Mask:
    return as_numpy(pc.is_in(column.vocabulary.texts, as_texts(spellings)))[column.codes]


def _totals(body: Grid) -> Mask:
    mask = np.zeros(len(body), dtype=bool)
    statistics: list[int] = []
    for row in range(len(body) - 1, max(len(body) - _LAST_ROWS, 0), -1):
        cells = body.row(row)
        first = next(at for at, text in enumerate(cells) if text)
        if re.fullmatch(_SUMMARY, cells[first], re.IGNORECASE):
            column = body.columns[first]
            same = column.equals(cells[first])
            # A word that recurs in full rows is a label like any other.
            if same.sum() == 1 or np.any([each.take(same).equals("") for each in body.columns], axis=0).all():
                mask |= same
        elif re.fullmatch(_STATISTIC, cells[first], re.IGNORECASE):
            statistics += [row] if body.columns[first].equals(cells[first]).sum() == 1 else []
        elif first and _adds_up(body, row, cells):
            mask[row] = True
        elif sum(map(bool, cells)) > 1:
            break
    mask[statistics] = mask.any()
    return mask


def _adds_up(body: Grid, row: int, cells: list[str]) -> bool:
    """Whether a row with no label holds nothing but the sums of the columns above it."""
    if row < 3 or not all(is_figure(text) for text in cells if text):
        return False
    for column in (column for column, text in zip(body.columns, cells, strict=True) if text):
        values = read_numbers(column.vocabulary).values[column.codes[: row + 1]]
        if not values[-1] > 0 or not np.isclose(np.nansum(values[:-1]), values[-1], rtol=1e-4):
            return False
    return True


def _cut_short(body: Grid, width: int) -> Mask:
    mask = np.zeros(len(body), dtype=bool)
    if body.cut_off and body.widths is not None and len(body) > 1:
        mask[-1] = 1 < body.widths[-1] < min(width, np.median(body.widths[:-1]))
    return mask


def _remarks(body: Grid, width: int) -> Mask:
    """Which rows are remarks: text in the first column alone, with no delimiter or else below the table."""
    first = body.columns[0]
    if width < 2:
        return np.zeros(len(body), dtype=bool)
    alone = ~first.equals("")
    for column in body.columns[1:]:
        if not (alone := alone & column.equals("")).any():
            return alone
    below = np.logical_and.accumulate(alone[::-1])[::-1]
    bare = alone & (body.widths == 1) if body.widths is not None else below
    rows = np.flatnonzero(below | bare)
    texts = first.take(rows).texts()
    mask = np.zeros(len(body), dtype=bool)
    mask[rows] = as_numpy(pc.match_substring_regex(texts, r"\pL|[`#*=_-]{2}"))
    return mask

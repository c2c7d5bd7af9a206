"""How a doubt about the data reaches the user: as a few rows beside a question, or under the headline."""

from collections.abc import Iterable, Mapping

import numpy as np

from analysis.arrays import Floats, Indices
from analysis.wording import number, shortened
from surveys.lines import line_names
from surveys.read_log import ReadLog
from surveys.table import Table

_LONGEST_CELL = 40


class Caveat(str):
    """A note or a warning that the line under the headline repeats."""


def warn(log: ReadLog, check: str, text: str) -> None:
    """Warn among the notes on the files, and under the headline of each analysis that it concerns."""
    log.note(Caveat(text))
    log.warn(check, Caveat(text))


def quoted_rows(
    table: Table, rows: Indices, columns: Iterable[str | None], computed: Mapping[str, Floats] | None = None
) -> list[tuple[str, ...]]:
    """A header, and then each of these rows: its line, its cells, and what was `computed` for it."""
    shown = [["Line", *line_names(table.name, table.lines[rows])]]
    for name in dict.fromkeys(part for each in columns if each for part in table.parts(each)):
        shown.append([name, *(shortened(table.column(name).text(row), _LONGEST_CELL) for row in rows)])
    shown += [[name, *map(number, values[rows])] for name, values in (computed or {}).items()]
    return list(zip(*shown, strict=True))


def spread_over(values: Floats, most: int = 5) -> Indices:
    """The places of a few of the values, evenly spaced from the least to the greatest."""
    order = np.argsort(values, kind="stable")
    return order[np.unique(np.linspace(0, len(order) - 1, most).round().astype(int))]

"""Notices a "count" that only numbers the rows: 1, 2, 3 down each haul."""

import numpy as np

from analysis.arrays import Floats, Indices
from surveys.candidates import candidates, values_of
from surveys.cells.column import Column
from surveys.keys import combined, repeated_keys, row_keys
from surveys.read_log import ReadLog
from surveys.repairs.measures import with_column
from surveys.table import Table

_LEAST_STEPS, _NEARLY_ALL, _MOST_READ = 10, 0.9, 20_000
# Of log weight on log count, which is near 1 for a true count.
_LEAST_SLOPE = 0.6


def runs_of(table: Table, count: str, weight: str | None) -> Indices | None:
    """Number the runs of 1, 2, 3 that a column makes in the first rows. None if it holds true counts."""
    if table.column(count).vocabulary.role:
        return None
    table = table.head(_MOST_READ)
    numbers = values_of(table, count)
    runs = np.cumsum(numbers == 1)
    if not _count_up(numbers, runs):
        # The rows of a haul may have been sorted since they were numbered.
        names = [name for role in ("haul", "trip", "species") for name in candidates([table], role)]
        if not names:
            return None
        runs = row_keys(table, names)
        order = np.lexsort((numbers, runs))
        if not _count_up(numbers[order], runs[order]):
            return None
    if weight:
        weights = values_of(table, weight)
        x, y = (np.log(each[(numbers > 0) & (weights > 0)]) for each in (numbers, weights))
        if len(x) > 1 and np.cov(x, y)[0, 1] > _LEAST_SLOPE * np.var(x):
            return None
    return runs


def _count_up(numbers: Floats, runs: Indices) -> bool:
    steps = np.diff(numbers)[np.diff(runs) == 0]
    # Runs that do not start at 1 must be longer to be beyond chance.
    share = 1 / 2 if np.sum(numbers == 1) >= (len(numbers) - len(steps)) / 2 else 2 / 3
    return len(steps) >= max(_LEAST_STEPS, share * len(numbers)) and bool(np.mean(steps == 1) >= _NEARLY_ALL)


def numbers_animals(table: Table, count: str, weight: str | None, species: str | None) -> bool:
    """Whether a column numbers single animals. One that has each species once in a run numbers catches."""
    if (runs := runs_of(table, count, weight)) is None:
        return False
    return (
        not species or repeated_keys(combined([runs, table.column(species).codes[: len(runs)]])).mean() > 0.5
    )


def with_one_animal_a_row(table: Table, count: str, log: ReadLog) -> Table:
    """The table with 1 in place of each running number."""
    text = f"“{table.find(count)}” runs 1, 2, 3 down the rows, so each row is taken as one animal."
    rows = values_of(table, count) > 1
    change = table.column(count).text(int(rows.argmax())), 1
    log.decide(
        "running-number", text, table, rows, column=table.find(count), change=change, check="running_number"
    )
    return with_column(table, count, Column.of(np.ones(len(table), dtype=int)))

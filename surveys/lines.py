"""The file and line that a row came from, where rows were added to its table from other files."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from analysis.arrays import Mask
from analysis.wording import listed


class Extended(str):
    """The name of a table with added rows, which goes wherever the table's name does.

    A line tells a table's rows apart, so those of each of the added `files` are counted from its `starts`.
    """

    files: tuple[str, ...]
    starts: tuple[int, ...]


def extended(name: str, file: str, start: int) -> Extended:
    """The name of this table, once its lines above `start` are those of `file`."""
    files, starts = (name.files, name.starts) if isinstance(name, Extended) else ((), ())
    longer = Extended(name)
    longer.files, longer.starts = (*files, file), (*starts, start)
    return longer


def added_files(name: str, lines: ArrayLike) -> NDArray[np.intp]:
    """For each line, 0 if it is the table's own, 1 if it is of the first added file, and so on."""
    return np.searchsorted(name.starts if isinstance(name, Extended) else (), np.asarray(lines))


def by_file(name: str, lines: NDArray[np.int64]) -> Iterator[tuple[str, Mask, int]]:
    """Yield each file that these lines are from, a mask of its lines, and what was added to their numbers."""
    if not (isinstance(name, Extended) and len(lines)):
        yield str(name), np.ones(len(lines), dtype=bool), 0
        return
    files = added_files(name, lines)
    for at in np.unique(files):
        yield (str(name), *name.files)[at], files == at, (0, *name.starts)[at]


def line_names(name: str, lines: ArrayLike) -> list[str]:
    """Word each line: `12` in the table's own file, and `7 of 2024.csv` in an added one."""
    numbers = np.atleast_1d(np.asarray(lines, dtype=np.int64))
    names = np.empty(len(numbers), dtype=object)
    for file, rows, start in by_file(name, numbers):
        names[rows] = [f"{line - start} of {file}" if start else str(line) for line in numbers[rows].tolist()]
    return names.tolist()


def places(name: str, lines: ArrayLike) -> str:
    """Word lines with their files: `3 and 12 of fish.csv`, or `3 of fish.csv and 7 of 2024.csv`."""
    numbers = np.asarray(lines, dtype=np.int64)
    return listed(
        f"{listed(numbers[rows] - start)} of {file}" for file, rows, start in by_file(name, numbers)
    )


def with_own_lines(rows: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """Give added rows their own `file` and `line`, where they belong to the tables of these `names`."""
    for name in (name for name in names if isinstance(name, Extended)):
        files, lines = rows["file"].to_numpy(dtype=object, copy=True), rows["line"].to_numpy(copy=True)
        ours = np.flatnonzero(files == name)
        for file, among, start in by_file(name, lines[ours]):
            files[ours[among]] = file
            lines[ours[among]] -= start
        rows = rows.assign(file=pd.array(files, dtype="str"), line=lines)
    return rows

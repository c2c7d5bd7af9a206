"""Further rows that came without the table that goes with them, or were given as another kind of table."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from analysis.arrays import Mask
from analysis.errors import InputError
from analysis.wording import counted
from surveys.assembly.tables import alike
from surveys.lines import Extended, by_file
from surveys.read_log import ReadLog
from surveys.repairs.doubts import Caveat
from surveys.table import Table

SAME_COLUMNS = "same_columns"
WITHOUT_CATCHES = "hauls-without-catches"


def warn(log: ReadLog, check: str, text: str) -> None:
    """Say it among the notes on the files, and under the headline of each analysis that it concerns."""
    log.note(Caveat(text))
    log.warn(check, Caveat(text))


@contextmanager
def warning_of_further_rows(own: Sequence[Table], attached: Sequence[Table], log: ReadLog) -> Iterator[None]:
    """Warn of a haul or lookup table with the columns of one of the survey's `own`. A refusal says it too.

    It is not refused, since all of a flat file can be the list of hauls for a part of it.
    """
    for table, other in ((table, other) for table in own for other in attached if alike([table, other])):
        if len(table) != len(other) or not table.cells.equals(other.cells):
            warn(
                log,
                SAME_COLUMNS,
                f"{other.name} has the same columns as {table.name}, but is given as a haul or lookup table, "
                "so its rows are not counted. If they are further rows, such as next year's, remove it and "
                "add it as rows instead.",
            )
    with explained_by(log):
        yield


@contextmanager
def explained_by(log: ReadLog) -> Iterator[None]:
    """Add to a refusal that a table was probably meant as further rows, if the log says so."""
    try:
        yield
    except InputError as error:
        if SAME_COLUMNS not in log.warnings:
            raise
        text = f"{log.warnings[SAME_COLUMNS]} {error}"
        raise InputError(text, setting=error.setting, answers=error.answers, rows=error.rows) from None


def warn_of_lacking_hauls(rows: Table, hauls: Table, lost: Mask, log: ReadLog) -> None:
    """Warn of each added file whose rows are `lost`, with no haul, far more often than the earlier ones."""
    files = list(by_file(rows.name, rows.lines)) if isinstance(rows.name, Extended) else []
    usual = max((lost[own].mean() for _, own, start in files if not start), default=0)
    for file, own, start in files:
        if start and lost[own].mean() > min(2 * usual, 0.99):
            warn(
                log,
                f"added_without_hauls ({file})",
                f"{hauls.name} has no haul for {counted(int(lost[own].sum()), 'added row')} of {file}, from "
                f"line {rows.lines[own & lost][0] - start}, so results may leave them out. Add the rows of "
                "their hauls too.",
            )


def awaiting_catches(hauls: Table, catches: Table, caught: Mask, absent: Mask, log: ReadLog) -> Mask:
    """Leave out the hauls of each added file of which none has `caught` anything, and say which they are.

    Others that are `absent` from the catches, with their whole cruise or year, are only warned of.
    """
    waiting = np.zeros(len(hauls), dtype=bool)
    for file, own, start in by_file(hauls.name, hauls.lines) if isinstance(hauls.name, Extended) else ():
        if start and (rows := own & (absent | ~caught[own].any())).any():
            waiting |= own & ~caught[own].any() & hauls.allows(WITHOUT_CATCHES)
            warn(
                log,
                f"added_without_catches ({file})",
                f"{catches.name} has no row for {counted(int(rows.sum()), 'added haul')} of {file}, from "
                f"line {hauls.lines[rows][0] - start}. Add the rows of their catches too.",
            )
    log.leave_out(hauls, waiting, f"its catches are not yet in {catches.name}", rule=WITHOUT_CATCHES)
    return waiting

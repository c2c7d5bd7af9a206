"""Further rows that were given as a haul or lookup table."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from analysis.errors import InputError
from surveys.assembly.tables import alike
from surveys.read_log import ReadLog
from surveys.repairs.doubts import warn
from surveys.table import Table

SAME_COLUMNS = "same_columns"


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

"""Whether a drawing or a download is made in the web process, or as a job.

The web process is shared, so work that would hold it for about a second becomes a job. The effort is
guessed from the data's size, in rows. Where the guess proves too low, that is remembered.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from analysis.errors import InputError
from pages.workbench.selection import Selection
from service.result_cache import key_for
from service.state import current_service
from surveys.table import Table

MOST_LIVE_ROWS = 120_000
# Each value of these columns gets fits of its own, which cost as much as so many rows.
_GROUPING_ROLES, _ROWS_A_GROUP = ("site", "year"), 1200
# A row of another species is only filtered out.
_OTHER_SPECIES_SHARE = 0.1
_SLOW_SECONDS = 2.0


def needs_job(selection: Selection, drawings: float = 1) -> bool:
    """For work that costs as much as so many `drawings` of the page."""
    if drawings * _effort(selection) > MOST_LIVE_ROWS:
        return True
    return current_service().cache.stored(_slow_key(selection)) is not None


@contextmanager
def timed(selection: Selection) -> Iterator[None]:
    """If this drawing is slow after all, later ones with the same columns are jobs."""
    start = time.thread_time()
    yield
    if time.thread_time() - start > _SLOW_SECONDS:
        # The drawing is good, whether or not the cache can be written.
        with suppress(Exception):
            current_service().cache.keep(_slow_key(selection), True)


def _slow_key(selection: Selection) -> str:
    columns = [getattr(selection.settings, role) for role in selection.settings.roles()]
    return key_for(selection.dataset, "slow", selection.analysis.name, columns)


def _effort(selection: Selection) -> float:
    settings = dict(selection.settings)
    try:
        table = selection.survey.table_for(selection.analysis.name)
    except InputError:
        return 0
    rows: float = len(table)
    if settings.get("only") and len(species := _group_sizes(table, settings.get("species"))):
        rows = min(rows, species.max() + _OTHER_SPECIES_SHARE * rows)
    if selection.survey.hauls is not None:
        rows += len(selection.survey.hauls)
    return rows + _ROWS_A_GROUP * sum(len(_group_sizes(table, settings.get(r))) for r in _GROUPING_ROLES)


def _group_sizes(table: Table, column: str | None) -> np.ndarray:
    """The number of rows with each value of a column, if the table has it."""
    if not column or not table.has(column):
        return np.zeros(0)
    sizes = np.bincount(table.column(column).codes)
    return sizes[sizes > 0]

"""Species that are named by two columns, a genus and an epithet."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from surveys.cells.column import Column
from surveys.keys import row_keys
from surveys.read_log import ReadLog
from surveys.roles.headers import rank
from surveys.survey import Survey
from surveys.table import Table, header_key

_HEADER = "Genus and species"
_GENUS = ("genus", "genre", "genero", "gattung", "slekt")


def with_binomials(survey: Survey, log: ReadLog) -> Survey:
    """Where an epithet alone would pool two genera, every table gets a column with both, to be guessed."""
    tables = [survey.table, *survey.tables.values()]
    pooling = next((names for table in tables if (names := _halves(table)) and _pools(table, *names)), None)
    if pooling is None or survey.presets:
        return survey
    log.note(
        f"“{pooling[1]}” alone gives one name to species of different genera, so the column “{_HEADER}” is "
        f"made from it and “{pooling[0]}”."
    )
    named = {table: _with_both(table) for table in set(tables)}
    return replace(survey, table=named[survey.table], tables={a: named[t] for a, t in survey.tables.items()})


def _halves(table: Table) -> tuple[str, str] | None:
    genera = [name for name in table.columns if header_key(name) in _GENUS]
    epithets = [name for name in table.columns if rank(name, "species") == 1] if genera else []
    # Cells of two words are whole names already.
    if not epithets or table.has(_HEADER) or table.column(epithets[0]).matching(r".* .*").mean() > 0.5:
        return None
    return genera[0], epithets[0]


def _pools(table: Table, genus: str, epithet: str) -> bool:
    named = table.take(~(table.column(genus).equals("") | table.column(epithet).equals("")))
    return len(named) > 0 and bool(row_keys(named, [genus, epithet]).max() > row_keys(named, [epithet]).max())


def _with_both(table: Table) -> Table:
    if not (names := _halves(table)):
        return table
    keys = row_keys(table, names)
    first = np.unique(keys, return_index=True)[1]
    halves = [table.column(name).take(first).texts() for name in names]
    both = pc.utf8_trim_whitespace(pc.binary_join_element_wise(*halves, pa.scalar(" ", pa.large_string())))
    column = Column.of(both).take(keys).styled(table.column(names[1]).vocabulary.style)
    return Table(table.name, {**table.store, _HEADER: column}, table.lines)

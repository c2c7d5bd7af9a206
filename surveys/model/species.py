"""The one way to choose a species. It costs the same however many rows the other species have."""

from collections.abc import Callable

import numpy as np

from analysis.arrays import Indices, Mask
from analysis.errors import InputError
from analysis.wording import listed
from surveys.cells.column import Column, remembered, shortened
from surveys.filters import holdings, matches, unmatched
from surveys.row_index import RowIndex
from surveys.table import Table


@remembered
def _index(column: Column) -> RowIndex:
    return RowIndex.of(column.codes, len(column.vocabulary))


def _species_list(table: Table, column: str) -> Table:
    """A table with this column alone, and one row for each text in it."""
    cells = table.column(column)
    codes = np.flatnonzero(_index(cells).sizes).astype(np.int32)
    return Table(table.name, {table.find(column): Column(codes, cells.vocabulary)}, codes)


def _rows_where(table: Table, column: str, test: Callable[[Table, str], Mask]) -> Indices:
    species = _species_list(table, column)
    codes = species.lines[test(species, species.columns[0])]
    return np.sort(_index(table.column(column)).rows(codes))


def species_rows(table: Table, column: str | None, wanted: str | None) -> Indices:
    """The rows of a species, by any of its names, or of a list of species. With none `wanted`, every row."""
    if not column or not wanted:
        return np.arange(len(table))
    return _rows_where(table, column, lambda species, name: matches(species, name, [wanted]))


def nameless_rows(table: Table, column: str) -> Indices:
    """The rows that name no species."""
    return _rows_where(table, column, lambda species, name: species.labels(name).isna().to_numpy())


def species_names(table: Table, column: str | None, wanted: str | None) -> list[str]:
    """The table's own names for the species `wanted`, or else for all of them. Refuses any that it lacks."""
    if not column:
        if wanted:
            raise InputError(f"Choose the species column, to find “{wanted}” in it.", setting="species")
        return []
    species = _species_list(table, column)
    (name,) = species.columns
    if not wanted:
        return species.levels(name)
    if absent := unmatched(species, name, [wanted]):
        raise InputError(
            f"There is no species {listed(map(shortened, absent))} in these rows. {holdings(species, name)}",
            setting="only",
        )
    return species.take(matches(species, name, [wanted])).levels(name)

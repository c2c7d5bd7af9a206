"""The measured animals that go with some specimens: those of their species, cruises, filters and sites."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Indices, Mask
from analysis.errors import InputError
from analysis.growth.animals import POOLED
from analysis.polygons import AREA_COLUMN
from surveys.candidates import non_groups, values_of
from surveys.cells.column import remembered
from surveys.filters import condition_column, matches, passing
from surveys.keys import Keys, first_rows, paired_keys, repeated_keys, row_keys
from surveys.lengths import Lengths, SpecimenMatch
from surveys.model.areas import area_column
from surveys.model.options import AnimalOptions
from surveys.model.species import species_rows
from surveys.read_log import ReadLog
from surveys.row_index import RowIndex
from surveys.survey import Survey
from surveys.table import Table

# No label is empty, so no site has this name.
_ELSEWHERE = ""


@dataclass(frozen=True, eq=False)
class Measured:
    """The `site`, `length` and `number` of the `counted` animals, from `lengths`. A site may be unknown.

    A filter or a site that only specimens have cannot choose among them. The specimens that it sets aside
    then take their share: `unchosen` has their `site`, `length` and whether they are `aged`.
    """

    lengths: Lengths
    counted: pd.DataFrame
    unchosen: pd.DataFrame


def measured_beside(
    survey: Survey, whole: Table, chosen: Table, sites: pd.Series, options: AnimalOptions
) -> Measured | None:
    """Find the measured animals for the specimens `chosen` from the `whole` table, with these `sites`."""
    lengths = survey.lengths
    if (
        lengths is None
        or (match := lengths.match) is None
        or chosen.find(str(options.length)) != match.column
    ):
        return None
    cruises, index = _by_cruise(survey)
    rows = index.rows(np.flatnonzero(_rows_among(cruises, chosen, match.key) >= 0))
    table = _with_haul_columns(lengths, rows, chosen, options)

    def reaches(column: str) -> bool:
        return all(map(table.has, chosen.parts(column)))

    reaching = [text for text in options.where if reaches(condition_column(text))]
    site = options.site if options.site and reaches(options.site) else None

    def like_chosen(animals: Table, length: Floats, kept: Mask) -> pd.DataFrame:
        kept = kept & (length > 0) & passing(animals, reaching) & _of_their_sex(animals, chosen, match, site)
        frame = pd.DataFrame({"site": None if options.site else POOLED, "length": length})
        if site:
            places = _rows_among(animals, chosen, (site,))
            frame["site"] = pd.Series(sites.to_numpy(object)[places]).where(places >= 0)
            # Animals of no known site, such as the unsexed, are shared out; those of other sites are not.
            kept &= (places >= 0) | _of_no_group(animals, site)
        return frame[kept]

    counted = like_chosen(table, lengths.length[rows] * match.scale, np.ones(len(rows), dtype=bool))
    if counted.empty:
        return None
    others = whole.rows(species_rows(whole, options.species, options.only))
    picked = passing(others, options.where)
    if options.site and options.sites:
        picked &= matches(others, options.site, options.sites)
    aside = ~picked & (_rows_among(others, chosen, match.key) >= 0)
    unchosen = like_chosen(others, values_of(others, match.column), aside).fillna({"site": _ELSEWHERE})
    aged = np.isfinite(values_of(others, options.age or match.column))
    return Measured(
        replace(lengths, log=lengths.log.about(chosen)),
        counted.assign(number=lengths.number[rows][counted.index]),
        unchosen.assign(aged=aged[unchosen.index] * 1.0),
    )


@remembered
def _by_cruise(survey: Survey) -> tuple[Table, RowIndex]:
    """A row for each species and cruise that has lengths, and the index that finds those."""
    assert survey.lengths and survey.lengths.match
    table, key = survey.lengths.table, survey.lengths.match.key
    codes = row_keys(table, key) if key else np.zeros(len(table), dtype=np.int64)
    return table.take(~repeated_keys(codes)), RowIndex.of(codes, int(codes.max()) + 1)


def _rows_among(table: Table, specimens: Table, key: tuple[str, ...]) -> Keys:
    """For each row, the first of the specimens with the same labels in these columns, or -1."""
    if not key:
        return np.zeros(len(table), dtype=np.int64)
    return first_rows(*paired_keys([(table.column(name), specimens.column(name)) for name in key]))


def _with_haul_columns(lengths: Lengths, rows: Indices, specimens: Table, options: AnimalOptions) -> Table:
    """These rows of the lengths, with the columns that the specimens have from their hauls."""
    table, hauls = lengths.table.rows(rows), lengths.hauls
    if hauls is None:
        return table
    # Where both have a name, the specimens' own column keeps it.
    names = [name for name in hauls.columns if f"{name} ({hauls.name})" not in specimens.columns]
    columns = {name: hauls.column(name) for name in names if name in specimens.store and not table.has(name)}
    if options.areas.polygon:
        with suppress(InputError):
            columns[AREA_COLUMN] = area_column(hauls, options.areas, ReadLog())
    haul_of = lengths.haul_of[rows]
    return table.with_columns({name: column.take_or_blank(haul_of) for name, column in columns.items()})


def _of_their_sex(animals: Table, chosen: Table, match: SpecimenMatch, site: str | None) -> Mask:
    """Which animals count: all, unless the chosen specimens are of one sex and have one curve."""
    if match.sex and not site and len(chosen.levels(match.sex)) == 1:
        return _rows_among(animals, chosen, (match.sex,)) >= 0
    return np.ones(len(animals), dtype=bool)


def _of_no_group(table: Table, site: str) -> Mask:
    columns = {name: table.column(name) for name in table.parts(site)}
    return np.any(
        [non_groups(table, name)[each.codes] | each.equals("") for name, each in columns.items()], axis=0
    )

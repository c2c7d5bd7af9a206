"""Where and when a survey fished, and what it caught."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Indices, Mask
from analysis.errors import InputError
from surveys.candidates import candidates
from surveys.dates import read_moments
from surveys.filters import applicable, apply_filters, condition_column
from surveys.model.catches import each_total_once
from surveys.model.linking import link
from surveys.model.options import HaulOptions
from surveys.model.species import species_rows
from surveys.read_log import ReadLog
from surveys.repairs.animals import frequency_columns
from surveys.repairs.groups import with_blank_non_groups
from surveys.repairs.measures import measured
from surveys.repairs.positions import distinct_positions, read_positions
from surveys.survey import Survey
from surveys.table import Table

Record = Literal["haul", "animal", "row"]


@dataclass(frozen=True, eq=False)
class Records:
    """A survey's hauls, or failing those its rows, with the catches in them.

    `table` has a row for each haul or, where nothing tells hauls apart, is `catch` itself. `record_of` is
    each catch row's row there. `options` are those that still apply to the two.
    """

    kind: Record
    table: Table
    catch: Table
    record_of: Indices
    options: HaulOptions

    @property
    def of_animals(self) -> bool:
        """Whether the catch rows describe animals, and have no count."""
        return not self.options.count and bool(self.options.length)

    @property
    def row_kind(self) -> Record:
        """What a catch row is: an animal, unless it may stand for several, or an animal have several."""
        if not self.of_animals or frequency_columns(self.catch, [str(self.options.length)]):
            return "row"
        name = next(candidates([self.catch], "individual"), None)
        return "row" if name and not self.catch.labels(name).dropna().is_unique else "animal"


@dataclass(frozen=True, eq=False)
class Places:
    """Each distinct position, with its number of `records` and their total `catch`.

    `measure` words the catch, and is blank if the file has none. `unplaced` records have no position.
    """

    lon: Floats
    lat: Floats
    records: Indices
    catch: Floats
    measure: str
    columns: tuple[str, str]
    unplaced: int


def kept_rows(table: Table, conditions: tuple[str, ...]) -> Table:
    """The rows that pass those of the filters whose columns this table has."""
    return apply_filters(table, applicable(table, conditions), ReadLog())


def read_records(survey: Survey, options: HaulOptions) -> Records:
    """The hauls as the day and night analysis finds them; failing that, the rows."""
    log = ReadLog()
    records = None
    if survey.hauls is not None or options.haul or (options.count and options.date and options.lon):
        known = survey.columns_for("diurnal")
        where = tuple(text for text in options.where if condition_column(text) in known)
        with suppress(InputError):
            linked = link(survey, replace(options, where=where), log)
            records = Records("haul", linked.hauls, linked.catch, linked.haul_of, options)
    if records is None:
        table = kept_rows(survey.table_for("diurnal"), options.where)
        records = Records("row", table, table, np.arange(len(table)), options)
        records = replace(records, kind=records.row_kind)
    elif options.count and (once := each_total_once(survey, records.catch, records.record_of, options, log)):
        records = replace(records, catch=once[0], record_of=once[1], options=replace(options, length=None))
    return replace(records, catch=with_blank_non_groups(records.catch, [options.species], (), log))


def species_counts(records: Records) -> pd.Series | None:
    """For each species, its animals or else the records in which it was caught; the commonest first."""
    if not (column := records.options.species):
        return None
    rows = pd.DataFrame({"species": records.catch.labels(column), "record": records.record_of})
    caught = rows if records.of_animals else rows[_caught(records)].drop_duplicates()
    counts = caught["species"].value_counts()
    return counts[counts > 0]


def read_places(records: Records, species: str | None) -> Places | None:
    """The positions, with the catch of one species or of all. None if there are no positions."""
    table, options = records.table, records.options
    if not (options.lon and options.lat):
        return None
    lon, lat, position_of = distinct_positions(*read_positions(table, options.lon, options.lat, ReadLog()))
    if not len(lon):
        return None
    amounts, measure = _amounts(records)
    rows = position_of[records.record_of]
    counted = species_rows(records.catch, options.species, species)
    counted = counted[(rows[counted] >= 0) & (amounts[counted] > 0)]
    return Places(
        lon=lon,
        lat=lat,
        records=np.bincount(position_of[position_of >= 0]),
        catch=np.bincount(rows[counted], amounts[counted], len(lon)).astype(np.float64),
        measure=measure,
        columns=(table.find(options.lon), table.find(options.lat)),
        unplaced=int((position_of < 0).sum()),
    )


def year_counts(records: Records) -> pd.Series | None:
    """The number of records in each year, in order. Those with no year come last, under NaN."""
    table, options = records.table, records.options
    if options.year:
        years = table.numbers(options.year, ReadLog())
    elif options.date:
        years = read_moments(table, options.date, None, ReadLog()).dt.year
    else:
        return None
    return years.value_counts(dropna=False).sort_index() if years.notna().any() else None


def _caught(records: Records) -> Mask:
    """The rows with a count or a weight above 0. All, if the file has neither."""
    catch, options = records.catch, records.options
    names = [name for name in (options.count, options.weight) if name and catch.has(name)]
    above = [(catch.reading(name).values > 0)[catch.column(name).codes] for name in names]
    return np.logical_or.reduce(above) if above else np.ones(len(catch), dtype=bool)


def _amounts(records: Records) -> tuple[Floats, str]:
    """Each row's catch, and the words for it. A column that cannot be read leaves the map unsized."""
    catch, options = records.catch, records.options
    with suppress(InputError):
        if records.of_animals:
            return np.ones(len(catch)), f"{records.row_kind}s"
        if options.count:
            return catch.numbers(options.count, ReadLog()).to_numpy(), f"“{catch.find(options.count)}”"
        if options.weight:
            weights = measured(catch, options.weight, "weight", ReadLog())[0]
            return weights.to_numpy(), f"“{catch.find(options.weight)}”"
    return np.zeros(len(catch)), ""

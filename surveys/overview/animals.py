"""The lengths and ages of one species."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.growth.classes import round_step
from surveys.candidates import values_of
from surveys.model.catch_lengths import lengths_of_species
from surveys.model.measured import measured_beside
from surveys.model.options import AnimalOptions
from surveys.model.species import species_rows
from surveys.model.specimens import each_animal_once, read_ages
from surveys.overview.catches import Records, kept_rows
from surveys.overview.suspects import suspect_animals
from surveys.read_log import ReadLog
from surveys.repairs.groups import with_blank_non_groups
from surveys.repairs.measures import measured
from surveys.survey import Survey
from surveys.table import Table

_MOST_BARS = 70
_CELLS_ACROSS, _CELLS_UP = 70, 60


@dataclass(frozen=True, eq=False)
class Lengths:
    """A histogram: the `number` of animals by each class's `lower` bound, and those `beyond` the scale."""

    species: str | None
    lower: Floats
    number: Floats
    width: float
    unit: str
    source: str
    beyond: float


@dataclass(frozen=True, eq=False)
class Ages:
    """Ages against lengths: `cells` with the `number` of animals near each, and `suspects` with lines."""

    species: str | None
    cells: pd.DataFrame
    suspects: pd.DataFrame
    age_unit: str
    length_unit: str
    file: str


def specimens(survey: Survey, options: AnimalOptions) -> Table | None:
    """The rows of the table for growth that the filters keep, if it has lengths."""
    if "growth" in survey.unavailable or not (options.length or options.released):
        return None
    table = kept_rows(survey.table_for("growth"), options.where)
    return with_blank_non_groups(table, [options.species], (), ReadLog())


def aged_species(table: Table, options: AnimalOptions) -> list[str]:
    """The species that have ages or recaptures, the commonest first."""
    column = options.recaptured if options.tagged else options.age
    return _commonest(table, options.species, values_of(table, column) >= 0) if column else []


def read_aged(survey: Survey, table: Table, options: AnimalOptions, species: str | None) -> Ages | None:
    """Ages against lengths as the file has them, so that a slip in units shows too."""
    if not (options.age and options.length):
        return None
    table, log = table.rows(species_rows(table, options.species, species)), ReadLog()
    table = each_animal_once(survey, table, options.age, options.length, log)
    ages, age_unit = read_ages(table, options.age, log)
    lengths, length_unit = measured(table, options.length, "length", log)
    rows = pd.DataFrame(
        {"age": ages, "length": lengths, "line": table.lines, "number": _frequencies(table, options)}
    ).dropna()
    if (rows := rows[rows["number"] > 0]).empty:
        return None
    suspect = suspect_animals(rows["age"].to_numpy(), rows["length"].to_numpy())
    usual = rows[~suspect]
    cells = usual.groupby([_cells(usual["age"], _CELLS_ACROSS), _cells(usual["length"], _CELLS_UP)])
    return Ages(
        species=species if options.species else None,
        cells=cells.agg({"age": "mean", "length": "mean", "number": "sum"}).reset_index(drop=True),
        suspects=rows[suspect],
        age_unit=options.age_unit or age_unit or "",
        length_unit=options.length_unit or length_unit or "",
        file=table.name,
    )


def caught_lengths(survey: Survey, records: Records, species: str | None) -> Lengths | None:
    """The numbers caught at each length. With no `species`, those of the commonest."""
    catch, options = records.catch, records.options
    if not (options.count and options.length):
        return None
    caught = catch.numbers(options.count, ReadLog()).to_numpy() > 0
    species = species or next(iter(_commonest(catch, options.species, caught)), None)
    found = lengths_of_species(survey, replace(options, only=species), catch)
    lengths, numbers = found["length"].to_numpy(), found["count"].to_numpy()
    table = survey.lengths_in(options.length)
    name = table.column if table else catch.find(options.length)
    # Lengths that state no unit are only assumed to be in cm.
    unit = "cm" if options.length_unit or (table.unit if table else catch.unit(name)) else ""
    how = f"in {table.table.name}, raised to" if table else "counted by"
    source = f"“{name}”, {how} “{catch.find(options.count)}”"
    return _classes(species if options.species else None, lengths, numbers, unit, source)


def measured_lengths(
    survey: Survey, table: Table, options: AnimalOptions, species: str | None
) -> Lengths | None:
    """The numbers measured at each length, from the table of lengths or else the specimens.

    With no `species`, they are those of the commonest.
    """
    name = table.find(str(options.length or options.released))
    species = species or next(iter(_commonest(table, options.species, values_of(table, name) > 0)), None)
    whole, table = table, table.rows(species_rows(table, options.species, species))
    species = species if options.species else None
    if not len(table):
        return None
    if options.age:
        table = each_animal_once(survey, table, options.age, name, ReadLog())
    lengths, unit = measured(table, name, "length", ReadLog())
    unit = options.length_unit or unit or ""
    # Specimens are often chosen by length, so a table of lengths comes first.
    plain = replace(options, only=species, site=None, length=name)
    if not options.where and (found := measured_beside(survey, whole, table, pd.Series(), plain)):
        source = f"{found.lengths.table.name}, on the cruises that have specimens"
        return _classes(
            species, found.counted["length"].to_numpy(), found.counted["number"].to_numpy(), unit, source
        )
    return _classes(species, lengths.to_numpy(), _frequencies(table, options), unit, f"“{name}”")


def _commonest(table: Table, column: str | None, rows: np.ndarray) -> list[str]:
    if not column:
        return []
    counts = table.labels(column)[rows].value_counts()
    return counts.index[counts > 0].tolist()


def _frequencies(table: Table, options: AnimalOptions) -> Floats:
    return (
        table.numbers(options.frequency, ReadLog()).to_numpy() if options.frequency else np.ones(len(table))
    )


def _cells(values: pd.Series, most: int) -> pd.Series:
    """Each value's cell, among at most about so many of a round width."""
    span = values.max() - values.min()
    return (values / round_step(span / most) + 1e-9) // 1 if span > 0 else values


def _classes(species: str | None, lengths: Floats, numbers: Floats, unit: str, source: str) -> Lengths | None:
    known = (lengths > 0) & (numbers > 0)
    lengths, numbers = lengths[known], numbers[known]
    if not len(lengths):
        return None
    # One slip of the pen would otherwise squeeze the rest into a bar or two.
    drawn = lengths <= 3 * np.quantile(lengths, 0.99, method="lower")
    steps = np.diff(np.unique(lengths[drawn]))
    bars = min(_MOST_BARS, 4 * np.sqrt(numbers.sum()) + 4)
    width = (
        round_step(max(np.median(steps), steps.sum() / bars)) if len(steps) else round_step(lengths[0] / 20)
    )
    classes = pd.Series(numbers[drawn]).groupby(np.floor(lengths[drawn] / width + 1e-9)).sum()
    lower, counts = (classes.index.to_numpy() * width).round(9), np.asarray(classes, dtype=np.float64)
    return Lengths(species, lower, counts, width, unit, source, float(numbers[~drawn].sum()))

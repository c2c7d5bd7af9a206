"""The species of a survey, for the steps that take each in turn."""

import numpy as np
import pandas as pd

from analysis.by_species import SpeciesList
from surveys.candidates import values_of
from surveys.model.catches import catches_of
from surveys.model.options import AnimalOptions, HaulOptions
from surveys.model.specimens import kept_specimens
from surveys.read_log import ReadLog
from surveys.survey import Survey
from surveys.table import Table


def caught_species(survey: Survey, options: HaulOptions) -> SpeciesList:
    """Every species of the catch rows, with the number of usable hauls in which it was caught."""
    caught, log = catches_of(survey, options), ReadLog()
    if (orphans := caught.orphans) is not None:
        log.leave_out(orphans, np.ones(len(orphans)), f"its haul is not in {caught.haul_table.name}")
    records = _counted(caught.table, options.species, (options.count, options.weight), caught.haul_of)
    return SpeciesList(records=records, left_out=log.left_out)


def aged_species(survey: Survey, options: AnimalOptions) -> SpeciesList:
    """The species that have growth to fit, with their numbers of animals."""
    counts = animals_by_species(kept_specimens(survey, options)[1], options.species, _timed(options))
    return SpeciesList(records=counts[counts > 0])


def _timed(options: AnimalOptions) -> str | None:
    return options.at_large if options.tagged else options.age or options.weight


def animals_by_species(table: Table, species: str | None, needed: str | None) -> pd.Series:
    """How many rows of each species have a number in the `needed` column, the commonest first."""
    usable = np.ones(len(table), dtype=bool)
    if needed and table.has(needed) and table.is_numeric(needed):
        usable = values_of(table, needed) >= 0
    return _commonest_first(_labels(table, species)[usable])


def samples_by_species(table: Table, species: str | None, amounts: tuple[str | None, ...]) -> pd.Series:
    """How many rows of each species have one of these `amounts` above 0, the commonest first."""
    return _counted(table, species, amounts, np.arange(len(table)))


def _counted(
    table: Table, species: str | None, amounts: tuple[str | None, ...], record_of: np.ndarray
) -> pd.Series:
    caught = np.zeros(len(table), dtype=bool)
    for name in filter(None, amounts):
        caught |= values_of(table, name) > 0 if table.has(name) else False
    rows = pd.DataFrame({"species": _labels(table, species), "record": record_of})
    present = rows["species"].cat.remove_unused_categories()
    return _commonest_first(present[caught & ~rows.assign(caught=caught).duplicated()])


def _labels(table: Table, species: str | None) -> pd.Series:
    return table.labels(species) if species else pd.Series([""] * len(table), dtype="category")


def _commonest_first(labels: pd.Series) -> pd.Series:
    """Count each label, the commonest first. Ties keep the order of their names."""
    counts = labels.value_counts(sort=False).sort_values(ascending=False, kind="stable")
    return counts.set_axis(counts.index.astype("str"))

"""The growth curves of every species, side by side."""

from dataclasses import dataclass

import pandas as pd

from analysis.by_species import BySpecies, Failure, SpeciesList, stacked
from analysis.growth.animals import POOLED, Animals
from analysis.growth.curve_data import curve_data
from analysis.growth.estimates import fits_table
from analysis.growth.fitting import fit_sites
from analysis.growth.steps.fits import FitOptions
from analysis.results import Result
from analysis.settings import StepOptions
from analysis.work import Work


@dataclass(frozen=True, eq=False)
class SpeciesCurves:
    """The table `species`: each species' rows of `fits`, the most often aged first."""

    table: pd.DataFrame


def fit_species(animals: Animals, options: FitOptions, work: Work) -> pd.DataFrame:
    """One species' table `fits`, with its units, which may differ between species."""
    table = fits_table(fit_sites(curve_data(animals, options)), options.form)
    return table.assign(length_unit=animals.units["length"], age_unit=animals.units["age"])


def gather_curves(
    each: BySpecies[SpeciesList, pd.DataFrame], options: StepOptions, work: Work
) -> SpeciesCurves:
    """Stack the species' tables. One that was refused has a row that says why."""
    tables = {
        name: pd.DataFrame([{"site": POOLED, "status": part.reason}]) if isinstance(part, Failure) else part
        for name, part in each.outcomes.items()
    }
    if not each.found:
        return SpeciesCurves(pd.DataFrame())
    return SpeciesCurves(stacked(tables)[["species", *next(iter(each.found.values())).columns]])


def report_species(found: SpeciesCurves) -> Result:
    """Lay out the table `species`."""
    return Result(tables={"species": found.table} if len(found.table) else {})

"""A `D` for each year at a shape that the years share, and the test of their differences."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, stdtr

from analysis.design.estimate import Estimate
from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.estimability import Obstacle, obstacle_in, obstacle_to
from analysis.diurnal.fit import SIGNIFICANCE, DiurnalFit
from analysis.diurnal.search import search
from analysis.diurnal.settings import Strategy, names_year
from analysis.diurnal.shapes import Shape
from analysis.diurnal.thinning import fit_thinned
from analysis.diurnal.zeros import apply_zero_strategy

LEAST_DF, AMPLE_DF = 20, 50
# The statuses of years with enough hauls to be compared.
RELIABLE = ("ok", "few hauls")
_FEWEST_HAULS_A_YEAR = 3


@dataclass(frozen=True)
class YearFit:
    """One year's fit, or the obstacle to it. `catches` are what the zero strategy keeps."""

    year: int
    catches: HaulCatches
    outcome: DiurnalFit | Obstacle

    @property
    def fit(self) -> DiurnalFit | None:
        """The fit, if there is one."""
        return self.outcome if isinstance(self.outcome, DiurnalFit) else None

    @property
    def status(self) -> str:
        """`ok`, `few hauls` under 50 degrees of freedom, `too few hauls` under 20, or the obstacle."""
        if isinstance(self.outcome, Obstacle):
            return self.outcome.status
        df = self.outcome.df
        return "ok" if df >= AMPLE_DF else "few hauls" if df >= LEAST_DF else "too few hauls"


@dataclass(frozen=True)
class YearlyFits:
    """Every year's fit at one shape: the paper's model A2 if that is fixed, and A3 if estimated."""

    shape: Shape
    years: list[YearFit]

    def tested(self, skip: tuple[str, ...] = ()) -> dict[int, DiurnalFit]:
        """The fits of the years that have enough hauls to be compared, and are not skipped."""
        fits = {one.year: one.fit for one in self.years if one.fit and one.fit.df >= LEAST_DF}
        return {year: fit for year, fit in fits.items() if not names_year(skip, year)}


def fit_years(everything: HaulCatches, strategy: Strategy, shape: Shape) -> YearlyFits:
    """Estimate one shape from all years, and fit each year's `D` at it."""
    whole = {year: everything.where(rows) for year, rows in everything.year_slices().items()}
    kept = {year: apply_zero_strategy(catches, strategy) for year, catches in whole.items()}
    obstacles = {year: obstacle_in(whole[year], kept[year], _FEWEST_HAULS_A_YEAR) for year in whole}
    shape = search([kept[year] for year in whole if not obstacles[year]], shape).shape
    years = [
        YearFit(
            year, catches, obstacles[year] or obstacle_to(shape, catches) or DiurnalFit(catches, shape.held())
        )
        for year, catches in kept.items()
    ]
    return YearlyFits(shape, years)


@dataclass(frozen=True)
class YearsTest:
    """The Simes tests of one cycle in all years.

    `p_published` compares the paper's `D`, which also falls in years of small catches. `p` compares the
    `thinned` `D` of each year, which does not, and so decides.
    """

    p: float
    p_published: float
    thinned: dict[int, Estimate]

    @property
    def years_differ(self) -> bool:
        """Whether the deciding test is significant at 5%."""
        return self.p < SIGNIFICANCE


def compare_years(everything: HaulCatches, yearly: YearlyFits, skip: tuple[str, ...] = ()) -> YearsTest:
    """Test the years that have enough hauls and are not skipped. Thinning uses all their hauls."""
    fits, rows = yearly.tested(skip), everything.year_slices()
    found = {year: fit_thinned(everything.where(rows[year]), yearly.shape) for year in fits}
    thinned = {year: fit.d for year, fit in found.items() if fit}
    published = simes([fit.published for fit in fits.values()])
    return YearsTest(simes(list(thinned.values()), student=True), published, thinned)


def simes(estimates: Sequence[Estimate], *, student: bool = False) -> float:
    """Simes' p-value over all pairs. The paper refers each to the normal; `student` to Welch's t."""
    if len(estimates) < 2:
        return math.nan
    d, se, df = np.array([(one.value, one.se, one.df) for one in estimates]).T
    first, second = np.triu_indices(len(d), 1)
    variance = np.maximum(se**2, 1e-100)
    both = variance[first] + variance[second]
    z = -np.abs(d[first] - d[second]) / np.sqrt(both)
    welch = both**2 / (variance[first] ** 2 / df[first] + variance[second] ** 2 / df[second])
    p = np.sort(2 * (stdtr(welch, z) if student else ndtr(z)))
    return float((p * len(p) / np.arange(1, len(p) + 1)).min())

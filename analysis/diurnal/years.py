"""A `D` for each year at a shape that the years share, and the test of their differences."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtr, stdtr

from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.diagnostics import night_scatter
from analysis.diurnal.estimability import Obstacle, obstacle_in, obstacle_to
from analysis.diurnal.fit import SIGNIFICANCE, Coefficient, DiurnalFit
from analysis.diurnal.search import search
from analysis.diurnal.settings import Strategy, names_year
from analysis.diurnal.shapes import Shape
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
    """The Simes tests of equal `D` in all years.

    `p` is the paper's. `robust` allows for unequal scatter by day and night, and decides if there is.
    """

    p: float
    robust: float
    scatter_differs: bool

    @classmethod
    def of(cls, fits: Collection[DiurnalFit]) -> Self:
        """Test these years' fits."""
        p, robust = (
            simes([fit.published for fit in fits]),
            simes([fit.amplitude for fit in fits], student=True),
        )
        return cls(p, robust, bool(fits) and night_scatter(*fits)[1])

    @property
    def years_differ(self) -> bool:
        """Whether the deciding test is significant at 5%."""
        return (self.robust if self.scatter_differs else self.p) < SIGNIFICANCE


def simes(estimates: Sequence[Coefficient], *, student: bool = False) -> float:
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

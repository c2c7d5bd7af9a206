"""The adjustment `y - D·g` of each year's catches."""

import math
from dataclasses import dataclass, replace

import numpy as np

from analysis.arrays import Floats
from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.fit import DiurnalFit
from analysis.diurnal.shapes import Shape
from analysis.diurnal.years import YearlyFits


@dataclass(frozen=True, eq=False)
class AdjustedYear:
    """One year's hauls with the curve that adjusts them; arrays have an element a haul.

    When the year has no `D` to adjust with, `d` is NaN and the residuals are from the day means.
    """

    year: int
    catches: HaulCatches
    g: Floats
    d: float
    residuals: Floats
    leverage: Floats
    df: float

    @property
    def y_adjusted(self) -> Floats:
        """Each haul's log catch at the reference hour: `y - D·g`."""
        return self.catches.y - self.d * self.g

    @property
    def raw_mean(self) -> float:
        """The mean of catch per effort plus 1, `exp(y)`."""
        return float(np.exp(self.catches.y).mean())

    @property
    def raw_mean_adjusted(self) -> float:
        """The mean of `exp(y - D·g)`."""
        # An absurd D overflows, and is then reported as unbounded.
        with np.errstate(over="ignore"):
            return float(np.exp(self.y_adjusted).mean())

    @property
    def catchability_ratio(self) -> float:
        """The adjusted raw mean over the unadjusted: the paper's ΔQ."""
        return self.raw_mean_adjusted / self.raw_mean


@dataclass(frozen=True)
class Adjustment:
    """The adjusted years and their shared shape. If `pooled`, they also share one `D`."""

    shape: Shape
    years: list[AdjustedYear]
    pooled: bool = False


def adjust_by_year(yearly: YearlyFits, *, to_night: bool = False) -> Adjustment:
    """Adjust each year with its own `D`, to the noon level or else `to_night`."""
    shape, years = replace(yearly.shape, raised=to_night), []
    for one in yearly.years:
        catches, fit = one.catches, one.fit
        if not len(catches):
            continue
        g = shape.g(shape.axis(catches))
        if fit:
            years.append(
                AdjustedYear(one.year, catches, g, fit.d, fit.residuals, fit.leverage, fit.amplitude.df)
            )
        else:
            years.append(
                AdjustedYear(
                    one.year, catches, g, math.nan, catches.deviations, catches.day_leverage, catches.df
                )
            )
    return Adjustment(shape, years)


def adjust_pooled(fit: DiurnalFit, *, to_night: bool = False) -> Adjustment:
    """Adjust every year with the one `D` of this fit, to the noon level or else `to_night`."""
    shape, years = replace(fit.shape, raised=to_night), []
    g = shape.g(fit.x)
    for year, rows in fit.catches.year_slices().items():
        catches = fit.catches.where(rows)
        years.append(
            AdjustedYear(year, catches, g[rows], fit.d, fit.residuals[rows], fit.leverage[rows], catches.df)
        )
    return Adjustment(shape, years, pooled=True)

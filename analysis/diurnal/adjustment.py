"""The adjustment `y - D·g` of each year's catches."""

import math
from dataclasses import dataclass, replace

import numpy as np

from analysis.arrays import Floats
from analysis.diurnal.fit import Fit
from analysis.diurnal.sample import Sample
from analysis.diurnal.shapes import Shape
from analysis.diurnal.years import Yearly


@dataclass(frozen=True, eq=False)
class AdjustedYear:
    """`d` is NaN, and the residuals are from the day means, when the year has no `D` to adjust with."""

    year: int
    sample: Sample
    g: Floats
    d: float
    residuals: Floats
    leverage: Floats
    df: float

    @property
    def y_adjusted(self) -> Floats:
        return self.sample.y - self.d * self.g

    @property
    def raw_mean(self) -> float:
        return float(np.exp(self.sample.y).mean())

    @property
    def raw_mean_adjusted(self) -> float:
        # An absurd D overflows, and is then reported as unbounded.
        with np.errstate(over="ignore"):
            return float(np.exp(self.y_adjusted).mean())

    @property
    def catchability_ratio(self) -> float:
        return self.raw_mean_adjusted / self.raw_mean


@dataclass(frozen=True)
class Adjustment:
    shape: Shape
    years: list[AdjustedYear]
    pooled: bool = False


def adjust_by_year(yearly: Yearly, *, to_night: bool = False) -> Adjustment:
    shape, years = replace(yearly.shape, raised=to_night), []
    for one in yearly.years:
        sample, fit = one.sample, one.fit
        if not len(sample):
            continue
        g = shape.g(shape.axis(sample))
        if fit:
            years.append(
                AdjustedYear(one.year, sample, g, fit.d, fit.residuals, fit.leverage, fit.amplitude.df)
            )
        else:
            years.append(
                AdjustedYear(one.year, sample, g, math.nan, sample.deviations, sample.day_leverage, sample.df)
            )
    return Adjustment(shape, years)


def adjust_pooled(fit: Fit, *, to_night: bool = False) -> Adjustment:
    shape, years = replace(fit.shape, raised=to_night), []
    g = shape.g(fit.x)
    for year, rows in fit.sample.year_slices().items():
        sample = fit.sample.where(rows)
        years.append(
            AdjustedYear(year, sample, g[rows], fit.d, fit.residuals[rows], fit.leverage[rows], sample.df)
        )
    return Adjustment(shape, years, pooled=True)

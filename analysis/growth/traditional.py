"""The linearised estimators of L∞ and k: Gulland-Holt, Fabens (Ford-Walford) and Basso-Kehr."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.growth.classes import age_classes
from analysis.growth.fitting import NO_ASYMPTOTE, OK, TOO_FEW, Fits
from analysis.growth.least_squares import nudged

GULLAND_HOLT, FABENS, BASSO_KEHR, LEAST_SQUARES = "gulland-holt", "fabens", "basso-kehr", "least squares"


@dataclass(frozen=True, eq=False)
class Regression:
    """`residual` is standardised by the hat matrix."""

    x: Floats
    y: Floats
    fitted: Floats
    residual: Floats
    intercept: float = math.nan
    slope: float = math.nan


@dataclass(frozen=True, eq=False)
class Estimate:
    regression: Regression
    linf: float = math.nan
    k: float = math.nan
    t0: float = math.nan

    @property
    def status(self) -> str:
        if np.isnan(self.regression.fitted).all():
            return TOO_FEW
        return OK if self.k > 0 and 0 < self.linf < math.inf else NO_ASYMPTOTE


def standardised(residuals: Floats, design: Floats) -> Floats:
    leverage = (np.linalg.qr(design)[0] ** 2).sum(axis=1)
    variance = residuals @ residuals / (len(residuals) - design.shape[1]) * (1 - leverage)
    return residuals / np.sqrt(np.where(variance > 1e-24, variance, np.nan))


def regress(x: Floats, y: Floats, *, through_origin: bool = False) -> Regression:
    design = x[:, None] if through_origin else np.column_stack([np.ones(len(x)), x])
    if len(x) <= design.shape[1] or not (x.any() if through_origin else np.ptp(x) > 1e-12 * np.abs(x).max()):
        return Regression(x, y, np.full(len(x), np.nan), np.full(len(x), np.nan))
    coefficients = np.linalg.lstsq(design, y)[0]
    fitted = design @ coefficients
    intercept = 0.0 if through_origin else coefficients[0]
    return Regression(x, y, fitted, standardised(y - fitted, design), intercept, coefficients[-1])


def gulland_holt(first: Floats, second: Floats, elapsed: Floats) -> Estimate:
    """Growth rate on mean length."""
    line = regress((first + second) / 2, (second - first) / elapsed)
    k = -line.slope
    return Estimate(line, line.intercept / k, k) if k * elapsed.sum() > 1e-9 else Estimate(line)


def ford_walford(first: Floats, second: Floats, elapsed: float) -> Estimate:
    """Fabens' method where every interval is the same: the later length on the earlier."""
    line = regress(first, second)
    if not 0 < line.slope < 1 - 1e-9:
        return Estimate(line)
    return Estimate(line, line.intercept / (1 - line.slope), -math.log(line.slope) / elapsed)


def fabens(fits: Fits, site: int) -> Estimate:
    """Fabens' method where intervals differ, from the nonlinear fit to a sample of pairs."""
    sample, family = fits.sample, fits.sample.family
    own = sample.site_of == site
    cells = sample.cell_of[own]
    x, y = (values * family.length_scale for values in (sample.cells.released[cells], sample.values[own]))
    if not fits.converged[site]:
        return Estimate(Regression(x, y, np.full(len(x), np.nan), np.full(len(x), np.nan)))
    moved = nudged(fits.theta[:, [site]], family.free)[0]
    fitted, *nearby = (
        family.length(moved, sample.cells.time[cells], sample.cells.released[cells]) * family.length_scale
    )
    line = Regression(x, y, fitted, standardised(y - fitted, (np.array(nearby) - fitted).T))
    return Estimate(
        line,
        *(math.nan if fits.already_grown[site] else fits.estimates[name][site] for name in ("linf", "k")),
    )


def basso_kehr(age: Floats, length: Floats, *, through_origin: bool) -> Estimate:
    """The longest animal is taken as L∞, so its own logarithm is undefined and it is left out."""
    linf = length.max()
    shorter = length < linf
    line = regress(age[shorter], np.log1p(-length[shorter] / linf), through_origin=through_origin)
    return (
        Estimate(line, linf, -line.slope, -line.intercept / line.slope + 0.0)
        if line.slope < 0
        else Estimate(line)
    )


def successive_means(rows: pd.DataFrame) -> pd.DataFrame:
    """Mean length at each age and at the next, laid out as if one animal had been tagged."""
    means = rows.groupby(["site", age_classes(rows["age"]).rename("class")])[["age", "length"]].mean()
    later = means.groupby("site").shift(-1)
    pairs = {
        "released": means["length"],
        "recaptured": later["length"],
        "at_large": later["age"] - means["age"],
    }
    return pd.DataFrame(pairs).dropna().reset_index("site").reset_index(drop=True)

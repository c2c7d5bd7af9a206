"""The linearised estimators of L∞ and k: Gulland-Holt, Fabens (Ford-Walford) and Basso-Kehr."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.growth.classes import age_classes
from analysis.growth.fitting import NO_ASYMPTOTE, OK, TOO_FEW, SiteFits
from analysis.growth.least_squares import nudged

GULLAND_HOLT, FABENS, BASSO_KEHR, LEAST_SQUARES = "gulland-holt", "fabens", "basso-kehr", "least squares"


@dataclass(frozen=True, eq=False)
class Regression:
    """A method's points and fit. `residual` is standardised; `slope` is NaN unless a line was fitted."""

    x: Floats
    y: Floats
    fitted: Floats
    residual: Floats
    intercept: float = math.nan
    slope: float = math.nan


@dataclass(frozen=True, eq=False)
class TraditionalEstimate:
    """One method's parameters in the file's units, NaN where it gives none."""

    regression: Regression
    linf: float = math.nan
    k: float = math.nan
    t0: float = math.nan

    @property
    def status(self) -> str:
        """OK, or why the method gives no curve."""
        if np.isnan(self.regression.fitted).all():
            return TOO_FEW
        return OK if self.k > 0 and 0 < self.linf < math.inf else NO_ASYMPTOTE


def standardised(residuals: Floats, design: Floats) -> Floats:
    """Divide residuals by their own SDs, s·√(1 - leverage), for a `design` shaped (point, parameter)."""
    leverage = (np.linalg.qr(design)[0] ** 2).sum(axis=1)
    variance = residuals @ residuals / (len(residuals) - design.shape[1]) * (1 - leverage)
    return residuals / np.sqrt(np.where(variance > 1e-24, variance, np.nan))


def regress(x: Floats, y: Floats, *, through_origin: bool = False) -> Regression:
    """Fit a straight line by least squares; its values are NaN where the points cannot give one."""
    design = x[:, None] if through_origin else np.column_stack([np.ones(len(x)), x])
    if len(x) <= design.shape[1] or not (x.any() if through_origin else np.ptp(x) > 1e-12 * np.abs(x).max()):
        return Regression(x, y, np.full(len(x), np.nan), np.full(len(x), np.nan))
    coefficients = np.linalg.lstsq(design, y)[0]
    fitted = design @ coefficients
    intercept = 0.0 if through_origin else coefficients[0]
    return Regression(x, y, fitted, standardised(y - fitted, design), intercept, coefficients[-1])


def gulland_holt(first: Floats, second: Floats, elapsed: Floats) -> TraditionalEstimate:
    """Regress growth rate on mean length: k = -slope, L∞ = intercept/k (Gulland and Holt 1959)."""
    line = regress((first + second) / 2, (second - first) / elapsed)
    k = -line.slope
    return (
        TraditionalEstimate(line, line.intercept / k, k)
        if k * elapsed.sum() > 1e-9
        else TraditionalEstimate(line)
    )


def ford_walford(first: Floats, second: Floats, elapsed: float) -> TraditionalEstimate:
    """Regress the later length on the earlier: k = -ln(slope)/Δt, L∞ = intercept/(1 - slope).

    It is Fabens' (1965) method where every interval Δt is the same.
    """
    line = regress(first, second)
    if not 0 < line.slope < 1 - 1e-9:
        return TraditionalEstimate(line)
    return TraditionalEstimate(line, line.intercept / (1 - line.slope), -math.log(line.slope) / elapsed)


def fabens(fits: SiteFits, site: int) -> TraditionalEstimate:
    """Fabens' method where intervals differ, from the nonlinear fit to a sample of pairs."""
    data, family = fits.data, fits.data.family
    own = data.site_of == site
    cells = data.cell_of[own]
    x, y = (values * family.length_scale for values in (data.cells.released[cells], data.values[own]))
    if not fits.converged[site]:
        return TraditionalEstimate(Regression(x, y, np.full(len(x), np.nan), np.full(len(x), np.nan)))
    moved = nudged(fits.theta[:, [site]], family.free)[0]
    fitted, *nearby = (
        family.length(moved, data.cells.time[cells], data.cells.released[cells]) * family.length_scale
    )
    line = Regression(x, y, fitted, standardised(y - fitted, (np.array(nearby) - fitted).T))
    return TraditionalEstimate(
        line,
        *(math.nan if fits.already_grown[site] else fits.estimates[name][site] for name in ("linf", "k")),
    )


def basso_kehr(age: Floats, length: Floats, *, through_origin: bool) -> TraditionalEstimate:
    """Regress ln(1 - L/L∞) on age: k = -slope (Basso and Kehr 1991).

    The longest animal is taken as L∞, so its own logarithm is undefined and it is left out.
    """
    linf = length.max()
    shorter = length < linf
    line = regress(age[shorter], np.log1p(-length[shorter] / linf), through_origin=through_origin)
    return (
        TraditionalEstimate(line, linf, -line.slope, -line.intercept / line.slope + 0.0)
        if line.slope < 0
        else TraditionalEstimate(line)
    )


def successive_means(rows: pd.DataFrame, width: float | None) -> pd.DataFrame:
    """Mean length in each age class of this `width` and in the next, as if one animal had been tagged."""
    means = rows.groupby(["site", age_classes(rows["age"], width).rename("class")])[["age", "length"]].mean()
    later = means.groupby("site").shift(-1)
    pairs = {
        "released": means["length"],
        "recaptured": later["length"],
        "at_large": later["age"] - means["age"],
    }
    return pd.DataFrame(pairs).dropna().reset_index("site").reset_index(drop=True)

"""A day-night difference that does not shrink with small catches, for comparing years and length groups.

Each haul is thinned to what its day's least effective haul would have caught. At the true `D`, the
thinned catches of a day are alike whatever the abundance, so their logarithms do not follow the curve.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from analysis.arrays import Floats, Indices
from analysis.design.estimate import Estimate
from analysis.diurnal.catch_ratio import LARGEST_D
from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.fit import estimate_from_days, jackknife_shifts
from analysis.diurnal.shapes import Shape

_FEWEST_DAYS = 6
_MOST_STEPS = 40


def expected_log(count: Floats, kept: Floats) -> tuple[Floats, Floats]:
    """Compute `E ln(1 + Binomial(count, kept))`, and its derivative by `ln(kept)`.

    It is the integral of `exp(-s) · (1 - (1 - kept·(1 - exp(-s)))^count)` over `ln s`, by the trapezoid
    rule, which is good to about 3e-4 and takes counts that are not whole.
    """
    nodes = np.exp(np.arange(2, -10 - math.log1p(count.max(initial=0)), -1.0))
    weights, lost = np.exp(-nodes), kept * -np.expm1(-nodes)[:, None]
    missed = np.expm1(count * np.log1p(-lost))
    return -weights @ missed, count * (weights @ ((1 + missed) * lost / (1 - lost)))


@dataclass(frozen=True, eq=False)
class ThinnedFit:
    """`D` by thinning, with the number of each `day` and its jackknife shift of `D`."""

    d: Estimate
    day: Indices
    shifts: Floats


def thinned_scores(catches: HaulCatches, g: Floats, d: float) -> tuple[Floats, Floats]:
    """Each day's score `Σ (g - ḡ) · E ln(1 + thinned catch)` at this `D`, and minus its derivative.

    A haul keeps the share `min(e) / e` of its catch, with `e = effort · exp(D·g)` over its day's hauls.
    """
    days, caught = catches.days, catches.count > 0
    log_exposure = np.log(catches.effort) + d * g
    excess = log_exposure - days.minima(log_exposure)
    g_of_worst = days.minima(np.where(excess == 0, g, np.inf))
    logs, slopes = np.zeros((2, len(g)))
    logs[caught], slopes[caught] = expected_log(catches.count[caught], np.exp(-excess[caught]))
    centred = days.centred(g)
    return days.sums(centred * logs), days.sums(centred * slopes * (g - g_of_worst))


def fit_thinned(catches: HaulCatches, shape: Shape) -> ThinnedFit | None:
    """Find the `D` at which thinned catches no longer follow the curve; None if there is none."""
    g = shape.g(shape.axis(catches))
    d, low, high = 0.01, -math.inf, math.inf
    for _ in range(_MOST_STEPS):
        scores, information = thinned_scores(catches, g, d)
        step = float(scores.sum() / max(information.sum(), 1e-100))
        if abs(step) < 1e-3 or high - low < 1e-3:
            if information.sum() <= 1e-9:
                return None
            estimate = estimate_from_days(d, scores, information)
            return ThinnedFit(
                estimate, catches.day[catches.days.starts], jackknife_shifts(scores, information)
            )
        low, high = (d, high) if step > 0 else (low, d)
        d += max(-2.0, min(2.0, step))
        if not low < d < high:
            d = (low + high) / 2
        if abs(d) > LARGEST_D:
            break
    return None


def shared_days_p(fits: Sequence[ThinnedFit]) -> float:
    """Test equal `D` in groups that share hauls, by Hotelling's T² with the jackknife's covariance.

    It is NaN when too few days carry the information.
    """
    differences = len(fits) - 1
    effective = min((fit.d.df + 1 for fit in fits), default=0)
    if differences < 1 or effective < max(_FEWEST_DAYS, differences + 2):
        return math.nan
    days = np.unique(np.concatenate([fit.day for fit in fits]))
    shifts = np.zeros((len(days), len(fits)))
    for column, fit in enumerate(fits):
        shifts[np.searchsorted(days, fit.day), column] = fit.shifts
    observed, errors = np.diff([fit.d.value for fit in fits]), np.diff(shifts)
    distance = observed @ np.linalg.pinv(errors.T @ errors, hermitian=True) @ observed
    df = effective - differences
    return float(fdtrc(differences, df, distance * df / (differences * (effective - 1))))

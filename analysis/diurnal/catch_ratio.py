"""The ratio of total catches at noon and at midnight, by a Poisson fit conditional on each day's total.

The paper's `exp(D)` is a ratio of catch plus 1, which small catches shrink towards 1. This one is not.
"""

import math
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from analysis.design.estimate import Estimate
from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.fit import SIGNIFICANCE, DiurnalFit, estimate_from_days

# A log ratio beyond this means that one side of the day caught next to nothing.
LARGEST_D = 10.0
_MOST_STEPS = 60
# An interval whose limits are further apart than this factor does not give a size.
_WIDEST_INTERVAL = 100.0


@dataclass(frozen=True, eq=False)
class PoissonFit:
    """The `D` of `E[count] = effort · exp(μ_day + D·g)`, and each haul's pull on it.

    `influence` is scaled so that its squares sum to 1.
    """

    d: Estimate
    influence: Floats


def fit_poisson(catches: HaulCatches, g: Floats) -> PoissonFit | None:
    """Fit `D` with the day levels conditioned out; None if it has no finite estimate.

    With `e = effort · exp(D·g)` and a day's total `N`, Newton's method solves `Σ U = 0` for the days'
    scores `U = Σ count·g - N · Σ e·g / Σ e`. The estimate is that of R's `glm` with a factor for days.
    Its error comes from the scatter between days, so counts need be neither Poisson nor whole.
    """
    days, count = catches.days, catches.count
    totals, observed, weighted = days.sums(count), count @ g, catches.effort * g
    powers, least = np.array([catches.effort, weighted, weighted * g]), 1e-12 * totals.sum()
    d, low, high = 0.0, -math.inf, math.inf
    for _ in range(_MOST_STEPS):
        level = np.exp(d * g)
        exposure, first, second = days.sums(powers * level)
        mean = first / exposure
        variance = second / exposure - mean * mean
        information = totals @ variance
        if information <= least or abs(d) > LARGEST_D:
            return None
        step = float((observed - totals @ mean) / information)
        if abs(step) < 1e-7:
            expected = days.spread(totals / exposure) * catches.effort * level
            scores = (count - expected) * (g - days.spread(mean))
            estimate = estimate_from_days(d + step, days.sums(scores), totals * variance)
            return PoissonFit(estimate, scores / max(math.sqrt(scores @ scores), 1e-100))
        low, high = (d, high) if step > 0 else (low, d)
        d += max(-1.0, min(1.0, step))
        if not low < d < high:
            d = (low + high) / 2
    return None


def log_catch_ratio(everything: HaulCatches, fit: DiurnalFit) -> Estimate | None:
    """Estimate ln(noon catch / midnight catch) from all hauls, zeros included, along the fit's curve."""
    found = fit_poisson(everything, fit.shape.g(fit.shape.axis(everything)))
    return found.d.scaled(fit.reach) if found else None


def has_clear_size(log_ratio: Estimate, contrast: Estimate) -> bool:
    """Whether the ratio clearly differs from 1, on the same side as the paper's contrast."""
    return log_ratio.p < SIGNIFICANCE and log_ratio.value * contrast.value > 0


def is_bounded(log_ratio: Estimate) -> bool:
    """Whether a ratio's 95% interval is narrow enough for the ratio to mean something."""
    low, high = log_ratio.interval
    return high - low < math.log(_WIDEST_INTERVAL)

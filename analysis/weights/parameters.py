"""95% intervals for ν, α, k and ξ that hold with as few as five samples.

The law of the spread s depends on ν alone, so it can be inverted for ν. The total weight is independent
of s and is α times a Gamma(Mν) variable, which then gives α.
"""

import numpy as np
from scipy.special import gammainc

from analysis.arrays import Floats
from analysis.design.estimate import Estimate
from analysis.weights.gamma import GammaFit, count_shares, digamma_gap, spread, trigamma_excess
from analysis.weights.samples import SampleTotals

_DRAWS = 20_000
_LIMITS = (0.025, 0.975)


def parameter_intervals(
    samples: SampleTotals, fit: GammaFit, *, rng: np.random.Generator
) -> dict[str, Estimate]:
    """Estimate ν, α, k, ξ and the mean weight, each with limits from its confidence distribution."""
    shapes = _plausible_shapes(samples, fit.shape)
    totals = np.maximum(rng.standard_gamma(samples.counts.sum() * shapes), 1e-200)
    scales = samples.weights.sum() / totals
    plausible = {
        "shape": (fit.shape, shapes),
        "scale": (fit.scale, scales),
        "k": (fit.k, scales * (shapes + 1)),
        "xi": (fit.xi, np.sqrt(2 / (shapes + 1))),
        "mean": (samples.mean_weight, scales * shapes),
    }
    return {name: Estimate(value, *np.quantile(draws, _LIMITS)) for name, (value, draws) in plausible.items()}


def _plausible_shapes(samples: SampleTotals, estimate: float) -> Floats:
    """Quantiles of the confidence distribution of ν, taking s as gamma with its exact mean and variance."""
    counts, shares = count_shares(samples.counts)
    total, width = samples.counts.sum(), np.sqrt(2 / len(samples))
    grid = estimate * np.exp(width * np.linspace(-10, 4, 141))
    shapes = np.outer(grid, counts)
    mean = digamma_gap(shapes) @ shares - digamma_gap(total * grid)
    variance = trigamma_excess(shapes) @ (shares * counts / total) - trigamma_excess(total * grid)
    confidence = gammainc(mean**2 / variance, spread(samples) * mean / variance)
    return np.exp(np.interp((np.arange(_DRAWS) + 0.5) / _DRAWS, confidence, np.log(grid)))

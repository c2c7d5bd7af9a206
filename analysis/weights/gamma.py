"""The gamma model of individual weight, fitted to counts and total weights: w ~ Gamma(mν, α)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import digamma, gammainc, gammaln, zeta

from analysis.arrays import Floats
from analysis.weights.samples import SampleTotals

# Below this spread the samples' mean weights agree to six digits, and the shape is unbounded.
_NO_SPREAD = 1e-13
# Above this the series are exact to rounding, while the direct differences begin to cancel.
_SERIES_FROM = 50.0
_LOG_UNDERFLOW = -600.0


@dataclass(frozen=True)
class GammaFit:
    """The gamma law of one animal's weight: shape ν, and scale α in the unit of weight."""

    shape: float
    scale: float

    @property
    def k(self) -> float:
        """The growth limit α(ν + 1), in the unit of weight."""
        return self.scale * (self.shape + 1)

    @property
    def xi(self) -> float:
        """The size of the fluctuations about the growth limit: √(2 / (ν + 1))."""
        return math.sqrt(2 / (self.shape + 1))

    def probabilities(self, samples: SampleTotals) -> Floats:
        """Where each sample's weight falls in the distribution for its count."""
        return gamma_cdf(samples.counts * self.shape, np.log(samples.weights) - math.log(self.scale))


def fit_gamma(samples: SampleTotals) -> GammaFit | None:
    """Fit ν and α by maximum likelihood (Naka et al. 2012). None if all mean weights are the same.

    ν solves Σ m [ln(mν) − ψ(mν)] / Σm = s, by Newton steps on 1/ν, and α = Σw / (ν Σm).
    """
    observed = spread(samples)
    if observed < _NO_SPREAD:
        return None
    counts, shares = count_shares(samples.counts)
    inverse = 2 * samples.counts.sum() * observed / len(samples)
    for _ in range(50):
        shapes = counts / inverse
        slope = shares @ (shapes * trigamma_excess(shapes)) / inverse
        step = (shares @ digamma_gap(shapes) - observed) / slope
        inverse -= step
        if abs(step) < 1e-13 * inverse:
            break
    return GammaFit(float(1 / inverse), float(samples.mean_weight * inverse))


def spread(samples: SampleTotals) -> float:
    """The statistic s: the log of the mean weight less the mean of the logs, weighted by count."""
    logs = np.log(samples.means) - math.log(samples.mean_weight)
    return float(samples.counts @ (np.expm1(logs) - logs) / samples.counts.sum())


def count_shares(counts: Floats) -> tuple[Floats, Floats]:
    """The distinct counts, and the share of all animals in samples of each."""
    distinct, times = np.unique(counts, return_counts=True)
    return distinct, distinct * times / counts.sum()


def digamma_gap(x: Floats) -> Floats:
    """Compute ln x − ψ(x) without cancellation at large x."""
    square = 1 / x**2
    gap = 0.5 / x + square * (1 / 12 - square * (1 / 120 - square / 252))
    small = x < _SERIES_FROM
    direct = x[small]
    gap[small] = np.log(direct) - digamma(direct)
    return gap


def trigamma_excess(x: Floats) -> Floats:
    """Compute ψ′(x) − 1/x without cancellation at large x."""
    square = 1 / x**2
    excess = square * (0.5 + (1 / 6 - square * (1 / 30 - square / 42)) / x)
    small = x < _SERIES_FROM
    excess[small] = zeta(2, x[small]) - 1 / x[small]
    return excess


def gamma_cdf(shapes: Floats, logs: Floats) -> Floats:
    """The gamma distribution function at a scale of 1, at exp(logs), which may be too small for a float."""
    probabilities = gammainc(shapes, np.exp(np.minimum(logs, -_LOG_UNDERFLOW)))
    tiny = logs < _LOG_UNDERFLOW
    if tiny.any():
        shapes = np.broadcast_to(shapes, logs.shape)[tiny]
        probabilities[tiny] = np.exp(shapes * logs[tiny] - gammaln(shapes + 1))
    return probabilities

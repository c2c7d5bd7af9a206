"""Simulated surveys under the gamma model, a row a set, each refitted at the cost of a look-up."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from analysis.weights.gamma import count_shares, digamma_gap, gamma_cdf
from analysis.weights.monte_carlo import cramer_von_mises
from analysis.weights.rough_gamma import ROUGH_ERROR, rough_gamma_cdf

# Falling, so that the spread rises. Beyond the ends the shape is taken as proportional to 1/s.
_LOG_SHAPE_STEPS = np.linspace(10, -6, 321)


def draw_logs(counts: Floats, shape: float, sets: int, rng: np.random.Generator) -> Floats:
    """Draw log total weights (sets, samples) at a scale of 1. `counts` must be in rising order."""
    shapes = counts * shape
    small = int(np.searchsorted(shapes, 1.0))
    # A draw with a small shape a can underflow; Gamma(a + 1) × U^(1/a) has the same law and cannot.
    logs = np.log(rng.standard_gamma(np.where(shapes < 1, shapes + 1, shapes), (sets, len(counts))))
    logs[:, :small] -= rng.standard_exponential((sets, small)) / shapes[:small]
    return logs


@dataclass(frozen=True, eq=False)
class Refits:
    """The gamma fit of each simulated set, as columns (sets, 1)."""

    shapes: Floats
    log_scales: Floats

    def sorted_probabilities(self, counts: Floats, logs: Floats) -> Floats:
        """Place each set's log weights (sets, samples) under its own fit, and sort each row."""
        probabilities = gamma_cdf(self.shapes * counts, logs - self.log_scales)
        probabilities.sort(axis=1)
        return probabilities

    def w2_beside(self, observed: float, counts: Floats, logs: Floats) -> Floats:
        """Each set's W²: rough, but on the right side of `observed`, which is all that a p-value needs.

        The root of W² moves by no more than the length of the vector of errors, even after sorting.
        """
        shapes, scaled = self.shapes * counts, logs - self.log_scales
        statistics = cramer_von_mises(np.sort(rough_gamma_cdf(shapes, scaled), axis=1).astype(float))
        close = np.abs(np.sqrt(statistics) - np.sqrt(observed)) <= ROUGH_ERROR * np.sqrt(len(counts))
        statistics[close] = cramer_von_mises(np.sort(gamma_cdf(shapes[close], scaled[close]), axis=1))
        return statistics


class Refitter:
    """Fits the gamma model to many simulated sets of log weights (sets, samples) at once.

    For given counts the fitted shape depends on the spread s alone, so it is tabulated around `near`.
    """

    def __init__(self, counts: Floats, near: float) -> None:
        self._total = counts.sum()
        self._shares = counts / self._total
        self._offset = self._shares @ np.log(self._shares)
        distinct, shares = count_shares(counts)
        shapes = near * np.exp(_LOG_SHAPE_STEPS)
        spreads = np.concatenate(
            [digamma_gap(np.outer(part, distinct)) @ shares for part in np.array_split(shapes, 8)]
        )
        self._log_spreads, self._products = np.log(spreads), shapes * spreads

    def __call__(self, logs: Floats) -> Refits:
        # The last sample has the largest count; only with tiny shapes can it be far from the heaviest.
        top = logs[:, -1] if logs[:, -1].min() > -100 else logs.max(axis=1)
        relative = logs - top[:, None]
        log_totals = np.log(np.exp(relative) @ np.ones(logs.shape[1]))
        spreads = np.maximum(log_totals - relative @ self._shares + self._offset, 1e-17)
        shapes = np.interp(np.log(spreads), self._log_spreads, self._products) / spreads
        return Refits(shapes[:, None], (log_totals + top - np.log(self._total * shapes))[:, None])

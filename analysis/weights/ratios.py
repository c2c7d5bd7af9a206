"""Ratios of mean individual weight, with intervals from resampling whole samples.

The interval is the symmetric bootstrap-t on the log scale. Percentiles of the resampled ratio would be
too narrow: with five samples, or a few large catches, they cover about 88% for a nominal 95%.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from analysis.design.estimate import Estimate
from analysis.weights.monte_carlo import simulated_p
from analysis.weights.samples import TIE
from analysis.work import QUIETLY, Work

# More would not move a limit, and every resampled statistic is held in memory.
_MOST_RESAMPLES = 9999


@dataclass(frozen=True, eq=False)
class CorrectedTotals:
    """Counts and total weights (n,), with each rounded weight replaced by its expected value.

    `usable` counts the weights that were recorded as above 0.
    Expected values vary less than true ones, so `error_factor` multiplies the standard error.
    """

    counts: Floats
    weights: Floats
    usable: int
    error_factor: float = 1.0

    def __len__(self) -> int:
        return len(self.counts)

    @property
    def mean_weight(self) -> float:
        """The mean weight of an animal over all samples."""
        return float(self.weights.sum() / self.counts.sum()) if len(self) else math.nan


def weight_ratio(
    over: Sequence[CorrectedTotals],
    under: Sequence[CorrectedTotals],
    *,
    sets: int,
    rng: np.random.Generator,
    work: Work = QUIETLY,
) -> Estimate:
    """The product of the mean weights in `over`, divided by that of `under`; all are independent.

    Its `p` tests a ratio of 1, and is below 0.05 just when the interval leaves 1 out.
    """
    groups = [*over, *under]
    signs = np.repeat([1.0, -1.0], [len(over), len(under)])

    def contrast(catches: Sequence[tuple[Floats, Floats]], factors: Floats) -> tuple[Floats, Floats]:
        logs, variances = zip(*(_log_mean(*catch) for catch in catches), strict=True)
        return signs @ np.array(logs), np.sqrt(np.square(factors) @ np.array(variances))

    observed = [(group.counts[None], group.weights[None]) for group in groups]
    (centre,), (error,) = contrast(observed, np.array([group.error_factor for group in groups]))
    if error < TIE:
        return Estimate(math.exp(centre))
    blocks = []
    for size in work.blocks(min(sets, _MOST_RESAMPLES), 2 * sum(map(len, groups))):
        picks = [(group, rng.integers(len(group), size=(size, len(group)))) for group in groups]
        resampled = [(group.counts[pick], group.weights[pick]) for group, pick in picks]
        centres, errors = contrast(resampled, np.ones(len(groups)))
        blocks.append(np.abs(centres - centre) / np.maximum(errors, TIE))
    reach = float(np.quantile(np.concatenate(blocks), 0.95, method="weibull")) * error
    # Resamples of a few tied values have no spread at all, and then set no limit.
    low, high = (math.exp(centre - reach), math.exp(centre + reach)) if reach < 20 else (0.0, math.inf)
    return Estimate(math.exp(centre), low, high, simulated_p(abs(centre) / error, blocks))


def _log_mean(counts: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """For each row, the log of Σw/Σm and its variance, which allows for the leverage of large catches."""
    total_count, total_weight = counts.sum(axis=1), weights.sum(axis=1)
    shares = counts / total_count[:, None]
    influence = (weights / total_weight[:, None] - shares) / np.maximum(1 - shares, TIE)
    return np.log(total_weight / total_count), np.einsum("ij,ij->i", influence, influence)

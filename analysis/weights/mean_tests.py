"""Simple tests on the samples' mean weights, for comparison with the tests on whole distributions."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtrc, stdtr

from analysis.arrays import Floats
from analysis.weights.samples import TIE, SampleTotals, tie_groups


class MeanTest(NamedTuple):
    """A t statistic, negative where mean weights fell, and its two-sided p-value."""

    t: float
    p: float


def welch(before: SampleTotals, after: SampleTotals) -> MeanTest:
    """Compare the samples' mean weights w/m by Welch's t test. NaN with no spread."""
    first, second = _variance_of_mean(before.means), _variance_of_mean(after.means)
    if first + second == 0:
        return MeanTest(math.nan, math.nan)
    share = first / (first + second)
    df = 1 / (share**2 / (len(before) - 1) + (1 - share) ** 2 / (len(after) - 1))
    return _two_sided(before, after, first + second, df)


def student(before: SampleTotals, after: SampleTotals) -> MeanTest:
    """Test the after samples' mean weights against the before mean, which is taken as known."""
    variance = _variance_of_mean(after.means)
    return _two_sided(before, after, variance, len(after) - 1) if variance else MeanTest(math.nan, math.nan)


def kruskal_wallis_p(values: Floats, groups: NDArray[np.integer]) -> float:
    """Do positive values differ between groups? NaN with one group, or with no spread."""
    ties = tie_groups(values)
    runs = np.bincount(ties)
    ranks = (np.cumsum(runs) - runs / 2 - len(values) / 2)[ties]
    _, members, sizes = np.unique(groups, return_inverse=True, return_counts=True)
    if len(sizes) < 2 or len(runs) < 2:
        return math.nan
    between = np.sum(np.bincount(members, ranks) ** 2 / sizes)
    return float(chdtrc(len(sizes) - 1, (len(values) - 1) * between / np.sum(ranks**2)))


def _variance_of_mean(means: Floats) -> float:
    return float(means.var(ddof=1) / len(means)) if np.ptp(means) > TIE * means.max() else 0.0


def _two_sided(before: SampleTotals, after: SampleTotals, variance: float, df: float) -> MeanTest:
    t = float(after.means.mean() - before.means.mean()) / math.sqrt(variance)
    return MeanTest(t, float(2 * stdtr(df, -abs(t))))

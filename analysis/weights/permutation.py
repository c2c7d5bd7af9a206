"""A test that needs no model: the periods are shuffled among samples with similar counts."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats, Indices, Mask
from analysis.weights.monte_carlo import simulated_p
from analysis.weights.samples import TIE, SampleTotals, tie_groups
from analysis.work import QUIETLY, Work


def count_classes(counts: Floats) -> NDArray[np.int64]:
    """Class counts as 1, 2 to 3, 4 to 7 and so on, since a mean weight's spread depends on its count."""
    return np.floor(np.log2(counts) + TIE).astype(np.int64)


def matched_pairs(before: SampleTotals, after: SampleTotals) -> int:
    """How many before samples can each be paired with an after sample of the same count class."""
    first, second = count_classes(before.counts), count_classes(after.counts)
    return sum(int(min(np.sum(first == each), np.sum(second == each))) for each in np.unique(first))


def two_sample_statistic(is_after: Mask, ties: Indices) -> Floats:
    """The two-sample Cramér-von Mises statistic of each row of labels, given in order of value.

    `ties` holds the size of each run of equal values; the two distributions are compared after each run.
    """
    total, n = is_after.shape[1], int(is_after[0].sum())
    seen = np.cumsum(ties)
    gaps = np.cumsum(is_after, axis=1, dtype=np.int32)[:, seen - 1] * float(total) - seen * float(n)
    return gaps**2 @ ties / (float(total) ** 2 * n * (total - n))


def permutation_p(
    before: SampleTotals, after: SampleTotals, *, sets: int, rng: np.random.Generator, work: Work = QUIETLY
) -> float:
    """Test for a change in the distribution of w/m, shuffling the periods within count classes."""
    classes = count_classes(np.r_[before.counts, after.counts])
    by_class = np.argsort(classes, kind="stable")
    is_after = by_class >= len(before)
    ranks = tie_groups(np.r_[before.means, after.means])[by_class]
    by_value, ties = np.argsort(ranks, kind="stable"), np.bincount(ranks)
    edges = np.flatnonzero(np.diff(classes[by_class])) + 1

    def shuffled() -> Iterator[Floats]:
        for size in work.blocks(sets, len(is_after)):
            labels = np.tile(is_after, (size, 1))
            for same_class in np.split(labels, edges, axis=1):
                rng.permuted(same_class, axis=1, out=same_class)
            yield two_sample_statistic(labels[:, by_value], ties)

    return simulated_p(float(two_sample_statistic(is_after[None, by_value], ties)[0]), shuffled())


def empirical_probabilities(before: SampleTotals, after: SampleTotals) -> Floats:
    """Where each after mean falls among the before means of its count class, if that has any.

    These stand in for P-P points. Under a fit that is wrong, both periods can lie above the diagonal.
    """
    first, second = np.split(tie_groups(np.r_[before.means, after.means]), [len(before)])
    first_classes, second_classes = count_classes(before.counts), count_classes(after.counts)
    parts = [np.empty(0)]
    for each in np.intersect1d(first_classes, second_classes):
        known, placed = np.sort(first[first_classes == each]), second[second_classes == each]
        below, up_to = np.searchsorted(known, placed, "left"), np.searchsorted(known, placed, "right")
        parts.append((below + up_to) / (2 * len(known)))
    return np.concatenate(parts)

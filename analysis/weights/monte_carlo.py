"""The Cramér-von Mises statistic of a P-P plot, and its p-value and envelope from simulated sets."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats, Indices

ENVELOPE_SETS = 1999
_ENVELOPE_POINTS = 200


@dataclass(frozen=True, eq=False)
class Envelope:
    """At each `expected` probability, 95% of simulated points lie between `low` and `high`."""

    expected: Floats
    low: Floats
    high: Floats


def plotting_positions(n: int) -> Floats:
    """The expected probabilities (j − ½)/n of n sorted P-P points."""
    return (np.arange(n) + 0.5) / n


def cramer_von_mises(ordered: Floats) -> Floats:
    """W² of probabilities that are sorted along the last axis."""
    n = ordered.shape[-1]
    gaps = ordered - plotting_positions(n)
    return 1 / (12 * n) + np.einsum("...i,...i", gaps, gaps)


def simulated_p(observed: float, blocks: Iterable[Floats]) -> float:
    """The p-value (hits + 1)/(sets + 1), where a hit is a simulated statistic as large or larger."""
    hits = sets = 0
    for statistics in blocks:
        hits += int(np.count_nonzero(statistics >= observed * (1 - 1e-10)))
        sets += len(statistics)
    return (hits + 1) / (sets + 1)


def monte_carlo_error(p: float, sets: int) -> float:
    """The standard error of a p-value from so many simulated sets."""
    return math.sqrt(p * (1 - p) / sets)


def evenly_spaced(n: int, most: int = _ENVELOPE_POINTS) -> Indices:
    """Evenly spaced positions among n, the first and last included."""
    return np.unique(np.linspace(0, n - 1, most).round().astype(np.intp))


def envelope_of(blocks: Iterable[Floats], n: int) -> Envelope:
    """The pointwise envelope of blocks of sorted probabilities."""
    shown = evenly_spaced(n)
    low, high = np.quantile(np.concatenate([block[:, shown] for block in blocks]), [0.025, 0.975], axis=0)
    return Envelope(plotting_positions(n)[shown], low, high)

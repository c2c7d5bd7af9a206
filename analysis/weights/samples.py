"""Counts and total weights, in an order that does not depend on the file's."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats, Indices

# Two values closer than this, relatively, differ only by floating-point rounding.
TIE = 1e-9


@dataclass(frozen=True, eq=False)
class SampleTotals:
    """The count m and total weight w of each of n samples, as arrays (n,) sorted by count, then weight.

    `rows` gives each sample's place in the table that it came from. `steps` is the resolution to which
    each weight was rounded, or 0 where it is taken as exact. Only a rounded weight can be 0.
    """

    counts: Floats
    weights: Floats
    rows: Indices
    steps: Floats

    @classmethod
    def of(
        cls, counts: ArrayLike, weights: ArrayLike, rows: ArrayLike | None = None, steps: ArrayLike = 0.0
    ) -> Self:
        """Sort counts and weights. `rows` defaults to the order given."""
        m, w = np.asarray(counts, dtype=float), np.asarray(weights, dtype=float)
        h = np.zeros(len(m)) + np.asarray(steps, dtype=float)
        order = np.lexsort((h, w, m))
        places = order if rows is None else np.asarray(rows, dtype=np.intp)[order]
        return cls(m[order], w[order], places, h[order])

    def __len__(self) -> int:
        return len(self.counts)

    def __add__(self, other: "SampleTotals") -> "SampleTotals":
        return SampleTotals.of(
            np.concatenate([self.counts, other.counts]),
            np.concatenate([self.weights, other.weights]),
            np.concatenate([self.rows, other.rows]),
            np.concatenate([self.steps, other.steps]),
        )

    @property
    def usable(self) -> "SampleTotals":
        """The samples whose weight is above 0."""
        kept = self.weights > 0
        return SampleTotals(self.counts[kept], self.weights[kept], self.rows[kept], self.steps[kept])

    @property
    def means(self) -> Floats:
        """The mean weight of an animal in each sample."""
        return self.weights / self.counts

    @property
    def mean_weight(self) -> float:
        """The mean weight of an animal over all samples."""
        return float(self.weights.sum() / self.counts.sum()) if len(self) else np.nan

    @property
    def limits(self) -> tuple[Floats, Floats]:
        """The lightest and the heaviest total that would have been recorded as each weight."""
        return np.maximum(self.weights - self.steps / 2, 0), self.weights + self.steps / 2


def tie_groups(values: Floats) -> Indices:
    """Rank values of 0 or more, from 0. Equal values share a rank in any unit: 0.3 / 3 ties with 0.1."""
    order = np.argsort(values, kind="stable")
    ordered = values[order]
    groups = np.zeros(len(values), dtype=np.intp)
    groups[order[1:]] = np.cumsum(np.diff(ordered) > TIE * ordered[1:])
    return groups

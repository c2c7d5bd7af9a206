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

    `rows` gives each sample's place in the table that it came from.
    """

    counts: Floats
    weights: Floats
    rows: Indices

    @classmethod
    def of(cls, counts: ArrayLike, weights: ArrayLike, rows: ArrayLike | None = None) -> Self:
        """Sort counts and weights. `rows` defaults to the order given."""
        m, w = np.asarray(counts, dtype=float), np.asarray(weights, dtype=float)
        order = np.lexsort((w, m))
        return cls(m[order], w[order], order if rows is None else np.asarray(rows, dtype=np.intp)[order])

    def __len__(self) -> int:
        return len(self.counts)

    def __add__(self, other: "SampleTotals") -> "SampleTotals":
        return SampleTotals.of(
            np.r_[self.counts, other.counts], np.r_[self.weights, other.weights], np.r_[self.rows, other.rows]
        )

    @property
    def means(self) -> Floats:
        """The mean weight of an animal in each sample."""
        return self.weights / self.counts

    @property
    def mean_weight(self) -> float:
        """The mean weight of an animal over all samples."""
        return float(self.weights.sum() / self.counts.sum()) if len(self) else np.nan


def tie_groups(values: Floats) -> Indices:
    """Ranks from 0 of positive values. Equal values share a rank in any unit: 0.3 / 3 ties with 0.1."""
    order = np.argsort(values, kind="stable")
    ordered = values[order]
    groups = np.zeros(len(values), dtype=np.intp)
    groups[order[1:]] = np.cumsum(np.diff(ordered) > TIE * ordered[1:])
    return groups

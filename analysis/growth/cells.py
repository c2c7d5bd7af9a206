"""Many least-squares problems laid end to end, so that NumPy solves them all at once."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats, Indices

# Ages closer than this share of their range do not raise the fastest rate that is searched.
LEAST_STEP = 0.002


def sums_by(groups: Indices, values: Floats, count: int = 0) -> Floats:
    """Sum `values` by their group's number, for at least `count` groups."""
    return np.asarray(np.bincount(groups, values, count), dtype=float)


@dataclass(frozen=True, eq=False)
class AgeCells:
    """A problem is a site or a replica. A cell is its animals of one age, which enter only by their mean.

    A cell has `time`, `released`, `weight` and `mean`; a problem has the rest. `time` runs from 0 at
    the problem's `origin` to 1 at `origin + span`, and `first_step` is its least value above 0.
    `within` is the sum of squares within cells, which no curve can change.
    """

    time: Floats
    released: Floats
    weight: Floats
    mean: Floats
    sizes: Indices
    origin: Floats
    span: Floats
    first_step: Floats
    within: Floats

    def __len__(self) -> int:
        return len(self.sizes)

    @cached_property
    def starts(self) -> Indices:
        """The position of each problem's first cell."""
        return np.cumsum(self.sizes) - self.sizes

    @property
    def share_ages(self) -> bool:
        """Whether there are several problems and all have the same times, as a site's replicas do."""
        if len(self) < 2 or np.ptp(self.sizes) or np.ptp(self.first_step):
            return False
        return bool((self.time.reshape(len(self), -1) == self.time[: self.sizes[0]]).all())

    def sums(self, values: Floats) -> Floats:
        """Sum over each problem's cells: from (…, cell) to (…, problem)."""
        return np.add.reduceat(values, self.starts, axis=-1)

    def spread(self, values: NDArray[Any]) -> NDArray[Any]:
        """Repeat each problem's value for its cells: from (…, problem) to (…, cell)."""
        return np.repeat(values, self.sizes, axis=-1)

    def take(self, problems: Indices) -> "AgeCells":
        """Select these problems, in this order; one may come many times."""
        sizes = self.sizes[problems]
        cells = np.repeat(self.starts[problems] - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())
        return AgeCells(
            self.time[cells],
            self.released[cells],
            self.weight[cells],
            self.mean[cells],
            sizes,
            self.origin[problems],
            self.span[problems],
            self.first_step[problems],
            self.within[problems],
        )

    def coarse(self, most: int = 40) -> "AgeCells":
        """Merge neighbouring cells to `most` a problem: good enough to start a search, never to fit."""
        if self.sizes.max() <= most:
            return self
        merged = -(-self.sizes // most)
        place = np.arange(len(self.time)) - self.spread(self.starts)
        firsts = np.flatnonzero(place % self.spread(merged) == 0)
        weight = np.add.reduceat(self.weight, firsts)
        time, released, mean = (
            np.add.reduceat(self.weight * values, firsts) / weight
            for values in (self.time, self.released, self.mean)
        )
        sizes = -(-self.sizes // merged)
        return replace(self, time=time, released=released, weight=weight, mean=mean, sizes=sizes)

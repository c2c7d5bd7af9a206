"""Many least-squares problems laid end to end, so that NumPy solves them all at once."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats, Indices

# Ages closer than this share of their range do not raise the fastest rate that is searched.
LEAST_STEP = 0.002


@dataclass(frozen=True, eq=False)
class Cells:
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
        return np.cumsum(self.sizes) - self.sizes

    def sums(self, values: Floats) -> Floats:
        """From a value a cell to a value a problem, along the last axis."""
        return np.add.reduceat(values, self.starts, axis=-1)

    def spread(self, values: NDArray[Any]) -> NDArray[Any]:
        """From a value a problem to a value a cell, along the last axis."""
        return np.repeat(values, self.sizes, axis=-1)

    def take(self, problems: Indices) -> "Cells":
        """These problems, in this order; one may come many times."""
        sizes = self.sizes[problems]
        cells = np.repeat(self.starts[problems] - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())
        return Cells(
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

    def coarse(self, most: int = 40) -> "Cells":
        """Neighbouring cells merged: good enough to choose where a search starts, never to fit."""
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

"""The hauls that enter a fit, as arrays in order of day."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.arrays import Floats, Indices, Mask


def run_starts(labels: Indices) -> Indices:
    """Where each run of equal labels begins."""
    return np.concatenate(([True], labels[1:] != labels[:-1]))[: len(labels)].nonzero()[0]


class DayGroups:
    """Sums and means over each day's hauls, along the last axis, in place of day dummies."""

    def __init__(self, day: Indices) -> None:
        self.starts = run_starts(day)
        self.sizes = np.concatenate((self.starts[1:], [len(day)])) - self.starts
        self._divisors = self.sizes.astype(float)

    def __len__(self) -> int:
        return len(self.starts)

    def sums(self, values: Floats) -> Floats:
        """Sum values of shape (..., hauls) to (..., days)."""
        return np.add.reduceat(values, self.starts, axis=-1)

    def minima(self, values: Floats) -> Floats:
        """The least value of each haul's day, in the shape of `values`."""
        return self.spread(np.minimum.reduceat(values, self.starts, axis=-1))

    def spread(self, by_day: NDArray) -> NDArray:
        """Each day's value, at each of its hauls."""
        return by_day.repeat(self.sizes, axis=-1)

    def means(self, values: Floats) -> Floats:
        """The mean of each haul's day, in the shape of `values`."""
        return self.spread(self.sums(values) / self._divisors)

    def centred(self, values: Floats) -> Floats:
        """The values less their day means."""
        return values - self.means(values)

    def squares_within(self, values: Floats) -> Floats:
        """The sum of the squares of the `centred` values, less precisely but without making them."""
        sums = self.sums(values)
        return abs(np.vecdot(values, values) - np.vecdot(sums, sums / self._divisors))


@dataclass(frozen=True, eq=False)
class HaulCatches:
    """The catches of one species and length group, an element a haul, in order of day.

    `rows` are positions in the table of hauls. `t` is solar time in hours, `altitude` the sun's in
    degrees, and `y` is `ln(count / effort + 1)`.
    """

    rows: Indices
    day: Indices
    year: Indices
    t: Floats
    altitude: Floats
    night: Mask
    effort: Floats
    count: Floats
    y: Floats

    @classmethod
    def of(cls, hauls: pd.DataFrame, count: Floats) -> Self:
        """Pair the table of hauls with their counts, leaving out those whose count is NaN."""
        columns = {
            name: hauls[name].to_numpy() for name in ("day", "year", "t", "altitude", "night", "effort")
        }
        y = np.log1p(count / columns["effort"])
        return cls(rows=np.arange(len(hauls)), count=count, y=y, **columns).where(~np.isnan(count))

    def __len__(self) -> int:
        return len(self.y)

    def where(self, chosen: Mask | Indices | slice) -> Self:
        """Take a subset of the hauls."""
        return type(self)(**{field.name: getattr(self, field.name)[chosen] for field in fields(self)})

    def year_slices(self) -> dict[int, slice]:
        """The positions of each survey year's hauls."""
        edges = [*run_starts(self.year), len(self)]
        return {int(self.year[start]): slice(start, edges[i + 1]) for i, start in enumerate(edges[:-1])}

    @cached_property
    def days(self) -> DayGroups:
        """The hauls grouped by day."""
        return DayGroups(self.day)

    @cached_property
    def deviations(self) -> Floats:
        """`y` less its day's mean."""
        return self.days.centred(self.y)

    @cached_property
    def day_leverage(self) -> Floats:
        """Each haul's leverage on its day's level: 1 over the day's number of hauls."""
        return self.days.spread(1 / self.days.sizes)

    @property
    def compared(self) -> Mask:
        """The hauls that share their day with another. The rest say nothing about the curve."""
        return self.day_leverage < 1

    @property
    def df(self) -> int:
        """The degrees of freedom left by the day levels."""
        return len(self) - len(self.days)

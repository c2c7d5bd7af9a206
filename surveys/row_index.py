"""Finds the rows that have some codes, without looking at the other rows."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Indices


@dataclass(frozen=True, eq=False)
class RowIndex:
    """The rows in `order` of their codes. Those of a code start at `starts`, and number `sizes`."""

    order: NDArray[np.integer]
    starts: Indices
    sizes: Indices

    @classmethod
    def of(cls, codes: NDArray[np.integer], distinct: int) -> "RowIndex":
        """Index rows by their codes, which are below `distinct`. The code -1 finds no rows."""
        # NumPy sorts the narrowest integers in one pass.
        shifted = (codes + 1).astype(np.min_scalar_type(distinct))
        sizes = np.bincount(shifted, minlength=distinct + 1)
        order = np.argsort(shifted, kind="stable").astype(np.int32)
        return cls(order, np.cumsum(sizes), np.append(sizes[1:], 0))

    def rows(self, codes: NDArray[np.integer]) -> Indices:
        """The rows of each of these codes in turn."""
        sizes = self.sizes[codes]
        places = np.repeat(self.starts[codes] - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())
        return self.order[places].astype(np.intp)

"""Allowing for the number of tests."""

import numpy as np

from analysis.arrays import Floats


def benjamini_hochberg(p: Floats) -> Floats:
    """Adjust p-values to q-values (Benjamini and Hochberg 1995). Missing ones stay out of the count."""
    order = np.argsort(p)[: np.count_nonzero(~np.isnan(p))]
    q = np.full(len(p), np.nan)
    q[order] = np.minimum.accumulate((p[order] * len(order) / np.arange(1, len(order) + 1))[::-1])[::-1]
    return q

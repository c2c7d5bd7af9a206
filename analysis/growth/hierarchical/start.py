"""Starting values, so that nobody has to give any."""

from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from analysis.growth.curve_data import age_data
from analysis.growth.fitting import fit_sites
from analysis.growth.hierarchical.grouped_data import GroupedData


class StartingCurve(NamedTuple):
    """A von Bertalanffy curve for every site to start from."""

    linf: float
    k: float
    t0: float


# The ladder fits many models to the same data.
_pooled: WeakKeyDictionary[GroupedData, dict[bool, StartingCurve | None]] = WeakKeyDictionary()


def pooled_start(data: GroupedData, free_t0: bool) -> StartingCurve | None:
    """The least-squares curve through all sites, if it has an asymptote."""
    known = _pooled.setdefault(data, {})
    if free_t0 not in known:
        rows = pd.DataFrame({"site": "", "age": data.age, "length": data.length})
        fits = fit_sites(age_data(rows, "vbgf", through_origin=not free_t0, lognormal=False, pool=False))
        known[free_t0] = (
            StartingCurve(*(float(fits.estimates[name][0]) for name in StartingCurve._fields))
            if fits.ok[0]
            else None
        )
    return known[free_t0]


def starts(data: GroupedData, free_t0: bool, near: StartingCurve | None = None) -> Iterator[StartingCurve]:
    """Yield curves to start from: `near`, the pooled fit, then a middling curve.

    The last is needed because sites may each level off where their pooled lengths do not.
    """
    if near:
        yield near
    if pooled := pooled_start(data, free_t0):
        yield pooled
    youngest, oldest = data.cell_age.min(), data.cell_age.max()
    t0 = youngest - (oldest - youngest) / 5 if free_t0 else 0.0
    k = 2 / (oldest - t0)
    shape = -np.expm1(-k * (data.age - t0))
    yield StartingCurve(float(shape @ data.length / (shape @ shape)), float(k), float(t0))

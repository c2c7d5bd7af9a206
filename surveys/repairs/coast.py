"""The world's coast, which has no lakes, and whether a position is inside it."""

from functools import cache
from pathlib import Path

import numpy as np

from analysis.arrays import Floats

# scripts/make_coast.py writes it.
_COAST = Path(__file__).with_name("coast.npz")


@cache
def shores() -> list[Floats]:
    """Closed rings of longitude and latitude. A longitude may run on across the date line."""
    with np.load(_COAST) as coast:
        degrees = np.cumsum(coast["steps"], axis=1).T * coast["scale"] + coast["origin"]
        return np.split(degrees, np.cumsum(coast["sizes"])[:-1])


def on_land(lon: float, lat: float) -> bool:
    """Whether the way from here to the North Pole, which is at sea, crosses an odd number of shores."""
    starts, steps, lats, rises = _edges()
    along = (lon - starts) % 360
    crossed = np.flatnonzero(along < steps)
    return bool(np.sum(lats[crossed] + rises[crossed] * along[crossed] / steps[crossed] > lat) % 2)


@cache
def _edges() -> tuple[Floats, Floats, Floats, Floats]:
    """The longitude of each stretch of shore's western end and its step east; and the same for latitude."""
    first, second = (np.concatenate([ring[part] for ring in shores()]) for part in (np.s_[:-1], np.s_[1:]))
    eastward = (second[:, 0] > first[:, 0])[:, None]
    west, east = np.where(eastward, first, second), np.where(eastward, second, first)
    return west[:, 0], east[:, 0] - west[:, 0], west[:, 1], east[:, 1] - west[:, 1]

"""Marks the ages and lengths that are worth a second look. It fits no curve, and removes nothing."""

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Mask

FURTHEST_SDS = 5
_LEAST_PEERS = 7
# Of log length. Rounded lengths can have no scatter at all, and a small class too little by chance.
_LEAST_SD = 0.05
_MOST_CLASSES = 60
_MOST_STRAY_SHARE = 0.05


def suspect_animals(ages: Floats, lengths: Floats) -> Mask:
    """Which animals are far older than the rest, or far from the usual length at their age."""
    suspect = _far_older(ages) | ((lengths == 0) & (ages > 0))
    judged = np.flatnonzero(~suspect & (lengths > 0))
    if len(judged) >= _LEAST_PEERS:
        classes = _peers(ages[judged])
        logs = pd.Series(np.log(lengths[judged]))
        off = (logs - logs.groupby(classes).transform("median")).abs()
        # Medians are the yardstick, because a wild value inflates the SD that would expose it.
        sd = np.maximum(
            1.4826 * off.groupby(classes).transform("median"), max(1.4826 * off.median(), _LEAST_SD)
        )
        # The youngest grow too fast to be compared with an older class that they were merged into.
        by_class = pd.Series(ages[judged]).groupby(classes)
        typical, own = by_class.transform("median").to_numpy(), ages[judged]
        comparable = (own >= typical / 1.5) & (own <= typical * 2)
        suspect[judged] = comparable & (off > FURTHEST_SDS * sd).to_numpy()
    return suspect


def _far_older(ages: Floats) -> Mask:
    """The few beyond a wide gap, such as a code of 99 or a year among the ages."""
    distinct, counts = np.unique(ages, return_counts=True)
    older = len(ages) - np.cumsum(counts)[:-1]
    gaps = (distinct[1:] > 2 * distinct[:-1] + 10) & (older <= max(1, _MOST_STRAY_SHARE * len(ages)))
    return ages >= (distinct[1:][gaps][0] if gaps.any() else np.inf)


def _peers(ages: Floats) -> np.ndarray:
    """Each age's class. Neighbouring ages are merged until every class has enough animals."""
    _, places, counts = np.unique(ages, return_inverse=True, return_counts=True)
    enough = max(_LEAST_PEERS, len(ages) // _MOST_CLASSES * (len(counts) > 2 * _MOST_CLASSES))
    classes, current, held = np.zeros(len(counts), dtype=np.intp), 0, 0
    for place, count in enumerate(counts.tolist()):
        classes[place], held = current, held + count
        if held >= enough:
            current, held = current + 1, 0
    return np.minimum(classes, max(current - 1, 0))[places]

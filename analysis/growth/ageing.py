"""Age from length: the ages at which an animal of that length would be no surprise."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.growth.animals import POOLED
from analysis.growth.drawing import observed_ages
from analysis.growth.fitting import SiteFits
from analysis.growth.scatter import Band, prediction_band, scatter_of

# An upper limit past this many times the oldest animal is no limit.
_REACH = 3.0
_AGES = np.linspace(0, 1, 800)[:, None] ** 2 * _REACH
_NEARLY_GROWN = 0.95


class AgeLookup:
    """Each site's curve and prediction band on a fine grid of ages, to be read backwards.

    `band` gives the prediction band at some ages, where it is not that of least squares.
    """

    def __init__(self, fits: SiteFits, band: Callable[[Floats], Band] | None = None) -> None:
        self.fits = fits
        self.oldest = observed_ages(fits)[1]
        self.ages = _AGES * self.oldest
        curve, low, high = band(self.ages) if band else prediction_band(fits, scatter_of(fits), self.ages)
        self.readable = fits.ok & (np.isfinite(low).any(axis=0) if band else fits.has_errors)
        self.curve = np.nan_to_num(curve)
        # Animals do not shrink, so what one age rules out is ruled out for all older, or all younger.
        self.floor = np.maximum.accumulate(np.nan_to_num(low, nan=-np.inf), axis=0)
        self.ceiling = np.fmin.accumulate(high[::-1], axis=0)[::-1]

    def ages_at(self, site: int, lengths: Floats) -> tuple[Floats, Floats, Floats]:
        """Read the age at each of `lengths` from one site's curve, with its lower and upper 95% limits.

        The age is NaN where the curve never gets that long, and the upper limit is infinite near L∞.
        """
        ages, curve = self.ages[:, site], self.curve[:, site]
        age = _first_reaching(lengths, curve, ages)
        low = _first_reaching(lengths, self.ceiling[:, site], ages)
        high = _first_reaching(lengths, self.floor[:, site], ages)
        # On the plateau length says little, so the lower limit stops where the plateau or the data do.
        grown = _first_reaching(_NEARLY_GROWN * self.fits.estimates["linf"][[site]], curve, ages)
        low = np.where(np.isinf(high), np.minimum(low, min(grown[0], self.oldest[site])), low)
        return np.where(np.isinf(age), np.nan, age), low, high


def _first_reaching(lengths: Floats, rising: Floats, ages: Floats) -> Floats:
    after = np.searchsorted(rising, lengths)
    right = after.clip(1, len(ages) - 1)
    with np.errstate(all="ignore"):
        share = np.nan_to_num((lengths - rising[right - 1]) / (rising[right] - rising[right - 1]), nan=1)
    found = ages[right - 1] + share.clip(0, 1) * (ages[right] - ages[right - 1])
    return np.select([after == 0, after == len(ages)], [0.0, np.inf], found)


def estimate_ages(key: AgeLookup, wanted: pd.DataFrame) -> pd.DataFrame:
    """Add `age`, `low`, `high` and `curve_of` to rows of `site` and `length`.

    A site with no curve of its own is read from the pooled one, which `curve_of` then names.
    """
    places = {site: place for place, site in enumerate(key.fits.data.sites) if key.readable[place]}
    rows = wanted[["site", "length"]].drop_duplicates(ignore_index=True)
    rows["curve_of"] = rows["site"].where(
        rows["site"].isin(list(places)), POOLED if POOLED in places else None
    )
    found = np.full((3, len(rows)), np.nan)
    for site, own in rows.groupby("curve_of").indices.items():
        found[:, own] = key.ages_at(places[str(site)], rows["length"].to_numpy(float)[own])
    return wanted.merge(rows.assign(age=found[0], low=found[1], high=found[2]), on=["site", "length"])

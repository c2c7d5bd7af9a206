"""Fitted curves and animals as tables of ages and lengths, in the file's units."""

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.growth.classes import round_step
from analysis.growth.fabens import Fabens
from analysis.growth.fitting import SiteFits

_NEARLY_GROWN = 0.99


def age_at_release(fits: SiteFits) -> Floats:
    """For each cell of tags, how long the curve takes to reach the length at release; NaN near L∞."""
    cells = fits.data.cells
    share = cells.released * fits.data.family.length_scale / cells.spread(fits.estimates["linf"])
    with np.errstate(all="ignore"):
        ages = -np.log1p(-share) / cells.spread(fits.estimates["k"])
    return np.where(cells.spread(fits.ok) & (share < _NEARLY_GROWN), ages, np.nan)


def cell_ages(fits: SiteFits) -> Floats:
    """The age of each cell in the file's units; for tags, the time at large."""
    cells = fits.data.cells
    ages = (cells.spread(cells.origin) + cells.time * cells.spread(cells.span)) * fits.data.family.age_scale
    return ages.round(12 - int(np.log10(fits.data.family.age_scale)))


def observed_ages(fits: SiteFits) -> Floats:
    """Each site's youngest and oldest age, as (2, site). A tag's is counted from length zero."""
    first = last = cell_ages(fits)
    if isinstance(fits.data.family, Fabens):
        first = age_at_release(fits)
        last = last + first
    starts = fits.data.cells.starts
    return np.stack([np.fmin.reduceat(first, starts), np.fmax.reduceat(last, starts)])


def ages_to_draw(fits: SiteFits) -> Floats:
    """Round ages that reach a little past the data, and each site's own ends; shaped (age, site)."""
    ends = np.nan_to_num(observed_ages(fits))
    youngest, oldest = ends[0].min(), ends[1].max()
    span = (oldest - youngest) or 1.0
    step = round_step(1.1 * span / (90 if len(ends[0]) <= 20 else 40))
    first = 0 if youngest < 0.5 * span else np.floor((youngest - 0.1 * span) / step)
    shared = (np.arange(first, np.ceil((oldest + 0.08 * span) / step) + 1) * step).round(12)
    return np.sort(np.vstack([shared[:, None] + np.zeros(len(ends[0])), ends]), axis=0)


def by_site_and_age(fits: SiteFits, ages: Floats, **columns: Floats) -> pd.DataFrame:
    """Lay out columns shaped (age, site), `length` among them, as rows for the sites with a curve."""
    youngest, oldest = observed_ages(fits)
    frame = pd.DataFrame(
        {
            "site": np.repeat(fits.data.sites, len(ages)),
            "age": ages.T.ravel(),
            **{name: values.T.ravel() for name, values in columns.items()},
            "observed": ((ages >= youngest) & (ages <= oldest)).T.ravel(),
        }
    )
    shown = np.repeat(fits.ok, len(ages)) & ((frame["length"] >= 0) | frame["observed"])
    return frame[shown].drop_duplicates(["site", "age"], ignore_index=True)


def animal_points(fits: SiteFits, *, pooled: bool) -> pd.DataFrame:
    """Each animal once, with its weight, and its site's fit and residual in SDs where there is a curve.

    With `pooled`, the second half of the data repeats the first.
    """
    data, family = fits.data, fits.data.family
    own = slice(len(data.values) // 2 if pooled else None)
    cell, site = data.cell_of[own], data.site_of[own]
    fitted = np.where(fits.ok[site], fits.fitted[cell], np.nan)
    lengths = np.stack([data.values[own], fitted])
    length, fitted_length = (np.exp(lengths) if family.lognormal else lengths) * family.length_scale
    points = pd.DataFrame(
        {
            "site": np.array(data.sites)[site],
            "age": cell_ages(fits)[cell],
            "length": length,
            "fitted": fitted_length,
            "residual": (lengths[0] - fitted) / np.sqrt(fits.rss / fits.df)[site],
            "weight": data.weights[own],
        }
    )
    if not isinstance(family, Fabens):
        return points
    return points.rename(columns={"age": "at_large"}).assign(
        released=data.cells.released[cell] * family.length_scale, age=age_at_release(fits)[cell]
    )

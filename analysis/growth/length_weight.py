"""Weight at length: ln W = ln a + b ln L for each site, by least squares with a jackknife by haul."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Indices, Mask
from analysis.growth.animals import POOLED, clusters_of
from analysis.growth.cells import sums_by
from analysis.growth.curve_data import LEAST_CLUSTERS
from analysis.growth.fitting import t_quantile
from analysis.growth.jackknife import effective_df
from analysis.wording import natural_key

# An animal that is so many times heavier or lighter than the line is a slip.
SLIP = 3
LEAST_ANIMALS = 5
_LEAST_FOR_OWN_SLIPS, _ROUNDS = 20, 8
COLUMNS = [
    "site",
    "n",
    "a",
    "b",
    "b_se",
    "b_low",
    "b_high",
    "sigma",
    "a_low",
    "a_high",
    "shortest",
    "longest",
]


@dataclass(frozen=True, eq=False)
class _Lines:
    """Each group's weighted line through its `centre`, shaped (2, group): its mean x and mean y."""

    centre: Floats
    slope: Floats
    total: Floats
    spread: Floats

    @classmethod
    def of(cls, group: Indices, x: Floats, y: Floats, weight: Floats) -> "_Lines":
        with np.errstate(all="ignore"):
            total = sums_by(group, weight)
            centre = np.stack([sums_by(group, weight * x), sums_by(group, weight * y)]) / total
            across = x - centre[0, group]
            spread = sums_by(group, weight * across**2)
            slope = sums_by(group, weight * across * y) / np.where(spread > 1e-12 * total, spread, np.nan)
        return cls(centre, slope, total, spread)

    def residuals(self, group: Indices, x: Floats, y: Floats) -> Floats:
        return y - self.centre[1, group] - self.slope[group] * (x - self.centre[0, group])


def slips(sites: pd.Series, length: Floats, mass: Floats) -> Mask:
    """Which animals are over SLIP times heavier or lighter than their site's line, fitted without them.

    A small site is judged by the line of all. Animals that lack a length or a weight are no slips.
    """
    known, found = (length > 0) & (mass > 0), np.zeros(len(length), dtype=bool)
    if known.sum() < LEAST_ANIMALS:
        return found
    x, y = np.log(length[known]), np.log(mass[known])
    site = pd.factorize(sites[known], use_na_sentinel=False)[0]
    off = _far_from_line(np.zeros_like(site), x, y)
    found[known] = np.where(np.bincount(site)[site] >= _LEAST_FOR_OWN_SLIPS, _far_from_line(site, x, y), off)
    return found


def _far_from_line(group: Indices, x: Floats, y: Floats) -> Mask:
    # Many weights in another unit would drag a first line towards them, but not a median of W/L³.
    residual = y - 3 * x
    kept = np.abs(residual - pd.Series(residual).groupby(group).transform("median").to_numpy()) < np.log(10)
    for _ in range(_ROUNDS):
        near = ~(np.abs(_Lines.of(group, x, y, kept * 1.0).residuals(group, x, y)) > np.log(SLIP))
        if (near == kept).all():
            break
        kept = near
    return ~kept


def length_weight_table(rows: pd.DataFrame, *, pool: bool) -> pd.DataFrame:
    """The public table `length_weight`, from rows of `Animals` that have a `mass`.

    With `pool`, a last row is for all the sites. A site with too few animals, or of one length, has NaN.
    """
    sites = sorted(rows["site"].unique(), key=natural_key)
    site, cluster = pd.Index(sites).get_indexer(rows["site"]), clusters_of(rows)
    x, y = np.log(rows["length"].to_numpy(float)), np.log(rows["mass"].to_numpy(float))
    weight = rows["weight"].to_numpy(float) if "weight" in rows else np.ones(len(rows))
    if pool:
        site, sites = np.r_[site, np.full(len(site), len(sites))], [*sites, POOLED]
        x, y, weight, cluster = np.tile(x, 2), np.tile(y, 2), np.tile(weight, 2), np.tile(cluster, 2)
    lines, n = _Lines.of(site, x, y, weight), np.bincount(site)
    residual, b = lines.residuals(site, x, y), np.where(n >= LEAST_ANIMALS, lines.slope, np.nan)
    log_a = lines.centre[1] - b * lines.centre[0]
    (a_se, b_se), df = _jackknife(lines, site, cluster, x, residual, weight)
    t, lengths = t_quantile(df), pd.Series(np.exp(x)).groupby(site)
    sigma = np.sqrt(sums_by(site, weight * residual**2) / lines.total * n / np.maximum(n - 2, 1))
    with np.errstate(over="ignore"):
        a_low, a_high = np.exp(log_a - t * a_se), np.exp(log_a + t * a_se)
    values = [
        sites,
        n,
        np.exp(log_a),
        b,
        b_se + 0 * b,
        b - t * b_se,
        b + t * b_se,
        sigma + 0 * b,
        a_low,
        a_high,
    ]
    ends = [lengths.min().round(9).to_numpy(), lengths.max().round(9).to_numpy()]
    return pd.DataFrame(dict(zip(COLUMNS, values + ends, strict=True)))


def _jackknife(
    lines: _Lines, site: Indices, cluster: Indices, x: Floats, residual: Floats, weight: Floats
) -> tuple[Floats, Floats]:
    """The errors of ln a and b as each cluster is left out in turn, shaped (2, site); and b's df."""
    pairs, unit = np.unique(site * (cluster.max() + 1) + cluster, return_inverse=True)
    of_unit, across = pairs // (cluster.max() + 1), x - lines.centre[0, site]
    w, wx, wxx, wr, wxr = (
        sums_by(unit, weight * part) for part in (1.0, across, across**2, residual, across * residual)
    )
    rest, rest_xx, count = lines.total[of_unit] - w, lines.spread[of_unit] - wxx, np.bincount(of_unit)
    with np.errstate(all="ignore"):
        determinant = rest * rest_xx - wx**2
        determinant[determinant < 1e-9 * (lines.total * lines.spread)[of_unit]] = np.nan
        level, slope = (rest_xx * wr + wx * wxr) / determinant, (wx * wr + rest * wxr) / determinant
    shifts = level - slope * lines.centre[0, of_unit], slope
    factor = np.where(count >= LEAST_CLUSTERS, 1 - 1 / count, np.nan)
    errors = np.sqrt([factor * sums_by(of_unit, shift**2) for shift in shifts])
    return errors, effective_df(of_unit, sums_by(unit, (weight * across) ** 2))

"""Each site's length at given ages: the mean of its subgroups' curves, in the same mix at every site."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from analysis.arrays import Floats, Mask
from analysis.growth.classes import round_step
from analysis.growth.drawing import observed_ages
from analysis.growth.fitting import t_quantile
from analysis.growth.scatter import band_of, robust_covariance
from analysis.growth.subgroups import Subgroups

COLUMNS = ["site", "age", "length", "low", "high"]
# Ages in days would otherwise give thousands of rows for each site.
_MOST_AGES = 200


@dataclass(frozen=True, eq=False)
class MixedLengths:
    """The subgroups' lengths at some `ages`, for the `values` that have a share in the mix.

    `each` is shaped (age, site, value), as are its degrees of freedom `each_df` and `each_observed`, which
    says where the age was sampled. It is NaN where there is no curve, and beyond the ages of a curve with no
    asymptote. `covariance` (age, site, value, value) allows for the hauls that the values share.
    """

    groups: Subgroups
    ages: Floats
    values: list[str]
    shares: Floats
    each: Floats
    each_df: Floats
    each_observed: Mask
    covariance: Floats

    @property
    def length(self) -> Floats:
        """The mix's length, shaped (age, site)."""
        return self.each @ self.shares

    @property
    def observed(self) -> Mask:
        """Where every value was sampled at that age and site, and has a curve."""
        return np.asarray(self.each_observed.all(axis=2) & np.isfinite(self.length))

    @property
    def variance(self) -> Floats:
        """The variance of `length`."""
        return self.covariance @ self.shares @ self.shares

    @property
    def df(self) -> Floats:
        """The degrees of freedom of `variance`: the values' own, weighted by their parts in it."""
        parts = np.einsum("asvv->asv", self.covariance) * self.shares**2 + 1e-200
        return np.asarray((parts * self.each_df).sum(axis=2) / parts.sum(axis=2))

    def frame(self, shown: Mask) -> pd.DataFrame:
        """Rows of COLUMNS for the `shown` ages and sites, with 95% limits."""
        band = band_of(self.groups.fits, self.length, t_quantile(self.df), 0.0, np.sqrt(self.variance))
        site, age = np.nonzero((shown & np.isfinite(self.length)).T)
        columns = [np.array(self.groups.sites)[site], self.ages[age], *(part[age, site] for part in band)]
        return pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)))


def lengths_at(groups: Subgroups, ages: Floats) -> MixedLengths:
    """Evaluate every subgroup's curve at these ages, with errors by the delta method."""
    fits, mixed = groups.fits, np.flatnonzero(groups.shares)

    def length(theta: Floats) -> Floats:
        return fits.length_at(theta, ages[:, None])

    def by_site_and_value(of_curves: Floats, empty: float) -> Floats:
        grid = np.full((*of_curves.shape[:-1], len(groups.sites), len(groups.values)), empty)
        grid[..., groups.site_of, groups.value_of] = of_curves
        return grid[..., mixed]

    youngest, oldest = observed_ages(fits)
    observed = (youngest <= ages[:, None]) & (ages[:, None] <= oldest)
    lengths = np.where(fits.ok | (fits.converged & observed), length(fits.theta), np.nan)
    gradient = fits.gradient(length)
    df = np.broadcast_to(fits.df, lengths.shape).astype(float)
    if fits.jackknife:
        df = np.array([fits.jackknife.degrees_of_freedom(at) for at in gradient.swapaxes(0, 1)])
    slopes, joint = by_site_and_value(gradient, np.nan), _joint_covariance(groups)[:, mixed][:, :, :, mixed]
    with np.errstate(all="ignore"):
        covariance = np.einsum("iasv,sviwj,jasw->asvw", slopes, joint, slopes)
    return MixedLengths(
        groups,
        ages,
        [groups.values[value] for value in mixed],
        groups.shares[mixed],
        by_site_and_value(lengths, np.nan),
        by_site_and_value(df, np.nan),
        by_site_and_value(observed.astype(float), 0) > 0,
        covariance,
    )


def _joint_covariance(groups: Subgroups) -> Floats:
    """The covariance of all of a site's parameters, shaped (site, value, p, value, p)."""
    fits, sites, values = groups.fits, len(groups.sites), len(groups.values)
    each = len(fits.data.family.free)
    joint = np.zeros((sites, values, each, values, each))
    if fits.jackknife and values > 1:
        unit_of, curve = fits.data.clusters_by_site
        cluster = np.zeros(len(curve), dtype=np.intp)
        cluster[unit_of] = fits.data.cluster_of
        site = groups.site_of[curve]
        row = np.unique(cluster * sites + site, return_inverse=True)[1]
        column = (site * values + groups.value_of[curve])[:, None] * each + np.arange(each)
        shifts = csr_array((np.nan_to_num(fits.jackknife.shifts).ravel(), (row.repeat(each), column.ravel())))
        products = (shifts.T @ shifts).tocoo()
        joint.reshape(-1, values * each)[products.row, products.col % (values * each)] = products.data
    joint[groups.site_of, groups.value_of, :, groups.value_of] = robust_covariance(fits, groups.scatter)
    return joint


def length_table(groups: Subgroups) -> pd.DataFrame:
    """The public table `length_at_age`: each site's length at the whole ages within those sampled there."""
    ends = observed_ages(groups.fits)
    first, last = np.ceil(ends[0].min()), np.floor(ends[1].max())
    if last < first or not groups.shares.any():
        return pd.DataFrame(columns=COLUMNS)
    step = max(1.0, round_step((last - first) / _MOST_AGES)) if last - first > _MOST_AGES else 1.0
    lengths = lengths_at(groups, np.arange(np.ceil(first / step) * step, last + step / 2, step))
    table = lengths.frame(lengths.each_observed.sum(axis=2) > 0)
    return table.astype({"age": "int64"})


def at_an_old_age(groups: Subgroups, ages: pd.Series, *, whole: bool) -> MixedLengths | None:
    """The lengths at an old one of the animals' `ages` that most sites have. Unlike L∞, it is sampled.

    With `whole`, ages hold the time of year, and a birthday is preferred.
    """
    if not groups.shares.any():
        return None
    choices = np.quantile(ages, [0.9, 0.8, 0.7, 0.6, 0.5], method="lower")
    if whole:
        choices = np.where(np.floor(choices) >= max(1, ages.min()), np.floor(choices), choices)
    choices = np.array([float(f"{age:.2g}") if age % 1 else age for age in choices])
    covering = lengths_at(groups, choices).observed
    return lengths_at(groups, choices[[covering.sum(axis=1).argmax()]])

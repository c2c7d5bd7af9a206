"""How a comparison of sites allows for the years in which they were sampled.

Animals grow differently from year to year, so sites that were sampled in different years seem to differ.
Where sites share years they are compared within them. Where they do not, each site's years are its
replicates. With one year a site, and no two the same, place cannot be told from year.
"""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from scipy.special import fdtrc

from analysis.arrays import Floats, Indices, Mask
from analysis.growth.cells import sums_by
from analysis.growth.curve_data import CurveData
from analysis.growth.fitting import SiteFits
from analysis.growth.jackknife import whitening

# A site shares years with others if this many of its clusters, or a third of them, have their like there.
_LEAST_SHARED = 10
# A year's mean of this many animals counts half as much as one of very many.
_HALF_WEIGHT = 10


class YearUse(Enum):
    """What the years allow. With one year, or none known, they are `UNUSED`."""

    UNUSED = auto()
    WITHIN = auto()
    REPLICATES = auto()
    CONFOUNDED = auto()


def year_use(data: CurveData, site_of: Indices, chosen: Mask) -> tuple[YearUse, Mask]:
    """Choose how to compare the `chosen` curves, each of a `site_of`; also say which of all can take part."""
    animals = chosen[data.site_of]
    use, linked = years_allow(site_of[data.site_of[animals]], data.year_of[animals], data.cluster_of[animals])
    return use, np.isin(site_of, linked) | (use is not YearUse.WITHIN)


def years_allow(site: Indices, year: Indices, cluster: Indices) -> tuple[YearUse, Indices]:
    """How these animals' sites can be compared, and the sites that share years."""
    if len(np.unique(site)) < 2 or np.ptp(year) == 0:
        return YearUse.UNUSED, site[:0]
    sites, years = site.max() + 1, year.max() + 1
    samples = np.unique((cluster * sites + site) * years + year) % (sites * years)
    clusters = np.bincount(samples, minlength=sites * years).reshape(sites, years)
    own = clusters.sum(axis=1)
    shared = np.minimum(clusters, clusters.sum(axis=0) - clusters).sum(axis=1)
    # A small site among large ones has its like there, but not they theirs in it.
    others = np.minimum(own, own.sum() - own)
    linked = (shared > 0) & (shared >= np.minimum(_LEAST_SHARED, others / 3))
    replicated = np.count_nonzero(clusters) > np.count_nonzero(own)
    if linked.sum() > (np.count_nonzero(own) / 2 if replicated else 1):
        return YearUse.WITHIN, np.flatnonzero(linked)
    return YearUse.REPLICATES if replicated else YearUse.CONFOUNDED, site[:0]


@dataclass(frozen=True, eq=False)
class YearlyMeans:
    """The `mean` of a residual in each year at each `site`, with its `weight` and its site's `share`."""

    site: Indices
    mean: Floats
    weight: Floats
    share: Floats

    @classmethod
    def of(cls, site: Indices, year: Indices, products: Floats, squares: Floats) -> "YearlyMeans":
        """Each mean is Σ `products` / Σ `squares` over its animals."""
        years = year.max() + 1
        pairs, pair = np.unique(site * years + year, return_inverse=True)
        n, size = np.bincount(pair), sums_by(pair, squares).clip(min=1e-100)
        site = pairs // years
        return cls(
            site, sums_by(pair, products) / size, n / (n + _HALF_WEIGHT), size / sums_by(site, size)[site]
        )

    @property
    def df(self) -> int:
        """The degrees of freedom between the years of a site."""
        return len(self.site) - len(np.unique(self.site))

    @property
    def variance(self) -> float:
        """The variance between the years of a site."""
        return float(self.weight @ (self.mean - self._of_site) ** 2) / self.df

    @property
    def p(self) -> float:
        """The F test that the sites differ by no more than a site's years do."""
        df = len(self.site) - self.df - 1
        between = self.weight @ (self._of_site - np.average(self.mean, weights=self.weight)) ** 2 / df
        return float(fdtrc(df, self.df, between / max(self.variance, 1e-100))) if self.df else np.nan

    @property
    def _of_site(self) -> Floats:
        return (
            sums_by(self.site, self.weight * self.mean)[self.site]
            / sums_by(self.site, self.weight)[self.site]
        )


@dataclass(frozen=True, eq=False)
class YearAllowance:
    """What the years add to each site's length at one age, and to the variance of a gap between two.

    `shift` brings every site to the same years. A gap's variance gains the two sites' `variance`, on `df`
    degrees of freedom, and the squared distance between their `loadings`, shaped (site, …).
    """

    shift: Floats
    variance: Floats
    df: float
    loadings: Floats


def year_allowance(
    fits: SiteFits, site_of: Indices, chosen: Mask, use: YearUse, lengths: Floats, variances: Floats
) -> YearAllowance:
    """Allow for the years in the sites' `lengths` at one age, which have these `variances` otherwise."""
    data, nothing = fits.data, np.zeros(len(lengths))
    if use not in (YearUse.WITHIN, YearUse.REPLICATES) or not chosen.any():
        return YearAllowance(nothing, nothing, np.inf, nothing[:, None])
    animals = chosen[data.site_of]
    site, year = site_of[data.site_of[animals]], data.year_of[animals]
    fitted, residual = fits.fitted[data.cell_of[animals]], fits.residuals[animals]
    # A year makes its animals longer in proportion, which moves log lengths all alike.
    size, slope = (np.exp(fitted), np.ones_like(fitted)) if data.family.lognormal else (fitted, fitted)
    weight = data.weights[animals]
    if use is YearUse.REPLICATES:
        means = YearlyMeans.of(site, year, weight * slope * residual, weight * slope**2)
        variance = means.variance * sums_by(means.site, means.share**2, len(lengths)) * lengths**2
        return YearAllowance(nothing, variance, means.df, nothing[:, None])
    columns = np.stack([slope, slope * size])
    at_age = np.nan_to_num(np.stack([lengths, lengths**2 / data.family.length_scale]))
    return _within_years(site, year, weight, residual, columns, at_age, variances)


def _within_years(
    site: Indices,
    year: Indices,
    weight: Floats,
    residual: Floats,
    columns: Floats,
    at_age: Floats,
    variances: Floats,
) -> YearAllowance:
    """Regress the residuals on `columns` (2, animal) for each site and each year, and read off `at_age`.

    Each year has a prior worth one animal, so that sites with no link get a wide interval and not a wild one.
    """
    sites, years = at_age.shape[1], year.max() + 1
    scale = whitening((weight * columns) @ columns.T / len(weight)).T
    columns, at_age, pair = scale @ columns, scale @ at_age, site * years + year
    information = np.array(
        [[sums_by(pair, weight * a * b, sites * years) for a in columns] for b in columns]
    ).T.reshape(sites, years, 2, 2)
    pulls = np.array([sums_by(pair, weight * residual * a, sites * years) for a in columns]).T
    pulls = pulls.reshape(sites, years, 2)
    inverse = np.linalg.pinv(information.sum(axis=1), hermitian=True)
    carried = np.einsum("sij,syjk->siyk", inverse, information).reshape(sites, 2, -1)
    of_years = np.einsum("yz,yij->yizj", np.eye(years), information.sum(axis=0) + np.eye(2))
    of_years = of_years.reshape(2 * years, -1) - np.einsum("syij,sjm->yim", information, carried).reshape(
        2 * years, -1
    )
    root = whitening(of_years)
    effects = root.T @ (pulls.sum(axis=0).ravel() - np.einsum("sim,si->m", carried, pulls.sum(axis=1)))
    # The columns are orthonormal over all animals, so this is the mix of years that every site is brought to.
    average = information.sum(axis=0).transpose(1, 0, 2).reshape(2, -1) / len(weight)
    loadings = np.einsum("is,sim->sm", at_age, carried - average) @ root
    # What the hauls do to the sites' own variances, they do to the years'.
    plain = np.einsum("is,sij,js->s", at_age, inverse, at_age)
    known = (plain > 0) & np.isfinite(variances)
    inflation = np.median(variances[known] / plain[known]) if known.any() else 0.0
    return YearAllowance(-loadings @ effects, np.zeros(sites), np.inf, loadings * np.sqrt(inflation))

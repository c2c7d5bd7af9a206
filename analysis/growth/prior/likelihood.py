"""What each site's animals say about a curve, as a few observations with a common unknown SD σ."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from analysis.growth.cells import sums_by
from analysis.growth.curve_data import CurveData
from analysis.growth.jackknife import jackknife, whitening

# More distinct ages than this are merged with their neighbours.
_MOST_AGES = 2000
# Keeps σ above 0 where the lengths lie exactly on a curve. In units of the longest animal.
_LEAST_VARIANCE = 1e-10


@dataclass(frozen=True, eq=False)
class Likelihood:
    """σ^-count · exp(-(within + |values - observe(L(ages))|²) / 2σ²), in the family's units.

    `loadings` scale the curve at each age or, as a matrix shaped (age, value), combine the ages.
    """

    ages: Floats
    loadings: Floats
    values: Floats
    within: float
    count: float

    def observe(self, curves: Floats) -> Floats:
        """What `values` would be without noise, for `curves` shaped (curve, age)."""
        return curves * self.loadings if self.loadings.ndim == 1 else curves @ self.loadings


def independent(data: CurveData, site: int) -> Likelihood:
    """The normal likelihood of a site's animals, weighted but taken as independent."""
    exact = data.cells.take(np.array([site]))
    cells, count = exact.coarse(_MOST_AGES), float(data.n[site])
    within = exact.within[0] + exact.weight @ exact.mean**2 - cells.weight @ cells.mean**2
    roots = np.sqrt(cells.weight)
    ages = cells.origin + cells.time * cells.span
    return Likelihood(ages, roots, roots * cells.mean, max(within, _LEAST_VARIANCE * count), count)


def by_design(data: CurveData, k: Floats, *, through_origin: bool) -> list[Likelihood | None]:
    """Each site's likelihood allowing for clusters and weights; None where the clusters are too few.

    The lengths are reduced to their weighted regression on the directions in which a curve of about this
    `k` can change. Those coefficients have a multivariate t likelihood, with the jackknife's covariance.
    """
    cells = data.cells
    basis = _directions(data, k, through_origin=through_origin)
    coefficients = cells.sums(cells.weight * cells.mean * basis)
    residuals = data.values - (cells.spread(coefficients) * basis).sum(axis=0)[data.cell_of]
    errors = jackknife(data, basis, residuals)
    variance = _variance_within_clusters(data, residuals)
    # Of the mean length and its slope with age, the one that rests on fewer clusters decides.
    slope = cells.time - cells.spread(cells.sums(cells.weight * cells.time) / data.n)
    df = np.minimum(*(errors.degrees_of_freedom(cells.sums(cells.weight * basis * x)) for x in (1, slope)))

    def of_site(site: int) -> Likelihood:
        own = slice(cells.starts[site], cells.starts[site] + cells.sizes[site])
        kept = np.abs(basis[:, own]).max(axis=1) > 0
        spreads, axes = np.linalg.eigh(errors.covariance[site][kept][:, kept])
        # Few clusters can agree in some direction by chance, but the scatter within them remains.
        spreads = spreads.clip(min=max(variance[site], _LEAST_VARIANCE))
        loadings = (basis[kept, own] * cells.weight[own]).T @ axes / np.sqrt(spreads)
        values, firsts = (
            cells.mean[own] @ loadings,
            np.arange(0, len(loadings), -(-len(loadings) // _MOST_AGES)),
        )
        merged = cells.take(np.array([site])).coarse(_MOST_AGES)
        ages = merged.origin + merged.time * merged.span
        return Likelihood(ages, np.add.reduceat(loadings, firsts), values, df[site], df[site] + kept.sum())

    return [of_site(site) if usable else None for site, usable in enumerate(errors.usable)]


def _variance_within_clusters(data: CurveData, residuals: Floats) -> Floats:
    """Each site's residual variance within clusters; or in all, where most animals are alone."""
    cluster_of = data.clusters_by_site[0]
    means = sums_by(cluster_of, data.weights * residuals) / sums_by(cluster_of, data.weights)
    spare = data.n - data.clusters
    within = data.site_sums(data.weights * (residuals - means[cluster_of]) ** 2) / np.maximum(spare, 1)
    return np.where(spare > data.n / 4, within, data.site_sums(data.weights * residuals**2) / data.n)


def _directions(data: CurveData, k: Floats, *, through_origin: bool) -> Floats:
    """The curve's gradient in its parameters, shaped (direction, cell), orthonormal at each site."""
    cells = data.cells
    # Outside these rates the directions merge in rounding error, and hardly turn any more.
    rate = np.clip(np.nan_to_num(k) * cells.span, 0.5, 3 / cells.first_step)
    to_grow = np.exp(-cells.spread(rate) * cells.time)
    gradient = np.stack([1 - to_grow, cells.time * to_grow, to_grow][: 2 if through_origin else 3])
    transform = whitening(cells.sums(cells.weight * gradient[:, None] * gradient).transpose(2, 0, 1))
    return np.einsum("ic,ijc->jc", gradient, cells.spread(transform.transpose(1, 2, 0)))

"""Errors that allow for clusters and weights: the delete-one-cluster jackknife, without refits.

With the Jacobian J, weights W and residuals r of cluster c, U = JᵀWr and H = JᵀWJ. Leaving c out moves
the estimate by d = (ΣH - H)⁻¹U, and the covariance is (G - 1)/G · Σ d dᵀ over the site's G clusters.
"""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats, Indices, Mask
from analysis.growth.cells import sums_by
from analysis.growth.curve_data import LEAST_CLUSTERS, CurveData

# Where leaving a cluster out keeps under this share of the information, the curve rests on that cluster.
_LEAST_KEPT = 1e-6
_LEAST_DF = 2


@dataclass(frozen=True, eq=False)
class Jackknife:
    """`covariance` is shaped (site, p, p), and NaN where the clusters give no `usable` errors.

    `parts` (cluster, p, p) are what each cluster, at its `site_of`, would add to the covariance if all
    animals were independent and equally scattered. `shifts` (cluster, p) are scaled so that their outer
    products sum to the covariance.
    """

    covariance: Floats
    usable: Mask
    parts: Floats
    shifts: Floats
    site_of: Indices

    def degrees_of_freedom(self, gradient: Floats) -> Floats:
        """Each site's effective degrees of freedom for one quantity.

        `gradient` is that quantity's, shaped (p, site). It is G - 1 for G equal clusters, and less where a
        few heavy ones, or the few with old fish, decide the quantity.
        """
        slopes = np.nan_to_num(gradient, posinf=0, neginf=0)[:, self.site_of]
        return effective_df(self.site_of, np.einsum("ic,cij,jc->c", slopes, self.parts, slopes))


def effective_df(group: Indices, parts: Floats) -> Floats:
    """Satterthwaite's (Σa)²/Σa² - 1 for each group, where a are its clusters' `parts` in a variance."""
    with np.errstate(all="ignore"):
        return np.fmax(sums_by(group, parts) ** 2 / sums_by(group, parts**2) - 1, _LEAST_DF)


def whitening(products: Floats) -> Floats:
    """T such that TᵀAT is the identity, for symmetric A shaped (…, p, p), but 0 where A is singular."""
    scale = 1 / np.sqrt(np.einsum("...ii->...i", products).clip(min=1e-200))
    values, vectors = np.linalg.eigh(products * scale[..., None] * scale[..., None, :])
    kept = values > 1e-11
    return scale[..., None] * vectors * (kept / np.sqrt(np.where(kept, values, 1)))[..., None, :]


def jackknife(data: CurveData, jacobian: Floats, residuals: Floats) -> Jackknife:
    """Each site's errors, from the `jacobian` shaped (parameter, cell) and each animal's residual."""
    cells, sites, each = data.cells, len(data.sites), len(jacobian)
    products = cells.sums(cells.weight * jacobian[:, None] * jacobian).transpose(2, 0, 1)
    # In these coordinates ΣH is the identity, so the solves below are well conditioned.
    transform = whitening(products)
    slopes = np.einsum("ic,ijc->jc", jacobian, cells.spread(transform.transpose(1, 2, 0)))[:, data.cell_of]
    unit_of, site_of = data.clusters_by_site

    def outer_sums(weights: Floats) -> Floats:
        return np.array([[sums_by(unit_of, weights * a * b) for a in slopes] for b in slopes]).T

    scores = np.array([sums_by(unit_of, data.weights * np.nan_to_num(residuals) * a) for a in slopes]).T
    others = np.eye(each) - outer_sums(data.weights)
    pivotal = np.linalg.det(others) < _LEAST_KEPT
    others[pivotal] = np.eye(each)
    shifts = transform[site_of] @ np.linalg.solve(others, scores[..., None])
    usable = (data.clusters >= LEAST_CLUSTERS) & (np.bincount(site_of[pivotal], minlength=sites) == 0)
    shifts *= np.sqrt(np.where(usable, 1 - 1 / data.clusters, np.nan))[site_of, None, None]
    covariance = np.zeros((sites, each, each))
    np.add.at(covariance, site_of, shifts * shifts.transpose(0, 2, 1))
    parts = transform[site_of] @ outer_sums(data.weights**2) @ transform[site_of].transpose(0, 2, 1)
    return Jackknife(covariance, usable, parts, shifts[..., 0], site_of)

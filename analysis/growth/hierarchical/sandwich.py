"""Tests of fixed effects that take whole sites as the independent units.

A factor's gap may differ between sites, and the fish of a haul are alike. The likelihood knows neither, but
both show in how the sites' scores scatter. This is the CR2 sandwich variance with Satterthwaite's degrees
of freedom, on the model's last linearisation.
"""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from analysis.design.estimate import Estimate


@dataclass(frozen=True, eq=False)
class SiteSandwich:
    """Each site's part in the fixed effects, in coordinates where the whole information is the identity.

    `leverage` is H, shaped (site, term, term), `inflation` is (I − H)^−½, and `scores` is shaped
    (site, term). `loadings` turns these coordinates into the published terms.
    """

    leverage: Floats
    inflation: Floats
    scores: Floats
    loadings: Floats

    @classmethod
    def of(cls, information: Floats, scores: Floats, to_published: Floats) -> "SiteSandwich":
        """From each site's X'V⁻¹X, and its X'V⁻¹r at the estimates."""
        root = np.linalg.inv(np.linalg.cholesky(information.sum(axis=0)))
        leverage = root @ information @ root.T
        shares, axes = np.linalg.eigh(leverage)
        # What one site decides alone leaves no residual to inflate.
        gain = np.where(shares < 1 - 1e-8, np.maximum(1 - shares, 1e-8) ** -0.5, 0)
        return cls(leverage, (axes * gain[:, None]) @ axes.mT, scores @ root.T, to_published @ root.T)

    def estimate(self, contrast: Floats, value: float) -> Estimate:
        """The interval and test of `value`, which is `contrast` times the published terms."""
        weights = self.inflation @ (contrast @ self.loadings)
        se = np.linalg.norm((weights * self.scores).sum(axis=1))
        # Under the model, the sites' parts have the covariance diag(own) − shared·sharedᵀ.
        shared = (self.leverage @ weights[..., None])[..., 0]
        own, overlap = (weights * shared).sum(axis=1), (shared**2).sum(axis=1)
        squares = own @ own - 2 * own @ overlap + np.sum((shared.T @ shared) ** 2)
        return Estimate.from_error(value, float(se), float((own - overlap).sum() ** 2 / squares))

"""The linear mixed model that stands in for the curve near the current site parameters.

Everything follows from each site's weighted cross-product of [gradient, working response]. A leading
axis holds many values of θ at once, so that a Hessian costs little more than a value.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from analysis.arrays import Floats, Indices
from analysis.growth.hierarchical.forms import length_at
from analysis.growth.hierarchical.grouped_data import PairSums
from analysis.growth.hierarchical.matrices import ModelMatrices
from analysis.growth.hierarchical.variance import VarianceFunction


@dataclass(frozen=True, eq=False)
class ProfiledLikelihood:
    """The likelihood with β and σ² at their best, for each of several values of θ (the leading axis).

    `deviance` is −2 ln L and `gradient` its derivative in θ. `fixed` is β, `site_values` is Aβ + b
    shaped (θ, site, coefficient). For the scaled terms, `information` is each site's X'V⁻¹X·σ², and
    `scores` its X'V⁻¹r·σ² for the residuals r before the step to `fixed`.
    """

    deviance: Floats
    gradient: Floats
    fixed: Floats
    site_values: Floats
    residual_variance: Floats
    information: Floats
    scores: Floats


class LinearisedModel:
    """The linear mixed model of the curve's first-order expansion about `site_values`.

    This is the LME step of Lindstrom and Bates (1990). `site_values` is shaped (site, coefficient).
    Gradients are multiplied by `scale`, one number a coefficient, so that Λ has no units.
    """

    def __init__(self, matrices: ModelMatrices, site_values: Floats, fixed: Floats, scale: Floats) -> None:
        data, model = matrices.data, matrices.model
        self.matrices, self.fixed, self.scale = matrices, fixed, scale
        self.term_scale = scale[matrices.term_rows]
        at_cells = matrices.at_cells(site_values)
        self.fitted = length_at(model.form, at_cells, data.cell_age)
        self.slopes = matrices.slopes(at_cells)
        self.variance = VarianceFunction(model.variance, self.fitted, data.cell_size)
        # Solving for a change in `fixed`, and not for its value, keeps the cross-products accurate.
        effects = (site_values - matrices.fixed_design @ fixed)[data.cell_site]
        working = data.cell_mean - self.fitted + (self.slopes * effects).sum(axis=1)
        self.pairs = data.serial_pairs if model.ar1 else data.independent_pairs
        columns = np.column_stack([self.slopes * scale, working])
        self.by_pair = _products(columns, self.pairs, data.cell_site, len(data.sites))
        self.by_site = self.by_pair.T

    def profile(self, theta: Floats) -> ProfiledLikelihood:
        """Evaluate the likelihood, profiled over β and σ², at each row of `theta`."""
        matrices, animals = self.matrices, len(self.matrices.data)
        sites, width, _ = matrices.fixed_design.shape
        weights, weight_slopes, serial_deviance, serial_slope = self._weights(theta)
        cross = (self.by_site @ weights.T).T.reshape(len(weights), sites, width + 1, width + 1)

        factor = matrices.factor(theta)[:, None]
        precision = factor.mT @ cross[..., :width, :width] @ factor + np.eye(factor.shape[-1])
        projector = np.linalg.inv(precision) @ factor.mT
        shrinkage = factor @ projector
        marginal = cross - cross[..., :width] @ shrinkage @ cross[..., :width, :]

        information = matrices.fixed_design.mT @ marginal[..., :width, :width] @ matrices.fixed_design
        scores = matrices.fixed_design.mT @ marginal[..., :width, width:]
        score = scores.sum(axis=1)
        change = np.linalg.solve(information.sum(axis=1), score)
        squares = marginal[..., width, width].sum(axis=1) - (change * score).sum(axis=(1, 2))
        variance = squares / animals
        deviance = animals * (np.log(2 * np.pi * variance) + 1) + np.linalg.slogdet(precision)[1].sum(axis=1)

        # `contrast` turns [gradient, working response] into residuals: first marginal, then within sites.
        contrast = np.ones((len(theta), sites, width + 1, 1))
        contrast[..., :width, :] = -matrices.fixed_design @ change[:, None]
        spherical = projector @ (cross[..., :width, :] @ contrast)
        contrast[..., :width, :] -= factor @ spherical
        scaled = contrast / variance[:, None, None, None]

        by_factor = cross[..., :width, :width] @ projector.mT - cross[..., :width, :] @ scaled @ spherical.mT
        gradient = 2 * by_factor.sum(axis=1)[:, matrices.factor_rows, matrices.factor_columns]
        if weight_slopes is not None:
            by_cross = scaled * contrast.mT
            by_cross[..., :width, :width] += shrinkage
            by_weight = (self.by_pair @ by_cross.reshape(len(theta), -1).T).T
            gradient = np.hstack([gradient, (weight_slopes @ by_weight[..., None])[..., 0]])
            gradient[:, -1] += serial_slope
        return ProfiledLikelihood(
            deviance + serial_deviance,
            gradient,
            self.fixed + change[..., 0] * self.term_scale,
            matrices.fixed_design @ self.fixed - contrast[..., :width, 0] * self.scale,
            variance,
            information,
            scores[..., 0],
        )

    def _weights(self, theta: Floats) -> tuple[Floats, Floats | None, Floats | float, Floats | float]:
        """Each pair's weight, its slopes in θ, and the AR(1) determinant with its slope."""
        matrices, pairs = self.matrices, self.pairs
        if not matrices.model.variance and not matrices.model.ar1:
            return np.ones((1, len(pairs.kind))), None, 0.0, 0.0
        log_g, slopes = self.variance.log_g(theta[:, matrices.variance_part])
        if not matrices.model.ar1:
            weights = np.exp(-2 * log_g)
            return weights, -2 * slopes * weights[:, None], 0.0, 0.0
        inverse_g = np.exp(-log_g)
        both = inverse_g[:, pairs.first] * inverse_g[:, pairs.second]
        # With ρ = tanh z, the three sums weigh 1/(1-ρ²), ρ²/(1-ρ²) and -2ρ/(1-ρ²).
        z = theta[:, -1]
        serial = np.column_stack([np.cosh(z) ** 2, np.sinh(z) ** 2, -np.sinh(2 * z)])
        serial_slopes = np.column_stack([np.sinh(2 * z), np.sinh(2 * z), -2 * np.cosh(2 * z)])
        weights = both * serial[:, pairs.kind]
        by_variance = -(slopes[..., pairs.first] + slopes[..., pairs.second]) * weights[:, None]
        by_z = (both * serial_slopes[:, pairs.kind])[:, None]
        links = len(matrices.data.followed)
        return (
            weights,
            np.hstack([by_variance, by_z]),
            -2 * links * np.log(np.cosh(z)),
            -2 * links * np.tanh(z),
        )


def _products(columns: Floats, pairs: PairSums, cell_site: Indices, sites: int) -> sparse.csr_array:
    """A row for each group of pairs, holding its cross-product in the block of its site."""
    first, second = columns[pairs.first], columns[pairs.second]
    products = (pairs.count[:, None] * first)[:, :, None] * second[:, None, :]
    products[:, :, -1] += pairs.second_sum[:, None] * first
    products[:, -1, :] += pairs.first_sum[:, None] * second
    products[:, -1, -1] += pairs.product_sum
    block = columns.shape[1] ** 2
    places = cell_site[pairs.first, None] * block + np.arange(block)
    parts = (((products + products.mT) / 2).ravel(), places.ravel(), np.arange(len(first) + 1) * block)
    return sparse.csr_array(parts, shape=(len(first), sites * block))

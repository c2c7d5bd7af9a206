"""The linear mixed model that stands in for the curve near the current site parameters.

Everything follows from each site's weighted cross-product of [gradient, working response]. A leading
axis holds many values of θ at once, so that a Hessian costs little more than a value.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from analysis.arrays import Floats
from analysis.growth.hierarchical.design import Design
from analysis.growth.hierarchical.forms import gradient_at, length_at
from analysis.growth.hierarchical.sample import Pairs
from analysis.growth.hierarchical.variance import VarianceFunction


@dataclass(frozen=True, eq=False)
class Solution:
    """By value of θ: -2 ln L and its gradient, and the estimates that it is profiled over."""

    deviance: Floats
    gradient: Floats
    fixed: Floats
    site_values: Floats
    residual_variance: Floats
    information: Floats


class Linearised:
    """About `site_values`. Gradients are multiplied by `scale`, so that Λ has no units."""

    def __init__(self, design: Design, site_values: Floats, fixed: Floats, scale: Floats) -> None:
        sample, model = design.sample, design.model
        self.design, self.fixed, self.scale = design, fixed, scale
        self.term_scale = scale[design.term_rows]
        at_cells = site_values[sample.cell_site]
        self.fitted = length_at(model.form, at_cells, sample.cell_age)
        self.slopes = gradient_at(model.form, at_cells, sample.cell_age)
        self.variance = VarianceFunction(model.variance, self.fitted, sample.cell_size)
        # Solving for a change in `fixed`, and not for its value, keeps the cross-products accurate.
        effects = (site_values - design.matrix @ fixed)[sample.cell_site]
        working = sample.cell_mean - self.fitted + (self.slopes * effects).sum(axis=1)
        self.pairs = sample.serial_pairs if model.ar1 else sample.independent_pairs
        columns = np.column_stack([self.slopes * scale, working])
        self.by_pair = _products(columns, self.pairs, sample.cell_site, len(sample.sites))
        self.by_site = self.by_pair.T

    def solve(self, theta: Floats) -> Solution:
        design, animals = self.design, len(self.design.sample)
        sites, width, _ = design.matrix.shape
        weights, weight_slopes, serial_deviance, serial_slope = self._weights(theta)
        cross = (self.by_site @ weights.T).T.reshape(len(weights), sites, width + 1, width + 1)

        factor = design.factor(theta)[:, None]
        precision = factor.mT @ cross[..., :width, :width] @ factor + np.eye(factor.shape[-1])
        projector = np.linalg.inv(precision) @ factor.mT
        shrinkage = factor @ projector
        marginal = cross - cross[..., :width] @ shrinkage @ cross[..., :width, :]

        information = (design.matrix.mT @ marginal[..., :width, :width] @ design.matrix).sum(axis=1)
        score = (design.matrix.mT @ marginal[..., :width, width:]).sum(axis=1)
        change = np.linalg.solve(information, score)
        squares = marginal[..., width, width].sum(axis=1) - (change * score).sum(axis=(1, 2))
        variance = squares / animals
        deviance = animals * (np.log(2 * np.pi * variance) + 1) + np.linalg.slogdet(precision)[1].sum(axis=1)

        # `contrast` turns [gradient, working response] into residuals: first marginal, then within sites.
        contrast = np.ones((len(theta), sites, width + 1, 1))
        contrast[..., :width, :] = -design.matrix @ change[:, None]
        spherical = projector @ (cross[..., :width, :] @ contrast)
        contrast[..., :width, :] -= factor @ spherical
        scaled = contrast / variance[:, None, None, None]

        by_factor = cross[..., :width, :width] @ projector.mT - cross[..., :width, :] @ scaled @ spherical.mT
        gradient = 2 * by_factor.sum(axis=1)[:, design.factor_rows, design.factor_columns]
        if weight_slopes is not None:
            by_cross = scaled * contrast.mT
            by_cross[..., :width, :width] += shrinkage
            by_weight = (self.by_pair @ by_cross.reshape(len(theta), -1).T).T
            gradient = np.hstack([gradient, (weight_slopes @ by_weight[..., None])[..., 0]])
            gradient[:, -1] += serial_slope
        return Solution(
            deviance + serial_deviance,
            gradient,
            self.fixed + change[..., 0] * self.term_scale,
            design.matrix @ self.fixed - contrast[..., :width, 0] * self.scale,
            variance,
            information,
        )

    def _weights(self, theta: Floats) -> tuple[Floats, Floats | None, Floats | float, Floats | float]:
        """Each pair's weight, its slopes in θ, and the AR(1) determinant with its slope."""
        design, pairs = self.design, self.pairs
        if not design.model.variance and not design.model.ar1:
            return np.ones((1, len(pairs.kind))), None, 0.0, 0.0
        log_g, slopes = self.variance.log_g(theta[:, design.variance_part])
        if not design.model.ar1:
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
        links = len(design.sample.followed)
        return (
            weights,
            np.hstack([by_variance, by_z]),
            -2 * links * np.log(np.cosh(z)),
            -2 * links * np.tanh(z),
        )


def _products(columns: Floats, pairs: Pairs, cell_site: np.ndarray, sites: int) -> sparse.csr_array:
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

"""A converged hierarchical model, in nlme's terms."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.arrays import Floats, Indices
from analysis.growth.hierarchical.forms import length_at
from analysis.growth.hierarchical.grouped_data import GroupedData
from analysis.growth.hierarchical.linearised import LinearisedModel
from analysis.growth.hierarchical.matrices import ModelMatrices
from analysis.growth.hierarchical.model import HierarchicalModel
from analysis.growth.hierarchical.newton import Minimum
from analysis.growth.hierarchical.sandwich import SiteSandwich
from analysis.wording import natural_key


@dataclass(frozen=True, eq=False)
class Levels:
    """The combinations of the factors' levels that occur; with no factor there is one, which has no name.

    `names` maps each factor's column to its level. `shifts` is how far each combination lies from the
    average mix, shaped (combination, parameter), and `of_cell` is each cell's combination.
    """

    names: list[dict[str, str]]
    shifts: Floats
    of_cell: Indices

    def labels(self, link: str = " = ", joint: str = ", ") -> list[str]:
        """Each combination in words, such as `Sex = F`."""
        return [joint.join(map(link.join, each.items())) for each in self.names]

    @property
    def keys(self) -> list[str]:
        """Each combination in a table's columns, such as `Sex=F`."""
        return self.labels("=", ",")


@dataclass(frozen=True, eq=False, kw_only=True)
class HierarchicalFit:
    """The maximum-likelihood estimates of a hierarchical model, with its data.

    `fixed` and `covariance` follow `model.terms`. `typical` holds the parameters of a site with average
    covariates. `expected` and `site_values` are shaped (site, parameter), without and with the random
    effects. Ψ is `factor @ factor.T`, over all parameters. `cell_sd` is the residual SD in each cell, in
    the unit of length, and `rho` the AR(1) correlation.

    With factors, those parameters are for the same mix of levels at every site, that of all the animals.
    `cell_shifts` moves them to each cell's own levels, and `sandwich` tests the factors.
    """

    matrices: ModelMatrices
    loglik: float
    fixed: Floats
    covariance: Floats
    typical: Floats
    expected: Floats
    site_values: Floats
    factor: Floats
    sigma: float
    variance_parameters: dict[str, float]
    cell_sd: Floats
    rho: float
    cell_shifts: Floats
    sandwich: SiteSandwich | None

    @classmethod
    def at(cls, linear: LinearisedModel, minimum: Minimum) -> "HierarchicalFit":
        """Read the estimates off the last linearisation. The covariance carries nlme's factor N/(N − p)."""
        matrices, likelihood, theta = linear.matrices, minimum.likelihood, minimum.theta
        animals, terms = len(matrices.data), len(matrices.model.terms)
        typical_sd = float(np.sqrt(likelihood.residual_variance[0]))
        parameters, typical_g = linear.variance.published(theta[matrices.variance_part])
        published = matrices.to_published * linear.term_scale
        information, size = likelihood.information[0], matrices.size
        covariance = published @ np.linalg.inv(information.sum(axis=0)) @ published.T
        expected, sandwich = matrices.fixed_design @ likelihood.fixed[0], None
        if matrices.model.factors:
            step = (likelihood.fixed[0] - linear.fixed) / linear.term_scale
            sandwich = SiteSandwich.of(information, likelihood.scores[0] - information @ step, published)
        return cls(
            matrices=matrices,
            loglik=-minimum.deviance / 2,
            fixed=matrices.to_published @ likelihood.fixed[0],
            covariance=covariance * typical_sd**2 * animals / (animals - terms),
            typical=likelihood.fixed[0, matrices.intercepts],
            expected=expected[:, :size],
            site_values=likelihood.site_values[0, :, :size],
            factor=typical_sd * linear.scale[:size, None] * matrices.factor(theta[None])[0, :size],
            sigma=typical_sd / typical_g,
            variance_parameters=parameters,
            cell_sd=typical_sd * np.exp(linear.variance.log_g(theta[None, matrices.variance_part])[0][0]),
            rho=float(np.tanh(theta[-1])) if matrices.model.ar1 else 0.0,
            cell_shifts=matrices.shifts(expected[0, size:]),
            sandwich=sandwich,
        )

    @property
    def model(self) -> HierarchicalModel:
        """The model that was fitted."""
        return self.matrices.model

    @property
    def data(self) -> GroupedData:
        """The animals that it was fitted to."""
        return self.matrices.data

    @property
    def df(self) -> int:
        """The number of parameters: fixed effects, θ and σ."""
        return len(self.fixed) + self.matrices.theta_size + 1

    @property
    def aic(self) -> float:
        """Akaike's criterion, 2·df − 2 ln L."""
        return 2 * self.df - 2 * self.loglik

    @property
    def bic(self) -> float:
        """The Bayesian criterion, df·ln N − 2 ln L, for N animals."""
        return float(np.log(len(self.data))) * self.df - 2 * self.loglik

    @property
    def se(self) -> Floats:
        """The fixed effects' standard errors, as nlme gives them."""
        return np.sqrt(np.diag(self.covariance))

    @property
    def psi(self) -> Floats:
        """Ψ, the covariance of the parameters between sites, shaped (parameter, parameter)."""
        return self.factor @ self.factor.T

    @cached_property
    def levels(self) -> Levels:
        """The curves that each site has."""
        columns, cells = self.model.factor_columns, len(self.cell_shifts)
        if not columns:
            return Levels([{}], self.cell_shifts[:1], np.zeros(cells, dtype=np.intp))
        codes = self.data.factors.groupby(columns).ngroup().to_numpy()
        first = np.unique(codes, return_index=True)[1]
        found = self.data.factors[columns].iloc[first].to_numpy()
        order = sorted(range(len(found)), key=lambda place: [*map(natural_key, found[place])])
        names = [dict(zip(columns, found[place], strict=True)) for place in order]
        return Levels(names, self.cell_shifts[first[order]], np.argsort(order)[codes])

    @cached_property
    def cell_values(self) -> Floats:
        """The curve's parameters in each cell."""
        return self.site_values[self.data.cell_site] + self.cell_shifts

    @cached_property
    def cell_fitted(self) -> Floats:
        """The fitted length in each cell, on its own site's curve."""
        return length_at(self.model.form, self.cell_values, self.data.cell_age)

    def sd_at(self, fitted: Floats) -> Floats:
        """The residual SD, σ·g(μ), at any fitted lengths μ."""
        delta = {"power": 0.0, "exp": 0.0, **self.variance_parameters}
        sd = self.sigma * np.abs(fitted) ** delta["power"] * np.exp(delta["exp"] * fitted)
        if "constpower" in delta:
            sd *= delta["constpower_constant"] + np.abs(fitted) ** delta["constpower"]
        return sd

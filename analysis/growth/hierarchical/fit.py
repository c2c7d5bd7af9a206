"""A converged hierarchical model, in nlme's terms."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.arrays import Floats
from analysis.growth.hierarchical.design import Design
from analysis.growth.hierarchical.forms import length_at
from analysis.growth.hierarchical.linearised import Linearised
from analysis.growth.hierarchical.model import Model
from analysis.growth.hierarchical.newton import Minimum
from analysis.growth.hierarchical.sample import Sample


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit:
    """`fixed` and `covariance` follow `model.terms`. `expected` and `site_values` are by site and
    parameter, without and with the random effects. Ψ is `factor @ factor.T`, over all parameters.
    """

    design: Design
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

    @classmethod
    def at(cls, linear: Linearised, minimum: Minimum) -> "Fit":
        design, solution, theta = linear.design, minimum.solution, minimum.theta
        animals, terms = len(design.sample), len(design.model.terms)
        typical_sd = float(np.sqrt(solution.residual_variance[0]))
        parameters, typical_g = linear.variance.published(theta[design.variance_part])
        published = design.to_published * linear.term_scale
        covariance = published @ np.linalg.inv(solution.information[0]) @ published.T
        return cls(
            design=design,
            loglik=-minimum.deviance / 2,
            fixed=design.to_published @ solution.fixed[0],
            covariance=covariance * typical_sd**2 * animals / (animals - terms),
            typical=solution.fixed[0, design.intercepts],
            expected=design.matrix @ solution.fixed[0],
            site_values=solution.site_values[0],
            factor=typical_sd * linear.scale[:, None] * design.factor(theta[None])[0],
            sigma=typical_sd / typical_g,
            variance_parameters=parameters,
            cell_sd=typical_sd * np.exp(linear.variance.log_g(theta[None, design.variance_part])[0][0]),
            rho=float(np.tanh(theta[-1])) if design.model.ar1 else 0.0,
        )

    @property
    def model(self) -> Model:
        return self.design.model

    @property
    def sample(self) -> Sample:
        return self.design.sample

    @property
    def df(self) -> int:
        return len(self.fixed) + self.design.size + 1

    @property
    def aic(self) -> float:
        return 2 * self.df - 2 * self.loglik

    @property
    def bic(self) -> float:
        return float(np.log(len(self.sample))) * self.df - 2 * self.loglik

    @property
    def se(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))

    @property
    def psi(self) -> Floats:
        return self.factor @ self.factor.T

    @cached_property
    def cell_fitted(self) -> Floats:
        return length_at(self.model.form, self.site_values[self.sample.cell_site], self.sample.cell_age)

    def sd_at(self, fitted: Floats) -> Floats:
        """The residual SD at other fitted lengths."""
        delta = {"power": 0.0, "exp": 0.0, **self.variance_parameters}
        sd = self.sigma * np.abs(fitted) ** delta["power"] * np.exp(delta["exp"] * fitted)
        if "constpower" in delta:
            sd *= delta["constpower_constant"] + np.abs(fitted) ** delta["constpower"]
        return sd

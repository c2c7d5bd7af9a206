"""Least-squares growth curves with no starting values, and their standard errors."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from analysis.arrays import Floats, Indices, Mask
from analysis.growth.cells import AgeCells
from analysis.growth.curve_data import CurveData
from analysis.growth.family import FARTHEST, FASTEST, PLACES, RATE, CurveFamily, Held
from analysis.growth.jackknife import Jackknife, jackknife
from analysis.growth.least_squares import (
    EXACT,
    SearchResult,
    damped_solve,
    jacobian_of,
    lowest,
    minimise,
    normal_equations,
    nudged,
    rss_of,
)

OK, TOO_FEW, NO_ASYMPTOTE, NOT_CONVERGED = "ok", "too few", "no asymptote", "not converged"
# Residuals this small, in units of the longest animal, are rounding error.
_LEAST_VARIANCE = 1e-20


def t_quantile(df: Floats | Indices) -> Floats:
    """The 97.5% point of Student's t, for 95% limits."""
    return np.asarray(stdtrit(df, 0.975), dtype=float)


def fit_cells(
    family: CurveFamily, cells: AgeCells, *, near: Floats | None = None, tolerance: float = EXACT
) -> SearchResult:
    """Fit a curve to each problem: search a grid of rates, then polish. `near` is a fit to like data."""
    with np.errstate(all="ignore"):
        starts = family.starts(cells, near)
    tries = starts.shape[1]
    tried = cells.take(np.tile(np.arange(len(cells)), tries)) if tries > 1 else cells
    found = minimise(
        family.model(),
        starts.reshape(4, -1),
        tried,
        free=family.free,
        bounds=family.bounds(tried),
        tolerance=tolerance,
    )
    # Of two searches that reach one minimum, prefer the one that knows it has.
    ranking = (found.rss * np.where(found.converged, 1, 1 + 1e-6)).reshape(tries, -1)
    best = ranking.argmin(axis=0) * len(cells) + np.arange(len(cells))
    return SearchResult(found.parameters[:, best], found.rss[best], found.converged[best])


def fit_holding(
    family: CurveFamily, cells: AgeCells, held: Held, values: Floats, like: list[Floats]
) -> SearchResult:
    """The best curves with the held parameters at `values`, starting from those `like` them."""
    model, bounds = family.model(held), family.bounds(cells, held)
    with np.errstate(all="ignore"):
        candidates = np.concatenate([family.from_theta(theta, cells, held, values) for theta in like], axis=1)
    candidates = np.clip(candidates, bounds[0][:, None], bounds[1][:, None])
    start = lowest(candidates, rss_of(model, candidates, cells.coarse()))
    free = [place for place in family.free if place not in (PLACES[name] for name in held)]
    return minimise(model, start, cells, free=free, bounds=bounds, tolerance=1e-9)


def estimates_of(family: CurveFamily, theta: Floats, cells: AgeCells) -> dict[str, Floats]:
    """The familiar parameters of each `theta`, in the file's units. A vast L∞ counts as infinite."""
    with np.errstate(all="ignore"):
        found = family.estimates(theta, cells)
    return {**found, "linf": np.where(found["linf"] < FARTHEST * family.length_scale, found["linf"], np.inf)}


def already_grown(theta: Floats, cells: AgeCells) -> Mask:
    """Where the curve is level from the second age on, so that any higher k fits as well."""
    return theta[RATE] * cells.first_step > FASTEST - 2


@dataclass(frozen=True, eq=False)
class SiteFits:
    """A curve for each site of a sample. `theta` and `rss` are NaN where there are too few animals."""

    data: CurveData
    theta: Floats
    rss: Floats
    converged: Mask

    @property
    def df(self) -> Indices:
        """Each site's residual degrees of freedom, at least 1."""
        return np.maximum(self.data.n - len(self.data.family.free), 1)

    @cached_property
    def estimates(self) -> dict[str, Floats]:
        """Each site's familiar parameters by name, in the file's units."""
        return estimates_of(self.data.family, self.theta, self.data.cells)

    @cached_property
    def status(self) -> NDArray[np.str_]:
        """OK, or why a site has no curve."""
        faults = [~self.data.enough, ~self.converged, np.isinf(self.estimates["linf"])]
        return np.select(faults, [TOO_FEW, NOT_CONVERGED, NO_ASYMPTOTE], OK)

    @property
    def ok(self) -> Mask:
        """Which sites have a curve with an asymptote."""
        return self.status == OK

    @property
    def already_grown(self) -> Mask:
        """Which sites are level from their second age on, so that k has no estimate."""
        return already_grown(self.theta, self.data.cells)

    @cached_property
    def fitted(self) -> Floats:
        """The curve's value in each cell, on the scale of the errors."""
        with np.errstate(all="ignore"):
            return self.data.family.model()(self.theta, self.data.cells)

    @property
    def residuals(self) -> Floats:
        """Each animal's distance above its curve, on the scale of the errors."""
        return self.data.values - self.fitted[self.data.cell_of]

    @property
    def exact(self) -> Mask:
        """Where the animals lie on the curve itself, leaving no scatter to test against."""
        return self.rss <= 100 * _LEAST_VARIANCE * self.data.n

    @property
    def loglik(self) -> Floats:
        """Each site's normal log-likelihood, with the Jacobian that lets both kinds of error compare."""
        data, n = self.data, self.data.n
        jacobian = n * np.log(data.family.length_scale)
        if data.family.lognormal:
            jacobian = jacobian + data.site_sums(data.weights * data.values)
        return -n / 2 * (np.log(2 * np.pi * self.rss / n) + 1) - jacobian

    @cached_property
    def jackknife(self) -> Jackknife | None:
        """The errors that allow for clusters and weights; None for a simple sample."""
        if self.data.simple:
            return None
        family, cells = self.data.family, self.data.cells
        jacobian = jacobian_of(family.model(), self.theta, cells, family.free)[1]
        jacobian[family.free.index(RATE), cells.spread(self.already_grown)] = 0
        return jackknife(self.data, jacobian, self.residuals)

    @property
    def has_errors(self) -> Mask:
        """Which sites have enough clusters for standard errors; all, in a simple sample."""
        return self.jackknife.usable if self.jackknife else np.ones(len(self.rss), dtype=bool)

    def degrees_of_freedom(self, function: Callable[[Floats], Floats]) -> Floats | Indices:
        """Each site's degrees of freedom, for a function of `theta` that has one value a site."""
        if self.jackknife is None:
            return self.df
        gradient = self.gradient(function)
        return self.jackknife.degrees_of_freedom(gradient.reshape(len(gradient), -1))

    def critical_t(self, function: Callable[[Floats], Floats]) -> Floats:
        """Each site's 97.5% point of t, for such a function."""
        return t_quantile(self.degrees_of_freedom(function))

    def covariance(self, variances: Floats | None = None) -> Floats:
        """The covariance of each site's free parameters, shaped (site, p, p).

        It is σ²(JᵀJ)⁻¹, or the sandwich (JᵀJ)⁻¹JᵀVJ(JᵀJ)⁻¹ given the `variances` V of each cell. Both take
        the animals as a simple sample.
        """
        family, cells = self.data.family, self.data.cells
        moving = np.ones((len(cells), len(family.free)))
        moving[self.already_grown, family.free.index(RATE)] = 0

        def products(weight: Floats) -> Floats:
            found = normal_equations(family.model(), self.theta, replace(cells, weight=weight), family.free)
            return found[0] * moving[:, None] * moving[:, :, None]

        inverse = damped_solve(products(cells.weight), moving[:, None] * np.eye(len(family.free)))
        if variances is None:
            return inverse * (self.rss / self.df)[:, None, None]
        return inverse @ products(cells.weight * variances) @ inverse

    def standard_error(self, function: Callable[[Floats], Floats], covariance: Floats) -> Floats:
        """The delta-method standard error of a function of `theta` whose last axis is the site."""
        slopes = self.gradient(function)
        with np.errstate(all="ignore"):
            return np.sqrt(np.einsum("i...s,sij,j...s->...s", slopes, covariance, slopes))

    def gradient(self, function: Callable[[Floats], Floats]) -> Floats:
        """The slopes of such a function in each free parameter, on a new first axis."""
        free = self.data.family.free
        (above, steps), (below, _) = nudged(self.theta, free, 1e-6), nudged(self.theta, free, -1e-6)
        with np.errstate(all="ignore"):
            changes = (function(above[:, 1:]) - function(below[:, 1:])) / 2
            return np.asarray(np.einsum("i...s,is->i...s", changes, 1 / steps))

    def length_at(self, theta: Floats, ages: Floats) -> Floats:
        """The curves' lengths in the file's units, for `ages` shaped (age, site) or (age, 1)."""
        family, cells = self.data.family, self.data.cells
        time = (ages / family.age_scale - cells.origin) / cells.span
        with np.errstate(all="ignore"):
            return family.length(theta[..., None, :], time) * family.length_scale


def fit_sites(data: CurveData) -> SiteFits:
    """Fit a curve by least squares to each site that has enough animals."""
    sites, chosen = len(data.sites), np.flatnonzero(data.enough)
    theta, rss, converged = np.full((4, sites), np.nan), np.full(sites, np.nan), np.zeros(sites, dtype=bool)
    if len(chosen):
        found = fit_cells(data.family, data.cells.take(chosen))
        theta[:, chosen], rss[chosen], converged[chosen] = found.parameters, found.rss, found.converged
    return SiteFits(data, theta, np.maximum(rss, _LEAST_VARIANCE * data.n), converged)

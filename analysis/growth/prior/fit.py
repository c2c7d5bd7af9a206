"""Each site's posterior, with how far it can be trusted, and its curves and bands."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtrc

from analysis.arrays import Floats, Mask
from analysis.growth.animals import Animals
from analysis.growth.curve_data import CurveData, curve_data
from analysis.growth.diagnostics import LOOSE_LIMIT
from analysis.growth.fitting import NO_ASYMPTOTE, OK, TOO_FEW, SiteFits, t_quantile
from analysis.growth.prior.grid import Posterior, k_bound, least_deviance, posterior_of
from analysis.growth.prior.likelihood import Likelihood, by_design, independent
from analysis.growth.prior.priors import Normal, PriorOptions, require_suitable
from analysis.growth.scatter import Band, scatter_of

NO_GROWTH = "no growth"
LEAST_ANIMALS, LEAST_AGES = 5, 2
LEVELS = (0.5, 0.025, 0.975)
# These are in units of the longest animal. A truly flat L∞ would leave the posterior improper at k = 0.
_FLAT_LINF = Normal(1.0, 100.0)
_FLAT, _ZERO = Normal(0.0, 1e9), Normal(0.0, 1e-12)
# With no prior of its own, an L∞ that could pass this many times the longest animal is none.
_FARTHEST = 5.0
_BAND_CURVES = 4096
# The bound matters where over this share of the posterior lies in the top tenth of k's range.
_AT_BOUND = 0.0025
# A notable shift of L∞ or its limits, as a share of its interval.
_NOTABLE_SHIFT = 0.25


@dataclass(frozen=True, eq=False)
class SitePosterior:
    """One site's posterior, in the file's units.

    `p_conflict` tests the priors against the data. Without `has_limits` the clusters are too few to say
    how sure the curve is, and only medians hold. `at_bound` says that k would be higher if its bound were,
    and `linf_follows_bound` that doubling the bound would move L∞ too.
    """

    curves: Posterior
    k_bound: float
    p_conflict: float
    has_limits: bool
    at_bound: bool
    linf_follows_bound: bool

    def summary(self, values: Floats) -> Floats:
        """The median and the 95% limits of a quantity that has the curves as its last axis."""
        # Sorting is several times quicker than `np.quantile`, and the curves are too many to interpolate.
        found = np.sort(values).T[(np.array(LEVELS) * values.shape[-1]).astype(int)]
        found[1:] *= 1 if self.has_limits else np.nan
        return found

    @property
    def loose(self) -> bool:
        """Whether L∞ could be far above its estimate."""
        linf, _, high = self.summary(self.curves.linf)
        return bool(high > LOOSE_LIMIT * linf)


class _MedianCurves(SiteFits):
    """Curves that stand wherever there is a posterior, even on too few ages for least squares."""

    @cached_property
    def status(self) -> NDArray[np.str_]:
        return np.where(self.converged, OK, TOO_FEW)


@dataclass(frozen=True, eq=False)
class PosteriorFits:
    """Each site's `status`, and the `posteriors` of those that are OK, by their place in `data.sites`."""

    data: CurveData
    status: list[str]
    posteriors: dict[int, SitePosterior]

    @property
    def ok(self) -> Mask:
        """Which sites have a curve."""
        return np.array(self.status) == OK

    @cached_property
    def medians(self) -> SiteFits:
        """The median curves as fits, for their residuals."""
        data, cells = self.data, self.data.cells
        theta = np.full((4, len(cells)), np.nan)
        for site, posterior in self.posteriors.items():
            span = cells.span[site] * data.family.age_scale
            ends = cells.origin[site] * data.family.age_scale + np.array([0, span])
            lengths = np.median(posterior.curves.lengths(ends), axis=1) / data.family.length_scale
            theta[:, site] = [*lengths, np.median(posterior.curves.k) * span, 1]
        rss = cells.within + cells.sums(cells.weight * (cells.mean - data.family.model()(theta, cells)) ** 2)
        return _MedianCurves(data, theta, rss, self.ok)

    def credible_band(self, ages: Floats) -> Band:
        """Each site's median curve and its 95% limits, for `ages` shaped (age, site)."""
        band = np.full((3, *ages.shape), np.nan)
        for site, posterior in self.posteriors.items():
            band[:, :, site] = posterior.summary(posterior.curves.lengths(ages[:, site], _BAND_CURVES))
        return band[0], band[1], band[2]

    def prediction_band(self, credible: Band) -> Band:
        """Widen a credible band by the scatter of animals about the median curve."""
        (length, low, high), fits = credible, self.medians
        scale = self.data.family.length_scale
        scatter = t_quantile(fits.df) * scatter_of(fits).sd_at(length / scale) * scale
        return length, length - np.hypot(scatter, length - low), length + np.hypot(scatter, high - length)


def fit_posteriors(animals: Animals, options: PriorOptions) -> PosteriorFits:
    """Find the posterior of each site, and of all pooled, under the same priors."""
    require_suitable(animals, options)
    data, priors, through_origin = curve_data(animals, options), options.priors, options.through_origin
    scale = data.family.length_scale
    given = {name: Normal(one.mean / scale, max(one.sd / scale, _ZERO.sd)) for name, one in priors.items()}
    free_l0 = _ZERO if through_origin else _FLAT
    linf, l0 = given.get("linf", _FLAT_LINF), given.get("l0", free_l0)
    plain = [independent(data, site) for site in range(len(data.sites))]
    status = [_status(each, anchored=l0 is not _FLAT) for each in plain]
    bounds = {site: k_bound(each.ages) for site, each in enumerate(plain) if status[site] == OK}
    likelihoods: list[Likelihood | None] = [*plain]
    if not data.simple:
        k = np.full(len(plain), np.nan)
        for site, bound in bounds.items():
            k[site] = np.median(posterior_of(plain[site], linf, l0, bound).k)
        likelihoods = by_design(data, k, through_origin=through_origin)

    posteriors = {}
    for site, bound in bounds.items():
        likelihood = likelihoods[site] or plain[site]
        found = posterior_of(likelihood, linf, l0, bound)
        if "linf" not in priors and np.quantile(found.linf, LEVELS[2]) > _FARTHEST:
            status[site] = NO_ASYMPTOTE
            continue
        df = max(likelihood.count - 3 + through_origin, 1)
        cost = least_deviance(likelihood, linf, l0, bound, df) - least_deviance(
            likelihood, _FLAT, free_l0, bound, df
        )
        has_limits = likelihoods[site] is not None
        at_bound = bool(np.mean(found.k > 0.9 * bound) > _AT_BOUND)
        posteriors[site] = SitePosterior(
            Posterior(
                found.linf * scale, found.l0 * scale * (not through_origin), found.k / data.family.age_scale
            ),
            bound / data.family.age_scale,
            float(chdtrc(len(priors), max(cost, 0))) if has_limits else np.nan,
            has_limits,
            at_bound,
            at_bound and _linf_differs(found, posterior_of(likelihood, linf, l0, 2 * bound)),
        )
    return PosteriorFits(data, status, posteriors)


def _linf_differs(first: Posterior, second: Posterior) -> bool:
    before, after = np.quantile([first.linf, second.linf], LEVELS, axis=1).T
    return bool(np.abs(after - before).max() > _NOTABLE_SHIFT * np.ptp(before))


def _status(likelihood: Likelihood, *, anchored: bool) -> str:
    """Unless the curve is `anchored` at age 0, only a rise in length within the data shows growth."""
    ages, roots = likelihood.ages, likelihood.loadings
    if likelihood.count < LEAST_ANIMALS or len(ages) < LEAST_AGES:
        return TOO_FEW
    rise = (roots * (ages - np.average(ages, weights=roots**2))) @ likelihood.values
    return OK if anchored or rise > 1e-9 else NO_GROWTH

"""Measures of how far the fitted curves can be trusted. `checks` words them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import fdtrc, ndtri

from analysis.arrays import Floats, Mask
from analysis.growth.animals import Animals
from analysis.growth.cells import sums_by
from analysis.growth.curve_data import CurveOptions, curve_data
from analysis.growth.curves import MOST_POWER
from analysis.growth.drawing import cell_ages, observed_ages
from analysis.growth.fabens import Fabens
from analysis.growth.family import SHAPE
from analysis.growth.fitting import NO_ASYMPTOTE, NOT_CONVERGED, TOO_FEW, SiteFits, fit_sites
from analysis.growth.scatter import ScatterModel
from analysis.growth.subgroups import compared

SMALL_SAMPLE, FEW_CLUSTERS = 30, 10
# Shares of L∞ that the oldest animals should pass, and the youngest should not.
GROWN_SHARE, YOUNG_SHARE = 0.8, 0.7
OLD_MISFIT = 0.1
# A t0 a little above 0 is ordinary, so only a length at age 0 below this share of L∞ is a fault.
NEGATIVE_SHARE = -0.2
# An upper limit above this many times L∞ leaves it unsure.
LOOSE_LIMIT = 1.5
_LEAST_FOR_OUTLIERS = 15


@dataclass(frozen=True)
class ScatterTrend:
    """The residual SD goes as fitted length to this `power`, which is `z` standard errors from 0."""

    power: float
    z: float

    @property
    def clear(self) -> bool:
        """Whether the trend is both beyond chance and large enough to matter."""
        return abs(self.z) >= 2 and abs(self.power) >= 0.1

    def better_errors(self, *, lognormal: bool) -> str | None:
        """The other kind of errors, if the trend is clearly nearer to what that assumes."""
        if lognormal:
            return "additive" if self.power < -0.7 else None
        return "lognormal" if self.power > 0.7 else None


@dataclass(frozen=True)
class ScatterBetweenSites:
    """Levene's test. The `widest` site's mean absolute residual is `ratio` times the tightest's."""

    p: float
    ratio: float
    widest: str


@dataclass(frozen=True)
class Outliers:
    """How many animals lie very far from their curve, and the farthest. For tags, `age` is time at large."""

    count: int
    site: str
    age: float
    length: float


@dataclass(frozen=True, kw_only=True)
class FitDiagnostics:
    """What is amiss with the fits. A measure is None where the data cannot give it.

    `faults` maps the name of each fault found to the sites that have it. `parameters` counts the curve's.
    `least_l0` is the lowest length at age 0 of any curve, or 0. `season_helps` is false where adding the
    time of year to the ages would make the fit worse.
    """

    faults: Mapping[str, tuple[str, ...]]
    parameters: int
    least_l0: float
    lognormal: bool
    any_curve: bool
    every_curve: bool
    trend: ScatterTrend | None
    between_sites: ScatterBetweenSites | None
    lack_of_fit_p: float | None
    outliers: Outliers | None
    season_helps: bool = True


def scatter_trend(fits: SiteFits, scatter: ScatterModel) -> ScatterTrend | None:
    """One trend for the sites' own curves, or else the pooled one's; None with no residuals to judge by."""
    own = _judged(fits)
    return ScatterTrend(*scatter.common_power(own)) if own.any() else None


def _judged(fits: SiteFits) -> Mask:
    return (compared(fits) if compared(fits).any() else fits.converged) & ~fits.exact


def season_helps(animals: Animals, options: CurveOptions) -> bool:
    """Whether adding the unused time of year would cost no site its curve, and leave less scatter."""
    if animals.unused_season is None:
        return True
    rows = animals.rows.assign(older=animals.rows["age"] + animals.unused_season).dropna(subset="older")
    whole, added = (
        fit_sites(curve_data(replace(animals, rows=rows.assign(age=rows[age]), grouping=None), options))
        for age in ("age", "older")
    )
    both = whole.converged & added.converged
    return bool(added.ok.sum() >= whole.ok.sum() and added.rss[both].sum() <= whole.rss[both].sum())


def lacks_ages(fits: SiteFits) -> Mask:
    """Which sites have animals enough for a curve, but of too few distinct ages."""
    return ~fits.data.enough & (fits.data.n >= len(fits.data.family.free) + 2)


def _length_at_birth(fits: SiteFits) -> Floats:
    """NaN where there is no curve, or no young animal to settle it."""
    return np.where(fits.ok & ~fits.already_grown, fits.estimates.get("l0", np.nan), np.nan)


def beyond_the_data(fits: SiteFits) -> Mask:
    """Which sites' old animals are well short of L∞, which is then an extrapolation.

    They are judged at the 99th percentile of age, since a stray old fish among thousands settles nothing.
    """
    ages = observed_ages(fits)[1] if isinstance(fits.data.family, Fabens) else _age_quantiles(fits, 0.99)
    return _share_of_linf(fits, ages) < GROWN_SHARE


def old_off_curve(fits: SiteFits) -> Mask:
    """Which sites' oldest 2% of animals average over 10% off the curve, and over three standard errors.

    It stands in for the lack-of-fit test where there are clusters or weights. Weights make the curve follow
    the abundant young, and it may then level off where old animals do not.
    """
    data, family = fits.data, fits.data.family
    if data.simple or isinstance(family, Fabens):
        return np.zeros(len(data.sites), dtype=bool)
    old = data.weights * (cell_ages(fits)[data.cell_of] >= _age_quantiles(fits, 0.98)[data.site_of])
    shares = old / data.site_sums(old)[data.site_of]
    errors = np.nan_to_num(
        fits.residuals / (1 if family.lognormal else fits.fitted.clip(min=1e-9)[data.cell_of])
    )
    mean, (cluster_of, site_of) = data.site_sums(shares * errors), data.clusters_by_site
    variance = sums_by(site_of, sums_by(cluster_of, shares * (errors - mean[data.site_of])) ** 2)
    enough = sums_by(site_of, (sums_by(cluster_of, shares) > 0).astype(float)) >= FEW_CLUSTERS
    return fits.ok & enough & (np.abs(mean) > np.maximum(OLD_MISFIT, 3 * np.sqrt(variance)))


def _age_quantiles(fits: SiteFits, share: float) -> Floats:
    n = fits.data.n
    return cell_ages(fits)[fits.data.cell_of[np.cumsum(n) - n + np.ceil(share * (n - 1)).astype(np.intp)]]


def _share_of_linf(fits: SiteFits, ages: Floats) -> Floats:
    """Each site's curve at its one of `ages`, over L∞; NaN where there is no curve."""
    return fits.length_at(fits.theta, ages[None])[0] / np.where(fits.ok, fits.estimates["linf"], np.nan)


def diagnose(fits: SiteFits, scatter: ScatterModel, linf_high: Floats) -> FitDiagnostics:
    """Examine each site's curve and the residuals. `linf_high` is each site's upper limit of L∞."""
    family, own = fits.data.family, _judged(fits)
    # These tests take the animals as independent, and guard assumptions that the jackknife does not make.
    simple = fits.data.simple
    return FitDiagnostics(
        faults={
            name: fits.data.names(where) for name, where in _faults(fits, linf_high).items() if where.any()
        },
        parameters=len(family.free),
        least_l0=float(np.nanmin(_length_at_birth(fits), initial=0)),
        lognormal=family.lognormal,
        any_curve=bool(fits.ok.any()),
        every_curve=bool(fits.ok.all()),
        trend=scatter_trend(fits, scatter) if simple else None,
        between_sites=_scatter_between_sites(fits, scatter, own) if simple else None,
        lack_of_fit_p=_lack_of_fit_p(fits, own) if simple and not isinstance(family, Fabens) else None,
        outliers=_outliers(fits, scatter, own) if own.any() else None,
    )


def _faults(fits: SiteFits, linf_high: Floats) -> dict[str, Mask]:
    ok, unbounded, rising = fits.ok, np.isinf(linf_high), fits.data.family.rising(fits.theta)
    return {
        "too_few": (fits.status == TOO_FEW) & ~lacks_ages(fits),
        "few_ages": lacks_ages(fits),
        "no_asymptote": (fits.status == NO_ASYMPTOTE) & rising,
        "no_growth": (fits.status == NO_ASYMPTOTE) & ~rising,
        "not_converged": fits.status == NOT_CONVERGED,
        "unbounded": unbounded,
        "extrapolated": ok & ~unbounded & beyond_the_data(fits),
        "loose": ~unbounded & ~beyond_the_data(fits) & (linf_high > LOOSE_LIMIT * fits.estimates["linf"]),
        "already_grown": ok & fits.already_grown,
        "no_young": ok & ~fits.already_grown & (_share_of_linf(fits, observed_ages(fits)[0]) > YOUNG_SHARE),
        "negative_start": _length_at_birth(fits) < NEGATIVE_SHARE * fits.estimates["linf"],
        "shape_bound": ok & (np.abs(fits.theta[SHAPE]) >= MOST_POWER),
        "small": ok & (fits.data.n < SMALL_SAMPLE),
        "exact": ok & fits.exact,
        "old_off_curve": old_off_curve(fits),
        "no_interval": ok & ~fits.has_errors,
        "few_hauls": ok & fits.has_errors & (fits.data.clusters < np.minimum(FEW_CLUSTERS, fits.data.n)),
    }


def _scatter_between_sites(fits: SiteFits, scatter: ScatterModel, sites: Mask) -> ScatterBetweenSites | None:
    """Levene's test, on residuals freed of the trend with length."""
    data, groups = fits.data, int(sites.sum())
    if groups < 2:
        return None
    trend = scatter.cell_lengths[data.cell_of] ** scatter.common_power(sites)[0]
    sizes = np.abs(np.nan_to_num(fits.residuals)) / trend * np.sqrt(data.n / fits.df)[data.site_of]
    n, means = data.n[sites], data.site_sums(sizes) / data.n
    between = n @ (means[sites] - np.average(means[sites], weights=n)) ** 2 / (groups - 1)
    within = data.site_sums((sizes - means[data.site_of]) ** 2)[sites].sum() / (n.sum() - groups)
    return ScatterBetweenSites(
        p=float(fdtrc(groups - 1, n.sum() - groups, between / max(within, 1e-300))),
        ratio=means[sites].max() / means[sites].min(),
        widest=data.names(sites)[means[sites].argmax()],
    )


def _lack_of_fit_p(fits: SiteFits, sites: Mask) -> float | None:
    """The F test of the means at age against the scatter within ages."""
    cells = fits.data.cells
    misfit_df = int((cells.sizes - len(fits.data.family.free))[sites].sum())
    pure_df, pure = int((fits.data.n - cells.sizes)[sites].sum()), cells.within[sites].sum()
    if misfit_df < 1 or pure_df < 10 or pure < 1e-20:
        return None
    misfit = max(fits.rss[sites].sum() - pure, 0)
    return float(fdtrc(misfit_df, pure_df, misfit / misfit_df / (pure / pure_df)))


def _outliers(fits: SiteFits, scatter: ScatterModel, sites: Mask) -> Outliers | None:
    data, family = fits.data, fits.data.family
    # The median is the yardstick, because a wild value inflates the SD that would expose it.
    sizes = pd.Series(np.abs(fits.residuals) / scatter.cell_sd[data.cell_of])
    sizes /= 1.4826 * sizes.groupby(data.site_of).transform("median").clip(lower=0.05)
    judged = (sites & (data.n >= _LEAST_FOR_OUTLIERS))[data.site_of]
    wild = sizes[judged & (sizes > 3 - ndtri(0.025 / max(1, judged.sum())))]
    if wild.empty:
        return None
    worst = wild.index[int(wild.argmax())]
    length = (np.exp(data.values[worst]) if family.lognormal else data.values[worst]) * family.length_scale
    return Outliers(len(wild), data.sites[data.site_of[worst]], cell_ages(fits)[data.cell_of[worst]], length)

"""Measures of how far the fitted curves can be trusted. `checks` words them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import fdtrc, ndtri

from analysis.arrays import Floats, Mask
from analysis.growth.curves import MOST_POWER
from analysis.growth.drawing import cell_ages, observed_ages
from analysis.growth.fabens import Fabens
from analysis.growth.family import SHAPE
from analysis.growth.fitting import NO_ASYMPTOTE, NOT_CONVERGED, TOO_FEW, SiteFits
from analysis.growth.kimura import compared
from analysis.growth.scatter import ScatterModel

SMALL_SAMPLE = 30
# Shares of L∞ that the oldest animals should pass, and the youngest should not.
GROWN_SHARE, YOUNG_SHARE = 0.8, 0.7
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
    """

    faults: Mapping[str, tuple[str, ...]]
    parameters: int
    lognormal: bool
    any_curve: bool
    every_curve: bool
    trend: ScatterTrend | None
    between_sites: ScatterBetweenSites | None
    lack_of_fit_p: float | None
    outliers: Outliers | None


def diagnose(fits: SiteFits, scatter: ScatterModel, linf_high: Floats) -> FitDiagnostics:
    """Examine each site's curve and the residuals. `linf_high` is each site's upper limit of L∞."""
    family = fits.data.family
    own = (compared(fits) if compared(fits).any() else fits.converged) & ~fits.exact
    return FitDiagnostics(
        faults={
            name: fits.data.names(where) for name, where in _faults(fits, linf_high).items() if where.any()
        },
        parameters=len(family.free),
        lognormal=family.lognormal,
        any_curve=bool(fits.ok.any()),
        every_curve=bool(fits.ok.all()),
        trend=ScatterTrend(*scatter.common_power(own)) if own.any() else None,
        between_sites=_scatter_between_sites(fits, scatter, own),
        lack_of_fit_p=None if isinstance(family, Fabens) else _lack_of_fit_p(fits, own),
        outliers=_outliers(fits, scatter, own) if own.any() else None,
    )


def _faults(fits: SiteFits, linf_high: Floats) -> dict[str, Mask]:
    ok, unbounded, rising = fits.ok, np.isinf(linf_high), fits.data.family.rising(fits.theta)
    youngest, oldest = fits.length_at(fits.theta, observed_ages(fits)) / np.where(
        ok, fits.estimates["linf"], np.nan
    )
    return {
        "too_few": fits.status == TOO_FEW,
        "no_asymptote": (fits.status == NO_ASYMPTOTE) & rising,
        "no_growth": (fits.status == NO_ASYMPTOTE) & ~rising,
        "not_converged": fits.status == NOT_CONVERGED,
        "unbounded": unbounded,
        "extrapolated": ok & ~unbounded & (oldest < GROWN_SHARE),
        "already_grown": ok & fits.already_grown,
        "no_young": ok & ~fits.already_grown & (youngest > YOUNG_SHARE),
        "shape_bound": ok & (np.abs(fits.theta[SHAPE]) >= MOST_POWER),
        "small": ok & (fits.data.n < SMALL_SAMPLE),
        "exact": ok & fits.exact,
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
    worst = wild.index[wild.argmax()]
    length = (np.exp(data.values[worst]) if family.lognormal else data.values[worst]) * family.length_scale
    return Outliers(len(wild), data.sites[data.site_of[worst]], cell_ages(fits)[data.cell_of[worst]], length)

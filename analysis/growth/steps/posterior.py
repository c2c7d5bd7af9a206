"""Each site's curve under a prior, with credible limits."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.growth.animals import Animals
from analysis.growth.drawing import ages_to_draw, by_site_and_age, observed_ages
from analysis.growth.prior.fit import SitePosterior, fit_posteriors
from analysis.growth.prior.priors import Normal, PriorOptions
from analysis.results import Result
from analysis.work import Work

PARAMETERS = ("linf", "k", "t0", "l0", "phi")
_ESTIMATES = [f"{name}{part}" for name in PARAMETERS for part in ("", "_low", "_high")]
_DOUBTS = ("at_bound", "linf_follows_bound", "loose")
_BINS, _KERNEL = 120, np.hanning(17)


@dataclass(frozen=True, eq=False, kw_only=True)
class PosteriorCurves:
    """The `priors`, and what each site's data make of them.

    `sites` is the public `posterior` with the doubts of `SitePosterior`, and the share of L∞ `reached` by
    the oldest age. `curves` is the public `posterior_bands`. `densities` has the posterior's `density` at
    each `value`, by `site` and `parameter`.
    """

    priors: dict[str, Normal]
    sites: pd.DataFrame
    curves: pd.DataFrame
    densities: pd.DataFrame


def fit_with_prior(animals: Animals, options: PriorOptions, work: Work) -> PosteriorCurves:
    """Combine the priors with each site's animals, and with all of them pooled."""
    fits = fit_posteriors(animals, options)
    names, ages, oldest = fits.data.sites, ages_to_draw(fits.medians), observed_ages(fits.medians)[1]
    length, low, high = band = fits.credible_band(ages)
    _, least, most = fits.prediction_band(band)
    rows = {site: _row(found, oldest[site], options.priors) for site, found in fits.posteriors.items()}
    columns = [*_ESTIMATES, "k_max", "p_conflict", "linf_narrowing", "reached", *_DOUBTS]
    sites = pd.DataFrame([rows.get(site, {}) for site in range(len(names))], columns=columns, dtype=float)
    sites.insert(0, "site", names)
    densities = [
        (names[site], name, *point)
        for site, found in fits.posteriors.items()
        for name in options.priors
        for point in (_density(getattr(found.curves, name)) if found.has_limits else [])
    ]
    return PosteriorCurves(
        priors=options.priors,
        sites=sites.assign(n=fits.data.n, status=fits.status, **{name: sites[name] == 1 for name in _DOUBTS}),
        curves=by_site_and_age(
            fits.medians, ages, length=length, low=low, high=high, prediction_low=least, prediction_high=most
        ),
        densities=pd.DataFrame(densities, columns=["site", "parameter", "value", "density"]),
    )


def _row(found: SitePosterior, oldest: float, priors: dict[str, Normal]) -> dict[str, float]:
    curves = found.curves
    # A curve that starts above L∞ never passes through zero: its t0 ranks lowest.
    t0 = np.log((1 - curves.l0 / curves.linf).clip(min=1e-300)) / curves.k
    values = np.stack([curves.linf, curves.k, t0, curves.l0, np.log10(curves.k * curves.linf**2)])
    row = dict(zip(_ESTIMATES, found.summary(values).T.ravel(), strict=True))
    prior_width = 2 * 1.96 * priors["linf"].sd if "linf" in priors else np.nan
    return row | {
        "k_max": found.k_bound,
        "p_conflict": found.p_conflict,
        "linf_narrowing": 1 - (row["linf_high"] - row["linf_low"]) / prior_width,
        "reached": np.median(curves.lengths(np.array([oldest]))) / row["linf"],
        **{name: getattr(found, name) for name in _DOUBTS},
    }


def _density(values: Floats) -> Floats:
    """Rows of a value and the lightly smoothed density there."""
    low, high = np.quantile(values, [0.0005, 0.9995])
    margin = max(0.05 * (high - low), 1e-9 * abs(high))
    counts, edges = np.histogram(values, _BINS, (low - margin, high + margin))
    density = np.convolve(counts / len(values) / np.diff(edges), _KERNEL / _KERNEL.sum(), "same")
    return np.column_stack([(edges[:-1] + edges[1:]) / 2, density])


def report_posterior(found: PosteriorCurves) -> Result:
    """The tables `posterior` and `posterior_bands`."""
    table = found.sites.drop(columns=["reached", *_DOUBTS]).assign(k_at_bound=found.sites["at_bound"])
    return Result(tables={"posterior": table, "posterior_bands": found.curves})

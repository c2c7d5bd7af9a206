"""Each site's bootstrap band and intervals, and the count of replicas that went astray."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.growth.animals import Animals, AnimalsSummary
from analysis.growth.bootstrap import percentile_limits, replicate
from analysis.growth.curve_data import CurveOptions, curve_data
from analysis.growth.drawing import ages_to_draw, by_site_and_age
from analysis.growth.estimates import fits_table, reported
from analysis.growth.findings import GrowthFindings, findings_of, profile_fails
from analysis.growth.fitting import SiteFits, already_grown, estimates_of, fit_sites
from analysis.growth.scatter import ScatterModel, scatter_of
from analysis.growth.subgroups import subgroups_of
from analysis.growth.verdicts import headline
from analysis.growth.wording import named
from analysis.results import HEADLINE, Check, Result
from analysis.work import BLOCK_VALUES, Work

_CLOUD_POINTS = 2400


@dataclass(frozen=True, kw_only=True)
class BootstrapOptions(CurveOptions):
    """The curve, and the size and seed of its bootstrap."""

    replicas: int
    seed: int


@dataclass(frozen=True, eq=False, kw_only=True)
class BootstrappedCurves:
    """The public tables `bands` and `bootstrap` (`intervals`), for the sites that have a curve.

    `cloud` has the `site`, `linf` and `k` of a few of the replicas, since all would be large to cache.
    `findings` are there where the headline should quote these intervals in place of its own. `bands_within`
    has the column `within` too.
    """

    animals: AnimalsSummary
    bands: pd.DataFrame
    intervals: pd.DataFrame
    cloud: pd.DataFrame
    findings: GrowthFindings | None
    bands_within: pd.DataFrame | None


@dataclass(frozen=True, eq=False)
class _Summary:
    band: Floats
    intervals: dict[str, Floats]
    cloud: Floats
    no_asymptote: int
    failed: int


def _summarise(fits: SiteFits, site: int, theta: Floats, ages: Floats, replicas: int) -> _Summary:
    family, cells = fits.data.family, fits.data.cells.take(np.array([site]))
    times = ((ages / family.age_scale - cells.origin) / cells.span)[:, None]
    band = []
    for time in np.array_split(times, min(len(times), 1 + len(times) * replicas // BLOCK_VALUES)):
        with np.errstate(all="ignore"):
            lengths = family.length(theta, time) * family.length_scale
        # A replica's curve has no value before it leaves zero, nor after it has gone to infinity.
        band.append(percentile_limits(np.where(np.isnan(lengths), np.where(time < 0.5, 0, np.inf), lengths)))
    estimates = estimates_of(family, theta, cells)
    levels_off = np.isfinite(estimates["linf"])
    # With no asymptote L∞ is infinite and k is 0 or less; the other parameters then have no value.
    grown = already_grown(theta, cells)
    every = {"linf": estimates["linf"], "k": np.where(grown, np.inf, np.maximum(estimates["k"], 0))}
    intervals = {
        name: percentile_limits(every.get(name, values[levels_off & ~np.isnan(values)]))
        for name, values in estimates.items()
    }
    cloud = np.stack([estimates["linf"], estimates["k"]])[:, levels_off & ~grown]
    kept = min(500, max(10, _CLOUD_POINTS // len(fits.rss)))
    return _Summary(
        np.hstack(band),
        intervals,
        cloud[:, :kept].copy(),
        int((~levels_off).sum()),
        replicas - len(levels_off),
    )


def bootstrap_curves(animals: Animals, options: BootstrapOptions, work: Work) -> BootstrappedCurves:
    """Refit each site's curve to resampled data, for 95% limits of its lengths and parameters."""
    fits = fit_sites(curve_data(animals, options))
    # Only sites that are compared are drawn by value.
    by_value = bool(animals.within) and len(fits.data.sites) > 2
    scatter, share = scatter_of(fits), 0.5 if by_value else 1
    summaries, bands = _bootstrapped(fits, scatter, options, work.part(0, share))
    cloud = [(fits.data.sites[site], *pair) for site, found in summaries.items() for pair in found.cloud.T]
    intervals, findings, bands_within = _intervals(fits, summaries, options.replicas), None, None
    groups = subgroups_of(animals, options, fits, scatter)
    if by_value:
        bands_within = groups.labelled(
            _bootstrapped(groups.fits, groups.scatter, options, work.part(share, 1))[1]
        )
    if summaries and profile_fails(fits, scatter):
        table = fits_table(fits, profiled=False)
        of_groups = fits_table(groups.fits) if animals.within else table
        findings = findings_of(fits, scatter, table, groups, of_groups, animals, options.curve, intervals)
    return BootstrappedCurves(
        animals=animals.summary,
        bands=bands,
        intervals=intervals,
        findings=findings,
        cloud=pd.DataFrame(cloud, columns=["site", "linf", "k"]),
        bands_within=bands_within,
    )


def _bootstrapped(
    fits: SiteFits, scatter: ScatterModel, options: BootstrapOptions, work: Work
) -> tuple[dict[int, _Summary], pd.DataFrame]:
    """The summary of each site that has a curve and errors, and their bands."""
    ages = ages_to_draw(fits)

    def run(site: int, part: Work) -> _Summary:
        theta = replicate(fits, scatter, site, options.replicas, options.seed, part)
        return _summarise(fits, site, theta, ages[:, site], options.replicas)

    chosen = np.flatnonzero(fits.ok & fits.has_errors).tolist()
    summaries = dict(zip(chosen, work.map(run, chosen), strict=True))
    low, high = np.full((2, *ages.shape), np.nan)
    for site, summary in summaries.items():
        low[:, site], high[:, site] = summary.band
    return summaries, by_site_and_age(fits, ages, length=fits.length_at(fits.theta, ages), low=low, high=high)


def report_bootstrap(found: BootstrappedCurves) -> Result:
    """The tables `bands` and `bootstrap`, a check on the replicas, and perhaps the headline."""
    return Result(
        tables={"bands": found.bands, "bootstrap": found.intervals},
        verdicts={HEADLINE: headline(found.findings)} if found.findings else {},
        checks={"replicas": replica_check(found.intervals, found.animals)} if len(found.intervals) else {},
    )


def _intervals(fits: SiteFits, summaries: dict[int, _Summary], replicas: int) -> pd.DataFrame:
    estimates = reported(fits)
    columns = [f"{name}_{end}" for name in estimates for end in ("low", "high")]
    rows = [
        (
            fits.data.sites[site],
            replicas,
            summary.no_asymptote,
            summary.failed,
            *(
                np.nan if np.isnan(estimates[name][site]) else limit
                for name in estimates
                for limit in summary.intervals[name]
            ),
        )
        for site, summary in summaries.items()
    ]
    return pd.DataFrame(rows, columns=["site", "replicas", "no_asymptote", "failed", *columns])


def replica_check(table: pd.DataFrame, animals: AnimalsSummary) -> Check:
    """Count the replicas that went astray, given the table `bootstrap`."""
    total, straight, failed = (int(table[name].sum()) for name in ("replicas", "no_asymptote", "failed"))
    if not straight and not failed:
        return Check("ok", "Every bootstrap replica converged and had an asymptote.")
    astray = [f"{straight:,} had no asymptote (they count, with an infinite L∞)"] * bool(straight)
    astray += [f"{failed:,} failed to converge (they do not count)"] * bool(failed)
    text = (
        f"Of {total:,} bootstrap replicas{' over all the curves' * (len(table) > 1)}, {' and '.join(astray)}."
    )
    shaky = table.loc[table["no_asymptote"] + table["failed"] > 0.025 * table["replicas"], "site"]
    if shaky.empty:
        return Check("ok", text)
    return Check(
        "warning", f"{text} That is over 2.5% in {named(shaky, animals)}, so do not rely on L∞ there."
    )

"""The headline of growth with a prior."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.growth.estimates import BOOTSTRAP, SCALED_PROFILE
from analysis.growth.findings import GrowthFindings
from analysis.growth.fitting import NO_ASYMPTOTE, OK, TOO_FEW
from analysis.growth.prior.fit import LEAST_AGES, LEAST_ANIMALS, NO_GROWTH
from analysis.growth.prior.priors import priors_in_words
from analysis.growth.steps.posterior import PosteriorCurves
from analysis.growth.verdicts import (
    extremes,
    headline,
    how_sites_differ,
    shown_row,
    with_interval,
)
from analysis.growth.wording import group_names, limits, measured, per_time, subject_of
from analysis.results import Verdict
from analysis.wording import listed, p_statement

# Below the first p-value the headline qualifies its L∞, and below the second it gives none.
POOR_FIT, CONFLICT = 0.01, 0.0001
_NO_CURVE = {
    TOO_FEW: f"there is no curve: it needs {LEAST_ANIMALS} animals and {LEAST_AGES} distinct ages",
    NO_GROWTH: "there is no curve: length does not rise with age",
    NO_ASYMPTOTE: "length does not rise towards a limit in these data, so there is no L∞",
}


def headline_with_prior(plain: GrowthFindings, found: PosteriorCurves) -> Verdict:
    """Give the posterior, naming the prior. `plain` has the fits and the test of the sites without it."""
    ages = plain.sites["ages"]
    lacks_ages = (ages < LEAST_AGES) & (plain.sites["n"] >= LEAST_ANIMALS)
    sites = found.sites.assign(clusters=plain.sites["clusters"], ages=ages, lacks_ages=lacks_ages)
    findings = replace(plain, sites=sites)
    prior = f"The prior is {priors_in_words(found.priors, plain.animals.units['length'])} (mean ± SD)."
    verdict = headline(
        findings,
        one_curve=lambda _: _one_curve(plain, found, prior),
        differences=lambda _, sites: _differences(plain, sites, prior),
    )
    if plain.interval in (SCALED_PROFILE, BOOTSTRAP) and len(found.curves):
        design = f"{verdict.design} Scatter changes with length, so limits may be narrow."
        return Verdict.headline(verdict.sentence, design, verdict.tests)
    return verdict


def _doubts(sites: pd.DataFrame) -> pd.Series:
    """Why each site's L∞ should not be quoted as its final length; empty where it may be."""
    doubts = {
        "these data conflict with the prior": sites["p_conflict"] < CONFLICT,
        "it depends on how fast the young grow, which these data do not show": sites["linf_follows_bound"],
        "prior and data together bound it only loosely": sites["loose"],
    }
    return pd.Series(np.select(list(doubts.values()), list(doubts), ""), sites.index)


def _rests_on_prior(sites: pd.DataFrame, plain: GrowthFindings) -> pd.Series:
    """Where the data alone give L∞ no upper limit, and do not halve the prior's variance."""
    return ((1 - sites["linf_narrowing"]) ** 2 > 0.5) & ~np.isfinite(plain.sites["linf_high"][sites.index])


def _one_curve(plain: GrowthFindings, found: PosteriorCurves, prior: str) -> Verdict:
    row, units, subject = shown_row(plain), plain.animals.units, subject_of(plain.animals)
    fit, alone = found.sites.iloc[row], plain.sites.iloc[row]
    if fit.status != OK:
        return Verdict.headline(f"Even with the prior, {_NO_CURVE[fit.status]}.", prior)
    linf = with_interval(fit.linf, fit.linf_low, fit.linf_high, units["length"], "credible interval")
    k = f"k = {measured(fit.k, per_time(units))}"
    k += "." if math.isnan(fit.k_low) else f" ({limits(fit.k_low, fit.k_high)})."
    if fit.at_bound:
        k = "k is not settled: it follows the bound that the prior sets on it."
    why = _doubts(found.sites).iloc[row]
    if alone.misfits_old:
        why = why or "the curve misses the oldest animals"
    without = _without_prior(alone, units["length"])
    if why:
        sentence = f"With the prior, the final length of {subject} is unsure, as {why}."
        return Verdict.headline(sentence, prior, f"Together they give L∞ = {linf}; {k} {without}")
    poor = ", though these data fit that prior poorly" * bool(fit.p_conflict < POOR_FIT)
    mostly = " This L∞ rests mostly on the prior." * bool(_rests_on_prior(found.sites, plain).iloc[row])
    return Verdict.headline(
        f"With the prior, the length of {subject} levels off near {linf}{poor}.",
        prior + mostly,
        f"{k} {without}",
    )


def _without_prior(alone: pd.Series, unit: str) -> str:
    if alone.status != OK:
        return "Without the prior there is no L∞."
    interval = "" if math.isnan(alone.linf_low) else f" ({limits(alone.linf_low, alone.linf_high)})"
    return f"Without the prior, L∞ = {measured(alone.linf, unit)}{interval}."


def _differences(plain: GrowthFindings, sites: pd.DataFrame, prior: str) -> Verdict:
    unit, names = plain.animals.units["length"], group_names(sites["site"], plain.animals)
    fitted = sites[sites["status"] == OK].assign(site=lambda rows: rows["site"].map(names))
    sure = (_doubts(fitted) == "") & fitted["linf_high"].notna() & ~plain.sites["misfits_old"][fitted.index]
    settled, (sentence, choice) = fitted[sure], how_sites_differ(plain)
    design = f"{choice} {prior} The comparison does not use it."
    tests = (
        f"One curve for all, tested without the prior: {p_statement(plain.p_one_curve)}. The groups share "
        "the prior, which draws their estimates together."
    )
    if len(leaning := settled["site"][_rests_on_prior(settled, plain)]):
        tests += f" L∞ rests mostly on it in {listed(leaning, 3)}."
    if reasons := [why for why in dict.fromkeys(_doubts(fitted)) if why]:
        tests += f" Where L∞ is unsure, {' or '.join(reasons)}."
    if settled.empty:
        return Verdict.headline(sentence, f"{design} With it, L∞ is unsure in every group.", tests)
    ends = [f"{measured(end.linf, unit)} in {end.site}" for end in extremes(settled, "linf")]
    intervals = dict.fromkeys(limits(end.linf_low, end.linf_high) for end in extremes(settled, "linf"))
    design += " With it, L∞ " + (f"runs from {' to '.join(ends)}" if len(settled) > 1 else f"is {ends[0]}")
    if not sure.all():
        design += f", and is unsure in {listed(fitted['site'][~sure], 3)}"
    if len(poor := settled["site"][settled["p_conflict"] < POOR_FIT]):
        design += f"; the data of {listed(poor, 3)} fit that prior poorly"
    return Verdict.headline(
        sentence, f"{design}.", f"95% credible limits: {', and '.join(intervals)}. {tests}"
    )

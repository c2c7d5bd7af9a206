"""The growth fits in a biologist's words."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd

from analysis.growth.animals import POOLED
from analysis.growth.curve_data import LEAST_CLUSTERS
from analysis.growth.curves import CURVE_NAMES
from analysis.growth.diagnostics import FEW_CLUSTERS, LOOSE_LIMIT
from analysis.growth.estimates import BOOTSTRAP
from analysis.growth.findings import GrowthFindings
from analysis.growth.fitting import NO_ASYMPTOTE, OK, TOO_FEW
from analysis.growth.like_with_like import (
    SIGNIFICANCE,
    about_the_gap,
    allowed_for,
    compared_subject,
    no_comparison,
    own_curves,
)
from analysis.growth.wording import (
    age_in_words,
    group_names,
    limits,
    measured,
    per_time,
    subject_of,
    value_names,
)
from analysis.results import Verdict
from analysis.wording import interval, listed, p_statement

_MOST_VALUES = 3
_SHORT_OF_A_CURVE = {TOO_FEW: "too few animals", NO_ASYMPTOTE: "no asymptote"}


def headline(
    findings: GrowthFindings,
    *,
    one_curve: Callable[[GrowthFindings], Verdict] | None = None,
    differences: Callable[[GrowthFindings, pd.DataFrame], Verdict] | None = None,
) -> Verdict:
    """Say whether growth differs between the sites and how, or else describe the one curve.

    The two functions word curves that are not those of least squares.
    """
    sites, p = findings.sites[findings.sites["site"] != POOLED], findings.p_one_curve
    grouping, clusters = findings.animals.grouping, findings.animals.design.clusters
    found = (differences or _differences)(findings, sites) if p < SIGNIFICANCE else None
    found = found or (one_curve or _one_curve)(findings)
    sentence, design, tests = found.sentence, [_basis(findings), found.design], found.tests
    curves = own_curves(findings)
    thin = curves["site"][(curves["status"] != TOO_FEW) & (curves["clusters"] < LEAST_CLUSTERS)]
    pooled = f"together, {sentence[0].lower()}{sentence[1:]}"
    if math.isnan(p) and len(sites) > 1:
        design.append(f"The {len(sites):,} groups are pooled, as they cannot be compared.")
        if clusters and len(thin):
            sentence = f"Too few {clusters.plural} to tell whether growth differs by {grouping}; {pooled}"
        elif refusal := no_comparison(findings):
            sentence, design, tests = refusal, design[:1], f"T{pooled[1:]} {found.detail}"
    elif p >= SIGNIFICANCE:
        sentence = f"Growth does not clearly differ by {grouping}; {pooled}"
        fewest = curves["clusters"][curves["clusters"] >= LEAST_CLUSTERS].min()
        if clusters and fewest < FEW_CLUSTERS:
            design.append(f"With as few as {fewest} {clusters.plural} in a group, the test has little power.")
        tests = f"One curve for all: {p_statement(p)}. {tests}"
    if not math.isnan(p):
        design[1:1] = allowed_for(findings)
        if clusters and len(thin):
            design.append(f"Under {LEAST_CLUSTERS} {clusters.plural}, so not compared: {listed(thin, 3)}.")
    if len(sites) > 1:
        design += _lacking(curves[~curves["site"].isin(thin)])
    return Verdict.headline(sentence, " ".join(filter(None, design)), tests)


def _basis(findings: GrowthFindings) -> str:
    """The animals, what was allowed for, and what was noticed but not."""
    animals, design, n = findings.animals, findings.animals.design, findings.sites["n"].iloc[-1]
    text = (
        f"{design.described(n, 'recapture' if animals.tagged else 'aged animal')}; {_curve(findings)} curve."
    )
    ignored = {
        f"rows with the same {listed(design.unused_haul)}": design.unused_haul,
        "ageing by length": design.aged_unevenly or (design.by_length and not design.weighted),
        "the time of year": design.unused_season,
        "the different years of the groups": design.unused_year,
    }
    if noticed := [name for name, seen in ignored.items() if seen]:
        text += f" Not allowed for, though it may matter here: {listed(noticed)}."
    if animals.rows_left_out > n / 2 and not design.weighted:
        text += f" It leaves out {animals.rows_left_out:,} rows, most with {animals.commonest_reason}."
    return text


def _curve(findings: GrowthFindings) -> str:
    return "Fabens' von Bertalanffy" if findings.animals.tagged else CURVE_NAMES[findings.curve]


def _differences(findings: GrowthFindings, sites: pd.DataFrame) -> Verdict:
    sentence, choice = how_sites_differ(findings)
    test, asymptotes = (
        f"One curve for all: {p_statement(findings.p_one_curve)}.",
        _asymptotes(findings),
    )
    if findings.gap is None:
        return Verdict.headline(sentence, asymptotes, test)
    lengths = findings.at_one_age[findings.at_one_age["site"] != POOLED].dropna()
    names, unit = group_names(sites["site"], findings.animals), findings.animals.units["length"]
    short, long = (
        f"{with_interval(end.length, end.low, end.high, unit)} in {names[end.site]}"
        for end in extremes(lengths, "length")
    )
    return Verdict.headline(
        sentence, choice, f"{test} At that age, length runs from {short} to {long}. {asymptotes}"
    )


def how_sites_differ(findings: GrowthFindings) -> tuple[str, str]:
    """The sentence that growth differs, with the clearest gap in length; and how that pair was chosen."""
    animals, gap = findings.animals, findings.gap
    differs = f"Growth{compared_subject(findings)} differs by {animals.grouping}"
    if gap is None:
        return f"{differs}.", ""
    names, age = group_names(findings.sites["site"], animals), age_in_words(gap.age, animals)
    amount = measured(gap.difference.value, animals.units["length"] or "units", 2)
    size = (
        f"{amount} greater in {names[gap.longer]} "
        f"than in {names[gap.shorter]} (95% interval {interval(*gap.difference.interval, 2)})"
    )
    choice = f"That is the clearest gap among {gap.sites:,} groups, and its interval allows for the choice."
    choice = " ".join([choice] * (gap.sites > 2) + about_the_gap(findings))
    if gap.difference.low > 0:
        return f"{differs}: at age {age}, length is {size}.", choice
    return f"{differs}, though not clearly at age {age}: length is {size}.", choice


def settled(sites: pd.DataFrame) -> pd.DataFrame:
    """The rows of `GrowthFindings.sites` whose L∞ can be quoted as a final length."""
    return sites[sites["linf_high"].notna() & (_doubts(sites) == "")]


def _asymptotes(findings: GrowthFindings) -> str:
    sites, unit = own_curves(findings), findings.animals.units["length"]
    sure = settled(sites)
    if sure.empty:
        return "L∞ is unsure in every group."
    least, most = extremes(sure, "linf")
    if len(sure) == 1:
        linf = with_interval(most.linf, most.linf_low, most.linf_high, unit)
        return f"The data settle L∞ only in {most.site}, at {linf}."
    return (
        f"{'L∞' if len(sure) == len(sites) else 'Where the data settle it, L∞'} runs from "
        f"{measured(least.linf, unit)} in {least.site} to {measured(most.linf, unit)} in {most.site}."
    )


def extremes(frame: pd.DataFrame, column: str) -> tuple[pd.Series, pd.Series]:
    """The rows with the least and the greatest value in a column."""
    return frame.iloc[int(frame[column].argmin())], frame.iloc[int(frame[column].argmax())]


def _lacking(sites: pd.DataFrame) -> list[str]:
    short = sites[sites["status"] != OK]
    causes = short["status"].replace(_SHORT_OF_A_CURVE)
    causes = causes.mask(short["lacks_ages"], short["ages"].map(_ages_in_words))
    return [
        f"{str(cause).capitalize()}: {listed(names, 3)}." for cause, names in short["site"].groupby(causes)
    ]


def _doubts(sites: pd.DataFrame) -> pd.Series:
    """Why each site's L∞ should not be quoted as its final length; empty where it may be."""
    doubts = {
        "these data give L∞ no upper limit": np.isinf(sites["linf_high"]),
        "L∞ lies far beyond the ages sampled": sites["extrapolated"],
        "the curve misses the oldest animals": sites["misfits_old"],
        "these data bound L∞ only loosely": sites["linf_high"] > LOOSE_LIMIT * sites["linf"],
    }
    return pd.Series(np.select(list(doubts.values()), list(doubts), ""), sites.index)


def with_interval(value: float, low: float, high: float, unit: str, kind: str = "interval") -> str:
    """A length with its 95% limits, or why it has none."""
    lacking = "too few independent samples for an interval" if math.isnan(low) else None
    return f"{measured(value, unit)} ({lacking or f'95% {kind} {limits(low, high)}'})"


def shown_row(findings: GrowthFindings) -> int:
    """The place of the one curve for all. A lone site is its own pool, and the tables show its row."""
    return 0 if len(findings.sites) <= 2 else -1


def _ages_in_words(ages: int) -> str:
    return "all of one age" if ages == 1 else f"of only {ages} ages"


def _one_curve_for_each_value(findings: GrowthFindings) -> Verdict | None:
    """Each sex's L∞ over all sites, if the data settle them all."""
    if not (within := findings.within) or not 0 < len(within.values) <= _MOST_VALUES:
        return None
    pools = within.curves[(within.curves["site"] == POOLED) & within.curves["within"].isin(within.values)]
    if len(settled(pools)) < len(within.values):
        return None
    names, units = value_names(within.values, within.column), findings.animals.units
    fits = [(names[fit.within], fit) for _, fit in pools.iterrows()]
    ends = (
        f"{with_interval(f.linf, f.linf_low, f.linf_high, units['length'])} in {name}" for name, f in fits
    )
    rates = listed(f"{measured(f.k, per_time(units))} in {name}" for name, f in fits if not math.isnan(f.k))
    return Verdict(
        f"The length of {subject_of(findings.animals)} levels off near {listed(ends)}.",
        rates and f"k = {rates}.",
    )


def _one_curve(findings: GrowthFindings) -> Verdict:
    if by_value := _one_curve_for_each_value(findings):
        return by_value
    row = shown_row(findings)
    fit, units, subject = findings.sites.iloc[row], findings.animals.units, subject_of(findings.animals)
    if within := findings.within:
        subject += f", whatever their {within.column},"
    if fit.status == TOO_FEW:
        cause = "There are too few animals"
        if fit.lacks_ages and not findings.animals.tagged:
            cause = f"The {fit.n:,} animals are {_ages_in_words(fit.ages)}, which is too few"
        return Verdict.headline(
            f"{cause} to fit a {_curve(findings)} curve.",
            "A curve needs as many distinct ages as it has parameters, and two animals more.",
        )
    if fit.status == NO_ASYMPTOTE:
        return Verdict("Length does not rise towards a limit in these data, so there is no L∞.")
    if fit.status != OK:
        return Verdict(f"The {_curve(findings)} curve does not settle on one answer for these data.")
    k = "k has no estimate" if math.isnan(fit.k) else f"k = {measured(fit.k, per_time(units))}"
    k += "." if math.isnan(fit.k_low) else f" ({limits(fit.k_low, fit.k_high)})."
    if findings.interval == BOOTSTRAP:
        k += " Limits of L∞ and k are the bootstrap's, as scatter changes with length."
    linf = with_interval(fit.linf, fit.linf_low, fit.linf_high, units["length"])
    if not (why := _doubts(findings.sites).iloc[row]):
        return Verdict(f"The length of {subject} levels off near {linf}.", k)
    best = f"The best fit is L∞ = {linf}, {k}"
    sampled = findings.at_one_age[findings.at_one_age["site"] == fit.site]
    if sampled.empty:
        return Verdict(f"The final length of {subject} is unsure, as {why}.", best)
    at = sampled.iloc[0]
    return Verdict.headline(
        f"At age {age_in_words(at.age, findings.animals)}, the length of {subject} is "
        f"{with_interval(at.length, at.low, at.high, units['length'])}; final length is unsure.",
        f"{why[0].upper()}{why[1:]}.",
        best,
    )

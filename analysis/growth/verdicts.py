"""The growth fits in a biologist's words."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.growth.animals import POOLED, AnimalsSummary
from analysis.growth.curves import CURVE_NAMES
from analysis.growth.fitting import NO_ASYMPTOTE, OK, TOO_FEW
from analysis.growth.settings import CurveName
from analysis.growth.wording import limits, measured, per_time
from analysis.results import Verdict
from analysis.wording import counted, listed, number, p_statement

SIGNIFICANCE = 0.05
_SHORT_OF_A_CURVE = {TOO_FEW: "too few animals", NO_ASYMPTOTE: "no asymptote"}


@dataclass(frozen=True, eq=False, kw_only=True)
class GrowthFindings:
    """The numbers behind the headline.

    `table` is the public `fits`. `at_one_age` has the `site`, `age`, `length`, `low` and `high` of each
    curve at an old age that the sites share. `p_one_curve` is NaN where sites cannot be compared.
    """

    animals: AnimalsSummary
    curve: CurveName
    table: pd.DataFrame
    at_one_age: pd.DataFrame
    p_one_curve: float


def headline(findings: GrowthFindings) -> Verdict:
    """Say whether growth differs between the sites and how, or else describe the one curve."""
    fits, at_one_age, animals, p = findings.table, findings.at_one_age, findings.animals, findings.p_one_curve
    sites = fits[fits["site"] != POOLED]
    if math.isnan(p):
        alone = _one_curve(findings)
        pooled = f" All {len(sites):,} groups are pooled, as they cannot be compared." * (len(sites) > 1)
        return Verdict(alone.sentence, alone.detail + pooled + _lacking(sites) * (len(sites) > 1))
    test = f"One curve for all: {p_statement(p)}."
    if p >= SIGNIFICANCE:
        alone = _one_curve(findings)
        return Verdict(
            f"Growth does not clearly differ by {animals.grouping}. {alone.sentence}",
            f"{test} {alone.detail}{_lacking(sites)}",
        )
    unit, lengths = animals.units["length"], at_one_age[at_one_age["site"] != POOLED]
    bounded = sites[np.isfinite(sites["linf_high"])]
    asymptotes = ""
    if len(bounded) > 1:
        least, most = _extremes(bounded, "linf")
        where = "L∞" if len(bounded) == len(sites) else "Where it is bounded, L∞"
        asymptotes = (
            f" {where} runs from {measured(least.linf, unit)} ({least.site}) "
            f"to {measured(most.linf, unit)} ({most.site})."
        )
    elif len(bounded):
        only = bounded.iloc[0]
        asymptotes = (
            f" {only.site} levels off near {measured(only.linf, unit)} "
            f"({limits(only.linf_low, only.linf_high)})."
        )
    differs = f"Growth of {_subject(animals)} differs by {animals.grouping}"
    if len(lengths) < 2:
        return Verdict(f"{differs}.{asymptotes}", test + _lacking(sites))
    short, long = _extremes(lengths, "length")
    return Verdict(
        f"{differs}: at age {long.age:g}, length runs from {measured(short.length, unit)} ({short.site}) "
        f"to {measured(long.length, unit)} ({long.site}).",
        f"95% intervals {limits(short.low, short.high)} and {limits(long.low, long.high)}. "
        f"{test}{asymptotes}{_lacking(sites)}",
    )


def _extremes(frame: pd.DataFrame, column: str) -> tuple[pd.Series, pd.Series]:
    return frame.iloc[int(frame[column].argmin())], frame.iloc[int(frame[column].argmax())]


def _subject(animals: AnimalsSummary) -> str:
    """`lingcod (Sex=F)`, so that a sentence about some rows is not read as one about all."""
    filters = "; ".join(animals.filters)
    filters = filters if len(filters) <= 40 else "filtered rows"
    return (animals.species or "these animals") + (f" ({filters})" if filters else "")


def _lacking(sites: pd.DataFrame) -> str:
    return "".join(
        f" {_SHORT_OF_A_CURVE.get(str(status), str(status)).capitalize()}: {listed(names, 3)}."
        for status, names in sites[sites["status"] != OK].groupby("status")["site"]
    )


def _one_curve(findings: GrowthFindings) -> Verdict:
    fit, animals, units = findings.table.iloc[-1], findings.animals, findings.animals.units
    curve = "Fabens' von Bertalanffy" if animals.tagged else CURVE_NAMES[findings.curve]
    sample = counted(fit.n, "recapture" if animals.tagged else "aged animal")
    basis = f"{curve[0].upper()}{curve[1:]} curve, {sample}."
    if animals.rows_left_out > fit.n / 2:
        basis += f" Rows left out: {animals.rows_left_out:,}, most for {animals.commonest_reason}."
    if fit.status == TOO_FEW:
        return Verdict(
            f"There are too few animals or ages to fit a {curve} curve.",
            f"The chosen rows hold {sample}. A curve needs as many distinct ages as it has parameters, and "
            "two animals more.",
        )
    if fit.status == NO_ASYMPTOTE:
        return Verdict("Length does not rise towards a limit in these data, so there is no L∞.", basis)
    if fit.status != OK:
        return Verdict(f"The {curve} curve does not settle on one answer for these data.", basis)
    k = "k has no estimate" if math.isnan(fit.k) else f"k = {number(fit.k)} {per_time(units)}"
    detail = f"{k} ({limits(fit.k_low, fit.k_high)}). {basis}"
    subject, linf = _subject(animals), measured(fit.linf, units["length"])
    if math.isinf(fit.linf_high):
        least = measured(fit.linf_low, units["length"])
        return Verdict(
            f"The final length of {subject} is at least {least}; these data give no upper limit.",
            f"The best fit is L∞ = {linf}, {detail}",
        )
    return Verdict(
        f"The length of {subject} levels off near {linf} (95% interval "
        f"{limits(fit.linf_low, fit.linf_high)}).",
        detail,
    )

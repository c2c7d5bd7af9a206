"""The survey's index as a table, a verdict and checks."""

import math

import pandas as pd

from analysis.diurnal.amounts import ANIMALS, readable_rate, readable_unit, rounded, worded_total
from analysis.diurnal.index import log_interval
from analysis.diurnal.reports.phrases import confounding
from analysis.diurnal.steps.index import SurveyIndex, YearIndex
from analysis.results import Check, Result, Verdict
from analysis.wording import counted, interval, listed, number

_COLUMNS = (
    *("year", "hauls", "unadjusted", "unadjusted_se", "adjusted", "adjusted_low", "adjusted_high"),
    *("unadjusted_low", "unadjusted_high", "catch_ratio", "strata_single", "strata_missing", "unit"),
    *("total", "total_se", "cv", "total_low", "total_high"),
    *("total_adjusted", "total_adjusted_low", "total_adjusted_high", "total_unit", "area_share"),
    "hauls_unknown",
)
_UNPLACED = "no stratum or no area, so the haul is not in the index"
_UNSHARED = "a stratum that some years lack, so the haul is not in the index"


def report_index(index: SurveyIndex) -> Result:
    """Word the verdict `index` and its checks, with the table `index`."""
    reasons = [_UNPLACED] * len(index.unplaced) + [_UNSHARED] * len(index.unshared)
    lines = [*index.unplaced, *index.unshared]
    left_out = pd.DataFrame({"file": index.file, "line": lines, "reason": reasons})
    checks = {"strata": _strata(index) if index.stratified else None, "unknown_catches": _unknown(index)}
    return Result(
        tables={"index": index_table(index)},
        verdicts={"index": index_verdict(index)} if index.years else {},
        checks={name: check for name, check in checks.items() if check},
        units={"index": index.unit, **({"total": index.amount.unit} if index.has_totals else {})},
        notes=_notes(index),
        left_out=left_out.astype({"file": "str", "line": "int64", "reason": "str"}),
    )


def index_table(index: SurveyIndex) -> pd.DataFrame:
    """Lay out the table `index`, with a row a year."""
    return pd.DataFrame([_row(one, index) for one in index.years], columns=_COLUMNS)


def _row(one: YearIndex, index: SurveyIndex) -> dict[str, object]:
    row: dict[str, object] = {
        "year": one.year,
        "hauls": one.hauls,
        "unadjusted_se": one.unadjusted.se,
        "catch_ratio": one.catch_ratio,
        "strata_single": len(one.single) * index.stratified,
        "strata_missing": len(one.missing) * index.stratified,
        "unit": index.unit,
        "total_se": one.total.se if one.total else math.nan,
        "cv": one.cv,
        "total_unit": index.amount.unit if one.total else None,
        "area_share": one.area_share,
        "hauls_unknown": one.unknown,
    }
    for name in ("unadjusted", "adjusted", "total", "total_adjusted"):
        estimate = getattr(one, name)
        values = (estimate.value, *log_interval(estimate)) if estimate else (math.nan,) * 3
        row |= dict(zip((name, f"{name}_low", f"{name}_high"), values, strict=True))
    return row


def distrust_of_adjustment(index: SurveyIndex) -> str:
    """Say why the unadjusted index is the one to use, or nothing if the adjusted one can be quoted."""
    if not (index.fit and index.years[-1].adjusted):
        return "There is no catch ratio to adjust it with."
    if doubt := confounding(index.balance):
        return f"Do not rely on the adjusted index: {doubt}."
    if not index.fit.is_clear:
        return "With no clear daily cycle, use the unadjusted index."
    if index.fit.dawn_is_at_a_bound:
        return "Do not rely on the adjusted index: the curve has no clear day level and night level."
    return ""


def lack_of_total(index: SurveyIndex) -> str:
    """Say what a total still needs, or nothing."""
    return f"A total for the survey's area needs {index.lack.what}." if index.lack else ""


def index_verdict(index: SurveyIndex, subject: str = "") -> Verdict:
    """Word the latest year's index. `subject` names the species, as `phrases.subject` does."""
    last = index.years[-1]
    if last.total:
        kind = index.amount.total_name
        sentence = (
            f"In {last.year} the {kind}{subject} is {worded_total(last.total.value, index.amount.unit)}"
        )
        sentence += f" (CV {last.cv:.2f})" if last.cv > 0 else ""
        details = [
            f"It is the catch per area swept in {counted(last.hauls, 'haul')}, raised to their strata."
        ]
    else:
        kind = "stratified index" if index.stratified else "mean catch"
        factor, unit = readable_rate(last.unadjusted.value, index.amount.unit, index.catch_unit)
        mean, unit = last.unadjusted.scaled(factor), unit.removeprefix(f"{ANIMALS} ")
        sentence = f"In {last.year} the {kind}{subject} is {number(mean.value)} {unit}"
        sentence += f" (SE {number(mean.se, 2)})" if mean.se > 0 else ""
        details = [
            f"It is the {'area-weighted' if index.stratified else 'plain'} mean of all hauls, zeros included."
        ]
    if not last.positive:
        # A species that went by another name that year would give the same zero.
        sentence += ", as no haul has any on record"
    if index.no_cycle:
        details.append(f"There is no day-night ratio, as {index.no_cycle}.")
    elif distrust := distrust_of_adjustment(index):
        details.append(distrust)
    elif last.adjusted and last.adjusted.se > 0:
        sentence += f", or {_adjusted(last, index)}"
        ratios = "One catch ratio adjusts every year"
        if index.own_ratios:
            ratios = (
                f"The cycle differs between years, so {index.own_ratios} of them use their own catch ratio"
            )
        details.append(f"{ratios}, and the interval carries its error.")
    if index.unknown > last.unsized * last.too_low:
        hauls, over = counted(index.unknown, "haul"), ", over all years" * (len(index.years) > 1)
        details.append(f"The index leaves out {hauls} whose {index.amount.measure} is unknown{over}.")
    if index.seasons > 1:
        details.append(f"It mixes {index.seasons} seasons: choose one for an index to publish.")
    return Verdict(f"{sentence}{_limits(last, index)}.", " ".join(details))


def _adjusted(last: YearIndex, index: SurveyIndex) -> str:
    level = f"adjusted to {'midnight' if index.to_night else 'noon'}"
    if total := last.total_adjusted:
        factor, unit = readable_unit(total.value, index.amount.unit)
        low, high = (rounded(factor * limit) for limit in log_interval(total))
        return f"{rounded(factor * total.value)} {unit} {level} (95% interval {low} to {high})"
    assert last.adjusted
    mean = last.adjusted.scaled(readable_rate(last.unadjusted.value, index.amount.unit, index.catch_unit)[0])
    return f"{number(mean.value)} {level} (95% interval {interval(*log_interval(mean))})"


def _limits(last: YearIndex, index: SurveyIndex) -> str:
    """What the latest year's figure leaves out, to end its sentence."""
    clauses = ""
    if last.partial:
        clauses = f", in only the {last.area_share:.0%} of the survey's area that it covered that year"
    elif index.shared_strata and last.area_share < 1:
        clauses = f", in the strata that all years share ({last.area_share:.0%} of the survey's area)"
    if last.too_low:
        clauses += f"; but it may be too low, as {last.unsized:,} catches of unknown size are left out"
    return clauses


def _notes(index: SurveyIndex) -> tuple[str, ...]:
    notes = []
    if index.has_totals:
        notes.append(
            f"The area swept is {index.swept}. The total takes the trawl to catch all that is in its path."
        )
    elif index.stratified and index.lack:
        notes.append(lack_of_total(index))
    if len(index.unshared):
        notes.append(
            f"The index keeps to the strata that all years share, and so leaves out "
            f"{counted(len(index.unshared), 'haul')}."
        )
    return tuple(notes)


def _unknown(index: SurveyIndex) -> Check | None:
    measure, texts = index.amount.measure, []
    if low := [one for one in index.years if one.too_low]:
        shares = (f"{one.unsized / (one.unsized + one.positive):.0%} in {one.year}" for one in low)
        texts.append(
            f"Many catches have no known {measure} ({listed(shares, 3)}). Their hauls are left out while "
            "every zero stays, so those years' index may be too low."
        )
        if index.lack is None and not all(one.total for one in low):
            texts.append("A year in which most are unknown has no total.")
    if index.unweighed:
        texts.append(f"Most catches of {listed(index.unweighed)} have no weight, so there is no index then.")
    return Check("warning", " ".join(texts)) if texts else None


def _strata(index: SurveyIndex) -> Check:
    if not index.years:
        measure = index.amount.measure
        return Check(
            "failed", f"No year has hauls with a {measure}, a stratum and an area, so there is no index."
        )
    partial = [f"{one.year} ({one.area_share:.0%})" for one in reversed(index.years) if one.partial]
    missing = [f"{name} in {one.year}" for one in index.years for name in one.missing]
    single = [f"{name} in {one.year}" for one in index.years for name in one.single]
    texts = []
    if partial:
        texts.append(f"The survey covered only part of its area in {listed(partial)}.")
    if missing:
        texts.append(
            f"Some strata have no haul ({listed(missing, 3)}), so those years' index covers a smaller area. "
            "For a trend, keep to the strata that all years share."
        )
    if single:
        texts.append(f"Some strata have one haul ({listed(single, 3)}), so those years' errors are rough.")
    if len(index.unplaced):
        texts.append(
            f"The index leaves out {counted(len(index.unplaced), 'haul')} with no stratum or no area."
        )
    return (
        Check("warning", " ".join(texts))
        if texts
        else Check("ok", "Every stratum has two hauls or more each year.")
    )

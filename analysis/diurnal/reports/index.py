"""The survey's index as a table, a verdict and a check."""

import math

import pandas as pd

from analysis.diurnal.index import log_interval
from analysis.diurnal.reports.phrases import confounding
from analysis.diurnal.steps.index import SurveyIndex, YearIndex
from analysis.results import Check, Result, Verdict
from analysis.wording import counted, interval, listed, number

_COLUMNS = (
    *("year", "hauls", "unadjusted", "unadjusted_se", "adjusted", "adjusted_low", "adjusted_high"),
    *("unadjusted_low", "unadjusted_high", "catch_ratio", "strata_single", "strata_missing"),
)
_UNPLACED = "no stratum or no area, so the haul is not in the index"


def report_index(index: SurveyIndex) -> Result:
    """Word the verdict `index` and the check `strata`, with the table `index`."""
    left_out = pd.DataFrame({"file": index.file, "line": index.unplaced, "reason": _UNPLACED})
    return Result(
        tables={
            "index": pd.DataFrame([_row(one, index.stratified) for one in index.years], columns=_COLUMNS)
        },
        verdicts={"index": _verdict(index)} if index.years else {},
        checks={"strata": _strata(index)} if index.stratified else {},
        left_out=left_out.astype({"file": "str", "reason": "str"}),
    )


def _row(one: YearIndex, stratified: bool) -> tuple[float, ...]:
    plain = one.unadjusted
    adjusted = (one.adjusted.value, *log_interval(one.adjusted)) if one.adjusted else (math.nan,) * 3
    thin = (len(one.single), len(one.missing)) if stratified else (0, 0)
    return one.year, one.hauls, plain.value, plain.se, *adjusted, *log_interval(plain), one.catch_ratio, *thin


def _verdict(index: SurveyIndex) -> Verdict:
    last, kind = index.years[-1], "stratified index" if index.stratified else "mean catch"
    sentence = f"In {last.year} the {kind} is {number(last.unadjusted.value)} {index.catch_unit}"
    if last.unadjusted.se > 0:
        sentence += f" (SE {number(last.unadjusted.se, 2)})"
    details = [
        f"It is the {'area-weighted' if index.stratified else 'plain'} mean of all hauls, zeros included."
    ]
    if not (last.adjusted and index.fit):
        details.append("There is no catch ratio to adjust it with.")
    elif doubt := confounding(index.balance):
        details.append(f"Do not rely on the adjusted index: {doubt}.")
    elif not index.fit.is_clear:
        details.append("With no clear daily cycle, use the unadjusted index.")
    elif index.fit.dawn_is_at_a_bound:
        details.append("Do not rely on the adjusted index: the curve has no clear day level and night level.")
    elif last.adjusted.se > 0:
        sentence += (
            f", or {number(last.adjusted.value)} adjusted to {'midnight' if index.to_night else 'noon'} "
            f"(95% interval {interval(*log_interval(last.adjusted))})"
        )
        ratios = "One catch ratio adjusts every year"
        if index.own_ratios:
            ratios = (
                f"The cycle differs between years, so {index.own_ratios} of them use their own catch ratio"
            )
        details.append(f"{ratios}, and the interval carries its error.")
    if index.unknown:
        details.append(f"The count is unknown in {counted(index.unknown, 'haul')}, which it leaves out.")
    if index.seasons > 1:
        details.append(f"It mixes {index.seasons} seasons: choose one for an index to publish.")
    return Verdict(f"{sentence}.", " ".join(details))


def _strata(index: SurveyIndex) -> Check:
    if not index.years:
        return Check("failed", "No haul has a count, a stratum and an area, so there is no index.")
    missing = [f"{name} in {one.year}" for one in index.years for name in one.missing]
    single = [f"{name} in {one.year}" for one in index.years for name in one.single]
    texts = []
    if missing:
        texts.append(
            f"Some strata have no haul ({listed(missing, 3)}), so those years' index covers a smaller area. "
            "For a trend, keep to the strata fished every year."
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

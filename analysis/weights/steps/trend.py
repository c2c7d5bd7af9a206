"""The mean weight of one case, and its trend over the years."""

from dataclasses import dataclass, field, replace
from math import isnan, nan

import numpy as np
import pandas as pd

from analysis.arrays import Indices, Mask
from analysis.design.estimate import Estimate
from analysis.results import Result, Verdict
from analysis.weights.catches import Case, Catches
from analysis.weights.findings import haul_model_of
from analysis.weights.options import CaseOptions
from analysis.weights.replicates import serial_trend
from analysis.weights.steps.yearly import LEAST_PERIODS, YearlyMean
from analysis.weights.timeline import years_of
from analysis.wording import listed, yearly_change
from analysis.work import Work

TREND = "trend"
LEAST_YEARS = 5
_LEAST_RECORDED = 0.9


@dataclass(frozen=True, eq=False, kw_only=True)
class WeightTrend:
    """One case's `mean_weight`, as in the table `cases`, and the `slope` of its log typical weight a year.

    `mean_before` is the total weight over the total count, as in that table too.
    `years` are the rows of the table `years`: those in the trend are `before`, and the others `neither`.
    With no trend the slope is NaN, and `why_not` is a sentence. `count_adjusted` says that the bias from a
    change in counts was taken out, and `rounded` that some of the trend's weights came from a coarse scale.
    """

    name: str
    unit: str | None
    mean_weight: float
    mean_before: float = nan
    years: tuple[YearlyMean, ...] = ()
    slope: Estimate = field(default_factory=Estimate)
    why_not: str = ""
    count_adjusted: bool = False
    rounded: bool = False

    @property
    def used(self) -> list[int]:
        """The years that are weighed well enough for a trend, in order."""
        return [int(row.period) for row in self.years if row.phase == "before"]

    @property
    def change(self) -> Estimate:
        """The slope in per cent a year."""
        value, low, high = (100 * np.expm1([self.slope.value, *self.slope.interval])).tolist()
        return Estimate(value, low, high, self.slope.p)


def follow_weight(catches: Catches, options: CaseOptions, work: Work) -> WeightTrend:
    """Find the chosen case's mean weight and, where its periods are years or dates, their trend."""
    case, *others = catches.cases(options)
    if others:
        name = catches.population.named(options.only, options.in_region)
        why_not = "These samples hold several species or regions. Choose one."
        return WeightTrend(name=name, unit=catches.unit, mean_weight=nan, why_not=why_not)
    model = haul_model_of(case, options)
    found = WeightTrend(name=case.name, unit=catches.unit, mean_weight=model.mean if model else nan)
    if model is None:
        return replace(found, why_not=f"A trend takes {options.min_samples} weighed samples that differ.")
    found = replace(found, mean_before=case.treated.corrected_before.mean_weight)
    own = case.flag("before") & case.flag("treated") & (case.codes("period") >= 0)
    if (years := years_of(np.r_[case.column("time")[own], case.uncounted_times])) is None:
        return replace(found, why_not="A trend takes a period that holds years or dates.")
    labels = np.full(len(own), -1)
    labels[own] = years[: own.sum()]
    means = case.treated.year_means(case.treated.before, labels)
    sound = _sound(case, labels, np.bincount(years), options.min_samples)[means.labels]
    rows = tuple(
        YearlyMean(str(year), "before" if used else "neither", "treated", int(size), float(np.exp(log)))
        for year, used, size, log in zip(means.labels, sound, means.sizes, means.logs, strict=True)
    )
    found = replace(found, years=rows)
    if sound.sum() < LEAST_YEARS:
        return replace(found, why_not=_too_few(int(sound.sum()), options.min_samples))
    slope, adjusted = serial_trend(
        means.labels[sound].astype(np.float64), means.logs[sound], means.biases[sound]
    )
    if isnan(slope.value):
        return replace(found, why_not="The years leave no scatter to judge a trend by.")
    return replace(
        found, slope=slope, count_adjusted=adjusted, rounded=_rounded(case, labels, means.labels[sound])
    )


def _sound(case: Case, labels: Indices, caught: Indices, least: int) -> Mask:
    """Which years are recorded well enough, of those with so many samples that `caught` the species.

    Catches that lack a count or a weight are no fair share: it is the largest that go uncounted. And where
    most weights round to 0, the year's value is more the model's than the data's.
    """
    weights, steps = case.column("weight"), case.column("step")
    usable, recorded = (
        np.bincount(labels[(labels >= 0) & rows], minlength=len(caught))
        for rows in (weights > 0, weights + steps > 0)
    )
    return (usable >= least) & (2 * usable >= caught) & (recorded >= _LEAST_RECORDED * caught)


def _rounded(case: Case, labels: Indices, years: Indices) -> bool:
    return bool(case.column("step")[np.isin(labels, years)].any())


def _too_few(years: int, least: int) -> str:
    return (
        f"A trend takes {LEAST_YEARS} years with {least} samples or more, in which nearly all were counted "
        f"and weighed, and most weighed above 0. These data have {years}."
    )


def report_trend(found: WeightTrend) -> Result:
    """With three years or more, the table `years` and the verdict `trend`; with a trend, its table too."""
    if len(found.years) < LEAST_PERIODS:
        return Result()
    tables = {"years": pd.DataFrame(found.years)}
    if found.why_not:
        verdict = Verdict(f"{found.name}: these data cannot show a trend in weight.", found.why_not)
        return Result(tables=tables, verdicts={TREND: verdict})
    used, change = found.used, found.change
    row = {
        "years": len(used),
        "first_year": used[0],
        "last_year": used[-1],
        "change": change.value,
        "change_low": change.low,
        "change_high": change.high,
        "p": change.p,
    }
    return Result(tables={**tables, TREND: pd.DataFrame([row])}, verdicts={TREND: _verdict(found)})


def _verdict(found: WeightTrend) -> Verdict:
    used, change = found.used, found.change
    detail = [f"The {len(used)} years are the replicates, allowing for year classes that last."]
    if unused := [row.period for row in found.years if row.phase != "before"]:
        detail.append(
            f"It leaves out {listed(unused)}, with too few samples that had a count and a weight above 0."
        )
    if found.rounded:
        detail.append("Some weights came from a coarse scale.")
    if found.count_adjusted:
        detail.append("It allows for a change in the counts, which alone would move the typical weight.")
    detail.append("Changes in place, season and gear are not allowed for.")
    return Verdict(
        f"{found.name}: from {used[0]} to {used[-1]}, the weight of an animal in a typical sample "
        f"{yearly_change(change.value, *change.interval)}.",
        " ".join(detail),
    )

"""Finds a case's replicates, years or plots, and tests its change in mean weight among them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import exp, nan

import numpy as np

from analysis.arrays import Indices
from analysis.design.estimate import Estimate
from analysis.weights.arms import TreatmentArm
from analysis.weights.catches import Case
from analysis.weights.options import CaseOptions
from analysis.weights.replicates import (
    PLOTS,
    YEARS,
    ReplicatedChange,
    ReplicateMeans,
    plots_test,
    serial_test,
    trend,
    years_test,
)
from analysis.weights.timeline import Timeline, alternate, timeline_of

_TREND_P = 0.05
# From this many years a side, or twice as many from first to last, a drift often passes for a step.
MANY_YEARS = 8


@dataclass(frozen=True)
class Replication:
    """The tests among years and among plots, where the design allows them.

    `years` takes the periods as independent, and `serial` as following one another. `one_plot` says that
    plots are named but some group has only one. `dated` says that the periods are years or dates, `pooled`
    that `serial` takes the dates of a year together, and `alternating` that before and after take turns.
    `trend` is the ratio from one before period to the next, and `p_trend` its test. `p_beyond_drift` tests
    the step beside a steady drift, where there are many years and no controls. `treated_ratio` is the
    treated samples' own ratio, beside a net one.
    """

    years: ReplicatedChange | None = None
    serial: ReplicatedChange | None = None
    plots: ReplicatedChange | None = None
    one_plot: bool = False
    dated: bool = False
    pooled: bool = False
    alternating: bool = False
    trend: float = nan
    p_trend: float = nan
    p_beyond_drift: float = nan
    treated_ratio: float = nan

    @property
    def over_time(self) -> ReplicatedChange | None:
        """The test among periods that counts.

        Where before and after take turns, a run of similar years falls on both sides and the plain test holds
        its level. The serial one does not: it trusts the gaps between neighbours too much.
        """
        return self.years if self.alternating else self.serial or self.years

    @property
    def among_years(self) -> bool:
        """Whether a change is judged against the differences between years, as far as labels tell."""
        return self.over_time is not None and (self.over_time.name == YEARS or not self.dated)

    @property
    def deciding(self) -> ReplicatedChange | None:
        """The test that gives the verdict. A change must stand out among both kinds of replicate."""
        return max(filter(None, [self.over_time, self.plots]), key=lambda test: test.ratio.p, default=None)

    @property
    def typical_ratio(self) -> Estimate:
        """The deciding test's ratio, which is NaN if there is none."""
        return test.ratio if (test := self.deciding) else Estimate()

    @property
    def trending(self) -> bool:
        """Whether weights were already moving one way before."""
        return self.p_trend < _TREND_P

    def may_be_drift(self, level: float) -> bool:
        """Whether a change is found that a steady drift would explain as well."""
        return self.typical_ratio.p < level <= self.p_beyond_drift


def replicate(case: Case, options: CaseOptions, *, net: bool) -> Replication:
    """Run the tests that the design allows. With `net`, they are relative to the controls."""
    found = replicate_arms(case, [case.treated, case.controls] if net else [case.treated], options)
    if net and (test := found.deciding):
        return replace(found, treated_ratio=plain_ratio(case, [case.treated], test.kind, options))
    return found


def replicate_arms(case: Case, arms: Sequence[TreatmentArm], options: CaseOptions) -> Replication:
    """Test the change in one arm among the case's replicates; or, given two, net of the second's."""
    net, timeline = len(arms) > 1, timeline_of(case)
    found = Replication(dated=bool(timeline and timeline.dated))
    if case.several_years:
        before, after = _years(arms, case.codes("period"), options)
        name = YEARS if timeline and timeline.yearly and not timeline.pooled else "periods"
        found = replace(found, years=years_test(before, after, net=net, name=name))
        if timeline:
            found = _with_serial_tests(found, timeline, arms, options)
    if (case.codes("plot") >= 0).any():
        groups, signs = _plots(case, arms, options)
        found = replace(found, plots=plots_test(groups, signs, net=net), one_plot=min(map(len, groups)) < 2)
    return found


def plain_ratio(case: Case, arms: Sequence[TreatmentArm], kind: str, options: CaseOptions) -> float:
    """The typical ratio from the plain means over years or plots, for where there is no test to give it."""
    if kind == PLOTS:
        groups, signs = _plots(case, arms, options)
    else:
        before, after = _years(arms, case.codes("period"), options)
        groups, signs = ([after], (1,)) if before is None else ([after, before], (1, -1))
    return exp(np.dot(signs, [group.logs.mean() for group in groups])) if all(map(len, groups)) else nan


def _with_serial_tests(
    found: Replication, timeline: Timeline, arms: Sequence[TreatmentArm], options: CaseOptions
) -> Replication:
    before, after = _years(arms, timeline.codes, options)
    net, name, times = len(arms) > 1, YEARS if timeline.yearly else "periods", timeline.times
    serial = serial_test(before, after, times, net=net, name=name)
    found = replace(found, serial=serial, pooled=timeline.pooled and serial is not None)
    if before is None:
        return found
    slope, p_trend = trend(times[before.labels], before.logs)
    alternating = not timeline.pooled and alternate(times[before.labels], times[after.labels])
    found = replace(found, trend=slope, p_trend=p_trend, alternating=alternating)
    if net or serial is None or alternating or not found.among_years:
        return found
    span = np.ptp(times[np.r_[before.labels, after.labels]]) + 1 if timeline.yearly else 0
    if max(len(before), len(after)) < MANY_YEARS and span < 2 * MANY_YEARS:
        return found
    beside = serial_test(before, after, times, net=net, name=name, drift=True)
    agrees = beside is not None and (beside.ratio.value < 1) == (serial.ratio.value < 1)
    return replace(found, p_beyond_drift=beside.ratio.p if beside and agrees else 1.0)


def _years(
    arms: Sequence[TreatmentArm], codes: Indices, options: CaseOptions
) -> tuple[ReplicateMeans | None, ReplicateMeans]:
    """The years before and after, less the controls' where there are any."""
    (before, after), *controls = (
        (arm.year_means(arm.before, codes), arm.year_means(arm.after, codes)) for arm in arms
    )
    if not controls:
        return before, after
    # A shared baseline has no difference from the controls, so the after years stand alone.
    return None if options.baseline == "shared" else before - controls[0][0], after - controls[0][1]


def _plots(
    case: Case, arms: Sequence[TreatmentArm], options: CaseOptions
) -> tuple[list[ReplicateMeans], tuple[int, ...]]:
    """The treated plots after and before, then the controls' likewise, with their signs in the contrast."""
    codes = case.codes("plot")
    groups = [arm.model_means(samples, codes) for arm in arms for samples in (arm.after, arm.before)]
    if len(arms) > 1 and options.baseline == "shared":
        return groups[::2], (1, -1)
    return groups, (1, -1, -1, 1)[: len(groups)]

"""Finds a case's replicates, years or plots, and tests its change in mean weight among them."""

from dataclasses import dataclass
from math import nan

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.design.estimate import Estimate
from analysis.weights.arms import TreatmentArm
from analysis.weights.catches import Case
from analysis.weights.options import CaseOptions
from analysis.weights.replicates import ReplicatedChange, ReplicateMeans, plots_test, trend, years_test

_TREND_P = 0.05


@dataclass(frozen=True)
class Replication:
    """The tests among years and among plots, where the design allows them.

    `one_plot` says that plots are named but some group has only one. `dated` says that the periods are
    calendar years. `trend` is the ratio from one before period to the next, and `p_trend` its test.
    """

    years: ReplicatedChange | None = None
    plots: ReplicatedChange | None = None
    one_plot: bool = False
    dated: bool = False
    trend: float = nan
    p_trend: float = nan

    @property
    def deciding(self) -> ReplicatedChange | None:
        """The test that gives the verdict. A change must stand out among both kinds of replicate."""
        return max(filter(None, [self.years, self.plots]), key=lambda test: test.ratio.p, default=None)

    @property
    def typical_ratio(self) -> Estimate:
        """The deciding test's ratio, which is NaN if there is none."""
        return test.ratio if (test := self.deciding) else Estimate()

    @property
    def trending(self) -> bool:
        """Whether weights were already moving one way before."""
        return self.p_trend < _TREND_P


def replicate(case: Case, options: CaseOptions, *, net: bool) -> Replication:
    """Run the tests that the design allows. With `net`, they are relative to the controls."""
    shared = net and options.baseline == "shared"
    times = period_numbers(case)
    used = times[case.codes("period")[case.flag("before") | case.flag("after")]]
    years = plots = None
    slope = nan, nan
    if case.several_years:
        after, before, *controls = _groups(case, "period", net)
        if controls:
            after, before = after - controls[0], before - controls[1]
        # A shared baseline has no difference from the controls, so the after years stand alone.
        years = years_test(None if shared else before, after, net=net)
        slope = slope if shared else trend(times[before.labels], before.logs)
    if named := bool((case.codes("plot") >= 0).any()):
        groups = _groups(case, "plot", net)
        groups, signs = (groups[::2], (1, -1)) if shared else (groups, (1, -1, -1, 1)[: len(groups)])
        plots = plots_test(groups, signs, net=net)
        named = min(map(len, groups)) < 2
    return Replication(years, plots, named, bool(np.all((used > 1800) & (used < 2200))), *slope)


def period_numbers(case: Case) -> Floats:
    """The number that each code of the period stands for, or NaN where its label is not one."""
    labels = case.rows["period"].cat.categories
    return np.asarray(pd.to_numeric(labels.to_numpy(dtype=object), errors="coerce"), dtype=np.float64)


def periods_in_order(case: Case) -> list[str]:
    """List the periods in order of time, as far as labels tell it: `Before`, `Just after`, `6 months`."""
    labels = case.labels("period")
    if all(label[0].isdigit() for label in labels):
        return labels
    before, after = case.periods_in("before"), case.periods_in("after")
    numbered = {label: any(map(str.isdigit, label)) for label in labels}
    return sorted(labels, key=lambda label: (label not in before, numbered[label] or label not in after))


def _groups(case: Case, column: str, net: bool) -> list[ReplicateMeans]:
    """The treated samples after and before, then the controls likewise."""
    arms, codes = [case.treated, case.controls] if net else [case.treated], case.codes(column)
    means = TreatmentArm.year_means if column == "period" else TreatmentArm.model_means
    return [means(arm, samples, codes) for arm in arms for samples in (arm.after, arm.before)]

"""One case's weight ratio period by period and treatment by treatment, which shows dose and recovery."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.design.estimate import Estimate
from analysis.results import Result, Verdict
from analysis.weights.arms import TreatmentArm
from analysis.weights.catches import Case, Catches
from analysis.weights.findings import net_contrast
from analysis.weights.options import RecoveryOptions
from analysis.weights.ratios import CorrectedTotals, weight_ratio
from analysis.weights.replication import periods_in_order
from analysis.weights.wording.verdicts import change
from analysis.work import Work

MOST_LABELS = 60


class RecoveryPoint(NamedTuple):
    """The weight ratio of one `group` at one `label`, which is a value of the period or the treatment."""

    across: str
    label: str
    group: str
    n: int
    ratio: float
    low: float
    high: float


@dataclass(frozen=True)
class Recovery:
    """The ratios of one case. `later` are the periods that can show a recovery.

    `too_many` holds `period` or `treatment` where that has more than MOST_LABELS values.
    """

    case: str
    min_samples: int
    points: tuple[RecoveryPoint, ...]
    later: frozenset[str]
    too_many: tuple[str, ...]


class _Contrast(NamedTuple):
    """`is_baseline` marks a part of the before samples, whose ratio to them all has no interval."""

    across: str
    label: str
    group: str
    n: int
    over: Sequence[CorrectedTotals]
    under: Sequence[CorrectedTotals]
    is_baseline: bool = False


def follow_recovery(catches: Catches, options: RecoveryOptions, work: Work) -> Recovery | None:
    """Estimate the weight ratio in each period and treatment. None without a before and an after."""
    if not options.compares:
        return None
    case = catches.case(options)

    def ratio_of(contrast: _Contrast, part: Work) -> Estimate:
        if (
            contrast.is_baseline
            or min(each.usable for each in [*contrast.over, *contrast.under]) < options.min_samples
        ):
            over, under = (
                np.prod([each.mean_weight for each in side]) for side in (contrast.over, contrast.under)
            )
            return Estimate(float(over / under))
        # The headline's streams, so that the same samples give the same interval here.
        rng = case.rng(options.seed, "net" if contrast.group == "net" else "ratio")
        return weight_ratio(contrast.over, contrast.under, sets=options.sets, rng=rng, work=part)

    periods, treatments = periods_in_order(case), case.labels("treatment")
    contrasts = [
        *_by_period(case, periods if len(periods) <= MOST_LABELS else [], options),
        *_by_treatment(case, treatments if len(treatments) <= MOST_LABELS else [], options),
    ]
    contrasts = [contrast for contrast in contrasts if all(map(len, [*contrast.over, *contrast.under]))]
    points = tuple(
        RecoveryPoint(
            contrast.across, contrast.label, contrast.group, contrast.n, ratio.value, ratio.low, ratio.high
        )
        for contrast, ratio in zip(contrasts, work.map(ratio_of, contrasts), strict=True)
    )
    labels = {"period": periods, "treatment": treatments}
    too_many = tuple(name for name, values in labels.items() if len(values) > MOST_LABELS)
    return Recovery(case.name, options.min_samples, points, frozenset(_later(case, periods)), too_many)


def report_recovery(recovery: Recovery | None) -> Result:
    """The table `recovery`, and whether the gap has closed."""
    if recovery is None:
        return Result(notes=("To follow a recovery, say which periods are before and after.",))
    return Result(
        tables={"recovery": pd.DataFrame(recovery.points, columns=list(RecoveryPoint._fields))},
        verdicts={"recovery": _verdict(recovery)},
        notes=tuple(
            f"The {name} has more than {MOST_LABELS} values, too many to follow one by one."
            for name in recovery.too_many
        ),
    )


def _later(case: Case, periods: Sequence[str]) -> set[str]:
    """The after periods, and any others that follow the before periods. Earlier ones show no recovery."""
    before = case.periods_in("before")
    last = max((place for place, label in enumerate(periods) if label in before), default=-1)
    return case.periods_in("after") | set(periods[last + 1 :])


def _by_period(case: Case, labels: Sequence[str], options: RecoveryOptions) -> Iterator[_Contrast]:
    for label in labels:
        inside = (case.rows["period"] == label).to_numpy()
        early = bool(case.flag("before")[inside].any())
        treated = case.treated.corrected(case.samples(inside & case.flag("treated")))
        controls = case.controls.corrected(case.samples(inside & case.flag("control")))
        for group, samples, arm in (
            ("treated", treated, case.treated),
            ("controls", controls, case.controls),
        ):
            yield _Contrast("period", label, group, samples.usable, [samples], [arm.corrected_before], early)
        net = net_contrast(case, treated, controls, options)
        yield _Contrast("period", label, "net", treated.usable, *net, early)


def _by_treatment(case: Case, labels: Sequence[str], options: RecoveryOptions) -> Iterator[_Contrast]:
    for label in labels:
        inside = (case.rows["treatment"] == label).to_numpy()
        later = inside & case.flag("after")
        earlier = case.flag("treated") if options.baseline == "shared" else inside
        arm = TreatmentArm(case.samples(earlier & case.flag("before")), case.samples(later))
        after, before = arm.corrected_after, arm.corrected_before
        chosen = {"treated": case.flag("treated")[later].any(), "controls": case.flag("control")[later].any()}
        group = next((name for name, member in chosen.items() if member), "other")
        yield _Contrast("treatment", label, group, after.usable, [after], [before])


def _verdict(recovery: Recovery) -> Verdict:
    later = (point for point in recovery.points if point.across == "period" and point.label in recovery.later)
    estimated = [point for point in later if not np.isnan(point.low)]
    group = "net" if any(point.group == "net" for point in estimated) else "treated"
    course = [point for point in estimated if point.group == group]
    if len(course) < 2:
        return Verdict(
            f"{recovery.case}: too few later periods to follow a recovery.",
            f"That takes two or more, each with {recovery.min_samples} usable samples.",
        )
    furthest, last = max(course, key=lambda point: abs(np.log(point.ratio))), course[-1]
    against = "relative to the controls" if group == "net" else "compared with before"
    sentence = f"{recovery.case}: {against}, animals were {change(furthest.ratio)} at “{furthest.label}”"
    if furthest.label == last.label:
        sentence += ", the last period and the largest gap."
    else:
        sentence += f", the largest gap, and {change(last.ratio)} at “{last.label}”, the last period."
    if last.low <= 1 <= last.high:
        return Verdict(sentence, "By then the gap is within what chance could give (95% interval).")
    detail = "A gap remains: the last period's 95% interval does not reach a ratio of 1."
    ordinary = " Without controls, it cannot be told from an ordinary difference between years."
    return Verdict(sentence, detail if group == "net" else detail + ordinary)

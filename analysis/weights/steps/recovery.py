"""One case's weight ratio period by period and treatment by treatment, which shows dose and recovery."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import isnan, log, nan, prod
from typing import NamedTuple

import pandas as pd

from analysis.design.estimate import Estimate
from analysis.results import Result, Verdict
from analysis.weights.arms import TreatmentArm
from analysis.weights.catches import Case, Catches
from analysis.weights.findings import describe, net_contrast
from analysis.weights.options import RecoveryOptions
from analysis.weights.ratios import CorrectedTotals, weight_ratio
from analysis.weights.replication import Replication, plain_ratio, replicate_arms
from analysis.weights.timeline import periods_in_order
from analysis.weights.wording.verdicts import change, excludes_one, with_limits
from analysis.work import Work

MOST_LABELS = 60


class RecoveryPoint(NamedTuple):
    """The weight ratio of one `group` at one `label`, which is a value of the period or the treatment.

    Where years or plots give the verdict, the typical ratio has the interval, and the weight ratio has none.
    """

    across: str
    label: str
    group: str
    n: int
    ratio: float
    low: float = nan
    high: float = nan
    typical_ratio: float = nan
    typical_ratio_low: float = nan
    typical_ratio_high: float = nan


@dataclass(frozen=True)
class Recovery:
    """The ratios of one case. `later` are the periods that can show a recovery.

    `too_many` holds `period` or `treatment` where that has more than MOST_LABELS values.
    `replicates` names those behind the intervals, and is empty where samples are.
    """

    case: str
    min_samples: int
    points: tuple[RecoveryPoint, ...]
    later: frozenset[str]
    too_many: tuple[str, ...]
    replicates: str


class _Contrast(NamedTuple):
    """The mean weights `over` and `under` a ratio, and the same samples as the `arms` of a test.

    `is_baseline` marks a part of the before samples, whose ratio to them all has no interval.
    """

    across: str
    label: str
    group: str
    arms: Sequence[TreatmentArm]
    over: Sequence[CorrectedTotals]
    under: Sequence[CorrectedTotals]
    is_baseline: bool = False


def follow_recovery(catches: Catches, options: RecoveryOptions, work: Work) -> Recovery | None:
    """Estimate the weight ratio in each period and treatment. None without a before and an after."""
    if not options.compares:
        return None
    case = catches.case(options)
    found = describe(case, options)
    # The after period may be too thin for a verdict while others are not.
    design = found.replication if found.compared else replicate_arms(case, [case.treated], options)
    periods, treatments = periods_in_order(case), case.labels("treatment")
    contrasts = [
        *_by_period(case, periods if len(periods) <= MOST_LABELS else [], options),
        *_by_treatment(case, treatments if len(treatments) <= MOST_LABELS else [], options),
    ]
    contrasts = [contrast for contrast in contrasts if all(map(len, [*contrast.over, *contrast.under]))]
    points = work.map(lambda contrast, part: _point(case, contrast, design, options, part), contrasts)
    labels = {"period": periods, "treatment": treatments}
    too_many = tuple(name for name, values in labels.items() if len(values) > MOST_LABELS)
    replicates = " and ".join(test.name for test in (design.over_time, design.plots) if test)
    later = frozenset(_later(case, periods))
    return Recovery(case.name, options.min_samples, tuple(points), later, too_many, replicates)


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


def _point(
    case: Case, contrast: _Contrast, design: Replication, options: RecoveryOptions, work: Work
) -> RecoveryPoint:
    over, under = contrast.over, contrast.under
    ratio = prod(each.mean_weight for each in over) / prod(each.mean_weight for each in under)
    point = RecoveryPoint(contrast.across, contrast.label, contrast.group, over[0].usable, ratio)
    judged = not contrast.is_baseline and min(each.usable for each in [*over, *under]) >= options.min_samples
    if test := design.deciding:
        typical = _among_replicates(case, contrast, design, options) if judged else None
        typical = typical or Estimate(plain_ratio(case, contrast.arms, test.kind, options))
        return point._replace(
            typical_ratio=typical.value, typical_ratio_low=typical.low, typical_ratio_high=typical.high
        )
    if not judged:
        return point
    # The headline's streams, so that the same samples give the same interval here.
    rng = case.rng(options.seed, "net" if contrast.group == "net" else "ratio")
    resampled = weight_ratio(over, under, sets=options.sets, rng=rng, work=work)
    return point._replace(low=resampled.low, high=resampled.high)


def _among_replicates(
    case: Case, contrast: _Contrast, design: Replication, options: RecoveryOptions
) -> Estimate | None:
    """The verdict's tests on this contrast alone. None if it lacks any replicates that the verdict has."""
    if design.pooled and contrast.across == "period":
        # One date scatters more than the years that it would be judged by.
        return None
    own = replicate_arms(case, contrast.arms, options)
    pairs = (design.serial, own.serial), (design.over_time, own.over_time), (design.plots, own.plots)
    return None if any(needed and not test for needed, test in pairs) else own.typical_ratio


def _later(case: Case, periods: Sequence[str]) -> set[str]:
    """The after periods, and any others that follow the before periods. Earlier ones show no recovery."""
    before = case.periods_in("before")
    last = max((place for place, label in enumerate(periods) if label in before), default=-1)
    return case.periods_in("after") | set(periods[last + 1 :])


def _by_period(case: Case, labels: Sequence[str], options: RecoveryOptions) -> Iterator[_Contrast]:
    for label in labels:
        inside = (case.rows["period"] == label).to_numpy()
        early = bool(case.flag("before")[inside].any())
        arms, totals = [], []
        for group, flag, whole in (
            ("treated", "treated", case.treated),
            ("controls", "control", case.controls),
        ):
            samples = case.samples(inside & case.flag(flag))
            arms.append(TreatmentArm(whole.before, samples))
            totals.append(whole.corrected(samples))
            yield _Contrast("period", label, group, arms[-1:], totals[-1:], [whole.corrected_before], early)
        yield _Contrast(
            "period", label, "net", arms, *net_contrast(case, totals[0], totals[1], options), early
        )


def _by_treatment(case: Case, labels: Sequence[str], options: RecoveryOptions) -> Iterator[_Contrast]:
    for label in labels:
        inside = (case.rows["treatment"] == label).to_numpy()
        later = inside & case.flag("after")
        earlier = case.flag("treated") if options.baseline == "shared" else inside
        arm = TreatmentArm(case.samples(earlier & case.flag("before")), case.samples(later))
        after, before = arm.corrected_after, arm.corrected_before
        chosen = {"treated": case.flag("treated")[later].any(), "controls": case.flag("control")[later].any()}
        group = next((name for name, member in chosen.items() if member), "other")
        yield _Contrast("treatment", label, group, [arm], [after], [before])


def _verdict(recovery: Recovery) -> Verdict:
    later = [
        point
        for point in recovery.points
        if point.across == "period" and point.label in recovery.later and point.n >= recovery.min_samples
    ]
    group, course = _course(later, recovery)
    if len(course) < 2:
        return Verdict(
            f"{recovery.case}: too few later periods to follow a recovery.",
            f"That takes two or more, each with {recovery.min_samples} usable samples.",
        )
    furthest, last = max(course, key=lambda label: abs(log(course[label].value))), list(course)[-1]
    against = "relative to the controls" if group == "net" else "compared with before"
    sentence = f"{recovery.case}: {against}, animals were {change(course[furthest].value)} at “{furthest}”"
    if furthest == last:
        sentence += ", the last period and the largest gap."
    else:
        sentence += f", the largest gap, and {change(course[last].value)} at “{last}”, the last period."
    return Verdict(sentence, _judgement(list(course.values()), recovery.replicates, net=group == "net"))


def _course(later: Sequence[RecoveryPoint], recovery: Recovery) -> tuple[str, dict[str, Estimate]]:
    """The group that answers the question, and its ratio in each period that has enough samples."""
    controlled = {point.label for point in later if point.group == "controls"}
    net = [point for point in later if point.group == "net" and point.label in controlled]
    course = {
        point.label: Estimate(point.typical_ratio, point.typical_ratio_low, point.typical_ratio_high)
        if recovery.replicates
        else Estimate(point.ratio, point.low, point.high)
        for point in net or [point for point in later if point.group == "treated"]
    }
    judged = {label: ratio for label, ratio in course.items() if not isnan(ratio.low)}
    known = {label: ratio for label, ratio in course.items() if not isnan(ratio.value)}
    return "net" if net else "treated", judged if len(judged) > 1 or not recovery.replicates else known


def _judgement(course: Sequence[Estimate], replicates: str, *, net: bool) -> str:
    last = course[-1]
    if isnan(last.low):
        return (
            f"The verdict rests on the {replicates}, which give the last period no interval, so whether a "
            "gap remains is not judged."
        )
    basis = f"with the {replicates} as replicates" if replicates else "with samples taken as independent"
    size = f"In the last period animals were {with_limits(last)}, {basis}."
    if excludes_one(last):
        ordinary = " Without controls, it cannot be told from an ordinary difference between years."
        return f"A gap remains. {size}{ordinary * (not net and 'years' not in replicates)}"
    if not any(map(excludes_one, course)):
        return f"No single period's gap is beyond what chance could give, so no recovery is shown. {size}"
    return f"By then the gap is within what chance could give, which does not show that it has closed. {size}"

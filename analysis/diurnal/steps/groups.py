"""A curve for each length group."""

from dataclasses import dataclass

from analysis.design.estimate import Estimate
from analysis.diurnal.fit import DiurnalFit
from analysis.diurnal.hauls import TidyHauls
from analysis.diurnal.lengths import LengthGroup, length_groups
from analysis.diurnal.options import AdjustmentOptions, CycleOptions
from analysis.diurnal.search import search
from analysis.diurnal.shapes import Shape
from analysis.diurnal.steps.curve import GroupCurve, group_curve
from analysis.diurnal.target import TargetCatch, select_group
from analysis.diurnal.thinning import fit_thinned, shared_days_p
from analysis.settings import StepOptions
from analysis.work import Work


@dataclass(frozen=True, kw_only=True)
class GroupsOptions(StepOptions):
    """What the comparison of length groups reads. It does not depend on the chosen length group."""

    model: CycleOptions
    adjustment: AdjustmentOptions
    breaks: tuple[str, ...]


@dataclass(frozen=True)
class Catchability:
    """One year's adjusted over unadjusted mean, from `n` hauls, at the group's mean `length` in cm."""

    group: LengthGroup
    length: float
    year: int
    n: int
    ratio: float


@dataclass(frozen=True, eq=False)
class GroupsRecord:
    """Each length group's curve, and the test of their differences.

    At one timing for all groups, `d_common` is the paper's `D` and `thinned` the one that does not shrink
    with small catches. `p` tests whether the latter are equal.
    """

    curves: tuple[GroupCurve, ...]
    d_common: dict[LengthGroup, float]
    thinned: dict[LengthGroup, Estimate]
    p: float
    catchability: tuple[Catchability, ...]


def compute_groups(data: TidyHauls, options: GroupsOptions, work: Work) -> GroupsRecord:
    """Fit each length group of the chosen species, and test whether they differ."""
    groups = length_groups(data.lengths, options.breaks)
    curves, fitted, catchability = [], {}, []
    for done, group in enumerate(groups):
        target = select_group(data, options.model, group)
        outcome = target.fit()
        curves.append(group_curve(target, outcome, data.species))
        if isinstance(outcome, DiurnalFit):
            fitted[group] = target
            catchability += _catchability(target, options.adjustment)
        work.progress((done + 1) / len(groups))
    kept = {group: target.kept() for group, target in fitted.items()}
    shape = search(list(kept.values()), Shape.chosen(options.model)).shape.held()
    thinned = {
        group: fit for group, target in fitted.items() if (fit := fit_thinned(target.everything, shape))
    }
    return GroupsRecord(
        curves=tuple(curves),
        d_common={group: DiurnalFit(catches, shape).d for group, catches in kept.items()},
        thinned={group: fit.d for group, fit in thinned.items()},
        p=shared_days_p(list(thinned.values())),
        catchability=tuple(catchability),
    )


def _catchability(target: TargetCatch, options: AdjustmentOptions) -> list[Catchability]:
    yearly = target.yearly()
    caught = target.data.catches[target.group.holds(target.data.lengths)].dropna()
    length = float(caught["length"] @ caught["count"] / caught["count"].sum())
    adjustment, reliable = target.adjustment(yearly, options), yearly.tested()
    return [
        Catchability(target.group, length, one.year, len(one.catches), one.catchability_ratio)
        for one in adjustment.years
        if adjustment.pooled or one.year in reliable
    ]

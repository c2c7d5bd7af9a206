"""Tests in which years or plots, not samples, are the replicates.

A replicate's value is the log of the weight of an animal in its typical sample, so a contrast of such
values is the log of a ratio. A huge catch has little more say than another, unlike in the weight ratio.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import stdtr, stdtrit

from analysis.arrays import Floats, Indices
from analysis.design.estimate import LEVEL, Estimate
from analysis.design.serial import serial_estimate
from analysis.weights.samples import TIE

YEARS, PLOTS = "years", "plots"
# A bias of this many standard errors takes false alarms from 10% to 13%.
_HARMLESS_BIAS = 0.4


@dataclass(frozen=True, eq=False)
class ReplicateMeans:
    """One group of samples, such as the controls before, averaged within each replicate that it has.

    `labels` (replicates,) are codes in rising order. `biases` are how far small counts alone are expected
    to pull `logs` down: the log of a mean of few animals is below the log of their expected weight.
    """

    labels: Indices
    sizes: Indices
    logs: Floats
    biases: Floats

    @classmethod
    def of(cls, labels: Indices, logs: Floats, biases: Floats) -> "ReplicateMeans":
        """Average the samples' values (n,) by label. Samples with a label below 0 have none."""
        named = labels >= 0
        codes, members, sizes = np.unique(labels[named], return_inverse=True, return_counts=True)
        means = (np.bincount(members, values[named], len(codes)) / sizes for values in (logs, biases))
        return cls(codes, sizes, *means)

    def __len__(self) -> int:
        return len(self.labels)

    def __sub__(self, other: "ReplicateMeans") -> "ReplicateMeans":
        labels, own, theirs = np.intersect1d(self.labels, other.labels, return_indices=True)
        logs, biases = self.logs[own] - other.logs[theirs], self.biases[own] - other.biases[theirs]
        return ReplicateMeans(labels, self.sizes[own], logs, biases)


@dataclass(frozen=True)
class ReplicatedChange:
    """The change in mean weight among `replicates` years or plots, as a `ratio` with its t test.

    `name` is what to call the replicates: their `kind`, or `periods` where those are not years. The change
    is `net` if it is relative to the controls, and `count_adjusted` if the bias from a change in counts
    was large enough to be taken out. `unanimous` says that every later replicate went the ratio's way.
    """

    kind: str
    name: str
    net: bool
    replicates: int
    ratio: Estimate
    count_adjusted: bool
    unanimous: bool


def years_test(
    before: ReplicateMeans | None, after: ReplicateMeans, *, net: bool, name: str = YEARS
) -> ReplicatedChange | None:
    """Compare the years of two periods by a pooled t test; with no `before`, the after years with 0.

    None where there are too few years, or they do not vary.
    """
    sides = [after] if before is None else [after, before]
    years = sum(map(len, sides))
    if not all(map(len, sides)) or years <= len(sides):
        return None
    pooled = sum(np.sum((side.logs - side.logs.mean()) ** 2) for side in sides) / (years - len(sides))
    variance = pooled * sum(1 / len(side) for side in sides)
    test = _t_test(YEARS, sides, (1, -1)[: len(sides)], variance, years - len(sides), net)
    return test and replace(test, name=name)


def serial_test(
    before: ReplicateMeans | None,
    after: ReplicateMeans,
    times: Floats,
    *,
    net: bool,
    name: str = YEARS,
    drift: bool = False,
) -> ReplicatedChange | None:
    """Do as `years_test`, for years that follow one another. `times` has the time of each label.

    With `drift`, the step is fitted beside a straight line through all the years.
    """
    if not (independent := years_test(before, after, net=net, name=name)):
        return None
    sides = [after] if before is None else [after, before]
    bias = _contrast([side.biases for side in sides], (1, -1)) * independent.count_adjusted
    logs = np.concatenate([after.logs - bias, *(side.logs for side in sides[1:])])
    when = times[np.concatenate([side.labels for side in sides])]
    level = [] if before is None else [np.ones(len(logs))]
    design = np.column_stack([*level, *[when - when.mean()] * drift, np.arange(len(logs)) < len(after)])
    step = serial_estimate(when, logs, design.astype(np.float64))
    if math.isnan(step.p):
        return None
    each = after.logs - bias - (0 if before is None else before.logs.mean())
    return replace(independent, ratio=as_ratio(step), unanimous=bool(np.all(each * step.value > 0)))


def serial_trend(years: Floats, logs: Floats, biases: Floats) -> tuple[Estimate, bool]:
    """Estimate the slope of the years' values, and say whether a trend in their `biases` was taken out."""
    design = np.column_stack([np.ones(len(years)), years - years.mean()])
    slope = serial_estimate(years, logs, design)
    error = (slope.high - slope.low) / (2 * stdtrit(len(years) - 2, (1 + LEVEL) / 2))
    if abs(np.polyfit(design[:, 1], biases, 1)[0]) > _HARMLESS_BIAS * error:
        return serial_estimate(years, logs - biases, design), True
    return slope, False


def plots_test(
    groups: Sequence[ReplicateMeans], signs: Sequence[int], *, net: bool
) -> ReplicatedChange | None:
    """Test the signed sum of the groups' means over plots. None unless each group has two plots or more.

    A plot's deviations are summed over the groups that it is in before they are squared. That gives the
    paired t test where plots hold every group, and Welch's error where each has one treatment. The degrees
    of freedom are Satterthwaite's, for equal variances.
    """
    if min(map(len, groups)) < 2:
        return None
    deviations = np.zeros(max(group.labels[-1] for group in groups) + 1)
    for group, sign in zip(groups, signs, strict=True):
        deviations[group.labels] += sign * (group.logs - group.logs.mean()) / math.sqrt(_pairs(group))
    squares = 0.0
    for first in groups:
        for second in groups:
            shared = len(np.intersect1d(first.labels, second.labels, assume_unique=True))
            overlap = shared * (1 - 1 / len(first) - 1 / len(second) + shared / (len(first) * len(second)))
            squares += overlap / (_pairs(first) * _pairs(second))
    df = sum(1 / len(group) for group in groups) ** 2 / squares
    return _t_test(PLOTS, groups, signs, float(deviations @ deviations), df, net)


def trend(times: Floats, logs: Floats) -> tuple[float, float]:
    """Regress the years' values on time: the ratio per unit of time, and its p-value. NaN below 3 years."""
    if len(times) < 3 or not np.ptp(times) > 0:
        return math.nan, math.nan
    x, y = times - times.mean(), logs - logs.mean()
    slope = x @ y / (x @ x)
    error = math.sqrt(np.sum((y - slope * x) ** 2) / (len(x) - 2) / (x @ x))
    return math.exp(min(slope, 700)), float(2 * stdtr(len(x) - 2, -abs(slope) / max(error, TIE)))


def _pairs(group: ReplicateMeans) -> int:
    return len(group) * (len(group) - 1)


def _t_test(
    kind: str, groups: Sequence[ReplicateMeans], signs: Sequence[int], variance: float, df: float, net: bool
) -> ReplicatedChange | None:
    """The first group is the treated samples after."""
    error = math.sqrt(variance)
    if error < TIE:
        return None
    centre = _contrast([group.logs for group in groups], signs)
    bias = _contrast([group.biases for group in groups], signs)
    if adjusted := abs(bias) > _HARMLESS_BIAS * error:
        centre -= bias
    each = centre + groups[0].logs - groups[0].logs.mean()
    return ReplicatedChange(
        kind,
        kind,
        net,
        replicates=len(np.unique(np.concatenate([group.labels for group in groups]))),
        ratio=as_ratio(Estimate.from_error(centre, error, df)),
        count_adjusted=adjusted,
        unanimous=bool(np.all(each * centre > 0)),
    )


def _contrast(groups: Sequence[Floats], signs: Sequence[int]) -> float:
    return float(np.dot(signs[: len(groups)], [group.mean() for group in groups]))


def as_ratio(logs: Estimate) -> Estimate:
    """Undo the log. Limits are bounded, since one degree of freedom can put them beyond any float."""
    value, low, high = np.exp(np.clip([logs.value, logs.low, logs.high], -100, 100)).tolist()
    return Estimate(value, low, high, logs.p)

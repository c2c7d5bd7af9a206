"""Finds the resolution of a coarse scale, and tells a weight that rounded to 0 from one never taken."""

from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats, Indices, Mask
from analysis.weights.samples import SampleTotals

# A scale is coarse for a case if this share of its weights are one step. Below it rounding is harmless.
_AT_ONE_STEP = 0.03
# So many weights are unlikely all to be multiples of two steps by chance.
_FEWEST_FOR_A_SCALE = 8
_ON_GRID = 0.9
# A catch this many times as numerous as any that weighed a step or two cannot have weighed nothing.
_TOO_MANY_FOR_ZERO = 5
_MANY_ROUNDED = 0.1


class Rounding(NamedTuple):
    """Of `samples` with animals: those not weighed, those rounded to 0, and those of just one step."""

    samples: int = 0
    unweighed: int = 0
    zeros: int = 0
    at_resolution: int = 0

    @property
    def coarse(self) -> bool:
        """Whether so many weights are 0 or one step that the gamma model, taking them as exact, is biased."""
        return self.zeros + self.at_resolution >= _MANY_ROUNDED * max(1, self.samples)

    @property
    def often_unweighed(self) -> bool:
        """Whether so many samples have no weight that leaving them out may matter."""
        return self.unweighed >= _MANY_ROUNDED * max(1, self.samples)


def rounding_of(weights: Floats, steps: Floats) -> Rounding:
    """Count the samples that were barely weighed or not at all. `steps` come from `scale_steps`."""
    zero, rounded = weights == 0, steps > 0
    kinds = (zero & ~rounded, zero & rounded, ~zero & (weights < 1.5 * steps))
    return Rounding(len(weights), *(int(np.count_nonzero(kind)) for kind in kinds))


def scale_steps(counts: Floats, weights: Floats, periods: Indices) -> Floats:
    """Find the step to which each weight of one case was rounded, or 0 where the scale was fine.

    All arrays are (rows,), and a blank weight is NaN. Scales are replaced over the years, so each period
    has its own step. One with too few weights to show it takes the coarsest that fits from elsewhere.
    A weight of 0 that gets no step means "not weighed".
    """
    steps, weighed = np.zeros(len(weights)), weights > 0
    if len(np.unique(weights[weighed])) == np.count_nonzero(weighed):
        return steps
    members = np.split(np.argsort(periods, kind="stable"), np.flatnonzero(np.diff(np.sort(periods))) + 1)
    positives = [weights[rows][weighed[rows]] for rows in members]
    own = [_step_of(each) if len(each) >= _FEWEST_FOR_A_SCALE else 0.0 for each in positives]
    known = sorted({*own, _step_of(weights[weighed])} - {0.0}, reverse=True)
    for rows, values, step in zip(members, positives, own, strict=True):
        fitting = (h for h in known if np.sum(_multiples(values, h)) >= _ON_GRID * len(values))
        if step := step or next(fitting, 0.0):
            steps[rows] = step * _multiples(weights[rows], step)
    barely_weighed = counts[weighed & (weights < 2.5 * steps)]
    steps[(weights == 0) & (counts > _TOO_MANY_FOR_ZERO * barely_weighed.max(initial=0))] = 0
    return steps


def on_scale(samples: SampleTotals, step: float) -> SampleTotals:
    """Round to `step` the weights that came from a finer scale, as if one scale had weighed all."""
    finer = samples.steps < step
    if not finer.any():
        return samples
    weights = np.where(finer, step * (samples.weights / step).round(6).round(), samples.weights)
    return SampleTotals.of(samples.counts, weights, samples.rows, np.where(finer, step, samples.steps))


def _multiples(weights: Floats, step: float) -> Mask:
    """Tolerates weights that were converted to another unit and written to a few digits."""
    steps = weights / step
    return np.abs(steps - steps.round()) < np.minimum(2e-3 * (1 + steps), 0.02)


def _step_of(weights: Floats) -> float:
    """The lightest common weight of which nearly all are multiples, or 0.

    Where a coarse and a fine scale are mixed, the coarse step towers over the many values around it.
    """
    values, times = np.unique(weights, return_counts=True)
    for place in np.flatnonzero(times >= max(2, _AT_ONE_STEP * len(weights))):
        step = float(values[place])
        on_grid, whole = _multiples(values, step), (values / step).round()
        if not on_grid.all():
            # A step of 1 kg written as 2.20 lb is better read from its multiples.
            near = np.abs(values / step - whole) < 0.05
            refined = float(values[near] @ whole[near] / (whole[near] @ whole[near]))
            if _multiples(values, refined).sum() > on_grid.sum():
                step, on_grid = refined, _multiples(values, refined)
        share, nearby = times[on_grid].sum() / len(weights), times[~on_grid & (values < 2 * step)]
        towers = len(nearby) >= 5 and times[place] >= max(5, 4 * nearby.max())
        if share >= _ON_GRID or (towers and share >= 0.2):
            return step
    return 0.0

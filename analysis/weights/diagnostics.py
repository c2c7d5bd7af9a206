"""The measurements of one case on which its checklist, and the choice of its test, rest."""

from dataclasses import dataclass
from math import log, nan
from typing import Literal

import numpy as np

from analysis.weights.catches import Case
from analysis.weights.haul_effect import fit_haul_model, haul_effect_p
from analysis.weights.mean_tests import kruskal_wallis_p
from analysis.weights.permutation import matched_pairs
from analysis.weights.rounding import Rounding, rounding_of
from analysis.weights.samples import SampleTotals

# A shift in the typical count that can mislead the gamma test, and the standard errors that show it is real.
_COUNT_SHIFT, _COUNT_SHIFT_ERRORS = log(1.3), 2.0
_HAUL_EFFECT_P = 0.1

GammaTestFlaw = Literal["scale", "rounding", "haul effect"]


@dataclass(frozen=True)
class LargestCatch:
    """The sample that holds the greatest `share` of the animals of its group, and its line in the file."""

    share: float
    line: int
    after: bool
    control: bool


@dataclass(frozen=True)
class Diagnostics:
    """Pairs are (before, after), of the treated samples. All but `rounding` and `steps` need both periods.

    `steps` are the resolutions of the coarsest scales. `matched_pairs` counts the samples with a partner of
    similar count in the other period. `p_steady` tests whether mean weights were alike in all the before
    periods, and `p_haul_effect` for a haul effect, only where the counts shifted.
    """

    rounding: tuple[Rounding, Rounding] = (Rounding(), Rounding())
    steps: tuple[float, float] = (0.0, 0.0)
    mean_counts: tuple[float, float] = (nan, nan)
    counts_shifted: bool = False
    p_haul_effect: float = nan
    matched_pairs: int = 0
    largest_catch: LargestCatch | None = None
    p_steady: float = nan

    @property
    def coarse(self) -> bool:
        """Whether rounding biases the gamma model in either period."""
        return any(period.coarse for period in self.rounding)

    @property
    def gamma_test_flaw(self) -> GammaTestFlaw | None:
        """What would pass for a change in weights in the gamma test, if anything."""
        if self.coarse and not np.isclose(*self.steps, rtol=0.01, atol=0):
            return "scale"
        if self.coarse:
            return "rounding" if self.counts_shifted else None
        return "haul effect" if self.p_haul_effect < _HAUL_EFFECT_P else None


def diagnose(case: Case, *, compared: bool, controls: bool) -> Diagnostics:
    """Measure what could mislead the tests. `controls` says whether those enter the answer."""
    weights, steps, arm = case.column("weight"), case.column("step"), case.treated
    periods = (case.flag("treated") & case.flag(period) for period in ("before", "after"))
    before, after = (rounding_of(weights[rows], steps[rows]) for rows in periods)
    scales = arm.before.steps.max(initial=0), arm.after.steps.max(initial=0)
    if not compared:
        return Diagnostics((before, after), scales)
    shifted = _counts_shifted(arm.before, arm.after)
    return Diagnostics(
        (before, after),
        scales,
        (arm.before.counts.mean(), arm.after.counts.mean()),
        shifted,
        _haul_effect_p(case) if shifted else nan,
        matched_pairs(arm.before, arm.after),
        _largest_catch(case, controls=controls),
        kruskal_wallis_p(case.before.means, case.codes("period")[case.before.rows]),
    )


def _counts_shifted(before: SampleTotals, after: SampleTotals) -> bool:
    first, second = np.log(before.counts), np.log(after.counts)
    error = np.sqrt(first.var(ddof=1) / len(first) + second.var(ddof=1) / len(second))
    return bool(abs(first.mean() - second.mean()) > max(_COUNT_SHIFT, _COUNT_SHIFT_ERRORS * error))


def _haul_effect_p(case: Case) -> float:
    both = case.before + case.after
    exact = SampleTotals.of(both.counts, both.weights, both.rows)
    periods = case.flag("after")[exact.rows].astype(np.intp)
    model = fit_haul_model(exact, periods)
    return haul_effect_p(exact, periods, model) if model else nan


def _largest_catch(case: Case, *, controls: bool) -> LargestCatch:
    arms = [case.treated, case.controls] if controls else [case.treated]
    groups, lines = [group for arm in arms for group in (arm.before, arm.after)], case.rows["line"].to_numpy()
    catches = (
        LargestCatch(group.counts[-1] / group.counts.sum(), lines[group.rows[-1]], place % 2 == 1, place > 1)
        for place, group in enumerate(groups)
    )
    return max(catches, key=lambda catch: catch.share)

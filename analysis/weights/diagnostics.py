"""The measurements of one case on which its checklist rests."""

from dataclasses import dataclass
from math import isnan, nan

from analysis.weights.catches import Case
from analysis.weights.mean_tests import kruskal_wallis_p
from analysis.weights.permutation import matched_pairs
from analysis.weights.rounding import Rounding, rounding_of


@dataclass(frozen=True)
class LargestCatch:
    """The sample that holds the greatest `share` of the animals of its group, and its line in the file."""

    share: float
    line: int
    after: bool
    control: bool


@dataclass(frozen=True)
class Diagnostics:
    """Pairs are (before, after), of the treated samples. All but `rounding` need both periods.

    `matched_pairs` counts the samples with a partner of similar count in the other period. `p_steady`
    tests whether mean weights were alike in all the before periods.
    """

    rounding: tuple[Rounding, Rounding]
    mean_counts: tuple[float, float] = (nan, nan)
    matched_pairs: int = 0
    largest_catch: LargestCatch | None = None
    p_steady: float = nan


def diagnose(case: Case, *, compared: bool, net_ratio: float) -> Diagnostics:
    """Measure what could mislead the tests. The controls count only where they give a `net_ratio`."""
    weights, treated = case.rows["weight"].to_numpy(), case.flag("treated")
    # Scales are replaced over the years, so each period has its own step.
    before, after = (rounding_of(weights[treated & case.flag(period)]) for period in ("before", "after"))
    if not compared:
        return Diagnostics((before, after))
    periods = case.rows["period"].cat.codes.to_numpy()[case.before.rows]
    return Diagnostics(
        (before, after),
        (case.before.counts.mean(), case.after.counts.mean()),
        matched_pairs(case.before, case.after),
        _largest_catch(case, controls=not isnan(net_ratio)),
        kruskal_wallis_p(case.before.means, periods),
    )


def _largest_catch(case: Case, *, controls: bool) -> LargestCatch:
    groups = [case.before, case.after, *([case.controls_before, case.controls_after] if controls else [])]
    lines = case.rows["line"].to_numpy()
    catches = (
        LargestCatch(group.counts[-1] / group.counts.sum(), lines[group.rows[-1]], place % 2 == 1, place > 1)
        for place, group in enumerate(groups)
    )
    return max(catches, key=lambda catch: catch.share)

"""The sentence that heads the page: how many times day catches are night catches."""

import math

from analysis.design.estimate import Estimate
from analysis.diurnal.catch_ratio import has_clear_size
from analysis.diurnal.estimability import Obstacle
from analysis.diurnal.fit import SIGNIFICANCE, FitSummary
from analysis.diurnal.reports.phrases import NO_DAWN, confounding, explain, subject, times
from analysis.diurnal.steps.curve import CurveRecord
from analysis.results import Verdict
from analysis.wording import counted, interval, number, p_statement

# The two ratios get an explanation when they are further apart than this factor.
_AGREEMENT = 1.25
# A sentence without its full stop, its design, and what the paper's curve says.
Wording = tuple[str, str, str]


def headline(record: CurveRecord) -> Verdict:
    """Word the answer: the paper's fit decides whether there is a cycle, and the catch ratio its size."""
    verdict = _comparison(record)
    if not record.clock_in_doubt:
        return verdict
    return Verdict.headline(
        "Check the clock first: the hauls fill one working day, and it puts that day far from noon.",
        f"If the clock is right: {verdict.sentence} {verdict.design}",
    ).with_paper(verdict.paper)


def _comparison(record: CurveRecord) -> Verdict:
    curve = record.curve
    fit, ratio = curve.outcome, curve.quotable_ratio
    what = subject(curve.species, curve.group) + " by weight" * record.amount.by_weight
    if isinstance(fit, Obstacle):
        reason, advice = (record.untimed.what, "") if record.untimed else explain(fit)
        apart = f" Hauls are compared only within each “{record.within}”." if record.within and advice else ""
        return Verdict.headline(f"Day and night catches{what} cannot be compared: {reason}.", advice + apart)
    compared = f"compared within each day{f' and “{record.within}”' if record.within else ''}"
    basis = f"{counted(curve.hauls, 'haul')}, {compared}"
    doubt = confounding(record.balance)
    if record.balance and (vessel := record.balance.vessel):
        return Verdict.headline(
            f"Day and night catches{what} cannot be compared across vessels.",
            f"{doubt[0].upper()}{doubt[1:]}. Choose “{vessel.column}” as the vessel to compare within. The "
            "curve below mixes vessels.",
        )
    sentence, design, paper = (_cycle if fit.is_clear else _no_cycle)(fit, ratio, what, basis)
    if doubt:
        sentence += f"; but {doubt}, which may {'be the cause' if fit.is_clear else 'hide a cycle'}"
    return Verdict.headline(f"{sentence}.", design).with_paper(paper)


def _no_cycle(fit: FitSummary, ratio: Estimate | None, what: str, basis: str) -> Wording:
    same = f"Day and night catches{what} do not clearly differ"
    paper = (
        f"The paper's D, for a typical haul, is {number(fit.d)} ({p_statement(max(fit.p, fit.contrast.p))})."
    )
    if ratio and ratio.p >= SIGNIFICANCE:
        return f"{same}: {_day_over_night(ratio)}", f"The ratio of total catches in {basis}.", paper
    design = f"From {basis}."
    if ratio:
        design += (
            f" In total, {_day_over_night(ratio)}. A typical haul shows no clear difference, so that may "
            "come from a few large catches."
        )
    return same, design, paper


def _cycle(fit: FitSummary, ratio: Estimate | None, what: str, basis: str) -> Wording:
    if fit.dawn_is_at_a_bound:
        sentence = f"Catches{what} vary with the hour, but show no clear day level and night level"
        return sentence, f"From {basis}. {NO_DAWN}", ""
    by_day = fit.contrast.value > 0
    more, less = ("day", "night") if by_day else ("night", "day")
    typical = (
        f"A typical haul catches {number(times(abs(fit.contrast.value)), 2)} times as much by {more}, on "
        f"the paper's scale of catch + 1 (D = {number(fit.d)})."
    )
    unsure = f"Catches{what} are usually higher by {more}, by an unsure amount"
    if ratio is None:
        return unsure, f"From {basis}. Too few catches carry the total to give a ratio.", typical
    towards = ratio if by_day else ratio.scaled(-1)
    size = f"{_times(towards)} times {less} catches {_interval(towards)}"
    if not has_clear_size(ratio, fit.contrast):
        design = (
            f"From {basis}. The total hangs on the largest catches, which do not clearly follow the cycle."
        )
        return f"{unsure}: in total, {size}", design, typical
    gap = towards.value - abs(fit.contrast.value)
    if gap > math.log(_AGREEMENT):
        typical += " Zeros and the added 1 shrink that figure, and large catches count for little in it."
    elif gap < -math.log(_AGREEMENT):
        typical += " The total differs less, because its largest catches follow the cycle less."
    design = f"The ratio of total catches, which an index needs, in {basis}."
    return f"{more.capitalize()} catches{what} are about {size}", design, typical


def _day_over_night(ratio: Estimate) -> str:
    return f"day catches are {_times(ratio)} times night catches {_interval(ratio)}"


def _digits(ratio: Estimate) -> int:
    """Three where two would round a clear ratio, or its limit, to 1.0."""
    return 3 if ratio.p < SIGNIFICANCE and min(map(abs, ratio.interval)) < 0.05 else 2


def _times(ratio: Estimate) -> str:
    return number(times(ratio.value), _digits(ratio))


def _interval(ratio: Estimate) -> str:
    low, high = map(times, ratio.interval)
    return f"(95% interval {interval(low, high, _digits(ratio))})"

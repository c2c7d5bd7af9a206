"""The checklist that follows the fit of the curve."""

import math

from analysis.diurnal.balance import Balance, VesselEffect
from analysis.diurnal.diagnostics import CycleCentre, CycleDiagnostics
from analysis.diurnal.estimability import Obstacle
from analysis.diurnal.fit import FitSummary
from analysis.diurnal.reports.phrases import explain, imbalances
from analysis.diurnal.search import at_bounds
from analysis.diurnal.solar_time import clock_face
from analysis.diurnal.steps.curve import CurveRecord
from analysis.results import Check, OfPaper
from analysis.wording import counted, listed, number

AMPLE_HAULS = 20
_AMPLE_NOISY_HAULS = 100
_FURTHEST_CENTRE = 1.5
_LONGEST_SEASON = 150


def curve_checks(record: CurveRecord) -> dict[str, Check]:
    """Word the checks that apply to the curve, or the one failure if there is no curve."""
    fit, measured = record.curve.outcome, record.diagnostics
    if record.no_cycle:
        return {
            "hauls": Check("ok", f"The index needs no day-night ratio. It has none, as {record.no_cycle}.")
        }
    if isinstance(fit, Obstacle):
        reason, advice = explain(fit)
        return {"hauls": Check("failed", f"Day and night cannot be compared: {reason}. {advice}".strip())}
    assert measured and record.balance
    found = {
        "hauls": _hauls(measured),
        "vessel": _vessel(record.balance.vessel),
        "balance": _balance(record.balance, record.within),
        "clock": _clock(measured.centre, record.clock),
        "search": _search(fit),
        "transition": _transition(fit, measured.rise_seen),
        "scatter": _scatter(measured),
        "zeros": _about_d(_zeros(measured.zero_share, 1 - record.curve.n / record.curve.hauls), fit),
        "effort": _about_d(_effort(measured.typical_catch, record), fit),
        "season": _season(fit, measured),
    }
    return {name: check for name, check in found.items() if check}


def _about_d(check: Check | None, fit: FitSummary) -> Check | None:
    """What shrinks D can hide a cycle. Once the cycle is clear, it changes only the paper's own figures."""
    return Check(check.status, OfPaper(check.text)) if check and fit.is_clear else check


def _hauls(measured: CycleDiagnostics) -> Check:
    by_day, by_night = measured.day_hauls, measured.night_hauls
    text = f"{by_day:,} day hauls and {by_night:,} night hauls fall on dates that have both"
    if min(by_day, by_night) >= AMPLE_HAULS:
        return Check("ok", f"{text}.")
    return Check(
        "warning",
        f"Only {text}. The answer rests on those few, so its interval is rough. Add years if you can.",
    )


def _vessel(vessel: VesselEffect | None) -> Check | None:
    if vessel is None:
        return None
    if (within := vessel.within) is None:
        outcome = "too few day and night hauls are left to compare"
    else:
        outcome = f"D = {number(within.d)}, which is {'a' if within.is_clear else 'no'} clear cycle"
    return Check(
        "warning",
        "Several vessels fished on the same days, and a difference between them can pass for a cycle or "
        f"hide one. Within each “{vessel.column}”, {outcome}. Choose that column to compare within.",
    )


def _balance(balance: Balance, within: str) -> Check | None:
    if found := imbalances(balance):
        advice = "Compare within a stratum" if within else "Compare within a vessel or stratum"
        return Check(
            "warning",
            f"Night hauls lie {listed(found)} than the day hauls that they are compared with, so a "
            f"difference between places can pass for a daily cycle. {advice}, or keep to an area fished "
            "round the clock.",
        )
    alike = [
        name
        for name, known in (("depths", balance.depth), ("places", balance.north or balance.east))
        if known
    ]
    return Check("ok", f"Day and night hauls lie in like {listed(alike)}.") if alike else None


def _clock(centre: CycleCentre | None, clock: str) -> Check | None:
    if centre is None:
        return None
    noon, name = (12, "noon") if centre.peaks_by_day else (0, "midnight")
    peak = f"Catches peak at about {clock_face(noon + centre.offset)} solar time"
    if abs(centre.offset) <= _FURTHEST_CENTRE:
        return Check("ok", f"{peak}, near {name}, as they should if the clock is right.")
    chance = " The cycle is weak, so this may be chance." if abs(centre.offset) < 2 * centre.se else ""
    return Check(
        "warning",
        f"{peak}, {abs(centre.offset):.1f} hours from {name}. That usually means a wrong time zone, or a "
        f"longitude with the wrong sign. Check that the file's times are {clock}.{chance}",
    )


def _search(fit: FitSummary) -> Check | None:
    shape = fit.shape
    if not shape.free:
        return None
    advice = "Fix it, or choose the sinusoid."
    if stuck := at_bounds(shape):
        ends = listed(f"{shape.symbol(name)} = {getattr(shape, name):.3g}" for name in stuck)
        return Check("warning", f"The search ended at its limit, {ends}: the data do not settle it. {advice}")
    symbol = shape.symbol("middle")
    if fit.rivals:
        others = listed(f"{rival:.1f}" for rival in fit.rivals)
        return Check(
            "warning",
            f"{symbol} = {shape.middle:.1f} fits hardly better than {others}: the signal is too weak to time "
            f"the change from night to day. {advice}",
        )
    if not fit.is_clear:
        return Check("warning", f"With no clear difference, the curve's timing is mostly noise. {advice}")
    return Check("ok", f"The search for {listed(map(shape.symbol, shape.free))} found one clear best fit.")


def _transition(fit: FitSummary, seen: float) -> Check | None:
    if fit.shape.kind != "sinusoid" and fit.reach < 0.9:
        return Check(
            "warning",
            f"The curve does not level off by day and by night, so D = {number(fit.d)} overstates their "
            f"difference of {number(fit.contrast.value)}, which the answer uses. Try the sinusoid.",
        )
    if seen < 0.8:
        return Check(
            "warning",
            f"The hauls cover only {seen:.0%} of the curve's rise from midnight to noon, and the rest is "
            "extrapolated. The logistic or sun curve needs no hauls at those hours.",
        )
    return None


def _scatter(measured: CycleDiagnostics) -> Check | None:
    ratio = measured.scatter_ratio
    if math.isnan(ratio):
        return None
    if not measured.scatter_differs:
        return Check("ok", "Catches scatter about as much by night as by day.")
    noisier, calmer = ("night", "day") if ratio > 1 else ("day", "night")
    text = f"Catches scatter {max(ratio, 1 / ratio):.1f} times as much by {noisier} as by {calmer}"
    if (hauls := measured.night_hauls if ratio > 1 else measured.day_hauls) < _AMPLE_NOISY_HAULS:
        return Check("warning", f"{text}. With only {hauls:,} {noisier} hauls, the curve's band runs narrow.")
    return Check("warning", OfPaper(f"{text}. The published intervals and tests assume equal scatter."))


def _zeros(share: float, dropped: float) -> Check | None:
    if share > 0.3:
        text = f"{share:.0%} of the fitted catches are zero, which flattens the curve and pulls D towards 0"
    elif dropped > 0.5:
        text = f"The rule for zeros drops {dropped:.0%} of the hauls, so D holds where the species is common"
    else:
        return None
    return Check("warning", f"{text}. Compare the rules for zero catches.")


def _effort(typical: float, record: CurveRecord) -> Check | None:
    if typical >= 1:
        return None
    unit = f"times an animal's weight {record.catch_unit}" if record.amount.by_weight else record.catch_unit
    return Check(
        "warning",
        f"A typical catch is only {number(typical, 2)} {unit}, so the 1 in ln(catch + 1) swamps it and "
        "shrinks D, though not the catch ratio. Give catches per a larger effort, near that of one haul.",
    )


def _season(fit: FitSummary, measured: CycleDiagnostics) -> Check | None:
    seasons, days = measured.seasons, measured.season_days
    if fit.shape.kind == "sun" or (seasons < 2 and days <= _LONGEST_SEASON):
        return None
    span = counted(seasons, "season") if seasons > 1 else f"{days} days of the year"
    return Check(
        "warning", f"The hauls span {span}, but dawn is held at one hour. Choose a season, or the sun curve."
    )

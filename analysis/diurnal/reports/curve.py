"""The headline, and the tables of the one curve for all years."""

import math

import numpy as np
import pandas as pd

from analysis.diurnal.estimability import Obstacle
from analysis.diurnal.fit import SIGNIFICANCE
from analysis.diurnal.reports.checks import curve_checks
from analysis.diurnal.reports.phrases import NO_DAWN, explain, subject, times
from analysis.diurnal.steps.curve import CurveRecord, GroupCurve, UnknownHauls
from analysis.diurnal.zeros import STRATEGIES
from analysis.results import HEADLINE, Result, Verdict
from analysis.wording import counted, interval, number, p_statement

_ESTIMATES = ("d", "d_se", "d_low", "d_high", "beta", "beta_se", "alpha", "alpha_se", "a0", "a0_se")
_RATIOS = ("day_night_ratio", "day_night_low", "day_night_high", "p")


def report_curve(record: CurveRecord) -> Result:
    """Word the headline and the checklist, with the tables `data` and `curve`."""
    curve, left_out = record.curve, _left_out(record.unknown)
    return Result(
        tables={
            "data": pd.DataFrame(
                [{"hauls": curve.hauls, "positive": curve.positive, "caught": curve.caught}]
            ),
            "curve": pd.DataFrame([curve_row(curve)]),
        },
        verdicts={HEADLINE: _headline(record)},
        checks=curve_checks(record),
        units={"catch": record.catch_unit, "depth": record.depth_unit, "clock": record.clock},
        notes=_notes(record, left_out),
        left_out=left_out,
    )


def report_nothing(record: object) -> Result:
    """Report a step whose record only figures read."""
    return Result()


def curve_row(curve: GroupCurve) -> dict[str, object]:
    """Lay out one curve as a row of the tables `curve`, `groups` and `species`."""
    row: dict[str, object] = {"n": curve.n, "days": curve.days} | dict.fromkeys(
        _ESTIMATES + _RATIOS, math.nan
    )
    if isinstance(curve.outcome, Obstacle):
        return row | {"status": curve.outcome.status}
    fit, shape = curve.outcome, curve.outcome.shape
    names = {"logistic": {"middle": "beta", "rate": "alpha"}, "sun": {"middle": "a0"}}.get(shape.kind, {})
    for parameter in ("middle", "rate"):
        if name := names.get(parameter):
            row |= {name: getattr(shape, parameter), f"{name}_se": fit.se.get(parameter, math.nan)}
    row |= dict(zip(_ESTIMATES, (fit.d, fit.d_se, *fit.amplitude.interval()), strict=False))
    ratios = map(times, (fit.contrast.value, *fit.contrast.interval()))
    status = "timing unclear" if fit.timing_is_unsettled else "ok"
    return row | dict(zip(_RATIOS, (*ratios, fit.p), strict=True)) | {"status": status}


def _headline(record: CurveRecord) -> Verdict:
    curve = record.curve
    fit, what = curve.outcome, subject(curve.species, curve.group)
    if isinstance(fit, Obstacle):
        reason, advice = explain(fit)
        return Verdict(f"Day and night catches{what} cannot be compared: {reason}.", advice)
    contrast = fit.contrast
    low, high = contrast.interval()
    numbers = (
        f"D = {number(fit.d)} on the scale ln(catch {record.catch_unit} + 1), from "
        f"{counted(curve.n, 'haul')} on {counted(curve.days, 'day')}."
    )
    if not fit.is_clear:
        same = f"Day and night catches{what} do not clearly differ"
        ratio = (
            f"day catches are {number(times(contrast.value), 2)} times night catches "
            f"(95% interval {interval(times(low), times(high), 2)})"
        )
        if contrast.p >= SIGNIFICANCE:
            return Verdict(f"{same}: {ratio}.", numbers)
        luck = f"By the best of the many curves tried, {ratio}, but chance alone can fit one so well."
        return Verdict(f"{same} ({p_statement(fit.p)}).", f"{luck} {numbers}")
    if fit.dawn_is_at_a_bound:
        return Verdict(
            f"Catches{what} vary with the hour, but show no clear day level and night level.",
            f"{NO_DAWN} {numbers}",
        )
    more, less = ("Day", "night") if contrast.value > 0 else ("Night", "day")
    low, high = sorted((abs(low), abs(high)))
    digits = 3 if abs(contrast.value) < 0.2 else 2
    return Verdict(
        f"{more} catches{what} are about {number(times(abs(contrast.value)), digits)} times {less} "
        f"catches (95% interval {interval(times(low), times(high), digits)}).",
        numbers,
    )


def _left_out(unknown: UnknownHauls) -> pd.DataFrame:
    reasons = np.select(
        [unknown.lacks_count, unknown.lacks_lengths],
        ["the count is unknown, which is not a zero", "some of the catch has no length"],
        "the sun's altitude is unknown",
    )
    return pd.DataFrame({"file": unknown.file, "line": unknown.lines, "reason": reasons}).astype(
        {"file": "str", "reason": "str"}
    )


def _notes(record: CurveRecord, left_out: pd.DataFrame) -> tuple[str, ...]:
    curve, asked = record.curve, record.asked
    notes = [f"The file's times are taken as {record.clock}, and catches are {record.catch_unit}."]
    for reason, hauls in left_out["reason"].value_counts().items():
        notes.append(f"Left out {counted(hauls, 'haul')}: {reason}.")
    if asked != curve.group:
        notes.append(f"Lengths come in wider classes, so {asked.label} really counts {curve.group.label}.")
    if curve.n < curve.hauls:
        notes.append(
            f"The zero strategy, {STRATEGIES[record.strategy].lower()}, keeps {curve.n:,} of "
            f"{counted(curve.hauls, 'haul')}."
        )
    return tuple(notes)

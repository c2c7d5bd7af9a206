"""The tables and notes of the one curve for all years."""

import math

import numpy as np
import pandas as pd

from analysis.diurnal.estimability import Obstacle
from analysis.diurnal.reports.checks import curve_checks
from analysis.diurnal.reports.headline import headline
from analysis.diurnal.reports.phrases import subject, times
from analysis.diurnal.steps.curve import CurveRecord, GroupCurve, UnknownHauls
from analysis.diurnal.zeros import STRATEGIES
from analysis.results import HEADLINE, Result
from analysis.wording import counted, number

_ESTIMATES = ("d", "d_se", "d_low", "d_high", "beta", "beta_se", "alpha", "alpha_se", "a0", "a0_se")
_RATIOS = ("day_night_ratio", "day_night_low", "day_night_high", "p")
_CATCH_RATIOS = ("catch_ratio", "catch_ratio_low", "catch_ratio_high")


def report_curve(record: CurveRecord) -> Result:
    """Word the headline and the checklist, with the tables `data` and `curve`."""
    curve, left_out = record.curve, _left_out(record.unknown, record.amount.measure)
    return Result(
        tables={
            "data": pd.DataFrame(
                [{"hauls": curve.hauls, "positive": curve.positive, "caught": curve.caught}]
            ),
            "curve": pd.DataFrame([curve_row(curve)]),
        },
        verdicts={HEADLINE: headline(record)},
        checks=curve_checks(record),
        units={
            "catch": record.catch_unit,
            "depth": record.depth_unit,
            "clock": record.clock,
            "subject": subject(curve.species, curve.group),
        },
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
    log_ratios = (curve.log_ratio.value, *curve.log_ratio.interval) if curve.log_ratio else [math.nan] * 3
    catch_ratio = dict(zip(_CATCH_RATIOS, map(times, log_ratios), strict=True))
    if isinstance(curve.outcome, Obstacle):
        return row | {"status": curve.outcome.status} | catch_ratio
    fit, shape = curve.outcome, curve.outcome.shape
    names = {"logistic": {"middle": "beta", "rate": "alpha"}, "sun": {"middle": "a0"}}.get(shape.kind, {})
    for parameter in ("middle", "rate"):
        if name := names.get(parameter):
            row |= {name: getattr(shape, parameter), f"{name}_se": fit.se.get(parameter, math.nan)}
    row |= dict(zip(_ESTIMATES, (fit.d, fit.d_se, *fit.amplitude.interval), strict=False))
    ratios = map(times, (fit.contrast.value, *fit.contrast.interval))
    status = "timing unclear" if fit.timing_is_unsettled else "ok"
    return row | dict(zip(_RATIOS, (*ratios, fit.p), strict=True)) | {"status": status} | catch_ratio


def _left_out(unknown: UnknownHauls, measure: str) -> pd.DataFrame:
    reasons = np.select(
        [unknown.lacks_count, unknown.lacks_lengths],
        [f"the {measure} is unknown, which is not a zero", "some of the catch has no length"],
        "the sun's altitude is unknown",
    )
    return pd.DataFrame({"file": unknown.file, "line": unknown.lines, "reason": reasons}).astype(
        {"file": "str", "reason": "str"}
    )


def _notes(record: CurveRecord, left_out: pd.DataFrame) -> tuple[str, ...]:
    curve, asked = record.curve, record.asked
    unit = f"{record.amount.unit} {record.catch_unit}" if record.amount.by_weight else record.catch_unit
    notes = [f"The file's times are taken as {record.clock}."] * (not record.untimed)
    notes.append(f"In the exported tables, catches are {unit}.")
    if record.amount.by_weight and curve.fit:
        notes.append(
            f"The curve for a typical haul takes weights in units of {number(record.one_animal)} "
            f"{record.amount.unit}, which stands for one animal in ln(catch + 1)."
        )
    for reason, hauls in left_out["reason"].value_counts().items():
        notes.append(f"Left out {counted(hauls, 'haul')}: {reason}.")
    if asked != curve.group:
        notes.append(f"Lengths come in wider classes, so {asked.label} really counts {curve.group.label}.")
    if curve.n < curve.hauls and not record.no_cycle:
        notes.append(
            f"The rule for zeros, “{STRATEGIES[record.strategy]}”, leaves {curve.n:,} of "
            f"{counted(curve.hauls, 'haul')} in the curve."
        )
    return tuple(notes)

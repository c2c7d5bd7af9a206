"""Picks from a step's table, record and result what the summary shows, or says why there is nothing."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.diurnal.estimability import Obstacle
from analysis.diurnal.hauls import TidyHauls
from analysis.diurnal.lengths import LengthGroup
from analysis.diurnal.reports.index import index_verdict
from analysis.diurnal.reports.phrases import explain
from analysis.diurnal.steps.curve import CurveRecord
from analysis.diurnal.steps.years import YearsRecord
from analysis.growth.animals import Animals
from analysis.growth.fitting import OK
from analysis.growth.steps.fits import FittedCurves
from analysis.growth.steps.length_weight import WeightAtLength
from analysis.growth.weight_verdicts import LINE, mean_weight
from analysis.results import HEADLINE, Result
from analysis.summary.findings import CatchPictures, CycleFinding, IndexFinding, SizeFinding
from analysis.weights.catches import Catches
from analysis.weights.steps.trend import WeightTrend

_MOST_POINTS = 1500


def index(data: TidyHauls, record: YearsRecord, result: Result) -> IndexFinding | str:
    if not record.index.years:
        return "No haul has a known catch of it, a stratum and an area."
    as_caught = index_verdict(replace(record.index, fit=None)).sentence
    return IndexFinding(table=result.tables["index"], record=record.index, sentence=as_caught)


def cycle(data: TidyHauls, record: CurveRecord, result: Result) -> CycleFinding | str:
    """The ratio, unless the one-species headline would not quote it."""
    curve = record.curve
    fit, ratio = curve.outcome, curve.quotable_ratio
    if record.no_cycle:
        return f"{record.no_cycle[0].upper()}{record.no_cycle[1:]}."
    if isinstance(fit, Obstacle):
        return f"There is no ratio: {explain(fit)[0]}."
    if record.clock_in_doubt:
        return "Check the clock first: the hauls fill one working day, and it puts that day far from noon."
    if record.balance and (vessel := record.balance.vessel):
        return f"The answer changes when hauls are compared within each “{vessel.column}”."
    if fit.dawn_is_at_a_bound:
        return "The catches show no clear day level and night level."
    if ratio is None or curve.gridded is None:
        return "Too few catches carry the total to give a ratio."
    agree = ratio.value * fit.contrast.value > 0
    p = max(fit.p, fit.contrast.p, ratio.p) if agree else 1.0
    return CycleFinding(log_ratio=ratio, p=p, hauls=curve.hauls, gridded=curve.gridded)


def weight(catches: Catches, record: WeightTrend, result: Result) -> WeightTrend | str:
    """Where most catches lack a count or a weight, the rest are no fair share: small ones get counted."""
    usable = int((catches.rows["weight"] + catches.rows["step"] > 0).sum())
    if math.isnan(record.mean_weight):
        return "Too few of its rows have both a count and a weight."
    return "Most of its rows lack a count or a weight." if len(catches.left_out) > usable else record


def growth(animals: Animals, record: FittedCurves, result: Result) -> SizeFinding:
    """The one curve for all. An L∞ that the data do not bound is no estimate."""
    row, why_not = record.table.iloc[-1], ""
    if row["status"] != OK:
        why_not = result.verdicts[HEADLINE].sentence
    elif math.isinf(row["linf_high"]):
        why_not = "These data give L∞ no upper limit."
    curve = record.curves[record.curves["observed"]]
    return SizeFinding(
        estimates=dict(row),
        points=_to_draw(record.points["age"], record.points["length"]),
        curve=pd.DataFrame({"x": curve["age"], "y": curve["length"]}),
        units=result.units,
        verdict=result.verdicts[HEADLINE],
        why_not=why_not,
    )


def line(animals: Animals, record: WeightAtLength, result: Result) -> SizeFinding | str:
    if record.lines.empty or math.isnan((row := record.lines.iloc[-1])["b"]):
        return "Too few of its specimens have both a length and a weight."
    lengths = pd.Series(np.linspace(row["shortest"], row["longest"], 60))
    points = record.points[~record.points["slip"]]
    return SizeFinding(
        estimates=dict(row),
        points=_to_draw(points["length"], points["mass"]),
        curve=pd.DataFrame({"x": lengths, "y": mean_weight(row, lengths)}),
        units=result.units,
        verdict=result.verdicts[LINE],
    )


def _to_draw(x: pd.Series, y: pd.Series) -> pd.DataFrame:
    """The distinct points; of very many, an even share."""
    points = pd.DataFrame({"x": x, "y": y}).dropna().drop_duplicates().sort_values(["x", "y"])
    places = np.linspace(0, len(points) - 1, min(len(points), _MOST_POINTS)).round().astype(int)
    return points.iloc[places].astype("float32").reset_index(drop=True)


def pictures(by_index: TidyHauls | None, by_number: TidyHauls | None) -> CatchPictures | None:
    """Where the species was caught, by the index's measure, and at which lengths, by number."""
    if by_index is None:
        return None
    lon, lat, effort = (by_index.hauls[name].to_numpy() for name in ("lon", "lat", "effort"))
    rate = by_index.counts(LengthGroup()) / effort
    drawn = (rate > 0) & ~np.isnan(lon + lat)
    places = pd.DataFrame({"lon": lon[drawn], "lat": lat[drawn], "rate": rate[drawn]})
    if by_number is None or not (by_number.lengths > 0).any():
        return CatchPictures(places=places, lengths=None)
    rows = by_number.catches[(by_number.lengths > 0) & (by_number.catches["count"] > 0)]
    rows = rows.assign(year=by_number.hauls["year"].to_numpy()[rows["haul"]])
    lengths = rows.groupby(["year", "length"])["count"].sum().reset_index(name="number")
    if lengths.empty:
        return CatchPictures(places=places, lengths=None)
    measured = rows["haul"][rows["year"] == rows["year"].max()].nunique()
    return CatchPictures(places=places, lengths=lengths, hauls_measured=measured)

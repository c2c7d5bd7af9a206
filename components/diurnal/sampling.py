"""Residuals through the day, and when and where the survey fished."""

import math
from typing import Any

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.diurnal.settings import DiurnalSettings
from analysis.diurnal.steps.curve import CurveRecord, FittedHauls
from analysis.diurnal.steps.sampling import SamplingRecord
from analysis.results import Result
from components import theme
from components.blocks import Block, Figure, folded
from components.diurnal.axes import DAY_COLOUR, NIGHT_COLOUR, SOLAR_TIME, daily_plot, drawn_points, year_axis
from service.analyses.diurnal import CURVE, SAMPLING

_EXTENTS = {"day": "Date", "lat": "Latitude (°N)", "lon": "Longitude (°E)"}


def sampling_section(result: Result, settings: DiurnalSettings) -> list[Block]:
    curve = CURVE.finished_in(result)
    coverage: list[Block] = [hours_figure(curve, "hours")] if curve.points else []
    if sampling := SAMPLING.record_in(result):
        coverage.append(_extent_figure(sampling.extent))
        if len(sampling.lon):
            coverage.append(_positions_figure(sampling))
    residuals = [_residuals_figure(curve.points, result)] if curve.points else []
    return [*folded("When and where the survey fished", coverage), *folded("Residuals", residuals)]


def hours_figure(record: CurveRecord, name: str) -> Figure:
    sides = ("Day", record.day_hauls, DAY_COLOUR), ("Night", record.night_hauls, NIGHT_COLOUR)
    traces = [
        {
            "type": "bar",
            "name": side,
            "x": theme.values(np.arange(24) + 0.5),
            "y": theme.values(hauls),
            "marker": {"color": color},
            "hovertemplate": "%{y:,} hauls",
        }
        for side, hauls, color in sides
    ]
    plot = theme.plot(
        traces, x=SOLAR_TIME, y="Hauls", height=320, barmode="stack", xaxis={"range": [0, 24], "dtick": 3}
    )
    caption = "Night is when the sun is below -5°, but 21 to 3 h is always night and 9 to 15 h always day."
    return Figure(name, "Hauls by hour", plot, caption)


def _residuals_figure(points: FittedHauls, result: Result) -> Figure:
    drawn = drawn_points(len(points.t))
    trace = theme.points(
        points.t[drawn].round(2),
        points.residual[drawn].round(2),
        theme.faded(theme.BLUE, 0.4),
        marker={"size": 4},
        customdata=theme.values(points.line[drawn]),
        hovertemplate="Line %{customdata}: %{y}<extra></extra>",
    )
    plot = daily_plot([trace], result, y="Residual (log scale)", height=320, shapes=[theme.rule(y=0)])
    caption = "A good curve leaves an even band round 0. A wider band in the shade means noisier nights."
    return Figure("residuals", "Residuals through the day", plot, caption)


def _longitude_axis(longitudes: Floats) -> dict[str, Any]:
    """Across the date line the axis runs on past 180, and its labels do not."""
    if longitudes.max() <= 180:
        return {}
    step = next(step for step in (1, 2, 5, 10, 30, 60) if longitudes.max() - longitudes.min() <= 8 * step)
    ticks = range(0, 361, step)
    return {"tickvals": list(ticks), "ticktext": [str(tick - 360 * (tick > 180)) for tick in ticks]}


def _extent_panel(measure: str, rows: pd.DataFrame) -> dict[str, Any]:
    def axis_values(values: np.ndarray) -> np.ndarray:
        if measure != "day":
            return values
        dates = (np.datetime64("2001-01-01") + np.nan_to_num(values).astype(int)).astype(str).astype(object)
        return np.where(np.isnan(values), np.array(None), dates)

    gaps, traces = np.full(len(rows), np.nan), []
    across = np.column_stack((rows["year"], rows["year"], gaps)).ravel()
    for low, high, name, width in (("first", "last", "All hauls", 1), ("low", "high", "Middle 80%", 4)):
        upward = axis_values(np.column_stack((rows[low], rows[high], gaps)).ravel())
        traces.append(theme.line(across, upward, theme.BLUE, name=name, line={"width": width}))
    medians = axis_values(rows["median"].to_numpy())
    traces.append(theme.points(rows["year"], medians, theme.VERMILION, name="Median", marker={"size": 6}))
    axis = _longitude_axis(rows[["first", "last"]].to_numpy()) if measure == "lon" else {}
    if measure == "day":
        axis = {"type": "date", "tickformat": "%e %b"}
    years = year_axis(rows["year"])
    years["dtick"] *= 2 if len(rows) > 4 else 1
    return theme.plot(traces, x="Year", y="", xaxis=years, yaxis=axis)


def _extent_figure(extent: pd.DataFrame) -> Figure:
    panels = [
        (_EXTENTS[str(name)], _extent_panel(str(name), rows)) for name, rows in extent.groupby("measure")
    ]
    caption = "A year that stands apart here may owe its D to other dates or another area."
    return Figure(
        "extent", "The survey's dates and extent", theme.small_multiples(panels, row_height=290), caption
    )


def _positions_figure(record: SamplingRecord) -> Figure:
    drawn = drawn_points(len(record.lon))
    lon, lat, night = record.lon[drawn], record.lat[drawn], record.night[drawn]
    traces = [
        theme.points(
            lon[rows].round(3),
            lat[rows].round(3),
            theme.faded(color, 0.75),
            name=name,
            marker={"size": 5, "symbol": symbol},
        )
        for name, rows, color, symbol in (
            ("Night", night, NIGHT_COLOUR, "diamond-open"),
            ("Day", ~night, DAY_COLOUR, "circle"),
        )
    ]
    stretch = 1 / max(0.1, math.cos(math.radians(lat.mean())))
    plot = theme.plot(
        traces,
        x=_EXTENTS["lon"],
        y=_EXTENTS["lat"],
        height=460,
        xaxis=_longitude_axis(lon),
        yaxis={"scaleanchor": "x", "scaleratio": stretch},
    )
    caption = (
        "Day and night hauls should be mixed. If they fall in different places, a difference between places "
        "can pass for a daily cycle. At most 2,500 are drawn."
    )
    return Figure("positions", "Haul positions", plot, caption)

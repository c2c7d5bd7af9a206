"""The axes, night shading and bands that the day and night figures share."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Indices
from analysis.diurnal.grids import GriddedBands, GriddedCurve
from analysis.diurnal.solar_time import TWILIGHT_ALTITUDE
from analysis.diurnal.steps.curve import GroupCurve
from analysis.results import Result
from analysis.wording import number
from components import theme
from components.theme import BLUE, GREY, VERMILION, Trace
from service.analyses.diurnal import CURVE

DAY_COLOUR, NIGHT_COLOUR = theme.ORANGE, theme.PALETTE[6]
SOLAR_TIME = "Solar time (h)"
RELATIVE = "Catch relative to noon"
D_AXIS = "D (day less night, log scale)"
MOST_POINTS = 2500


def drawn_points(size: int) -> Indices:
    """The positions of as many of `size` points as can be drawn at once, spread evenly through them."""
    return np.linspace(0, size - 1, min(size, MOST_POINTS)).astype(int)


def panel_name(name: str, longest: int = 22) -> str:
    """The user's text, safe and short enough to head a small panel. A bracketed Latin name goes first."""
    name = name if len(name) <= longest else name.partition(" (")[0]
    return theme.short(name, longest)


def model_unit(result: Result) -> str:
    """What the paper's model takes catches in: `per km`, or by weight `in 1.2 kg per km`."""
    record = CURVE.finished_in(result)
    weight = f"in {number(record.one_animal)} {record.amount.unit} " * record.amount.by_weight
    return theme.plain(weight + record.catch_unit)


def log_catch(result: Result) -> str:
    return f"ln(catch {model_unit(result)} + 1)"


def daily_plot(
    traces: Sequence[Trace],
    result: Result,
    *,
    y: str,
    by_sun: bool = False,
    hour_ticks: int = 3,
    **layout: Any,
) -> dict[str, Any]:
    """A plot against solar time, or `by_sun` against the sun's altitude, with night shaded."""
    axis: dict[str, Any]
    if by_sun:
        known = [x for trace in traces for x in trace["x"] if x is not None]
        span = [min(known) - 1, max(known) + 1]
        nights = [(span[0], max(span[0], TWILIGHT_ALTITUDE))]
        title, axis = "Sun's altitude (°)", {"range": span}
    else:
        dawn = CURVE.finished_in(result).dawn
        nights = [(0, dawn), (24 - dawn, 24)]
        title, axis = SOLAR_TIME, {"range": [0, 24], "dtick": hour_ticks}
    shade = {"type": "rect", "xref": "x", "yref": "y domain", "y0": 0, "y1": 1, "layer": "below"}
    shapes = [{**shade, "x0": a, "x1": b, "fillcolor": theme.NIGHT, "line": {"width": 0}} for a, b in nights]
    return theme.plot(traces, x=title, y=y, xaxis=axis, shapes=shapes + layout.pop("shapes", []), **layout)


def ratio_axis(low: float, high: float) -> dict[str, Any]:
    """An axis of natural logarithms that spans these and noon, labelled with the ratios that they mean."""
    low, high = min(low, -0.1), max(high, 0.1)
    margin = 0.06 * (high - low)
    if high - low < 1.6:
        ratios = [0.25, 0.33, 0.5, 0.67, 0.8, 1, 1.25, 1.5, 2, 3, 4]
        ticks, labels = np.log(ratios).tolist(), [f"×{ratio:g}" for ratio in ratios]
    else:
        base = 2 if high - low < 6 else 4 if high - low < 12 else 10 ** math.ceil((high - low) / 18)
        powers = range(math.floor(low / math.log(base)), math.ceil(high / math.log(base)) + 1)
        ticks = [power * math.log(base) for power in powers]
        labels = [f"×{base**power:,}" if power >= 0 else f"×1/{base**-power:,}" for power in powers]
    return {"range": [low - margin, high + margin], "tickvals": ticks, "ticktext": labels}


def year_axis(years: pd.Series) -> dict[str, Any]:
    first, last = int(years.min()), int(years.max())
    step = next((step for step in (1, 2, 5, 10) if last - first <= 12 * step), 100)
    return {"range": [first - 0.6, last + 0.6], "tick0": 0, "dtick": step, "tickformat": "d"}


def ratio_line(x: Floats, log_ratio: Floats, color: str, name: str | None, **extra: Any) -> Trace:
    ratios = theme.values(np.exp(np.minimum(log_ratio, 50)))
    hover = {"customdata": ratios, "hovertemplate": "At %{x:.1f}: ×%{customdata:.3~g}"}
    return theme.line(x, log_ratio, color, name=name, **hover, **extra)


def curve_traces(curve: GroupCurve, width: float) -> list[Trace]:
    """The paper's curve, and the same shape at the depth of the catch ratio, if that is known well enough."""
    if not (curve.fit and curve.gridded):
        return []
    x, typical = curve.gridded.x, curve.gridded.fitted
    traces = [ratio_line(x, typical, BLUE, "Typical haul", line={"width": width})]
    if (ratio := curve.quotable_ratio) and curve.fit.contrast.value:
        total = typical * ratio.value / curve.fit.contrast.value
        traces.insert(
            0, ratio_line(x, total, theme.INK, "Total catch", line={"width": width, "dash": "dash"})
        )
    return traces


def heights(traces: Sequence[Trace]) -> list[float]:
    """Every known `y` of these traces, to scale an axis by."""
    return [y for trace in traces for y in trace["y"] if y is not None]


def bin_points(curve: GriddedCurve, name: str, size: int = 7) -> Trace:
    return theme.points(
        curve.bin_x,
        curve.bin_means,
        VERMILION,
        name=name,
        marker={"size": size, "symbol": "diamond", "line": {"color": "white", "width": 0.5}},
        customdata=theme.values(curve.bin_hauls),
        hovertemplate="Mean of %{customdata:,} hauls: %{y:.2f} on the log scale<extra></extra>",
    )


def band_traces(bands: GriddedBands, *, paper: bool) -> list[Trace]:
    """The 95% band. The `paper`'s method adds the simultaneous band, and the published one as an outline."""
    x, (low, high), (lowest, highest) = bands.x, bands.pointwise, bands.simultaneous
    pointwise = theme.band(x, low, high, BLUE, name="95% band", opacity=0.3)
    if not paper:
        return [pointwise]
    outline = np.r_[bands.published[0], np.nan, bands.published[1]]
    dotted: dict[str, Any] = {"line": {"width": 1, "dash": "dot"}, "hoverinfo": "skip"}
    return [
        theme.band(x, lowest, highest, BLUE, name="Simultaneous", opacity=0.16),
        pointwise,
        theme.line(np.r_[x, np.nan, x], outline, GREY, name="Published band", **dotted),
    ]


def yearly_intervals(
    x: pd.Series, years: pd.DataFrame, color: str, name: str | None, dash: str
) -> list[theme.Trace]:
    """Each year's `d` with its limits, as lines in place of error bars, which cannot be dotted."""
    gaps = np.full(len(years), np.nan)
    across, upward = np.column_stack((x, x, gaps)), np.column_stack((years["d_low"], years["d_high"], gaps))
    group = {"legendgroup": name or ""}
    return [
        theme.line(
            across.ravel(),
            upward.ravel(),
            color,
            line={"width": 1.5, "dash": dash},
            hoverinfo="skip",
            **group,
        ),
        theme.points(
            x,
            years["d"],
            color,
            name=name,
            marker={"size": 8, "symbol": "circle" if dash == "solid" else "circle-open"},
            customdata=theme.values(years["year"]),
            hovertemplate="%{customdata}: D = %{y:.2f}<extra></extra>",
            **group,
        ),
    ]

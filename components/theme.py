"""The one plot theme. Plots are plain dictionaries: Plotly's objects are too slow to follow a control."""

import html
import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.wording import short_labels, shortened

Trace = dict[str, Any]

INK, GREY, GRID, NIGHT = "#1c2b36", "#66747f", "#e6ebef", "rgba(38, 58, 110, 0.09)"
# Okabe and Ito's colour-blind safe set without its yellow, then three of Paul Tol's.
BLUE, VERMILION, GREEN, ORANGE = "#0072b2", "#d55e00", "#009e73", "#e69f00"
PALETTE = (BLUE, VERMILION, GREEN, ORANGE, "#cc79a7", "#56b4e9", "#332288", "#882255", "#999933")
# Each time the palette comes round again it is mixed with this much black or white, and has the next dash.
_SHADES = ((0, 0.0), (0, 0.4), (255, 0.35), (0, 0.2))
_DASHES = ("solid", "dashdot", "14px,4px", "5px,2px")
MOST_COLOURS = len(PALETTE) * len(_SHADES)
_SYMBOLS = ("circle", "diamond", "square", "triangle-up")
_LONGEST_LABEL, _LONGEST_TITLE = 32, 60
_NAME_MARK = re.compile(r'<span title="[^"]*">([^<]*)</span>')
FONT = "'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif"

# Plotly would otherwise offer to send each graph to its cloud.
PLOT_CONFIG: Any = {
    "showSendToCloud": False,
    "displaylogo": False,
    "responsive": True,
    "modeBarButtonsToRemove": ["toImage", "select2d", "lasso2d", "autoScale2d"],
}


def plain(text: object) -> str:
    """The user's text, safe in any name, title, tick, hover text or hover template."""
    return html.escape(str(text), quote=False).replace("%", "&#37;")


def short(text: object, longest: int = _LONGEST_LABEL) -> str:
    """The user's text, safe and short enough to head a panel."""
    return heading_name(text, shortened(str(text), longest))


def heading_name(name: object, shown: str) -> str:
    """A name as it is `shown` in a panel's title, marked so that the Save dialog can print or rename it."""
    whole = plain(name).replace('"', "&#34;")
    return f'<span title="{whole}">{plain(shown)}</span>'


def _cut(texts: Sequence[str], longest: int) -> list[str]:
    """Shorten texts that are already `plain`, so that they leave the plot its room."""
    if all(len(text) <= longest for text in texts):
        return list(texts)
    cut = short_labels(map(html.unescape, texts), longest)
    return [plain(cut[html.unescape(text)]) for text in texts]


def colour(position: int) -> str:
    lap, place = divmod(position % MOST_COLOURS, len(PALETTE))
    towards, share = _SHADES[lap]
    return "#" + bytes(round(c + (towards - c) * share) for c in bytes.fromhex(PALETTE[place][1:])).hex()


def dash(position: int) -> str:
    """Tells apart lines whose colours have come round again."""
    return _DASHES[position // len(PALETTE) % len(_DASHES)]


def symbol(position: int) -> str:
    return _SYMBOLS[position % len(_SYMBOLS)]


def faded(hex_colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(hex_colour[1:])
    return f"rgba({red}, {green}, {blue}, {opacity})"


def values(data: ArrayLike) -> list[Any]:
    """A list for a trace; gaps and infinities become None."""
    array = np.asarray(data)
    if array.dtype.kind == "f" and not np.isfinite(array).all():
        return [value if math.isfinite(value) else None for value in array.tolist()]
    return array.tolist()


def _trace(x: ArrayLike, y: ArrayLike, name: str | None, base: Trace, extra: Trace) -> Trace:
    named = {"name": name or "", "showlegend": name is not None}
    return _merged({"type": "scatter", "x": values(x), "y": values(y), **named, **base}, extra)


def line(x: ArrayLike, y: ArrayLike, color: str, *, name: str | None = None, **extra: Any) -> Trace:
    """A trace is in the legend when it has a name. `extra` is merged into it, nested keys too."""
    return _trace(x, y, name, {"mode": "lines", "line": {"color": color, "width": 2.5}}, extra)


def points(x: ArrayLike, y: ArrayLike, color: str, *, name: str | None = None, **extra: Any) -> Trace:
    return _trace(x, y, name, {"mode": "markers", "marker": {"color": color, "size": 7}}, extra)


def band(
    x: ArrayLike,
    low: ArrayLike,
    high: ArrayLike,
    color: str,
    *,
    name: str | None = None,
    opacity: float = 0.2,
    **extra: Any,
) -> Trace:
    """A shaded area, broken wherever a limit is missing."""
    xs, lows, highs = (np.asarray(part, dtype=float) for part in (x, low, high))
    known = np.flatnonzero(np.isfinite(lows) & np.isfinite(highs))
    runs = np.split(known, np.flatnonzero(np.diff(known) > 1) + 1)
    outline_x = np.concatenate([np.r_[xs[run], xs[run][::-1], np.nan] for run in runs])[:-1]
    outline_y = np.concatenate([np.r_[highs[run], lows[run][::-1], np.nan] for run in runs])[:-1]
    style = {"mode": "lines", "line": {"width": 0}, "fill": "toself", "hoverinfo": "skip"}
    return _trace(outline_x, outline_y, name, {**style, "fillcolor": faded(color, opacity)}, extra)


def error_bars(value: ArrayLike, low: ArrayLike, high: ArrayLike) -> dict[str, Any]:
    """For a trace's `error_x` or `error_y`."""
    centre = np.asarray(value, dtype=float)
    above, below = np.asarray(high, dtype=float) - centre, centre - np.asarray(low, dtype=float)
    return {"array": values(above), "arrayminus": values(below), "thickness": 1.5, "width": 0}


def rule(*, x: float | None = None, y: float | None = None) -> dict[str, Any]:
    """A dashed reference line across the plot, for the layout's `shapes`."""
    across = {"xref": "x domain", "x0": 0, "x1": 1, "yref": "y", "y0": y, "y1": y}
    upright = {"yref": "y domain", "y0": 0, "y1": 1, "xref": "x", "x0": x, "x1": x}
    style = {"type": "line", "layer": "below", "line": {"color": GREY, "width": 1.2, "dash": "dash"}}
    return {**style, **(across if x is None else upright)}


def _axis(title: str) -> dict[str, Any]:
    return {
        "title": {"text": title, "standoff": 8, "font": {"size": 15}},
        "gridcolor": GRID,
        "linecolor": GREY,
        "showline": True,
        "zeroline": False,
        "ticks": "outside",
        "tickcolor": GREY,
        "automargin": True,
    }


def plot(traces: Sequence[Trace], *, x: str, y: str, height: int = 380, **layout: Any) -> dict[str, Any]:
    """A themed plot with axis titles `x` and `y`. `layout` is merged in, nested keys too."""
    base = {
        "height": height,
        "font": {"family": FONT, "size": 14, "color": INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "colorway": list(PALETTE),
        "margin": {"l": 60, "r": 16, "t": 24, "b": 48},
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "font": {"size": 13}},
        "hovermode": "closest",
        "hoverlabel": {"font": {"family": FONT}, "namelength": -1},
        "xaxis": _axis(x),
        "yaxis": _axis(y),
    }
    layout = _merged(base, layout)
    uncut: dict[str, str] = {}

    def shorten(texts: Sequence[str], longest: int) -> list[str]:
        shown = _cut(texts, longest)
        uncut.update((part, whole) for part, whole in zip(shown, texts, strict=True) if part != whole)
        return shown

    for axis in (layout["xaxis"], layout["yaxis"]):
        axis["title"] = axis["title"] | {"text": shorten([axis["title"]["text"]], _LONGEST_TITLE)[0]}
        if "ticktext" in axis:
            axis["ticktext"] = shorten(axis["ticktext"], _LONGEST_LABEL)
    names = list({trace["name"]: None for trace in traces if trace.get("showlegend") and "name" in trace})
    cut = dict(zip(names, shorten(names, _LONGEST_LABEL), strict=True))
    data = [trace | {"name": cut[trace["name"]]} if trace.get("name") in cut else trace for trace in traces]
    # For assets/figure-*.js: a resize drops the layout's height, and a saved figure has its names in full.
    return {"data": data, "layout": _merged(layout, {"meta": {"height": layout["height"], "uncut": uncut}})}


def small_multiples(
    panels: Sequence[tuple[str, dict[str, Any]]], *, columns: int = 3, row_height: int = 240, **layout: Any
) -> dict[str, Any]:
    """Titled plots, each from `plot`, as one figure. Each keeps its own axes and shapes."""
    columns = max(1, min(columns, len(panels)))
    rows = max(1, math.ceil(len(panels) / columns))
    gap, gutter = 78, 0.07
    width = (1 - gutter * (columns - 1)) / columns
    inner = rows * row_height - gap
    traces: list[Trace] = []
    grid: dict[str, Any] = {"shapes": [], "annotations": []}
    in_legend: set[str] = set()
    uncut: dict[str, str] = {}
    for position, (title, panel) in enumerate(panels):
        row, column = divmod(position, columns)
        suffix = str(position + 1) if position else ""
        across = [column * (width + gutter), min(1.0, column * (width + gutter) + width)]
        top = 1 - row * row_height / inner
        upward = [max(0.0, top - (row_height - gap) / inner), top]
        x_axis = _merged(panel["layout"]["xaxis"], {"domain": across, "anchor": f"y{suffix}"})
        y_axis = _merged(panel["layout"]["yaxis"], {"domain": upward, "anchor": f"x{suffix}"})
        if "scaleanchor" in y_axis:
            y_axis["scaleanchor"] = f"x{suffix}"
        if column:
            y_axis["title"] = {**y_axis["title"], "text": ""}
        if position + columns < len(panels):
            x_axis["title"] = {**x_axis["title"], "text": ""}
        grid |= {f"xaxis{suffix}": x_axis, f"yaxis{suffix}": y_axis}
        for trace in panel["data"]:
            name = trace.get("name", "")
            first = trace.get("showlegend", False) and name not in in_legend
            in_legend |= {name} if first else set()
            placed = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "showlegend": first}
            traces.append({"legendgroup": name, **trace, **placed})
        grid["shapes"] += [_on_axes(shape, suffix) for shape in panel["layout"].get("shapes", [])]
        heading = {
            "xref": "x domain",
            "yref": "y domain",
            "x": 0,
            "y": 1,
            "xanchor": "left",
            "yanchor": "bottom",
        }
        words = {"text": _NAME_MARK.sub(r"\1", title), "name": title}
        grid["annotations"].append(_on_axes({**heading, **words, "showarrow": False}, suffix))
        uncut |= panel["layout"]["meta"]["uncut"]
    top_margin = 64 if in_legend else 30
    grid |= {"margin": {"t": top_margin, "b": 56}, "legend": {"y": 1 + 26 / inner}}
    # assets/figure-layout.js lays the panels out again from these, for a phone or a narrow column.
    grid["meta"] = {
        "panels": len(panels),
        "columns": columns,
        "row_height": row_height,
        "gap": gap,
        "uncut": uncut,
    }
    return plot(traces, x="", y="", height=inner + top_margin + 56, **_merged(grid, layout))


def _on_axes(item: dict[str, Any], suffix: str) -> dict[str, Any]:
    references = {f"{axis}ref": item.get(f"{axis}ref", axis) for axis in "xy"}
    moved = {
        key: f"{key[0]}{suffix}" + ("" if reference == key[0] else " domain")
        for key, reference in references.items()
    }
    return {**item, **moved}


def _merged(base: dict[str, Any], extra: dict[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in extra.items():
        nested = isinstance(value, dict) and isinstance(base.get(key), dict)
        merged[key] = _merged(base[key], value) if nested else value
    return merged

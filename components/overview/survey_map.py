"""The map of a survey's hauls or sites, with the coast and any drawn areas."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from analysis.polygons import Polygon
from analysis.wording import counted, number
from components import theme
from components.blocks import Figure
from components.overview.graticule import graticule
from components.overview.outlines import COAST_CREDIT, area_path, coast_path
from components.overview.projection import Frame
from surveys.keys import combined
from surveys.overview.catches import Places
from surveys.overview.summary import Overview

MOST_POINTS = 12_000
_SEA, _LAND, _SHORE = "#f3f9fd", "#e9e4d6", "#b3ab94"
_AREA_COLOURS = theme.PALETTE[1:]


def area_colour(position: int) -> str:
    return _AREA_COLOURS[position % len(_AREA_COLOURS)]


def survey_map(overview: Overview, places: Places, polygons: Sequence[Polygon]) -> Figure:
    """The layout's `meta` tells assets/map.js how to turn a drawn outline into degrees."""
    frame = Frame.around(places.lon, places.lat)
    points = _points(places, frame)
    by_haul = overview.kind == "haul"
    points["shown"] = points["catch"] / points["records"] if by_haul else points["catch"]
    caught = points["shown"] > 0
    largest = float(points["shown"][caught].quantile(0.99, interpolation="higher")) if caught.any() else 0
    traces = [
        _dots(points[~caught], overview, places, frame),
        _circles(points[caught], largest, overview, places, frame),
    ]
    layout = graticule(frame)
    land = {"path": coast_path(frame), "fillcolor": _LAND, "line": {"color": _SHORE, "width": 0.7}}
    layout["shapes"] = [*_shape(land, "below"), *layout["shapes"], *_areas(polygons, frame)]
    projection = frame.projection
    plot = theme.plot(
        [trace for trace in traces if trace["x"]],
        x="",
        y="",
        height=440,
        plot_bgcolor=_SEA,
        margin={"l": 1 if projection.pole else 42 if frame.size > 4 else 56, "r": 1, "t": 1, "b": 20},
        dragmode=False,
        newshape={"line": {"color": area_colour(len({each.name for each in polygons})), "width": 2}},
        meta={"meridian": projection.meridian, "pole": projection.pole, "x": frame.x, "y": frame.y},
        **layout,
    )
    title = "Hauls" if by_haul else "Sites"
    title += f", with the catch of {overview.chosen}" if overview.chosen and places.measure else ""
    return Figure("map", title, plot, _caption(overview, places, points, largest))


def _points(places: Places, frame: Frame) -> pd.DataFrame:
    """A row for each position or, if there are too many to draw, for each small cell of the map."""
    x, y = frame.projection.of_points(places.lon, places.lat)
    points = pd.DataFrame(
        {
            "x": x,
            "y": y,
            "lon": places.lon,
            "lat": places.lat,
            "records": places.records,
            "catch": places.catch,
        }
    )
    if len(points) <= MOST_POINTS:
        return points
    cell = frame.size / 400
    while True:
        across, up = (x - x.min()) / (cell * frame.projection.stretch), (y - y.min()) / cell
        cells = combined([across.astype(np.int64), up.astype(np.int64)])
        if cells.max() < MOST_POINTS / 2:
            # Each is drawn at a real position, which a mean might not be.
            merged = dict.fromkeys(("x", "y", "lon", "lat"), "first") | {"records": "sum", "catch": "sum"}
            return points.groupby(cells).agg(merged)
        cell *= 1.4


def _markers(
    points: pd.DataFrame, overview: Overview, frame: Frame, hover: str, **marker: Any
) -> theme.Trace:
    facts = points[["lat", "lon", "records", "shown"]].round({"lat": 4, "lon": 4, "shown": 2})
    where = "Latitude %{customdata[0]}, longitude %{customdata[1]}"
    where += f"<br>{overview.kind.capitalize()}s: %{{customdata[2]:,}}"
    return theme.points(
        points["x"].round(frame.decimals + 1),
        points["y"].round(frame.decimals + 1),
        theme.BLUE,
        marker=marker,
        customdata=facts.to_numpy().tolist(),
        hovertemplate=f"{where}{hover}<extra></extra>",
    )


def _dots(points: pd.DataFrame, overview: Overview, places: Places, frame: Frame) -> theme.Trace:
    if not places.measure:
        return _markers(points, overview, frame, "", size=7 if len(points) < 500 else 4, opacity=0.7)
    return _markers(points, overview, frame, "<br>None counted", size=3, color=theme.GREY, opacity=0.6)


def _circles(
    points: pd.DataFrame, largest: float, overview: Overview, places: Places, frame: Frame
) -> theme.Trace:
    points = points.sort_values("shown", ascending=False)
    widest = float(np.clip(700 / np.sqrt(len(places.lon)), 13, 30))
    sizes = (widest * np.sqrt(points["shown"] / largest)).clip(3, widest).round(1)
    hover = f"<br>{theme.plain(_measure(overview, places))}: %{{customdata[3]:,}}" * (
        overview.kind != "animal"
    )
    style = {"color": theme.faded(theme.BLUE, 0.45), "opacity": 1, "line": {"width": 0}}
    return _markers(points, overview, frame, hover, size=sizes.tolist(), **style)


def _measure(overview: Overview, places: Places) -> str:
    return f"{places.measure} per {'haul' if overview.kind == 'haul' else 'site'}"


def _shape(style: dict[str, Any], layer: str) -> list[dict[str, Any]]:
    return [{"type": "path", "fillrule": "evenodd", "layer": layer, **style}] if style["path"] else []


def _areas(polygons: Sequence[Polygon], frame: Frame) -> list[dict[str, Any]]:
    names = list(dict.fromkeys(polygon.name for polygon in polygons))
    shapes = []
    for polygon in polygons:
        colour = area_colour(names.index(polygon.name))
        style = {"fillcolor": theme.faded(colour, 0.16), "line": {"color": colour, "width": 2}}
        shapes += _shape({"path": area_path(polygon, frame), **style}, "above")
    return shapes


def _caption(overview: Overview, places: Places, points: pd.DataFrame, largest: float) -> str:
    sentences = []
    if largest:
        most = f"{largest:,.0f}" if largest % 1 == 0 else number(largest)
        more = " or more" * bool(points["shown"].max() > largest)
        sentences.append(f"A circle's area shows {_measure(overview, places)}; the largest is {most}{more}.")
    if places.measure and not (points["shown"] > 0).all():
        sentences.append("Grey dots have none counted.")
    if len(points) < len(places.lon):
        sentences.append("Close positions are drawn as one, but an area takes each by its own.")
    if places.unplaced:
        sentences.append(f"Not shown: {counted(places.unplaced, overview.kind)} with no position.")
    return " ".join([*sentences, COAST_CREDIT])

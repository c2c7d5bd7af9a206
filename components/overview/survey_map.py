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


def survey_map(
    overview: Overview, places: Places, polygons: Sequence[Polygon], view: Sequence[float] | None = None
) -> Figure:
    """`view` is the left, right, bottom and top of a zoomed map.

    The layout's `meta` tells assets/map.js how to turn a drawn outline into degrees.
    """
    frame = Frame.around(places.lon, places.lat)
    projection, points, by_haul = frame.projection, _points(places, frame), overview.kind == "haul"
    points["shown"] = points["catch"] / points["records"] if by_haul else points["catch"]
    caught = points["shown"][points["shown"] > 0]
    largest = float(caught.quantile(0.99, interpolation="higher")) if len(caught) else 0
    layout = graticule(frame)
    land = {"path": coast_path(frame), "fillcolor": _LAND, "line": {"color": _SHORE, "width": 0.7}}
    circles = _circles(points, largest, frame, sized=bool(places.measure))
    layout["shapes"] = [*_shape(land, "below"), *layout["shapes"], *circles, *_areas(polygons, frame)]
    if view:
        layout["xaxis"]["range"], layout["yaxis"]["range"] = view[:2], view[2:]
    plot = theme.plot(
        [_hovers(points, overview, places, frame)],
        x="",
        y="",
        height=440,
        plot_bgcolor=_SEA,
        margin={"l": 1 if projection.pole else 42 if frame.size > 4 else 56, "r": 1, "t": 1, "b": 20},
        dragmode="pan" if view else False,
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


def _circles(points: pd.DataFrame, largest: float, frame: Frame, *, sized: bool) -> list[dict[str, Any]]:
    """A shape for each size of circle, since thousands of Plotly's markers take seconds to draw.

    A circle is a line of no length, whose ends assets/overview.css makes round.
    """
    shares = (points["shown"] / (largest or 1)).clip(upper=1) if sized else pd.Series(0.15, points.index)
    # Together the circles cover about the same ink, however many there are.
    widest = float(np.clip(180 / np.sqrt(max(shares.sum(), 1)), 12, 28))
    sizes = (widest * np.sqrt(shares)).clip(lower=3).round().where(shares > 0, 0)
    shapes = []
    for size in sorted(sizes.unique().tolist()):
        spots = points.loc[sizes == size, ["x", "y"]].round(frame.decimals + 1).to_numpy().tolist()
        colour = theme.faded(theme.BLUE, 0.55 if size < 6 else 0.4) if size else theme.faded(theme.GREY, 0.55)
        path = "".join(f"M{x:f},{y:f}Z" for x, y in spots)
        shapes += _shape(
            {"name": "circles", "path": path, "line": {"color": colour, "width": size or 3}}, "above"
        )
    return shapes


def _hovers(points: pd.DataFrame, overview: Overview, places: Places, frame: Frame) -> theme.Trace:
    """An unseen trace, which says what is under the pointer."""
    facts = points[["lat", "lon", "records", "shown"]].round({"lat": 4, "lon": 4, "shown": 3})
    lines = ["Latitude %{customdata[0]}, longitude %{customdata[1]}"]
    lines.append(f"{overview.kind.capitalize()}s: %{{customdata[2]:,}}")
    if places.measure and (overview.kind == "haul" or places.measure != f"{overview.kind}s"):
        lines.append(f"{theme.plain(_measure(overview, places))}: %{{customdata[3]:,}}")
    return theme.points(
        points["x"].round(frame.decimals),
        points["y"].round(frame.decimals),
        theme.BLUE,
        mode="none",
        customdata=facts.to_numpy().tolist(),
        hovertemplate="<br>".join(lines) + "<extra></extra>",
        hoverlabel={"bgcolor": "white"},
    )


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

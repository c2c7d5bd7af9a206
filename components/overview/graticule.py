"""A map's meridians and parallels, with their labels."""

from typing import Any

import numpy as np

from components import theme
from components.overview.projection import Frame, Range

_STEPS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60)
_LINE = "rgba(28, 43, 54, 0.1)"


def degrees_east(lon: float, decimals: int = 2) -> str:
    """A longitude as `61.5°W`."""
    east = round((lon + 180) % 360 - 180, decimals)
    return f"{abs(east):.10g}°{'' if abs(east) in (0, 180) else 'E' if east > 0 else 'W'}"


def degrees_north(lat: float, decimals: int = 2) -> str:
    """A latitude as `43.5°N`."""
    north = round(lat, decimals)
    return f"{abs(north):.10g}°{'' if north == 0 else 'N' if north > 0 else 'S'}"


def graticule(frame: Frame) -> dict[str, Any]:
    """The layout's `xaxis` and `yaxis`, and the `shapes` and `annotations` of a polar map."""
    axis = {"showline": True, "mirror": True, "linecolor": theme.GRID, "ticks": "", "gridcolor": _LINE}
    axis |= {"tickfont": {"size": 12, "color": theme.GREY}, "tickangle": 0, "automargin": False}
    x = {**axis, "range": frame.x}
    y = {**axis, "range": frame.y, "scaleanchor": "x", "scaleratio": frame.projection.stretch}
    if frame.projection.pole:
        bare = {"showgrid": False, "showticklabels": False}
        return {"xaxis": x | bare, "yaxis": y | bare, **_polar(frame)}
    east = _ticks(frame.drawn_x, frame.size * frame.projection.stretch / 6.5)
    north = _ticks(frame.drawn_y, frame.size / 9)
    return {
        "xaxis": x | {"tickvals": east, "ticktext": list(map(degrees_east, east))},
        "yaxis": y | {"tickvals": north, "ticktext": list(map(degrees_north, north))},
        "shapes": [],
        "annotations": [],
    }


def _ticks(ends: Range, least: float) -> list[float]:
    step = next((step for step in _STEPS if step >= least), _STEPS[-1])
    return (np.arange(np.ceil(ends[0] / step), ends[1] // step + 1) * step).round(2).tolist()


def _polar(frame: Frame) -> dict[str, Any]:
    projection = frame.projection
    reach = float(np.hypot(np.abs(frame.drawn_x).max(), np.abs(frame.drawn_y).max()))
    radii = [radius for radius in _ticks((0, min(reach, 90)), frame.size / 8) if radius]
    style = {"layer": "below", "line": {"color": _LINE, "width": 1}}
    shapes = [{"type": "circle", "x0": -r, "x1": r, "y0": -r, "y1": r, **style} for r in radii]
    lats = projection.pole * (90 - np.array(radii))
    labels = [(degrees_north(lat), 30 * round(projection.meridian / 30) + 15, lat) for lat in lats]
    shown = np.hypot(np.mean(frame.x), np.mean(frame.y)) + 0.45 * frame.size
    for lon in range(-180, 180, 30):
        x, y = projection.of_line(np.array([lon]), np.array([projection.pole * (90 - reach)]))
        shapes.append({"type": "line", "x0": 0, "y0": 0, "x1": x[0], "y1": y[0], **style})
        labels.append((degrees_east(lon), lon, projection.pole * (90 - shown)))
    annotations = []
    for text, east, north in labels:
        x, y = projection.of_line(np.array([east]), np.array([north]))
        font = {"size": 11, "color": theme.GREY}
        annotations.append({"text": text, "x": x[0], "y": y[0], "showarrow": False, "font": font})
    return {"shapes": shapes, "annotations": annotations}

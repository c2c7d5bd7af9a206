"""The coast and drawn areas as SVG paths, cut to a map's frame so that a page gets only what it shows."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from analysis.arrays import Floats
from analysis.polygons import STEPS_A_DEGREE, Polygon
from components.overview.projection import Frame
from surveys.repairs.coast import shores

COAST_CREDIT = "Coast: Natural Earth."
_FINEST_CELLS, _MOST_POINTS = 1200, 16_000
_STEP_DEGREES = 1


@lru_cache(maxsize=16)
def coast_path(frame: Frame) -> str:
    """The land within a frame, to be filled by the even-odd rule. Blank in the open ocean."""
    rings = [ring for shore in shores() for ring in _in_frame(shore, frame)]
    cell = frame.size / _FINEST_CELLS
    while sum(map(len, rings := _thinned(rings, cell * frame.projection.stretch, cell))) > _MOST_POINTS:
        cell *= 1.5
    return _path(rings, frame.decimals)


def area_path(polygon: Polygon, frame: Frame) -> str:
    """An area's outline. Its edges are straight in degrees, so they curve on a polar map."""
    corners = np.array(polygon.path) / STEPS_A_DEGREE
    along = np.append(0, np.cumsum(np.abs(np.diff(corners, axis=0)).max(axis=1)))
    # Short steps also keep an edge true where the frame cuts it.
    step = min(_STEP_DEGREES, max(frame.size / 50, along[-1] / 2000))
    stops = np.union1d(along, np.arange(0, along[-1], step))
    ring = np.column_stack([np.interp(stops, along, degrees) for degrees in corners.T])
    return _path(list(_in_frame(ring, frame)), frame.decimals + 1)


def _in_frame(ring: Floats, frame: Frame) -> Iterator[Floats]:
    """A ring of degrees in map units, wherever it shows. What lies beyond is pressed onto the edge."""
    projection, turned = frame.projection, round(ring[-1, 0] - ring[0, 0])
    pole = int(np.sign(ring[:, 1].mean())) if turned else 0
    low, high = np.transpose([frame.drawn_x, frame.drawn_y])
    if projection.pole:
        # A ring round the far pole would enclose the whole map.
        copies = [] if pole == -projection.pole else [np.column_stack(projection.of_line(*ring.T))]
    elif pole:
        laps = np.concatenate([ring + np.array([turned * lap, 0]) for lap in range(-2, 3)])
        copies = [np.vstack([laps, [(laps[-1, 0], 90 * pole), (laps[0, 0], 90 * pole)]])]
    else:
        first, last = np.ceil((low[0] - ring[:, 0].max()) / 360), (high[0] - ring[:, 0].min()) // 360
        copies = [ring + np.array([360 * lap, 0]) for lap in range(int(first), int(last) + 1)]
    for copy in copies:
        if (copy.max(axis=0) > low).all() and (copy.min(axis=0) < high).all():
            yield _without_runs(copy.clip(low, high))


def _thinned(rings: list[Floats], width: float, height: float) -> list[Floats]:
    """The rings with one point of each run that stays in one cell, less those that vanish."""
    kept = []
    for ring in rings:
        cells = ring // (width, height)
        moved = (cells != np.roll(cells, 1, axis=0)).any(axis=1)
        if moved.sum() >= 3:
            kept.append(ring[moved])
    return kept


def _without_runs(ring: Floats) -> Floats:
    """Less the points in the middle of a level or upright stretch."""
    ring = ring[np.append(True, (ring[1:] != ring[:-1]).any(axis=1))]
    within = ((ring[1:-1] == ring[:-2]) & (ring[1:-1] == ring[2:])).any(axis=1)
    return np.delete(ring, np.flatnonzero(within) + 1, axis=0)


def _path(rings: list[Floats], decimals: int) -> str:
    return "".join(
        "M" + "L".join(f"{x:.{decimals}f},{y:.{decimals}f}" for x, y in ring.tolist()) + "Z" for ring in rings
    )

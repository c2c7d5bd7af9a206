"""A small chart as SVG paths. A report holds hundreds, which Plotly would take minutes to draw and print."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.growth.classes import round_step

WIDTH, HEIGHT = 360, 158
LEFT, RIGHT, TOP, BOTTOM = 54, WIDTH - 8, 6, HEIGHT - 32
Range = tuple[float, float]


@dataclass(frozen=True)
class Mark:
    """A path, in a `style` of the report's style sheet. A dot is a line of no length with round ends."""

    style: str
    path: str
    width: float | None = None


@dataclass
class Chart:
    """Marks are added in the units of the axes, and whatever lies beyond them is drawn at the edge.

    Ticks are round numbers, unless they are given with their labels.
    """

    x_title: str
    y_title: str
    x: Range
    y: Range
    x_labels: Mapping[float, str] | None = None
    y_labels: Mapping[float, str] | None = None
    marks: list[Mark] = field(default_factory=list)

    def line(self, x: ArrayLike, y: ArrayLike, style: str = "line") -> None:
        """A line, broken wherever a value is missing."""
        self.marks.append(Mark(style, "".join(f"M{_joined(run)}" for run in self._runs(x, y))))

    def dots(self, x: ArrayLike, y: ArrayLike, style: str = "dots") -> None:
        self.marks.append(Mark(style, dots_path(self._placed(x, y))))

    def ranges(self, x: ArrayLike, low: ArrayLike, high: ArrayLike, style: str = "range") -> None:
        """An upright line at each x."""
        ends = np.column_stack([self._placed(x, low), self._placed(x, high)[:, 1]])
        path = "".join(f"M{a:g},{b:g}V{c:g}" for a, b, c in ends[~np.isnan(ends).any(axis=1)].tolist())
        self.marks.append(Mark(style, path))

    def bars(self, left: ArrayLike, right: ArrayLike, height: ArrayLike, style: str = "bars") -> None:
        corners = np.column_stack([self._placed(left, height), self._placed(right, height)[:, 0]])
        path = "".join(f"M{a:g},{BOTTOM}V{top:g}H{b:g}V{BOTTOM}Z" for a, top, b in corners.tolist())
        self.marks.append(Mark(style, path))

    def x_ticks(self) -> list[tuple[float, str]]:
        return _ticks(self.x, self.x_labels, 6, lambda value: self._placed([value], [0])[0, 0])

    def y_ticks(self) -> list[tuple[float, str]]:
        return _ticks(self.y, self.y_labels, 5, lambda value: self._placed([0], [value])[0, 1])

    def _placed(self, x: ArrayLike, y: ArrayLike) -> Floats:
        across = np.interp(np.asarray(x, dtype=float), self.x, (LEFT, RIGHT))
        return np.column_stack([across, np.interp(np.asarray(y, dtype=float), self.y, (BOTTOM, TOP))]).round(
            1
        )

    def _runs(self, x: ArrayLike, y: ArrayLike) -> list[Floats]:
        points = self._placed(x, y)
        known = np.flatnonzero(~np.isnan(points).any(axis=1))
        return [points[run] for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1) if len(run)]


def from_zero(*values: ArrayLike) -> Range:
    """A range from 0 to a little above the largest of these values."""
    every = np.concatenate([np.asarray(each, dtype=float).ravel() for each in values])
    return 0.0, 1.05 * float(every[np.isfinite(every)].max(initial=0)) or 1.0


def dots_path(points: Floats) -> str:
    """The distinct points, shaped (point, 2), as lines of no length."""
    known = np.unique(points[~np.isnan(points).any(axis=1)], axis=0)
    return "".join(f"M{x:g},{y:g}h0" for x, y in known.tolist())


def _joined(points: Floats) -> str:
    return "L".join(f"{x:g},{y:g}" for x, y in points.tolist())


def _ticks(
    ends: Range, labels: Mapping[float, str] | None, about: int, place: Callable[[float], float]
) -> list[tuple[float, str]]:
    if labels is None:
        step = round_step((ends[1] - ends[0]) / about)
        values = np.arange(math.ceil(ends[0] / step), ends[1] // step + 1) * step
        decimals = max(0, -math.floor(math.log10(step) + 1e-9))
        labels = {value: f"{value:,.{decimals}f}" for value in values.tolist()}
    return [(float(place(value)), label) for value, label in labels.items() if ends[0] <= value <= ends[1]]

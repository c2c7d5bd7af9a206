"""The report's maps: one coast and one set of hauls, under each species' catches."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from components.overview.outlines import coast_path
from components.overview.projection import Frame
from components.summary.chart import HEIGHT, Mark, dots_path

_WIDE = 1.9
_WIDE_PIXELS, _NARROW_PIXELS = 740, 360
_MOST_HEIGHT = 400
# Hauls are averaged in cells of so many pixels, and the widest circle is this many cells across.
_CELL, _WIDEST = 6, 2.6


@dataclass(frozen=True, eq=False)
class CatchMap:
    """A map of `width` by `height` pixels. `hauls` counts the hauls in each cell, by its two numbers."""

    frame: Frame
    width: int
    height: int
    hauls: pd.Series

    @classmethod
    def of(cls, lon: Floats, lat: Floats) -> "CatchMap | None":
        """The map of these hauls, unless none has a position."""
        if not (placed := ~np.isnan(lon + lat)).any():
            return None
        frame = Frame.around(lon[placed], lat[placed])
        shape = np.ptp(frame.x) / (np.ptp(frame.y) * frame.projection.stretch)
        width = min(_WIDE_PIXELS if shape > _WIDE else _NARROW_PIXELS, _MOST_HEIGHT * shape)
        empty = cls(frame, round(width), round(width / shape), pd.Series())
        return cls(frame, empty.width, empty.height, empty._cells(lon[placed], lat[placed]).value_counts())

    @property
    def shape(self) -> str:
        """A `wide` map takes a page's whole width, and a `tall` one the height of two charts."""
        return "wide" if self.width > _NARROW_PIXELS else "tall" if self.height > 1.6 * HEIGHT else ""

    def coast(self) -> tuple[str, str]:
        """The land's path, and the transform that puts it on the map."""
        (left, right), (bottom, top) = self.frame.x, self.frame.y
        scale = f"scale({self.width / (right - left):g} {-self.height / (top - bottom):g})"
        return coast_path(self.frame), f"{scale} translate({-left:g} {-top:g})"

    def fished(self) -> str:
        """A dot for each cell that has a haul."""
        return dots_path(_centres(self.hauls.index))

    def circles(self, places: pd.DataFrame) -> tuple[list[Mark], float]:
        """A mark for each size of circle, and the mean catch that the largest stands for."""
        cells = self._cells(places["lon"].to_numpy(), places["lat"].to_numpy()).assign(
            rate=places["rate"].to_numpy()
        )
        means = (cells.groupby(["across", "down"])["rate"].sum() / self.hauls).dropna()
        if means.empty:
            return [], 0.0
        largest = float(means.quantile(0.99, interpolation="higher"))
        sizes = (_CELL * _WIDEST * np.sqrt((means / largest).clip(upper=1))).round().clip(lower=2)
        marks = [
            Mark("catch", dots_path(_centres(own.index)), float(own.iloc[0]))
            for _, own in sizes.groupby(sizes)
        ]
        return marks, largest

    def _cells(self, lon: Floats, lat: Floats) -> pd.DataFrame:
        x, y = self.frame.projection.of_points(lon, lat)
        across, down = (
            np.interp(x, self.frame.x, (0, self.width)),
            np.interp(y, self.frame.y, (self.height, 0)),
        )
        return pd.DataFrame({"across": across // _CELL, "down": down // _CELL})


def _centres(cells: pd.Index) -> Floats:
    return (np.array(cells.tolist(), dtype=float) + 0.5) * _CELL

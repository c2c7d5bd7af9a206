"""Flattens the globe round a survey. assets/map.js has the way back, from the map to degrees."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from analysis.diurnal.solar_time import wrapped

# A survey beyond this latitude is seen from above the pole, if it also comes near it or goes far round it.
_POLAR_FROM, _NEAR_POLE, _FAR_ROUND = 50, 85, 120
_LEAST_DEGREES = 0.1
_MARGIN = 0.06

Range = tuple[float, float]


@dataclass(frozen=True)
class Projection:
    """With no `pole`, x and y are degrees, and a degree north is drawn `stretch` times as long as one east.

    With a pole (1 north, -1 south) it is azimuthal equidistant. The `meridian` runs up the middle of both.
    """

    meridian: float
    pole: int
    stretch: float

    @classmethod
    def around(cls, lon: Floats, lat: Floats) -> "Projection":
        """The projection that suits these positions, cut open where they leave the widest gap."""
        east = np.unique(lon % 360)
        gaps = np.diff(east, append=east[0] + 360)
        span = 360 - gaps.max()
        meridian = float((east[gaps.argmax()] - span / 2 + 180) % 360 - 180)
        for pole in (1, -1):
            if (lat * pole).min() >= _POLAR_FROM and ((lat * pole).max() > _NEAR_POLE or span > _FAR_ROUND):
                return cls(meridian if span < 270 else 0.0, pole, 1.0)
        return cls(meridian, 0, float(1 / np.cos(np.radians((lat.min() + lat.max()) / 2))))

    def of_points(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        """Each position's x and y."""
        return self.of_line(wrapped(lon, self.meridian), lat)

    def of_line(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        """The same, for a line whose longitudes run on unbroken."""
        if not self.pole:
            return lon, lat
        radius, angle = 90 - self.pole * lat, np.radians(lon - self.meridian)
        return radius * np.sin(angle), -self.pole * radius * np.cos(angle)


@dataclass(frozen=True)
class Frame:
    """What a map shows at first (`x`, `y`), and how far round that it is drawn. `size` is in units of y."""

    projection: Projection
    x: Range
    y: Range
    drawn_x: Range
    drawn_y: Range
    size: float

    @classmethod
    def around(cls, lon: Floats, lat: Floats) -> "Frame":
        projection = Projection.around(lon, lat)
        x, y = projection.of_points(lon, lat)
        size = float(max(np.ptp(x) / projection.stretch, np.ptp(y), _LEAST_DEGREES))
        most_x = (
            (-np.inf, np.inf) if projection.pole else (projection.meridian - 180, projection.meridian + 180)
        )
        most_y = (-np.inf, np.inf) if projection.pole else (-90, 90)

        def widened(values: Floats, by: float, most: Range) -> Range:
            return max(float(values.min() - by), most[0]), min(float(values.max() + by), most[1])

        wide = size * projection.stretch
        return cls(
            projection,
            x=widened(x, max(_MARGIN * wide, (wide - np.ptp(x)) / 4), most_x),
            y=widened(y, max(_MARGIN * size, (size - np.ptp(y)) / 4), most_y),
            drawn_x=widened(x, 1.8 * wide - np.ptp(x) / 2, most_x),
            drawn_y=widened(y, 1.1 * size - np.ptp(y) / 2, most_y),
            size=size,
        )

    @property
    def decimals(self) -> int:
        """Enough for a ten-thousandth of the map."""
        return int(np.ceil(4 - np.log10(self.size)))

"""A named area, written as `Closed: -62 43.3, -61 43.3, -61 44`.

Corners are a longitude and a latitude in decimal degrees. An edge is straight in longitude and latitude,
and takes the short way round the globe. An outline that circles the globe encloses the nearer pole.
"""

import re
from dataclasses import dataclass
from itertools import pairwise

from analysis.errors import InputError

AREA_COLUMN, OUTSIDE = "Drawn area", "outside"
# About a centimetre. Positions are compared as whole numbers of these, so that no rounding decides a side.
STEPS_A_DEGREE = 10**7

_UNNAMED = "inside"
_RESERVED = (OUTSIDE, "others")
_MOST_CORNERS, _LONGEST_NAME = 2000, 60
_FORM = "Write a name, then each corner's longitude and latitude, as in “Closed: -62 43, -61 43, -61 44”."


@dataclass(frozen=True)
class Polygon:
    """`corners` are (longitude, latitude), and the last one joins the first."""

    name: str
    corners: tuple[tuple[float, float], ...]

    @classmethod
    def parse(cls, text: str) -> "Polygon":
        """Read an area, or say what is wrong with it."""
        name, _, outline = text.rpartition(":")
        name = " ".join(name.split()) or _UNNAMED
        if name.casefold() in _RESERVED:
            raise _refusal(f"An area cannot be called “{name}”, which means the rows beyond it. Rename it.")
        if len(name) > _LONGEST_NAME:
            raise _refusal(f"An area's name can have at most {_LONGEST_NAME} characters.")
        corners = [_corner(name, part) for part in _corner_texts(outline)]
        if len(corners) > 1 and corners[0] == corners[-1]:
            corners.pop()
        if not 3 <= len(corners) <= _MOST_CORNERS:
            raise _refusal(f"The area “{name}” needs from 3 to {_MOST_CORNERS:,} corners. {_FORM}")
        polygon = cls(name, tuple(corners))
        polygon._check_edges()
        return polygon

    def __str__(self) -> str:
        return f"{self.name}: {self.outline}"

    @property
    def outline(self) -> str:
        """The corners as they are written."""
        return ", ".join(f"{lon:.10g} {lat:.10g}" for lon, lat in self.corners)

    @property
    def path(self) -> list[tuple[int, int]]:
        """The corners and the first again, in steps. Longitudes run on across the date line."""
        turn = 360 * STEPS_A_DEGREE
        path: list[tuple[int, int]] = []
        for lon, lat in (*self.corners, self.corners[0]):
            x, y = round(lon * STEPS_A_DEGREE), round(lat * STEPS_A_DEGREE)
            path.append((path[-1][0] + (x - path[-1][0] + turn // 2) % turn - turn // 2 if path else x, y))
        return path

    @property
    def pole(self) -> int:
        """1 if the area holds the north pole, -1 if the south pole, and otherwise 0."""
        path = self.path
        turned = (path[-1][0] - path[0][0]) // (360 * STEPS_A_DEGREE)
        if turned % 2 == 0:
            return 0
        return 1 if sum((x2 - x1) * (y1 + y2) for (x1, y1), (x2, y2) in pairwise(path)) * turned >= 0 else -1

    def _check_edges(self) -> None:
        edges = [(x2 - x1, y2 - y1) for (x1, y1), (x2, y2) in pairwise(self.path)]
        if any(abs(east) == 180 * STEPS_A_DEGREE for east, _ in edges):
            raise _refusal(
                f"An edge of the area “{self.name}” spans 180° of longitude, so it could go either way "
                "round. Add a corner along it."
            )
        dx, dy = next((edge for edge in edges if any(edge)), (0, 0))
        if not self.pole and all(east * dy == north * dx for east, north in edges):
            raise _refusal(f"The corners of the area “{self.name}” lie on one line, so it holds nothing.")


def checked_polygons(texts: tuple[str, ...]) -> tuple[str, ...]:
    """Validate a setting's areas, and give each one spelling."""
    return tuple(str(Polygon.parse(text)) for text in texts if text.strip())


def _corner_texts(outline: str) -> list[str]:
    """Commas part the corners, unless only taking those between digits as decimal marks gives pairs."""
    readings = [
        [part for part in re.split("[,;]", text) if part.strip()]
        for text in (outline, re.sub(r"(?<=\d),(?=\d)", ".", outline))
    ]
    return next((parts for parts in readings if all(len(part.split()) == 2 for part in parts)), readings[0])


def _corner(name: str, text: str) -> tuple[float, float]:
    quoted = f"The area “{name}” has the corner “{text.strip()[:40]}”"
    try:
        lon, lat = map(float, text.replace("−", "-").split())
    except ValueError:
        raise _refusal(f"{quoted}, which is not two numbers in decimal degrees. {_FORM}") from None
    if not (abs(lon) <= 360 and abs(lat) <= 90):
        raise _refusal(f"{quoted}, which is not on the globe. Put the longitude first, in decimal degrees.")
    return round(lon, 7), round(lat, 7)


def _refusal(message: str) -> InputError:
    return InputError(message, setting="polygon")

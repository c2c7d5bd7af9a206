"""The drawn areas, worded for a paper's methods."""

from analysis.polygons import AREA_COLUMN, OUTSIDE, Polygon
from analysis.settings import Settings


def area_sentences(settings: Settings) -> list[str]:
    """Enough to draw the areas again. Empty if there are none."""
    if not settings.polygon:
        return []
    areas = "; ".join(f"“{each.name}” ({each.outline})" for each in map(Polygon.parse, settings.polygon))
    return [
        f"Each record's area ({AREA_COLUMN}) was the first polygon that held its position, edges included, "
        f"or else “{OUTSIDE}”.",
        f"Their corners, as longitude and latitude joined by lines straight in those degrees, were: {areas}.",
    ]

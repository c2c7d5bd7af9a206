import json
import re

import numpy as np
import pytest

from analysis.polygons import Polygon
from components.overview.outlines import area_path, coast_path
from components.overview.projection import Frame
from components.overview.survey_map import MOST_POINTS, survey_map
from surveys.model.areas import contains
from tests.support.overviews import overview, trawl_catches


def filled(path, x, y):
    """Which points a browser paints, by the even-odd rule."""
    painted = np.zeros(len(x), dtype=bool)
    for ring in re.findall("M([^Z]*)Z", path):
        x1, y1 = np.array([pair.split(",") for pair in ring.split("L")], dtype=float).T[:, :, None]
        x2, y2 = np.roll(x1, 1), np.roll(y1, 1)
        side = ((x2 - x1) * (y - y1) - (y2 - y1) * (x - x1)) * (y2 - y1)
        painted ^= (((y1 > y) != (y2 > y)) & (side > 0)).sum(axis=0) % 2 == 1
    return painted


@pytest.mark.parametrize(
    ("land", "sea"),
    [
        pytest.param([(-65.3, 44.3), (-67, 46.5)], [(-68, 41.5), (-58, 43), (-62, 47)], id="Scotian Shelf"),
        pytest.param([(177, 67), (-178, 67), (-162, 65)], [(180, 58), (-175, 70)], id="date line"),
        pytest.param([(17, 78.7), (25, 69.5)], [(35, 75), (30, 82)], id="Barents Sea"),
        pytest.param([(-40, 75), (100, 70), (-150, 67)], [(0, 89), (180, 80), (0, 70)], id="Arctic"),
        pytest.param([(0, -89), (120, -75)], [(0, -60), (-120, -62), (180, -65)], id="Antarctic"),
        pytest.param([(160, -80), (150, -72)], [(-170, -74), (180, -66)], id="Ross Sea"),
        pytest.param(
            [(20, 5), (-100, 40), (135, -25), (60, -78)], [(-30, 0), (-170, 0), (51, 42)], id="world"
        ),
    ],
)
def test_land_is_painted_as_land_and_sea_as_sea(land, sea):
    lon, lat = np.array(land + sea, dtype=float).T
    frame = Frame.around(lon, lat)
    path = coast_path(frame)
    assert filled(path, *frame.projection.of_points(lon, lat)).tolist() == [True] * len(land) + [False] * len(
        sea
    )
    assert len(path) < 300_000


@pytest.mark.parametrize(
    ("lon", "lat", "area", "pole"),
    [
        ((170, 195), (51, 55), "178 52, -175 51.5, -172 54, 179 53, 175 54.5", 0),
        ((-10, 10), (50, 60), "355 52, 5 51, 40 58", 0),
        ((5, 60), (70, 82), "20 78, 50 76, 45 81.5", 0),
        ((-180, 180), (72, 90), "0 80, 100 76, -170 84, -80 78", 1),
        ((-180, 180), (72, 90), "120 75, -120 75, -120 85, 120 85", 1),
        ((-180, 180), (-78, -55), "0 -65, 120 -60, -120 -70", -1),
        ((-180, 180), (-40, 80), "0 60, 120 50, -120 70", 0),
    ],
)
def test_the_area_that_is_painted_is_the_area_that_is_used(lon, lat, area, pole):
    rng = np.random.default_rng(1)
    lon, lat = (rng.uniform(*lon, 3000) + 180) % 360 - 180, rng.uniform(*lat, 3000)
    frame, polygon = Frame.around(lon, lat), Polygon.parse(area)
    used = contains(polygon, lon, lat)
    assert (frame.projection.pole, 100 < used.sum() < 2900) == (pole, True)
    # A point within a fraction of a pixel of the edge may be painted either way.
    assert (filled(area_path(polygon, frame), *frame.projection.of_points(lon, lat)) != used).sum() <= 1


def test_a_survey_across_the_date_line_is_drawn_in_one_piece(tmp_path):
    found = overview(tmp_path, trawl_catches())
    layout = survey_map(found, found.places, []).plot["layout"]
    assert np.ptp(layout["xaxis"]["range"]) < 8
    assert {"178°E", "180°", "178°W"} <= set(layout["xaxis"]["ticktext"])


def test_many_positions_are_merged_and_no_haul_is_lost(tmp_path):
    found = overview(tmp_path, trawl_catches(hauls=2 * MOST_POINTS))
    figure = survey_map(found, found.places, [])
    assert sum(hauls for _, _, hauls, _ in figure.plot["data"][0]["customdata"]) == 2 * MOST_POINTS
    assert "drawn as one" in figure.caption
    assert len(json.dumps(figure.plot)) < 700_000

"""Drawn areas: the inside test against known truths, and the column that each analysis gets."""

import json
import shlex
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

import catchlight
from analysis.errors import InputError
from analysis.polygons import AREA_COLUMN, Polygon
from analysis.weights.settings import WeightsSettings
from components.exports.repeat import command_line
from service.analyses.weights import FIT
from surveys.model.areas import contains
from surveys.options import NamedFile, Source

ACROSS = "Closed: 179 51, -179 51, -179 53, 179 53"


def inside(text, *positions):
    return contains(Polygon.parse(text), *np.array(positions, dtype=float).T).tolist()


def anywhere(rng, size=20_000):
    return rng.uniform(-180, 180, size), rng.uniform(-90, 90, size)


@pytest.mark.parametrize("west", [-62, 175, 355, -185])
@pytest.mark.parametrize("order", [1, -1])
def test_a_triangle_holds_the_same_points_wherever_it_lies_and_however_it_is_written(west, order):
    east, north = np.random.default_rng(1).uniform(-3, 13, (2, 5000))
    truth = (east > 0) & (north > 0) & (east + north < 10)
    for spelled in (lambda lon: (lon + 180) % 360 - 180, lambda lon: lon % 360):
        corners = tuple((spelled(west + x), 74 + y) for x, y in [(0, 0), (10, 0), (0, 10)][::order])
        assert (contains(Polygon("a", corners), (west + east + 180) % 360 - 180, 74 + north) == truth).all()


@pytest.mark.parametrize("side", [1, -1])
def test_an_outline_round_the_globe_holds_the_nearer_pole(side):
    lon, lat = anywhere(np.random.default_rng(2))
    cap = Polygon.parse(", ".join(f"{east} {81 * side}" for east in (10, 130, -110)))
    assert (contains(cap, lon, lat) == (lat * side > 81)).all()


def test_a_belt_round_the_globe_holds_no_pole():
    lon, lat = anywhere(np.random.default_rng(3))
    belt = Polygon.parse("-180 50, -60 50, 60 50, 180 50, 180 60, 60 60, -60 60, -180 60")
    assert (contains(belt, lon, lat) == ((lat > 50) & (lat < 60))).all()


def test_every_edge_and_corner_is_inside_and_their_continuations_are_not():
    box = "-62.1 43.3, -61.3 43.3, -61.3 44.1, -62.1 44.1"
    assert all(inside(box, (-62.1, 43.3), (-61.3, 44.1), (-62.1, 44), (-61.3, 44), (-62, 43.3), (-62, 44.1)))
    assert not any(inside(box, (-62.1, 43), (-61.3, 43), (-61.3, 45), (-63, 43.3), (-61.29999, 44)))
    assert inside("0 0, 1 1, 0 2, -1 1", (0, 1), (0, -1), (0, 3), (1, 0), (-1, 0)) == [True] + [False] * 4


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")
def test_a_tangled_outline_across_the_date_line_agrees_with_mgcv(tmp_path):
    rng = np.random.default_rng(4)
    corners, points = (rng.uniform((160, 70), (200, 88), (size, 2)).round(4) for size in (25, 20_000))
    for name, values in {"corners": corners, "points": points}.items():
        np.savetxt(tmp_path / name, values)
    script = """read <- function(name) as.matrix(read.table(name)); outline <- read("corners")
        cat(+mgcv::in.out(rbind(outline, outline[1, ]), read("points")), sep = "")"""
    answer = subprocess.run(
        ["Rscript", "-e", script], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    polygon = Polygon.parse(", ".join(f"{(x + 180) % 360 - 180} {y}" for x, y in corners))
    ours = contains(polygon, (points[:, 0] + 180) % 360 - 180, points[:, 1])
    assert 2000 < ours.sum() < 18_000
    assert ours.tolist() == [digit == "1" for digit in answer.stdout]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("A: 1 2, 3 4", "needs from 3"),
        ("A: 1 2, 3 4, 5", "not two numbers"),
        ("A: 52 179, 52 178, 53 178", "longitude first"),
        ("A: nan 2, 3 4, 5 1", "not on the globe"),
        ("A: 1 1, 2 2, 3 3", "one line"),
        ("A: -180 50, 180 50, 180 60, -180 60", "one line"),
        ("A: 0 50, 180 50, 90 60", "either way"),
        ("Outside: 1 1, 2 1, 2 2", "cannot be called"),
    ],
)
def test_a_faulty_area_is_refused_with_its_fault(text, says):
    with pytest.raises(InputError, match=says) as refusal:
        WeightsSettings.parse({"polygon": text})
    assert refusal.value.setting == "polygon"


def test_an_area_has_one_spelling_and_is_in_the_cache_key_and_the_command(tmp_path):
    typed = WeightsSettings.parse({"polygon": " Closed :179.0 51; −179 51,-179 53 , 179 53, 179 51"})
    assert typed.polygon == (ACROSS,)
    assert WeightsSettings.restore(json.loads(json.dumps(typed.changed()))) == typed
    others = [{"polygon": ACROSS.replace("53", "54")}, {"polygon": ACROSS, "polygon_lat": "y"}, {}]
    assert len({FIT.key(each) for each in (typed, *map(WeightsSettings.parse, others))}) == 4
    command = command_line("weights", Source(file=NamedFile(tmp_path, "a.csv")), typed)
    assert shlex.split(command)[3:5] == ["--polygon", ACROSS]


@pytest.fixture
def hauls():
    rng = np.random.default_rng(5)
    east, lat = rng.uniform(177, 183, 400).round(3), rng.uniform(50.5, 53.5, 400).round(3)
    when = pd.Timestamp("2020-06-01") + pd.to_timedelta(np.arange(400) * 131, "min")
    closed = (abs(east - 180) <= 1) & (abs(lat - 52) <= 1)
    count = rng.poisson(8, 400) * (rng.random(400) < 0.8)
    return pd.DataFrame(
        {
            "haul": np.arange(400),
            "datetime": when.strftime("%Y-%m-%dT%H:%MZ"),
            "lon": (east + 180) % 360 - 180,
            "lat": lat,
            "truth": np.where(closed, "Closed", "outside"),
            "period": np.where(np.arange(400) < 200, "before", "after"),
            "count": count,
            "weight": rng.gamma(3 * count + 1e-9).round(2),
            "age": (age := rng.integers(1, 12, 400)),
            "length": (80 * (1 - np.exp(-0.3 * age)) + rng.normal(0, 2, 400)).round(1),
        }
    )


def weights(table, treatment, **options):
    design = {"period": "period", "before": "before", "after": "after", "treated": "Closed"}
    columns = {"count": "count", "weight": "weight", "treatment": treatment}
    return catchlight.weights(table, **columns, **design, controls="outside", sets=99, **options)


def test_the_treated_area_gives_the_numbers_of_a_column_that_knows_the_truth(hauls):
    drawn = weights(hauls, AREA_COLUMN, polygon=ACROSS)
    pd.testing.assert_frame_equal(drawn.tables["cases"], weights(hauls, "truth").tables["cases"])
    assert f"{(hauls.truth == 'Closed').sum()} in “Closed”" in " ".join(drawn.notes)


def test_positions_are_read_as_the_other_analyses_read_them(hauls):
    packed = {
        axis: np.sign(hauls[axis]) * (abs(hauls[axis]) // 1 * 100 + abs(hauls[axis]) % 1 * 60).round(3)
        for axis in ("lon", "lat")
    }
    west = hauls.assign(lon=-hauls.lon % 360).rename(columns={"lon": "Longitude (W)"})
    unnamed = hauls.rename(columns={"lon": "x", "lat": "y"})
    expected = weights(hauls, "truth").tables["cases"]
    for table, options in [
        (hauls.assign(lon=hauls.lon % 360), {}),
        (hauls.assign(**packed), {}),
        (west, {}),
        (unnamed, {"polygon_lon": "x", "polygon_lat": "y"}),
    ]:
        found = weights(table, AREA_COLUMN, polygon=ACROSS, **options).tables["cases"]
        pd.testing.assert_frame_equal(found, expected)
    with pytest.raises(InputError, match="Name its longitude column") as refusal:
        weights(unnamed, AREA_COLUMN, polygon=ACROSS)
    assert refusal.value.setting == "polygon_lon"


def test_a_row_with_no_position_is_in_neither_site_and_is_listed(hauls):
    hauls.loc[:2, "lat"] = [np.nan, -999, np.nan]
    columns = {"age": "age", "length": "length", "replicas": 99}
    drawn = catchlight.growth(hauls, site=AREA_COLUMN, polygon=ACROSS, **columns)
    known = catchlight.growth(hauls[3:], site="truth", **columns)
    pd.testing.assert_frame_equal(drawn.tables["fits"], known.tables["fits"])
    assert drawn.left_out["line"].tolist() == [2, 3, 4]
    assert any("blank in 3 rows" in note and "no position" in note for note in drawn.notes)


def test_a_filter_keeps_the_empty_hauls_inside_and_no_others(hauls):
    catches = hauls.loc[hauls["count"] > 0, ["haul", "count"]]
    hauls = hauls[["haul", "datetime", "lon", "lat", "truth"]].assign(stratum="a", stratum_area=10)
    options = {"hauls": hauls, "count": "count", "date": "datetime", "lon": "lon", "lat": "lat"}
    options |= {"replicas": 99, "stratum": "stratum", "stratum_area": "stratum_area"}
    drawn = catchlight.diurnal(catches, polygon=ACROSS, where=f"{AREA_COLUMN}=Closed", **options)
    known = catchlight.diurnal(catches, where="truth=Closed", **options)
    assert known.tables
    for name, table in known.tables.items():
        pd.testing.assert_frame_equal(drawn.tables[name], table)
    assert drawn.checks.keys() - known.checks.keys() == {"cut_strata"}


def test_a_haul_keeps_the_rows_that_do_not_repeat_its_position(hauls):
    rows = pd.concat([hauls, hauls.assign(lon=np.nan, lat=np.nan, count=3)])
    options = {
        "count": "count",
        "date": "datetime",
        "lon": "lon",
        "lat": "lat",
        "haul": "haul",
        "replicas": 99,
    }
    drawn = catchlight.diurnal(rows, polygon=ACROSS, where=f"{AREA_COLUMN}=Closed", **options)
    known = catchlight.diurnal(rows, where="truth=Closed", **options)
    assert known.tables
    for name, table in known.tables.items():
        pd.testing.assert_frame_equal(drawn.tables[name], table)


def test_overlapping_and_empty_areas_are_warned_of_and_namesakes_are_one_area(hauls):
    halves = ["Closed: 179 51, 180 51, 180 53, 179 53", "Closed: 180 51, -179 51, -179 53, 180 53"]
    result = weights(hauls, AREA_COLUMN, polygon=[*halves, "Core: 179.5 52, -179.5 52, 180 52.9"])
    pd.testing.assert_frame_equal(result.tables["cases"], weights(hauls, "truth").tables["cases"])
    assert "named first" in result.checks["areas_overlap"].text
    assert "“Core”" in result.checks["empty_area"].text


def test_a_column_of_the_files_own_is_never_replaced(hauls):
    with pytest.raises(InputError, match="already"):
        weights(hauls.rename(columns={"truth": "drawn area"}), AREA_COLUMN, polygon=ACROSS)

import pytest

from surveys.mapping.guess import guess_roles
from tests.surveys.files import numbers, read, refusal

HEADER = "haul,SHOOTING_QUADRANT,SHOOTING_LATITUDE,SHOOTING_LONGITUDE\n"


def test_the_latitude_says_that_both_are_packed_and_the_quadrant_gives_the_signs(tmp_path):
    survey = read(tmp_path, HEADER + "1,1,4030.00,130.00\n2,7,3615,45\n3,3,3445,1806\n4,5,-999,NA\n")
    assert numbers(survey.table, "SHOOTING_LATITUDE", signed=True) == [40.5, 36.25, -34.75, None]
    assert numbers(survey.table, "SHOOTING_LONGITUDE", signed=True) == [1.5, -0.75, 18.1, None]
    assert "4030.00 is 40.5000°" in survey.notes[0]
    assert guess_roles(survey, "diurnal")["lon"] == "SHOOTING_LONGITUDE"


def test_without_a_quadrant_the_signs_stand(tmp_path):
    table = read(tmp_path, "lat;lon\n4330,6;-6315,0\n4400,0;-6400,0\n").table
    assert numbers(table, "lat") + numbers(table, "lon", signed=True) == [43.51, 44, -63.25, -64]


@pytest.mark.parametrize(
    "cells", ["40.5,130.25\n41.5,131.25", "4075,1330\n4010,1320", "6500000,400000\n6500010,400010"]
)
def test_other_numbers_are_left_alone(tmp_path, cells):
    survey = read(tmp_path, f"lat,lon\n{cells}\n")
    assert (survey.table.column("lon").text(0), survey.notes) == (cells.split()[0].split(",")[1], ())


def test_an_unknown_quadrant_is_refused(tmp_path):
    refusal(lambda: read(tmp_path, HEADER + "1,1,4030,130\n2,2,4030,130\n"), "“2” on line 3")

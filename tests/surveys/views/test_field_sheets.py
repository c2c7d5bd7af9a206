"""Files as they come off a field sheet, from their guessed roles to the values that an analysis gets."""

import numpy as np
import pandas as pd
import pytest

from analysis.diurnal.lengths import LengthGroup
from surveys.mapping.guess import guess_roles
from tests.surveys.datras.exchange import block
from tests.surveys.files import read, refusal
from tests.surveys.savers import workbook
from tests.surveys.views.sheets import noted, tidied


def sheet(**columns):
    lines = [columns, *zip(*columns.values(), strict=True)]
    return "".join(";".join(map(str, cells)) + "\n" for cells in lines)


def towed(folder, clock="solar", **columns):
    """Three hauls, a day apart."""
    usual = {"date": DAYS, "count": [1, 2, 3]}
    timed = {} if {"hour", "time_utc"} & columns.keys() else {"time": ["02:00", "12:00", "22:00"]}
    return tidied(folder, "diurnal", sheet(**usual | timed | columns), clock=clock)


def cod(folder, catch, hauls=None, lengths=None):
    data = tidied(folder, "diurnal", catch, hauls, clock="solar", only="cod")
    return data.counts(LengthGroup.parse(lengths)).tolist()


DAYS = ["2020-06-13", "2020-06-14", "2020-06-15"]
STARTS = ["2020-06-13 02:00", "2020-06-13 12:00", "2020-06-13 22:00", "2020-06-14 03:00"]


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Longitude (W)", ["63,5", 64, 65], [-63.5, -64, -65]),
        ("lon_west", ["-63,5", -64, -65], [-63.5, -64, -65]),
        ("Longitude (E/W)", ["3,5", 4, 5], [3.5, 4, 5]),
        ("lon", ["63,5W", "64°15'W", "W 65 30 36"], [-63.5, -64.25, -65.51]),
        ("lon (W)", ["0,5 E", "1 30,0 E", "2,25"], [0.5, 1.5, 2.25]),
        ("lon", ["-0°30′", "-1:15:00", "2°"], [-0.5, -1.25, 2]),
    ],
)
def test_longitudes(tmp_path, header, cells, expected):
    assert towed(tmp_path, **{header: cells}).hauls["lon"].tolist() == pytest.approx(expected)


@pytest.mark.parametrize("cell", ["63°30'N", "63°75'W", "-63.5W"])
def test_what_is_no_longitude_is_refused(tmp_path, cell):
    refusal(lambda: towed(tmp_path, lon=["63W", "64W", cell]), "line 4")


@pytest.mark.parametrize(("header", "sign"), [("Lat (°S)", -1), ("lat_south", -1), ("Lat (N/S)", 1)])
def test_latitudes(tmp_path, header, sign):
    assert towed(tmp_path, **{header: [40, 41, 42]}).hauls["lat"].tolist()[0] == sign * 40


@pytest.mark.parametrize("code", [0, -9, -99])
def test_a_code_in_both_coordinates_is_no_position(tmp_path, code):
    assert towed(tmp_path, "utc", lon=[5, code, -9], lat=[60, code, 55]).hauls["lon"].tolist() == [5, -9]


def test_a_survey_on_the_equator_can_cross_the_meridian(tmp_path):
    assert len(towed(tmp_path, "utc", lon=[1, 0, 2], lat=[1, 0, 2]).hauls) == 3


def test_a_depth_of_minus_nine_is_missing_unless_depths_are_negative(tmp_path):
    assert np.isnan(towed(tmp_path, depth=[80, -9, 90]).hauls["depth"][1])
    assert towed(tmp_path, depth=[-80, -9, -90]).hauls["depth"][1] == 9


@pytest.mark.parametrize(
    "columns",
    [
        {"hour": [0, 12, 22], "minute": [30, 15, 45]},
        {"time": ["12:30", "12:15", "10:45"], "half": ["AM", "PM", "PM"]},
        {"hour": [12, 12, 10], "min": [30, 15, 45], "ampm": ["am", "pm", "pm"]},
    ],
)
def test_a_time_in_several_columns(tmp_path, columns):
    assert towed(tmp_path, **columns).hauls["t"].tolist() == pytest.approx([0.5, 12.25, 22.75])


def test_morning_and_evening_hauls_at_one_station_stay_apart(tmp_path):
    text = sheet(date=["2020-06-13"] * 2, time=["6:00"] * 2, half=["AM", "PM"], species=["cod"] * 2, n=[1, 2])
    assert cod(tmp_path, text) == [1, 2]


def test_named_summer_and_winter_times(tmp_path):
    named = towed(tmp_path, lon=[5] * 3, time=["03:00 CET", "14:00 CEST", "18:00 EDT"])
    assert named.hauls["t"].tolist() == towed(tmp_path, "utc", lon=[5] * 3).hauls["t"].tolist()


def test_doubtful_clocks_are_pointed_out(tmp_path):
    assert "12-hour clock" in towed(tmp_path, time=["1:10", "12:15", "7:00"]).warnings["twelve_hours"]
    assert "clock_header" in towed(tmp_path, "Europe/Oslo", lon=[5] * 3, time_utc=[200, 1200, 2200]).warnings
    assert "clock_header" not in towed(tmp_path, "utc", lon=[5] * 3, time_utc=[200, 1200, 2200]).warnings


@pytest.mark.parametrize(
    ("columns", "expected", "unit"),
    [
        ({"duration": ["0:30", "00:15:00", "1:00"]}, [0.5, 0.25, 1], "per h"),
        ({"duration": [30, 15, 1], "duration_unit": ["min", "min", "h"]}, [30, 15, 60], "per min"),
        ({"tow time": ["02:00", "12:00", "22:00"]}, [1, 1, 1], "per haul"),
    ],
)
def test_efforts(tmp_path, columns, expected, unit):
    data = towed(tmp_path, **columns)
    assert (data.hauls["effort"].tolist(), data.catch_unit) == (expected, unit)


@pytest.mark.parametrize(
    "lengths",
    [
        {"LENGTHMM": [150, 250]},
        {"length": ["15-19", "25+"]},
        {"length": ["150-199 mm", "250-299 mm"]},
        {"length": [150, 25], "length unit": ["mm", "cm"]},
    ],
)
def test_lengths(tmp_path, lengths):
    text = sheet(start=STARTS[:2], species=["cod"] * 2, count=[3, 4], **lengths)
    assert cod(tmp_path, text, lengths="10..19") == [3, 0]


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ({"haul": ["09", "10"]}, {"haul": [9, 10, 11]}),
        ({"haul": [9, 10]}, {"haul": ["009", "010", "011"]}),
        ({"haul": [1, 1], "day": ["13.06.2020", "14.06.2020"]}, {"haul": [1] * 3, "day": DAYS}),
        ({"Haul_ID": [1, 2]}, {"HaulID": [1, 2, 3]}),
        ({"id": [1, 2], "comment": ["", "big"]}, {"id": [1, 2, 3], "comment": ["", "", ""]}),
        ({"id": [1, 2], "weight": [7, 8]}, {"id": [1, 2, 3], "weight": [7, 20, 5]}),
    ],
)
def test_every_catch_finds_its_haul(tmp_path, ours, theirs):
    catch = sheet(**ours, species=["cod"] * 2, count=[3, 4])
    assert cod(tmp_path, catch, sheet(**theirs, start=STARTS[:3])) == [3, 4, 0]


def test_hauls_that_differ_only_in_their_zeros_stay_apart(tmp_path):
    catch = sheet(haul=["07", "10"], species=["cod"] * 2, count=[3, 4])
    assert cod(tmp_path, catch, sheet(haul=["7", "07", "10"], start=STARTS[:3])) == [0, 3, 4]


def test_another_surveys_catches_are_not_added_to_hauls_of_the_same_number(tmp_path):
    catch = sheet(haul=[1, 1], start=[STARTS[0], "2021-06-13 05:00"], species=["cod"] * 2, count=[3, 4])
    refusal(lambda: cod(tmp_path, catch, sheet(haul="1234", start=STARTS)), "Line 3 .* “start”")
    catch, hauls = (
        sheet(haul=[1, 1], cruise="AB", count=[3, 4]),
        sheet(haul="1234", cruise="AAAA", start=STARTS),
    )
    refusal(
        lambda: tidied(tmp_path, "diurnal", catch, hauls, haul="haul", clock="solar"), "Line 3 .* “cruise”"
    )


def test_hauls_without_a_name_are_told_apart_by_their_time(tmp_path):
    text = sheet(haul="12  ", start=STARTS, count=[1, 2, 3, 4])
    assert len(tidied(tmp_path, "diurnal", text, haul="haul", clock="solar").hauls) == 4


def test_an_unapplied_raising_factor_is_pointed_out(tmp_path):
    assert noted(towed(tmp_path, raising_factor=[1, 4, 2]), "is not applied")


def test_a_workbook_with_decimal_commas_typed_as_text(tmp_path):
    book = workbook({"Fish": pd.DataFrame({"age": [1, 2, 3], "tl": [14.2, "21,5", 30.125]})})
    assert tidied(tmp_path, "growth", book).rows["length"].tolist() == [14.2, 21.5, 30.125]
    book = workbook({"Fish": pd.DataFrame({"age": [1, 2, 3], "tl": [14.2, "21,5", "30,125"]})})
    refusal(lambda: tidied(tmp_path, "growth", book), "not a number")


def test_datras_fields_answer_to_their_new_names(tmp_path):
    hauls = block("HH", {}, {"HaulNo": 2, "TimeShot": 900}, {"HaulNo": 3, "HaulDur": 5})
    choices = {"clock": "utc", "effort_unit": "hour", "effort": "HaulDuration", "where": "HaulNumber=1,2"}
    data = tidied(tmp_path, "diurnal", hauls + block("HL", {}), lon="ShootLongitude", **choices)
    assert (data.hauls["effort"].tolist(), data.catch_unit) == ([30, 30], "per unit of HaulDur")


def test_a_haul_described_on_its_first_row_alone(tmp_path):
    catches = {"species": ["dab", "cod"] * 4, "count": range(8)}
    starts = [cell for start in STARTS for cell in (start, "")]
    assert cod(tmp_path, sheet(haul="11223344", start=starts, **catches)) == [1, 3, 5, 7]
    refusal(lambda: cod(tmp_path, sheet(haul="1 2 3 4 ", start=starts, **catches)), "fill the blank cells")
    hauls = sheet(haul="1234", start=STARTS)
    refusal(lambda: cod(tmp_path, sheet(haul="1 2 3 4 ", **catches), hauls), "fill the blank cells")


def test_weights_in_two_units(tmp_path):
    text = sheet(count=[1, 2, 3], weight=[2, 3, 500], weight_unit=["kg", "kg", "g"])
    data = tidied(tmp_path, "weights", text)
    assert (data.rows["weight"].tolist(), data.unit) == ([2, 3, 0.5], "kg")
    refusal(lambda: tidied(tmp_path, "weights", text + "4;9;\n"), "line 5")


def test_a_column_of_other_units_converts_nothing(tmp_path):
    text = sheet(age=[1, 2], length=[10, 20], depth_unit=["m", "ft"], unit=["A", "M"])
    assert tidied(tmp_path, "growth", text).rows["length"].tolist() == [10, 20]


def test_means_and_rates_are_not_guessed_as_totals(tmp_path):
    assert guess_roles(read(tmp_path, "Number (per hour),Weight (mean)\n1,2\n"), "weights") == {}
    assert guess_roles(read(tmp_path, "Number (per haul),x\n1,2\n"), "weights") == {
        "count": "Number (per haul)"
    }


def test_rows_entered_twice_are_pointed_out(tmp_path):
    assert noted(tidied(tmp_path, "weights", "sample,n,kg\n1,2,3\n2,2,3\n1,2,3\n"), "line 4 repeats line 2")
    assert noted(tidied(tmp_path, "weights", "sample,n,kg\n1,2,3\n1,5,9\n"), "sample of its own")
    assert noted(tidied(tmp_path, "growth", "fish_id,age,tl\n1,2,3\n1,2,3\n"), "line 3 repeats line 2")
    assert not noted(tidied(tmp_path, "growth", "age,tl\n2,3\n2,3\n"), "repeats")


def test_a_plus_is_completed_years_unless_it_marks_a_plus_group(tmp_path):
    assert tidied(tmp_path, "growth", "age,tl\n0+,5\n1+,9\n2,12\n").rows["age"].tolist() == [0, 1, 2]
    refusal(lambda: tidied(tmp_path, "growth", "age,tl\n1,5\n2,9\n3+,12\n"), "line 4")
    refusal(lambda: tidied(tmp_path, "growth", "age,tl\n1,5\n2,7\n3,8\n8+,9\n10+,12\n"), "line 5")


def test_an_unused_number_of_animals_is_pointed_out(tmp_path):
    assert "frequency_unused" in tidied(tmp_path, "growth", "age,tl,n\n1,5,12\n2,9,1\n").warnings


def test_tags_in_their_own_units(tmp_path):
    data = tidied(tmp_path, "growth", "released (mm),recaptured (cm),days\n200,25,300\n")
    assert data.recaptures[["released", "recaptured", "at_large"]].to_numpy().tolist() == [[20, 25, 300]]
    assert data.units == {"length": "cm", "age": "days"}


def test_optional_roles_are_guessed_without_the_needed_ones(tmp_path):
    survey = read(tmp_path, sheet(**{"site": "AB" * 5, "bands seen": range(10), "length_cm": range(10)}))
    assert guess_roles(survey, "growth") == {"length": "length_cm", "site": "site"}
    assert guess_roles(read(tmp_path, "species,a,b\ncod,1,2\n"), "weights") == {"species": "species"}


def test_tag_headers_named_for_their_roles(tmp_path):
    roles = ("released", "recaptured", "at_large")
    found = guess_roles(read(tmp_path, ",".join(roles) + "\n20,25,1\n"), "growth")
    assert found == dict(zip(roles, roles, strict=True))

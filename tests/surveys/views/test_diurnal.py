import numpy as np
import pandas as pd
import pytest

from analysis.diurnal.lengths import LengthGroup
from analysis.diurnal.settings import DiurnalSettings
from analysis.errors import InputError
from surveys.model.options import HaulOptions
from surveys.survey import Survey
from surveys.table import Table
from surveys.views.diurnal import tidy_diurnal

ROLES = {"count": "n", "date": "when", "lon": "lon", "clock": "utc"}
HAULS = "id,when,lon,km,type\n1,2020-06-13 02:00,0,1,1\n2,2020-06-13 12:00,0,2,1\n3,2020-06-13 22:00,0,1,9"
CATCH = "id,sp,cm,sex,n\n1,cod,15.5,F,2\n1,cod,16,M,3\n1,dab,10,F,7\n2,dab,12,M,1"


def table(text, name):
    header, *rows = (line.split(",") for line in text.splitlines())
    return Table(name, pd.DataFrame(rows, columns=header), np.arange(len(rows)) + 2)


def tidied(text, hauls=None, **choices):
    survey = Survey(table=table(text, "catch.csv"), hauls=hauls and table(hauls, "hauls.csv"))
    return tidy_diurnal(survey, HaulOptions.of(DiurnalSettings.parse(ROLES | choices)))


def linked(catch=CATCH, hauls=HAULS, **choices):
    return tidied(catch, hauls, **{"haul": "id", "species": "sp", "only": "cod", "length": "cm"} | choices)


def counts(data, lengths=None):
    return data.counts(LengthGroup.parse(lengths)).tolist()


def at(*moments, lon=0):
    return "when,lon,n\n" + "\n".join(f"{moment},{lon},1" for moment in moments)


def test_every_haul_gets_a_zero_for_what_it_lacks():
    assert counts(linked()) == [5, 0, 0]
    assert counts(linked(), "0..15") == [2, 0, 0]
    assert counts(linked(length_unit="mm"), "0..1") == [5, 0, 0]


def test_a_filter_on_hauls_removes_them_and_one_on_animals_keeps_their_zeros():
    assert counts(linked(where="type=1")) == [5, 0]
    assert counts(linked(where="sex=F")) == [2, 0, 0]


def test_unfiltered_haul_types_are_pointed_out():
    assert "every “type”" in linked().warnings["mixed_hauls"]
    assert "mixed_hauls" not in linked(where="type=1").warnings


def test_an_unknown_count_or_length_is_not_a_zero():
    data = linked(CATCH + "\n2,cod,,,\n3,cod,,,4")
    assert counts(data) == pytest.approx([5, np.nan, 4], nan_ok=True)
    assert counts(data, "0..15") == pytest.approx([2, np.nan, np.nan], nan_ok=True)


def test_orphans_repeats_and_hauls_without_effort_are_accounted_for():
    hauls = HAULS.replace("0,2,1", "0,0,1") + "\n1,2020-06-13 02:00,0,1,1\n4,2020-06-14 02:00,0,,1"
    data = linked(CATCH + "\n8,cod,9,F,1", hauls, effort="km")
    assert counts(data) == [5, 0]
    assert sorted(zip(data.left_out["file"], data.left_out["line"], strict=True)) == [
        ("catch.csv", 6),
        *(("hauls.csv", line) for line in (3, 5, 6)),
    ]


@pytest.mark.parametrize(
    ("change", "setting", "words"),
    [
        ({"clock": "Halifax"}, "clock", "not a clock"),
        ({"clock": "+25:00"}, "clock", "not a clock"),
        ({"only": None}, "only", "Choose a species"),
        ({"only": "eel"}, "only", "no species “eel”"),
        ({"years": "1999"}, "years", "has 2020"),
        ({"seasons": "1"}, "seasons", "has 2"),
        ({"hauls": HAULS + "\n1,2021-06-13 02:00,0,1,1"}, "haul", "Lines 2 and 5"),
        ({"hauls": HAULS.replace(",0,2", ",6330,2")}, "lon", "6330 on line 3"),
    ],
)
def test_bad_input_names_its_cause_and_the_setting_that_mends_it(change, setting, words):
    with pytest.raises(InputError, match=words) as error:
        linked(**change)
    assert error.value.setting == setting


@pytest.mark.parametrize(
    ("change", "setting", "words"),
    [
        ({"clock": None}, "clock", "clock is not known"),
        ({"lon": None}, "lon", "no longitude"),
        ({"date": (), "time": "when", "year": "type"}, "date", "no column as the date"),
        ({"hauls": "id,when,lon\n1,2020-06-13,0\n2,2020-06-14,0\n3,2020-06-14,0"}, "time", "00:00"),
    ],
)
def test_hauls_with_no_usable_time_keep_their_catches_and_say_what_they_lack(change, setting, words):
    data = linked(**change)
    assert (data.untimed.setting, words in data.untimed.what) == (setting, True)
    assert data.hauls["t"].isna().all()
    assert sorted(counts(data)) == sorted(counts(linked()))


@pytest.mark.parametrize(
    ("clock", "winter", "summer"),
    [
        ("America/Halifax", "08:00", "09:00"),
        ("europe/oslo", "13:00", "14:00"),
        ("-03:30", "08:30", "08:30"),
        ("UTC+1", "13:00", "13:00"),
    ],
)
def test_local_clocks_give_the_same_solar_time_as_utc(clock, winter, summer):
    local = tidied(at(f"2020-01-10 {winter}", f"2020-07-10 {summer}", "2020-12-01 01:00"), clock=clock)
    utc = tidied(at("2020-01-10 12:00", "2020-07-10 12:00", "2020-12-01 01:00"))
    assert local.hauls["t"][:2].tolist() == pytest.approx(utc.hauls["t"][:2].tolist())


def test_times_that_summer_time_skips_or_repeats_are_left_out_and_never_guessed():
    data = tidied(at("2020-03-29 02:30", "2020-10-25 02:30", "2020-10-25 12:00"), clock="Europe/Oslo")
    assert data.left_out["line"].tolist() == [2, 3]


def test_solar_times_are_kept_and_stated_offsets_need_no_clock():
    assert tidied(at("2020-02-10 03:30", "2020-02-10 12:00", lon=90), clock="solar").hauls["t"].tolist() == [
        3.5,
        12,
    ]
    stated = tidied(at("2020-06-13T05:00+02:00", "2020-06-13T12:00Z"), clock=None)
    assert stated.hauls["t"].tolist() == pytest.approx([3, 12], abs=0.03)


def test_the_day_is_the_solar_date_and_2400_ends_it():
    text = "when,time,lon,n\n2020-06-13,2300,300,1\n2020-06-13,2400,-60,1\n"
    text += "2020-06-14,235,-60,1\n2020-06-14,4:35,-60,1"
    hauls = tidied(text, time="time").hauls
    assert hauls["t"].tolist() == pytest.approx([19, 20, 22.58, 0.58], abs=0.03)
    assert hauls["day"].tolist() == [0, 0, 0, 1]


def test_solar_time_runs_on_across_the_date_line():
    data = tidied("when,lon,n\n2020-06-13 00:10,179.9,1\n2020-06-13 00:11,-179.9,1")
    assert np.ptp(data.hauls["t"]) < 0.05
    assert any("date line" in note for note in data.notes)


def test_a_year_column_keeps_a_survey_over_new_year_whole_and_vessels_split_days():
    text = "when,lon,n,survey,ship\n2019-12-31 10:00,0,1,2020,A\n2020-01-01 11:00,0,1,2020,A\n"
    text += "2020-01-01 12:00,0,1,2020,B"
    assert any("New Year" in note for note in tidied(text).notes)
    hauls = tidied(text, year="survey", within="ship").hauls
    assert (hauls["year"].tolist(), hauls["day"].tolist()) == ([2020] * 3, [0, 1, 2])


def test_one_table_finds_its_hauls_and_says_that_empty_ones_may_be_missing():
    text = "when,lon,species,n\n2020-06-13 02:00,0,cod,2\n2020-06-13 02:00,0,dab,3\n2020-06-13 12:00,0,dab,1"
    data = tidied(text, species="species", only="cod")
    assert counts(data) == [2, 0]
    assert any("caught nothing at all" in note for note in data.notes)
    assert any("2 species are added together" in note for note in tidied(text).notes)


def test_one_name_for_two_hauls_is_refused():
    with pytest.raises(InputError, match="Lines 2 and 3"):
        tidied("id,when,lon,n\n1,2019-06-13 02:00,0,2\n1,2020-06-13 03:00,0,3", haul="id")


def test_a_year_without_times_is_left_out_not_taken_as_midnight():
    data = tidied(at(*(f"2019-06-1{day} 00:00" for day in range(3)), "2020-06-13 03:00", "2020-06-13 12:00"))
    assert data.hauls["year"].tolist() == [2020, 2020]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("1,cod,20,0,4\n1,dab,20,3,1\n2,cod,20,0,0", [np.nan, 0, 0]),
        ("1,cod,20,0,4\n1,cod,30,5,4\n2,dab,20,1,1", [5, 0, 0]),
        ("1,cod,20,0,9\n1,dab,20,3,9\n2,cod,20,2,7\n2,dab,20,1,7", [0, 2, 0]),
    ],
    ids=[
        "weighed but not counted",
        "the weight is repeated on each length",
        "the weight is the whole haul's",
    ],
)
def test_a_count_of_0_beside_the_species_own_weight_is_unknown(rows, expected):
    np.testing.assert_array_equal(counts(linked(f"id,sp,cm,n,weight\n{rows}", weight="weight")), expected)


def test_a_weight_column_that_is_not_chosen_is_pointed_out():
    data = linked("id,sp,cm,n,weight\n1,cod,20,0,4\n1,dab,20,3,1")
    assert counts(data) == [0, 0, 0]
    assert any("until the weight column is chosen" in note for note in data.notes)


@pytest.mark.parametrize(
    ("saved_as", "zone", "clock", "hour"),
    [
        ("R, in xz", "Z", "+03:00", 9),
        ("R", "Z", None, 12),
        ("R", "+0100", "+03:00", 11),
        ("Text", "Z", "+03:00", 12),
    ],
)
def test_a_stated_clock_overrules_only_the_utc_label_that_r_gives(saved_as, zone, clock, hour):
    survey = Survey(table=table(at(f"2020-06-13 12:00:00{zone}"), "catch"), facts={"Format": saved_as})
    data = tidy_diurnal(survey, HaulOptions.of(DiurnalSettings.parse(ROLES | {"clock": clock})))
    assert data.hauls["t"][0] == pytest.approx(hour, abs=0.05)

"""Units that are stated in odd places, mixed within a column, or not stated at all."""

import numpy as np
import pandas as pd
import pytest

from analysis.diurnal.hauls import WORKING_HOURS
from analysis.diurnal.lengths import LengthGroup
from tests.surveys.files import refusal
from tests.surveys.views.sheets import fish, length_rows, noted, tidied, tows


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("age.mon", "months"),
        ("AGEMONTHS", "months"),
        ("Age (wk)", "weeks"),
        ("age_in_days", "days"),
        ("age_dph", "days"),
        ("Age_yr", "years"),
        ("annuli", "years"),
        ("age", ""),
    ],
)
def test_the_unit_of_age_is_never_assumed(tmp_path, header, unit):
    assert tidied(tmp_path, "growth", fish().rename(columns={"age": header})).units["age"] == unit


def test_a_unit_typed_in_the_cells_is_read_and_converted(tmp_path):
    rows = "age,length\n3 mo,14.79 mm\n6mo,2.5 cm\n1 yr,40mm\n18 mo,NA\n"
    data = tidied(tmp_path, "growth", rows)
    assert data.rows[["age", "length"]].to_numpy() == pytest.approx(np.array([[3, 14.79], [6, 25], [12, 40]]))
    assert data.units == {"length": "mm", "age": "months"}
    data = tidied(tmp_path, "weights", "count;weight_kg\n2;1,5\n3;2\n1;350 g\n")
    assert (data.rows["weight"].tolist(), data.unit) == (pytest.approx([1.5, 2, 0.35]), "kg")


def test_a_species_weights_are_in_the_unit_of_the_whole_file(tmp_path):
    rows = "species,count,weight,unit\ncod,1,2,kg\ncod,2,3,kg\nsprat,9,90,g\n"
    data = tidied(tmp_path, "weights", rows, only="sprat")
    assert (data.rows["weight"].tolist(), data.unit) == (pytest.approx([0.09]), "kg")


def test_a_typed_unit_of_another_kind_or_a_bare_number_among_several_is_refused(tmp_path):
    refusal(lambda: tidied(tmp_path, "growth", "age,length\n1,10 kg\n2,20 kg\n"), "not a number")
    refusal(lambda: tidied(tmp_path, "growth", "age,length\n1,100 mm\n2,20 cm\n3,30\n"), "no unit on line 4")


def tags():
    rng = np.random.default_rng(0)
    released = pd.Timestamp("2019-03-01") + pd.to_timedelta(rng.integers(0, 300, 30), unit="D")
    days = rng.integers(40, 900, 30)
    lengths = pd.DataFrame({"release_length": 30.0 + np.arange(30), "recapture_length": 40.0 + np.arange(30)})
    return lengths, pd.Series(released), days


@pytest.mark.parametrize("headers", [("date_tagged", "date_recaptured"), ("out", "back"), ("Date2", "Date1")])
@pytest.mark.parametrize("spelling", ["%Y-%m-%d", "%d/%m/%Y", "%d-%b-%y"])
def test_the_time_at_large_comes_from_two_dates(tmp_path, headers, spelling):
    rows, released, days = tags()
    for header, dates in zip(headers, (released, released + pd.to_timedelta(days, unit="D")), strict=True):
        rows[header] = dates.dt.strftime(spelling)
    data = tidied(tmp_path, "growth", rows)
    assert data.recaptures["at_large"].to_numpy() == pytest.approx(days / 365.25)
    assert data.units["age"] == "years"


@pytest.mark.parametrize(("first", "second", "unit"), [("T1", "T2", ""), ("mark_day", "recap_day", "days")])
def test_the_time_at_large_comes_from_two_times(tmp_path, first, second, unit):
    rows, _, days = tags()
    data = tidied(tmp_path, "growth", rows.assign(**{first: np.arange(30), second: np.arange(30) + days}))
    assert (data.recaptures["at_large"].tolist(), data.units["age"]) == (days.tolist(), unit)


@pytest.mark.parametrize("share", [0.05, 0.3, 0.5])
@pytest.mark.parametrize("seed", range(5))
def test_mm_among_cm_are_converted(tmp_path, share, seed):
    true = fish(seed=seed).rename(columns={"length": "length_cm"})
    in_mm = np.arange(120) < 120 * share
    data = tidied(tmp_path, "growth", true.assign(length_cm=true["length_cm"] * np.where(in_mm, 10, 1)))
    assert data.rows["length"].to_numpy() == pytest.approx(true["length_cm"].to_numpy())
    assert f"In {in_mm.sum()} rows" in data.warnings["length_units"]


@pytest.mark.parametrize(("header", "slip"), [("length_mm", 10), ("length_cm", 0.1)])
@pytest.mark.parametrize(("animals", "slips"), [(40, 5), (400, 3), (400, 35)])
def test_a_few_slips_never_rescale_the_other_rows(tmp_path, header, slip, animals, slips):
    true = fish(animals)
    slipped = true.index.isin(true.index[true["age"] > 2][:slips])
    rows = true[["age"]].assign(**{header: true["length"] * np.where(slipped, slip, 1)})
    assert tidied(tmp_path, "growth", rows).rows["length"].to_numpy() == pytest.approx(true["length"])


def test_it_asks_where_most_rows_belie_the_stated_unit(tmp_path):
    true = fish()
    rows = true[["age"]].assign(length_cm=true["length"] * np.where(np.arange(120) < 96, 10, 1))
    question = refusal(lambda: tidied(tmp_path, "growth", rows), "Are most lengths")
    assert (question.setting, list(question.answers)) == ("length_unit", ["mm"])
    for unit, scale in (("mm", 10), ("cm", 1)):
        data = tidied(tmp_path, "growth", rows, length_unit=unit)
        assert data.rows["length"].to_numpy() == pytest.approx(scale * true["length"])


def test_with_no_stated_unit_the_commoner_one_is_kept_unless_taken_as_written(tmp_path):
    true = fish()
    mixed = true.assign(length=true["length"] * np.where(np.arange(120) < 20, 1, 10))
    assert tidied(tmp_path, "growth", mixed).rows["length"].to_numpy() == pytest.approx(10 * true["length"])
    kept = tidied(tmp_path, "growth", mixed, as_written=["length"])
    assert (kept.rows["length"].to_numpy(), kept.warnings) == (pytest.approx(mixed["length"]), {})


@pytest.mark.parametrize("seed", range(20))
def test_hatchlings_and_wide_scatter_are_not_taken_for_another_unit(tmp_path, seed):
    rng = np.random.default_rng(seed)
    rows = fish(150, seed, oldest=3 + seed, scatter=0.02 * (1 + seed))
    young = pd.DataFrame(
        {"age": rng.uniform(0, 0.4, 30).round(2) * (seed % 2), "length": rng.uniform(0.4, 6, 30)}
    )
    assert tidied(tmp_path, "growth", pd.concat([rows, young])).warnings == {}


@pytest.mark.parametrize(("header", "suffix"), [("length", ""), ("length_m", ""), ("length", " m")])
def test_lengths_in_metres_fall_in_their_groups_of_cm(tmp_path, header, suffix):
    rows, _ = length_rows()
    small = rows["at_size"][rows["length"] <= 24].sum()
    rows[header] = (rows.pop("length") / 100).astype(str) + suffix
    assert tidied(tmp_path, "diurnal", rows, clock="utc").counts(LengthGroup.parse("0..24")).sum() == small


def efforts(data):
    return data.hauls.sort_values("line")["effort"].to_numpy()


@pytest.mark.parametrize(("header", "scale"), [("duration_h", 1 / 60), ("duration_min", 1)])
def test_minutes_among_hours_are_converted_and_the_jump_is_named(tmp_path, header, scale):
    minutes = np.arange(60) % 7 + 27.0
    hauls = tows().assign(**{header: np.where(np.arange(60) < 30, minutes / 60, minutes)})
    data = tidied(tmp_path, "diurnal", hauls, clock="utc")
    assert efforts(data) == pytest.approx(minutes * scale)
    assert "60-fold" in data.warnings["effort_units"]
    assert ("2022" if scale < 1 else "2021") in data.warnings["effort_units"]
    assert tidied(tmp_path, "diurnal", hauls, as_written=[header], clock="utc").warnings == {}


def test_another_jump_in_effort_is_named_but_short_tows_are_not(tmp_path):
    metres = tows().assign(distance=np.where(np.arange(60) < 30, 1.5, 2800))
    data = tidied(tmp_path, "diurnal", metres, clock="utc")
    assert (efforts(data).max(), list(data.warnings)) == (2800, ["effort_units"])
    soaked = tows().assign(effort_soak_h=np.where(np.arange(60) < 30, 1, 48))
    assert efforts(tidied(tmp_path, "diurnal", soaked, clock="utc", effort="effort_soak_h")).max() == 48
    aborted = tows().assign(duration=[4, 5, 3, 6, *[30] * 28, *[60] * 28])
    assert tidied(tmp_path, "diurnal", aborted, clock="utc").warnings == {}


@pytest.mark.parametrize(("usual", "wrapped"), [(30, -1410), (0.5, -23.5), (1800, -84600)])
def test_a_tow_over_midnight_keeps_its_duration(tmp_path, usual, wrapped):
    data = tidied(tmp_path, "diurnal", tows().assign(duration=[wrapped, *[usual] * 59]), clock="utc")
    assert efforts(data) == pytest.approx([usual] * 60)
    assert noted(data, "over midnight")


@pytest.mark.parametrize(
    ("hours", "clock", "doubted"),
    [
        ((6, 19), "utc", False),
        ((6, 19), "+09:00", True),
        ((6, 19), "-06:00", True),
        ((0, 24), "+09:00", False),
    ],
)
def test_a_clock_that_moves_the_working_day_far_from_noon_is_doubted(tmp_path, hours, clock, doubted):
    assert (WORKING_HOURS in tidied(tmp_path, "diurnal", tows(hours=hours), clock=clock).warnings) == doubted

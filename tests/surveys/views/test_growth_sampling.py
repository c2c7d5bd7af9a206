import numpy as np
import pandas as pd
import pytest

from analysis.errors import InputError
from surveys.mapping.guess import guess_roles
from surveys.views.growth import FOR_CURVES
from tests.analysis.growth.simulated import fish, real, run, settings_for, survey_of, vbgf
from tests.support.shared import needs_shared

ROWS = np.arange(120)


def tidy(columns, **choices):
    survey = survey_of(pd.DataFrame(columns))
    return FOR_CURVES(survey, settings_for(survey, **choices))


def guessed_haul(rows, **columns):
    return guess_roles(survey_of(rows.assign(**columns)), "growth").get("haul")


def test_weights_are_the_measured_over_the_aged_of_a_site_and_class():
    columns = {
        "site": [*"AAAAAA", *"BBB"],
        "length": [10, 11, 11.9, 12, 13, 20, 10, 10, 10],
        "age": [1, None, None, 2, 2, None, 1, 1, None],
    }
    animals = tidy(columns, ageing="by-length", length_class=2)
    assert list(animals.rows["weight"]) == [3, 1, 1, 1.5, 1.5]
    assert animals.design.by_length.missed_classes == (20,)
    assert animals.design.by_length.missed_share == pytest.approx(1 / 9)


def test_unaged_fish_with_no_sex_still_count():
    columns = {
        "site": ["F", "M", None, None, "F"],
        "length": [10, 10, 10, 10, 30],
        "age": [1, 1, None, None, 5],
    }
    assert list(tidy(columns, ageing="by-length", length_class=1).rows["weight"]) == [2, 2, 1]


def test_given_weights_are_raised_by_length_too():
    columns = {"length": [10, 10, 10, 20], "age": [1, 1, None, 2], "n": [1, 3, 8, 5]}
    assert list(tidy(columns, ageing="by-length", length_class=1, sampling_weight="n").rows["weight"]) == [
        3,
        9,
        5,
    ]


def test_rows_with_no_weight_or_month_are_listed():
    columns = {"length": [9, 9, 9, 9], "age": 1, "w": [2, 0, None, 2], "caught": ["Feb", "2", "2", None]}
    animals = tidy(columns, sampling_weight="w", month="caught")
    assert dict(animals.left_out[["line", "reason"]].to_numpy()) == {
        3: "no sampling weight above 0",
        4: "no sampling weight above 0",
        5: "no month",
    }


def test_ageing_by_length_with_no_unaged_fish_says_that_nothing_is_weighted():
    result = run("fits", fish(), ageing="by-length")
    assert "No fish is weighted" in result.checks["not_measured"].text
    assert "weighted to" not in result.verdicts["headline"].detail


@pytest.mark.parametrize(
    ("choices", "cells", "parts"),
    [
        ({"month": "when"}, ["1", "July", "12"], [0.5 / 12, 6.5 / 12, 11.5 / 12]),
        ({"month": "when", "birthday": "7-1"}, ["1", "7", "6"], [6.5 / 12, 0.5 / 12, 11.5 / 12]),
        ({"date": "when"}, ["2021-01-01", "2020-07-02", "2021-12-31"], [0, 0.5, 365 / 366]),
        (
            {"date": "when", "birthday": "07-01"},
            ["2020-07-01", "2021-07-01", "2021-06-30"],
            [0, 0, 365 / 366],
        ),
    ],
)
def test_the_time_of_year_is_added_to_whole_ages(choices, cells, parts):
    assert list(tidy({"age": 2, "length": 9, "when": cells}, **choices).rows["age"] - 2) == pytest.approx(
        parts
    )


def test_fractional_ages_are_left_alone():
    animals = tidy({"age": [1.2, 2.7, 3], "length": 9, "when": 6}, month="when")
    assert list(animals.rows["age"]) == [1.2, 2.7, 3]
    assert animals.design.season is None


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"month": "when"}, "“13” on line 3 .* not a month"),
        ({"month": "when", "age_unit": "days"}, "these are in days"),
        ({"birthday": "31-01"}, "month and then the day"),
        ({"haul": "tow"}, "no column “tow”"),
    ],
)
def test_faulty_choices_are_explained(choices, message):
    with pytest.raises(InputError, match=message):
        tidy({"age": 1, "length": 9, "when": [1, 13]}, **choices)


@pytest.mark.parametrize(("months", "offered"), [((2, 5), False), ((2, 6), True), ((2, "x"), False)])
def test_the_season_is_offered_for_months_more_than_three_apart(months, offered):
    rows = fish(120).assign(Month=[str(month) for month in months] * 60)
    assert ("season" in run("fits", rows).checks) == offered


@pytest.mark.slow
def test_fish_aged_at_random_are_seldom_taken_for_aged_by_length():
    def noticed(seed):
        rows = fish(300, seed=seed)
        return tidy(rows.assign(age=rows["age"].where(rows.index < 100))).design.aged_unevenly

    assert sum(map(noticed, range(40))) <= 2


@needs_shared
def test_morwong_is_seen_to_be_aged_by_length():
    assert "aged_by_length" in run("fits", real("morwong"), length="fl").checks


def test_a_haul_that_was_not_named_is_pointed_out():
    result = run("fits", fish(120).assign(Tow=ROWS // 10))
    assert "--haul Tow" in result.checks["haul_ignored"].text
    assert "Not allowed for" in result.verdicts["headline"].detail


def test_a_row_with_a_year_but_no_haul_number_has_no_haul():
    columns = {"age": 1, "length": 9, "year": [1, 1, 2, 2, 2], "tow": [7, 7, 7, None, None]}
    assert list(tidy(columns, haul="year,tow").rows["haul"]) == [0, 0, 1, -1, -1]


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"HaulNo": ROWS // 10}, ("HaulNo",)),
        ({"Year": ROWS // 60, "Set": ROWS % 6}, ("Year", "Set")),
        ({"Year": ROWS // 60, "Set": ROWS // 10}, ("Set",)),
        ({"site": ROWS // 60, "Station": ROWS % 6}, ("site", "Station")),
        ({"Sex": ROWS % 2, "Tow": ROWS // 10}, ("Tow",)),
        ({"site": ROWS // 30, "Tow": ROWS // 30}, ("Tow",)),
        ({"site": ROWS // 30, "Station": ROWS // 30}, None),
        ({"Station": ROWS // 30}, None),
        ({"Sample": ROWS}, None),
        ({"Haul": 1}, None),
        ({"FishID": ROWS}, None),
        ({"FishID": ROWS % 30}, None),
    ],
)
def test_the_haul_is_guessed(columns, expected):
    assert guessed_haul(fish(120), **columns) == expected


def test_the_fish_is_guessed_from_back_calculated_lengths():
    rings = pd.DataFrame({"age": ROWS % 4 + 1, "length": vbgf(ROWS % 4 + 1) * (1 + ROWS // 4 / 100)})
    assert guessed_haul(rings, fish_id=ROWS // 4) == ("fish_id",)
    assert guessed_haul(rings, ID=ROWS // 4 % 15, lake=ROWS // 60) == ("lake", "ID")
    assert guessed_haul(rings, ID=ROWS // 4, Year=2000 + ROWS % 4, Haul=ROWS // 20) == ("Haul",)
    detail = run("fits", rings.assign(fish_id=ROWS // 4), haul="fish_id").verdicts["headline"].detail
    assert detail.startswith("120 lengths from 30 fish")

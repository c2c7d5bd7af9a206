"""Size at age over the years, cohorts, the age-length key, and the columns that assessments take."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from analysis.errors import InputError
from analysis.work import generator
from benchmarks.rates.growth_years import Series
from tests.analysis.growth.simulated import fish, fitted, run, tags, vbgf


def yearly(years=12, *, trend=0.0, seed=0, n=150):
    rng = np.random.default_rng(seed)
    year, age = np.repeat(np.arange(years), n), rng.integers(1, 7, years * n)
    length = vbgf(age) * (1 + trend) ** year * rng.lognormal(0, 0.05, len(age))
    return pd.DataFrame({"year": 2000 + year, "age": age, "length": length})


def later_more_often(rows):
    share = 0.1 + 0.8 * (rows["year"] - 2000) / (rows["year"].max() - 2000)
    return np.random.default_rng(1).random(len(rows)) < share


def trend_of(rows, **choices):
    result = run("size_at_age", rows, **choices)
    trends = result.tables["size_trend"].set_index(["site", "quantity"])
    return trends.loc["all", "length"], result.verdicts["size_trend"]


def test_a_planted_trend_is_recovered_in_length_and_in_weight():
    rows = yearly(trend=-0.01)
    result = run("size_at_age", rows.assign(weight=1e-5 * rows["length"] ** 3))
    assert result.tables["size_trend"]["percent"].tolist() == approx([-1, -2.97], rel=0.1)
    assert result.verdicts["size_trend"].sentence.startswith("From 2000 to 2011, the length at age of these")
    assert "fell by" in result.verdicts["size_trend"].sentence
    assert "Weight at age fell by" in result.verdicts["size_trend"].detail


@pytest.mark.parametrize(("column", "values"), [("sex", "FM"), ("site", "AB"), ("month", (9, 3))])
def test_a_change_in_the_mix_is_no_trend(column, values):
    rows = yearly()
    small = later_more_often(rows)
    rows["length"] *= np.where(small, 0.8, 1)
    assert trend_of(rows)[0].percent_high < -1
    trend, verdict = trend_of(rows.assign(**{column: np.where(small, values[1], values[0])}))
    assert -0.3 < trend.percent_low < 0 < trend.percent_high < 0.3
    assert f"same age and {column}" in verdict.detail


def test_a_survey_that_moves_keeps_its_trend_and_one_with_a_year_a_site_has_none():
    rows = yearly(trend=0.01)
    moved = rows.assign(site=rows["year"] // 4, length=rows["length"] * 0.8 ** (rows["year"] // 4 - 500))
    assert trend_of(moved)[0].percent == approx(1, abs=0.25)
    trend, verdict = trend_of(rows.assign(site="lake " + rows["year"].astype(str)))
    assert np.isnan(trend.percent)
    assert "cannot show a trend" in verdict.sentence


@pytest.mark.parametrize("site", ["year", "cohort"])
def test_grouping_by_time_leaves_the_trend_alone(site):
    rows = yearly(trend=0.01)
    assert trend_of(rows, site=site, focus="2003")[0].percent == approx(trend_of(rows)[0].percent)


def test_lasting_year_classes_seldom_pass_for_a_trend():
    claims = []
    for seed in range(30):
        rows = Series(20).animals(generator(seed)).rows
        trend = trend_of(rows[["year", "age", "length"]])[0]
        claims.append(not trend.percent_low < 0 < trend.percent_high)
    assert sum(claims) <= 3


@pytest.mark.parametrize(
    ("change", "tables"),
    [
        ({"year": 2001}, {"size_at_age"}),
        ({"year": None}, set()),
        ({"age": 3}, {"size_at_age", "size_trend"}),
        ({"length": 30}, {"size_at_age", "size_trend"}),
        ({"age": lambda rows: rows["age"] / 10}, {"size_at_age", "size_trend"}),
        ({"site": lambda rows: rows.index // 4}, {"size_at_age", "size_trend"}),
        ({"weight": None}, {"size_at_age", "size_trend"}),
    ],
)
def test_odd_samples_give_what_they_can(change, tables):
    rows = yearly().assign(**change)
    assert set(run("size_at_age", rows).tables) == tables
    key = run("age_length_key", rows).tables["age_length_key"]
    assert key.groupby(["site", "length"])["share"].sum().to_numpy() == approx(1)
    assert key.loc[key["site"] == "all", "n"].sum() == len(rows)


def test_a_cohort_needs_a_year_and_ages_in_years_and_a_files_own_column_comes_first():
    rows = yearly(3)
    assert fitted(rows, site="Cohort")["n"]["1999"] == (rows["year"] - rows["age"] == 1999).sum()
    assert list(fitted(rows.assign(cohort="mine"), site="Cohort").index) == ["mine", "all"]
    with pytest.raises(InputError, match="at least 3 years"):
        fitted(rows, site="Cohort", where=["year=2001"])
    for choices in ({"year": None}, {"age_unit": "days"}):
        with pytest.raises(InputError, match="year of capture less the age"):
            fitted(rows, site="Cohort", **choices)


def test_the_key_counts_whole_ages_where_the_time_of_year_is_added():
    rows = pd.DataFrame({"age": [1, 1, 2, 2, 2], "length": [10, 11, 11, 11, 12], "caught": [2, 11, 2, 6, 11]})
    key = run("age_length_key", rows, month="caught").tables["age_length_key"]
    assert key[["length", "age", "n"]].to_numpy().tolist() == [[10, 1, 1], [11, 1, 1], [11, 2, 2], [12, 2, 1]]
    assert key["share"].tolist() == approx([1, 1 / 3, 2 / 3, 1])


@pytest.mark.parametrize("errors", ["additive", "lognormal"])
def test_the_cvs_are_those_planted(errors):
    fit = fitted(fish(20_000, sd=2), errors=errors).loc["A"]
    assert (fit.young_age, fit.old_age) == (2, 11)
    assert fit.cv_young == approx(2 / np.sqrt(np.mean(vbgf(np.array([1, 2])) ** 2)), rel=0.04)
    assert fit.cv_old == approx(2 / vbgf(11.5), rel=0.04)


def test_tags_small_samples_and_a_fixed_t0_get_no_numbers_that_they_cannot_give():
    assert fitted(tags())[["cv_young", "cv_old", "t0_low", "t0_high"]].isna().all(axis=None)
    assert fitted(fish(15))[["cv_young", "cv_old"]].isna().all(axis=None)
    assert fitted(fish(), t0="0")[["t0_low", "t0_high"]].isna().all(axis=None)

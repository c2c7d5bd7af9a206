"""The trend in one case's weight, where nothing is compared."""

import numpy as np
import pandas as pd
import pytest

from analysis.work import QUIETLY
from service.analyses.weights import ANALYSIS, FIT, TREND
from tests.support.weights import analyse, catch, settings_of, survey_of

COD = {"only": "cod", "period": "period"}
YEARS = range(2001, 2013)


def series(years=YEARS, *, rate=0.0, wobble=0.05, seed=0, **sampling):
    """A catch a year, whose animals' weight changes by the factor `1 + rate` from year to year."""
    wobbles = np.random.default_rng(seed).lognormal(0, wobble, len(years))
    factors = wobbles * (1 + rate) ** (np.array(years) - years[0])
    return pd.concat(
        [
            catch("cod", year, factor=factor, seed=seed, **{"n": 30, **sampling})
            for year, factor in zip(years, factors, strict=True)
        ],
        ignore_index=True,
    )


def trend_of(*frames, **choices):
    settings = settings_of(**{**COD, **choices})
    return TREND.run(TREND.tidier(survey_of(*frames), settings), settings)


def record_of(*frames, **choices):
    return TREND.finished_in(trend_of(*frames, **choices))


def test_a_decline_is_found_and_worded():
    result = analyse(series(rate=-0.05), catch("ling", 2001), **COD, sets=99)
    (row,) = result.tables["trend"].to_dict("records")
    assert list(row) == ["years", "first_year", "last_year", "change", "change_low", "change_high", "p"]
    assert (row["years"], row["first_year"], row["last_year"]) == (12, 2001, 2012)
    assert row["change_low"] < -5 < row["change_high"] < 0
    assert list(result.tables["years"]) == ["period", "phase", "group", "n", "typical_weight"]
    assert result.verdicts["trend"].sentence.startswith(
        "cod: from 2001 to 2012, the weight of an animal in a typical sample fell by "
    )


@pytest.mark.parametrize(
    "choices", [{}, {"period": None}, {"before": "2001..2006", "after": "2007..2012"}, {"min_samples": 999}]
)
def test_the_mean_weight_is_that_of_the_table_of_cases(choices):
    settings = settings_of(**{**COD, "weight_unit": "kg", **choices})
    tidy = TREND.tidier(survey_of(series(rate=-0.1).round({"weight": 0})), settings)
    found = TREND.compute(tidy, TREND.options(settings), QUIETLY)
    np.testing.assert_equal(found.mean_weight, FIT.run(tidy, settings).tables["cases"]["mean_weight"][0])
    assert found.unit == "kg"
    assert np.isnan(found.mean_weight) == ("min_samples" in choices)


def test_the_step_runs_only_for_one_species_with_a_period_and_no_comparison():
    def runs(**choices):
        return TREND in ANALYSIS.steps_for(settings_of(**{**COD, **choices}))

    assert runs()
    assert runs(before="2001..2006")
    assert not runs(only=None)
    assert not runs(period=None)
    assert not runs(before="2001", after="2002")


def test_one_region_need_not_be_chosen_but_several_are_not_pooled():
    east, west = series(rate=-0.05).assign(area="East"), series(seed=1).assign(area="West")
    alone = record_of(east, region="area")
    assert alone.slope.p < 0.05
    assert alone.slope.value == record_of(east, west, region="area", in_region="East").slope.value
    assert not trend_of(east, west, region="area").tables


def test_dates_are_pooled_by_a_survey_year_that_runs_past_new_year():
    rows = series(rate=-0.05)
    december = (rows["period"] - 1).astype(str) + "-12-20"
    dates = december.where(rows.index % 3 == 0, rows["period"].astype(str) + "-02-13")
    by_date, by_year = trend_of(rows.assign(period=dates)), trend_of(rows)
    for name in ("years", "trend"):
        pd.testing.assert_frame_equal(by_date.tables[name], by_year.tables[name])


@pytest.mark.parametrize(
    "label", ["cruise {}".format, lambda year: year - 2000, "03/04/{}".format, lambda year: 2001 + year % 2]
)
def test_other_periods_give_no_trend_and_no_warning(label):
    rows = series()
    result = trend_of(rows.assign(period=rows["period"].map(label)))
    assert not (result.tables or result.verdicts or result.checks)
    assert TREND.finished_in(result).why_not


def test_four_years_are_shown_but_give_no_trend():
    result = trend_of(series(YEARS[:4], rate=-0.2))
    assert list(result.tables) == ["years"]
    assert result.verdicts["trend"].detail.endswith("Here 4 years do.")
    assert not result.checks


def test_a_year_of_two_samples_has_no_say():
    found = record_of(series(), catch("cod", 2020, 2, factor=30))
    assert found.years[-1][:2] == ("2020", "neither")
    assert found.slope.value == pytest.approx(record_of(series()).slope.value)


@pytest.mark.parametrize("column", ["count", "weight"])
def test_years_in_which_most_catches_lack_a_count_or_a_weight_are_left_out(column):
    rows = series(n=60)
    rows[column] = rows[column].mask((rows["period"] < 2005) & (rows["weight"] > 3))
    result = trend_of(rows)
    assert (result.tables["years"]["n"] >= 5).all()
    assert result.tables["trend"]["first_year"][0] == 2005
    assert "It leaves out 2001, 2002, 2003 and 2004" in result.verdicts["trend"].detail


def test_chosen_years_and_treatments_are_the_only_ones_followed():
    treated, others = series(rate=-0.05), series(rate=0.2, passes=0)
    found = record_of(treated, others, before="2003..2010", treatment="passes", treated="4")
    assert found.used == list(range(2003, 2011))
    assert found.slope.value == record_of(treated.query("2003 <= period <= 2010")).slope.value

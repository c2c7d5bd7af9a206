"""The trend in one case's weight, where nothing is compared."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

import catchlight
from analysis.work import QUIETLY
from components.weights.sections import PRESENTATION
from service.analyses.weights import ANALYSIS, FIT, TREND
from tests.support.weights import analyse, catch, options_of, settings_of, survey_of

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
    assert result.verdicts["trend"].detail.endswith("These data have 4.")
    assert not result.checks


def test_a_year_of_two_samples_has_no_say():
    found = record_of(series(), catch("cod", 2020, 2, factor=30))
    assert found.years[-1][:2] == ("2020", "neither")
    assert found.slope.value == pytest.approx(record_of(series()).slope.value)


@pytest.mark.parametrize("column", ["count", "weight"])
def test_years_in_which_the_largest_catches_lack_a_count_or_a_weight_are_left_out(column):
    rows = series(n=60)
    rows[column] = rows[column].mask((rows["period"] < 2005) & (rows["weight"] > 10))
    result = trend_of(rows)
    assert (result.tables["years"]["n"] >= 5).all()
    assert result.tables["trend"]["first_year"][0] == 2005
    assert "It leaves out 2001, 2002, 2003 and 2004" in result.verdicts["trend"].detail


def test_a_new_scale_is_no_trend():
    rows = series(n=100, wobble=0.02, mean_count=2).eval("weight = weight / 2")
    coarse = rows.assign(weight=rows["weight"].mask(rows["period"] < 2007, rows["weight"].round()))
    found = record_of(coarse)
    assert (coarse["weight"] == 0).mean() > 0.05
    assert found.rounded
    assert len(found.used) == 12
    assert found.slope.p > 0.2
    assert abs(found.change.value) < 1


def test_years_in_which_most_weights_round_to_0_are_left_out():
    rows = series(n=100, mean_count=2).eval("weight = weight / 9")
    coarse = rows.assign(weight=rows["weight"].mask(rows["period"] < 2005, rows["weight"].round()))
    assert record_of(coarse).used == list(range(2005, 2013))


def test_falling_counts_are_no_trend():
    """The log of a mean of few animals runs low, so thinner catches alone would seem lighter."""
    counts = np.geomspace(30, 1.2, len(YEARS))
    frames = [catch("cod", y, 200, shape=1, mean_count=m) for y, m in zip(YEARS, counts, strict=True)]
    found = record_of(*frames)
    logs = np.log([row.typical_weight for row in found.years])
    assert np.polyfit(YEARS, logs, 1)[0] < -0.03
    assert found.count_adjusted
    assert found.change.low < 0 < found.change.high


def test_the_trend_equals_a_mixture_of_least_squares_fits_worked_out_by_hand():
    years = np.array([2001, 2002, 2003, 2005, 2006, 2009, 2010, 2011, 2014])
    rows = series(years, rate=-0.03, wobble=0.15, mean_count=30)
    y = np.log(rows["weight"] / rows["count"]).groupby(rows["period"]).mean().to_numpy()
    x, df, fits = np.column_stack([np.ones(len(y)), years - 2000]), len(y) - 2, []
    for rho in np.arange(10) / 10:
        inverse = np.linalg.inv(rho ** np.abs(years[:, None] - years))
        information = x.T @ inverse @ x
        beta = np.linalg.solve(information, x.T @ inverse @ y)
        squares = (y - x @ beta) @ inverse @ (y - x @ beta)
        likelihood = np.sqrt(np.linalg.det(inverse) / np.linalg.det(information) / squares**df)
        fits.append((beta[1], np.sqrt(squares / df * np.linalg.inv(information)[1, 1]), likelihood))
    slopes, errors, likelihoods = np.transpose(fits)

    def below(percent):
        return np.average(stats.t.cdf(np.log1p(percent / 100), df, slopes, errors), weights=likelihoods)

    row = trend_of(rows).tables["trend"].iloc[0]
    limits = [below(row[name]) for name in ("change_low", "change", "change_high")]
    assert limits == pytest.approx([0.025, 0.5, 0.975])
    assert row["p"] == pytest.approx(2 * min(below(0), 1 - below(0)))


@pytest.mark.slow
def test_false_alarms_are_rare_where_year_classes_last():
    rng, frames = np.random.default_rng(1), []
    for species in range(200):
        logs = signal.lfilter([0.2], [1, -0.5], rng.normal(size=40))[-15:]
        years, counts = np.repeat(np.arange(2001, 2016), 10), rng.geometric(0.2, 150)
        weights = rng.gamma(2 * counts, np.exp(logs[years - 2001]))
        frames.append(
            pd.DataFrame({"species": f"s{species}", "period": years, "count": counts, "weight": weights})
        )
    tidy = TREND.tidier(survey_of(*frames), settings_of(period="period"))
    found = [TREND.compute(tidy, options_of(only=name), QUIETLY) for name in tidy.names["species"]]
    assert len(found) == 200
    assert 0.005 <= np.mean([each.slope.p < 0.05 for each in found]) <= 0.08


def test_the_page_shows_the_sentence_and_the_line_through_the_years():
    choices = {**COD, "sets": 99}
    result = analyse(series(rate=-0.05), **choices)
    blocks = PRESENTATION.main.build(result, settings_of(**choices))
    line, points = blocks[blocks.index(result.verdicts["trend"]) + 1].plot["data"]
    assert points["x"] == list(YEARS)
    slope = np.diff(np.log(line["y"])) / np.diff(line["x"])
    assert 100 * np.expm1(slope[0]) == pytest.approx(result.tables["trend"]["change"][0], rel=1e-3)
    assert "The trend is the slope of the yearly means" in PRESENTATION.methods(
        result, settings_of(**choices)
    )


def test_chosen_years_and_treatments_are_the_only_ones_followed():
    treated, others = series(rate=-0.05), series(rate=0.2, passes=0)
    found = record_of(treated, others, before="2003..2010", treatment="passes", treated="4")
    assert found.used == list(range(2003, 2011))
    assert found.slope.value == record_of(treated.query("2003 <= period <= 2010")).slope.value


def test_dates_give_the_trend_that_their_years_do_where_a_coarse_scale_gave_zeros():
    rng = np.random.default_rng(4)
    year, count = np.repeat(np.arange(2001, 2013), 90), rng.geometric(0.15, 1080)
    weight = rng.gamma(3 * count, 0.2 * 0.96 ** (year - 2001) * rng.gamma(4, 0.25, 1080))
    frame = pd.DataFrame(
        {
            "year": year,
            "date": [f"{each}-07-{1 + place % 30:02}" for place, each in enumerate(year)],
            "count": count,
            "weight": np.where(year < 2007, weight.round(), weight.round(3)),
        }
    )
    by_year, by_date = (
        catchlight.weights(frame, count="count", weight="weight", period=period, sets=99).tables
        for period in ("year", "date")
    )
    assert by_date["cases"]["n_zero"].item() == (frame["weight"] == 0).sum() > 10
    pd.testing.assert_frame_equal(by_date["trend"], by_year["trend"])
    assert by_date["trend"]["change_low"].item() < -4 < by_date["trend"]["change_high"].item()

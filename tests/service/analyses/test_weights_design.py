"""Years and plots as replicates, coarse scales, and the stages of the all-species table."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from analysis.results import HEADLINE
from components.weights.sections import PRESENTATION
from service.analyses.weights import ANALYSIS, CASES, CATCHES
from tests.support.weights import CONTROLS, PERIODS, analyse, catch, settings_of, survey_of

YEARS = {"period": "period", "before": "2001..2004", "after": "2005..2008", "only": "cod", "sets": 99}


def years(factors, **more):
    return pd.concat(catch("cod", 2001 + i, 30, factor=f, **more) for i, f in enumerate(factors))


def yearly_logs(frame):
    return np.log(frame["weight"] / frame["count"]).groupby(frame["period"].to_numpy()).mean().to_numpy()


def row(result):
    return result.tables["cases"].iloc[0]


def test_years_that_differ_anyway_are_no_change_though_the_samples_say_so():
    frame = years([1, 2.5, 1, 2.2, 0.7, 1.6, 0.6, 1.7])
    result, logs = analyse(frame, **YEARS), yearly_logs(frame)
    found, expected = row(result), stats.ttest_ind(logs[4:], logs[:4])
    assert found["p_permutation"] < 0.05
    assert (found["test"], found["effect"], found["replicates"]) == ("years", "U", 8)
    assert found["p_years"] == pytest.approx(expected.pvalue)
    assert found["p_verdict"] == found["p_headline"] == found["p_years_serial"]
    assert "no clear change in mean weight" in result.verdicts[HEADLINE].sentence
    assert np.log(result.tables["years"]["typical_weight"].to_numpy()) == pytest.approx(logs)


def test_periods_that_are_neither_numbers_nor_dates_are_taken_as_independent():
    frame = years([1, 2.5, 1, 2.2, 0.7, 1.6, 0.6, 1.7])
    logs, named = (
        yearly_logs(frame),
        frame.assign(period=frame["period"].map(lambda year: "abcdefgh"[year - 2001])),
    )
    result = analyse(named, **YEARS | {"before": "a,b,c,d", "after": "e,f,g,h"})
    found, expected = row(result), stats.ttest_ind(logs[4:], logs[:4])
    assert pd.isna(found["p_years_serial"])
    assert found["p_years"] == found["p_verdict"] == pytest.approx(expected.pvalue)
    assert [found["typical_ratio_low"], found["typical_ratio_high"]] == pytest.approx(
        np.exp(expected.confidence_interval())
    )
    assert "taken as independent" in result.verdicts[HEADLINE].design


@pytest.mark.slow
def test_with_controls_the_yearly_differences_are_tested():
    swings = np.array([1, 3, 0.5, 2, 1, 3, 0.5, 2])
    treated, controls = years(swings * np.repeat([1, 0.6], 4)), years(swings, passes=0)
    gaps = yearly_logs(treated) - yearly_logs(controls)
    found = row(analyse(treated, controls, **YEARS, **CONTROLS))
    assert found["p_years"] == pytest.approx(stats.ttest_ind(gaps[4:], gaps[:4]).pvalue)
    assert found["effect"] == "L"
    shared = row(analyse(treated, controls, **YEARS, **CONTROLS, baseline="shared"))
    assert shared["p_years"] == pytest.approx(stats.ttest_1samp(gaps[4:], 0).pvalue)


def test_one_year_a_side_keeps_its_test_and_says_what_it_cannot_tell():
    result = analyse(years([1, 0.4]), **YEARS | {"before": "2001", "after": "2002"})
    assert row(result)["test"] == "gamma"
    assert "cannot be told from an ordinary year's" in result.verdicts[HEADLINE].sentence


def test_one_year_is_judged_by_three_or_more_before_it():
    assert row(analyse(years([1, 2, 0.5, 1.5, 0.6]), **YEARS))[["test", "effect"]].tolist() == ["years", "U"]


def test_a_trend_that_was_there_before_is_in_the_headline():
    steady = analyse(years(0.6 ** np.arange(8)), **YEARS)
    assert "cannot be told from a drift" in steady.verdicts[HEADLINE].design
    assert steady.checks["trend"].status == "warning"
    result = analyse(years(0.6 ** np.arange(8) * np.repeat([1, 0.1], 4)), **YEARS)
    assert "already falling before" in result.verdicts[HEADLINE].sentence
    assert result.checks["trend"].status == "warning"


@pytest.mark.slow
def test_falling_counts_are_not_lighter_animals():
    frames = [catch("cod", 2001 + i, 400, shape=1, mean_count=6 if i < 4 else 1.2) for i in range(8)]
    found = row(analyse(*frames, **YEARS))
    assert stats.ttest_ind(*np.split(yearly_logs(pd.concat(frames)), 2)).pvalue < 0.001
    assert found["typical_ratio_low"] < 1 < found["typical_ratio_high"]


def plots(changes, passes):
    return pd.concat(
        catch("cod", period, passes=passes, factor=factor, seed=i).assign(plot=f"{passes}-{i}")
        for i, change in enumerate(changes)
        for period, factor in (("before", 1), ("after", change))
    )


@pytest.mark.slow
def test_plots_that_went_their_own_ways_show_no_effect_of_the_treatment():
    design = {**PERIODS, **CONTROLS, "only": "cod"}
    frames = plots([0.1, 0.5, 1.2], 4), plots([1, 1, 1], 0)
    assert row(analyse(*frames, **design))["p_net"] < 0.05
    assert row(analyse(*frames, **design, plot="plot"))[["test", "effect"]].tolist() == ["plots", "U"]
    real = analyse(plots([0.4] * 3, 4), frames[1], **design, plot="plot")
    assert row(real)[["test", "effect"]].tolist() == ["plots", "L"]


def test_a_single_plot_a_treatment_is_said_to_prove_nothing():
    result = analyse(plots([0.3], 4), plots([1], 0), **PERIODS, **CONTROLS, only="cod", plot="plot")
    assert "a difference between plots" in result.verdicts[HEADLINE].sentence
    assert result.checks["plots"].status == "warning"


def rounded(frame, step=4):
    return frame.assign(weight=step * (frame["weight"] / step).round())


@pytest.mark.slow
def test_zeros_of_a_coarse_scale_are_used_and_the_ratio_is_unbiased():
    frame = rounded(
        pd.concat([catch("cod", "before", 1500, mean_count=5), catch("cod", "after", 1500, mean_count=1.5)])
    )
    result = analyse(frame, **PERIODS, only="cod", sets=99)
    found = row(result)
    assert found["weight_ratio"] == pytest.approx(1, abs=0.04)
    assert (found["resolution"], found["n_zero"], found["test"]) == (
        4,
        (frame["weight"] == 0).sum(),
        "permutation",
    )
    assert found["n"] + found["n_after"] == (frame["weight"] > 0).sum()
    assert result.left_out.empty


@pytest.mark.slow
def test_a_new_scale_is_no_change():
    found = row(
        analyse(rounded(catch("cod", "before", 300), 8), catch("cod", "after", 300), **PERIODS, only="cod")
    )
    assert found["p_effect"] < 0.05
    assert (found["test"], found["effect"]) == ("permutation", "U")


def test_the_gamma_test_gives_way_where_counts_fell_and_there_is_a_haul_effect():
    frames = [catch("cod", p, 25, mean_count=m, haul_effect=0.4) for p, m in (("before", 60), ("after", 2))]
    result = analyse(*frames, **PERIODS, only="cod", fit_level=0.001)
    assert row(result)["test"] == "permutation"
    assert "there is a haul effect" in result.verdicts[HEADLINE].detail


def test_a_weight_has_its_unit_or_it_is_asked_for():
    frame = catch("cod", "before")
    assert any("Give the weight unit" in note for note in analyse(frame, only="cod").notes)
    assert " kg (95% interval" in analyse(frame, only="cod", weight_unit="kg").verdicts[HEADLINE].sentence


def test_the_stages_of_the_table_end_in_the_same_result_in_which_previews_take_no_part():
    survey = survey_of(*(catch(name, period) for name in ("cod", "dab") for period in ("before", "after")))
    chosen = settings_of(**PERIODS)
    first, tests, lattice = (step.run_on(survey, CATCHES(survey, chosen), chosen) for step in CASES)
    assert first.verdicts[HEADLINE].sentence.startswith("First answers")
    assert tests.tables["cases"]["p_fit_published"].isna().all()
    assert CASES.lattice.merge(first, lattice).tables["cases"]["p_fit_published"].notna().all()
    whole = ANALYSIS.run(survey, chosen)
    pd.testing.assert_frame_equal(CASES.lattice.merge(tests, lattice).tables["cases"], whole.tables["cases"])
    assert CASES.preview.record_in(whole) is None


@pytest.mark.slow
def test_sparse_rounded_surveys_with_blanks_are_analysed_and_drawn():
    rows = pd.DataFrame(map(analysed_sparse_survey, range(20))).dropna(subset="typical_ratio")
    assert len(rows) >= 8
    clear = (rows["typical_ratio_low"] > 1) | (rows["typical_ratio_high"] < 1)
    assert (rows["p_verdict"] < 0.05).tolist() == clear.tolist()


def analysed_sparse_survey(seed):
    rng = np.random.default_rng(seed)
    n = rng.choice([25, 60, 150])
    counts = rng.geometric(rng.choice([1, 0.5, 0.05]), n)
    weights = rng.gamma(counts * rng.choice([0.3, 3, 300]))
    step = np.quantile(weights, rng.choice([0.05, 0.5, 0.9]))
    columns = {
        "species": "cod",
        "period": rng.integers(2001, 2009, n),
        "passes": rng.choice([0, 4], n),
        "plot": rng.choice(["a", None, "b", "c"][: rng.integers(1, 5)], n),
        "count": counts,
        "weight": np.where(rng.random(n) < 0.05, np.nan, step * np.round(weights / step)),
    }
    extras = {"plot": "plot", "recovery": True, "all_species": True, "min_samples": 3}
    choices = {**YEARS, **CONTROLS, **extras, "baseline": rng.choice(["own", "shared"])}
    result, chosen = analyse(pd.DataFrame(columns), **choices), settings_of(**choices)
    assert "nan" not in result.verdicts[HEADLINE].in_full
    assert all(section.build(result, chosen) for section in (PRESENTATION.main, *PRESENTATION.tabs[:-1]))
    return row(result)

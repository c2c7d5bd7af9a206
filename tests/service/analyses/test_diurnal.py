"""The whole analysis and its presentation, on the example, awkward surveys and the real haddock."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.diurnal.settings import DiurnalSettings
from analysis.results import HEADLINE
from analysis.work import Work
from benchmarks.diurnal_surveys import SimulatedSurvey
from components.blocks import Figure, flattened
from components.controls import Fold
from components.diurnal.controls import PAGE
from components.diurnal.sections import PRESENTATION
from service.analyses.diurnal import ANALYSIS, BAND, CURVE, SHAPE
from surveys.examples.diurnal import EXAMPLE
from surveys.mapping.guess import guess_roles
from surveys.options import NamedFile, Source
from surveys.read import read_survey
from surveys.survey import Survey
from surveys.table import Table
from tests.support.shared import SHARED, needs_shared

ROLES = {"count": "n", "date": "when", "clock": "solar", "lon": "lon", "lat": "lat", "replicas": 99}
FRAME = EXAMPLE.simulate()


def survey_of(frame):
    return Survey(table=Table("survey.csv", frame, np.arange(len(frame)) + 2))


def run(frame, roles=ROLES, cores=1, **choices):
    """Also draws every section, since none may fail on any result."""
    chosen = DiurnalSettings.parse({**roles, "replicas": 99, **choices})
    result = ANALYSIS.run(survey_of(frame), chosen, Work(cores=cores))
    with_paper = chosen.model_copy(update={"paper_method": True})
    for section in (PRESENTATION.main, *PRESENTATION.tabs):
        for block in flattened([*section.blocks(result, chosen), *section.blocks(result, with_paper)]):
            if isinstance(block, Figure):
                json.dumps(block.plot, allow_nan=False)
    assert ("Hjellvik" in PRESENTATION.methods(result, chosen)) != bool(result.details["curve"].no_cycle)
    return result


def example(**choices):
    return run(FRAME, EXAMPLE.choices["diurnal"], **choices)


def simulated(seed=1, **design):
    return SimulatedSurvey(**{"hauls_a_day": 8, "days": 30} | design).frame(np.random.default_rng(seed))


def hours(frame):
    return pd.to_datetime(frame["when"]).dt.hour


@pytest.mark.slow
def test_the_example_gives_back_what_was_put_in():
    result = example()
    curve = result.tables["curve"].iloc[0]
    assert curve["d_low"] < 1.59 < curve["d_high"]
    assert curve["beta"] == pytest.approx(7.34, abs=3 * curve["beta_se"])
    assert result.verdicts[HEADLINE].sentence.startswith("Day catches of Haddock (0–15 cm) are about")
    assert all(": adjust." in result.verdicts[goal].sentence for goal in ("density", "trend", "year_class"))
    assert "do not adjust" in example(lengths="45..").verdicts["trend"].sentence


@pytest.mark.slow
@pytest.mark.parametrize(
    "choices",
    [
        {},
        {"pooled": True, "apart": True},
        {"shape": "sun", "a0": "free"},
        {"shape": "sinusoid", "adjust_to": "midnight"},
        {"alpha": "free"},
    ],
)
def test_the_adjusted_catches_add_up_to_the_yearly_means(choices):
    tables = example(**choices).tables
    means = tables["adjusted"].query("in_fit").groupby("year")["y_adjusted"].mean().to_numpy()
    adjusted = tables["means"].query("estimator == 'adjusted'")
    assert tables["years"]["mean_adjusted"].to_numpy() == pytest.approx(means)
    assert adjusted["value"].to_numpy() == pytest.approx(means)
    assert ((adjusted["low"] < means) & (means < adjusted["high"])).all()
    assert tables["adjusted"]["haul"].is_unique


@pytest.mark.slow
def test_results_depend_on_neither_row_order_nor_cores():
    first = example(all_species=True)
    second = run(FRAME.sample(frac=1, random_state=1), EXAMPLE.choices["diurnal"], cores=2, all_species=True)
    for name in ("curve", "means", "tests", "groups", "species"):
        pd.testing.assert_frame_equal(first.tables[name], second.tables[name])
    assert set(first.tables["species"]["species"]) == {"Cod", "Haddock"}


def test_leaving_out_the_odd_year_removes_the_difference():
    frame = pd.concat(
        [simulated(years=3).query("when < '2002'"), simulated(2, years=3, d=3).query("when > '2002'")]
    )
    assert run(frame).tables["tests"]["p"][0] < 0.001
    assert run(frame, skip_years="2002").tables["tests"]["p"][0] > 0.05


@pytest.mark.slow
@pytest.mark.parametrize(
    ("spoil", "choices", "words"),
    [
        (lambda f: f.iloc[::8], {}, "no day has more than one haul"),
        (lambda f: f.assign(n=0), {"zeros": "b"}, "every catch is zero"),
        (lambda f: f.assign(n=f["n"].where(f.index % 8 == 0, 0)), {}, "after the rule for zeros"),
        (lambda f: f.assign(n=5), {}, "all equal"),
        (lambda f: f.assign(n=np.nan), {}, "no haul has a known catch"),
        (lambda f: f.assign(lat=89), {"shape": "sun"}, "polar night"),
    ],
)
def test_a_survey_that_cannot_give_a_curve_says_why_and_draws_none(spoil, choices, words):
    result = run(spoil(simulated()), **choices)
    assert words in result.verdicts[HEADLINE].sentence
    assert CURVE.finished_in(result).curve.gridded is None
    assert result.tables["curve"]["d"].isna().all()


@pytest.mark.slow
@pytest.mark.parametrize(("stray", "choices"), [(0, {}), (4, {"shape": "sinusoid"})])
def test_a_daytime_survey_says_so_beside_its_index_and_draws_no_curve(stray, choices):
    frame = simulated()
    result = run(frame[hours(frame).between(9, 14) | (frame.index < stray)], **choices)
    assert result.verdicts[HEADLINE].sentence.startswith("In 2000 the mean catch is")
    assert "no day-night ratio, as the survey fished by day" in result.verdicts[HEADLINE].detail
    assert CURVE.finished_in(result).curve.gridded is None
    assert result.tables["curve"]["d"].isna().all()


def test_a_year_of_zeros_or_of_day_hauls_leaves_the_others_standing():
    frame = simulated(years=4)
    frame.loc[frame["when"].str.startswith("2001"), "n"] = 0
    frame = frame[~frame["when"].str.startswith("2002") | hours(frame).between(9, 14)]
    result = run(frame)
    assert result.tables["years"]["status"].tolist() == ["ok", "only zeros", "no night hauls", "ok"]
    assert "2001 (only zeros)" in result.checks["years"].text
    assert run(frame, pooled=True).tables["adjusted"]["y_adjusted"].notna().all()


def test_no_curve_is_drawn_through_hours_without_hauls():
    frame = simulated()
    result = run(frame[~hours(frame).between(1, 5)])
    line, bands = CURVE.finished_in(result).curve.gridded, BAND.record_in(result).bands
    for values in (line.fitted, bands.pointwise[0], SHAPE.record_in(result).outcome.spline):
        fitted = pd.Series(values, line.x)
        assert fitted.loc[2:5].isna().all()
        assert fitted.loc[7:23].notna().all()


@pytest.mark.slow
def test_a_wrong_time_zone_is_noticed():
    assert example().checks["clock"].status == "ok"
    assert "wrong time zone" in example(clock="+04:00").checks["clock"].text


def test_more_by_night_is_worded_so_and_no_effect_does_not_pay():
    assert run(simulated(d=-1.2)).verdicts[HEADLINE].sentence.startswith("Night catches are about")
    assert "do not adjust" in run(simulated(d=0)).verdicts["density"].sentence


@pytest.mark.slow
@settings(max_examples=20)
@given(
    st.integers(0, 10**6),
    st.integers(1, 12),
    st.integers(2, 9),
    st.sampled_from([1e3, 1e5, 1e6]),
    st.sampled_from(
        [
            {},
            {"shape": "sun", "a0": "free"},
            {"alpha": "free"},
            {"pooled": True, "apart": True},
            {"zeros": "a"},
        ]
    ),
)
def test_small_sparse_surveys_get_an_answer_or_a_reason(seed, days, hauls_a_day, rarity, choices):
    frame = simulated(seed, days=days, hauls_a_day=hauls_a_day, years=2)
    frame = frame.assign(n=frame["n"] // rarity, cm=frame.index % 2 * 30 + 10)
    result = run(frame, length="cm", **choices)
    refused = "cannot be compared" in result.verdicts[HEADLINE].sentence
    assert refused == result.tables["curve"]["d"].isna().all()


@pytest.mark.parametrize(
    "choices", [{}, EXAMPLE.choices["diurnal"], {"species": "x", "date": "x", "length": "x"}]
)
def test_each_control_sets_a_setting_and_no_clock_is_suggested(choices):
    survey, chosen = survey_of(FRAME), DiurnalSettings.parse(choices)
    controls = [
        c
        for item in PAGE.controls(survey, chosen)
        for c in (item.controls if isinstance(item, Fold) else [item])
    ]
    assert {control.name for control in controls} <= set(DiurnalSettings.model_fields)
    assert "clock" not in PAGE.suggest(survey, chosen)


@needs_shared
@pytest.mark.parametrize(("lengths", "d"), [("0..19", 1.39), ("20..39", 0.73), ("40..", 0.12)])
def test_d_falls_with_length_in_barents_sea_haddock(lengths, d):
    path = SHARED / "data" / "hauls" / "barents-haddock.csv"
    survey = read_survey(Source(NamedFile(path, path.name)))
    choices = {"clock": "utc", "beta": 7.34, "lengths": lengths, "replicas": 99}
    result = ANALYSIS.run(survey, DiurnalSettings.parse(guess_roles(survey, "diurnal") | choices))
    assert result.tables["curve"]["d"][0] == pytest.approx(d, abs=0.005)


def test_a_difference_that_few_single_years_show_calls_for_one_d():
    rng = np.random.default_rng(3)
    year, day, hour = (part.ravel() for part in np.meshgrid(range(2000, 2030), range(1, 7), [1, 11, 13, 23]))
    when = pd.to_datetime({"year": year, "month": 3, "day": day, "hour": hour}).dt.strftime("%Y-%m-%d %H:%M")
    n = np.exp(rng.normal(4 + 0.19 * np.isin(hour, [11, 13]), 0.3)).round()
    frame = pd.DataFrame({"when": when, "n": n, "lon": 0.0, "lat": 50.0})
    result = run(frame, beta=6)
    assert result.tables["series"]["pays"].mean() < 0.5 < (result.tables["series"]["mse_ratio"] > 1).mean()
    assert "adjust, but try one D for all years" in result.verdicts["density"].sentence
    assert "density: adjust. " in run(frame, beta=6, pooled=True).verdicts["density"].sentence

"""Vessels, the catch ratio and the index, from a file to the verdicts."""

import numpy as np
import pandas as pd
import pytest

import catchlight
from analysis.errors import InputError
from benchmarks.diurnal_surveys import SimulatedSurvey, StratifiedSurvey
from benchmarks.rates.diurnal_design import STRATIFIED, index_coverage
from surveys.examples import diurnal, trawl_survey
from surveys.mapping.guess import guess_roles
from tests.service.analyses.test_diurnal import hours, run, survey_of
from tests.support.shared import SHARED, needs_shared

PLAIN = {"count": "n", "date": "when", "clock": "solar", "effort": "miles"}
ROLES = PLAIN | {"stratum": "stratum", "stratum_area": "area"}
DESIGN = StratifiedSurvey(ratios=(3, 3), strata=30)


def stratified(design=DESIGN):
    return design.frame(np.random.default_rng(1))


def two_ships(**by_night):
    """No cycle, but the ship that catches more does most of the night hauls."""
    rng = np.random.default_rng(1)
    frame = SimulatedSurvey(days=60, hauls_a_day=12, d=0).frame(rng)
    night = ~hours(frame).between(6, 17)
    big = rng.random(len(frame)) < np.where(night, 0.8, 0.2)
    depth = rng.lognormal(4, 0.2, len(frame)) * np.where(big, 2, 1)
    return frame.assign(ship=np.where(big, "Big", "Small"), depth=depth, n=frame["n"] * np.where(big, 5, 1))


def test_an_unused_vessel_column_that_changes_the_answer_withholds_it():
    mixed = run(two_ships())
    assert "cannot be compared across vessels" in mixed.verdicts["headline"].sentence
    assert "Within each “ship”" in mixed.checks["vessel"].text
    assert "cannot tell" in mixed.verdicts["density"].sentence
    within = run(two_ships(), within="ship", depth="depth")
    assert "do not clearly differ" in within.verdicts["headline"].sentence
    assert within.checks["balance"].status == "ok"
    assert "vessel" not in within.checks


def test_a_vessel_column_that_changes_nothing_is_not_mentioned():
    frame = stratified()
    assert "vessel" not in run(frame.assign(ship=frame.index % 2), ROLES).checks


def test_deeper_nights_qualify_the_headline_and_the_index():
    result = run(two_ships().drop(columns="ship"), depth="depth")
    assert "deeper, which may be the cause" in result.verdicts["headline"].sentence
    assert "deeper than the day hauls" in result.checks["balance"].text
    assert "Do not rely on the adjusted index" in result.verdicts["index"].detail


def test_the_headline_gives_the_catch_ratio_and_names_the_typical_haul():
    result = run(stratified(), ROLES)
    curve, headline = result.tables["curve"].iloc[0], result.verdicts["headline"]
    assert curve["catch_ratio_low"] < 3 < curve["catch_ratio_high"]
    assert f"about {curve['catch_ratio']:.1f} times night catches" in headline.sentence
    assert f"typical haul catches {curve['day_night_ratio']:.1f} times" in headline.detail


@pytest.mark.parametrize("spoil", ["one huge night catch", "nothing at night"])
def test_a_clear_cycle_of_unsure_size_is_called_so(spoil):
    frame = stratified()
    if spoil == "nothing at night":
        frame = frame.assign(n=frame["n"].where(hours(frame).between(9, 14), 0))
    else:
        frame.loc[(hours(frame) == 1).idxmax(), "n"] = 3000
    sentence = run(frame, ROLES, zeros="b", beta=7).verdicts["headline"].sentence
    assert "usually higher by day, by an unsure amount" in sentence


@pytest.mark.slow
def test_the_index_and_the_download_follow_the_textbook_formulas():
    frame = stratified()
    tables = run(frame, ROLES).tables
    frame = frame.assign(year=frame["when"].str[:4], rate=frame["n"] / frame["miles"])
    frame["adjusted"] = tables["adjusted"]["count_ratio_adjusted"] / frame["miles"]
    strata, share = frame.groupby(["year", "area"]), DESIGN.areas / DESIGN.areas.sum()
    index = tables["index"]
    assert index["unadjusted"].tolist() == pytest.approx(strata["rate"].mean().unstack() @ share)
    assert index["unadjusted_se"].tolist() == pytest.approx(
        np.sqrt(strata["rate"].var().unstack() / 6 @ share**2)
    )
    assert index["adjusted"].tolist() == pytest.approx(strata["adjusted"].mean().unstack() @ share)
    assert tables["adjusted"]["ratio_factor"].max() == pytest.approx(
        tables["curve"]["catch_ratio"][0], rel=1e-3
    )
    at_midnight = run(frame, ROLES, adjust_to="midnight").tables["index"]
    assert (index["adjusted"] / at_midnight["adjusted"]).tolist() == pytest.approx(index["catch_ratio"])
    plain = run(frame, PLAIN)
    assert plain.tables["index"]["unadjusted"].tolist() == pytest.approx(frame.groupby("year")["rate"].mean())
    assert any("choose “stratum” as the stratum" in note for note in plain.notes)


@pytest.mark.slow
@pytest.mark.parametrize("situation", STRATIFIED)
def test_the_adjusted_index_covers_the_truth(situation):
    assert 0.9 <= index_coverage(situation, 100).calibrated <= 0.98


def test_years_that_differ_get_their_own_ratio_unless_pooled():
    frame = stratified(StratifiedSurvey(ratios=(1.5, 9), strata=60, cv=0.3))
    assert run(frame, ROLES).tables["index"]["catch_ratio"].tolist() == pytest.approx([1.5, 9], rel=0.2)
    assert run(frame, ROLES, pooled=True).tables["index"]["catch_ratio"].nunique() == 1


def test_thin_strata_and_hauls_without_one_are_reported():
    frame = stratified().drop(range(11)).astype({"area": str})
    frame.loc[20, "stratum"], frame.loc[30, "area"] = "", ""
    result = run(frame, ROLES)
    first = result.tables["index"].iloc[0]
    assert (first["hauls"], first["strata_single"], first["strata_missing"]) == (168, 1, 1)
    assert first["unadjusted_se"] > 0
    assert all(
        words in result.checks["strata"].text for words in ("S1 in 2000", "S2 in 2000", "1 haul with no")
    )
    assert result.left_out["line"].tolist() == [11]
    assert run(frame.assign(stratum=""), ROLES).checks["strata"].status == "failed"


def test_a_day_only_survey_still_has_its_index():
    frame = stratified()
    index = run(frame[hours(frame).between(9, 14)], ROLES).tables["index"]
    assert index["unadjusted"].notna().all()
    assert index["adjusted"].isna().all()


def test_an_area_that_changes_within_a_stratum_is_refused():
    with pytest.raises(InputError, match="two areas"):
        run(stratified(), ROLES, stratum_area="miles")


def test_the_design_is_guessed_but_not_from_a_region_code_or_a_swept_area():
    frame = stratified()
    frame["Vessel"] = frame.index % 2
    guessed = guess_roles(survey_of(frame), "diurnal")
    assert (guessed["within"], guessed["stratum"], guessed["stratum_area"]) == ("Vessel", "stratum", "area")
    for area in (frame["area"] // 1000 + 1, frame["miles"]):
        assert "stratum" not in guess_roles(survey_of(frame.assign(area=area)), "diurnal")


def test_the_trawl_example_gives_its_truth_with_no_options():
    result = catchlight.diurnal(trawl_survey.simulate(), clock="utc", only="Haddock", replicas=99)
    curve, index = result.tables["curve"].iloc[0], result.tables["index"]
    assert curve["catch_ratio_low"] < trawl_survey.NOON_OVER_MIDNIGHT < curve["catch_ratio_high"]
    assert (
        index["year"]
        .map(trawl_survey.true_index)
        .between(index["adjusted_low"], index["adjusted_high"])
        .sum()
        >= 9
    )


@pytest.mark.slow
def test_one_run_gives_every_groups_years_and_shape_as_its_own_run_does():
    frame = diurnal.simulate()
    frame["season"] = np.where(frame["year"] < 2020, "early", "<late>")
    roles = diurnal.EXAMPLE.choices["diurnal"] | {"season": "season", "breaks": "16"}
    every = run(frame, roles, all_species=True).tables
    alone = run(frame, roles, only="Cod", lengths="16..", seasons="early").tables
    assert len(every["group_tests"]) == 2 * 2 * 3
    chosen = "species == 'Cod' and season == 'early' and lengths == '16..'"
    row, p = every["group_tests"].query(chosen).iloc[0], alone["tests"].set_index("test")["p"]
    ours = row[["p_years_published", "p_constant", "p_sinusoid", "p_logistic", "p_years"]]
    assert ours.tolist() == pytest.approx(p.tolist())
    pd.testing.assert_series_equal(
        every["group_years"].query(chosen)["d"], alone["years"]["d"], check_index=False
    )


@needs_shared
@pytest.mark.slow
def test_north_sea_haddock_are_not_caught_better_at_night_within_ships():
    path = SHARED / "data" / "datras" / "NS-IBTS_1991.zip"
    result = catchlight.diurnal(path, only="126437", seasons="1", replicas=99)
    assert result.tables["curve"]["d"][0] > 0
    assert result.checks["balance"].status == "ok"

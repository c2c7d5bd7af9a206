import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.results import HEADLINE
from analysis.work import Work
from service.analyses.weights import ALL_SPECIES, ANALYSIS, FIT
from surveys.examples.weights import EXAMPLE
from tests.support.weights import CONTROLS, PERIODS, analyse, catch, settings_of, survey_of

DESIGN = PERIODS | CONTROLS


def experiment(species, *, treated=1.0, controls=1.0, **more):
    return pd.concat(
        [
            catch(species, "before", **more),
            catch(species, "after", factor=treated, **more),
            catch(species, "before", passes=0, **more),
            catch(species, "after", passes=0, factor=controls, **more),
        ]
    )


COD = experiment("cod", treated=0.4)
SURVEY = pd.concat([COD, experiment("dab", treated=2, controls=2), experiment("eel", n=3)])


def cases(*frames, **choices):
    return analyse(*frames, **choices).tables["cases"]


def test_an_effect_is_found_and_a_change_that_the_controls_share_is_not():
    result = analyse(SURVEY, **DESIGN)
    found = result.tables["cases"].set_index("species")
    assert found.loc["cod", "net_ratio_low"] < 0.4 < found.loc["cod", "net_ratio_high"] < 1
    assert found.loc["dab", "effect"] in ("H", "C(H)")
    assert found.loc["dab", "net_ratio_low"] < 1 < found.loc["dab", "net_ratio_high"]
    assert found.loc["eel", "status"] == "too few samples before"
    assert "1 of 2 species: cod" in result.verdicts[HEADLINE].sentence
    assert (
        "no clear change in mean weight relative to the controls"
        in analyse(SURVEY, **DESIGN, only="dab").verdicts[HEADLINE].sentence
    )


def test_a_case_is_the_same_alone_in_the_table_and_without_the_other_species():
    every = cases(SURVEY, **DESIGN).drop(columns=["q_effect", "q_net", "q_headline"]).head(1)
    for same in (cases(SURVEY, **DESIGN, only="COD"), cases(COD, **DESIGN)):
        pd.testing.assert_frame_equal(same[every.columns], every, check_exact=True)


def test_row_order_and_cores_change_nothing():
    shuffled = survey_of(SURVEY.sample(frac=1, random_state=1))
    found = ANALYSIS.run(shuffled, settings_of(**DESIGN), Work(cores=3)).tables["cases"]
    pd.testing.assert_frame_equal(found, cases(SURVEY, **DESIGN), check_exact=True)


@pytest.mark.parametrize("unit", [1000, 1 / 453.59237])
def test_the_unit_of_weight_changes_only_the_scale_even_with_rounded_weights(unit):
    rounded = COD.assign(weight=COD["weight"].round())
    converted = cases(rounded.assign(weight=rounded["weight"] * unit), **DESIGN)
    converted[["scale", "k", "mean_weight", "mean_before", "mean_after", "resolution"]] /= unit
    pd.testing.assert_frame_equal(converted, cases(rounded, **DESIGN), rtol=1e-6)


@pytest.mark.slow
@settings(max_examples=8)
@given(st.sampled_from([0.01, 0.1, 100]), st.sampled_from([1, 5, 30_000]), st.booleans(), st.integers(0, 99))
def test_extreme_shapes_and_counts_give_every_number(shape, mean_count, fractional, seed):
    frame = experiment("cod", n=7, shape=shape, mean_count=mean_count, seed=seed)
    frame["count"] *= 0.37 if fractional else 1
    result = analyse(frame, **DESIGN, only="cod", plan=True, recovery=True, sets=99, min_samples=3)
    numbers = (
        result.tables["cases"].loc[:, :"cautions"].select_dtypes("number").drop(columns=["q_effect", "q_net"])
    )
    assert numbers.notna().all(axis=None)
    assert np.isfinite(result.tables["cases"][["mean_weight", "cv_individual"]]).all(axis=None)
    assert np.isfinite(result.tables["parameters"].select_dtypes("number")).all(axis=None)
    assert result.tables["power"]["power"].between(0, 1).all()


def test_where_gamma_is_rejected_the_permutation_test_gives_the_verdict_and_the_paper_none():
    hauls = [catch("cod", period, 80, mean_count=count, haul_effect=0.7, factor=factor, passes=count)
             for period, factor in (("before", 1), ("after", 0.4)) for count in (2, 300)]  # fmt: skip
    result = analyse(*hauls, **PERIODS, only="cod")
    found = result.tables["cases"].iloc[0]
    assert (found["test"], found["p_verdict"]) == ("permutation", found["p_permutation"])
    assert pd.isna(found["effect_published"])
    assert found["p_effect_published"] < 0.1
    assert "permutation test" in result.verdicts[HEADLINE].detail
    assert result.checks["fit"].status == "warning"


def test_equal_mean_weights_are_said_to_have_no_shape_and_can_still_be_compared():
    before = catch("cod", "before").eval("weight = 0.1 * count")
    assert "no finite gamma shape" in analyse(before, only="cod").verdicts[HEADLINE].sentence
    found = cases(before, catch("cod", "after"), **PERIODS).iloc[0]
    assert (found["status"], found["test"], found["effect"]) == ("no finite shape", "permutation", "H")


def test_periods_that_share_no_count_class_get_no_verdict_from_the_permutation_test():
    before = catch("cod", "before", mean_count=1).assign(weight=1.0)
    result = analyse(before, catch("cod", "after").assign(count=50), **PERIODS, only="cod")
    assert pd.isna(result.tables["cases"].loc[0, "effect"])
    assert result.checks["count classes"].status == "warning"


@pytest.mark.slow
def test_rounded_weights_are_warned_of_and_fine_ones_are_not():
    fine = catch("cod", "before", 60, factor=0.1)
    assert analyse(fine, only="cod").checks["rounding"].status == "ok"
    coarse = fine.assign(weight=fine["weight"].round())
    assert "biases it towards heavier" in analyse(coarse, only="cod").checks["rounding"].text
    assert "allow for rounding" in analyse(coarse).checks["all species: rounding"].text


def test_years_that_differed_before_the_disturbance_are_warned_of():
    years = [catch("cod", year, factor=factor) for year, factor in ((1, 1), (2, 3), (3, 2))]
    checks = analyse(*years, period="period", before="1..2", after="3", only="cod").checks
    assert checks["unsteady before"].status == "warning"


def test_a_shared_baseline_cancels_from_the_net_ratio():
    found = cases(COD, **DESIGN, baseline="shared").iloc[0]
    totals = COD[COD["period"] == "after"].groupby("passes")[["count", "weight"]].sum().eval("weight / count")
    assert (found["n"], found["net_ratio"]) == (30, pytest.approx(totals[4] / totals[0]))


def test_the_example_shows_its_dose_and_its_recovery():
    choices = {**EXAMPLE.choices["weights"], "sets": 499, "recovery": True}
    result = ANALYSIS.run(survey_of(EXAMPLE.simulate()), ANALYSIS.settings.parse(choices))
    course = result.tables["recovery"].query("across == 'period' and group == 'treated'")
    assert course["label"].tolist() == ["Before", "Just after", "6 months", "12 months", "18 months"]
    assert course["ratio"].iloc[1:].is_monotonic_increasing
    net = result.tables["recovery"].query("label == 'Just after' and group == 'net'").iloc[0]
    assert net["typical_ratio_low"] == pytest.approx(result.tables["cases"].loc[0, "typical_ratio_low"])
    assert result.tables["recovery"].query("across == 'treatment'")["ratio"].is_monotonic_decreasing


def test_the_table_of_all_species_does_not_depend_on_the_species_shown():
    cod, dab = (ALL_SPECIES.tests.key(settings_of(only=name, all_species=True)) for name in ("cod", "dab"))
    assert cod == dab
    result = analyse(SURVEY, **DESIGN, only="dab", all_species=True)
    assert result.verdicts[HEADLINE].sentence.startswith("dab")
    pd.testing.assert_frame_equal(result.tables["cases"], cases(SURVEY, **DESIGN))


@pytest.mark.slow
def test_a_survey_of_the_papers_size_lists_every_case():
    rng = np.random.default_rng(1)
    species, sample = np.divmod(np.arange(207_726), 267)
    counts = rng.poisson(np.where(species < 3, 2, 0.002))
    frame = pd.DataFrame(
        {"species": species, "region": sample % 2, "count": counts, "weight": rng.gamma(counts)}
    )
    found = cases(frame, region="region", sets=99)
    assert (len(found), found["p_fit"].count()) == (2 * 778, 6)


def test_a_rejected_fit_does_not_make_lighter_animals_look_heavier():
    """One huge catch of juveniles drags the fit down, so that every other sample lies above the diagonal."""
    juveniles = catch("cod", "before", 1).assign(count=5000, weight=50)
    frames = [catch("cod", "before", 40), juveniles, catch("cod", "after", 40, factor=0.4)]
    result = analyse(*frames, **PERIODS, only="cod")
    after = FIT.finished_in(result).points.query("phase == 'after'")
    assert (after["observed"] > after["expected"]).mean() > 0.9
    assert result.tables["cases"].loc[0, "effect"] in ("L", "C(L)")
    assert result.checks["directions differ"].status == "warning"


def test_years_that_precede_the_before_period_are_no_part_of_a_recovery():
    factors = {"1980": 0.1, "1985": 1, "1990": 0.5, "1995": 1}
    frames = [catch("cod", year, 30, factor=factor) for year, factor in factors.items()]
    result = analyse(*frames, period="period", before="1985", after="1990", only="cod", recovery=True)
    assert "at “1990”, the largest gap" in result.verdicts["recovery"].sentence
    assert list(result.tables["recovery"]["label"]) == list(factors)


@pytest.mark.slow
def test_every_verdict_names_the_filters():
    frame = pd.concat([SURVEY.assign(sex="F"), SURVEY.assign(sex="M")])
    extras = {"recovery": True, "plan": True, "all_species": True, "sets": 99}
    verdicts = analyse(frame, **DESIGN, **extras, only="cod", where="sex!=F").verdicts
    assert verdicts.pop("all species").sentence.startswith("Among samples with sex other than F, relative")
    assert {verdict.sentence.partition(":")[0] for verdict in verdicts.values()} == {"cod (sex other than F)"}
    assert "Treated: passes 4; controls: passes 0." in verdicts[HEADLINE].design


@pytest.mark.parametrize(
    ("choices", "whom"),
    [
        ({**PERIODS, "treatment": "passes", "treated": "4"}, "cod (passes 4): "),
        ({"period": "period", "before": "after"}, "cod (period after): "),
        ({"treatment": "passes", "controls": "0"}, "cod (passes other than 0): "),
        ({"species": None, "only": None, "where": "passes=4"}, "Samples with passes 4: "),
        ({"where": f"passes={','.join(map(str, range(40)))}"}, "cod (1 filter): "),
        ({"only": None}, "cod: the mean weight of an animal is"),
    ],
)
def test_a_headline_about_some_of_the_samples_says_which(choices, whom):
    sentence = analyse(COD, **{"only": "cod", "sets": 99, **choices}).verdicts[HEADLINE].sentence
    assert sentence.startswith(whom)

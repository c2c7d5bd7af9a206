from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import settings as examples
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from analysis.errors import InputError
from analysis.growth.hierarchical.settings import covariate_centres
from analysis.growth.settings import GrowthSettings
from analysis.work import Work, generator
from benchmarks.rates.hierarchical import Situation
from components.blocks import Action, flattened
from components.growth.hierarchical.sections import TABS
from service.analyses.hierarchical import HIERARCHICAL, HIERARCHICAL_TEST

ANIMALS = Situation(linf_sd=1.2, per_degree=0.5, logk_sd=0.08, power=0.7).simulate(generator(5))
BOTH = ("radiation@190", "temperature@18")


def fitted(animals=ANIMALS, **choices):
    return HIERARCHICAL.run(animals, GrowthSettings.parse({"t0": "0", **choices}))


def with_rows(rows):
    return replace(ANIMALS, rows=rows)


def fixed(result):
    return result.tables["fixed"].set_index("term")


def offers(result):
    blocks = flattened(TABS[0].build(result, GrowthSettings(random=("linf",))))
    return [block.label for block in blocks if isinstance(block, Action)]


def test_the_calibrated_test_counts_sites_and_the_published_one_animals():
    row = fixed(fitted(form="log", random="logk", covariate=[f"logk={text}" for text in BOTH])).loc[
        "logk:radiation"
    ]
    t = abs(row["estimate"] / row["se"])
    assert (row["df"], row["df_published"]) == (3, 229)
    assert row["p"] == approx(2 * stats.t.sf(t * np.sqrt(3 / 6), 3))
    assert row["p_published"] == approx(2 * stats.t.sf(t, 229))


def test_a_centre_moves_the_intercept_alone_and_defaults_to_the_mean_over_sites():
    plain, centred = (fixed(fitted(random="k", covariate=f"k=temperature{at}")) for at in ("", "@18"))
    mean, slope = ANIMALS.covariates["temperature"].mean(), plain.at["k:temperature", "estimate"]
    assert plain.at["k:temperature", "centre"] == approx(mean)
    assert centred.at["k:temperature", "estimate"] == approx(slope)
    assert centred.at["k", "estimate"] == approx(plain.at["k", "estimate"] + slope * (18 - mean))


@pytest.mark.slow
@examples(max_examples=12)
@given(
    form=st.sampled_from(["standard", "log", "omega", "c"]),
    variance=st.sampled_from(["", "power", "exp", "constpower", "power,exp"]),
    factor=st.sampled_from([0.001, 25.4, 1000.0]),
)
def test_neither_the_unit_of_length_nor_row_order_changes_the_fit(form, variance, factor):
    shuffled = ANIMALS.rows.sample(frac=1, random_state=1)
    other = with_rows(shuffled.assign(length=shuffled["length"] * factor))
    one, two = (
        fitted(
            animals,
            form=form,
            variance=variance,
            covariate="t0=radiation",
            t0="free",
            random="omega" if form == "omega" else "linf",
        )
        for animals in (ANIMALS, other)
    )
    logliks = [result.tables["model"]["loglik"][0] for result in (one, two)]
    assert logliks[1] + len(shuffled) * np.log(factor) == approx(logliks[0], abs=1e-3)
    assert list(fixed(two)["p"]) == approx(list(fixed(one)["p"]), abs=1e-4)
    sites = [result.tables["site_effects"] for result in (one, two)]
    assert list(sites[1]["linf"] / factor) == approx(list(sites[0]["linf"]), rel=1e-4)


def test_a_site_of_one_animal_takes_part():
    lone = pd.DataFrame({"site": ["10", "2"], "age": [5.0, 9.0], "length": [14.0, 11.0]})
    sites = fitted(with_rows(pd.concat([ANIMALS.rows, lone])), random="linf").tables["site_effects"]
    assert list(sites["site"][:2]) == ["2", "10"]
    assert sites["effect_linf"][0] < 0 < sites["effect_linf"][1]


def test_a_power_variance_through_the_origin_leaves_out_age_zero_with_a_note():
    rows = pd.concat([ANIMALS.rows, pd.DataFrame({"site": "Elba", "age": 0.0, "length": [0.4, 0.6]})])
    result = fitted(with_rows(rows), random="linf", variance="power")
    assert result.tables["model"]["n"][0] == 238
    assert any("2 animals of age 0" in note for note in result.notes)
    assert fitted(with_rows(rows), random="linf", variance="exp").tables["model"]["n"][0] == 240


def test_a_site_without_the_covariate_is_left_out_with_a_note():
    result = fitted(replace(ANIMALS, covariates=ANIMALS.covariates.drop("Elba")), covariate="k=temperature")
    assert "Elba" not in list(result.tables["site_effects"]["site"])
    assert any("34 animals from Elba" in note for note in result.notes)


def test_a_variance_at_zero_is_a_result():
    one_site = ANIMALS.rows[ANIMALS.rows["site"] == "Elba"]
    copies = with_rows(pd.concat(one_site.assign(site=name) for name in "abcdef"))
    result = fitted(copies, random="linf,k")
    variance = result.tables["variance"].set_index("term")["estimate"]
    assert (variance["sd_linf"], variance["sd_k"]) == (0, 0)
    assert np.isnan(variance["correlation_linf_k"])
    assert "no more than chance" in result.verdicts["hierarchical"].sentence
    assert "Drop the random effect on k" in offers(result)


def test_a_correlation_at_one_is_a_result():
    one_site = ANIMALS.rows[ANIMALS.rows["site"] == "Elba"]
    sites = [
        one_site.assign(site=str(n), length=one_site["length"] + n * one_site["age"] / 9) for n in range(6)
    ]
    result = fitted(with_rows(pd.concat(sites)), random="linf,k")
    assert "is at -1" in result.checks["hierarchical_correlation_linf_k"].text


@pytest.mark.parametrize("ascending", [True, False])
def test_ar1_on_a_file_sorted_by_length_is_called_an_artefact(ascending):
    ordered = with_rows(ANIMALS.rows.sort_values("length", ascending=ascending))
    assert "artefact" in fitted(ordered, random="linf", ar1=True).checks["hierarchical_sorted"].text
    assert "hierarchical_sorted" not in fitted(random="linf", ar1=True).checks


def test_ar1_says_when_tied_ages_make_it_depend_on_row_order():
    tied = fitted(random="linf", ar1=True)
    sharing = ANIMALS.rows.duplicated(["site", "age"], keep=False).sum()
    assert f"{sharing} animals share their age" in tied.checks["hierarchical_ties"].text
    assert "Switch AR(1) off" in offers(tied)
    distinct = fitted(with_rows(ANIMALS.rows.drop_duplicates(["site", "age"])), random="linf", ar1=True)
    assert "hierarchical_ties" not in distinct.checks
    assert any("row order does not matter" in note for note in distinct.notes)


@pytest.mark.parametrize("whole_ages", [True, False])
def test_ar1_is_offered_for_correlated_residuals_only_where_age_gives_their_order(whole_ages):
    result = fitted(Situation(rho=0.6, whole_ages=whole_ages).simulate(generator(5)), random="k")
    assert "hierarchical_autocorrelation" in result.checks
    assert ("Add AR(1)" in offers(result)) is not whole_ages


def test_scatter_that_grows_is_noticed_until_it_is_modelled():
    assert "Add a power variance" in offers(fitted(random="k"))
    assert "hierarchical_scatter" not in fitted(random="k", variance="power").checks


def test_the_presets_are_the_thesis_models():
    standard, new = fitted(preset="standard", site_covariate=BOTH), fitted(preset="c", site_covariate=BOTH)
    assert list(fixed(standard).index) == [
        "linf",
        "linf:radiation",
        "linf:temperature",
        "k",
        "k:radiation",
        "k:temperature",
    ]
    assert len(standard.tables["site_effects"].filter(like="effect_").columns) == 1
    assert standard.tables["model"]["aic"][0] == approx(standard.tables["ladder"]["aic"].min())
    assert list(fixed(new).index) == ["linf", "c", "c:radiation", "c:temperature"]
    assert list(new.tables["site_effects"].filter(like="effect_")) == ["effect_linf", "effect_c"]


@pytest.mark.slow
def test_the_bootstrap_finds_the_real_covariate_only_and_repeats_on_any_cores():
    settings = GrowthSettings(
        t0="0",
        form="log",
        random=("logk",),
        covariate=("logk=temperature", "logk=radiation"),
        bootstrap_sets=39,
    )
    animals = Situation(per_degree=0.6, logk_sd=0.05).simulate(generator(6))
    one, two = (
        HIERARCHICAL_TEST.run(animals, settings, Work(cores=cores)).tables["covariate_tests"]
        for cores in (1, 2)
    )
    pd.testing.assert_frame_equal(one, two)
    assert one["p"][0] == 1 / 40
    assert one["p"][1] > 0.05
    assert list(one["failed"]) == [0, 0]


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"random": "size"}, "no parameter “size”"),
        ({"random": "c"}, "written with linf and k"),
        ({"random": "t0"}, "fixed at 0"),
        ({"covariate": "temperature"}, "needs a parameter and a column"),
        ({"variance": "cubic"}, "no variance function"),
        ({"variance": "power,power"}, "two different"),
    ],
)
def test_bad_choices_are_explained(choices, words):
    with pytest.raises(InputError, match=words):
        fitted(**choices)


def test_covariate_columns_may_hold_odd_characters():
    settings = GrowthSettings(covariate=("LINF=T@10m", "k=a=b@-1.5"), site_covariate=("T@10m@18",))
    assert covariate_centres(settings.site_covariate, settings.covariate) == {"T@10m": 18, "a=b": -1.5}


def test_animals_that_only_this_model_leaves_out_are_listed_by_line():
    rows = ANIMALS.rows.assign(age=ANIMALS.rows["age"].mask(ANIMALS.rows.index == 0, 0))
    lines = pd.Series(10 + 2 * rows.index)
    animals = replace(
        ANIMALS, rows=rows, covariates=ANIMALS.covariates.drop("Elba"), file="corals.csv", lines=lines
    )
    left_out = fitted(animals, covariate="k=temperature", variance="power").left_out
    assert list(left_out["line"]) == [*lines[rows["site"] == "Elba"], 10]
    assert set(left_out["file"]) == {"corals.csv"}
    assert ["temperature" in reason for reason in left_out["reason"]] == [True] * 34 + [False]


def test_a_site_covariate_with_no_place_in_the_model_is_pointed_out():
    result = fitted(covariate="k=temperature", site_covariate=BOTH)
    assert any("does not use radiation." in note for note in result.notes)

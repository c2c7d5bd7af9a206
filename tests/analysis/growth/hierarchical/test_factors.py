import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import linalg, stats

from analysis.errors import InputError
from analysis.growth.hierarchical.bootstrap import simulate
from analysis.growth.hierarchical.causes import try_fit
from analysis.growth.hierarchical.forms import gradient_at
from analysis.growth.settings import GrowthSettings
from analysis.work import generator
from benchmarks.rates.hierarchical_design import claims, sexes_in_hauls
from components.blocks import Action, DisplayTable, Figure, flattened
from components.growth.hierarchical.sections import TABS, methods
from service.analyses.hierarchical import HIERARCHICAL, HIERARCHICAL_TEST, PRESETS
from tests.analysis.growth.simulated import fish, run

ANIMALS = sexes_in_hauls(generator(1), hauls=(20, 12, 8, 6, 6, 4), gap=0.2, gap_sd=0.06)
FEMALE, MALE = {"linf": 60, "k": 0.2}, {"linf": 45, "k": 0.35}


def chosen(**choices):
    return GrowthSettings.parse({"covariate": "linf=sex", **choices})


def fitted(animals=ANIMALS, **choices):
    return HIERARCHICAL.run(animals, chosen(**choices))


def blocks(result, settings, kind):
    return [block for block in flattened(TABS[0].build(result, settings)) if isinstance(block, kind)]


def lakes(females=(10, 20, 30, 50, 60, 70), codes="FM"):
    """Lakes of 80 fish that differ only in their number of females, which rises with `warmth`."""
    frames = [
        fish(n, f"Lake {lake}", seed=seed, **curve).assign(sex=code, warmth=lake)
        for lake, count in enumerate(females)
        for seed, (n, code, curve) in enumerate([(count, codes[0], FEMALE), (80 - count, codes[1], MALE)])
    ]
    return pd.concat(frames, ignore_index=True)


def from_file(rows, **choices):
    return run("hierarchical", rows, **{"covariate": ("linf=sex", "k=sex"), "random": "linf", **choices})


def test_the_calibrated_test_is_cr2_written_out_in_full():
    result = fitted()
    fit = HIERARCHICAL.finished_in(result).fit
    data = fit.data
    slopes = gradient_at("standard", fit.cell_values[data.cell], data.age)
    male = (data.factors["sex"] == "M").to_numpy()[data.cell]
    same = data.site[:, None] == data.site
    root = np.linalg.inv(
        linalg.cholesky(same * (slopes @ fit.psi @ slopes.T) + fit.sigma**2 * np.eye(len(data)), lower=True)
    )
    x = root @ np.column_stack([slopes, slopes[:, 0] * male])
    effects = (slopes * (fit.site_values - fit.expected)[data.site]).sum(axis=1)
    residuals = root @ (data.length - fit.cell_fitted[data.cell] + effects)
    annihilator = np.eye(len(data)) - x @ np.linalg.pinv(x)
    shares, axes = np.linalg.eigh(same * annihilator)
    weights = axes / np.sqrt(shares) @ axes.T @ np.linalg.pinv(x)[-1]
    by_site = weights[:, None] * (data.site[:, None] == np.arange(6))
    covariance = by_site.T @ annihilator @ by_site
    se, df = np.linalg.norm(residuals @ by_site), np.trace(covariance) ** 2 / np.sum(covariance**2)

    row = result.tables["fixed"].set_index("term").loc["linf:sex=M"]
    assert row["df"] == approx(df, rel=1e-4)
    assert row["high"] - row["estimate"] == approx(se * stats.t.ppf(0.975, df), rel=1e-3)
    assert row["p_joint"] == row["p"] > row["p_published"]


@pytest.mark.slow
def test_a_gap_that_varies_about_zero_fools_nlmes_test_and_not_the_verdicts():
    tests = pd.DataFrame(
        fitted(sexes_in_hauls(generator(run), gap_sd=0.06)).tables["fixed"].iloc[1] for run in range(100)
    )
    assert (tests["p_adjusted"] < 0.05).sum() <= 10
    assert (tests["p_published"] < 0.05).sum() >= 40


def test_a_gap_that_two_sites_disagree_about_is_claimed_for_them_alone():
    rows = lakes((40, 40))
    rows["length"] *= np.where((rows["site"] == "Lake 1") & (rows["sex"] == "F"), 1.4, 1)
    sentence = from_file(rows, covariate="linf=sex").verdicts["hierarchical"].sentence
    assert sentence.startswith("Growth depends on sex at these 2 sites, but they are too few or too unlike")


@pytest.mark.parametrize("others", [(), ("linf=warmth",)])
def test_more_females_are_not_taken_for_other_growth(others):
    assert claims(from_file(lakes(), covariate=others))
    result = from_file(lakes(), covariate=("linf=sex", "k=sex", *others))
    assert not claims(result)
    sentence = result.verdicts["hierarchical"].sentence
    assert sentence.startswith("Animals grow larger where sex is F than where it is M. Allowing for sex, ")
    sites = result.tables["site_effects"]
    assert len(sites) == 6
    for sex, curve in {"F": FEMALE, "M": MALE}.items():
        for name, value in curve.items():
            assert list(sites[f"{name}:sex={sex}"]) == approx([value] * 6, rel=0.08)
    assert list(sites["linf"]) == approx(list((sites["linf:sex=F"] + sites["linf:sex=M"]) / 2))


def test_a_site_covariate_keeps_its_degrees_of_freedom_and_its_p_value_beside_a_factor():
    rows = lakes()
    rows["length"] *= 1 + 0.03 * rows["warmth"]
    result = from_file(rows, covariate=("linf=sex", "k=sex", "linf=warmth"))
    warmth = result.tables["fixed"].set_index("term").loc["linf:warmth"]
    assert (warmth["df"], warmth["p_adjusted"]) == (4, approx(warmth["p"]))
    assert result.verdicts["hierarchical"].sentence.endswith("grow larger at sites with higher warmth.")


def test_a_gap_in_both_parameters_that_is_put_on_one_is_warned_of_with_its_remedy():
    settings = chosen(site="site")
    result = from_file(lakes(), covariate="linf=sex")
    assert "k also seems to depend on sex" in result.checks["hierarchical_factor_k"].text
    (action,) = (one for one in blocks(result, settings, Action) if one.label == "Add sex on k")
    mended = from_file(lakes(), **action.choices)
    assert "model" in mended.tables
    assert not any("factor" in name for name in mended.checks)
    assert "hierarchical_factor_k" not in fitted().checks


@pytest.mark.parametrize(("codes", "unsexed"), [("FM", "U"), ("12", "3"), ("12", "")])
def test_unsexed_animals_leave_this_model_alone_and_are_listed(codes, unsexed):
    rows = lakes(codes=codes)
    rows.loc[[3, 200], "sex"] = unsexed
    result = from_file(rows)
    assert list(result.left_out["line"]) == [5, 202]
    assert set(result.left_out["reason"]) == {"hierarchical model only: its sex is not known"}
    assert "left out 2 animals" in methods(result, chosen())
    named = from_file(lakes().drop([3, 200])).tables["fixed"]
    assert result.tables["fixed"]["term"][1] == f"linf:sex={codes[1]}"
    assert list(result.tables["fixed"]["estimate"]) == approx(list(named["estimate"]))
    assert from_file(rows, covariate=()).tables["model"]["n"][0] == len(rows)


def test_the_column_that_sites_are_compared_within_is_a_category_whatever_its_name():
    rows = lakes(codes="12").rename(columns={"sex": "morph"})
    within, plain = (from_file(rows, covariate="linf=morph", within=name) for name in ("Morph", None))
    assert within.tables["fixed"]["term"][1] == "linf:morph=2"
    assert plain.tables["fixed"]["term"][1] == "linf:morph"


@pytest.mark.parametrize("choices", [{"random": "linf"}, {"preset": "standard"}])
def test_pooling_the_sexes_that_the_headline_keeps_apart_is_warned_of_with_its_remedy(choices):
    rows, settings = lakes(), GrowthSettings.parse({"site": "site", **choices})
    rows.loc[0, "sex"] = "U"
    result = run("hierarchical", rows, within="sex", **choices)
    assert "pools the values of “sex”" in result.checks["hierarchical_pooled"].text
    assert "did not allow for sex." in methods(result, settings)
    (action,) = (one for one in blocks(result, settings, Action) if one.label == "Allow for sex")
    mended = run("hierarchical", rows, within="SEX", **{**choices, **action.choices})
    assert {"linf:sex=M", "k:sex=M"} <= set(mended.tables["fixed"]["term"])
    assert "hierarchical_pooled" not in mended.checks


def test_years_are_warned_of_only_where_the_sites_differ_in_them():
    rows = lakes()
    years = 2000 + rows.index % 8
    alike, unlike = (from_file(rows.assign(year=years + later)) for later in (0, rows["warmth"] % 2 * 8))
    assert "hierarchical_pooled" not in alike.checks
    assert "pools the years" in unlike.checks["hierarchical_pooled"].text


def test_sites_of_one_sex_make_it_a_site_covariate_and_lend_it_to_no_unsexed_animal():
    rows = lakes((80, 80, 80, 0, 0, 0))
    rows.loc[0, "sex"] = "U"
    result = from_file(rows, covariate="linf=sex")
    assert result.tables["fixed"]["df"][1] == 4
    assert result.tables["model"]["n"][0] == len(rows) - 1


def test_with_three_levels_the_baseline_changes_no_verdict():
    gear = generator(2).integers(3, size=len(ANIMALS.rows))
    rows = ANIMALS.rows.assign(length=ANIMALS.rows["length"] * (1 + 0.15 * (gear == 1)))
    first, second = (
        fitted(replace(ANIMALS, rows=rows, factors=pd.DataFrame({"sex": np.array([*names])[gear]})))
        for names in ("abc", "cab")
    )
    for column in ("p_joint", "p_adjusted"):
        assert first.tables["fixed"][column][1] == approx(second.tables["fixed"][column][1], rel=1e-3)
    assert "larger where sex is b than" in first.verdicts["hierarchical"].sentence
    assert "larger where sex is a than" in second.verdicts["hierarchical"].sentence


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            lambda rows: rows.assign(sex=rows["sex"].mask(rows.index == 0, "H")),
            "H only at Lake 0, in 1 animal",
        ),
        (lambda rows: rows.assign(sex="F"), "the same at every site"),
        (lambda rows: rows.assign(sex=""), "come from 0 sites"),
        (lambda rows: rows.assign(site="One"), "come from 1 site"),
        (lambda rows: rows.assign(twin=rows["sex"]), "cannot be told apart"),
    ],
)
def test_a_factor_that_cannot_be_fitted_is_named_as_the_cause(change, words):
    rows = change(lakes())
    result = from_file(rows, covariate=[f"linf={column}" for column in ("sex", "twin") if column in rows])
    assert words in result.verdicts["hierarchical"].detail


def test_a_column_of_identifiers_and_a_centre_are_refused():
    with pytest.raises(InputError, match="480 values"):
        from_file(lakes().assign(tag=[f"t{number}" for number in range(480)]), covariate="k=tag")
    with pytest.raises(InputError, match="is a category"):
        from_file(lakes(codes="12"), covariate="k=sex@1")


def test_ties_are_counted_by_age_whatever_the_sex():
    with_sex, without = (fitted(covariate=covariate, ar1=True).notes for covariate in ("linf=sex", None))
    assert "share their age" in with_sex[-1]
    assert with_sex[-1] == without[-1]


@pytest.mark.slow
def test_the_search_finds_sex_in_any_order_of_the_rows():
    rows = lakes().round({"length": 0})
    first, second = (
        from_file(each, covariate=(), ladder=True, site_covariate="sex") for each in (rows, rows[::-1])
    )
    assert {"linf:sex=M", "k:sex=M"} <= set(first.tables["fixed"]["term"])
    pd.testing.assert_frame_equal(first.tables["ladder"], second.tables["ladder"])


def test_simulated_sets_keep_the_gap_and_the_bootstrap_yields_to_the_calibrated_test():
    result = fitted()
    fit = HIERARCHICAL.finished_in(result).fit
    again = try_fit(simulate(fit, generator(3)), fit.model)
    assert again.fixed[1] == approx(fit.fixed[1], abs=3 * fit.se[1])
    unlike = sexes_in_hauls(generator(4), hauls=(20,) * 3, gap=0.1, gap_sd=0.2)
    (test,) = HIERARCHICAL_TEST.run(unlike, chosen(bootstrap_sets=19)).tables["covariate_tests"].itertuples()
    assert test.p == 0.05 < test.p_adjusted == approx(fitted(unlike).tables["fixed"]["p_adjusted"][1])


def test_each_level_has_a_panel_with_the_curves_of_the_sites_that_have_it():
    rows = lakes((10, 20, 30, 50, 60, 80), codes=["<b>F", "M"])
    result, settings = from_file(rows), chosen(site="site")
    plot = blocks(result, settings, Figure)[0].plot
    assert [note["text"] for note in plot["layout"]["annotations"]] == ["sex = &lt;b&gt;F", "sex = M"]
    assert "<b>" not in json.dumps(plot, allow_nan=False)
    curves = {(trace["xaxis"], trace.get("name")): trace for trace in plot["data"]}
    assert ("x", "Lake 5") in curves
    assert ("x2", "Lake 5") not in curves
    assert curves["x", "Lake 2"]["line"]["color"] == curves["x2", "Lake 2"]["line"]["color"]
    site, male = result.tables["site_effects"].iloc[2], curves["x2", "Lake 2"]
    expected = -site["linf:sex=M"] * np.expm1(-site["k:sex=M"] * (np.array(male["x"]) - site["t0"]))
    assert male["y"] == approx(list(expected))
    shown = next(one for one in blocks(result, settings, DisplayTable) if one.name == "site_effects")
    assert "linf:sex=M" in [column.name for column in shown.columns]


def test_the_two_ready_made_models_each_have_a_panel_for_each_level():
    settings = GrowthSettings(preset="both", site_covariate=("sex",))
    (figure,) = blocks(PRESETS.run(ANIMALS, settings), settings, Figure)
    titles = [note["text"] for note in figure.plot["layout"]["annotations"]]
    assert titles == [f"{model} model: sex = {sex}" for model in ("Standard", "c") for sex in "FM"]

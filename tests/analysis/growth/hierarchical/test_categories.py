import json
from dataclasses import replace

import pytest
from pytest import approx
from scipy import stats

from analysis.errors import InputError
from analysis.growth.settings import GrowthSettings
from analysis.work import generator
from benchmarks.rates.hierarchical import Situation
from components.blocks import DisplayTable, Figure, flattened
from components.growth.hierarchical.sections import TABS
from service.analyses.hierarchical import HIERARCHICAL, HIERARCHICAL_TEST

ALIKE = Situation(numbers=(30,) * 9, linf_sd=0.5, logk_sd=0).simulate(generator(3))
BOTTOMS = ALIKE.covariates.assign(bottom=["mud", "rock", "sand"] * 3)
STRETCH = ALIKE.rows["site"].map(BOTTOMS["bottom"].map({"mud": 1, "rock": 1.2, "sand": 0.85}))
ANIMALS = replace(ALIKE, rows=ALIKE.rows.assign(length=ALIKE.rows["length"] * STRETCH), covariates=BOTTOMS)


def chosen(**choices):
    return GrowthSettings.parse({"t0": "0", "covariate": "linf=bottom", **choices})


def fitted(animals=ANIMALS, **choices):
    return HIERARCHICAL.run(animals, chosen(**choices))


def with_bottoms(bottoms):
    return replace(ANIMALS, covariates=BOTTOMS.assign(bottom=bottoms))


def test_planted_differences_are_recovered_and_named():
    result = fitted()
    fixed = result.tables["fixed"].set_index("term")["estimate"]
    assert list(fixed[["linf:bottom=rock", "linf:bottom=sand"]]) == approx([3.6, -2.7], abs=1)
    sentence = result.verdicts["hierarchical"].sentence
    assert sentence == "Animals grow larger where bottom is rock than where it is sand."
    blocks = flattened(TABS[0].build(result, chosen()))
    table = next(block for block in blocks if isinstance(block, DisplayTable))
    assert "bottom (rock − mud) on L∞" in list(table.frame["name"])
    figure = next(one for one in blocks if isinstance(one, Figure) and one.name == "hierarchical_covariates")
    assert '"ticktext": ["mud", "rock", "sand"]' in json.dumps(figure.plot, allow_nan=False)


def test_the_verdicts_test_does_not_depend_on_which_level_comes_first():
    rows = ANIMALS.rows.assign(haul=ANIMALS.rows.index // 10)
    first, second = (
        fitted(replace(with_bottoms(names * 3), rows=rows)).tables["fixed"].dropna(subset="p_joint")
        for names in (["a", "b", "c"], ["c", "a", "b"])
    )
    assert (first["p_adjusted"] > first["p_joint"]).all()
    for column in ("p_joint", "p_adjusted"):
        assert list(first[column]) == approx(list(second[column]), rel=1e-3)


def test_two_levels_are_a_column_of_noughts_and_ones():
    named = fitted(with_bottoms(["coast", "island", "coast"] * 3)).tables["fixed"]
    coded = fitted(with_bottoms([0.0, 1, 0] * 3), covariate="linf=bottom@0").tables["fixed"]
    for column in ("estimate", "se", "p", "p_adjusted"):
        assert list(named[column]) == approx(list(coded[column]), nan_ok=True)
    assert named["p_joint"][1] == approx(named["p"][1])


@pytest.mark.slow
def test_the_ladder_and_the_bootstrap_take_a_category_whole():
    terms = fitted(covariate=None, ladder=True, site_covariate="bottom").tables["fixed"]["term"]
    assert {"linf:bottom=rock", "linf:bottom=sand"} <= set(terms)
    tests = HIERARCHICAL_TEST.run(ANIMALS, chosen(bootstrap_sets=19)).tables["covariate_tests"]
    (test,) = tests.itertuples()
    assert (test.term, test.p) == ("linf:bottom", 0.05)
    assert test.p_chi2 == approx(stats.chi2.sf(test.chi2, 2))


@pytest.mark.parametrize(
    ("bottoms", "words"),
    [("mud", "the same at every site"), (list("abcdefghi"), "8 effects, one for each level after the first")],
)
def test_too_few_or_too_many_levels_are_named_as_the_cause(bottoms, words):
    assert words in fitted(with_bottoms(bottoms)).verdicts["hierarchical"].detail


def test_a_site_with_no_level_is_left_out_and_a_centre_is_refused():
    result = fitted(with_bottoms(BOTTOMS["bottom"].mask(BOTTOMS["bottom"] == "mud")))
    assert list(result.tables["fixed"]["term"]) == ["linf", "linf:bottom=sand", "k"]
    with pytest.raises(InputError, match="is a category"):
        fitted(covariate="linf=bottom@2")

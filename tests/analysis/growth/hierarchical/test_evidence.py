from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, stats

from analysis.growth.sampling import Clusters, SamplingDesign
from analysis.growth.settings import GrowthSettings
from analysis.work import generator
from benchmarks.rates.hierarchical import Situation
from benchmarks.rates.hierarchical_design import aged_by_length, claims, dealt_hauls, female_lingcod
from components.growth.hierarchical.sections import methods
from service.analyses.hierarchical import HIERARCHICAL, HIERARCHICAL_TEST
from tests.analysis.growth.simulated import vbgf
from tests.support.shared import needs_shared

PLAIN = Situation(linf_sd=1.5).simulate(generator(12))


def fitted(animals, **choices):
    return HIERARCHICAL.run(animals, GrowthSettings.parse(choices))


def alike_in_hauls(rng, sites=6, effect=0.0):
    """60 hauls of 15 fish, which are all a little long or short."""
    haul = np.repeat(np.arange(60), 15)
    age = rng.integers(1, 13, len(haul)).astype(float)
    length = vbgf(age) * rng.normal(1, 0.04, 60)[haul] + rng.normal(0, 2, len(haul))
    return dealt_hauls(pd.DataFrame({"haul": haul, "age": age, "length": length}), sites, rng, effect)


def without_design(animals):
    return replace(animals, rows=animals.rows[["site", "age", "length"]], design=SamplingDesign())


def in_hauls(haul):
    clusters = Clusters(columns=("haul",), kind="haul", count=len(set(haul)), unnamed=0)
    return replace(PLAIN, rows=PLAIN.rows.assign(haul=haul), design=SamplingDesign(clusters=clusters))


def test_the_test_of_sites_is_cochrans_q_about_scipys_pooled_curve():
    animals = alike_in_hauls(generator(1))
    rows = animals.rows.assign(weight=generator(2).uniform(1, 5, len(animals.rows)))
    curve, _ = optimize.curve_fit(
        vbgf, rows["age"], rows["length"], (50, 0.3, -0.5), sigma=rows["weight"] ** -0.5
    )
    shape = vbgf(rows["age"], 1, *curve[1:])
    rows["score"] = rows["weight"] * shape * (rows["length"] - vbgf(rows["age"], *curve))
    slope = (rows["weight"] * shape**2).groupby(rows["site"]).sum()
    hauls = rows.groupby(["site", "haul"])["score"].sum()
    shift, precision = hauls.groupby("site").sum() / slope, slope**2 / (hauls**2).groupby("site").sum()
    q = (precision * (shift - np.average(shift, weights=precision)) ** 2).sum()
    result = fitted(replace(animals, rows=rows), random="linf")
    assert result.tables["model"]["p_sites"][0] == approx(stats.chi2.sf(q, 5), rel=0.01)


def test_hauls_change_the_verdict_and_no_estimate():
    animals = alike_in_hauls(generator(1))
    allowed, ignored = (fitted(each, random="linf") for each in (animals, without_design(animals)))
    assert claims(ignored)
    assert not claims(allowed)
    assert "allowing for hauls" in allowed.verdicts["hierarchical"].detail
    pd.testing.assert_frame_equal(allowed.tables["fixed"], ignored.tables["fixed"])
    assert "does not allow for the hauls" in allowed.checks["hierarchical_design"].text
    assert "does not allow for the hauls" in methods(allowed, GrowthSettings(random=("linf",)))
    assert "hierarchical_design" not in ignored.checks


@pytest.mark.parametrize("choices", [{"random": "linf"}, {"covariate": "linf=a"}])
def test_a_planted_effect_is_found_through_the_hauls(choices):
    assert all(claims(fitted(alike_in_hauls(generator(run), effect=0.08), **choices)) for run in range(5))


@pytest.mark.slow
@pytest.mark.parametrize("choices", [{"random": "linf,k"}, {"random": "linf", "covariate": "k=a"}])
def test_simulated_hauls_raise_about_5_percent_false_alarms(choices):
    assert sum(claims(fitted(alike_in_hauls(generator(run)), **choices)) for run in range(100)) <= 10


@needs_shared
@pytest.mark.slow
def test_real_hauls_dealt_at_random_raise_about_5_percent_false_alarms():
    fish, rng = female_lingcod(), generator(3)
    assert sum(claims(fitted(dealt_hauls(fish, 6, rng), random="linf")) for _ in range(100)) <= 10


def test_ageing_by_length_does_not_turn_mortality_into_growth():
    animals = aged_by_length(generator(1))
    assert claims(fitted(without_design(animals), covariate="linf=a"))
    assert not claims(fitted(animals, covariate="linf=a"))
    result = fitted(animals, random="linf")
    assert not claims(result)
    assert "typical site" not in result.verdicts["hierarchical"].detail
    assert "biased" in result.checks["hierarchical_design"].text


def test_the_bootstrap_verdict_allows_for_the_design_too():
    settings = GrowthSettings(covariate=("k=a",), bootstrap_sets=19)
    result = HIERARCHICAL_TEST.run(aged_by_length(generator(1)), settings)
    assert result.tables["covariate_tests"]["p"][0] == 0.05
    assert not claims(result)


def test_the_bootstrap_says_when_its_sets_are_too_few_for_the_effects_tried():
    settings = GrowthSettings(t0="0", covariate=("linf=radiation", "linf=temperature"), bootstrap_sets=19)
    verdict = HIERARCHICAL_TEST.run(PLAIN, settings).verdicts["hierarchical_test"]
    assert "needs at least 39 sets" in verdict.sentence


@pytest.mark.parametrize(
    "haul",
    [PLAIN.rows["site"].factorize()[0], np.arange(238), np.full(238, -1), np.zeros(238, int)],
    ids=["a haul a site", "a haul a fish", "all blank", "one haul"],
)
def test_hauls_that_add_nothing_to_the_sites_change_nothing(haul):
    result, plain = (fitted(animals, random="linf") for animals in (in_hauls(haul), PLAIN))
    assert (result.verdicts, result.checks) == (plain.verdicts, plain.checks)


def test_animals_with_no_haul_are_each_a_cluster():
    named = np.arange(238) // 4
    blank, own = (np.where(named < 20, named, others) for others in (-1, 100 + np.arange(238)))
    one, two = (fitted(in_hauls(haul), random="linf").tables["model"]["p_sites"][0] for haul in (blank, own))
    assert one == approx(two, rel=1e-6, abs=0)


def test_a_covariate_with_no_random_effect_is_also_tested_with_one_and_counted_among_those_tried():
    covariates = ("k=temperature", "linf=radiation")
    animals = Situation(numbers=(60,) * 20, per_degree=0.15).simulate(generator(5))
    narrow, wide = (
        fitted(animals, t0="0", random=random, covariate=covariates).tables["fixed"].set_index("term")
        for random in ("linf", "linf,k")
    )
    assert narrow.at["k:temperature", "p"] < wide.at["k:temperature", "p"] < 0.5
    assert narrow.at["k:temperature", "p_adjusted"] == approx(2 * wide.at["k:temperature", "p"])

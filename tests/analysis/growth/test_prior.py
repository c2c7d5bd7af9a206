import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

from analysis.errors import InputError
from analysis.growth.settings import GrowthSettings
from benchmarks.rates.growth_prior import SITUATIONS, one_run
from service.analyses.growth import FITS, POSTERIOR
from tests.analysis.growth.simulated import fish, fitted, run, settings_for, survey_of, tags, vbgf

YOUNG = fish(oldest=4, k=0.15).drop(columns="site")
LATE = fish(300).drop(columns="site").eval("age = age + 30")
GROWN = fish(200, oldest=30, k=0.6).query("age > 11").drop(columns="site")


def posterior(*frames, **choices):
    return run("posterior", *frames, **choices).tables["posterior"].set_index("site")


def limits(row, name):
    return [row[name], row[f"{name}_low"], row[f"{name}_high"]]


def told(*frames, **choices):
    """The result as the page heads it."""
    survey = survey_of(*frames)
    chosen = settings_for(survey, **choices)
    animals = FITS.tidier(survey, chosen)
    return POSTERIOR.merge(FITS.run(animals, chosen), POSTERIOR.run(animals, chosen))


@pytest.mark.parametrize("hauls", [False, True])
def test_a_vague_prior_on_good_data_gives_the_least_squares_limits(hauls):
    rows = fish(3000).drop(columns="site")
    if hauls:
        haul = np.arange(len(rows)) % 100
        rows = rows.assign(
            haul=haul, length=rows["length"] * np.random.default_rng(0).normal(1, 0.1, 100)[haul]
        )
    plain, row = fitted(rows).loc["all"], posterior(rows, linf_prior="50,100").loc["all"]
    for name in ("linf", "k"):
        width = plain[f"{name}_high"] - plain[f"{name}_low"]
        assert limits(row, name) == approx(limits(plain, name), abs=0.05 * width)


def test_the_conflict_test_is_the_penalised_deviance_that_scipy_finds():
    age, length = YOUNG["age"], YOUNG["length"]

    def deviance(values, sd):
        rss = np.sum((length - vbgf(age, *values)) ** 2)
        return (len(age) - 3) * np.log(rss) + ((values[0] - 27) / sd) ** 2

    tight, free = (optimize.minimize(deviance, [30, 0.3, 0], (sd,)).fun for sd in (1, np.inf))
    found = posterior(YOUNG, linf_prior="27,1").loc["all", "p_conflict"]
    assert found == approx(stats.chi2.sf(tight - free, 1), rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("situation", [SITUATIONS[0], SITUATIONS[-2]], ids=lambda each: each.wording)
def test_intervals_cover_a_truth_drawn_from_the_prior(situation):
    shares = pd.DataFrame(filter(None, (one_run(situation, seed) for seed in range(300)))).mean()
    assert shares.pop("conflict") < 0.03
    assert list(shares) == approx([0.95] * 3, abs=0.035)


@settings(max_examples=5, deadline=None, derandomize=True)
@given(st.sampled_from([0.001, 25.4, 1e4]), st.sampled_from([1 / 12, 365]), st.integers(0, 99))
def test_units_and_row_order_change_nothing(per_length, per_age, seed):
    rows = fish(20, oldest=5, seed=seed).drop(columns="site")
    other = rows.assign(age=rows["age"] * per_age, length=rows["length"] * per_length)[::-1]
    row = posterior(rows, linf_prior=55).loc["all"]
    scaled = posterior(other, linf_prior=55 * per_length).loc["all"]
    assert np.divide(limits(scaled, "linf"), per_length) == approx(limits(row, "linf"), rel=1e-3)
    assert np.multiply(limits(scaled, "k"), per_age) == approx(limits(row, "k"), rel=1e-3)


def test_weights_count_as_the_animals_that_they_stand_for():
    rows = fish(600).drop(columns="site")
    rows["stands_for"] = np.where(rows["length"] > vbgf(rows["age"]), 5, 1)
    weighted = posterior(rows, linf_prior="50,20", sampling_weight="stands_for").loc["all"]
    repeated = fitted(rows.loc[rows.index.repeat(rows["stands_for"])]).loc["all"]
    assert weighted["linf"] == approx(repeated["linf"], rel=0.002)
    assert weighted["linf_low"] > fitted(rows).loc["all", "linf"]


def test_two_hauls_give_a_curve_and_no_interval():
    result = told(YOUNG.assign(haul=YOUNG.index % 2), linf_prior=50)
    assert "too few independent samples" in result.verdicts["headline"].sentence
    assert result.tables["posterior"].filter(regex="_low|_high").isna().all(axis=None)


def test_each_site_has_the_posterior_that_it_has_alone():
    thin = fish(12, "B", oldest=2)
    table = posterior(fish(), thin, fish(4, "C"), linf_prior=55)
    assert table["status"].to_dict() == {"A": "ok", "B": "ok", "C": "too few", "all": "ok"}
    alone = posterior(thin, linf_prior=55).loc["B"]
    assert limits(table.loc["B"], "linf") == approx(limits(alone, "linf"), rel=1e-3)


def test_no_prior_is_used_unasked():
    assert not POSTERIOR.applies(GrowthSettings(prior_cv=5))


@pytest.mark.parametrize("spelling", ["50,5", "50", 50, (50, 5), [50.0, 5], "50 ± 5", "50+-5", "50 +/- 5"])
def test_the_spellings_of_a_prior(spelling):
    prior = POSTERIOR.options(GrowthSettings.parse({"linf_prior": spelling})).priors["linf"]
    assert (prior.mean, prior.sd) == (50, 5)


@pytest.mark.parametrize(
    ("rows", "choices", "words", "check"),
    [
        (YOUNG, {"linf_prior": 50}, "The prior is L∞ = 50 ± 5 (mean ± SD)", None),
        (YOUNG, {"linf_prior": "20,2"}, "unsure, as these data conflict", "prior_conflict"),
        (YOUNG, {"linf_prior": "27,1"}, "fit that prior poorly", "prior_conflict"),
        (YOUNG, {"linf_prior": "50,1000"}, "bound it only loosely", "prior_loose"),
        (YOUNG, {"linf_prior": 127}, "rests mostly on the prior", "prior_far"),
        (LATE, {"linf_prior": 50}, "unsure, as it depends on how fast", "prior_bound"),
        (GROWN, {"l0_prior": 5}, "k is not settled", "prior_bound"),
        (YOUNG.assign(length=YOUNG["length"] + YOUNG["age"] ** 2), {"l0_prior": 3}, "no L∞", "no_asymptote"),
        (YOUNG.assign(length=60 - YOUNG["length"]), {"linf_prior": 55}, "does not rise", "no_growth"),
        (YOUNG.head(4), {"linf_prior": 50}, "needs 5 animals", "too_few"),
        (YOUNG.assign(age=2), {"linf_prior": 50}, "2 distinct ages", "too_few"),
    ],
)
def test_the_headline_names_the_prior_and_its_doubts(rows, choices, words, check):
    result = told(rows, **choices)
    assert "ith the prior" in result.verdicts["headline"].sentence
    assert "The prior is L" in result.verdicts["headline"].design
    assert words in result.verdicts["headline"].in_full
    assert (result.checks[check or "prior_conflict"].status == "ok") == (check is None)
    assert "unbounded" not in result.checks


def test_sites_are_compared_without_the_prior_and_a_conflicting_one_is_not_quoted():
    verdict = told(fish(oldest=4, k=0.15), fish(site="B", linf=60), linf_prior="45,1").verdicts["headline"]
    assert "differs by site" in verdict.sentence
    assert "in site A, and is unsure in site B" in verdict.design
    assert "tested without the prior" in verdict.detail


@pytest.mark.parametrize(
    ("rows", "choices", "words", "setting"),
    [
        (YOUNG, {"linf_prior": "50,0"}, "SD must be above 0", "linf_prior"),
        (YOUNG, {"linf_prior": "50 cm"}, "with no unit", "linf_prior"),
        (YOUNG, {"linf_prior": "nan"}, "give a size", "linf_prior"),
        (YOUNG, {"linf_prior": "-50"}, "negative", "linf_prior"),
        (YOUNG, {"linf_prior": "500"}, "too large.*unit", "linf_prior"),
        (YOUNG, {"linf_prior": "5"}, "too small.*unit", "linf_prior"),
        (YOUNG, {"l0_prior": "40"}, "too large.*unit", "l0_prior"),
        (YOUNG, {"l0_prior": "0"}, "fix t0", "l0_prior"),
        (YOUNG, {"linf_prior": 15, "l0_prior": 20}, "must be below", "l0_prior"),
        (YOUNG, {"l0_prior": 3, "t0": "0"}, "t0 fixed at 0", "t0"),
        (YOUNG, {"linf_prior": 50, "curve": "gompertz"}, "von Bertalanffy", "curve"),
        (YOUNG, {"linf_prior": 50, "errors": "lognormal"}, "additive", "errors"),
        (tags(), {"linf_prior": 50}, "tag recaptures", "linf_prior"),
    ],
)
def test_an_unusable_prior_is_refused_with_its_cause(rows, choices, words, setting):
    with pytest.raises(InputError, match=words) as refusal:
        posterior(rows, **choices)
    assert refusal.value.setting == setting


def test_ages_are_read_from_the_posterior_where_least_squares_has_no_curve():
    rows = fish(300, oldest=2, k=0.15, sd=1).drop(columns="site")
    length = str(vbgf(1.5, k=0.15))
    assert run("ages", rows, age_at=length).tables["ages"]["age"].isna().all()
    age, low, high = (
        run("ages", rows, age_at=length, linf_prior=50).tables["ages"].loc[0, ["age", "low", "high"]]
    )
    slope = 0.15 * (50 - vbgf(1.5, k=0.15))
    assert [age, low, high] == approx([1.5, 1.5 - 1.96 / slope, 1.5 + 1.96 / slope], abs=0.06)

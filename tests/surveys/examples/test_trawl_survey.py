"""The simulated trawl survey holds the truth that its constants state."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import curve_fit

import catchlight
from components.exports.csv import csv_bytes
from surveys.examples import trawl_survey as truth
from surveys.examples.trawl_survey import CHOICES, simulate
from surveys.mapping.guess import guess_roles
from surveys.options import NamedFile, Source
from surveys.read import read_survey


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    path = tmp_path_factory.mktemp("trawl") / "survey.csv"
    path.write_bytes(csv_bytes(simulate()))
    return path


@pytest.fixture(scope="module")
def surveys():
    """Thirty independent surveys, so that chance hides little."""
    return pd.concat([simulate(seed).assign(survey=seed) for seed in range(30)], ignore_index=True)


@pytest.fixture(scope="module")
def hauls(surveys):
    haddock = surveys["count"].where(surveys["species"] == "Haddock", 0)
    keys = [surveys["survey"], surveys["haul"]]
    hauls = surveys.groupby(keys).first()
    hours_from_noon = (hauls["time_utc"].str[:2].astype(int) + 0.5 - 12).abs()
    return hauls.assign(
        rate=haddock.groupby(keys).sum() / hauls["distance_nmi"],
        light=np.select([hours_from_noon < 4, hours_from_noon > 8], ["day", "night"], "twilight"),
    )


def test_every_haul_is_listed_and_no_row_repeats():
    survey = simulate()
    assert survey.groupby(["year", "stratum", "vessel"])["haul"].nunique().eq(10).all()
    assert not survey.duplicated().any()
    assert (survey["weight_g"] > 0).equals(survey["count"] > 0)


@pytest.mark.parametrize("analysis", CHOICES)
def test_the_headers_are_guessed_as_they_are_chosen(file, analysis):
    guessed = guess_roles(read_survey(Source(NamedFile(file, file.name))), analysis)
    columns = {role: "".join(names) for role, names in guessed.items()}
    assert len(columns) >= 3
    assert columns.items() <= CHOICES[analysis].items()


@pytest.mark.slow
def test_the_night_ship_hides_the_daily_cycle(hauls):
    rates = hauls.pivot_table("rate", "vessel", "light")
    assert list(rates["day"] / rates["night"]) == approx([truth.NOON_OVER_MIDNIGHT] * 2, rel=0.1)
    assert rates.loc["Petrel", "day"] / rates.loc["Fulmar", "day"] == approx(
        truth.FISHING_POWER["Petrel"], rel=0.1
    )
    pooled = hauls.groupby("light")["rate"].mean()
    assert pooled["day"] / pooled["night"] < 1.4


@pytest.mark.slow
def test_the_true_index_is_the_stratified_mean_by_day(hauls):
    by_day = hauls[hauls["light"] == "day"]
    relative = by_day["rate"] / by_day["year"].map(truth.true_index)
    strata = relative.groupby([by_day["stratum"], by_day["vessel"]]).mean().groupby("stratum").mean()
    assert np.average(strata, weights=truth.STRATA["stratum_area_km2"]) == approx(1, rel=0.05)
    assert strata.mean() > 1.3


def test_ageing_by_length_overstates_linf_unless_the_fish_are_weighted(surveys):
    fish = surveys[surveys["species"] == "Haddock"]
    classes = fish.groupby("length_cm")["age_years"]
    aged = fish.assign(weight=classes.transform("size") / classes.transform("count"))
    aged = aged.dropna(subset="age_years")
    age, length, weight = aged[["age_years", "length_cm", "weight"]].to_numpy(float).T

    def fit(sigma):
        return curve_fit(
            lambda t, linf, k, t0: linf * -np.expm1(-k * (t - t0)), age, length, (50, 0.2, 0), sigma
        )

    assert fit(weight**-0.5)[0] == approx([truth.LINF, truth.K, truth.T0], rel=0.01, abs=0.03)
    assert fit(weight**-0.5)[0][1] == approx(truth.K, rel=0.03)
    assert fit(None)[0][0] > 1.05 * truth.LINF


@pytest.mark.parametrize("species", truth.MEAN_WEIGHT_G)
def test_weights_vary_by_closure_year_haul_and_animal(surveys, species):
    rows = surveys[(surveys["species"] == species) & (surveys["count"] > 0)]
    effect = np.where(rows["year"] >= truth.CLOSED_FROM, truth.CLOSURE_EFFECT[species], 1)
    relative = rows["weight_g"] / rows["count"] / effect / truth.MEAN_WEIGHT_G[species]
    years = relative.groupby([rows["survey"], rows["year"]])
    assert years.mean().mean() == approx(1, abs=0.04)
    assert years.mean().std() == approx(truth.WEIGHT_CV_YEARS, rel=0.2)
    within, between = np.polyfit(1 / rows["count"], (relative / years.transform("mean") - 1) ** 2, 1) ** 0.5
    assert [within, between] == approx([truth.WEIGHT_CV_WITHIN, truth.WEIGHT_CV_BETWEEN], rel=0.1)


def test_day_and_night_counts_each_haddock_once_and_finds_the_truth(file):
    result = catchlight.diurnal(file, **CHOICES["diurnal"], replicas=99)
    data = result.tables["data"].iloc[0]
    assert (data["hauls"], data["caught"]) == (800, (simulate()["species"] == "Haddock").sum())
    assert result.left_out.empty
    curve, index = result.tables["curve"].iloc[0], result.tables["index"]
    assert curve["catch_ratio_low"] < truth.NOON_OVER_MIDNIGHT < curve["catch_ratio_high"]
    assert index["year"].map(truth.true_index).between(index["adjusted_low"], index["adjusted_high"]).all()


def test_growth_finds_the_truth(file):
    fits = catchlight.growth(file, **CHOICES["growth"], replicas=99).tables["fits"]
    assert fits["linf_low"].max() < truth.LINF < fits["linf_high"].min()
    assert fits["k_low"].max() < truth.K < fits["k_high"].min()


@pytest.mark.slow
@pytest.mark.parametrize(("species", "effect"), truth.CLOSURE_EFFECT.items())
def test_weights_finds_the_truth_where_the_published_test_always_finds_a_change(file, species, effect):
    choices = {**CHOICES["weights"], "only": species, "sets": 199}
    case = catchlight.weights(file, **choices).tables["cases"].iloc[0]
    assert case["typical_ratio_low"] < effect < case["typical_ratio_high"]
    assert (case["p_verdict"] < 0.1) == (effect != 1)
    assert case["p_effect_published"] < 0.01

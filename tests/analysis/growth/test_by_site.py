import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from analysis.growth.curve_data import age_data
from analysis.growth.fitting import fit_sites
from analysis.growth.scatter import scatter_of
from components.growth.view import thinned
from service.analyses.growth import FITS
from tests.analysis.growth.simulated import fish, fitted, real, run, tags, vbgf
from tests.support.shared import needs_shared

CURVES = {
    "vbgf": (vbgf, {"linf": 50, "k": 0.3, "t0": -0.5}),
    "gompertz": (lambda t, linf, k, b: linf * np.exp(-b * np.exp(-k * t)), {"linf": 50, "k": 0.4, "b": 2}),
    "logistic": (lambda t, linf, k, b: linf / (1 + b * np.exp(-k * t)), {"linf": 50, "k": 0.6, "b": 6}),
    "richards": (
        lambda t, linf, k, b, m: linf * (1 - b * np.exp(-k * t)) ** m,
        {"linf": 50, "k": 0.7, "b": -12, "m": -0.7},
    ),
}


@pytest.mark.parametrize("errors", ["additive", "lognormal"])
@pytest.mark.parametrize("name", CURVES)
def test_estimates_errors_and_profile_limits_match_scipy_started_at_the_truth(name, errors):
    curve, truth = CURVES[name]
    rows, scale = (
        fish(200, sd=0, cv=0.03, curve=curve, **truth),
        np.log if errors == "lognormal" else np.asarray,
    )
    age, observed = rows["age"].to_numpy(), scale(rows["length"].to_numpy())
    fit = fitted(rows, curve=name, errors=errors).loc["A"]
    best, covariance = optimize.curve_fit(
        lambda t, *p: scale(curve(t, *p)), age, observed, list(truth.values()), xtol=1e-13, ftol=1e-13
    )
    assert list(fit[list(truth)]) == pytest.approx(best, rel=1e-4)
    assert [fit[f"{each}_se"] for each in truth] == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-3)
    df = len(age) - len(truth)
    for place, limit in [(0, fit.linf_low), (0, fit.linf_high), (1, fit.k_low), (1, fit.k_high)]:
        held = optimize.least_squares(
            lambda p, at=place, value=limit: scale(curve(age, *np.insert(p, at, value))) - observed,
            np.delete(best, place),
        )
        assert np.sqrt((2 * held.cost / fit.rss - 1) * df) == pytest.approx(stats.t.ppf(0.975, df), rel=1e-3)


def test_the_lognormal_likelihood_is_that_of_the_lengths_themselves():
    rows = fish()
    fit = fitted(rows, errors="lognormal").loc["A"]
    median = vbgf(rows["age"], fit.linf, fit.k, fit.t0)
    assert fit.loglik == pytest.approx(
        stats.lognorm.logpdf(rows["length"], np.sqrt(fit.rss / 60), 0, median).sum()
    )


def test_richards_allows_b_above_one_and_then_has_no_length_at_birth():
    rows = fish(sd=0.05, curve=CURVES["richards"][0], linf=50, k=0.3, b=1.2, m=0.6)
    fit = fitted(rows, curve="richards").loc["A"]
    assert (fit.b, fit.m) == pytest.approx((1.2, 0.6), rel=0.02)
    assert np.isnan(fit.l0)


@pytest.mark.parametrize(
    ("form", "name", "value"), [("c", "c", -33.98), ("omega", "omega", 2.797), ("log", "logk", -1.871)]
)
def test_each_parameterisation_of_the_thesis_curve(form, name, value):
    rows = fish(sd=1e-4, linf=18.16, k=0.154, t0=0)
    fit = fitted(rows, t0="0", form=form).loc["A"]
    assert fit[name] == pytest.approx(value, rel=5e-4)
    assert fit.phi == pytest.approx(1.7057, abs=1e-3)
    assert (fit.t0, fit.rss) == (0, fitted(rows, t0="0").loc["A"].rss)


@pytest.mark.slow
@settings(max_examples=8)
@given(st.integers(0, 999), st.sampled_from([1e-3, 25.4, 1e4]), st.sampled_from([1, 365.25]))
def test_units_and_row_order_change_nothing(seed, per_length, per_age):
    rows = pd.concat([fish(seed=seed), fish(site="B", seed=seed, linf=60)])
    other = rows.sample(frac=1, random_state=seed)
    other = other.assign(length=other["length"] * per_length, age=other["age"] * per_age)
    before, after = fitted(rows), fitted(other)
    for names, factor in (
        (["linf", "linf_se", "linf_low"], per_length),
        (["k", "k_high"], 1 / per_age),
        (["t0"], per_age),
    ):
        np.testing.assert_allclose(after[names], before[names] * factor, rtol=1e-4)


def test_sites_without_a_curve_say_why_and_the_others_stand():
    upward = fish(site="up", curve=lambda age: 5 + 0.3 * age**2, sd=0.5)
    shrinking = fish(site="down", curve=lambda age: 70 - vbgf(age), sd=0.5)
    result = run("fits", fish(), fish(4, "thin"), fish(30, "young", oldest=2), upward, shrinking)
    fits = result.tables["fits"].set_index("site")
    assert fits["status"].iloc[:-1].to_dict() == {
        "A": "ok",
        "down": "no asymptote",
        "thin": "too few",
        "up": "no asymptote",
        "young": "too few",
    }
    assert fits.loc[["down", "thin", "up", "young"], ["linf", "k", "t0"]].isna().all(axis=None)
    assert fits.loc["all", "n"] == 214
    assert "Too few animals in thin:" in result.checks["too_few"].text
    assert "in young have too few distinct ages" in result.checks["too_few"].text
    assert "in up" in result.checks["no_asymptote"].text
    assert "in down" in result.checks["no_growth"].text


def test_age_zero_is_no_second_age_for_a_curve_through_the_origin():
    rows = pd.DataFrame({"age": [0, 0, 5, 5, 5], "length": [0.2, 0.1, 9, 10, 11]})
    assert fitted(rows, t0="0").loc["all", "status"] == "too few"


def test_with_no_young_animals_k_has_only_a_lower_limit():
    rows = pd.DataFrame({"age": np.repeat([1, 2, 3, 4], 2), "length": [9, 11, 51, 53, 49, 51, 48, 50]})
    result = run("fits", rows)
    fit = result.tables["fits"].iloc[0]
    assert fit.linf == pytest.approx(302 / 6, rel=1e-4)
    assert np.isnan(fit.k)
    assert fit.k_low > 1
    assert fit.k_high == np.inf
    assert "already_grown" in result.checks


def test_a_nearly_straight_line_has_no_upper_limit():
    result = run("fits", fish(k=0.03, linf=200, oldest=6, seed=1))
    fit = result.tables["fits"].iloc[0]
    assert (fit.status, fit.linf_high, fit.k_low) == ("ok", np.inf, 0)
    assert "final length is unsure" in result.verdicts["headline"].sentence
    assert "no upper limit" in result.verdicts["headline"].design


def test_the_checklist_finds_growing_scatter_and_a_slip_of_units():
    rows = fish(300)
    assert "outliers" not in run("fits", rows).checks
    assert "grows with length" in run("fits", fish(300, sd=0, cv=0.08)).checks["scatter"].text
    rows.loc[7, "length"] = 412
    assert "412" in run("fits", rows).checks["outliers"].text


def test_constant_scatter_is_taken_for_a_trend_about_once_in_twenty():
    rows = fish(60_000).assign(site=(np.arange(60_000) % 600).astype(str))
    data = age_data(rows, "vbgf", through_origin=False, lognormal=False, pool=False)
    scatter = scatter_of(fit_sites(data))
    assert 0.02 < np.mean(np.abs(scatter.raw_power) * np.sqrt(scatter.information) > 2) < 0.08


def test_tags_match_scipy():
    rows = tags()
    fit = fitted(rows).loc["A"]
    best, covariance = optimize.curve_fit(
        lambda _, linf, k: linf - (linf - rows["released"]) * np.exp(-k * rows["at_large"]),
        rows.index,
        rows["recaptured"],
        [50, 0.3],
    )
    assert [fit.linf, fit.k, fit.linf_se, fit.k_se] == pytest.approx(
        [*best, *np.sqrt(np.diag(covariance))], rel=1e-4
    )


def test_many_animals_are_thinned_in_the_figure_only():
    result = run("fits", fish(9000), fish(12, "B"))
    assert list(result.tables["fits"]["n"]) == [9000, 12, 9012]
    drawn = thinned(FITS.finished_in(result).points)["site"].value_counts()
    assert drawn["A"] < 2500
    assert drawn["B"] == 12


@needs_shared
def test_nist_certified_standard_deviations_for_boxbod():
    fit = fitted(real("nist-boxbod"), age="x", length="y", t0="0").loc["all"]
    assert (fit.linf_se, fit.k_se) == pytest.approx((12.354515176, 0.10455993237), rel=1e-5)

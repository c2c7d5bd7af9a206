import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from analysis.errors import InputError
from service.analyses.growth import BOOTSTRAP, FITS
from tests.analysis.growth.simulated import fish, fitted, run, tags, vbgf


def hauls(count=30, site="A", *, seed=0, each=20, between=0.06, **parameters):
    rows = fish(count * each, site, seed=seed, sd=1.5, **parameters)
    haul = np.arange(len(rows)) // each
    school = np.random.default_rng([seed, 1, *site.encode()]).normal(1, between, count)
    return rows.assign(length=rows["length"] * school[haul], haul=[f"{site}{number}" for number in haul])


def scipy_fit(rows, weights=None):
    sigma = None if weights is None else weights**-0.5
    return optimize.curve_fit(vbgf, rows["age"], rows["length"], [50, 0.3, -0.5], sigma=sigma)[0]


def headline(*frames, **choices):
    return run("fits", *frames, **choices).verdicts["headline"]


def comparisons(*frames, **choices):
    return run("comparisons", *frames, **choices).tables["comparisons"].set_index("common")


@pytest.mark.parametrize("weighted", [False, True])
def test_errors_match_refitting_without_each_haul(weighted):
    rows = hauls().assign(w=np.random.default_rng(1).uniform(1, 9, 600) if weighted else 1.0)
    fit = fitted(rows, sampling_weight="w" if weighted else None).loc["A"]
    best = scipy_fit(rows, rows["w"])
    others = [rows[rows["haul"] != haul] for haul in rows["haul"].unique()]
    shifts = np.array([scipy_fit(rest, rest["w"]) - best for rest in others])
    assert [fit.linf, fit.k, fit.t0] == pytest.approx(best, rel=1e-4)
    errors = np.sqrt(29 / 30 * (shifts**2).sum(axis=0))
    assert [fit.linf_se, fit.k_se, fit.t0_se] == pytest.approx(errors, rel=0.02)
    assert fit.linf_high - fit.linf_low == pytest.approx(2 * stats.t.ppf(0.975, 29) * errors[0], rel=0.05)
    assert fit.interval == "jackknife"


@pytest.mark.parametrize("choices", [{}, {"curve": "gompertz"}, {"errors": "lognormal"}, {"t0": "0"}])
def test_copies_of_a_fish_in_its_haul_add_no_certainty(choices):
    rows = hauls()
    once, thrice = (fitted(*[rows] * copies, **choices).loc["A"] for copies in (1, 3))
    columns = ["linf", "linf_se", "linf_low", "k_high"]
    assert list(thrice[columns]) == pytest.approx(list(once[columns]), rel=1e-3)


def test_the_bootstrap_matches_resampling_hauls_in_scipy():
    rows, rng = hauls(60, each=8), np.random.default_rng(0)
    by_haul = rows[["age", "length"]].to_numpy().reshape(60, 8, 2)
    drawn = (by_haul[rng.integers(60, size=60)].reshape(-1, 2).T for _ in range(600))
    linf = [scipy_fit({"age": age, "length": length})[0] for age, length in drawn]
    low, high = np.quantile(linf, [0.025, 0.975])
    found = run("bootstrap", rows, replicas=2000).tables["bootstrap"].iloc[0]
    assert [found.linf_low, found.linf_high] == pytest.approx([low, high], abs=0.1 * (high - low))


def test_the_order_of_rows_changes_nothing():
    rows = pd.concat([hauls(12), hauls(12, "B")], ignore_index=True)
    rows = rows.assign(haul=rows["haul"].mask(rows.index % 7 == 0), length=rows["length"].round())
    for step, table in (("bootstrap", "bootstrap"), ("comparisons", "comparisons")):
        first, second = (
            run(step, each).tables[table] for each in (rows, rows.sample(frac=1, random_state=1))
        )
        pd.testing.assert_frame_equal(first, second, rtol=1e-6)


@pytest.mark.slow
def test_haul_effects_are_not_taken_for_site_effects():
    pairs = [(hauls(15, seed=seed), hauls(15, "B", seed=seed)) for seed in range(40)]
    allowed, ignored = (
        sum(FITS.finished_in(run("fits", *pair, haul=haul)).findings.p_one_curve < 0.05 for pair in pairs)
        for haul in ("haul", None)
    )
    assert allowed <= 5
    assert ignored >= 15


def test_a_real_difference_is_found_in_the_right_parameter():
    tests = comparisons(hauls(), hauls(site="B", linf=56))
    assert tests.loc[["all", "linf"], "p"].max() < 0.01 < tests.loc["k", "p"]
    assert tests["p"].equals(tests["p_calibrated"])
    published = comparisons(hauls(), hauls(site="B", linf=56), haul=None)["p"]
    assert list(tests["p_published"]) == pytest.approx(list(published), rel=1e-3, nan_ok=True)


def test_curves_that_cross_are_told_apart():
    assert comparisons(hauls(), hauls(site="B", linf=45, k=0.45)).loc["all", "p"] < 0.01


def test_one_longer_site_is_found_among_eight():
    sites = [hauls(12, name, between=0.04, linf=56 if name == "C" else 50) for name in "ABCDEFGH"]
    assert "differs by site" in headline(*sites).sentence


def test_sexes_that_share_hauls_are_compared_within_them():
    rows = hauls(20, between=0.15)
    male = rows.index % 2 == 0
    rows = rows.assign(site=np.where(male, "M", "F"), length=rows["length"] * np.where(male, 0.96, 1))
    assert "differs by site" in headline(rows).sentence


@pytest.mark.parametrize("count", [1, 2])
def test_a_site_of_one_or_two_hauls_gets_no_interval_and_no_test(count):
    frames = [hauls(count, name, each=60, linf=linf) for name, linf in zip("ABC", (40, 50, 70), strict=True)]
    result = run("fits", *frames)
    assert result.verdicts["headline"].sentence.startswith("Too few hauls to tell whether growth differs")
    assert result.tables["fits"].iloc[:3][["linf_se", "linf_low", "k_high"]].isna().all(axis=None)
    assert "site A, site B and site C" in result.checks["no_interval"].text
    assert list(run("bootstrap", *frames).tables["bootstrap"]["site"]) == ["all"]
    assert "at least 3 hauls" in run("comparisons", *frames).verdicts["comparisons"].sentence


def test_a_thin_site_is_left_out_of_the_headline_and_named():
    found = headline(hauls(), hauls(site="B", linf=60), hauls(1, "C", each=60, linf=90))
    assert "greater in site B than in site A" in found.sentence
    assert "not compared: site C" in found.design


def test_few_hauls_are_said_to_give_little_power():
    assert "as few as 4 hauls" in headline(hauls(4), hauls(site="B")).detail


def test_a_curve_that_rests_on_one_haul_has_no_interval():
    rows = hauls(oldest=2)
    rows.loc[:19, ["age", "length"]] = np.c_[np.full(20, 9), np.linspace(44, 50, 20)]
    assert "too few independent samples" in headline(rows).sentence


def test_recaptures_can_be_clustered():
    once = tags().assign(haul=range(60))
    assert fitted(once, once).loc["A", "linf_se"] == pytest.approx(fitted(once).loc["A", "linf_se"], rel=1e-3)
    with pytest.raises(InputError, match="Tags have no ages"):
        fitted(once, ageing="by-length")


def test_ageing_by_length_is_undone_by_its_weights():
    rng = np.random.default_rng(3)
    age = np.minimum(rng.geometric(0.3, 20_000), 14).astype(float)
    rows = pd.DataFrame({"age": age, "length": (vbgf(age) * rng.normal(1, 0.1, len(age))).round()})
    rows["age"] = rows["age"].where(rows.groupby("length").cumcount() < 25)
    naive, weighted = run("fits", rows), run("fits", rows, ageing="by-length")
    assert naive.tables["fits"]["linf_low"].iloc[0] > 52
    assert "ageing by length" in naive.verdicts["headline"].detail
    assert weighted.tables["fits"]["linf"].iloc[0] == pytest.approx(50, rel=0.02)
    assert "weighted to the measured lengths" in weighted.verdicts["headline"].detail
    assert "aged_by_length" in naive.checks.keys() - weighted.checks.keys()


def test_the_headline_quotes_the_bootstrap_where_scatter_grows_with_length():
    rows = fish(400, sd=0, cv=0.12)
    early, late = run("fits", rows), run("bootstrap", rows, replicas=2000)
    profile, bootstrap = early.tables["fits"].iloc[0], late.tables["bootstrap"].iloc[0]
    assert f"{bootstrap.linf_low:.1f} to {bootstrap.linf_high:.1f}" in late.verdicts["headline"].sentence
    standing_in = FITS.finished_in(early).findings.sites.iloc[0]
    widths = [each.linf_high - each.linf_low for each in (profile, standing_in, bootstrap)]
    assert widths[1] == pytest.approx(widths[2], rel=0.08)
    assert widths[1] > 1.05 * widths[0]
    assert BOOTSTRAP.finished_in(run("bootstrap", fish(400))).findings is None


def test_one_stray_old_fish_does_not_settle_an_extrapolated_asymptote():
    young = fish(2000, oldest=5, linf=120, k=0.12)
    stray = pd.DataFrame({"site": ["A"], "age": 25.0, "length": vbgf(25, 120, 0.12)})
    sentence = headline(young, stray).sentence
    assert sentence.startswith(f"At age 5, the length of these animals is {vbgf(5, 120, 0.12):.0f}")
    assert "final length is unsure" in sentence


def test_weights_that_hide_the_old_fish_make_the_asymptote_unsure():
    rows = hauls(60, between=0.01, k=0.8)
    rows = rows.assign(length=rows["length"] * np.where(rows["age"] > 10, 1.25, 1), w=0.4 ** rows["age"])
    found = headline(rows, sampling_weight="w")
    assert "final length is unsure" in found.sentence
    assert "misses the oldest animals" in found.design


@pytest.mark.parametrize(
    ("step", "check"),
    [("ranking", "ranking_design"), ("explore", "lengths_design"), ("traditional", "traditional_design")],
)
def test_a_tab_that_ignores_the_design_says_so(step, check):
    assert "independent" in run(step, hauls()).checks[check].text
    assert check not in run(step, hauls(), haul=None).checks

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from tests.analysis.growth.simulated import fish, run, tags, vbgf
from tests.analysis.growth.test_by_site import CURVES


def comparisons(*frames, **choices):
    return run("comparisons", *frames, **choices).tables["comparisons"].set_index("common")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["vbgf", "gompertz", "logistic"])
def test_every_restriction_matches_one_large_fit_by_scipy(name):
    curve, truth = CURVES[name]
    rows = pd.concat(
        [fish(50, site, curve=curve, **{**truth, "linf": 50 + i}) for i, site in enumerate("ABC")]
    )
    site = pd.factorize(rows["site"])[0]

    def rss(shared):
        sizes = [1 if each in shared else 3 for each in truth]

        def residuals(flat):
            parts = np.split(flat, np.cumsum(sizes)[:-1])
            return curve(rows["age"], *(part[site % len(part)] for part in parts)) - rows["length"]

        return 2 * optimize.least_squares(residuals, np.repeat(list(truth.values()), sizes), ftol=1e-12).cost

    tests = comparisons(rows, curve=name)
    assert len(tests) == 8
    for common, test in tests.iloc[1:].iterrows():
        shared = list(truth) if common == "all" else common.split("+")
        assert test.chi2 == pytest.approx(150 * np.log(rss(shared) / rss([])), abs=1e-3)
        assert (test.df, test.p) == (2 * len(shared), pytest.approx(stats.chi2.sf(test.chi2, test.df)))


def test_a_difference_in_linf_alone_is_named():
    result = run("comparisons", fish(200), fish(200, "B", linf=56), t0="free")
    assert result.verdicts["comparisons"].sentence == "The curves differ by site, in L∞."


def test_a_thin_site_is_named_and_changes_no_test():
    result = run("comparisons", fish(), fish(site="B"), fish(3, "thin"))
    assert "thin" in result.checks["not_compared"].text
    np.testing.assert_allclose(
        result.tables["comparisons"]["chi2"], comparisons(fish(), fish(site="B"))["chi2"], atol=1e-4
    )


def test_two_parameters_give_three_tests():
    assert list(comparisons(fish(t0=0), fish(site="B", t0=0), t0="0").index) == ["none", "linf", "k", "all"]
    tagged = comparisons(tags(), tags(site="B", k=0.4))
    assert tagged.loc["k", "p"] < 1e-4 < tagged.loc["linf", "p"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "common", "best"),
    [
        (9, "t0", ([51.81, 56.84, 54.73], [0.32, 1.32, 1.85], [-0.41] * 3)),
        (12, "t0", ([44.26, 47.41, 47.22], [0.88, 0.2, 1.19], [-1.46] * 3)),
    ],
)
def test_sites_on_a_plateau_reach_the_lowest_minimum(seed, common, best):
    """`best` is L∞, k and t0 by site, from SciPy's least squares with several random starts."""
    rng = np.random.default_rng(seed)
    rates = rng.choice([0.02, 0.3, 1.5, 3.0], 3)
    rows = pd.concat(
        fish(25, site, seed=seed, sd=3, linf=50 * rng.uniform(0.8, 1.2), k=k)
        for site, k in zip("ABC", rates, strict=True)
    )
    curves = vbgf(rows["age"], *np.array(best)[:, pd.factorize(rows["site"])[0]])
    result = run("comparisons", rows)
    found = result.tables["comparisons"].set_index("common").loc[common, "rss"]
    assert found == pytest.approx(((rows["length"] - curves) ** 2).sum(), rel=1e-3)


def test_only_sites_that_show_little_of_their_bend_raise_a_warning():
    checks = run("comparisons", fish(), fish(site="level", k=1.5, sd=0.5)).checks
    assert "in level show little of the curve's bend" in checks["several_minima"].text
    assert not run("comparisons", fish(), fish(site="B")).checks

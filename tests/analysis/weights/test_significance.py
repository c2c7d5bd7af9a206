from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from analysis.design.multiplicity import benjamini_hochberg
from analysis.weights.effect import effect_class, effect_p, published_effect_p
from analysis.weights.gamma import fit_gamma
from analysis.weights.goodness import fit_p, fitted_sets, lattice_p, w2
from analysis.weights.mean_tests import kruskal_wallis_p, student, welch
from analysis.weights.monte_carlo import envelope_of, plotting_positions
from analysis.weights.permutation import matched_pairs, permutation_p, two_sample_statistic
from analysis.weights.ratios import CorrectedTotals, weight_ratio
from analysis.weights.samples import SampleTotals
from tests.support.shared import SHARED, needs_shared


def survey(rng, n, *, mean_count=3.3, factor=1.0, haul_effect=0.0):
    counts = rng.geometric(1 / mean_count, n)
    return SampleTotals.of(counts, rng.gamma(2.0 * counts, factor) * rng.lognormal(0, haul_effect, n))


@needs_shared
def test_the_papers_table_3():
    table = pd.read_csv(SHARED / "reference" / "naka-table3.csv")
    rng = np.random.default_rng(1)
    ours = np.array([published_effect_p(row.w2, row.n, sets=50_000, rng=rng) for row in table.itertuples()])
    assert len(table) == 47
    assert (np.abs(ours - table["p"]) <= 3 * np.sqrt(ours * (1 - ours) / 500)).all()


def test_the_published_effect_test_is_the_ordinary_cramer_von_mises_test():
    rng = np.random.default_rng(2)
    expected = stats.cramervonmises(rng.random(14) ** 1.3, "uniform")
    assert published_effect_p(expected.statistic, 14, sets=40_000, rng=rng) == pytest.approx(
        expected.pvalue, abs=0.01
    )


def test_with_counts_of_one_the_fit_p_value_is_scipys():
    rng = np.random.default_rng(3)
    weights = rng.lognormal(0, 0.8, 25)
    expected = stats.goodness_of_fit(
        stats.gamma, weights, known_params={"loc": 0}, statistic="cvm", n_mc_samples=4000, rng=rng
    )
    samples = SampleTotals.of(np.ones(25), weights)
    fit = fit_gamma(samples)
    assert w2(samples, fit) == pytest.approx(expected.statistic, rel=1e-8)
    error = np.sqrt(expected.pvalue * (1 - expected.pvalue) * (1 / 4000 + 1 / 40_000))
    assert fit_p(samples, fit, sets=40_000, rng=rng) == pytest.approx(expected.pvalue, abs=3 * error)


def test_the_lattice_scatters_about_the_calibrated_p_value_so_its_minimum_is_lower():
    rng = np.random.default_rng(4)
    samples = survey(rng, 20)
    fit = fit_gamma(samples)
    lattice, p = lattice_p(samples, fit, rng=rng), fit_p(samples, fit, sets=20_000, rng=rng)
    assert lattice.shape == (5, 5)
    assert lattice.mean() == pytest.approx(p, abs=0.02)
    assert lattice.min() < p


def test_the_envelope_holds_95_per_cent_of_fresh_points():
    rng = np.random.default_rng(5)
    counts = survey(rng, 12).counts
    envelope = envelope_of(fitted_sets(counts, 2.0, sets=1999, rng=rng), 12)
    fresh = [SampleTotals.of(counts, rng.gamma(2 * counts)) for _ in range(300)]
    points = np.sort([fit_gamma(samples).probabilities(samples) for samples in fresh])
    assert np.mean((points >= envelope.low) & (points <= envelope.high)) == pytest.approx(0.95, abs=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(("sizes", "published_rate"), [((15, 10), 0.218), ((10, 15), 0.325)])
def test_with_no_effect_the_calibrated_test_alarms_10_per_cent_of_the_time(sizes, published_rate):
    """The published test's rates are from 6,000 such surveys in R."""
    rng, alarms = np.random.default_rng(6), []
    for _ in range(1000):
        before, after = (survey(rng, n) for n in sizes)
        fit = fit_gamma(before)
        published = published_effect_p(w2(after, fit), len(after), sets=99, rng=rng)
        alarms.append([effect_p(before, after, fit, sets=99, rng=rng) <= 0.1, published <= 0.1])
    calibrated, published = np.mean(alarms, axis=0)
    assert calibrated == pytest.approx(0.1, abs=0.025)
    assert published == pytest.approx(published_rate, abs=0.045)


@pytest.mark.parametrize(
    ("n", "below", "expected"),
    [(8, 8, "L"), (8, 7, "C(L)"), (8, 6, "C"), (8, 1, "C(H)"), (8, 0, "H"), (30, 27, "C(L)"), (29, 26, "C")],
)
def test_effect_classes(n, below, expected):
    points = plotting_positions(n) + np.where(np.arange(n) < below, -0.001, 0.001)
    assert effect_class(0.099, points[::-1], 0.1) == expected
    assert effect_class(0.1, points, 0.1) == "U"


def test_the_two_sample_statistic_is_scipys_without_ties():
    values = np.random.default_rng(7).random(23)
    ours = two_sample_statistic((np.argsort(values) >= 9)[None], np.ones(23, dtype=int))
    assert ours[0] == pytest.approx(stats.cramervonmises_2samp(values[:9], values[9:]).statistic)


@pytest.mark.parametrize("unit", [1, 0.1, 1 / 453.59237])
def test_the_permutation_test_matches_full_enumeration_with_ties(unit):
    counts = np.array([1, 1, 1, 1, 1, 1, 2, 3, 3, 2, 3])
    weights = np.array([1, 1, 2, 2, 3, 1, 2, 3, 6, 6, 9])
    after = np.isin(np.arange(11), [2, 4, 8, 9])
    means = weights / counts

    def statistic(chosen):
        first, second = means[list(chosen)], np.delete(means, list(chosen))
        return sum((np.mean(first <= value) - np.mean(second <= value)) ** 2 for value in means)

    every = [statistic(a + b) for a, b in product(combinations(range(6), 2), combinations(range(6, 11), 2))]
    exact = np.mean(np.array(every) >= statistic(np.flatnonzero(after)) - 1e-12)
    periods = [SampleTotals.of(counts[mask], weights[mask] * unit) for mask in (~after, after)]
    assert permutation_p(*periods, sets=30_000, rng=np.random.default_rng(8)) == pytest.approx(
        exact, abs=0.006
    )


def test_the_permutation_test_keeps_its_rate_when_counts_fall():
    rng = np.random.default_rng(9)
    pairs = [(survey(rng, 30, mean_count=10), survey(rng, 30, mean_count=3)) for _ in range(600)]
    assert np.mean([permutation_p(*pair, sets=99, rng=rng) <= 0.1 for pair in pairs]) == pytest.approx(
        0.1, abs=0.035
    )


def test_matched_pairs_counts_partners_within_count_classes():
    assert (
        matched_pairs(SampleTotals.of([1, 2, 3, 8], [1] * 4), SampleTotals.of([0.5, 3.9, 4, 15, 9], [1] * 5))
        == 2
    )


def test_mean_tests_are_scipys():
    rng = np.random.default_rng(10)
    before, after = survey(rng, 9), survey(rng, 14, factor=0.7)
    assert welch(before, after) == pytest.approx(
        tuple(stats.ttest_ind(after.means, before.means, equal_var=False))
    )
    assert student(before, after) == pytest.approx(tuple(stats.ttest_1samp(after.means, before.means.mean())))
    values, groups = rng.integers(1, 6, 30) * 1.0, np.arange(30) % 4
    expected = stats.kruskal(*(values[groups == group] for group in range(4))).pvalue
    assert kruskal_wallis_p(values, groups) == pytest.approx(expected)


def test_q_values_are_scipys_and_skip_untested_cases():
    p = np.random.default_rng(11).random(30).round(1) ** 3
    q = benjamini_hochberg(np.insert(p, [0, 7], np.nan))
    assert np.delete(q, [0, 8]) == pytest.approx(stats.false_discovery_control(p))
    assert np.isnan(q[[0, 8]]).all()


def test_the_ratios_interval_covers_the_truth_with_a_haul_effect_and_agrees_with_its_p_value():
    rng = np.random.default_rng(12)
    pairs = [[survey(rng, 8, mean_count=20, haul_effect=0.4, factor=f) for f in (0.6, 1)] for _ in range(600)]
    totals = [[CorrectedTotals(each.counts, each.weights, 8) for each in pair] for pair in pairs]
    ratios = [weight_ratio([after], [before], sets=199, rng=rng) for after, before in totals]
    assert np.mean([ratio.low <= 0.6 <= ratio.high for ratio in ratios]) == pytest.approx(0.95, abs=0.025)
    assert all((ratio.p <= 0.05) == (not ratio.low <= 1 <= ratio.high) for ratio in ratios)

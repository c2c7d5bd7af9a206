import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from analysis.weights.gamma import GammaFit, fit_gamma, gamma_cdf
from analysis.weights.monte_carlo import cramer_von_mises
from analysis.weights.parameters import parameter_intervals
from analysis.weights.rough_gamma import ROUGH_ERROR, rough_gamma_cdf
from analysis.weights.samples import SampleTotals
from analysis.weights.simulation import Refitter, draw_logs

shapes = st.floats(-2, 2).map(lambda power: 10**power)
seeds = st.integers(0, 10**6)


def test_with_counts_of_one_the_fit_is_scipys():
    weights = np.random.default_rng(1).gamma(2.5, 3, 40)
    shape, _, scale = stats.gamma.fit(weights, floc=0)
    fit = fit_gamma(SampleTotals.of(np.ones(40), weights))
    assert (fit.shape, fit.scale) == pytest.approx((shape, scale), rel=1e-9)


def test_the_fit_maximises_the_likelihood_with_fractional_and_huge_counts():
    counts = np.array([0.4, 1, 2.5, 7, 31.25, 800, 12_850])
    weights = np.random.default_rng(2).gamma(counts * 1.7, 0.3)

    def deviance(logs):
        shape, mean = np.exp(logs)
        return -stats.gamma.logpdf(weights, counts * shape, scale=mean / shape).sum()

    best = optimize.minimize(deviance, [0, 0], method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-12})
    fit = fit_gamma(SampleTotals.of(counts, weights))
    assert (fit.shape, fit.shape * fit.scale) == pytest.approx(np.exp(best.x), rel=1e-4)


def test_the_papers_case_12():
    fit = GammaFit(0.346, 546.803)
    assert (round(fit.k), round(fit.xi, 3)) == (736, 1.219)


def test_equal_mean_weights_have_no_finite_shape_despite_rounding_error():
    counts = np.array([1, 3, 7, 11, 10_001])
    assert fit_gamma(SampleTotals.of(counts, counts * 0.1)) is None


@given(shapes, st.sampled_from([1, 30, 20_000]), seeds)
def test_a_tabulated_refit_equals_the_exact_fit(shape, largest, seed):
    rng = np.random.default_rng(seed)
    counts = np.sort(np.exp(rng.uniform(0, np.log(largest), 6)))
    logs = draw_logs(counts, shape, 1, rng)
    refit = Refitter(counts, shape)(logs)
    exact = fit_gamma(SampleTotals.of(counts, np.exp(logs[0] + 100)))
    assert refit.shapes[0, 0] == pytest.approx(exact.shape, rel=1e-4)
    assert refit.log_scales[0, 0] + 100 == pytest.approx(np.log(exact.scale), abs=1e-4)


@pytest.mark.parametrize("shape", [0.0005, 0.01, 0.7, 100])
def test_draws_follow_the_gamma_law_even_where_they_would_underflow(shape):
    counts = np.array([0.5, 1, 4.0])
    logs = draw_logs(counts, shape, 3000, np.random.default_rng(3))
    assert stats.kstest(gamma_cdf(counts * shape, logs).ravel(), "uniform").pvalue > 0.01
    assert stats.kstest(logs[:, 1], stats.loggamma(shape).cdf).pvalue > 0.01
    assert np.isfinite(Refitter(counts, shape)(logs).sorted_probabilities(counts, logs)).all()


def test_with_a_large_shape_the_interval_is_the_chi_squared_one_for_a_variance():
    rng = np.random.default_rng(4)
    counts = rng.integers(1, 9, 8)
    samples = SampleTotals.of(counts, rng.gamma(counts * 500.0))
    fit = fit_gamma(samples)
    intervals = parameter_intervals(samples, fit, rng=rng)
    expected = fit.shape * stats.chi2.ppf([0.025, 0.975], 7) / 8
    assert intervals["shape"].interval == pytest.approx(expected, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("shape", [0.2, 5])
def test_intervals_cover_the_truth_with_six_samples(shape):
    rng, truth, covered = np.random.default_rng(5), GammaFit(shape, 2.0), []
    for _ in range(200):
        counts = rng.geometric(0.3, 6)
        samples = SampleTotals.of(counts, rng.gamma(counts * shape, 2.0))
        intervals = pd.DataFrame(parameter_intervals(samples, fit_gamma(samples), rng=rng).values())
        true = [truth.shape, truth.scale, truth.k, truth.xi, shape * 2]
        covered.append((intervals["low"] <= true) & (intervals["high"] >= true))
    assert np.mean(covered, axis=0) == pytest.approx([0.95] * 5, abs=0.04)


def test_rough_probabilities_are_within_their_bound_of_scipys():
    shapes, exact = np.geomspace(0.05, 1e10, 500)[:, None], np.linspace(1e-9, 1 - 1e-9, 700)
    rough = rough_gamma_cdf(shapes, np.log(stats.gamma.ppf(exact, shapes)))
    assert np.abs(rough - exact).max() < ROUGH_ERROR


def test_rough_probabilities_keep_their_bound_at_extreme_shapes_and_far_from_the_mean():
    rng = np.random.default_rng(1)
    shapes = np.sort(10 ** rng.uniform(-12, 16, 100_000))
    logs = draw_logs(shapes, 1.0, 3, rng) + np.array([[0], [3], [-800]])
    assert np.abs(rough_gamma_cdf(shapes, logs) - gamma_cdf(shapes, logs)).max() < ROUGH_ERROR


@given(shapes, seeds)
def test_rough_statistics_fall_on_the_same_side_as_exact_ones(shape, seed):
    rng = np.random.default_rng(seed)
    counts = np.sort(rng.geometric(10 ** rng.uniform(-3, 0), rng.integers(3, 40))) * rng.choice([1, 0.37])
    logs = draw_logs(counts, shape, 300, rng)
    refits = Refitter(counts, shape)(logs)
    exact = cramer_von_mises(refits.sorted_probabilities(counts, logs))
    for observed in exact[:5] * (1 - 1e-10):
        assert ((refits.w2_beside(observed, counts, logs) >= observed) == (exact >= observed)).all()

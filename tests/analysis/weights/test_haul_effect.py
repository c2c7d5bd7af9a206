import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from analysis.weights.gamma import fit_gamma
from analysis.weights.haul_effect import HaulModel, fit_haul_model, haul_effect_p, haul_model_sets, unrounded
from analysis.weights.monte_carlo import envelope_of
from analysis.weights.samples import SampleTotals


def hauls(rng, n, within, between, step=0.0, mean_count=6):
    counts = rng.geometric(1 / mean_count, n)
    shapes = 1 / (within**2 / counts + between**2)
    weights = counts * rng.gamma(shapes, 1 / shapes)
    return SampleTotals.of(counts, step * np.round(weights / step) if step else weights, steps=step)


def deviance(parameters, samples):
    mean, within, between = np.abs(parameters)
    shapes = 1 / (within**2 / samples.counts + between**2 + 1e-12)
    law, half = stats.gamma(shapes, scale=samples.counts * mean / shapes), samples.steps / 2
    if half.any():
        return -np.log(law.cdf(samples.weights + half) - law.cdf(samples.weights - half) + 1e-300).sum()
    return -law.logpdf(samples.weights).sum()


@pytest.mark.slow
@settings(max_examples=10)
@given(st.sampled_from([0, 0.3, 1]), st.sampled_from([0, 1, 3]), st.integers(0, 999))
def test_the_fit_maximises_the_likelihood_of_exact_and_of_rounded_weights(between, step, seed):
    samples = hauls(np.random.default_rng(seed), 60, 0.7, between, step)
    model = fit_haul_model(samples)
    ours = [model.mean, model.cv_within, model.cv_between]
    best = optimize.minimize(deviance, np.add(ours, 0.05), (samples,), method="Nelder-Mead")
    assert deviance(ours, samples) < best.fun + 0.01


@pytest.mark.parametrize("step", [0, 4])
def test_a_large_survey_gives_back_the_truth(step):
    model = fit_haul_model(hauls(np.random.default_rng(1), 6000, 0.8, 0.4, step))
    assert (model.mean, model.cv_within, model.cv_between) == pytest.approx((1, 0.8, 0.4), rel=0.06)
    assert model.between_share == pytest.approx(0.2, abs=0.03)


def test_with_equal_counts_the_two_cvs_are_one_and_it_is_the_papers():
    samples = SampleTotals.of(np.ones(50), np.random.default_rng(2).gamma(3, size=50))
    model = fit_haul_model(samples)
    assert not model.separable
    assert model.cv_individual == pytest.approx(fit_gamma(samples).shape ** -0.5, rel=1e-4)


@pytest.mark.parametrize(("weight", "shape"), [(0, 0.3), (0, 9), (1, 2), (12, 2), (2, 400)])
def test_the_expectations_within_an_interval_are_the_integrals(weight, shape):
    expected = unrounded(SampleTotals.of([2], [weight], steps=1), np.array([0.9]), np.array([float(shape)]))
    law = stats.gamma(shape, scale=0.9 / shape)
    ends = {"lb": max(weight - 0.5, 0) / 2, "ub": (weight + 0.5) / 2, "conditional": True}
    assert expected.means[0] == pytest.approx(law.expect(**ends), rel=1e-4)
    assert expected.logs[0] == pytest.approx(law.expect(np.log, **ends), abs=1e-3)


def test_the_test_for_a_haul_effect_finds_one_and_seldom_invents_one():
    rng, groups = np.random.default_rng(3), np.zeros(60, dtype=int)

    def found(between):
        surveys = (hauls(rng, 60, 0.7, between, mean_count=20) for _ in range(150))
        return np.mean([haul_effect_p(each, groups, fit_haul_model(each)) < 0.1 for each in surveys])

    assert found(0) == pytest.approx(0.1, abs=0.05)
    assert found(0.3) > 0.85


@pytest.mark.slow
@pytest.mark.parametrize("step", [0, 2])
def test_the_envelope_holds_95_per_cent_of_fresh_points(step):
    rng = np.random.default_rng(4)
    first = hauls(rng, 40, 0.7, 0.4)
    envelope = envelope_of(haul_model_sets(first.counts, fit_haul_model(first), sets=399, rng=rng), 40)
    fresh = [hauls(rng, 40, 0.7, 0.4, step) for _ in range(80)]
    points = np.sort([fit_haul_model(each).probabilities(each, rng) for each in fresh])
    assert np.mean((points >= envelope.low) & (points <= envelope.high)) == pytest.approx(0.95, abs=0.04)


@pytest.mark.parametrize("counts", [np.arange(1.0, 13), np.full(12, 3.0)], ids=["unequal", "equal"])
def test_sets_refitted_together_match_those_refitted_one_by_one(counts):
    model = HaulModel(1.0, 0.8, 0.2)
    together = np.vstack(list(haul_model_sets(counts, model, sets=60, rng=np.random.default_rng(1))))
    rng, shapes = np.random.default_rng(1), model.shapes(counts)
    sets = [SampleTotals.of(counts, counts * rng.standard_gamma(shapes) / shapes) for _ in range(60)]
    apart = np.sort([fit_haul_model(each).probabilities(each, rng) for each in sets])
    assert together == pytest.approx(apart, abs=1e-9)

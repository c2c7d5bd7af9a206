import numpy as np
import pytest

from analysis.weights.effect import effect_p
from analysis.weights.gamma import fit_gamma
from analysis.weights.permutation import permutation_p
from analysis.weights.power import gamma_surveys, power, resampled_surveys, samples_needed
from analysis.weights.samples import SampleTotals
from tests.support.weights import options_of

OPTIONS = options_of(sets=1999, drop=25)


def survey(rng, n, factor=1.0, haul_effect=0.0, mean_count=3.3):
    counts = rng.geometric(1 / mean_count, n)
    return SampleTotals.of(counts, rng.gamma(2.0 * counts, factor) * rng.lognormal(0, haul_effect, n))


@pytest.mark.slow
def test_planned_power_is_that_of_the_calibrated_test_itself():
    rng = np.random.default_rng(1)
    pairs = [(survey(rng, 14), survey(rng, 14, 0.75)) for _ in range(600)]
    actual = np.mean([effect_p(a, b, fit_gamma(a), sets=199, rng=rng) <= 0.1 for a, b in pairs])
    planned = power(gamma_surveys(survey(rng, 500), 2.0, 14, rng), 14, OPTIONS)
    assert planned == pytest.approx(actual, abs=0.07)


def test_with_a_haul_effect_planned_power_is_that_of_the_permutation_test():
    rng = np.random.default_rng(2)
    pairs = [(survey(rng, 30, 1, 0.5, 20), survey(rng, 30, 0.75, 0.5, 20)) for _ in range(600)]
    actual = np.mean([permutation_p(*pair, sets=199, rng=rng) <= 0.1 for pair in pairs])
    planned = power(resampled_surveys(survey(rng, 2000, 1, 0.5, 20), 30, rng), 30, OPTIONS)
    assert planned == pytest.approx(actual, abs=0.08)


def test_a_tiny_drop_in_rounded_weights_is_not_promised_to_show():
    pilot = SampleTotals.of(np.ones(12), [1, 1, 1, 1, 1, 1, 2, 2, 2, 3, 3, 5])
    surveys = resampled_surveys(pilot, 100, np.random.default_rng(3))
    assert power(surveys, 100, options_of(sets=1999, drop=0.5)) == pytest.approx(0.1, abs=0.04)


@pytest.mark.parametrize(
    ("powers", "needed"), [([0.5, 0.7, 0.95], 14), ([0.9, 1, 1], 5), ([0.1, 0.2, 0.7], None)]
)
def test_samples_needed_is_read_off_the_curve(powers, needed):
    assert samples_needed(np.array([5, 10, 19]), np.array(powers)) == needed

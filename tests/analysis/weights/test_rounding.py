import numpy as np
import pytest

from analysis.weights.rounding import rounding_of, scale_steps

RNG = np.random.default_rng(1)
COUNTS = RNG.geometric(0.3, 400) * 1.0
TRUE = RNG.gamma(2 * COUNTS, 0.25)
LATER = np.arange(400) // 200
ONE_PERIOD = np.zeros(400, dtype=int)


@pytest.mark.parametrize("unit", [1, 0.001, 1 / 453.59237])
def test_the_step_is_found_in_any_unit(unit):
    assert scale_steps(COUNTS, TRUE.round() * unit, LATER) == pytest.approx(unit)


def test_pounds_written_to_two_decimals_are_still_whole_kilograms():
    assert scale_steps(COUNTS, (TRUE.round() * 2.20462).round(2), LATER) == pytest.approx(2.2046, rel=0.002)


def test_each_period_has_its_own_scale():
    steps = scale_steps(COUNTS, np.where(LATER, (2 * TRUE).round() / 2, TRUE.round()), LATER)
    assert steps.tolist() == [1] * 200 + [0.5] * 200


@pytest.mark.parametrize("periods", [LATER, ONE_PERIOD])
def test_a_change_to_a_fine_scale_is_found_even_within_a_period(periods):
    steps = scale_steps(COUNTS, np.where(LATER, TRUE.round(3), TRUE.round()), periods)
    assert (steps[:200] == 1).all()
    assert (steps[200:] == 0).mean() > 0.95


def test_a_zero_on_a_fine_scale_was_not_weighed():
    weights = np.where(np.arange(400) % 7, TRUE.round(2), 0)
    assert not scale_steps(COUNTS, weights, LATER).any()


def test_on_a_coarse_scale_a_blank_or_a_huge_catch_of_no_weight_was_not_weighed():
    counts, weights = np.r_[COUNTS, 1, 900, 1], np.r_[TRUE.round(), np.nan, 0, 0]
    steps = scale_steps(counts, weights, np.zeros(403, dtype=int))
    assert steps[-3:].tolist() == [0, 0, 1]
    assert rounding_of(np.nan_to_num(weights), steps) == (
        403,
        2,
        np.sum(TRUE < 0.5) + 1,
        np.sum(TRUE.round() == 1),
    )

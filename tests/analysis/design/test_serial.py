from math import isnan

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from analysis.design.serial import serial_estimate

YEARS = np.array([2001.0, 2002, 2004, 2005, 2006, 2009, 2010, 2011])
VALUES = np.random.default_rng(1).normal(0, 0.2, 8).cumsum()
STEP = np.column_stack([np.ones(8), YEARS > 2005])


def test_it_is_the_posterior_under_flat_priors_found_by_brute_force():
    """A mean alone, integrated numerically over the mean, the log of the SD and the ten correlations."""
    means, log_sds = np.linspace(-12, 12, 12_001), np.linspace(-5, 4, 91)
    density = np.zeros(len(means))
    for rho in np.arange(10) / 10:
        for sd in np.exp(log_sds):
            errors = stats.multivariate_normal(cov=sd**2 * rho ** np.abs(YEARS[:, None] - YEARS))
            density += errors.pdf(VALUES - means[:, None])
    below = integrate.cumulative_trapezoid(density, means, initial=0) / integrate.trapezoid(density, means)
    found = serial_estimate(YEARS, VALUES, np.ones((8, 1)))
    expected = np.interp([0.025, 0.5, 0.975], below, means)
    assert [found.low, found.value, found.high] == pytest.approx(expected, abs=1e-3)
    assert found.p == pytest.approx(2 * min(below[6000], 1 - below[6000]), abs=1e-3)


def test_years_far_apart_give_the_ordinary_regression():
    times = YEARS * 1000
    found, line = (
        serial_estimate(times, VALUES, np.column_stack([np.ones(8), YEARS])),
        stats.linregress(YEARS, VALUES),
    )
    assert (found.value, found.p) == pytest.approx((line.slope, line.pvalue))
    assert found.high == pytest.approx(line.slope + stats.t.ppf(0.975, 6) * line.stderr)


@settings(max_examples=25, derandomize=True)
@given(st.permutations(range(8)), st.floats(1e-3, 1e3), st.floats(-5, 5))
def test_order_units_and_coding_change_nothing_and_a_planted_step_moves_the_interval(order, unit, step):
    plain, levels = serial_estimate(YEARS, VALUES, STEP), np.column_stack([1 - STEP[:, 1], STEP[:, 1]])
    values = unit * (VALUES + 3 + step * STEP[:, 1])
    found = serial_estimate(YEARS[order], values[order], levels[order], np.array([-1.0, 1]))
    assert np.array(found.interval) / unit - step == pytest.approx(plain.interval, abs=1e-6)
    assert (found.p < 0.05) == (found.low > 0 or found.high < 0)


def test_lasting_year_effects_fool_the_t_test_and_not_the_mixture():
    years, rng = np.arange(12.0), np.random.default_rng(2)
    series = rng.multivariate_normal(np.zeros(12), 0.5 ** np.abs(years[:, None] - years), 600)
    design = np.column_stack([np.ones(12), years >= 6])
    assert np.mean(stats.ttest_ind(series[:, :6], series[:, 6:], axis=1).pvalue < 0.1) > 0.25
    assert 0.05 < np.mean([serial_estimate(years, values, design).p < 0.1 for values in series]) < 0.13


@pytest.mark.parametrize(
    ("times", "values", "design"),
    [
        (YEARS[3:5], VALUES[3:5], STEP[3:5]),
        (YEARS // 2, VALUES, STEP),
        (np.r_[np.nan, YEARS[1:]], VALUES, STEP),
        (YEARS, VALUES, np.ones((8, 2))),
        (YEARS, 0.3 * STEP[:, 1], STEP),
        (YEARS, np.zeros(8), STEP),
    ],
    ids=["too few", "repeated", "unknown", "collinear", "exact", "zero"],
)
def test_what_cannot_be_judged_has_no_estimate(times, values, design):
    assert isnan(serial_estimate(times, values, design).p)

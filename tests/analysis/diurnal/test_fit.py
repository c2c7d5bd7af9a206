from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import curve_fit
from scipy.special import expit

from analysis.design.estimate import Estimate
from analysis.diurnal.adjustment import adjust_by_year
from analysis.diurnal.diagnostics import cycle_centre
from analysis.diurnal.fit import DiurnalFit, fit_curve
from analysis.diurnal.shapes import Shape
from analysis.diurnal.years import fit_years, simes
from analysis.diurnal.zeros import apply_zero_strategy
from benchmarks.diurnal_surveys import FREE_BETA, TRUE_SHAPE, SimulatedSurvey


def drawn(seed=1, **design):
    return SimulatedSurvey(**design).draw(np.random.default_rng(seed))[0]


def dummies(labels):
    return (labels[:, None] == np.unique(labels)).astype(float)


def logistic(t, beta, alpha=2):
    return expit(alpha * (np.minimum(t, 24 - t) - beta)) - expit(alpha * (12 - beta))


@given(st.integers(0, 10**6))
def test_fit_equals_least_squares_with_day_dummies(seed):
    catches = drawn(seed, days=25, hauls_a_day=4)
    catches = catches.where(np.random.default_rng(seed).random(100) < 0.7)
    design = np.column_stack((logistic(catches.t, 7), dummies(catches.day)))
    solver = np.linalg.pinv(design)
    residuals, leverage = catches.y - design @ solver @ catches.y, np.diag(design @ solver)
    se = np.sqrt(residuals @ residuals / (len(catches) - design.shape[1]) * solver[0] @ solver[0])
    hc2 = np.sqrt((solver[0] ** 2 * residuals**2 / np.maximum(1 - leverage, 1e-6)).sum())
    fit = DiurnalFit(catches, TRUE_SHAPE)
    assert (fit.d, fit.d_se, fit.amplitude.se) == pytest.approx((solver[0] @ catches.y, se, hc2))
    assert fit.leverage == pytest.approx(leverage)


@pytest.mark.parametrize(
    ("shape", "start", "g"),
    [
        (FREE_BETA, [7], lambda s, beta: logistic(s.t, beta)),
        (
            Shape("logistic", free=("middle", "rate")),
            [7, 2],
            lambda s, beta, alpha: logistic(s.t, beta, alpha),
        ),
        (Shape("logistic", 7, free=("rate",)), [2], lambda s, alpha: logistic(s.t, 7, alpha)),
        (Shape("sun", -5, 0.5, ("middle",)), [-5], lambda s, a0: expit((s.altitude - a0) / 2) - 1),
    ],
)
def test_free_parameters_equal_scipys_nonlinear_fit(shape, start, g):
    catches, last = drawn(days=20, hauls_a_day=10, sd=0.3), 1 + len(start)

    def model(_, *p):
        return p[0] * g(catches, *p[1:last]) + np.array(p[last:])[catches.day]

    best, covariance = curve_fit(model, catches.t, catches.y, [1, *start, *[12] * 20], ftol=1e-13)
    fit = fit_curve(catches, shape)
    assert [fit.d, *(getattr(fit.shape, name) for name in shape.free)] == pytest.approx(best[:last], rel=1e-3)
    assert [fit.d_se, *fit.se.values()] == pytest.approx(np.sqrt(np.diag(covariance))[:last], rel=1e-3)


@given(st.integers(0, 10**6))
def test_a_weak_signal_still_gets_the_global_minimum(seed):
    catches = drawn(seed, d=0.1)
    squares = [
        np.sum(DiurnalFit(catches, Shape("logistic", beta)).residuals ** 2) for beta in np.linspace(1, 11, 60)
    ]
    assert np.sum(fit_curve(catches, FREE_BETA).residuals ** 2) <= min(squares) + 1e-4


def test_model_a3_equals_scipys_fit_of_one_beta_and_yearly_ds():
    catches = drawn(days=12, hauls_a_day=8, years=3, sd=0.4)

    def model(_, beta, *p):
        return np.array(p)[catches.year - 2000] * logistic(catches.t, beta) + np.array(p[3:])[catches.day]

    best = curve_fit(model, catches.t, catches.y, [7, 1, 1, 1, *[12] * 36], ftol=1e-13)[0]
    yearly = fit_years(catches, "b", FREE_BETA)
    assert [yearly.shape.middle, *(one.fit.d for one in yearly.years)] == pytest.approx(best[:4], rel=1e-4)


def test_a_slow_transition_reports_the_real_day_night_difference():
    slow = Shape("logistic", 7, 0.3)
    fit = DiurnalFit(drawn(shape=slow, d=2, sd=0.01), slow)
    assert fit.d == pytest.approx(2, abs=0.02)
    assert fit.contrast.value == pytest.approx(2 * (expit(1.5) - expit(-2.1)), abs=0.02)


def test_with_a_step_and_one_level_the_adjusted_mean_is_the_day_mean():
    catches = drawn(days=1, hauls_a_day=200)
    year = adjust_by_year(fit_years(catches, "b", Shape("logistic", 7, 1e6))).years[0]
    assert year.y_adjusted.mean() == pytest.approx(catches.y[np.abs(catches.t - 12) < 5].mean())


def test_simes_rejects_as_often_as_the_paper_reports():
    rng = np.random.default_rng(1)
    se = rng.uniform(0.1, 0.3, 12)
    p = [
        simes([Estimate.from_error(d, s, 99) for d, s in zip(rng.normal(0, se), se, strict=True)])
        for _ in range(6000)
    ]
    assert 0.034 <= np.mean(np.array(p) < 0.05) <= 0.045


@pytest.mark.parametrize(("strategy", "hauls"), list(zip("abcdefg", (10, 20, 16, 16, 12, 8, 4), strict=True)))
def test_zero_strategies_keep_whole_days_by_their_share_of_catches(strategy, hauls):
    counts = (np.arange(4) < np.arange(5)[:, None]).ravel().astype(float)
    assert len(apply_zero_strategy(replace(drawn(days=5, hauls_a_day=4), count=counts), strategy)) == hauls


@pytest.mark.parametrize("d", [1.2, -1.2])
@pytest.mark.parametrize("shift", [0, 3, -4])
def test_the_cycles_centre_shows_a_wrong_clock(d, shift):
    catches = drawn(days=100, hauls_a_day=8, d=d)
    assert cycle_centre(replace(catches, t=(catches.t + shift) % 24)).offset == pytest.approx(shift, abs=0.7)

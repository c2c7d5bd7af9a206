import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from analysis.diurnal.adjustment import adjust_by_year, adjust_pooled
from analysis.diurnal.bands import bootstrap_curve
from analysis.diurnal.fit import DiurnalFit, fit_curve
from analysis.diurnal.means import MeansBootstrap
from analysis.diurnal.refit import CandidateBasis, CandidateCurves, refit
from analysis.diurnal.resampling import ResidualSampler
from analysis.diurnal.shape_tests import null_fits, shape_p, simplest_shape
from analysis.diurnal.shapes import Shape
from analysis.diurnal.spline import Spline
from analysis.diurnal.years import fit_years
from analysis.work import QUIETLY, generator
from benchmarks.diurnal_surveys import FREE_BETA, TRUE_SHAPE, SimulatedSurvey
from benchmarks.rates.diurnal import means_trial, measure, shape_trial

SMALL = "40 days of 3 hauls"


def drawn(seed=1, **design):
    return SimulatedSurvey(**design).draw(np.random.default_rng(seed))[0]


@pytest.mark.parametrize(
    "shape", [FREE_BETA, Shape("logistic", free=("middle", "rate")), Shape("sun", -5, 0.5, ("middle",))]
)
def test_a_replicas_refit_matches_a_full_search(shape):
    catches = drawn(days=60, hauls_a_day=8, sd=0.6)
    fit = fit_curve(catches, shape)
    candidates = CandidateCurves(fit.shape)
    design = CandidateBasis(candidates, catches)
    replicas = fit.d * fit.g + np.random.default_rng(2).normal(0, 0.6, (8, len(catches)))
    best, (d,) = refit([design], [replicas @ design.centred.T])
    exact = [fit_curve(replace(catches, y=y), shape) for y in replicas]
    assert d == pytest.approx([one.d for one in exact], abs=fit.d_se / 4)
    middles = [one.shape.middle for one in exact]
    assert candidates.parameters[0, best] == pytest.approx(middles, abs=fit.se["middle"] / 4)


@pytest.mark.slow
def test_90_percent_intervals_for_d_cover_at_three_hauls_a_day():
    covered = []
    for seed in range(800):
        fit = DiurnalFit(drawn(seed), TRUE_SHAPE)
        bands = [
            bootstrap_curve(fit, np.zeros(1), s, replicas=299, seed=seed, level=0.9)
            for s in ("calibrated", "published")
        ]
        covered.append([band.parameters["d"][0] <= 1.2 <= band.parameters["d"][1] for band in bands])
    calibrated, published = np.mean(covered, axis=0)
    assert 0.85 <= calibrated <= 0.94
    assert published < 0.85


@pytest.mark.slow
def test_90_percent_intervals_for_means_cover_at_three_hauls_a_day():
    rates = list(measure(means_trial, SMALL, 400, QUIETLY))
    assert rates
    for rate in rates:
        assert 0.85 <= rate.calibrated <= 0.94, rate


@pytest.mark.slow
def test_shape_tests_hold_their_level():
    rates = list(measure(shape_trial, SMALL, 200, QUIETLY))
    assert rates
    for rate in rates:
        assert abs(rate.calibrated - 0.05) <= 2.5 * rate.error, rate


@pytest.mark.parametrize(
    ("truth", "expected"),
    [
        ({"d": 0}, "constant"),
        ({"shape": Shape("sinusoid")}, "sinusoid"),
        ({}, "logistic"),
        ({"shift": 3}, None),
    ],
)
def test_the_shape_tests_name_the_true_shape(truth, expected):
    catches = drawn(days=100, hauls_a_day=8, sd=0.5, **{k: v for k, v in truth.items() if k != "shift"})
    catches = replace(catches, t=(catches.t + truth.get("shift", 0)) % 24)
    spline = Spline(catches)
    p = {name: shape_p(spline, null, replicas=499, seed=1) for name, null in null_fits(catches).items()}
    assert simplest_shape(p) == expected


def test_the_spline_equals_mgcvs():
    """R: gam(y ~ factor(day) + s(t, bs = "cc", k = 49), knots = list(t = seq(0, 24, 0.5))), less noon."""
    spline = Spline(drawn(days=30, hauls_a_day=8))
    assert spline(np.array([0.0, 4, 7, 10, 15, 19])) == pytest.approx(
        [-1.1072, -1.0622, -0.6086, 0.286, 0.0251, -0.7169], abs=2e-3
    )


def test_the_published_spline_loses_amplitude_to_the_day_means():
    catches, midnight = drawn(days=1500, sd=0.2), np.zeros(1)
    assert Spline(catches)(midnight) == pytest.approx(-1.2, abs=0.06)
    assert Spline(catches, "published")(midnight) == pytest.approx(-1.2 * 2 / 3, abs=0.06)


def test_the_simultaneous_band_holds_the_pointwise_one_and_both_close_at_noon():
    fit = fit_curve(drawn(hauls_a_day=6), FREE_BETA)
    bands = bootstrap_curve(fit, np.arange(13.0), "calibrated", replicas=2500, seed=1)
    assert (np.diff([bands.simultaneous[0], *bands.pointwise, bands.simultaneous[1]], axis=0) >= 0).all()
    assert bands.simultaneous[:, 12] == pytest.approx(0)
    assert bands.parameters["middle"][0] < fit.shape.middle < bands.parameters["middle"][1]


def test_a_haul_alone_in_its_day_borrows_a_residual():
    errors = ResidualSampler("calibrated", np.array([0.0, 1, -1]), np.array([1, 0.75, 0.75]))
    assert set(next(errors.blocks(50, generator(1), QUIETLY))[:, 0]) == {-2, 2}


def test_resampling_apart_keeps_night_residuals_at_night():
    errors = ResidualSampler(
        "published", np.array([5.0, -5, 1, -1]), np.zeros(4), np.array([True, True, False, False])
    )
    assert (np.abs(next(errors.blocks(50, generator(1), QUIETLY))) == [5, 5, 1, 1]).all()


def test_one_d_for_all_years_narrows_the_adjusted_interval_towards_the_known_curves():
    catches = drawn(years=10, hauls_a_day=5)
    adjustments = (
        adjust_by_year(fit_years(catches, "b", TRUE_SHAPE)),
        adjust_pooled(DiurnalFit(catches, TRUE_SHAPE)),
    )
    yearly, pooled = (
        np.diff(MeansBootstrap(one, "calibrated", dawn=7, seed=1).intervals(999), axis=1).mean(axis=0)[0]
        for one in adjustments
    )
    assert pooled[2] < pooled[1] < 1.2 * pooled[2] < yearly[1]


def test_memory_does_not_grow_with_the_replicas():
    fit, peaks = fit_curve(drawn(), FREE_BETA), []
    for replicas in (2000, 20_000):
        tracemalloc.start()
        bootstrap_curve(fit, np.arange(13.0), "calibrated", replicas=replicas, seed=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]

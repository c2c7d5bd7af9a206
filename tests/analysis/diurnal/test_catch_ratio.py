from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import binom

from analysis.diurnal.catch_ratio import fit_poisson, log_catch_ratio
from analysis.diurnal.fit import fit_curve
from analysis.diurnal.thinning import expected_log, fit_thinned, shared_days_p
from analysis.diurnal.years import compare_years, fit_years
from benchmarks.diurnal_surveys import FREE_BETA, TRUE_SHAPE, SimulatedSurvey, with_counts


def curve(catches):
    return TRUE_SHAPE.g(TRUE_SHAPE.axis(catches))


def hauls(seed=1, **design):
    rng = np.random.default_rng(seed)
    catches = SimulatedSurvey(**{"hauls_a_day": 6} | design).draw(rng)[0]
    return replace(catches, effort=rng.uniform(1, 2, len(catches)) * np.where(catches.night, 0.5, 1))


def fished(catches, ratio, density, seed=1, school=None):
    """Negative binomial counts, with this ratio of noon to midnight."""
    rng = np.random.default_rng([seed, 7])
    school = rng.gamma(1, 1, len(catches)) if school is None else school
    return with_counts(
        catches, 1.0 * rng.poisson(density * catches.effort * school * ratio ** curve(catches))
    )


@pytest.mark.parametrize("ratio", [0.1, 1, 30])
def test_d_equals_a_poisson_fit_with_a_level_for_each_day(ratio):
    catches = fished(hauls(days=12), ratio, 20)
    design = np.column_stack((curve(catches), catches.day[:, None] == np.arange(12)))

    def loss(p):
        mean = catches.effort * np.exp(design @ p)
        return (mean - catches.count * np.log(mean)).sum(), design.T @ (mean - catches.count)

    best = minimize(loss, np.zeros(13), jac=True, tol=1e-10).x
    assert fit_poisson(catches, curve(catches)).d.value == pytest.approx(best[0], abs=1e-5)


def test_the_error_is_that_of_leaving_out_each_day_in_turn():
    catches = fished(hauls(days=60), 3, 5)
    d, others = (
        fit_poisson(catches, curve(catches)).d,
        (catches.where(catches.day != day) for day in range(60)),
    )
    shifts = [fit_poisson(rest, curve(rest)).d.value - d.value for rest in others]
    assert d.se == pytest.approx(np.linalg.norm(shifts), rel=0.02)


def test_a_rare_species_ratio_is_recovered_where_the_papers_shrinks():
    catches = fished(hauls(days=1500), 3, 0.6)
    fit = fit_curve(catches, FREE_BETA)
    assert np.exp(log_catch_ratio(catches, fit).value) == pytest.approx(3, rel=0.12)
    assert np.exp(fit.contrast.value) < 1.5


def test_the_ratio_depends_on_the_units_of_neither_count_nor_effort():
    catches = fished(hauls(), 3, 5)
    scaled = replace(catches, count=catches.count / 700, effort=catches.effort * 60)
    first, second = (fit_poisson(one, curve(one)).d for one in (catches, scaled))
    assert (second.value, second.se, second.df) == pytest.approx((first.value, first.se, first.df))


def test_there_is_no_estimate_if_only_the_best_hour_of_each_day_catches_anything():
    catches = hauls()
    best = -curve(catches) == catches.days.minima(-curve(catches))
    assert fit_poisson(with_counts(catches, 9.0 * best), curve(catches)) is None
    assert fit_poisson(with_counts(catches, 0.0 * best), curve(catches)) is None
    assert fit_thinned(with_counts(catches, 9.0 * best), TRUE_SHAPE) is None


@pytest.mark.parametrize("count", [1, 7, 300, 50_000])
@pytest.mark.parametrize("kept", [0.001, 0.3, 1.0])
def test_the_expected_log_equals_the_binomial_sum(count, kept):
    def exact(share):
        return binom.pmf(np.arange(count + 1), count, share) @ np.log1p(np.arange(count + 1))

    (value,), (slope,) = expected_log(np.array([float(count)]), np.array([kept]))
    assert value == pytest.approx(exact(kept), abs=5e-4)
    assert slope == pytest.approx((exact(kept) - exact(kept * np.exp(-1e-5))) / 1e-5, abs=3e-3)


@pytest.mark.parametrize("density", [0.5, 500])
@pytest.mark.parametrize("ratio", [0.2, 1, 4])
def test_thinning_gives_the_true_d_at_any_abundance(density, ratio):
    d = fit_thinned(fished(hauls(days=1000), ratio, density), TRUE_SHAPE).d
    assert d.se < 0.1
    assert d.value == pytest.approx(np.log(ratio), abs=3 * d.se)


def test_a_poor_year_is_not_a_different_cycle_but_another_ratio_is():
    catches = hauls(days=150, years=2)
    poor = fished(catches, 5, np.where(catches.year == 2000, 100, 2))
    test = compare_years(poor, fit_years(poor, "e", FREE_BETA))
    assert test.p_published < 0.001
    assert not test.years_differ
    changed = fished(catches, np.where(catches.year == 2000, 5, 1.5), 20)
    assert compare_years(changed, fit_years(changed, "e", FREE_BETA)).years_differ


def test_length_groups_that_share_their_noise_show_a_small_difference_but_not_their_abundance():
    catches = hauls(days=60)
    school = np.random.default_rng(2).gamma(1, 1, len(catches))

    def p(ratio, density):
        groups = fished(catches, 4, 500, 1, school), fished(catches, ratio, density, 2, school)
        return shared_days_p([fit_thinned(group, TRUE_SHAPE) for group in groups])

    assert p(4, 3) > 0.05 > p(4.6, 500)

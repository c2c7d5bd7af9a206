"""The cross-product likelihood against a plain multivariate normal, and its gradients against differences."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from analysis.growth.hierarchical.bootstrap import simulate
from analysis.growth.hierarchical.fitter import converge
from analysis.growth.hierarchical.forms import from_standard, gradient_at, length_at
from analysis.growth.hierarchical.grouped_data import GroupedData
from analysis.growth.hierarchical.linearised import LinearisedModel
from analysis.growth.hierarchical.matrices import ModelMatrices
from analysis.growth.hierarchical.model import Covariate, HierarchicalModel
from analysis.growth.hierarchical.settings import FORM_PARAMETERS
from analysis.work import generator
from benchmarks.rates.hierarchical import Situation

ANIMALS = Situation(numbers=(40, 30, 1, 2, 30, 25), linf_sd=1.5, power=0.6, rho=0.3).simulate(generator(2))
DATA = GroupedData.of(ANIMALS.rows, ANIMALS.covariates)
FULL = HierarchicalModel(
    random=("linf", "k"), covariates=(Covariate("k", "temperature"),), variance=("power",), ar1=True
)


def marginal_covariance(fit, site):
    rows = np.flatnonzero(DATA.site == site)
    slopes = gradient_at(fit.model.form, fit.site_values[site], DATA.age[rows])
    sd = fit.sd_at(fit.cell_fitted[DATA.cell[rows]])
    return rows, slopes, slopes @ fit.psi @ slopes.T + np.outer(sd, sd) * fit.rho ** abs(rows[:, None] - rows)


def test_the_log_likelihood_is_that_of_the_linearised_normal_model():
    fit, total = converge(DATA, FULL), 0.0
    for site in range(len(DATA.sites)):
        rows, slopes, covariance = marginal_covariance(fit, site)
        mean = fit.cell_fitted[DATA.cell[rows]] - slopes @ (fit.site_values - fit.expected)[site]
        total += stats.multivariate_normal(mean, covariance).logpdf(DATA.length[rows])
    assert fit.loglik == pytest.approx(total, abs=1e-3)


def test_simulated_sets_have_the_models_covariance():
    fit, rng = converge(DATA, HierarchicalModel(variance=("power",), ar1=True)), generator(3)
    lengths = np.array([simulate(fit, rng).length for _ in range(4000)])
    rows, _, covariance = marginal_covariance(replace(fit, site_values=fit.expected), 0)
    scale = np.sqrt(np.outer(np.diag(covariance), np.diag(covariance)))
    assert np.abs((np.cov(lengths[:, rows].T) - covariance) / scale).max() < 0.12
    assert abs(np.corrcoef(lengths[:, rows[-1]], lengths[:, rows[-1] + 1])[0, 1]) < 0.06


@pytest.mark.parametrize("ar1", [False, True])
@pytest.mark.parametrize("variance", [(), ("exp",), ("constpower", "power")])
def test_the_gradient_of_the_deviance(variance, ar1):
    matrices = ModelMatrices(DATA, HierarchicalModel(random=("linf", "k", "t0"), variance=variance, ar1=ar1))
    fixed = np.array([18, 0.15, -0.1])
    linear = LinearisedModel(matrices, matrices.fixed_design @ fixed, fixed, np.array([1, 0.02, 1]))
    theta = generator(4).uniform(0.2, 0.8, matrices.theta_size)
    differences = optimize.approx_fprime(theta, lambda values: linear.profile(values[None]).deviance[0], 1e-7)
    assert linear.profile(theta[None]).gradient[0] == pytest.approx(differences, abs=1e-3)


@pytest.mark.parametrize("form", FORM_PARAMETERS)
def test_each_form_is_the_same_curve_with_its_own_gradient(form):
    values, age = np.array([*from_standard(form, 18.16, 0.154), -0.5]), np.arange(15.0)
    assert length_at(form, values, age) == pytest.approx(18.16 * (1 - np.exp(-0.154 * (age + 0.5))))
    differences = optimize.approx_fprime(values, lambda moved: length_at(form, moved, age))
    assert gradient_at(form, values, age) == pytest.approx(differences, abs=1e-4)

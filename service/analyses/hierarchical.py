"""The steps of growth's hierarchical model."""

from analysis.growth.hierarchical.options import BootstrapTestOptions, ModelOptions
from analysis.growth.hierarchical.report import NAME, TEST, report_bootstrap_test, report_model
from analysis.growth.hierarchical.steps import bootstrap_covariates, fit_hierarchical
from service.analyses.steps import Step
from surveys.tidy.growth import WITH_COVARIATES

HIERARCHICAL = Step(
    NAME,
    "Fitting the hierarchical model",
    WITH_COVARIATES,
    ModelOptions.of,
    fit_hierarchical,
    report_model,
    background=True,
    applies=lambda settings: settings.hierarchical,
)
HIERARCHICAL_TEST = Step(
    TEST,
    "Testing the covariates by bootstrap",
    WITH_COVARIATES,
    BootstrapTestOptions.of,
    bootstrap_covariates,
    report_bootstrap_test,
    background=True,
    applies=lambda settings: settings.hierarchical and settings.bootstrap_test,
)

"""The steps of growth's hierarchical model."""

from analysis.growth.hierarchical.options import BootstrapTestOptions, ModelOptions
from analysis.growth.hierarchical.presets import fit_presets, report_presets
from analysis.growth.hierarchical.report import NAME, TEST, report_bootstrap_test, report_model
from analysis.growth.hierarchical.steps import bootstrap_covariates, fit_hierarchical
from service.analyses.steps import Step
from surveys.views.growth import WITH_COVARIATES

HIERARCHICAL = Step(
    NAME,
    "Fitting the hierarchical model",
    WITH_COVARIATES,
    ModelOptions.of,
    fit_hierarchical,
    report_model,
    background=True,
    applies=lambda settings: settings.one_hierarchical_model,
)
PRESETS = Step(
    "presets",
    "Fitting the thesis's two models",
    WITH_COVARIATES,
    ModelOptions.of,
    fit_presets,
    report_presets,
    background=True,
    applies=lambda settings: settings.preset == "both",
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

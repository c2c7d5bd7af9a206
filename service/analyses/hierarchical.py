"""The steps of growth's hierarchical model."""

from functools import partial

from analysis.growth.hierarchical.results import NAME, TEST
from analysis.growth.steps.hierarchical import hierarchical_step, hierarchical_test_step
from service.analyses.untyped import unread, untyped
from surveys.tidy.growth import WITH_COVARIATES

HIERARCHICAL_ONLY = (
    "random",
    "diagonal",
    "covariate",
    "variance",
    "ar1",
    "preset",
    "site_covariate",
    "ladder",
    "criterion",
    "bootstrap_test",
    "bootstrap_sets",
)
AGEING_ONLY = ("estimate_ages", "age_at", "unaged")
BY_SITE_ONLY = ("curve", "errors", "band", "panels", "focus", "replicas", *AGEING_ONLY)
_OPTIONAL = (*HIERARCHICAL_ONLY, *BY_SITE_ONLY, "form", "seed")
_HIERARCHICAL = (*HIERARCHICAL_ONLY, "form", "curve", "errors")
_reading_only = partial(unread, _OPTIONAL)


_untyped = partial(
    untyped, WITH_COVARIATES, ("form", "seed", "replicas", "focus", "band", "panels", "estimate_ages")
)

HIERARCHICAL = _untyped(
    NAME,
    "Fitting the hierarchical model",
    hierarchical_step,
    background=True,
    applies=lambda settings: settings.hierarchical,
    ignores=(*_reading_only(*_HIERARCHICAL), "bootstrap_test", "bootstrap_sets"),
)
HIERARCHICAL_TEST = _untyped(
    TEST,
    "Testing the covariates by bootstrap",
    hierarchical_test_step,
    background=True,
    applies=lambda settings: settings.hierarchical and settings.bootstrap_test,
    ignores=_reading_only(*_HIERARCHICAL, "seed"),
)

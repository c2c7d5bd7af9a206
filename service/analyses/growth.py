"""The steps of the growth analysis."""

from functools import partial

from analysis.growth.settings import GrowthSettings
from analysis.growth.steps.ages import ages_step
from analysis.growth.steps.bootstrap import bootstrap_step
from analysis.growth.steps.comparisons import comparisons_step
from analysis.growth.steps.explore import explore_step
from analysis.growth.steps.fits import fits_step
from analysis.growth.steps.ranking import ranking_step
from analysis.growth.steps.traditional import traditional_step
from service.analyses.hierarchical import HIERARCHICAL, HIERARCHICAL_TEST
from service.analyses.steps import Analysis
from service.analyses.untyped import unread, untyped
from surveys.examples.growth import EXAMPLE
from surveys.tidy.growth import FOR_CURVES, WITH_UNAGED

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


def _aged(settings: GrowthSettings) -> bool:
    return not settings.tagged


_untyped = partial(
    untyped, FOR_CURVES, ("form", "seed", "replicas", "focus", "band", "panels", "estimate_ages")
)

FITS = _untyped("fits", "Fitting the curves", fits_step, ignores=_reading_only("curve", "errors", "form"))
BOOTSTRAP = _untyped(
    "bootstrap",
    "Bootstrapping the curves",
    bootstrap_step,
    background=True,
    ignores=_reading_only("curve", "errors", "replicas", "seed"),
)
COMPARISONS = _untyped(
    "comparisons",
    "Comparing the sites",
    comparisons_step,
    background=True,
    applies=lambda settings: bool(settings.site),
    ignores=_reading_only("curve", "errors"),
)
RANKING = _untyped(
    "ranking",
    "Ranking the curves",
    ranking_step,
    applies=_aged,
    ignores=_reading_only("curve", "errors"),
)
EXPLORE = _untyped("explore", "Counting the animals", explore_step, applies=_aged, ignores=_reading_only())
TRADITIONAL = _untyped(
    "traditional", "Fitting the traditional lines", traditional_step, ignores=_reading_only("focus")
)
AGES = untyped(
    WITH_UNAGED,
    ("focus", "estimate_ages"),
    "ages",
    "Estimating ages",
    ages_step,
    applies=lambda settings: (
        bool(settings.age_at or settings.unaged) or (settings.estimate_ages and _aged(settings))
    ),
    ignores=_reading_only("curve", "errors", "focus", *AGEING_ONLY),
)

ANALYSIS = Analysis(
    name="growth",
    title="Growth",
    question="How does growth differ between sites, and why?",
    settings=GrowthSettings,
    steps=(
        FITS,
        BOOTSTRAP,
        COMPARISONS,
        RANKING,
        EXPLORE,
        TRADITIONAL,
        AGES,
        HIERARCHICAL,
        HIERARCHICAL_TEST,
    ),
    example=EXAMPLE,
)

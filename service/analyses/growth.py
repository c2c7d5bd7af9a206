"""The steps of the growth analysis."""

from analysis.growth.curve_data import CurveOptions
from analysis.growth.settings import GrowthSettings
from analysis.growth.steps.ages import AgeingOptions, age_animals, report_ages
from analysis.growth.steps.bootstrap import BootstrapOptions, bootstrap_curves, report_bootstrap
from analysis.growth.steps.comparisons import compare_sites, report_comparison
from analysis.growth.steps.explore import report_lengths, summarise_lengths
from analysis.growth.steps.fits import FitOptions, fit_curves, report_fits
from analysis.growth.steps.ranking import rank_curves, report_ranking
from analysis.growth.steps.traditional import TraditionalOptions, fit_traditional, report_traditional
from analysis.settings import StepOptions
from service.analyses.hierarchical import HIERARCHICAL, HIERARCHICAL_TEST
from service.analyses.steps import Analysis, Step
from surveys.examples.growth import EXAMPLE
from surveys.tidy.growth import FOR_ANY_CURVE, FOR_CURVES, WITH_UNAGED


def has_ages(settings: GrowthSettings) -> bool:
    return not settings.tagged


def has_sites(settings: GrowthSettings) -> bool:
    return bool(settings.site)


def _asks_for_ages(settings: GrowthSettings) -> bool:
    return bool(settings.age_at or settings.unaged) or (settings.estimate_ages and has_ages(settings))


FITS = Step("fits", "Fitting the curves", FOR_CURVES, FitOptions.of, fit_curves, report_fits)
BOOTSTRAP = Step(
    "bootstrap",
    "Bootstrapping the curves",
    FOR_CURVES,
    BootstrapOptions.of,
    bootstrap_curves,
    report_bootstrap,
    background=True,
)
COMPARISONS = Step(
    "comparisons",
    "Comparing the sites",
    FOR_CURVES,
    CurveOptions.of,
    compare_sites,
    report_comparison,
    background=True,
    applies=has_sites,
)
RANKING = Step(
    "ranking",
    "Ranking the curves",
    FOR_CURVES,
    CurveOptions.of,
    rank_curves,
    report_ranking,
    applies=has_ages,
)
EXPLORE = Step(
    "explore",
    "Counting the animals",
    FOR_ANY_CURVE,
    StepOptions.of,
    summarise_lengths,
    report_lengths,
    applies=has_ages,
)
TRADITIONAL = Step(
    "traditional",
    "Fitting the traditional lines",
    FOR_ANY_CURVE,
    TraditionalOptions.of,
    fit_traditional,
    report_traditional,
)
AGES = Step(
    "ages", "Estimating ages", WITH_UNAGED, AgeingOptions.of, age_animals, report_ages, applies=_asks_for_ages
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

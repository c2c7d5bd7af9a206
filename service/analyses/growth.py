"""The steps of the growth analysis."""

import math
from collections.abc import Mapping
from dataclasses import replace

from analysis.by_species import SpeciesList
from analysis.growth.curve_data import CurveOptions
from analysis.growth.findings import GrowthFindings
from analysis.growth.prior.checks import checks_with_prior
from analysis.growth.prior.priors import PriorOptions
from analysis.growth.prior.verdicts import headline_with_prior
from analysis.growth.settings import GrowthSettings
from analysis.growth.steps.age_length_key import KeyOptions, count_ages_at_length, report_key
from analysis.growth.steps.ages import AgeingOptions, age_animals, report_ages
from analysis.growth.steps.bootstrap import BootstrapOptions, bootstrap_curves, report_bootstrap
from analysis.growth.steps.comparisons import compare_sites, report_comparison
from analysis.growth.steps.explore import report_lengths, summarise_lengths
from analysis.growth.steps.fits import FitOptions, fit_curves, report_fits
from analysis.growth.steps.length_weight import relate_weight_to_length
from analysis.growth.steps.posterior import fit_with_prior, report_posterior
from analysis.growth.steps.ranking import rank_curves, report_ranking
from analysis.growth.steps.size_at_age import YearlyOptions, follow_sizes, report_sizes
from analysis.growth.steps.species import SpeciesCurves, fit_species, gather_curves, report_species
from analysis.growth.steps.traditional import TraditionalOptions, fit_traditional, report_traditional
from analysis.growth.weight_verdicts import report_weights, report_weights_alone, with_growth
from analysis.results import HEADLINE, Result
from analysis.settings import StepOptions
from service.analyses.each_species import EachSpecies, OneSpecies
from service.analyses.hierarchical import HIERARCHICAL, HIERARCHICAL_TEST, PRESETS
from service.analyses.steps import Analysis, Step
from surveys.model.options import AnimalOptions
from surveys.units import conversion, unit_symbol
from surveys.views.growth import FOR_ANY_CURVE, FOR_CURVES, WEIGHED, WITH_MASSES, WITH_UNAGED
from surveys.views.species import aged_species
from surveys.views.tidier import Tidier


def has_ages(settings: GrowthSettings) -> bool:
    return settings.has_curves and not settings.tagged


def has_curves(settings: GrowthSettings) -> bool:
    return settings.has_curves


def has_weights_and_ages(settings: GrowthSettings) -> bool:
    return settings.weighed and settings.has_curves


def has_sites(settings: GrowthSettings) -> bool:
    return settings.has_curves and bool(settings.site)


def _asks_for_ages(settings: GrowthSettings) -> bool:
    asked = settings.age_at or settings.unaged or (settings.estimate_ages and has_ages(settings))
    return settings.has_curves and bool(asked)


def _any_species(settings: GrowthSettings) -> AnimalOptions:
    return replace(FOR_CURVES.options(settings), only=None)


def findings_in(result: Result) -> GrowthFindings:
    """The numbers of the least-squares headline, which the bootstrap may have revised."""
    bootstrap = BOOTSTRAP.record_in(result)
    return (bootstrap and bootstrap.findings) or FITS.finished_in(result).findings


def _lead_with_prior(result: Result) -> Result:
    """Make the posterior the subject of the headline and the checklist."""
    plain, found = findings_in(result), POSTERIOR.finished_in(result)
    return replace(
        result,
        verdicts={**result.verdicts, HEADLINE: headline_with_prior(plain, found)},
        checks=checks_with_prior(result.checks, found, plain.animals),
    )


def _with_weight_at_age(result: Result) -> Result:
    lengths, found = FITS.finished_in(result).length_at_age, LENGTH_WEIGHT.finished_in(result)
    assert lengths is not None
    return result.then(Result(tables=with_growth(found, lengths, findings_in(result))))


def phi_shift(units: Mapping[str, str]) -> float:
    """What φ′ gains when it is put into cm and years; NaN unless both of the `units` are known."""
    centimetres = conversion(unit_symbol(units["length"]), "cm")
    in_a_year = conversion("years", unit_symbol(units["age"]))
    return math.log10(centimetres**2 * in_a_year) if centimetres and in_a_year else math.nan


def _with_phi_in_cm(result: Result) -> Result:
    shift, tables = phi_shift(result.units), result.tables
    names = [name for name in ("fits", "fits_within") if name in tables]
    added = {name: tables[name].assign(phi_cm_years=tables[name]["phi"] + shift) for name in names}
    return result.then(Result(tables=added))


FITS = Step(
    "fits",
    "Fitting the curves",
    FOR_CURVES,
    FitOptions.of,
    fit_curves,
    report_fits,
    applies=has_curves,
    amend=_with_phi_in_cm,
)
WEIGHTS_ALONE = Step(
    "weights_alone",
    "Relating weight to length",
    WEIGHED,
    StepOptions.of,
    relate_weight_to_length,
    report_weights_alone,
    applies=lambda settings: not settings.has_curves,
)
LENGTH_WEIGHT = replace(
    WEIGHTS_ALONE,
    name="length_weight",
    report=report_weights,
    applies=has_weights_and_ages,
    amend=_with_weight_at_age,
)
BOOTSTRAP = Step(
    "bootstrap",
    "Bootstrapping the curves",
    FOR_CURVES,
    BootstrapOptions.of,
    bootstrap_curves,
    report_bootstrap,
    background=True,
    applies=has_curves,
)
POSTERIOR = Step(
    "posterior",
    "Combining the prior with the data",
    FOR_CURVES,
    PriorOptions.of,
    fit_with_prior,
    report_posterior,
    applies=lambda settings: settings.has_prior and settings.has_curves,
    amend=_lead_with_prior,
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
    applies=has_curves,
)
AGES = Step(
    "ages", "Estimating ages", WITH_UNAGED, AgeingOptions.of, age_animals, report_ages, applies=_asks_for_ages
)
SIZE_AT_AGE = Step(
    "size_at_age",
    "Following size at age",
    WITH_MASSES,
    YearlyOptions.of,
    follow_sizes,
    report_sizes,
    applies=lambda settings: has_ages(settings) and bool(settings.year),
)
AGE_LENGTH_KEY = Step(
    "age_length_key",
    "Making the age-length key",
    FOR_ANY_CURVE,
    KeyOptions.of,
    count_ages_at_length,
    report_key,
    applies=has_ages,
)

SPECIES: EachSpecies[GrowthSettings, StepOptions, SpeciesCurves] = EachSpecies(
    "species",
    "Fitting every species",
    Tidier(_any_species, aged_species),
    StepOptions.of,
    gather_curves,
    report_species,
    applies=lambda settings: settings.all_species and settings.has_curves and bool(settings.species),
    names=SpeciesList.names,
    one=OneSpecies(FOR_CURVES, FitOptions.of, fit_species),
)

ANALYSIS = Analysis(
    name="growth",
    title="Growth",
    question="How does growth differ between sites, and why?",
    settings=GrowthSettings,
    steps=(
        FITS,
        WEIGHTS_ALONE,
        BOOTSTRAP,
        POSTERIOR,
        COMPARISONS,
        LENGTH_WEIGHT,
        RANKING,
        EXPLORE,
        TRADITIONAL,
        AGES,
        SIZE_AT_AGE,
        AGE_LENGTH_KEY,
        HIERARCHICAL,
        HIERARCHICAL_TEST,
        PRESETS,
        SPECIES,
    ),
)

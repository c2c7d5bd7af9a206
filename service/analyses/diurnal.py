"""The steps of the day and night analysis."""

from analysis.by_species import SpeciesList
from analysis.diurnal.hauls import TidyHauls
from analysis.diurnal.reports.comparisons import report_breakdown, report_groups, report_species, report_years
from analysis.diurnal.reports.curve import report_curve, report_nothing
from analysis.diurnal.reports.density import report_means
from analysis.diurnal.reports.leading import with_index_leading
from analysis.diurnal.reports.model_choice import report_shape, report_zeros
from analysis.diurnal.settings import DiurnalSettings
from analysis.diurnal.steps.breakdown import BreakdownOptions, BreakdownRecord, break_down, gather_breakdown
from analysis.diurnal.steps.curve import BandOptions, CycleFitOptions, compute_band, compute_curve
from analysis.diurnal.steps.groups import GroupsOptions, compute_groups
from analysis.diurnal.steps.means import MeansOptions, compute_means
from analysis.diurnal.steps.sampling import compute_sampling
from analysis.diurnal.steps.shape import ShapeOptions, compute_shape
from analysis.diurnal.steps.species import SpeciesRecord, fit_species, gather_species
from analysis.diurnal.steps.years import YearsOptions, compute_years
from analysis.diurnal.steps.zeros import ZerosOptions, compute_zeros
from analysis.settings import StepOptions
from service.analyses.each_species import EachSpecies, OneSpecies
from service.analyses.steps import Analysis, Step
from surveys.model.options import HaulOptions
from surveys.views.diurnal import tidy_diurnal
from surveys.views.species import caught_species
from surveys.views.tidier import Tidier

ONE_SPECIES = Tidier[DiurnalSettings, HaulOptions, TidyHauls](HaulOptions.of, tidy_diurnal)
EVERY_SPECIES = Tidier[DiurnalSettings, HaulOptions, SpeciesList](
    lambda settings: HaulOptions.of(settings, only=None), caught_species
)

CURVE = Step("curve", "Fitting the curve", ONE_SPECIES, CycleFitOptions.of, compute_curve, report_curve)
BAND = Step(
    "band", "Resampling the curve", ONE_SPECIES, BandOptions.of, compute_band, report_nothing, background=True
)
YEARS = Step(
    "years",
    "Fitting each year",
    ONE_SPECIES,
    YearsOptions.of,
    compute_years,
    report_years,
    amend=lambda result: with_index_leading(result, result.details["years"].index),
)
MEANS = Step(
    "means",
    "Resampling the yearly means",
    ONE_SPECIES,
    MeansOptions.of,
    compute_means,
    report_means,
    background=True,
)
GROUPS = Step(
    "groups",
    "Comparing length groups",
    ONE_SPECIES,
    GroupsOptions.of,
    compute_groups,
    report_groups,
    background=True,
)
SPECIES: EachSpecies[DiurnalSettings, StepOptions, SpeciesRecord] = EachSpecies(
    "species",
    "Fitting every species",
    EVERY_SPECIES,
    StepOptions.of,
    gather_species,
    report_species,
    applies=lambda settings: settings.all_species and bool(settings.species),
    names=SpeciesList.names,
    one=OneSpecies(ONE_SPECIES, YearsOptions.of, fit_species),
)
BREAKDOWN: EachSpecies[DiurnalSettings, StepOptions, BreakdownRecord] = EachSpecies(
    "breakdown",
    "Fitting every season and length group",
    EVERY_SPECIES,
    StepOptions.of,
    gather_breakdown,
    report_breakdown,
    applies=lambda settings: settings.all_species,
    names=SpeciesList.names,
    one=OneSpecies(ONE_SPECIES, BreakdownOptions.of, break_down),
)
SHAPE = Step(
    "shape", "Testing the shapes", ONE_SPECIES, ShapeOptions.of, compute_shape, report_shape, background=True
)
ZEROS = Step(
    "zeros",
    "Trying the zero strategies",
    ONE_SPECIES,
    ZerosOptions.of,
    compute_zeros,
    report_zeros,
    background=True,
)
SAMPLING = Step(
    "sampling", "Mapping the hauls", ONE_SPECIES, StepOptions.of, compute_sampling, report_nothing
)

ANALYSIS = Analysis(
    name="diurnal",
    title="Day and night",
    question="Does time of day bias my catches, and should I adjust?",
    settings=DiurnalSettings,
    steps=(CURVE, BAND, YEARS, MEANS, GROUPS, SPECIES, BREAKDOWN, SHAPE, ZEROS, SAMPLING),
)

"""The steps of the day and night analysis."""

from functools import partial

from analysis.diurnal.settings import DiurnalSettings
from analysis.diurnal.steps.curve import band_step, curve_step
from analysis.diurnal.steps.groups import groups_step, species_step
from analysis.diurnal.steps.means import means_step
from analysis.diurnal.steps.sampling import sampling_step
from analysis.diurnal.steps.shape import shape_step
from analysis.diurnal.steps.years import years_step
from analysis.diurnal.steps.zeros import zeros_step
from service.analyses.steps import Analysis
from service.analyses.untyped import unread, untyped
from surveys.examples.diurnal import EXAMPLE
from surveys.tidy.diurnal import tidy_diurnal

_MODEL = ("lengths", "shape", "beta", "alpha", "a0", "zeros")
_ADJUSTING = ("pooled", "adjust_to")
_RESAMPLING = ("replicas", "seed")
_OPTIONAL = (*_MODEL, *_ADJUSTING, *_RESAMPLING, "apart", "breaks", "skip_years", "all_species")
_reading_only = partial(unread, _OPTIONAL)


_untyped = partial(untyped, tidy_diurnal, _reading_only("all_species"))

CURVE = _untyped("curve", "Fitting the curve", curve_step, ignores=_reading_only(*_MODEL))
BAND = _untyped(
    "band",
    "Resampling the curve",
    band_step,
    background=True,
    ignores=_reading_only(*_MODEL, *_RESAMPLING, "apart"),
)
YEARS = _untyped(
    "years",
    "Fitting each year",
    years_step,
    ignores=_reading_only(*_MODEL, *_ADJUSTING, "skip_years"),
)
MEANS = _untyped(
    "means",
    "Resampling the yearly means",
    means_step,
    background=True,
    ignores=_reading_only(*_MODEL, *_ADJUSTING, *_RESAMPLING, "apart"),
)
GROUPS = _untyped(
    "groups",
    "Comparing length groups",
    groups_step,
    background=True,
    ignores=("lengths", *_reading_only(*_MODEL, *_ADJUSTING, *_RESAMPLING, "breaks")),
)
SPECIES = _untyped(
    "species",
    "Fitting every species",
    species_step,
    background=True,
    applies=lambda settings: settings.all_species and bool(settings.species),
    ignores=_reading_only(*_MODEL, "all_species"),
)
SHAPE = _untyped(
    "shape",
    "Testing the shapes",
    shape_step,
    background=True,
    ignores=_reading_only(*_MODEL, *_RESAMPLING, "skip_years"),
)
ZEROS = _untyped(
    "zeros",
    "Trying the zero strategies",
    zeros_step,
    background=True,
    ignores=_reading_only(*_MODEL, "breaks", "seed"),
)
SAMPLING = _untyped("sampling", "Mapping the hauls", sampling_step, ignores=_OPTIONAL)

ANALYSIS = Analysis(
    name="diurnal",
    title="Day and night",
    question="Does time of day bias my catches, and should I adjust?",
    settings=DiurnalSettings,
    steps=(CURVE, BAND, YEARS, MEANS, GROUPS, SPECIES, SHAPE, ZEROS, SAMPLING),
    example=EXAMPLE,
)

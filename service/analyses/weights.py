"""The steps of the weights analysis."""

from functools import partial

from analysis.weights.settings import WeightsSettings
from analysis.weights.steps.all_cases import all_species_step, cases_step
from analysis.weights.steps.one_case import fit_step, simulation_step
from analysis.weights.steps.plan import plan_step
from analysis.weights.steps.recovery import recovery_step
from service.analyses.steps import Analysis
from service.analyses.untyped import untyped
from surveys.examples.weights import EXAMPLE
from surveys.tidy.weights import tidy_weights

_SHOWN = ("only", "in_region")
_SWITCHES = ("all_species", "recovery", "plan")
_EXTRAS = (*_SWITCHES, "drop")

_untyped = partial(
    untyped, tidy_weights, (*_SHOWN, *_EXTRAS, "seed", "sets", "level", "fit_level", "min_samples")
)

FIT = _untyped(
    "fit",
    "Fitting the gamma model",
    fit_step,
    applies=lambda settings: settings.one_case,
    ignores=(*_EXTRAS, "sets"),
)
SIMULATION = _untyped(
    "simulation",
    "Simulating the tests",
    simulation_step,
    background=True,
    applies=lambda settings: settings.one_case,
    ignores=_EXTRAS,
)
CASES = _untyped(
    "cases",
    "Testing every case",
    cases_step,
    background=True,
    applies=lambda settings: not settings.one_case,
    ignores=_EXTRAS,
)
ALL_SPECIES = _untyped(
    "all_species",
    "Testing every species",
    all_species_step,
    background=True,
    applies=lambda settings: settings.one_case and settings.all_species,
    ignores=(*_SHOWN, *_EXTRAS),
)
RECOVERY = _untyped(
    "recovery",
    "Following the weight ratio",
    recovery_step,
    background=True,
    applies=lambda settings: settings.recovery,
    ignores=(*_EXTRAS, "level", "fit_level"),
)
PLAN = _untyped(
    "plan",
    "Simulating surveys",
    plan_step,
    background=True,
    applies=lambda settings: settings.plan,
    ignores=_SWITCHES,
)

ANALYSIS = Analysis(
    name="weights",
    title="Weights",
    question="Did trawling, a closure or an invasion change the size of the animals?",
    settings=WeightsSettings,
    steps=(FIT, SIMULATION, CASES, ALL_SPECIES, RECOVERY, PLAN),
    example=EXAMPLE,
)

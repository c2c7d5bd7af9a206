"""The steps of the weights analysis."""

from functools import partial

from analysis.weights.catches import Catches
from analysis.weights.options import FitOptions, PlanOptions, RecoveryOptions, SimulationOptions
from analysis.weights.settings import WeightsSettings
from analysis.weights.steps.all_cases import report_all, report_beside_one, simulate_all
from analysis.weights.steps.one_case import fit_case, report_case, report_fit, simulate_case
from analysis.weights.steps.plan import plan_survey, report_plan
from analysis.weights.steps.recovery import follow_recovery, report_recovery
from service.analyses.steps import Analysis, Step
from surveys.examples.weights import EXAMPLE
from surveys.tidy.tidier import Tidier
from surveys.tidy.weights import CatchesOptions, tidy_weights

CATCHES: Tidier[WeightsSettings, CatchesOptions, Catches] = Tidier(CatchesOptions.of, tidy_weights)

FIT = Step(
    "fit",
    "Fitting the gamma model",
    CATCHES,
    FitOptions.of,
    fit_case,
    report_fit,
    applies=lambda settings: settings.one_case,
)
SIMULATION = Step(
    "simulation",
    "Simulating the tests",
    CATCHES,
    SimulationOptions.of,
    simulate_case,
    report_case,
    background=True,
    applies=lambda settings: settings.one_case,
)
CASES = Step(
    "cases",
    "Testing every case",
    CATCHES,
    SimulationOptions.of,
    simulate_all,
    report_all,
    background=True,
    applies=lambda settings: not settings.one_case,
)
ALL_SPECIES = Step(
    "all_species",
    "Testing every species",
    CATCHES,
    partial(SimulationOptions.of, only=None, in_region=None),
    simulate_all,
    report_beside_one,
    background=True,
    applies=lambda settings: settings.one_case and settings.all_species,
)
RECOVERY = Step(
    "recovery",
    "Following the weight ratio",
    CATCHES,
    RecoveryOptions.of,
    follow_recovery,
    report_recovery,
    background=True,
    applies=lambda settings: settings.recovery,
)
PLAN = Step(
    "plan",
    "Simulating surveys",
    CATCHES,
    PlanOptions.of,
    plan_survey,
    report_plan,
    background=True,
    applies=lambda settings: settings.plan,
)

ANALYSIS = Analysis(
    name="weights",
    title="Weights",
    question="Did trawling, a closure or an invasion change the size of the animals?",
    settings=WeightsSettings,
    steps=(FIT, SIMULATION, CASES, ALL_SPECIES, RECOVERY, PLAN),
    example=EXAMPLE,
)

"""The steps of the weights analysis."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from analysis.results import HEADLINE, Result
from analysis.weights.catches import Catches
from analysis.weights.options import (
    CaseOptions,
    JudgingOptions,
    PlanOptions,
    RecoveryOptions,
    SimulationOptions,
)
from analysis.weights.settings import WeightsSettings
from analysis.weights.steps.all_cases import (
    FIRST_SETS,
    AllCases,
    Lattices,
    gather_cases,
    gather_lattices,
    report_all,
    simulate_lattices,
    simulate_species,
    with_lattices,
)
from analysis.weights.steps.one_case import fit_case, report_case, report_fit, simulate_case
from analysis.weights.steps.parts import WeighedCatches, report_parts, split_change
from analysis.weights.steps.plan import plan_survey, report_plan
from analysis.weights.steps.recovery import follow_recovery, report_recovery
from analysis.weights.steps.trend import follow_weight, report_trend
from analysis.weights.wording.summary import SUMMARY
from service.analyses.each_species import EachSpecies, OneSpecies
from service.analyses.steps import Analysis, Step
from surveys.views.tidier import Tidier
from surveys.views.weights import tidy_weights
from surveys.views.weights_design import CatchesOptions
from surveys.views.weights_specimens import tidy_specimens


class AllCasesSteps(NamedTuple):
    """The table of all cases in three stages: first answers, the calibrated tests, the published lattice."""

    preview: EachSpecies[WeightsSettings, SimulationOptions, AllCases]
    tests: EachSpecies[WeightsSettings, SimulationOptions, AllCases]
    lattice: EachSpecies[WeightsSettings, CaseOptions, Lattices]

    def record_in(self, result: Result) -> AllCases | None:
        """The best findings so far, without the lattice."""
        return self.tests.record_in(result) or self.preview.record_in(result)


CATCHES: Tidier[WeightsSettings, CatchesOptions, Catches] = Tidier(CatchesOptions.of, tidy_weights)
SPECIMENS: Tidier[WeightsSettings, CatchesOptions, WeighedCatches] = Tidier(CatchesOptions.of, tidy_specimens)

FIT = Step(
    "fit",
    "Fitting the gamma model",
    CATCHES,
    JudgingOptions.of,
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
TREND = Step(
    "trend",
    "Following the weight over the years",
    CATCHES,
    CaseOptions.of,
    follow_weight,
    report_trend,
    # A region need not be chosen, since many surveys have only one.
    applies=lambda settings: settings.one_species and bool(settings.period) and not settings.compares,
)


def _all_cases_steps(
    name: str, title: str, verdict: str, applies: Callable[[WeightsSettings], bool], **fixed: None
) -> AllCasesSteps:
    report = partial(report_all, verdict=verdict)
    catches = replace(CATCHES, options=partial(CatchesOptions.of, **fixed))
    any_region = {setting: value for setting, value in fixed.items() if setting != "only"}

    def each_species(
        name: str,
        title: str,
        options: Callable[..., Any],
        one: Callable[..., Any],
        gather: Callable[..., Any],
        **others: Any,
    ) -> EachSpecies[WeightsSettings, Any, Any]:
        return EachSpecies(
            name,
            title,
            catches,
            partial(options, **fixed),
            gather,
            names=Catches.species,
            one=OneSpecies(None, partial(options, **any_region), one),
            **{"report": report, "applies": applies, **others},
        )

    def fill_in(result: Result) -> Result:
        record, lattices = steps.record_in(result), steps.lattice.finished_in(result)
        return result.then(report(with_lattices(record, lattices))) if record else result

    steps = AllCasesSteps(
        preview=each_species(
            f"{name}_preview",
            "Finding first answers",
            partial(SimulationOptions.of, sets=FIRST_SETS),
            partial(simulate_species, preview=True),
            partial(gather_cases, preview=True),
            applies=lambda settings: applies(settings) and settings.sets > FIRST_SETS,
            preview=True,
        ),
        tests=each_species(name, title, SimulationOptions.of, simulate_species, gather_cases),
        lattice=each_species(
            f"{name}_lattice",
            "Adding the published answers",
            CaseOptions.of,
            simulate_lattices,
            gather_lattices,
            report=lambda lattices: Result(),
            amend=fill_in,
        ),
    )
    return steps


CASES = _all_cases_steps("cases", "Testing every case", HEADLINE, lambda settings: not settings.one_case)
ALL_SPECIES = _all_cases_steps(
    "all_species",
    "Testing every species",
    SUMMARY,
    lambda settings: settings.one_case and settings.all_species,
    only=None,
    in_region=None,
)
PARTS = Step(
    "parts",
    "Splitting the change",
    SPECIMENS,
    JudgingOptions.of,
    split_change,
    report_parts,
    applies=lambda settings: settings.compares,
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
    steps=(FIT, TREND, SIMULATION, PARTS, *CASES, *ALL_SPECIES, RECOVERY, PLAN),
)

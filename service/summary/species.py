"""Runs the quick steps of the three analyses for one species, and keeps what the summary shows."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from analysis.errors import InputError
from analysis.results import Result, nothing_left_out
from analysis.settings import Settings
from analysis.summary import picking
from analysis.summary.findings import Doubt, SpeciesFindings, Topic
from analysis.summary.plan import SummaryPlan
from analysis.work import Work
from service.analyses import diurnal, growth, weights
from service.analyses.steps import Analysis, AnyStep
from surveys.model.species import species_rows
from surveys.repairs.doubts import Caveat
from surveys.repairs.groups import PooledGears
from surveys.survey import Survey

Finding = TypeVar("Finding")
# The line alone, without the growth curve put through it.
_LINE = replace(growth.LENGTH_WEIGHT, amend=None)


def summarise_species(survey: Survey, plan: SummaryPlan, work: Work) -> SpeciesFindings:
    """The findings for the plan's `only`. A topic that is refused costs only its own cells."""
    run, (aged, weighed) = _Topics(survey, plan.only, work), _for_specimens(survey, plan)
    return SpeciesFindings(
        index=run.topic("index", diurnal.ANALYSIS, diurnal.YEARS, plan.index, picking.index),
        day_night=run.topic("day_night", diurnal.ANALYSIS, diurnal.CURVE, plan.diurnal, picking.cycle),
        mean_weight=run.topic("mean_weight", weights.ANALYSIS, weights.TREND, plan.weights, picking.weight),
        growth=run.topic("growth", growth.ANALYSIS, growth.FITS, aged, picking.growth),
        weight_at_length=run.topic("weight_at_length", growth.ANALYSIS, _LINE, weighed, picking.line),
        pictures=picking.pictures(run.tables.get("index"), run.tables.get("day_night")),
        doubts=tuple(run.doubts()),
        decisions=tuple(dict.fromkeys(each for result in run.results.values() for each in result.decisions)),
        left_out={topic: _by_reason(result) for topic, result in run.results.items()},
    )


class _Topics:
    """Runs one step for each topic, as its analysis would, and keeps each one's tidy table and result."""

    def __init__(self, survey: Survey, only: str | None, work: Work) -> None:
        self._survey, self._only, self._work = survey, only, work
        self._tidied: dict[str, Any] = {}
        self.tables: dict[Topic, Any] = {}
        self.results: dict[Topic, Result] = {}

    def topic(
        self,
        topic: Topic,
        analysis: Analysis[Any],
        step: AnyStep[Any],
        settings: Settings | str,
        pick: Callable[[Any, Any, Result], Finding | str],
    ) -> Finding | str:
        """What `pick` takes from the step's tidy table, record and result; or else why it did not run."""
        if isinstance(settings, str):
            return settings
        self._work.progress(0)
        settings = settings.model_copy(update={"only": self._only})
        try:
            if (key := step.tidier.key(settings)) not in self._tidied:
                self._tidied[key] = step.tidier(self._survey, settings)
            tidy = self.tables[topic] = self._tidied[key]
            own = step.run(tidy, settings)
        except InputError as refusal:
            return str(refusal)
        # The rows that reading left out may be many, and the summary reports them once for all species.
        reading = replace(analysis.reading(self._survey, settings, [step]), left_out=nothing_left_out())
        result = self.results[topic] = step.merge(reading, own)
        return pick(tidy, step.finished_in(result), result)

    def doubts(self) -> list[Doubt]:
        found = []
        for topic, result in self.results.items():
            warnings = [(name, check.text) for name, check in result.checks.items() if check.status != "ok"]
            warnings += [
                ("gears" if isinstance(note, PooledGears) else "note", note)
                for note in result.notes
                if isinstance(note, Caveat)
            ]
            found += [Doubt(topic, name, str(text), isinstance(text, Caveat)) for name, text in warnings]
        return found


def _by_reason(result: Result) -> dict[str, int]:
    return {str(reason): int(count) for reason, count in result.left_out["reason"].value_counts().items()}


def _for_specimens(survey: Survey, plan: SummaryPlan) -> tuple[Settings | str, Settings | str]:
    """The settings for growth and for weight at length, or the reason why either has nothing to fit."""
    if isinstance(settings := plan.growth, str):
        return settings, settings
    table = survey.table_for("growth")
    rows = species_rows(table, settings.species, plan.only)

    def if_any_has(column: str | None, lack: str) -> Settings | str:
        if not len(rows):
            return "It has no specimens."
        blank = column and table.has(column) and table.column(column).take(rows).equals("").all()
        return lack if blank else settings

    aged = if_any_has(settings.age, "None of its animals was aged.")
    weighed = if_any_has(settings.length, "None of its animals was measured.")
    return (
        aged if settings.has_curves else "The survey has no ages.",
        weighed if settings.weighed else "The survey has no animals with a length and their own weight.",
    )

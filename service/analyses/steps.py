"""An analysis as a list of steps, each `(tidy table, options) → record → Result`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from analysis.results import HEADLINE, Check, Result
from analysis.settings import Settings
from analysis.work import QUIETLY, Work
from surveys.model.concerns import reading_of_rows
from surveys.repairs.doubts import Caveat
from surveys.survey import Survey
from surveys.views.tidier import OptionsT, SettingsT, Tidier, TidyT

RecordT = TypeVar("RecordT")


def always(settings: Settings) -> bool:
    return True


@dataclass(frozen=True, eq=False)
class Step(Generic[SettingsT, TidyT, OptionsT, RecordT]):
    """One separately cached part of an analysis.

    `options` picks what the step reads from the settings. `compute` sees nothing else, so those options
    and the tidier's are the whole cache key. It returns a frozen record, which figures read, and which
    `report` words as public tables, verdicts and checks.

    `title` labels the progress bar. A `background` step runs as a job; the others must be quick enough
    to follow a control. A `preview` is a rough version of the step that follows it, which only a page
    runs, and only while it waits for that step. A step that completes earlier steps' tables does so in
    `amend`, which gets the merged result, its own record included.
    """

    name: str
    title: str
    tidier: Tidier[SettingsT, Any, TidyT]
    options: Callable[[SettingsT], OptionsT]
    compute: Callable[[TidyT, OptionsT, Work], RecordT]
    report: Callable[[RecordT], Result]
    background: bool = False
    applies: Callable[[SettingsT], bool] = always
    preview: bool = False
    amend: Callable[[Result], Result] | None = None

    def key(self, settings: SettingsT) -> tuple[str, ...]:
        """Equal for all settings that give this step the same result."""
        return self.name, self.tidier.key(settings), repr(self.options(settings))

    def run(self, tidy: TidyT, settings: SettingsT, work: Work = QUIETLY) -> Result:
        """Compute and report the step, on a table from its `tidier`."""
        return self.reported(tidy, self.compute(tidy, self.options(settings), work))

    def run_on(self, survey: Survey, tidy: TidyT, settings: SettingsT, work: Work = QUIETLY) -> Result:
        """As `run`. A step that runs for each species takes their own tables from the survey."""
        return self.run(tidy, settings, work)

    def reported(self, tidy: TidyT, record: RecordT) -> Result:
        """The step's report of a record, after what tidying noticed."""
        checks = {name: Check("warning", text) for name, text in tidy.warnings.items()}
        tidying = Result(
            notes=tidy.notes,
            checks=checks,
            decisions=tidy.decisions,
            left_out=tidy.left_out,
            details={self.name: record},
        )
        result = tidying.then(self.report(record))
        return replace(result, raised={self.name: frozenset(result.checks)})

    def merge(self, earlier: Result, own: Result) -> Result:
        """Add what `run` gave to the result of the earlier steps."""
        merged = earlier.then(own)
        return _with_caveats(self.amend(merged) if self.amend else merged)

    def record_in(self, result: Result) -> RecordT | None:
        """This step's record, or None if it does not apply or its job has not finished."""
        return result.details.get(self.name)

    def finished_in(self, result: Result) -> RecordT:
        """The record of a step that is sure to have run: a quick one that applies."""
        return result.details[self.name]


def _with_caveats(result: Result) -> Result:
    """Add to the line under the headline the notes and warnings that belong there."""
    if (headline := result.verdicts.get(HEADLINE)) is None:
        return result
    texts = (*(check.text for check in result.checks.values()), *result.notes)
    caveats = dict.fromkeys(
        text for text in texts if isinstance(text, Caveat) and text not in headline.detail
    )
    if not caveats:
        return result
    if headline.design:
        headline = headline.with_design(" ".join([headline.design, *caveats]))
    else:
        own = headline.without_paper()
        headline = replace(own, detail=" ".join([own.detail, *caveats]).strip()).with_paper(headline.paper)
    return replace(result, verdicts={**result.verdicts, HEADLINE: headline})


AnyStep = Step[SettingsT, Any, Any, Any]


@dataclass(frozen=True)
class Analysis(Generic[SettingsT]):
    """A question, its settings, and the steps that answer it. A later step's tables replace an earlier's."""

    name: str
    title: str
    question: str
    settings: type[SettingsT]
    steps: tuple[AnyStep[SettingsT], ...]

    def steps_for(self, settings: SettingsT, *, previews: bool = False) -> list[AnyStep[SettingsT]]:
        return [step for step in self.steps if step.applies(settings) and (previews or not step.preview)]

    def reading(self, survey: Survey, settings: SettingsT, steps: Iterable[AnyStep[SettingsT]]) -> Result:
        """What reading noticed, with only the decisions that touch the rows of these steps."""
        return reading_of_rows(survey, self.name, [step.tidier.options(settings) for step in steps])

    def run(self, survey: Survey, settings: SettingsT, work: Work = QUIETLY) -> Result:
        """Run every step that applies, in order."""
        steps = self.steps_for(settings)
        result = self.reading(survey, settings, steps)
        tidied: dict[str, Any] = {}
        for done, step in enumerate(steps):
            if (key := step.tidier.key(settings)) not in tidied:
                tidied[key] = step.tidier(survey, settings)
            part = work.part(done / len(steps), (done + 1) / len(steps))
            result = step.merge(result, step.run_on(survey, tidied[key], settings, part))
        return replace(result, seed=settings.seed)

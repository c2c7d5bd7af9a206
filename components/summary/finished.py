"""A finished summary, with the options that make the command line give it again."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from analysis.errors import InputError
from analysis.results import Result
from analysis.summary.plan import SummaryPlan
from components.catalogue import SUMMARY
from components.exports.finished import FinishedAnalysis
from service.summary.plan import options_of, plan_by_guesses
from service.summary.settings import SummarySettings
from surveys.options import Source
from surveys.survey import Survey

_NOT_REPEATED = (
    "The summary's command cannot carry every choice that is stored with this data set, so its numbers may "
    "differ. The commands for one species carry them all."
)


def finished_summary(
    title: str, source: Source, hashes: Mapping[str, str], survey: Survey, plan: SummaryPlan, result: Result
) -> FinishedAnalysis:
    options, result = options_of(plan, survey), survey.with_own_lines(result)
    # An option that undoes a guess is blank, and the command must still say so.
    blank = {name: value for name, value in options.items() if not value}
    return FinishedAnalysis(
        name=SUMMARY,
        title=title,
        source=source.by_layout(survey.agency),
        settings=SummarySettings.parse(options),
        result=result
        if _repeats(options, survey, plan)
        else replace(result, notes=(*result.notes, _NOT_REPEATED)),
        file_hashes=hashes,
        facts=survey.facts,
        presets={**survey.presets, **blank},
    )


def _repeats(options: Mapping[str, Any], survey: Survey, plan: SummaryPlan) -> bool:
    try:
        return plan_by_guesses(survey, options) == plan
    except InputError:
        return False

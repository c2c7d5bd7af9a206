"""From the summary page's address to its plan, which follows each analysis's own page."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from analysis.errors import InputError
from analysis.results import Result
from analysis.settings import Settings
from analysis.summary.plan import SummaryPlan
from components.catalogue import analysis_named
from components.exports.finished import FinishedAnalysis
from components.summary.finished import finished_summary
from pages.workbench.selection import DATA, Selection, select_from, survey_of
from service.analyses.summary import ANALYSIS, ROWS
from service.jobs.lanes import Lanes
from service.state import current_service
from service.store.dataset import DataSet
from service.summary.plan import Planned, plan_summary
from service.summary.settings import SummarySettings


class Planning:
    """Settles each analysis as its page would. `selections` has those that were reached, by name."""

    def __init__(self, dataset: DataSet, query: Mapping[str, Any]) -> None:
        self.dataset, self.selections = dataset, dict[str, Selection]()
        self.asked = {name: value for name, value in query.items() if name in SummarySettings.model_fields}

    def planned(self) -> Planned:
        return plan_summary(survey_of(self.dataset), self.asked, self._settle)

    def asking(self, question: InputError) -> Selection | None:
        """The selection that a question is about: the one that raised it, or else that of the hauls."""
        own = (each for each in self.selections.values() if each.problem is question)
        return next(own, self.selections.get("diurnal"))

    def _settle(self, name: str, choices: Mapping[str, Any]) -> Settings:
        selection = select_from(analysis_named(name), self.dataset, {DATA: self.dataset.id, **choices})
        self.selections[name] = selection
        if selection.problem:
            raise selection.problem
        return selection.settings


@dataclass(frozen=True)
class Summarising:
    """The summary of a data set by one plan, and how far it has got."""

    dataset: DataSet
    plan: SummaryPlan

    @property
    def lanes(self) -> Lanes:
        return Lanes(current_service().cache, self.dataset, ANALYSIS, ROWS, self.plan)

    def result(self) -> Result:
        if (rows := current_service().cache.stored(self.lanes.key)) is None:
            raise InputError("The summary has not finished. Go back, and let it finish.")
        return rows

    def finished(self) -> FinishedAnalysis:
        """For a download."""
        cache, rows = current_service().cache, self.result()
        survey = cache.survey(self.dataset)
        result: Result = ANALYSIS.reading(survey, self.plan, [ROWS]).then(rows)
        dataset = self.dataset
        return finished_summary(dataset.title, dataset.source, dataset.file_hashes, survey, self.plan, result)

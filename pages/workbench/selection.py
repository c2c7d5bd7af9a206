"""From a page's address to a data set and validated settings."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any, get_origin

from analysis.errors import InputError
from analysis.settings import Settings
from components.catalogue import Layers, analysis_named, layers_of
from components.widgets.controls import as_list
from pages.addresses import parse_query
from pages.row_filters import (
    as_choices,
    as_conditions,
    filters_in,
    names_areas,
    stored_areas,
    with_drawn_areas,
)
from service.access.gate import visitor
from service.analyses.steps import Analysis
from service.choices import answers_for, question_about_columns, stored_choices, subject_of
from service.jobs.tickets import Job
from service.result_cache import key_for
from service.state import current_service
from service.store.dataset import Answer, DataSet
from service.store.library import EXAMPLE
from service.store.links import Link
from surveys.filters import condition_column
from surveys.survey import Survey
from surveys.table import header_key

DATA, TAB, SHARE = "data", "tab", "share"
_RECENT = 5


class NotReadYetError(InputError):
    def __init__(self, dataset: DataSet) -> None:
        super().__init__(f"{dataset.title} has not been read yet. Open it on the Data page first.")
        self.dataset = dataset


@dataclass(frozen=True)
class Selection:
    """`choices` are as the user gave them. With a `problem`, `settings` lack the `refused` ones.

    `answers` are those stored with the data set that the choices do not overrule.
    """

    analysis: Analysis
    query: dict[str, Any]
    dataset: DataSet
    survey: Survey
    choices: dict[str, Any]
    settings: Settings
    problem: InputError | None = None
    refused: frozenset[str] = frozenset()
    answers: tuple[Answer, ...] = ()
    link: Link | None = None

    @property
    def layers(self) -> Layers[Any]:
        return layers_of(self.analysis.name)

    @property
    def read_only(self) -> bool:
        return SHARE in self.query

    @property
    def stem(self) -> str:
        return f"{PurePath(self.dataset.title).stem}-{self.analysis.name}"

    def shown(self, name: str) -> Any:
        """A choice as its control shows it: as it was understood, or else as it was given."""
        given = self.choices.get(name)
        if name == "where" or name not in self.analysis.settings.model_fields:
            return given
        return given if name in self.refused else getattr(self.settings, name)

    def for_job(self) -> dict[str, Any]:
        """The fields of a job from which `selection_of` makes this again."""
        return {"analysis": self.analysis.name, "settings": self.settings.changed()}


def selection_of(job: Job, dataset: DataSet) -> Selection:
    analysis, survey = analysis_named(str(job.analysis)), current_service().cache.survey(dataset)
    settings = analysis.settings.restore(job.settings)
    survey = with_drawn_areas(survey, analysis.name, settings)
    return Selection(analysis, job.query, dataset, survey, job.settings, settings)


def select(analysis: Analysis, query_text: str) -> Selection:
    query = parse_query(query_text)
    if SHARE in query:
        return _from_link(analysis, query)
    query[DATA] = str(query.get(DATA) or _likely_dataset(analysis))
    return select_from(analysis, current_service().dataset(visitor(), query[DATA]), query)


def select_from(analysis: Analysis, dataset: DataSet, query: dict[str, Any]) -> Selection:
    survey, layers = survey_of(dataset), layers_of(analysis.name)
    stored = {**stored_choices(analysis.name, dataset, survey), **as_choices(dataset.manifest.filters)}
    opened = next((tab for tab in layers.presentation.tabs if tab.name == query.get(TAB)), None)
    choices = {**stored, **query, **(opened.implies if opened else {})}
    question = question_about_columns(analysis.name, dataset, survey, query)
    answers = _not_overruled(answers_for(analysis.name, dataset, survey), choices)
    # The data set's areas are offered as a column, and become a setting once a choice names that.
    offered = {**stored_areas(dataset, survey.columns_for(analysis.name)), **choices}
    choices = offered if names_areas(choices) else choices
    survey = with_drawn_areas(survey, analysis.name, _valid_part(analysis, offered, answers)[0])
    with suppress(InputError):
        # A wrong column stops the suggestions; running the analysis then reports it.
        choices = {**layers.page.suggest(survey, _valid_part(analysis, choices, answers)[0]), **choices}
    settings, problem, refused = _valid_part(analysis, choices, answers)
    problem = problem or question
    return Selection(analysis, query, dataset, survey, choices, settings, problem, refused, answers)


def _not_overruled(answers: Sequence[Answer], choices: Mapping[str, Any]) -> tuple[Answer, ...]:
    """An answer gives way to another value of its setting, or to a filter on its column."""
    filtered = set()
    for text in _conditions(choices):
        with suppress(InputError):
            filtered.add(header_key(condition_column(text)))

    def holds(answer: Answer) -> bool:
        if answer.setting == "where":
            return header_key(subject_of(answer)) not in filtered
        return choices.get(answer.setting) == answer.value

    return tuple(filter(holds, answers))


def _conditions(choices: Mapping[str, Any]) -> list[str]:
    return as_list(choices.get("where")) + as_conditions(filters_in(choices))


def _from_link(analysis: Analysis, query: dict[str, Any]) -> Selection:
    """The link alone decides the data and the settings; the address may only pick a tab."""
    link = current_service().links.get(str(query[SHARE]))
    if link.analysis != analysis.name:
        raise InputError("This link is for another analysis.")
    dataset = current_service().dataset(link.workspace, link.shown_id)
    kept = {name: query[name] for name in (SHARE, TAB) if name in query}
    settings = analysis.settings.restore(link.settings)
    if _meets_a_question(analysis, dataset, settings):
        dataset = dataset.without_questions(survey_of(dataset).agency)
    survey = with_drawn_areas(survey_of(dataset), analysis.name, settings)
    return Selection(analysis, kept, dataset, survey, link.settings, settings, link=link)


def _meets_a_question(analysis: Analysis, dataset: DataSet, settings: Settings) -> bool:
    """A link may be older than a check, or its owner may have taken an answer back."""
    survey, tidier = survey_of(dataset), analysis.steps[0].tidier

    def asks() -> bool:
        try:
            tidier(survey, settings)
        except InputError as error:
            return bool(error.answers)
        return False

    key = key_for(dataset, analysis.name, "asks", tidier.key(settings))
    return current_service().cache.remembered(dataset, key, asks)


def survey_of(dataset: DataSet) -> Survey:
    """The survey, unless a job has yet to read it."""
    survey = current_service().cache.survey_if_quick(dataset)
    if survey is None:
        raise NotReadYetError(dataset)
    return survey


def _likely_dataset(analysis: Analysis) -> str:
    """The newest of the user's data sets that suits the analysis, or else its example."""
    for dataset in current_service().workspace(visitor()).all()[:_RECENT]:
        with suppress(InputError):
            if not analysis.settings.missing_roles(
                stored_choices(analysis.name, dataset, survey_of(dataset))
            ):
                return dataset.id
    return EXAMPLE + analysis.name


def _valid_part(
    analysis: Analysis, choices: Mapping[str, Any], answers: Sequence[Answer]
) -> tuple[Settings, InputError | None, frozenset[str]]:
    """The settings, the first problem, and the choices that were set aside so that controls can be drawn."""
    given = {name: value for name, value in choices.items() if name in analysis.settings.model_fields}
    given["where"] = _conditions(choices) + [each.value for each in answers if each.setting == "where"]
    for name, field in analysis.settings.model_fields.items():
        if name in given and name in analysis.settings.roles() and get_origin(field.annotation) is tuple:
            # Columns are picked from a list here, so a comma is part of a name.
            given[name] = tuple(as_list(given[name]))
    first: InputError | None = None
    offered = frozenset(given)
    while True:
        try:
            return analysis.settings.parse(given), first, offered - set(given)
        except InputError as problem:
            first = first or problem
            if problem.setting in given:
                del given[problem.setting]
            else:
                given.popitem()

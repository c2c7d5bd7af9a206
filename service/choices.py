"""The choices that an analysis starts from, on a page and on the command line alike."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

from analysis.errors import InputError
from analysis.settings import Settings
from service.meanings import meanings_of
from service.store.dataset import Answer, Columns, DataSet
from surveys.filters import condition_column
from surveys.mapping.guess import column_pairs, guess_roles
from surveys.mapping.rivals import open_question
from surveys.survey import Survey
from surveys.table import header_key


def completed_choices(
    analysis: str, survey: Survey, given: Mapping[str, Any], *, guess: bool
) -> dict[str, Any]:
    """Guessed roles, overruled by what the file's format fixes, overruled by what the user gave."""
    guessed = guess_roles(survey, analysis) if guess else {}
    return {**guessed, **survey.presets.get(analysis, {}), **given}


def with_guesses(
    analysis: str, settings: type[Settings], survey: Survey, given: Mapping[str, Any]
) -> dict[str, Any]:
    """Complete a command's choices. No role is guessed to be a column that the user gave another role."""

    def key(columns: Any) -> str:
        return header_key(",".join(map(str, columns)) if isinstance(columns, list | tuple) else str(columns))

    claimed = {key(given[role]) for role in settings.roles() if role in given}
    guessed = completed_choices(analysis, survey, {}, guess=True)
    unclaimed = {role: columns for role, columns in guessed.items() if key(columns) not in claimed}
    return unclaimed | completed_choices(analysis, survey, given, guess=False)


def stored_choices(analysis: str, dataset: DataSet, survey: Survey) -> dict[str, Any]:
    """Complete what is kept with a data set: its mapping, overruled by the choices for this analysis alone.

    An example's choices are complete already.
    """
    said, guess = _said(analysis, dataset, survey), _needs_guesses(analysis, dataset)
    return _year_as_period(analysis, survey) | completed_choices(analysis, survey, said, guess=guess)


def question_about_columns(
    analysis: str, dataset: DataSet, survey: Survey, given: Collection[str]
) -> InputError | None:
    """The question about a doubtful guess, unless its role is stored with the data set or `given`."""
    if not _needs_guesses(analysis, dataset):
        return None
    return open_question(survey, analysis, {*_said(analysis, dataset, survey), *given})


def _needs_guesses(analysis: str, dataset: DataSet) -> bool:
    return not (dataset.complete and dataset.manifest.choices.get(analysis))


def _said(analysis: str, dataset: DataSet, survey: Survey) -> dict[str, Any]:
    mapping, own = dataset.manifest.mapping, dataset.manifest.choices.get(analysis, {})
    mapped = {
        role: mapping[meaning]
        for role, meaning in meanings_of(analysis).items()
        if meaning in mapping and can_take(survey, analysis, role, mapping[meaning])
    }
    answers = answers_for(analysis, dataset, survey)
    return mapped | own | {each.setting: each.value for each in answers if each.setting != "where"}


def answers_for(analysis: str, dataset: DataSet, survey: Survey) -> list[Answer]:
    """The stored answers that an analysis follows.

    One about kinds of row serves weights and growth alike, if they read the same column. Day and night
    never takes it, as the animals that it sets aside were caught all the same.
    """

    def labels(reader: str, column: str) -> set[str]:
        if reader == "diurnal" or column not in survey.columns_for(reader):
            return set()
        return set(survey.table_for(reader).column(column).vocabulary.texts.to_pylist())

    def follows(answer: Answer) -> bool:
        if answer.setting != "where":
            return answer.analysis == analysis
        own, asked = (labels(each, subject_of(answer)) for each in (analysis, answer.analysis))
        return bool(own) and own <= asked

    return list(filter(follows, dataset.manifest.answers))


def subject_of(answer: Answer) -> str:
    """The column or the setting that an answer is about."""
    return condition_column(answer.value) if answer.setting == "where" else answer.setting


def _year_as_period(analysis: str, survey: Survey) -> dict[str, str]:
    """The Weights page offers the years for before and after, unless a period is known."""
    if analysis != "weights":
        return {}
    with suppress(InputError):
        return {"period": survey.table_for(analysis).find("year")}
    return {}


def can_take(survey: Survey, analysis: str, role: str, columns: Columns) -> bool:
    """Whether the analysis's own tables have these columns. Any role can be left with none."""
    names = [columns] if isinstance(columns, str) else columns
    lacking = set(names) - {"", *survey.columns_for(analysis)}
    return not lacking or lacking <= column_pairs(survey, analysis, role).keys()

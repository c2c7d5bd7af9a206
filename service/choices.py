"""The choices that an analysis starts from, on a page and on the command line alike."""

from collections.abc import Mapping
from typing import Any

from service.store.dataset import DataSet
from surveys.roles.guess import guess_roles
from surveys.survey import Survey


def completed_choices(
    analysis: str, survey: Survey, given: Mapping[str, Any], *, guess: bool
) -> dict[str, Any]:
    """Guessed roles, overruled by what the file's format fixes, overruled by what the user gave."""
    guessed = guess_roles(survey, analysis) if guess else {}
    return {**guessed, **survey.presets.get(analysis, {}), **given}


def stored_choices(analysis: str, dataset: DataSet, survey: Survey) -> dict[str, Any]:
    """The choices kept with a data set, completed. An example's are complete already."""
    confirmed = dataset.manifest.choices.get(analysis, {})
    return completed_choices(
        analysis, survey, confirmed, guess=dataset.workspace is not None or not confirmed
    )

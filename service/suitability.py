"""Which analyses a data set suits."""

from typing import Any

from service.analyses.steps import Analysis
from service.store.dataset import DataSet
from surveys.roles.guess import guess_roles
from surveys.survey import Survey


def first_choices(analysis: Analysis, dataset: DataSet, survey: Survey) -> dict[str, Any]:
    """Guessed roles, overruled by what the file's format fixes, overruled by what the user confirmed."""
    confirmed = dataset.manifest.choices.get(analysis.name, {})
    complete = dataset.workspace is None and confirmed
    guessed = {} if complete else guess_roles(survey, analysis.name)
    return {**guessed, **survey.presets.get(analysis.name, {}), **confirmed}

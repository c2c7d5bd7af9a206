"""Controls that say which column plays which role."""

from typing import get_origin

from components.controls import Select, named
from service.analyses.steps import Analysis
from surveys.mapping.guess import column_pairs
from surveys.survey import Survey


def role_control(analysis: Analysis, survey: Survey, role: str) -> Select:
    return Select(
        role,
        analysis.settings.roles()[role].label,
        named(survey.columns_for(analysis.name)) | column_pairs(survey, analysis.name, role),
        multiple=get_origin(analysis.settings.model_fields[role].annotation) is tuple,
        empty="None",
    )

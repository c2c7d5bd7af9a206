"""Controls that say which column plays which role."""

from typing import get_origin

from components.controls import Select, named
from service.analyses.steps import Analysis
from surveys.roles.guess import column_pairs
from surveys.survey import Survey


def role_controls(analysis: Analysis, survey: Survey, prefix: str = "") -> list[Select]:
    columns = named(survey.columns_for(analysis.name))
    fields = analysis.settings.model_fields
    return [
        Select(
            prefix + name,
            role.label,
            columns | column_pairs(survey, analysis.name, name),
            multiple=get_origin(fields[name].annotation) is tuple,
            empty="None",
        )
        for name, role in analysis.settings.roles().items()
    ]

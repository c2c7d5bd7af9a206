"""The guessed columns of any analysis, remembered with the survey."""

from surveys.cells.column import remembered
from surveys.roles.candidates import Roles
from surveys.roles.diurnal import diurnal_roles
from surveys.roles.growth import growth_roles
from surveys.roles.weights import weights_roles
from surveys.survey import Survey

# Settings that a format presets beside its roles.
_NOT_ROLES = ("clock", "effort_unit", "length_unit", "age_unit", "weight_unit", "ageing", "month")
_GUESSERS = {"weights": weights_roles, "diurnal": diurnal_roles, "growth": growth_roles}


@remembered
def _guesses(survey: Survey) -> dict[str, Roles]:
    return {}


def guess_roles(survey: Survey, analysis: str) -> Roles:
    """The column for each role that has a likely one, keyed by the role's setting."""
    if analysis in survey.unavailable:
        return {}
    if analysis in survey.presets:
        return {name: value for name, value in survey.presets[analysis].items() if name not in _NOT_ROLES}
    known = _guesses(survey)
    if analysis not in known:
        known[analysis] = _GUESSERS[analysis](survey) if len(survey.table) else {}
    return dict(known[analysis])

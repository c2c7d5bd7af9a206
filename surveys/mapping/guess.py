"""The guessed columns of any analysis, remembered with the survey."""

import itertools

from analysis.settings import comma_list
from analysis.weights.settings import ONE_A_ROW
from surveys.candidates import Roles, candidates, pick
from surveys.mapping.diurnal import diurnal_roles
from surveys.mapping.growth import growth_roles, release_and_recapture
from surveys.mapping.weights import single_animals, weights_roles
from surveys.roles.headers import rank
from surveys.survey import Survey

# Settings that a format presets beside its roles.
_NOT_ROLES = ("clock", "effort_unit", "length_unit", "age_unit", "weight_unit", "ageing", "month")
_GUESSERS = {"weights": weights_roles, "diurnal": diurnal_roles, "growth": growth_roles}


def guess_roles(survey: Survey, analysis: str) -> Roles:
    """The column for each role that has a likely one, keyed by the role's setting."""
    if analysis in survey.unavailable:
        return {}
    if survey.known_layout:
        return {name: value for name, value in survey.presets[analysis].items() if name not in _NOT_ROLES}
    known = survey.guesses
    if analysis not in known:
        found = _GUESSERS[analysis](survey) if len(survey.table) else {}
        if analysis == "weights" and "count" not in found:
            found |= single_animals(survey, found, guess_roles(survey, "growth"))
        known[analysis] = found
    return dict(known[analysis])


def column_pairs(survey: Survey, analysis: str, role: str) -> dict[str, str]:
    """The choices for a role that are not one column, such as a pair: each as a setting, with its wording."""
    if (analysis, role) == ("weights", "count"):
        return {ONE_A_ROW: "One animal a row"}
    if (analysis, role) == ("weights", "sample"):
        guessed = guess_roles(survey, analysis).get(role)
        return {str(guessed): str(guessed)} if guessed else {}
    if analysis in survey.unavailable or role not in ("site", "species", "at_large"):
        return {}
    table = survey.table_for(analysis)
    if role == "at_large":
        pairs = release_and_recapture(table) if len(pick([table], "released", "recaptured")) == 2 else []
    elif role == "site":
        pairs = list(map(comma_list, itertools.combinations(list(candidates([table], "site"))[:4], 2)))
    else:
        epithets = [name for name in candidates([table], "species") if rank(name, "species") == 1]
        pairs = list(map(comma_list, itertools.product(candidates([table], "genus"), epithets)))
    return {pair: " and ".join(table.parts(pair)) for pair in pairs}

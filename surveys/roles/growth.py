"""Guesses the columns of the growth analysis."""

import numpy as np

from surveys.cells.column import occurrences
from surveys.cells.numbers import missing_texts, negative_codes
from surveys.roles.candidates import Roles, candidates, pick
from surveys.survey import Survey

_MOST_SITES = 500


def growth_roles(survey: Survey) -> Roles:
    """Guess the column for each role of the growth analysis."""
    table = survey.table_for("growth")
    found = pick([table], "age", "length", "species")
    tags = pick([table], "released", "recaptured", "at_large")
    if len(tags) == 3 and not ("age" in found and "length" in found):
        found = tags | pick([table], "species")
    usable = table
    if measured := found.get("age") or found.get("released"):
        column = table.column(str(measured))
        absent = missing_texts(column.vocabulary) | negative_codes(column.vocabulary)
        usable = table.take(~absent[column.codes])
    for name in candidates([table], "site"):
        groups = np.count_nonzero(occurrences(usable.column(name)))
        if 2 <= groups <= min(_MOST_SITES, len(usable) / 5):
            return found | {"site": name}
    return found

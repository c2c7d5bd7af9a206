"""Questions about guesses that the headers and the cells leave open."""

import re
from collections.abc import Collection
from copy import copy

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Mask
from analysis.errors import InputError
from analysis.wording import listed
from surveys.candidates import Roles, thinned, values_of
from surveys.cells.column import remembered
from surveys.dates import read_days
from surveys.keys import row_keys
from surveys.mapping.diurnal import possible_species, serial_dates
from surveys.mapping.guess import guess_roles
from surveys.repairs.doubts import quoted_rows, spread_over
from surveys.roles.headers import rank
from surveys.roles.words import other_words
from surveys.survey import Survey
from surveys.table import Table
from surveys.units import conversion

_LEAST_ROWS, _MANY, _AS_WELL, _ALIKE = 10, 0.1, 0.15, 0.6
_SETTLED = re.compile(r"(?i)final|consensus|agreed|preferred|best")
_ANOTHER_AGE = re.compile(r"(?i)matur|spawn|smolt|river|fresh|sea|count|sampl|method|code|type|quality")
_NUMBERED_AGE = re.compile(r"(?i)age\d")


def open_question(survey: Survey, analysis: str, said: Collection[str]) -> InputError | None:
    """The first question about a role that is not among those that the user has `said`."""
    if survey.known_layout:
        return None
    guessed, asked = guess_roles(survey, analysis), _asked(survey)
    for role, ask in _QUESTIONS.get(analysis, {}).items():
        if guessed and role not in said:
            if role not in asked:
                asked[role] = ask(survey, guessed)
            if question := asked[role]:
                return copy(question)
    return None


@remembered
def _asked(survey: Survey) -> dict[str, InputError | None]:
    return {}


def _which_age(survey: Survey, guessed: Roles) -> InputError | None:
    """Ask if another column of ages goes as well with the lengths, and often gives another age."""
    table, age, length = survey.table_for("growth"), guessed.get("age"), guessed.get("length")
    if not (isinstance(age, str) and isinstance(length, str)):
        return None
    if _SETTLED.search(age) or table.column(age).vocabulary.role:
        return None
    names = [name for name in table.columns if name not in (age, length) and _holds_ages(table, name)]
    if not names:
        return None
    table = thinned(table.take(~np.isnan(values_of(table, age))))
    values = pd.DataFrame({name: values_of(table, name) for name in (age, length, *names)})
    together = values.corr("spearman", _LEAST_ROWS)
    rises, ours = together[length], values[age].to_numpy()
    differs = {name: _differing(ours, values[name].to_numpy()) for name in names}
    rivals = [
        name
        for name in names
        if rises[name] > rises[age] - _AS_WELL
        and together[age][name] > _ALIKE
        and differs[name].sum() >= max(_LEAST_ROWS / 2, _MANY * values[name].count())
    ]
    # Where nearly every animal has the age that one of several readers gave, the readings have been settled.
    if not rivals or (len(rivals) > 1 and np.all([differs[name] for name in rivals], axis=0).mean() < _MANY):
        return None
    rows = np.flatnonzero(differs[rivals[0]])
    return InputError(
        f"Which column holds the ages to use? “{age}” and “{rivals[0]}” differ for "
        f"{len(rows) / values[rivals[0]].count():.0%} of the animals that have both.",
        setting="age",
        answers={name: f"Use “{name}”" for name in (age, *rivals)},
        rows=quoted_rows(table, rows[spread_over(ours[rows])], (length, age, *rivals)),
    )


def _holds_ages(table: Table, name: str) -> bool:
    named = rank(name, "age") is not None or other_words(name, "age") is not None or _NUMBERED_AGE.match(name)
    return bool(named) and not _ANOTHER_AGE.search(name) and table.is_numeric(name)


def _differing(ours: Floats, theirs: Floats) -> Mask:
    """Which pairs of ages differ by a whole step of the coarser, in the units that bring them closest."""
    scales = [conversion("years", unit) or 1 for unit in ("years", "months", "weeks", "days")]
    gaps = [
        np.abs(one - other / scale) for scale in scales for one, other in ((ours, theirs), (theirs, ours))
    ]
    return min(gaps, key=np.nansum) >= 1


def _is_it_the_date(survey: Survey, guessed: Roles) -> InputError | None:
    if len(date := guessed.get("date", ())) != 1:
        return None
    table = survey.table_with(date[0], "diurnal")
    if not table.is_numeric(date[0]) or date[0] not in (names := serial_dates(table)):
        return None
    known = np.flatnonzero(values_of(table, date[0]) > 0)
    rows = known[spread_over(values_of(table, date[0])[known], 3)]
    days = pd.to_datetime(read_days(table, date[0])[rows], unit="s").strftime("%d %B %Y")
    return InputError(
        f"Is “{date[0]}” the date? No header says so, but a spreadsheet would read its numbers as days from "
        f"{days[0]} to {days[-1]}.",
        setting="date",
        answers={name: f"“{name}” is the date" for name in names} | {"": "No, I will choose the column"},
        rows=quoted_rows(table, rows, names),
    )


def _is_it_the_species(survey: Survey, guessed: Roles) -> InputError | None:
    table = survey.table
    if "species" in guessed or "count" not in guessed or not (name := possible_species(table, guessed)):
        return None
    key = [each for each in (*guessed.get("haul", ()), *guessed.get("date", ())[:1]) if table.has(each)]
    rows = np.argsort(row_keys(table, key), kind="stable")[:6] if key else np.arange(6)
    return InputError(
        f"Is “{name}” the species? It holds {listed(table.levels(name))}, and tells the rows of a haul "
        "apart. If these are nets, sizes or subsamples of one species, their counts are added up.",
        setting="species",
        answers={name: "Yes, it is the species", "": "No, add the rows up"},
        rows=quoted_rows(table, rows, (*key, name, str(guessed["count"]))),
    )


_QUESTIONS = {
    "growth": {"age": _which_age},
    "diurnal": {"date": _is_it_the_date, "species": _is_it_the_species},
}

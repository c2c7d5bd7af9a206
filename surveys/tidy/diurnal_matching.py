"""Checks that catch rows belong to the hauls that they were matched to."""

from collections.abc import Sequence

import numpy as np

from analysis.errors import InputError
from analysis.wording import counted, listed
from surveys.cells.column import shortened
from surveys.cells.moments import looks_like_dates
from surveys.dates import read_days
from surveys.keys import Keys, paired_keys, shared_columns
from surveys.roles.headers import rank
from surveys.table import Table
from surveys.tidy.diurnal_options import HaulOptions

_ANOTHER_SURVEY_SECONDS = 60 * 86400


def refuse_unfilled(catch: Table, names: Sequence[str]) -> None:
    """Leaving out the later rows of hauls that are named only on their first would give false zeros."""
    blank = np.all([catch.column(name).equals("") for name in names], axis=0)
    if np.sum(blank[1:] & ~blank[:-1]) > max(2, np.sum(~blank) / 10):
        raise InputError(
            f"In {counted(int(blank.sum()), 'row')} of {catch.name}, from line {catch.lines[blank][0]}, "
            f"nothing says which haul the catch is from ({listed(map(shortened, dict.fromkeys(names)))}). "
            "If they belong to the haul above, fill the blank cells down. If not, remove them."
        )


def refuse_other_surveys(catch: Table, hauls: Table, haul_of: Keys, options: HaulOptions) -> None:
    """Haul numbers restart, so a key without the year or cruise can add another survey's catches."""
    dates = [hauls.find(name) for name in options.date[:1] if len(options.date) == 1 and hauls.has(name)]
    for name in shared_columns(catch, hauls):
        if hauls.find(name) in dates and looks_like_dates(catch.column(name).vocabulary):
            try:
                apart = np.abs(read_days(catch, name) - read_days(hauls, name)[haul_of])
            except InputError:
                continue  # The catch table's dates are not otherwise used.
            differs = apart > _ANOTHER_SURVEY_SECONDS
        elif rank(name, "trip") in (0, 1):
            ours, theirs = paired_keys([(catch.column(name), hauls.column(name))])
            differs = (ours != theirs[haul_of]) & (ours >= 0) & (theirs[haul_of] >= 0)
        else:
            continue
        # Where every row differs, the two tables merely write it in their own ways.
        if differs.any() and not differs.all():
            row = int(differs.argmax())
            raise InputError(
                f"Line {catch.lines[row]} of {catch.name} has {shortened(catch.column(name).text(row))} in "
                f"“{name}”, but its haul on line {hauls.lines[haul_of[row]]} of {hauls.name} has "
                f"{shortened(hauls.column(name).text(haul_of[row]))}. Correct one, or add “{name}” to the "
                "columns that identify a haul.",
                setting="haul",
            )

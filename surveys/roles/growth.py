"""Guesses the columns of the growth analysis."""

from collections.abc import Sequence

import numpy as np

from surveys.cells.column import occurrences
from surveys.cells.notations import in_completed_years
from surveys.cells.numbers import missing_texts, negative_codes, read_numbers
from surveys.keys import row_keys
from surveys.roles.candidates import Roles, candidates, pick
from surveys.roles.headers import rank
from surveys.survey import Survey
from surveys.table import Table

_MOST_SITES = 500
# The ranks of the headers for a site that name a place, and not a sex or other group.
_PLACES = (0, 1)
# The share of rows that must repeat an earlier row's haul or fish, and of a fish's steps in which it grows.
_LEAST_REPEATS, _LEAST_GROWING = 0.1, 0.95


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
            found["site"] = name
            break
    if "age" in found and "length" in found and len(usable):
        fish = _fish_key(usable, found)
        if key := _haul_key(usable, found, fish) or fish:
            found["haul"] = key
    return found


def _count(table: Table, columns: Sequence[str]) -> int:
    return int(row_keys(table, columns).max(initial=-1)) + 1


def _contexts(table: Table, found: Roles) -> list[str]:
    """The columns within which hauls or fish may be numbered afresh: the cruise, year, ship and place."""
    site = str(found.get("site", ""))
    return list(dict.fromkeys([*candidates([table], "trip"), *[site] * (rank(site, "site") in _PLACES)]))


def _labelled(table: Table, name: str) -> Table:
    return table.take(table.labels(name).notna())


def _haul_key(table: Table, found: Roles, fish: tuple[str, ...]) -> tuple[str, ...]:
    """A column named like a haul that holds several animals, with the contexts that tell its hauls apart."""
    site = [str(found["site"])] if "site" in found else []
    for name in candidates([table], "haul"):
        if name in found.values():
            continue
        rows = _labelled(table, name)
        key: tuple[str, ...] = (name,)
        for context in _contexts(table, found):
            # In back-calculated data a year may be that of the ring, and so vary within a fish.
            of_fish = not fish or _count(rows, [*fish, context]) == _count(rows, fish)
            if of_fish and _count(rows, [context, *key]) > _count(rows, key):
                key = (*key[:-1], context, name)
        # A station or sample that covers a whole site is that site by another name.
        alias = rank(name, "haul") != 0 and site and _count(rows, [*site, *key]) == _count(rows, site)
        if 1 < _count(rows, key) <= (1 - _LEAST_REPEATS) * len(rows) and not alias:
            return key
    return ()


def _fish_key(table: Table, found: Roles) -> tuple[str, ...]:
    """A column that names the fish, where each has several lengths that rise with its age."""
    contexts = [*_contexts(table, found), *([str(found["species"])] if "species" in found else [])]
    for name in candidates([table], "individual"):
        rows = _labelled(table, name)
        age, length = (
            read_numbers(column.vocabulary).values[column.codes]
            for column in (
                in_completed_years(rows.column(str(found["age"]))),
                rows.column(str(found["length"])),
            )
        )
        for others in dict.fromkeys([(), *((context,) for context in contexts), tuple(contexts)]):
            fish = row_keys(rows, [*others, name])
            if fish.max(initial=0) + 1 > (1 - _LEAST_REPEATS) * len(rows):
                continue
            order = np.lexsort((age, fish))
            older, longer = np.diff(age[order]), np.diff(length[order])
            pairs = (np.diff(fish[order]) == 0) & ~np.isnan(older + longer)
            # Numbers that start again on each day or lake join different fish, which fail this.
            grows = (longer == 0) | ((older > 0) & (longer > 0))
            if fish.max() > 0 and pairs.any() and grows[pairs].mean() >= _LEAST_GROWING:
                return (*others, name)
    return ()

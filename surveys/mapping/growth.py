"""Guesses the columns of the growth analysis."""

import itertools
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from analysis.settings import comma_list
from surveys.candidates import (
    Roles,
    candidates,
    dated_columns,
    non_groups,
    pick,
    pick_rising,
    species_column,
    thinned,
    values_of,
)
from surveys.cells.column import occurrences
from surveys.cells.numbers import missing_texts, negative_codes
from surveys.cells.years import years_in
from surveys.keys import row_keys
from surveys.repairs.animals import frequency_columns, is_frequency, repeated_animals
from surveys.roles.headers import rank
from surveys.survey import Survey
from surveys.table import Table
from surveys.units import conversion, header_words

_MOST_SITES, _MOST_SEXES = 500, 8
_WEIGHT = re.compile(r"weight|wgt|wt\b|mass|vekt|vikt|vaegt|poids|peso|gewicht|\bw\b")
_DERIVED = re.compile(r"(?i)mean|avg|average|calc|pred|estim|gonad|liver|stomach|otolith")
# A typical animal's weight is within this of a cube law, in logarithms.
_MOST_OFF_CUBE, _LEAST_WEIGHED = 0.25, 5
# The ranks of the headers for a site that name a place, and not a sex or other group.
_PLACES = (0, 1)
# The share of rows that must repeat an earlier row's haul or fish, and of a fish's steps in which it grows.
_LEAST_REPEATS, _LEAST_GROWING = 0.1, 0.95


def growth_roles(survey: Survey) -> Roles:
    """Guess the column for each role of the growth analysis."""
    table = survey.table_for("growth")
    found = pick_rising(table, "age", "length")
    if len(tags := _tag_roles(table)) == 3 and (len(found) < 2 or rank(str(found["age"]), "age") is None):
        found = tags
    found |= species_column(table)
    if "length" in found and (weight := own_weight(table, found)):
        found["weight"] = weight
    usable = table
    if measured := found.get("age") or found.get("released") or found.get("weight"):
        column = table.column(str(measured))
        absent = missing_texts(column.vocabulary) | negative_codes(column.vocabulary)
        usable = table.take(~absent[column.codes])
    for name in candidates([table], "site"):
        groups = np.count_nonzero(occurrences(usable.column(name))[~non_groups(table, name)])
        if 2 <= groups <= min(_MOST_SITES, len(usable) / 5):
            found["site"] = name
            break
    if "age" in found and "length" in found and len(usable):
        age, length = str(found["age"]), str(found["length"])
        if repeats := repeated_animals(usable, age, length):
            usable = usable.take(~repeats[0])
        counts = frequency_columns(usable, [age, length])
        if frequency := next((name for name in counts if is_frequency(usable, name, age, length)), None):
            found["frequency"] = frequency
        if key := cluster_key(usable, found):
            found["haul"] = key
    elif "weight" in found and "age" not in found and (key := _haul_key(usable, found, ())):
        found["haul"] = key
    return found | _like_with_like(usable) if measured else found


def names_a_weight(table: Table, name: str) -> bool:
    """Whether a column's header or unit is that of a weight, and not of a length."""
    if rank(name, "length") is not None:
        return False
    return bool(conversion(table.unit(name), "g") or _WEIGHT.search(" ".join(header_words(name))))


def own_weight(table: Table, found: Roles) -> str | None:
    """The heaviest column of weights that rise about as the cube of the lengths, within each species."""
    names = [name for name in table.columns if names_a_weight(table, name) and not _DERIVED.search(name)]
    medians = {}
    for name in set(names) - set(found.values()):
        rows = thinned(table.take(values_of(table, name) > 0))
        with np.errstate(all="ignore"):
            logs = pd.DataFrame(
                {"x": np.log(values_of(rows, str(found["length"]))), "y": np.log(values_of(rows, name))}
            )
        logs = logs.assign(kind=rows.column(str(found["species"])).codes if "species" in found else 0)
        logs = logs[np.isfinite(logs["x"])]
        if len(logs) < _LEAST_WEIGHED:
            continue
        # Medians, since a few weights are often in another unit.
        x, y = (logs[each] - logs.groupby("kind")[each].transform("median") for each in "xy")
        if (y - 3 * x).abs().median() < min(_MOST_OFF_CUBE, y.abs().median() / 2):
            medians[name] = (logs["y"] - 3 * logs["x"]).median()
    return max(sorted(medians), key=medians.__getitem__, default=None)


def _like_with_like(table: Table) -> Roles:
    """Guess the sex, and the year or else a date that tells it, where they vary."""
    found: Roles = {}
    for name in candidates([table], "sex"):
        if 2 <= np.count_nonzero(occurrences(table.column(name))[~non_groups(table, name)]) <= _MOST_SEXES:
            found["within"] = name
            break
    for name in itertools.chain(candidates([table], "year"), candidates([table], "date")):
        years = years_in(table.column(name))
        if len(known := years[~np.isnan(years)]) > len(years) / 2:
            return found | ({"year": name} if np.ptp(known) else {})
    return found


def _tag_roles(table: Table) -> Roles:
    found = pick([table], "released", "recaptured")
    if len(found) < 2:
        return found
    spans = [*candidates([table], "at_large"), *release_and_recapture(table)]
    # A column called just `time` or `days` is less sure than two that name the release and the recapture.
    spans.sort(key=lambda name: table.parts(name) == [name] and rank(name, "at_large") != 0)
    return found | ({"at_large": spans[0]} if spans else {})


def release_and_recapture(table: Table) -> list[str]:
    """The pairs of columns, as `FIRST,SECOND`, that could say when animals were released and recaptured."""
    dated = dated_columns(table)
    named = [list(candidates([table], role)) for role in ("released_on", "recaptured_on")]
    pairs = [pair for pair in itertools.product(*named) if set(pair) <= set(dated)]
    pairs += [(dated[0], dated[1])] if len(dated) == 2 else []
    pairs += [
        (first, second)
        for first, second in itertools.product(*named)
        if table.is_numeric(first) and table.is_numeric(second)
        # Years, or days of the year, are only a part of each date.
        if max(map(len, named)) == 1
        and not (values_of(table, second) < values_of(table, first)).mean() > 0.05
    ]
    return list(dict.fromkeys(map(comma_list, pairs)))


def cluster_key(table: Table, found: Roles) -> tuple[str, ...]:
    """The columns that name each row's haul, or else its fish, given the `age` and `length` columns."""
    fish = _fish_key(table, found)
    return _haul_key(table, found, fish) or fish


def _count(table: Table, columns: Sequence[str]) -> int:
    return int(row_keys(table, columns).max(initial=-1)) + 1


def _contexts(table: Table, found: Roles) -> list[str]:
    """The columns within which hauls or fish may be numbered afresh: the cruise, year, ship and place."""
    site = str(found.get("site", ""))
    trips = list(candidates([table], "trip"))
    # One of each kind comes first, or a second name for the cruise might stand in for the ship.
    firsts = {rank(name, "trip"): name for name in reversed(trips)}.values()
    trips.sort(key=lambda name: name not in firsts)
    return list(dict.fromkeys([*trips, *[site] * (rank(site, "site") in _PLACES)]))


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
        age, length = (values_of(rows, str(found[role])) for role in ("age", "length"))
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

"""Notices rows that are not one animal each: an animal repeated for each annulus, or a row for several."""

from collections.abc import Sequence

import numpy as np

from analysis.arrays import Mask
from surveys.candidates import candidates, values_of
from surveys.keys import Keys, combined, repeated_keys, row_keys
from surveys.roles.headers import rank
from surveys.table import Table
from surveys.units import header_words

_LEAST_REPEATS, _NEARLY_ALL = 0.1, 0.95
_LEAST_ANIMALS, _MOST_SEARCHED = 5, 60


def repeated_animals(table: Table, age: str, length: str) -> tuple[Mask, str] | None:
    """The rows that repeat an earlier row's animal, age and length; and the column that shows it.

    Rows that are alike in every column are not counted, since two animals can be.
    """
    measures = row_keys(table, [age, length])
    ages = values_of(table, age)
    aged = ~np.isnan(ages)
    if repeated_keys(measures)[aged].sum() <= _LEAST_REPEATS * aged.sum():
        return None
    return _by_name(table, measures, aged) or _by_annulus(table, measures, ages, (age, length))


def _grouping_columns(table: Table) -> list[str]:
    return [name for role in ("haul", "trip", "species", "site") for name in candidates([table], role)]


def _by_name(table: Table, measures: Keys, aged: Mask) -> tuple[Mask, str] | None:
    # Animals may be numbered afresh in each haul, year or place.
    contexts = _grouping_columns(table)
    for name in candidates([table], "individual"):
        named = aged & table.labels(name).notna().to_numpy()
        animal = row_keys(table, [name, *contexts])
        again, same = (repeated_keys(keys) & named for keys in (animal, combined([animal, measures])))
        if same.sum() >= max(_LEAST_REPEATS * aged.sum(), _NEARLY_ALL * again.sum()):
            copies = repeated_keys(row_keys(table, table.columns))
            return (same, name) if copies[same].mean() < 0.5 else None
    return None


def _by_annulus(
    table: Table, measures: Keys, ages: np.ndarray, taken: Sequence[str]
) -> tuple[Mask, str] | None:
    """Find repeated animals that have no name, by a column that counts annuli from 1 up to the age."""
    like_last = np.append(False, np.diff(measures) == 0)
    if like_last.mean() < _LEAST_REPEATS:
        return None
    for name in table.columns[:_MOST_SEARCHED]:
        if name not in taken and table.is_numeric(name):
            annulus = values_of(table, name)
            following = like_last & np.append(False, np.diff(annulus) == 1)
            first = ~following & np.append(following[1:], False)
            last = following & ~np.append(following[1:], False)
            if first.sum() >= _LEAST_ANIMALS and following.mean() >= _LEAST_REPEATS:
                whole = (annulus[first] <= 1) & (np.abs(annulus - ages)[last] <= 1)
                if whole.mean() >= _NEARLY_ALL:
                    return following, name
    return None


def frequency_columns(table: Table, taken: Sequence[str]) -> list[str]:
    """The columns that could say how many animals each row stands for."""
    names = dict.fromkeys([*candidates([table], "frequency"), *candidates([table], "count")])
    return [name for name in names if name not in taken and np.nanmax(values_of(table, name), initial=0) > 1]


def is_frequency(table: Table, name: str, age: str, length: str) -> bool:
    """Whether the table is an age-length key with these frequencies.

    It is not if they number the rows, if each is a haul's whole catch, or if the lengths are means.
    """
    counts = values_of(table, name)
    known = counts[~np.isnan(counts)]
    steps = np.diff(known)
    if (known % 1).any() or not len(steps) or np.mean(steps == 1) > 0.7 or np.mean(steps > 0) > _NEARLY_ALL:
        return False
    if not {"mean", "avg", "average", "median"}.isdisjoint(header_words(length)):
        return False
    groups = _grouping_columns(table)
    if repeated_keys(row_keys(table, [age, *groups])).mean() < _LEAST_REPEATS:
        return False  # One length for each age is a mean.
    if rank(name, "frequency") is not None:
        return True
    cells = row_keys(table, [age, length, *groups])
    varies = row_keys(table, [name, *groups]).max() > (row_keys(table, groups).max() if groups else 0)
    return bool(varies and not repeated_keys(cells).any() and not any(candidates([table], "individual")))

"""Rows identified by the labels in one or more columns."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.errors import InputError
from surveys.cells.column import Column
from surveys.cells.labels import spellings
from surveys.cells.moments import looks_like_dates, read_dates
from surveys.table import Table, without_joiners

Keys = NDArray[np.int64]
LOOSE_KEY = "loose-key"
# Remarks and row numbers, which two tables can both have without their meaning the same.
_NO_KEY = re.compile(r"comments?|notes?|remarks?|kommentar|merknad|bemerkung|column1|rowname|unnamed:0|\.*1")


def combined(parts: Sequence[NDArray[np.integer] | NDArray[np.bool_]]) -> Keys:
    """A code per row, from 0 in order of appearance, for each combination of these codes (each ≥ -1)."""
    keys, span = np.zeros(len(parts[0]), dtype=np.int64), 1
    for part in parts:
        width = int(part.max(initial=0)) + 2
        # Numbering is the slow step, so it waits until the keys would overflow.
        if span * width >= 2**62:
            keys, span = pd.factorize(keys)[0], len(keys)
        keys *= width
        keys += part
        keys += 1
        span *= width
    return pd.factorize(keys)[0]


def row_keys(table: Table, columns: Sequence[str]) -> Keys:
    return combined([table.column(name).codes for name in columns])


def is_unique(table: Table, columns: Sequence[str]) -> bool:
    return bool(row_keys(table, columns).max(initial=-1) + 1 == len(table))


def shared_columns(table: Table, other: Table) -> list[str]:
    """The columns of `table` whose names `other` has too, and that could be a key."""
    theirs = set(map(without_joiners, other.columns))
    shared = [name for name in table.columns if without_joiners(name) in theirs]
    return [name for name in shared if not _NO_KEY.fullmatch(without_joiners(name))] or shared


def _lost_its_zeros(padded: list[str], bare: list[str]) -> bool:
    """Whether one table writes 001 to 120 and the other 1 to 120, as after a spreadsheet has saved it."""
    padded, bare = ([label for label in labels if label] for labels in (padded, bare))
    return (
        all(label.isdecimal() for label in (*padded, *bare))
        and len(set(map(len, padded))) == 1
        and any(label[0] == "0" for label in padded)
        and not any(label[0] == "0" and label != "0" for label in bare)
    )


def _as_days(*columns: Column) -> list[list[str]] | None:
    """Columns of dates in one spelling, however each table writes them."""
    if not all(looks_like_dates(column.vocabulary) for column in columns):
        return None
    try:
        dates = [read_dates(column.vocabulary) for column in columns]
    except InputError:
        return None
    if any(date.wrong.any() for date in dates):
        return None
    seconds = (date.day + np.nan_to_num(date.clock) - np.nan_to_num(date.offset) for date in dates)
    return [["" if np.isnan(moment) else str(moment) for moment in moments] for moments in seconds]


def _spelled_alike(ours: Column, theirs: Column, left: list[str], right: list[str]) -> tuple[list[str], ...]:
    if set(filter(None, left)).isdisjoint(right) and (days := _as_days(ours, theirs)):
        left, right = days
    if len({label.casefold() for label in right}) == len(set(right)):
        left, right = ([label.casefold() for label in labels] for labels in (left, right))
    if _lost_its_zeros(left, right) or _lost_its_zeros(right, left):
        left, right = ([label.lstrip("0") or label[:1] for label in labels] for labels in (left, right))
    return left, right


def paired_keys(pairs: Sequence[tuple[Column, Column]]) -> tuple[Keys, Keys]:
    """Codes that are equal where rows of two tables have the same key, and -1 where a key is wholly blank.

    Unless the rule for loose keys is off, dates match in any spelling, lost leading zeros are allowed for,
    and letter case counts only where the second table tells two keys apart by it.
    """
    parts = []
    for ours, theirs in pairs:
        left, right = spellings(ours.vocabulary), spellings(theirs.vocabulary)
        if LOOSE_KEY not in ours.vocabulary.style.undone | theirs.vocabulary.style.undone:
            left, right = _spelled_alike(ours, theirs, left, right)
        codes = pd.factorize(np.array(["", *left, *right], dtype=object))[0][1:]
        parts.append(np.concatenate([codes[: len(left)][ours.codes], codes[len(left) :][theirs.codes]]))
    keys = np.where(np.any(parts, axis=0), combined(parts), -1)
    return keys[: len(pairs[0][0])], keys[len(pairs[0][0]) :]


def first_rows(keys: Keys, among: Keys) -> NDArray[np.int64]:
    """For each key, the first position in `among` that holds it, or -1."""
    first = np.full(max(keys.max(initial=0), among.max(initial=0)) + 2, -1)
    firsts = np.flatnonzero(~pd.Series(among, copy=False).duplicated().to_numpy())
    first[among[firsts]] = firsts
    first[-1] = -1
    return first[keys]


def repeated_keys(keys: Keys) -> NDArray[np.bool_]:
    """Which rows have the key of an earlier row."""
    return first_rows(keys, keys) != np.arange(len(keys))

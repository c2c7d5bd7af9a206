"""Rows identified by the labels in one or more columns."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from analysis.errors import InputError
from surveys.cells.column import Column, Lent, as_numpy, as_texts, long_runs, looked_up, matching
from surveys.cells.labels import spelled_texts
from surveys.cells.moments import looks_like_dates, read_dates
from surveys.table import Table, without_joiners

Keys = NDArray[np.int64]
LOOSE_KEY = "loose-key"
_MOST_HASHED = 100_000
# Remarks and row numbers, which two tables can both have without their meaning the same.
_NO_KEY = re.compile(r"comments?|notes?|remarks?|kommentar|merknad|bemerkung|column1|rowname|unnamed:0|\.*1")


def combined(parts: Sequence[NDArray[np.integer] | NDArray[np.bool_]]) -> Keys:
    """Number each row's combination of these codes (each ≥ -1), from 0 in order of appearance."""
    rows = len(parts[0])
    # Numbering is the slow step. Runs of equal rows need it once, and rows with a serial number not at all.
    if runs := long_runs(parts):
        return np.repeat(combined([part[runs[0]] for part in parts]), runs[1])
    keys, span = np.zeros(rows, dtype=np.int64), 1
    for part in parts:
        width = int(part.max(initial=0)) + 2
        if rows < width < 2 * rows and np.bincount(part + 1).max() == 1:
            return np.arange(rows)
        if span * width * rows >= 2**61:
            keys, span = _numbered(keys), rows
        keys *= width
        keys += part
        keys += 1
        span *= width
    return _numbered(keys)


def _numbered(keys: Keys) -> Keys:
    """Number the distinct keys from 0 in order of appearance, overwriting them."""
    rows, most = len(keys), int(keys.max(initial=0))
    if rows >= _MOST_HASHED and most < rows:  # Small keys can be looked up, with no hashing.
        first = first_of_each(keys)
        numbers, present = np.empty_like(first), np.flatnonzero(first >= 0)
        numbers[present[first[present].argsort()]] = np.arange(len(present))
        return numbers.take(keys)
    if min(rows, most) < _MOST_HASHED or most * rows >= 2**61:
        return pd.factorize(keys, size_hint=min(rows, most) + 1)[0]
    # Millions of keys are sorted several times quicker than they are hashed. The low bits keep their rows.
    keys <<= (bits := rows.bit_length())
    keys |= np.arange(rows, dtype=np.int32)
    keys.sort()
    order = keys & (2**bits - 1)
    keys >>= bits
    starts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1]))
    is_first = np.zeros(rows, dtype=bool)
    is_first[firsts := order[starts]] = True
    keys[order] = np.repeat(np.cumsum(is_first, dtype=np.int32)[firsts] - 1, np.diff(starts, append=rows))
    return keys


def filled_keys(parts: Sequence[NDArray[np.integer]]) -> Keys:
    """Number the combinations as `combined` does, but give -1 to a row whose every part is -1."""
    keys = combined(parts)
    keys[np.all([part < 0 for part in parts], axis=0)] = -1
    return keys


def row_keys(table: Table, columns: Sequence[str]) -> Keys:
    return combined([table.column(name).codes for name in columns])


def is_unique(table: Table, columns: Sequence[str]) -> bool:
    return bool(row_keys(table, columns).max(initial=-1) + 1 == len(table))


def by_source(table: Table, beside: str) -> list[Table]:
    """Group a table's columns by the table that they came from, each group with the column `beside`.

    The columns that were joined from one table have a row only for each of its rows and each label `beside`.
    """
    own, parts = table.parts(beside), []
    rows = {
        name: each.rows if isinstance(each := table.store[name], Lent) else None for name in table.columns
    }
    for shared in {id(each): each for each in rows.values()}.values():
        part = table.only([*(name for name in rows if rows[name] is shared), *own])
        if shared is not None:
            part = part.rows(first_of_each(combined([shared, table.column(beside).codes])))
        parts.append(part)
    return parts


def shared_columns(table: Table, other: Table) -> list[str]:
    """The columns of `table` whose names `other` has too, and that could be a key."""
    theirs = set(map(without_joiners, other.columns))
    shared = [name for name in table.columns if without_joiners(name) in theirs]
    return [name for name in shared if not _NO_KEY.fullmatch(without_joiners(name))] or shared


def lost_its_zeros(padded: pa.Array, bare: pa.Array) -> bool:
    """Whether one table writes 001 to 120 and the other 1 to 120, as after a spreadsheet has saved it."""
    return bool(
        pc.any(pc.starts_with(padded, "0")).as_py()
        and matching(padded, r"\p{Nd}*").all()
        and len({*pc.utf8_length(padded).unique().to_pylist()} - {0}) == 1
        and matching(bare, r"0?|[^0\P{Nd}]\p{Nd}*").all()
    )


def _as_days(*columns: Column) -> list[pa.Array] | None:
    """Spell columns of dates alike, however each table writes them. None unless all are dates."""
    if not all(looks_like_dates(column.vocabulary) for column in columns):
        return None
    try:
        dates = [read_dates(column.vocabulary) for column in columns]
    except InputError:
        return None
    if any(date.wrong.any() for date in dates):
        return None
    seconds = (date.day + np.nan_to_num(date.clock) - np.nan_to_num(date.offset) for date in dates)
    return [as_texts("" if np.isnan(moment) else str(moment) for moment in moments) for moments in seconds]


def _folded(texts: pa.Array) -> pa.Array:
    plain = pc.all(pc.string_is_ascii(texts)).as_py()
    return pc.ascii_lower(texts) if plain else as_texts(map(str.casefold, texts.to_pylist()))


def _spelled_alike(ours: Column, theirs: Column, left: pa.Array, right: pa.Array) -> tuple[pa.Array, ...]:
    if not as_numpy(pc.is_in(left, right))[~matching(left, "")].any() and (days := _as_days(ours, theirs)):
        left, right = days
    if (folded := _folded(right)).equals(right) or len(folded.unique()) == len(right.unique()):
        left, right = _folded(left), folded
    if lost_its_zeros(left, right) or lost_its_zeros(right, left):
        left, right = (pc.replace_substring_regex(texts, "^0+(.+)$", r"\1") for texts in (left, right))
    return left, right


def _in_common(*columns: Column) -> NDArray[np.int32]:
    """Code the rows of both columns alike, with -1 where blank. Only the smaller vocabulary is hashed."""
    few, codes = min((column.vocabulary.texts for column in columns), key=len), []
    for column in columns:
        texts = column.vocabulary.texts
        places = pc.coalesce(pc.index_in(texts, few), len(few) + np.arange(len(texts)))
        codes.append(
            looked_up(as_numpy(pc.if_else(pc.equal(texts, ""), -1, places).cast("int32")), column.codes)
        )
    return np.concatenate(codes)


def paired_keys(pairs: Sequence[tuple[Column, Column]]) -> tuple[Keys, Keys]:
    """Codes that are equal where rows of two tables have the same key, and -1 where a key is wholly blank.

    Unless the rule for loose keys is off, dates match in any spelling, lost leading zeros are allowed for,
    and letter case counts only where the second table tells two keys apart by it.
    """
    if runs := long_runs([ours.codes for ours, _ in pairs]):
        firsts, others = paired_keys([(ours.take(runs[0]), theirs) for ours, theirs in pairs])
        return np.repeat(firsts, runs[1]), others
    parts = []
    for ours, theirs in pairs:
        left, right = spelled_texts(ours.vocabulary), spelled_texts(theirs.vocabulary)
        if LOOSE_KEY not in ours.vocabulary.style.undone | theirs.vocabulary.style.undone:
            left, right = _spelled_alike(ours, theirs, left, right)
        parts.append(_in_common(ours.respelled(left).settled(), theirs.respelled(right).settled()))
    keys = filled_keys(parts)
    return keys[: len(pairs[0][0])], keys[len(pairs[0][0]) :]


def first_of_each(keys: NDArray[np.signedinteger]) -> NDArray[np.int64]:
    """The first row with each key from 0."""
    return first_rows(np.arange(keys.max(initial=-1) + 1), keys)


def first_rows(keys: Keys, among: NDArray[np.signedinteger]) -> NDArray[np.int64]:
    """For each key, the first position in `among` that holds it, or -1."""
    first = np.full(max(keys.max(initial=0), among.max(initial=0)) + 2, len(among))
    rows = runs[0] if (runs := long_runs([among])) else np.arange(len(among))
    np.minimum.at(first, among[rows] if runs else among, rows)
    first[first == len(among)] = first[-1] = -1
    return first[keys]


def repeated_keys(keys: Keys) -> NDArray[np.bool_]:
    """Which rows have the key of an earlier row."""
    repeated, firsts = np.ones(len(keys), dtype=bool), first_of_each(keys)
    repeated[firsts[firsts >= 0]] = False
    return repeated

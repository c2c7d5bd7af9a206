"""The columns whose header and cells suit a role."""

import itertools
import re
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Mask
from analysis.settings import comma_list
from surveys.cells.column import Column, as_texts, matching, occurrences
from surveys.cells.labels import missing_labels, unsexed_labels
from surveys.cells.moments import looks_like_dates
from surveys.cells.notations import (
    duration,
    in_completed_years,
    in_plain_numbers,
    latitude,
    length_class,
    longitude,
    without_units,
)
from surveys.cells.numbers import MISSING_WORDS, negative_codes, read_numbers
from surveys.roles.headers import PATTERNS, is_ordinary, rank
from surveys.roles.words import is_rate, unknown_words
from surveys.table import Table, numeric_share

Roles = dict[str, str | tuple[str, ...]]
_MOST_UNKNOWN_WORDS = 2
_MOST_COMPARED, _CLEAR_RISE = 5000, 0.25
_SAME_PLACE_DEGREES = 0.01
_BINOMIAL = re.compile(
    r"[A-Z][a-z]+(?:us|a|um|[eioy]s|on|[aeoy]x|o|ops) "
    r"(?:[a-z]{2,}(?:us|a|um|[ei]s|i|ae|[aeo]r|[aeo]x|ns)|spp?\.?)"
)
_AREA_UNIT = re.compile(r"(?i)(?:m|mi)\^?[2²]|\bsq")
_SPELLED_DATE = (
    r".*(?:\d[-/. ]+\w+[-/., ]+\d\d|\pL{3}\.? \d\d?,? \d\d|\d\pL{3}\d\d).*"
    r"|(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])(?:[t _]\d.*)?"
)


def _filled(column: Column) -> bool:
    return not column.equals("").all()


def _numbers(low: float = 0, high: float = np.inf) -> Callable[[Column], bool]:
    """Make a test of whether a column is mostly numbers in this range. The analysis reports stray cells."""

    def fits(column: Column) -> bool:
        column = without_units(column)[0]
        if numeric_share(column) <= 0.5:
            return False
        values = read_numbers(column.vocabulary).values
        counts = occurrences(column) * (~np.isnan(values) & ~negative_codes(column.vocabulary))
        return bool(counts[(values >= low) & (values <= high)].sum() >= counts.sum() / 2)

    return fits


def _times(column: Column) -> bool:
    return bool(column.vocabulary.matching(r"\d[\d.,]*|.*\d[:h]\d\d.*|\d+ ?[ap]m").any())


def _region(column: Column) -> bool:
    fractional = column.vocabulary.matching(r"\d*[.,]\d*[1-9]\d*").any()
    return _filled(column) and not fractional and len(column.vocabulary) <= max(2, len(column) / 5)


_FITS: dict[str, Callable[[Column], bool]] = {
    **dict.fromkeys(("count", "weight", "width"), _numbers()),
    # Only short durations, since a tow time of 14:35 is a time of day.
    "effort": lambda column: _numbers()(column) or _numbers(0, 3)(in_plain_numbers(column, duration)),
    "length": lambda column: _numbers()(column) or _numbers()(in_plain_numbers(column, length_class)),
    "age": lambda column: _numbers()(in_completed_years(column)),
    **dict.fromkeys(("released", "recaptured", "at_large", "frequency"), _numbers()),
    "depth": _numbers(-np.inf),
    "lon": lambda column: _numbers(-180, 360)(in_plain_numbers(column, longitude)),
    "lat": lambda column: _numbers(-90, 90)(in_plain_numbers(column, latitude)),
    "year": _numbers(0, 2200),
    "day": _numbers(1, 31),
    "date": lambda column: looks_like_dates(column.vocabulary),
    "time": _times,
    "region": _region,
    "taxon": lambda column: _filled(column) and numeric_share(column) < 0.5,
}


def candidates(tables: list[Table], role: str, *, loosely: bool = False) -> Iterator[str]:
    """The columns that could play a role, best first.

    `loosely` adds, last, those whose header also has words that are not understood. A column whose role a
    layout declares comes first for that role, and plays no other.
    """

    def place(table: Table, name: str) -> int | None:
        if declared := table.store[name].vocabulary.role:
            return -1 if declared == role else None
        if (exact := rank(name, role)) is not None or not loosely or (role == "count" and is_rate(name)):
            return exact
        unknown = unknown_words(name, role)
        return len(PATTERNS[role]) + unknown if unknown and unknown <= _MOST_UNKNOWN_WORDS else None

    named = [(place(table, name), name, table) for table in tables for name in table.columns]
    for _, name, table in sorted(
        (item for item in named if item[0] is not None), key=lambda item: item[0] or 0
    ):
        if role in ("region", "site") and _is_a_size(table, name):
            continue
        if _FITS.get(role, _filled)(table.column(name)):
            yield name


def _is_a_size(table: Table, name: str) -> bool:
    """Whether a column holds measurements, and so names no group: an "area" may be either."""
    column = table.column(name)
    if column.vocabulary.role or numeric_share(without_units(column)[0]) < 1:
        return False
    if table.unit(name) or rank(name, "stratum_area") == 0 or _AREA_UNIT.search(name):
        return True
    if rank(name, "stratum_area") is None:
        return False
    # A swept area has decimals, and each stratum has an area of its own.
    sizes = np.count_nonzero(occurrences(column))
    return bool(column.matching(r"\d*[.,]\d*[1-9]\d*").mean() > 0.5 and sizes > 2) or any(
        len(table.levels(stratum)) == sizes == len(table.levels(comma_list([stratum, name])))
        for stratum in candidates([table], "stratum")
    )


def species_column(table: Table) -> Roles:
    """The column of species by its header, or else one under any header that holds Latin names."""
    if found := pick([table], "species"):
        return found
    for name in table.columns:
        vocabulary = table.store[name].vocabulary
        texts = [text for text in vocabulary.texts[:50].to_pylist() if text]
        latin = sum(bool(_BINOMIAL.fullmatch(text)) for text in texts)
        if latin > max(1, 0.7 * len(texts)) and not vocabulary.role and not is_ordinary(name):
            return {"species": name}
    return {}


def pick(tables: list[Table], *roles: str) -> Roles:
    """The best column for each role that has one. No column plays two."""
    found: Roles = {}
    for role in roles:
        if name := next((name for name in candidates(tables, role) if name not in found.values()), None):
            found[role] = _signed_twin(tables, name) if role in ("lon", "lat") else name
    return found


def _signed_twin(tables: list[Table], name: str) -> str:
    """Find a column that gives the same degrees as this one, but with their minus; or else keep this one."""
    table = next(table for table in tables if name in table.store)
    if table.store[name].vocabulary.role:
        return name
    table = thinned(table)
    for other in table.columns:
        if any(text.startswith("-") for text in table.store[other].vocabulary.texts[:5].to_pylist()):
            ours, theirs = values_of(table, name), _signed_values(table.column(other))
            known = ours > 0
            if known.any() and np.mean((np.abs(ours + theirs) < _SAME_PLACE_DEGREES)[known]) > 0.5:
                return other
    return name


def _signed_values(column: Column) -> Floats:
    return read_numbers(column.vocabulary).values[column.codes]


def thinned(table: Table) -> Table:
    """Take enough evenly spaced rows to compare columns by."""
    return table.rows(slice(None, None, len(table) // _MOST_COMPARED + 1))


def pick_rising(table: Table, first: str, second: str) -> Roles:
    """The columns for two roles whose values rise together, as ages and lengths do.

    The best headers win, unless another column clearly goes better with one of them: an age at capture
    does not go with a back-calculated length. A header with unknown words needs the cells' support.
    """
    ones, others = (list(candidates([table], role, loosely=True))[:3] for role in (first, second))
    pairs = [*itertools.product(ones[:1], others), *itertools.product(ones[1:], others[:1])]
    sure = pick([table], first, second)
    if not pairs or pairs == [tuple(sure.values())]:
        return sure
    rows = thinned(table)
    values = pd.DataFrame({name: values_of(rows, name) for name in {*ones, *others}})
    rises = np.nan_to_num([values[list(pair)].corr("spearman", 5).to_numpy()[0, 1] for pair in pairs])
    best = int(np.argmax(rises >= rises.max() - _CLEAR_RISE))
    one, other = pairs[best]
    return {first: one, second: other} if one != other and rises[best] >= _CLEAR_RISE else sure


def values_of(table: Table, name: str) -> Floats:
    """Each row's number, as far as it can be read without a question or a note. Codes such as -9 are NaN."""
    column = without_units(in_completed_years(table.column(name)))[0]
    vocabulary = column.vocabulary
    return np.where(negative_codes(vocabulary), np.nan, read_numbers(vocabulary).values)[column.codes]


def non_groups(table: Table, name: str) -> Mask:
    """Which of a column's distinct texts name no group: `NA` and the like, or a code for unsexed."""
    vocabulary = table.column(name).vocabulary
    missing = missing_labels(vocabulary)
    return missing if rank(name, "sex") is None else missing | unsexed_labels(vocabulary)


def dated_columns(table: Table) -> list[str]:
    """The columns that are surely dates. Of bare numbers, only those like 20240131 are."""
    vocabularies = {name: table.store[name].vocabulary for name in table.columns}
    firsts = {name: vocabulary.texts[:20].to_pylist() for name, vocabulary in vocabularies.items()}
    # All columns at once, since the pattern takes longer to compile than to match.
    texts = as_texts(text for each in firsts.values() for text in each)
    column = np.repeat(np.arange(len(firsts)), [len(each) for each in firsts.values()])
    given = ~matching(texts, MISSING_WORDS)
    spelled, cells = (
        np.bincount(column[rows], minlength=len(firsts))
        for rows in (given & matching(texts, _SPELLED_DATE), given)
    )
    return [
        name
        for name in itertools.compress(firsts, spelled > cells / 2)
        if looks_like_dates(vocabularies[name])
    ]


def count_and_weight(table: Table) -> Roles:
    found = pick([table], "count", "weight")
    return found if len(found) == 2 else pick_rising(table, "count", "weight")

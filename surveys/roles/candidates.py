"""The columns whose header and cells suit a role."""

from collections.abc import Callable, Iterator

import numpy as np

from surveys.cells.column import Column, occurrences
from surveys.cells.moments import looks_like_dates
from surveys.cells.notations import (
    duration,
    in_completed_years,
    in_plain_numbers,
    latitude,
    length_class,
    longitude,
)
from surveys.cells.numbers import negative_codes, read_numbers
from surveys.roles.headers import rank
from surveys.table import Table, numeric_share

Roles = dict[str, str | tuple[str, ...]]


def _filled(column: Column) -> bool:
    return not column.equals("").all()


def _numbers(low: float = 0, high: float = np.inf) -> Callable[[Column], bool]:
    """Mostly numbers, mostly in this range: a stray cell is for the analysis to report by its line."""

    def fits(column: Column) -> bool:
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
    **dict.fromkeys(("count", "weight"), _numbers()),
    # Only short durations, since a tow time of 14:35 is a time of day.
    "effort": lambda column: _numbers()(column) or _numbers(0, 3)(in_plain_numbers(column, duration)),
    "length": lambda column: _numbers()(column) or _numbers()(in_plain_numbers(column, length_class)),
    "age": lambda column: _numbers()(in_completed_years(column)),
    **dict.fromkeys(("released", "recaptured", "at_large"), _numbers()),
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


def candidates(tables: list[Table], role: str) -> Iterator[str]:
    """The columns that could play a role, best first."""
    named = [(rank(name, role), name, table) for table in tables for name in table.columns]
    for _, name, table in sorted(
        (item for item in named if item[0] is not None), key=lambda item: item[0] or 0
    ):
        if _FITS.get(role, _filled)(table.column(name)):
            yield name


def pick(tables: list[Table], *roles: str) -> Roles:
    """The best column for each role that has one. No column plays two."""
    found: Roles = {}
    for role in roles:
        if name := next((name for name in candidates(tables, role) if name not in found.values()), None):
            found[role] = name
    return found

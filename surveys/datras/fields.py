"""Fields as numbers, codes and lengths, and values as columns again."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike, NDArray

from analysis.arrays import Floats, Mask
from surveys.cells.column import Column, Style, looked_up
from surveys.cells.labels import spellings
from surveys.cells.numbers import read_numbers
from surveys.keys import row_keys
from surveys.table import Table

# The centimetres in one unit of LngtClass, and in one class, for each LngtCode.
_UNITS = {".": 0.1, "0": 0.1, "1": 1, "2": 1, "5": 1}
_WIDTHS = {".": 0.1, "0": 0.5, "1": 1, "2": 2, "5": 5}


def values(table: Table, name: str, *, signed: bool = False) -> Floats:
    """A field's numbers. Unless `signed`, any negative one is missing: weights have -900 as well as -9."""
    reading = table.reading(name)
    table.refuse(name, reading.wrong, "which is not a number")
    found = reading.values if signed else np.where(reading.values >= 0, reading.values, np.nan)
    return looked_up(found, table.column(name).codes)


def numbers_if_any(table: Table, name: str) -> Floats:
    """A field's numbers, with NaN for anything else, so that a stray cell cannot stop the reading."""
    if name not in table.store:
        return np.full(len(table), np.nan)
    return looked_up(read_numbers(table.column(name).vocabulary).values, table.column(name).codes)


def distinct_codes(table: Table, name: str) -> NDArray[np.str_]:
    return np.array([text.upper()[:12] for text in spellings(table.column(name).vocabulary)], dtype=str)


def codes(table: Table, name: str) -> NDArray[np.str_]:
    """Each row's code, in capitals. On a long table, `has_code` is far quicker."""
    return distinct_codes(table, name)[table.column(name).codes]


def has_code(table: Table, name: str, *wanted: str) -> Mask:
    return looked_up(np.isin(distinct_codes(table, name), wanted), table.column(name).codes)


def lengths(table: Table) -> Floats:
    """The lower bound of each row's length class, in cm."""
    unit = _by_length_code(table, _UNITS)
    if (plus := has_code(table, "LngtCode", "9")).any():
        # A plus group does not state its unit; it is that of the species' other rows, if they agree.
        alike = row_keys(table, ["Species", "Country"])
        most, least = highest(unit, alike), -highest(-unit, alike)
        unit[plus] = np.where(most == least, most, np.nan)[alike[plus]]
    return np.round(values(table, "LngtClass") * unit, 6)


def class_widths(table: Table) -> Floats:
    """The width of each row's length class, in cm."""
    return _by_length_code(table, _WIDTHS)


def _by_length_code(table: Table, sizes: dict[str, float]) -> Floats:
    known = np.array([sizes.get(code, np.nan) for code in distinct_codes(table, "LngtCode")], dtype=float)
    return looked_up(known, table.column("LngtCode").codes)


def highest(numbers: ArrayLike, keys: ArrayLike) -> Floats:
    """The largest number for each key from 0, or NaN where it has none."""
    found = np.full(np.asarray(keys).max(initial=-1) + 1, np.nan)
    np.fmax.at(found, np.asarray(keys), np.asarray(numbers, dtype=float))
    return found


def totals(numbers: ArrayLike, keys: ArrayLike) -> Floats:
    """The sum for each key from 0, leaving out NaN. Unlike `bincount`, it does not gather rounding errors."""
    keys = np.asarray(keys)
    groups = pd.Categorical.from_codes(keys, pd.RangeIndex(keys.max(initial=-1) + 1), validate=False)
    return (
        pd.Series(np.asarray(numbers), copy=False).groupby(pd.Index(groups), observed=False).sum().to_numpy()
    )


def any_alike(mask: ArrayLike, keys: ArrayLike) -> Mask:
    """Whether `mask` is true in any row with each row's key."""
    return (highest(mask, keys) > 0)[np.asarray(keys)]


def number_column(numbers: ArrayLike) -> Column:
    rounded = pa.array(np.round(np.asarray(numbers, dtype=float), 12), from_pandas=True)
    encoded = pc.dictionary_encode(rounded, null_encoding="encode")
    return Column.of(encoded.dictionary).take(encoded.indices.to_numpy()).styled(Style(typed=True))

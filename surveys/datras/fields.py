"""Fields as numbers, codes and lengths, and values as columns again."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike, NDArray

from analysis.arrays import Floats
from surveys.cells.column import Column, Style
from surveys.cells.labels import spellings
from surveys.cells.numbers import read_numbers
from surveys.table import Table

# The centimetres in one unit of LngtClass, and in one class, for each LngtCode.
_LENGTH_CODES = {".": (0.1, 0.1), "0": (0.1, 0.5), "1": (1, 1), "2": (1, 2), "5": (1, 5)}


def values(table: Table, name: str, *, signed: bool = False) -> Floats:
    """Unless `signed`, any negative value is missing: weights have -900 and -100 as well as -9."""
    reading = table.reading(name)
    table.refuse(name, reading.wrong, "which is not a number")
    found = reading.values[table.column(name).codes]
    return found if signed else np.where(found >= 0, found, np.nan)


def numbers_if_any(table: Table, name: str) -> Floats:
    """NaN for anything but a number: a stray cell here must not stop the file from being read."""
    if name not in table.store:
        return np.full(len(table), np.nan)
    return read_numbers(table.column(name).vocabulary).values[table.column(name).codes]


def codes(table: Table, name: str) -> NDArray[np.str_]:
    column = table.column(name)
    return np.array([text.upper()[:12] for text in spellings(column.vocabulary)], dtype=str)[column.codes]


def lengths(table: Table, species: NDArray[np.integer]) -> tuple[Floats, Floats]:
    """The lower bound of each row's length class, and the class's width, in cm."""
    code = codes(table, "LngtCode")
    unit, width = np.full((2, len(table)), np.nan)
    for name, (scale, step) in _LENGTH_CODES.items():
        unit[code == name], width[code == name] = scale, step
    if (code == "9").any():
        # A plus group does not state its unit; it is that of the species' other rows, if they agree.
        usual = pd.Series(unit).groupby([species, table.column("Country").codes])
        unit = np.where((code == "9") & (usual.transform("nunique") == 1), usual.transform("first"), unit)
    return np.round(values(table, "LngtClass") * unit, 6), width


def number_column(numbers: ArrayLike) -> Column:
    rounded = pa.array(np.round(np.asarray(numbers, dtype=float), 12), from_pandas=True)
    encoded = pc.dictionary_encode(rounded, null_encoding="encode")
    return Column.of(encoded.dictionary).take(encoded.indices.to_numpy()).styled(Style(typed=True))

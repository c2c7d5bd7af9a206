"""The year in a cell that holds a year, a season such as 2019/20, a date, or a cruise such as 201001."""

import numpy as np
import pyarrow.compute as pc

from analysis.arrays import Floats
from surveys.cells.column import Column
from surveys.cells.numbers import negative_codes, read_numbers

_LATEST = 2200
_IN_TEXT = r"(?:^|\D)(?P<year>(?:19|20)\d\d)(?:$|\D|\d\d(?:\d\d)?(?:$|\D))"


def years_in(column: Column) -> Floats:
    """Each row's year, or NaN. A whole number up to 2200 is a year as it stands, as 87 or 3 may be."""
    vocabulary = column.vocabulary
    numbers = np.where(negative_codes(vocabulary), np.nan, read_numbers(vocabulary).values)
    found = pc.struct_field(pc.extract_regex(vocabulary.texts, _IN_TEXT), "year")
    spelled = np.array(found.to_pylist(), dtype=float)
    return np.where((numbers >= 0) & (numbers <= _LATEST), np.floor(numbers), spelled)[column.codes]

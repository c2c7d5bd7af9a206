"""Keys are numbered in order of appearance, by whichever way is quickest for their size."""

import numpy as np
import pandas as pd
import pytest

from surveys.cells.column import Column, looked_up, occurrences
from surveys.keys import combined, first_rows, paired_keys, repeated_keys

ROWS = 150_000


@pytest.mark.parametrize("run", [1, 5])
@pytest.mark.parametrize("widths", [(3, 4), (300, 300), (900, 900), (10**6, 10**6, 10**6, 50)])
def test_many_keys_are_numbered_as_pandas_numbers_groups(widths, run):
    rng = np.random.default_rng(1)
    again = rng.integers(0, ROWS, ROWS).repeat(run)
    frame = pd.DataFrame({at: rng.integers(-1, width, ROWS)[again] for at, width in enumerate(widths)})
    keys = combined([frame[at].to_numpy(np.int32) for at in frame])
    assert np.array_equal(keys, frame.groupby(list(frame), sort=False).ngroup())
    assert np.array_equal(repeated_keys(keys), frame.duplicated())
    assert np.array_equal(first_rows(keys, keys), np.flatnonzero(~frame.duplicated())[keys])


def test_runs_of_rows_find_the_rows_that_they_find_one_by_one():
    ours, theirs = Column.of(["b", "", "A", "c"]), Column.of(["a", "b", ""])
    runs = np.arange(4).repeat(3)
    assert (
        first_rows(*paired_keys([(ours.take(runs), theirs)])).tolist()
        == np.repeat([1, -1, 0, -1], 3).tolist()
    )


def test_a_long_column_is_looked_up_and_counted_in_pieces():
    column = Column.of(numbers := np.arange(ROWS) % 7).narrowed()
    assert np.array_equal(looked_up(np.arange(7) * 2, column.codes), numbers * 2)
    assert np.array_equal(occurrences(column), np.bincount(numbers))
    assert np.array_equal(column.take(numbers > 4).compacted().codes, numbers[numbers > 4] - 5)


@pytest.mark.parametrize("size", [2, 126, 127, 128, 40_000])
@pytest.mark.parametrize("lost", [[], [0], [1], [0, 1, 90]])
def test_a_narrow_column_keeps_its_cells_and_only_their_texts(size, lost):
    """The last text first comes long after the others."""
    numbers = np.append(np.arange(ROWS) % (size - 1), size - 1)
    kept = ~np.isin(numbers, lost)
    column = Column.of(numbers).narrowed().take(kept).compacted().widened()
    assert np.array_equal(column.texts().cast("int64"), numbers[kept])
    assert len(column.vocabulary) == len(set(numbers[kept]))
    assert column.codes.dtype == np.int32

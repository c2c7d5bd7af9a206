"""The size of a value, beside what Python and Arrow say they allocated for it."""

import gc
import tracemalloc

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from service.footprint import bytes_held

ROWS = 200_000
VALUES = {
    "views of one array": lambda: [(whole := np.ones(ROWS)), whole[5:], whole.reshape(2, -1).T],
    "a view that keeps its array alive": lambda: np.ones(ROWS)[:1],
    "a constant": lambda: (np.ones(ROWS), np.broadcast_to(0, 100 * ROWS)),
    "a frame": lambda: pd.DataFrame({"x": np.ones(ROWS), "name": [f"haul {n}" for n in range(ROWS)]}),
    "labels": lambda: {f"haul {n}": [float(n)] for n in range(ROWS)},
    "objects": lambda: np.array([f"haul {n}" for n in range(ROWS)], dtype=object),
    "slices of Arrow text": lambda: [texts := pa.array(np.arange(ROWS)).cast(pa.string()), texts[9:]],
}


@pytest.mark.parametrize("make", VALUES.values(), ids=VALUES)
def test_a_value_s_size_is_what_was_allocated_for_it(make):
    make()
    gc.collect()
    before = pa.total_allocated_bytes()
    tracemalloc.start()
    value = make()
    allocated = tracemalloc.get_traced_memory()[0] + pa.total_allocated_bytes() - before
    tracemalloc.stop()
    assert bytes_held(value) == pytest.approx(allocated, rel=0.2)

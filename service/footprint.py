"""How much memory a value keeps alive."""

import gc
import sys
from types import FunctionType, MethodType, ModuleType

import numpy as np
import pyarrow as pa

_PLAIN = frozenset({str, bytes, int, float, tuple, list, dict, set, frozenset})
_OF_THE_PROGRAM = (type, ModuleType, FunctionType, MethodType)
_OBJECT_BYTES = 64
# A longer collection, such as a column's labels, is judged by a sample.
_MOST_ITEMS = 1000


def bytes_held(value: object) -> int:
    """The size of all that a value refers to, its remembered answers included. What is shared counts once."""
    total, waiting = 0.0, [(value, 1.0)]
    # Holding each object keeps its id from being used again.
    seen: dict[int, object] = {}
    buffers: dict[int, int] = {}
    while waiting:
        item, weight = waiting.pop()
        if id(item) in seen or isinstance(item, _OF_THE_PROGRAM):
            continue
        seen[id(item)] = item
        # The `getsizeof` of a pandas or Arrow object would count its arrays a second time.
        total += weight * (sys.getsizeof(item) if type(item) in _PLAIN else _OBJECT_BYTES)
        if isinstance(item, pa.Array):
            buffers |= {buffer.address: buffer.size for buffer in item.buffers() if buffer is not None}
        elif isinstance(item, np.ndarray) and not isinstance(item.base, np.ndarray):
            total += weight * item.nbytes
        inner = _parts(item)
        step = 1 + len(inner) // _MOST_ITEMS
        waiting += [(each, weight * step) for each in inner[::step]]
    return int(total) + sum(buffers.values())


def _parts(item: object) -> list[object]:
    if isinstance(item, dict):
        return [*item, *item.values()]
    if isinstance(item, np.ndarray):
        if isinstance(item.base, np.ndarray):
            return [item.base]
        return item.ravel().tolist() if item.dtype == object else []
    return item.chunks if isinstance(item, pa.ChunkedArray) else gc.get_referents(item)

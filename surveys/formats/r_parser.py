"""R's serialisation, parsed by `rdata`, which runs no R code. Importing this module takes a second.

`rdata` makes several Python objects for every text cell, and expands `1:n` to any length. The parser here
reads text vectors in bulk instead, and counts what the file expands to. It overrides private methods, so
pyproject.toml holds `rdata` to one minor version.
"""

import io
import struct
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rdata.missing import R_INT_NA
from rdata.parser import DEFAULT_ALTREP_MAP, RData, RObject, RObjectInfo, RObjectType, parse_data
from rdata.parser._parser import parse_r_object_info
from rdata.parser._xdr import ParserXDR

# Roughly the memory that one parsed object takes.
_OBJECT_BYTES = 400
_TWO_INTEGERS = struct.Struct(">ii")
# R's codes for kinds of object, and its flag for one with attributes.
_PASSED_OVER = _WEAK_REFERENCE, _RAW, _PACKAGE, _BASE_NAMESPACE, _UNBOUND = 23, 24, 248, 250, 252
_HAS_ATTRIBUTES = 1 << 9


@dataclass(frozen=True)
class Strings:
    """A character vector: each distinct text with R's encoding flags (None for NA), and a code per cell."""

    distinct: list[tuple[int, bytes | None]]
    codes: NDArray[np.int32]

    def __len__(self) -> int:
        return len(self.codes)


def parse(data: bytes, count: Callable[[int], None]) -> RData:
    """Parse an uncompressed .rds or .rda file. `count` is told of each expansion, in bytes, beforehand."""
    start = 5 if data.startswith(b"RD") else 0
    with warnings.catch_warnings(action="ignore"):
        if data.startswith(b"X\n", start):
            return _BulkParser(data, start + 2, count).parse_all()
        # The rare text and native forms take rdata's own road, with an object for every few bytes.
        count(len(data) * _OBJECT_BYTES // 8)
        return parse_data(data, altrep_constructor_dict=_compact_forms(count))


def _compact_forms(count: Callable[[int], None]) -> dict[bytes, Any]:
    """How to expand each of R's compact (ALTREP) vectors."""

    def sequence(state: RObject) -> tuple[RObjectInfo, Any]:
        length, first, step = state.value
        count(8 * abs(int(length)))
        return replace(state.info, type=RObjectType.REAL), first + step * np.arange(int(length))

    def unwrapped(state: RObject) -> tuple[RObjectInfo, Any]:
        return replace(state.value[0].info, attributes=False), state.value[0].value

    # Numbers that R has yet to turn into text stay numbers, since every cell becomes text later.
    wrappers = [b"deferred_string", b"wrap_list"]
    return {
        **DEFAULT_ALTREP_MAP,
        **dict.fromkeys([b"compact_intseq", b"compact_realseq"], sequence),
        **dict.fromkeys(wrappers, unwrapped),
    }


class _BulkParser(ParserXDR):
    def __init__(self, data: bytes, start: int, count: Callable[[int], None]) -> None:
        super().__init__(memoryview(b""), expand_altrep=True, altrep_constructor_dict=_compact_forms(count))
        # Unlike a view, bytes are shared with the stream, not copied.
        self.data, self.count, self.file = data, count, io.BytesIO(data)
        self.file.seek(start)

    def parse_R_object(  # noqa: N802 (rdata's name)
        self, reference_list: Any = None, bytecode_rep_list: Any = None, info_int: int | None = None
    ) -> RObject:
        """Step over the kinds of object that rdata refuses. Plots and models have them, and tables do not."""
        start = self.file.tell()
        if info_int is not None or (kind := self.data[start + 3]) not in _PASSED_OVER:
            return super().parse_R_object(reference_list, bytecode_rep_list, info_int)
        flags, references = self.parse_int(), [] if reference_list is None else reference_list
        nothing = RObject(parse_r_object_info(RObjectType.NILVALUE.value), None, None)
        if kind == _RAW:
            self._parse_array_values(np.uint8, self.parse_int())
        elif kind == _PACKAGE:
            self.parse_int()
            self._parse_vector_value(references)
        if kind in (_WEAK_REFERENCE, _PACKAGE):
            references.append(nothing)
        if flags & _HAS_ATTRIBUTES:
            self.parse_R_object(references, bytecode_rep_list)
        return nothing

    def _parse_array_values(self, dtype: Any, length: int) -> NDArray[Any]:
        start, stored = self.file.tell(), np.dtype(dtype).newbyteorder(">")
        if not 0 <= length * stored.itemsize <= len(self.data) - start:
            raise EOFError
        self.file.seek(start + length * stored.itemsize)
        # A view in the file's byte order: copies of a whole survey's columns would double the memory.
        return np.frombuffer(self.data, stored, length, start)

    def parse_nullable_int_array(self, *, fill_value: Any = None) -> Any:
        values = self._parse_array(np.int32)
        return np.ma.array(values, mask=missing) if (missing := values == R_INT_NA).any() else values

    def _parse_vector_value(self, reference_list: Any, bytecode_rep_list: Any = None) -> Any:
        start = self.file.tell()
        length = self.parse_int()
        if not 0 <= length <= (len(self.data) - start) // 4:
            raise EOFError
        if length and self.data[start + 7] == RObjectType.CHAR.value:
            return self._strings(length)
        self.count(length * _OBJECT_BYTES)
        self.file.seek(start)
        return super()._parse_vector_value(reference_list, bytecode_rep_list)

    def _strings(self, length: int) -> Strings:
        """Parse a character vector, in which each cell is its flags, its size (-1 for NA) and its bytes."""
        data, at, unpack = self.data, self.file.tell(), _TWO_INTEGERS.unpack_from
        known: dict[bytes, int] = {}
        codes, runs, left = [], [], length
        while left:
            cell = data[at : at + 8 + max(unpack(data, at)[1], 0)]
            # Survey tables repeat a cell down many rows, so runs are taken in doubling steps.
            run = 1
            while 2 * run <= left and data.startswith(cell * run, at + run * len(cell)):
                run *= 2
            codes.append(known.setdefault(cell, len(known)))
            runs.append(run)
            at, left = at + run * len(cell), left - run
        if at > len(data):
            raise EOFError
        self.file.seek(at)
        heads = map(unpack, known)
        distinct = [
            (flags >> 12, None if size < 0 else cell[8:])
            for cell, (flags, size) in zip(known, heads, strict=True)
        ]
        return Strings(distinct, np.repeat(np.array(codes, dtype=np.int32), runs))

"""The data frames in an R file (.rds, .rda, .RData), at any depth of lists."""

import struct
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from rdata.parser import CharFlags, RObject, RObjectType

from analysis.errors import InputError
from surveys.cells.column import Column, as_numpy, as_texts, long_runs
from surveys.formats.r_parser import Strings, parse
from surveys.formats.typed import NamedColumns, TypedTable, as_text, span_column

_NUMBERS = (RObjectType.INT, RObjectType.REAL, RObjectType.LGL)
# The parts of a lubridate period, beside its seconds.
_SECONDS = {"minute": 60, "hour": 3600, "day": 86400}
# All that a damaged file makes rdata raise.
_DAMAGE = (
    *(AssertionError, AttributeError, EOFError, LookupError, OverflowError, RuntimeError),
    *(TypeError, ValueError, struct.error),
)


def read_r_tables(data: bytes, name: str, count: Callable[[int], None]) -> list[TypedTable]:
    """Find each data frame, and name it by its path through the lists, less the start that all share."""
    try:
        parsed = parse(data, count)
        reader = _Frames(name, parsed.extra.encoding)
        found = list(reader.frames(parsed.object, ()))
        while len(found) > 1 and all(len(path) > 1 and path[0] == found[0][0][0] for path, _ in found):
            found = [(path[1:], frame) for path, frame in found]
        tables = [reader.table("/".join(path), frame) for path, frame in found]
    except InputError:
        raise
    except _DAMAGE:
        raise _unreadable(name) from None
    if not (tables := [table for table in tables if table.rows and table.headers]):
        raise InputError(
            f"{name} holds no data frame with rows. In R, turn the table into one with as.data.frame(), and "
            "save that."
        )
    return tables


def _unreadable(name: str) -> InputError:
    return InputError(
        f"{name} cannot be read as an R file: it is damaged or cut short, or holds more than tables. In R, "
        "save just the data frames with saveRDS()."
    )


def _pairs(pairlist: RObject | None) -> Iterator[tuple[str, RObject]]:
    """The tagged items of a pairlist, which holds an object's attributes or a workspace's objects."""
    while pairlist is not None and pairlist.info.type is RObjectType.LIST:
        if (tag := pairlist.tag) is not None:
            yield (tag.referenced_object or tag).value.value.decode(errors="replace"), pairlist.value[0]
        pairlist = pairlist.value[1]


def _floats(numbers: Any) -> NDArray[np.float64]:
    """Convert to floats, with a plain NaN for R's NA, which would signal an error in any arithmetic."""
    values = np.ma.filled(numbers.astype(float), np.nan)
    return np.where(np.isnan(values), np.nan, values)


def _whole(values: NDArray[np.float64]) -> pa.Array:
    missing = ~(np.abs(values) < 2**53)
    return pa.array(np.where(missing, 0, values).astype(np.int64), mask=missing)


def _numbers(values: NDArray[np.float64]) -> Column:
    """Write numbers to the 15 digits that R shows, so that 0.1 + 0.2 is 0.3 and an id has no exponent."""
    distinct, codes = np.unique(values, return_inverse=True)
    others = (distinct > np.floor(distinct)) | (distinct == 0) | (np.abs(distinct) >= 2**53)
    written = as_texts(f"{x:.0f}" if x.is_integer() else f"{x:.15g}" for x in distinct[others].tolist())
    texts = pc.replace_with_mask(_whole(distinct).cast(pa.large_string()), others, written)
    return Column.of(texts).take(codes)


class _Frames:
    def __init__(self, name: str, encoding: str | None) -> None:
        self.name, self.encoding = name, encoding

    def frames(self, item: RObject, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], RObject]]:
        if item.info.type is RObjectType.LIST:
            for label, inner in _pairs(item):
                yield from self.frames(inner, (*path, label))
        elif item.info.type is RObjectType.VEC and "data.frame" in self._attribute(item, "class"):
            yield path, item
        elif item.info.type is RObjectType.VEC:
            labels = self._attribute(item, "names") or [""] * len(item.value)
            for number, (label, inner) in enumerate(zip(labels, item.value, strict=True), start=1):
                yield from self.frames(inner, (*path, label or str(number)))

    def table(self, label: str, frame: RObject) -> TypedTable:
        names = dict(_pairs(frame.attributes)).get("row.names")
        rows = 0 if names is None else len(names.value)
        if names is not None and names.info.type is RObjectType.INT and np.ma.is_masked(names.value):
            rows = abs(int(names.value[1]))  # R's short form of 1:n is (NA, -n).
        headers = self._attribute(frame, "names") or [""] * len(frame.value)
        return TypedTable(label, rows, headers, partial(self._columns, frame, headers, rows))

    def _columns(self, frame: RObject, headers: list[str], rows: int) -> NamedColumns:
        try:
            names = dict(_pairs(frame.attributes))["row.names"]
            if names.info.type is RObjectType.STR and not self._texts(names).matching(r"[\d.]+").all():
                yield "Row name", self._texts(names)
            for header, vector in zip(headers, frame.value, strict=True):
                with np.errstate(all="ignore"):
                    found = self._named(header, vector)
                yield from (
                    (name, each if each is None or len(each) == rows else None) for name, each in found
                )
        except _DAMAGE:
            raise _unreadable(self.name) from None

    def _named(self, header: str, vector: RObject) -> NamedColumns:
        """Convert one of R's columns to one of ours, or to two if it holds positions."""
        classes = set(self._attribute(vector, "class"))
        if classes & {"sfc_POINT", "sfc_LINESTRING"}:
            return self._positions(header, vector)
        if classes & {"hms", "Duration", "Period"}:
            parts = dict(_pairs(vector.attributes))
            others = (size * _floats(parts[name].value) for name, size in _SECONDS.items() if name in parts)
            return [span_column(header, _whole(sum(others, _floats(vector.value)).round()))]
        if classes == {"difftime"}:
            header = f"{header} ({self._attribute(vector, 'units')[0]})"
        return [(header, self._column(vector, classes))]

    def _positions(self, header: str, shapes: RObject) -> NamedColumns:
        """Convert sf's points, or the starts of its lines. Projected ones are not called degrees."""
        points = np.full((len(shapes.value), 2), np.nan)
        for row, shape in enumerate(shapes.value):
            if step := int((self._attribute(shape, "dim") or ["1"])[0]):
                points[row] = _floats(shape.value)[[0, step]]
        system = dict(_pairs(shapes.attributes))["crs"].value
        texts = (
            text
            for part in system
            if part.info.type is RObjectType.STR
            for text in self._texts(part).texts().to_pylist()
        )
        projected = any(text.startswith("PROJC") for text in texts) or (np.abs(points) > [360, 90]).any()
        names = ("X", "Y") if projected else ("Longitude", "Latitude")
        return [
            (f"{name} ({header})", _numbers(values)) for name, values in zip(names, points.T, strict=True)
        ]

    def _column(self, vector: RObject, classes: set[str]) -> Column | None:
        if vector.info.type is RObjectType.STR:
            return self._texts(vector)
        if "POSIXlt" in classes:
            return self._clock_times(vector)
        if vector.info.type not in _NUMBERS:
            return None
        if "integer64" in classes:
            whole = vector.value.astype(np.float64).view(np.int64)
            return Column.of(pa.array(whole, mask=whole == np.iinfo(np.int64).min))
        # Each distinct number is converted once.
        values = vector.value
        runs = long_runs([np.ma.getdata(values).view(f"u{values.itemsize}"), np.ma.getmaskarray(values)])
        values = (values[runs[0]] if runs else values).astype(values.dtype.newbyteorder("="), copy=False)
        encoded = pc.dictionary_encode(pa.array(values), null_encoding="encode")
        column = self._converted(vector, classes, _floats(as_numpy(encoded.dictionary.cast(pa.float64()))))
        if column is None:
            return None
        column = column.narrowed().recoded(encoded.indices.to_numpy())
        return Column(np.repeat(column.codes, runs[1]), column.vocabulary) if runs else column

    def _converted(self, vector: RObject, classes: set[str], values: NDArray[np.float64]) -> Column | None:
        if "factor" in classes or vector.info.type is RObjectType.LGL:
            levels = self._attribute(vector, "levels") if "factor" in classes else ["FALSE", "TRUE"]
            places = np.nan_to_num(values + ("factor" not in classes)).astype(np.int64)
            return Column.of(as_texts(["", *levels])).take(places)
        if (times := self._times(vector, classes, values)) is not None:
            return as_text(times)
        # A file from SPSS declares its own missing codes.
        codes, ends = (
            [float(text) for text in self._attribute(vector, name)] for name in ("na_values", "na_range")
        )
        missing = np.isin(values, codes) | ((values >= ends[0]) & (values <= ends[1]) if ends else False)
        return _numbers(np.where(missing, np.nan, values))

    def _times(self, vector: RObject, classes: set[str], values: NDArray[np.float64]) -> pa.Array | None:
        """Convert the dates and times of base R, data.table and chron. None for a plain number."""
        if "POSIXct" in classes:
            seconds = _whole(values.round())
            # With no zone, or one that only its own computer knew, the moment is still exact in UTC.
            with suppress(pa.ArrowInvalid, IndexError):
                zoned = seconds.cast(pa.timestamp("s", self._attribute(vector, "tzone")[0] or "UTC"))
                pa.array([0], zoned.type).cast(pa.string())
                return zoned
            return seconds.cast(pa.timestamp("s", "UTC"))
        if "chron" in classes:
            return _whole((values * 86400).round()).cast(pa.timestamp("s"))
        if classes & {"Date", "dates"}:
            return _whole(np.floor(values)).cast(pa.int32()).cast(pa.date32())
        if classes & {"ITime", "times"}:
            return _whole((values * (86400 if "times" in classes else 1)).round()).cast(pa.duration("s"))
        return None

    def _clock_times(self, vector: RObject) -> Column | None:
        """Convert a POSIXlt, which holds what the clock showed. Unless it is UTC, the user says which."""
        second, minute, hour, day, month, year = (_floats(part.value) for part in vector.value[:6])
        months = (year - 70) * 12 + month
        first = np.nan_to_num(months).astype("datetime64[M]").astype("datetime64[s]").astype(float)
        seconds = first + (day - 1) * 86400 + hour * 3600 + minute * 60 + second.round()
        in_utc = self._attribute(vector, "tzone")[:1] in (["UTC"], ["GMT"])
        return as_text(_whole(seconds).cast(pa.timestamp("s", "UTC" if in_utc else None)))

    def _attribute(self, item: RObject, name: str) -> list[str]:
        found = dict(_pairs(item.attributes)).get(name)
        if found is None or found.info.type not in (RObjectType.STR, *_NUMBERS):
            return []
        column = self._texts(found) if found.info.type is RObjectType.STR else _numbers(_floats(found.value))
        return column.texts().to_pylist()

    def _texts(self, vector: RObject) -> Column:
        cells: Any = vector.value
        if not isinstance(cells, Strings):
            cells = Strings([(cell.info.gp, cell.value) for cell in cells], np.arange(len(cells), dtype="i4"))
        return (
            Column.of(as_texts(self._decoded(*text) for text in cells.distinct))
            .narrowed()
            .recoded(cells.codes)
        )

    def _decoded(self, flags: int, text: bytes | None) -> str:
        """Decode a text. If unmarked, it is in the saving computer's encoding, which old files omit."""
        for encoding in () if flags & CharFlags.LATIN1 else ("utf-8", self.encoding or "cp1252"):
            with suppress(UnicodeError, LookupError):
                return (text or b"").decode(encoding)
        return (text or b"").decode("cp1252", errors="replace")

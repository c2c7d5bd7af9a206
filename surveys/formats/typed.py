"""Tables whose columns are already named and typed, as in Parquet, R and XML files."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from surveys.cells.column import Column, as_texts, stacked
from surveys.formats.grid import Grid, cleaned
from surveys.read_log import ReadLog

# Each header, with None for a column of lists, records or the like.
NamedColumns = Iterable[tuple[str, Column | None]]


@dataclass(frozen=True)
class TypedTable:
    """One table of a file that may hold many. `columns` converts it, only if it is wanted."""

    name: str
    rows: int
    headers: list[str]
    columns: Callable[[], NamedColumns]


def typed_grid(named: NamedColumns, rows: int, name: str, log: ReadLog) -> Grid:
    """Make a grid with the names on line 1, so that lines are numbered as in the same table saved as CSV."""
    columns = []
    for header, column in named:
        if column is not None:
            columns.append(cleaned(stacked([Column.of(as_texts([header])).narrowed(), column])))
        elif rows:
            log.note(f"Column “{header}” of {name} holds neither text, numbers nor dates, and is not read.")
    return Grid(columns, np.arange(rows + 1) + 1)


def span_column(header: str, seconds: pa.Array | pa.ChunkedArray) -> tuple[str, Column | None]:
    """Write spans of time as a clock shows them, or all in hours if any is negative or over a day."""
    if not pc.any(pc.or_(pc.greater(seconds, 86400), pc.less(seconds, 0))).as_py():
        return header, as_text(seconds.cast(pa.duration("s")))
    return f"{header} (h)", as_text(pc.round(pc.divide(seconds.cast(pa.float64(), safe=False), 3600.0), 6))


def as_text(values: pa.Array | pa.ChunkedArray) -> Column | None:
    """Write numbers, dates, times and durations as a text file would. None for any other type."""
    try:
        if pa.types.is_floating(values.type):
            values = pc.if_else(pc.is_nan(values), None, values)
        if pa.types.is_duration(values.type):
            seconds = values.cast(pa.duration("s"), safe=False).cast("int64")
            values = pc.if_else(
                pc.equal(seconds, 86400), "24:00:00", pc.strftime(seconds.cast("timestamp[s]"), "%T")
            )
        column = Column.of(values)
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid):
        return None
    if pa.types.is_temporal(values.type):
        return column.respelled(pc.replace_substring_regex(column.vocabulary.texts, r"\.0+($|[Z+-])", r"\1"))
    return column

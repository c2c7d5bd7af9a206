"""Parquet files, whose columns are already named and typed."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from analysis.errors import InputError
from analysis.work import Work
from surveys.cells.column import Column, as_texts, stacked
from surveys.formats.grid import Grid, cleaned
from surveys.formats.limits import check_shape, check_unpacked
from surveys.options import Limits
from surveys.read_log import ReadLog


def read_parquet(data: bytes, name: str, limits: Limits, log: ReadLog, work: Work) -> Grid:
    """With the names as line 1, so that lines are numbered as in the same table saved as CSV."""
    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        about = file.metadata
        check_shape(name, limits, rows=about.num_rows, columns=len(file.schema_arrow))
        check_unpacked(
            name, sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups)), limits
        )
        table = file.read(use_threads=False)
        table.validate(full=True)
        columns: list[Column] = []
        for header, values in zip(table.column_names, table.columns, strict=True):
            work.progress(len(columns) / table.num_columns)
            if column := _as_text(values):
                columns.append(cleaned(stacked([Column.of(as_texts([header])), column])))
            elif len(table):
                log.note(
                    f"Column “{header}” of {name} holds neither text, numbers nor dates, and is not read."
                )
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError):
        raise InputError(f"{name} is damaged or cut short: it cannot be read as Parquet.") from None
    return Grid(columns, np.arange(len(table) + 1) + 1)


def _as_text(values: pa.ChunkedArray) -> Column | None:
    try:
        if pa.types.is_floating(values.type):
            values = pc.if_else(pc.is_nan(values), None, values)
        if pa.types.is_duration(values.type):
            values = pc.strftime(
                values.cast(pa.duration("s"), safe=False).cast("int64").cast("timestamp[s]"), "%T"
            )
        column = Column.of(values)
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid):
        return None
    if pa.types.is_temporal(values.type):
        return column.respelled(pc.replace_substring_regex(column.vocabulary.texts, r"\.0+($|[Z+-])", r"\1"))
    return column

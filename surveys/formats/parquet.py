"""Parquet files."""

import pyarrow as pa
import pyarrow.parquet as pq

from analysis.errors import InputError
from analysis.work import Work
from surveys.formats.grid import Grid
from surveys.formats.limits import check_shape, check_unpacked
from surveys.formats.typed import NamedColumns, as_text, span_column, typed_grid
from surveys.options import Limits
from surveys.read_log import ReadLog


def read_parquet(data: bytes, name: str, limits: Limits, log: ReadLog, work: Work) -> Grid:
    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        about = file.metadata
        check_shape(name, limits, rows=about.num_rows, columns=len(file.schema_arrow))
        check_unpacked(
            name, sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups)), limits
        )
        table = file.read(use_threads=False)
        table.validate(full=True)
        return typed_grid(_columns(table, work), len(table), name, log)
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError):
        raise InputError(f"{name} is damaged or cut short: it cannot be read as Parquet.") from None


def _columns(table: pa.Table, work: Work) -> NamedColumns:
    for done, (header, values) in enumerate(zip(table.column_names, table.columns, strict=True)):
        work.progress(done / table.num_columns)
        if pa.types.is_duration(values.type):
            yield span_column(header, values.cast(pa.duration("s"), safe=False).cast("int64"))
        else:
            yield header, as_text(values)

"""A part of a file, read into a grid by the reader for its format."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analysis.errors import InputError
from analysis.work import Work
from surveys.formats.delimited import Splitter
from surveys.formats.delimiter import DELIMITERS, declared_delimiter, detect_delimiter, unwrapped
from surveys.formats.encoding import as_utf8, stretches
from surveys.formats.grid import Grid
from surveys.formats.limits import check_shape
from surveys.formats.parquet import read_parquet
from surveys.formats.parts import DOCUMENT, Part
from surveys.formats.typed import TypedTable, typed_grid
from surveys.formats.workbook import Sheet
from surveys.options import Limits, ReadOptions
from surveys.read_log import ReadLog

# A DATRAS file stacks tables of different widths, each under a header that has this field.
_RECORD_FIELD = re.compile(rb'(?i)(?<![^\n",;\t| ])record(?:type|header)(?=[",;\t| ])')


def read_grids(
    part: Part,
    name: str,
    options: ReadOptions,
    limits: Limits,
    log: ReadLog,
    work: Work,
    *,
    blocks: bool = False,
) -> list[Grid]:
    """Read a part as one grid or, with `blocks`, as one for each header of a DATRAS text file."""
    facts = {"Format": part.format} | ({"Sheet": part.label} if part.label else {})
    if part.format.startswith(DOCUMENT):
        raise InputError(
            f"{name} is a document, such as a Word or PDF file, and not a table. Copy its table into a "
            "spreadsheet, and save that."
        )
    if isinstance(part.content, TypedTable):
        table = part.content
        check_shape(name, limits, rows=table.rows, columns=len(table.headers))
        return [replace(typed_grid(table.columns(), table.rows, name, log), facts=facts)]
    if isinstance(part.content, Sheet):
        return [replace(part.content.grid(name, limits), facts=facts)]
    if part.format.startswith("Parquet"):
        return [replace(read_parquet(part.content, name, limits, log, work), facts=facts)]
    data, encoding = as_utf8(part.content, name, options.encoding, log)
    declared, data = declared_delimiter(data)
    data = unwrapped(data)
    delimiter = DELIMITERS[options.delimiter] if options.delimiter else declared or detect_delimiter(data)
    word = next((word for word, sign in DELIMITERS.items() if sign == delimiter), delimiter)
    facts |= {"Encoding": encoding, "Delimiter": word}
    edges, line, grids = sorted({0, *(_header_starts(data) if blocks else ()), len(data)}), 1, []
    for start, end in zip(edges, edges[1:] or edges, strict=False):
        stretch = work.part(start / max(1, len(data)), end / max(1, len(data)))
        splitter = Splitter(data, slice(start, end), line, name, delimiter, limits)
        grids.append(replace(splitter.grid(stretch), facts=facts))
        line += splitter.line_ends
    return grids


def _header_starts(data: bytes) -> Iterator[int]:
    """Where each line with the record field starts. The pattern is too slow to run over a whole survey."""
    for start, run in stretches(data, 5):
        lower = run | 0x20  # In ASCII, that bit makes a letter lower case.
        for at in (start + np.flatnonzero((lower[:-5] == ord("r")) & (lower[5:] == ord("d")))).tolist():
            if _RECORD_FIELD.match(data, at):
                yield data.rfind(b"\n", 0, at) + 1

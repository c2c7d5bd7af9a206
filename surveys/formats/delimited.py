"""Delimited text, split into a grid. Arrow does the work, unless the file is too irregular for it."""

import csv
import io
import itertools
from collections import Counter
from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from pyarrow import csv as arrow_csv

from analysis.errors import InputError
from analysis.work import Work
from surveys.cells.column import Column, as_numpy, stacked
from surveys.formats.delimiter import sample_rows, split_rows
from surveys.formats.encoding import stretches
from surveys.formats.grid import Grid, cleaned, text_bytes
from surveys.formats.limits import check_shape
from surveys.options import Limits

_MOST_ODD_ROWS = 5000
_BATCH_CELLS, _BATCH_BYTES = 500_000, 2**21
# Titles, notes and blank lines that a file at the limit may have besides its rows.
_SPARE_LINES = 1000


class _Cells:
    """Rows of any width, gathered as pieces of columns. `order` is each gathered row's place in the file."""

    def __init__(self, name: str, limits: Limits, size: int) -> None:
        self.name, self.limits, self.most_cells = name, limits, max(10**7, 5 * size)
        self.pieces: list[list[Column]] = []
        self.widths: list[NDArray[np.int32]] = [np.zeros(0, dtype=np.int32)]
        self.order: NDArray[np.int64] | slice = slice(None)
        self.rows = 0

    def add_rows(self, rows: list[list[str]]) -> None:
        widths = np.fromiter(map(len, rows), np.int32, len(rows))
        for position in np.flatnonzero(widths > self.limits.columns):
            row = rows[position]
            rows[position] = row[: _filled_width(row)]
        width = max(map(len, rows), default=0)
        check_shape(self.name, self.limits, columns=width)
        if (self.rows + len(rows)) * max(width, len(self.pieces)) > self.most_cells:
            raise InputError(f"A few lines of {self.name} have far more cells than the rest. Remove them.")
        self.add(
            (pa.array(texts, pa.string()) for texts in itertools.zip_longest(*rows, fillvalue="")), widths
        )

    def add(self, columns: Iterable[pa.Array], widths: NDArray[np.int32]) -> None:
        for pieces, texts in itertools.zip_longest(list(self.pieces), columns):
            if pieces is None:
                self.pieces.append(pieces := [Column.of_piece(pa.repeat("", self.rows))] if self.rows else [])
            cells = pa.repeat("", len(widths)) if texts is None else texts
            pieces.append(Column.of_piece(cells, *pieces[-1:]))
        self.widths.append(widths)
        self.rows += len(widths)


def _filled_width(row: list[str]) -> int:
    return next((width for width in range(len(row), 0, -1) if row[width - 1].strip()), 0)


class Splitter:
    """Splits one `span` of a text, which starts on `first_line`, without copying it."""

    def __init__(
        self, data: bytes, span: slice, first_line: int, name: str, delimiter: str, limits: Limits
    ) -> None:
        self.text, self.first_line = memoryview(data)[span], first_line
        self.name, self.delimiter, self.limits = name, delimiter, limits
        self.quoted = data.find(b'"', span.start, span.stop) >= 0
        self.line_ends = sum(int(np.count_nonzero(run == ord("\n"))) for _, run in stretches(self.text, 0))
        self.padded_quotes = self.quoted and data.find(f'{delimiter} "'.encode(), span.start, span.stop) >= 0

    def grid(self, work: Work) -> Grid:
        sample = sample_rows(self.text, self.delimiter)
        width = Counter(map(len, sample)).most_common(1)[0][0] if sample else 1
        check_shape(self.name, self.limits, columns=max(map(_filled_width, sample), default=0))
        if self.line_ends > self.limits.rows and not any("\n" in cell for row in sample for cell in row):
            self._check_line_count()
        cells = None if self.delimiter == " " or self.padded_quotes else self._with_arrow(width, work)
        cells = cells or self._with_python(work)
        columns, suspects = [], []
        lines = np.arange(self.first_line, self.first_line + cells.rows)
        while cells.pieces:
            column = stacked(cells.pieces.pop(0)).take(cells.order)
            if text_bytes(column.vocabulary.texts).min(initial=255) <= ord("\n"):
                breaks = as_numpy(pc.count_substring(column.vocabulary.texts, "\n"))[column.codes]
                lines[1:] += np.cumsum(breaks[:-1])
                suspects.append(column)
            columns.append(cleaned(column))
        for column in suspects:
            self._refuse_runaway_quote(column, lines, width)
        widths = np.concatenate(cells.widths)[cells.order]
        return Grid(columns, lines, widths, bytes(self.text[-1:]) != b"\n", self.delimiter)

    def _check_line_count(self) -> None:
        """Refuse a file with far too many rows before splitting it. The exact check comes after."""
        ends = ((run == ord("\n")) | (run == ord("\r")) for _, run in stretches(self.text, 1))
        lines = sum(int(np.count_nonzero(end[1:] > end[:-1])) for end in ends)
        if lines > self.limits.rows + _SPARE_LINES:
            check_shape(self.name, self.limits, rows=lines - 1)

    def _with_arrow(self, width: int, work: Work) -> _Cells | None:
        odd: dict[int, str] = {}

        def set_aside(row: arrow_csv.InvalidRow) -> str:
            odd[row.number - 1] = row.text
            return "skip" if len(odd) <= _MOST_ODD_ROWS else "error"

        cells, names = _Cells(self.name, self.limits, len(self.text)), list(map(str, range(width)))
        try:
            batches = arrow_csv.open_csv(
                pa.BufferReader(self.text),
                arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=_BATCH_BYTES),
                arrow_csv.ParseOptions(
                    delimiter=self.delimiter,
                    newlines_in_values=self.quoted,
                    ignore_empty_lines=False,
                    invalid_row_handler=set_aside,
                ),
                arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
            )
            for done, batch in enumerate(batches):
                work.progress(done * _BATCH_BYTES / len(self.text))
                cells.add(batch.columns, np.full(len(batch), width, dtype=np.int32))
            odd_rows = [next(split_rows(io.StringIO(text), self.delimiter)) for text in odd.values()]
        except (pa.ArrowInvalid, csv.Error):
            return None
        if odd:
            cells.add_rows(odd_rows)
            is_odd = np.zeros(cells.rows, dtype=bool)
            is_odd[list(odd)] = True
            cells.order = np.where(is_odd, cells.rows - len(odd) + np.cumsum(is_odd), np.cumsum(~is_odd)) - 1
        return cells

    def _with_python(self, work: Work) -> _Cells:
        stream, cells = io.BytesIO(self.text), _Cells(self.name, self.limits, len(self.text))
        reader = split_rows(map(bytes.decode, stream), self.delimiter)
        batch: list[list[str]] = []
        size = last_line = 0
        try:
            for row in reader:
                batch.append(row)
                size, last_line = size + len(row) + 1, reader.line_num
                if size > _BATCH_CELLS:
                    cells.add_rows(batch)
                    work.progress(stream.tell() / len(self.text))
                    batch, size = [], 0
        except csv.Error:
            raise self._unclosed(self.first_line + last_line) from None
        cells.add_rows(batch)
        return cells

    def _unclosed(self, line: int) -> InputError:
        return InputError(
            f"A cell on line {line} of {self.name} runs on without end, probably because it opens a "
            "quotation mark and does not close it. Close or remove the mark."
        )

    def _refuse_runaway_quote(self, column: Column, lines: NDArray[np.int64], width: int) -> None:
        """Refuse a cell in which a stray quotation mark has swallowed later rows."""
        texts, delimiter = column.vocabulary.texts, self.delimiter
        row_like = as_numpy(pc.count_substring(texts, delimiter)) >= width - 1
        rows = np.flatnonzero((row_like & as_numpy(pc.match_substring(texts, "\n")))[column.codes])
        if not len(rows):
            return
        starts = np.append(0, np.flatnonzero(np.frombuffer(self.text, np.uint8) == ord("\n")) + 1)
        stream = io.BytesIO(self.text)
        for row in rows.tolist():
            text = column.text(row)
            whole_rows = sum(line.count(delimiter) == width - 1 for line in text.split("\n")[1:-1])
            stream.seek(starts[lines[row] - self.first_line])
            try:
                next(split_rows(map(bytes.decode, stream), delimiter, strict=True))
            except csv.Error:
                raise self._unclosed(lines[row]) from None
            if text.startswith((delimiter, "\n")) or (whole_rows and width > 2):
                raise self._unclosed(lines[row])

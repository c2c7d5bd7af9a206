"""Excel and OpenDocument workbooks."""

import marshal
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from analysis.errors import InputError
from surveys.cells.column import Column, as_texts
from surveys.formats.grid import Grid, cleaned
from surveys.formats.limits import check_shape
from surveys.options import Limits

_SPARE_ROWS = 1000


@dataclass(frozen=True)
class Sheet:
    """One sheet, under `top` empty rows. Its `columns` are None if it is past the limits."""

    name: str
    hidden: bool
    top: int
    shape: tuple[int, int]
    columns: list[list[str]] | None

    @property
    def holds_table(self) -> bool:
        """Whether this could be the data, rather than a cover page or notes."""
        if self.hidden or min(self.shape) < 2:
            return False
        numeric = (sum(text[:1].isdigit() for text in column[:200]) for column in self.columns or ())
        return self.columns is None or max(numeric) >= min(2, self.shape[0] - 1)

    def grid(self, name: str, limits: Limits) -> Grid:
        if self.columns is None:
            check_shape(name, limits, rows=self.shape[0], columns=self.shape[1])
        columns = [cleaned(Column.of(as_texts(texts))) for texts in self.columns or ()]
        return Grid(columns, self.top + 1 + np.arange(len(columns[0]) if columns else 0))


def read_sheets(data: bytes, name: str, limits: Limits) -> list[Sheet]:
    bounds = 10**9 + 2 * limits.unpacked_bytes, limits.rows + _SPARE_ROWS, limits.columns
    script = Path(__file__).with_name("sheet_dump.py")
    done = subprocess.run([sys.executable, "-P", script, *map(str, bounds)], input=data, capture_output=True)
    if done.returncode == 0:
        return [Sheet(**sheet) for sheet in marshal.loads(done.stdout)]
    if done.stderr.strip() == b"password":
        raise InputError(f"{name} is protected by a password. Save a copy without one.")
    raise InputError(
        f"{name} cannot be read as a workbook. It is damaged, or has a stray cell so far from its table that "
        "the sheet does not fit in memory. Copy the table to a new workbook, or save it as CSV."
    )

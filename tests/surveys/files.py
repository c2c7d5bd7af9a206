"""Small files and tables for the readers' tests."""

import pandas as pd
import pytest

from analysis.errors import InputError
from surveys.options import NamedFile, ReadOptions, Source
from surveys.read import read_survey
from surveys.read_log import ReadLog


def saved(folder, content, name="data.csv"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return NamedFile(path, name)


def read(folder, content, *, joins=(), hauls=None, limits=None, **options):
    source = Source(
        saved(folder, content),
        tuple(saved(folder, text, f"lookup{number}.csv") for number, text in enumerate(joins, 1)),
        hauls and saved(folder, hauls, "hauls.csv"),
        ReadOptions.parse(options),
    )
    return read_survey(source, limits=limits)


def column_of(folder, *cells, **options):
    """A table whose column x holds these cells."""
    return read(
        folder, "id,x\n" + "".join(f'r{n},"{cell}"\n' for n, cell in enumerate(cells)), **options
    ).table


def numbers(table, name, **how):
    return [None if pd.isna(value) else value for value in table.numbers(name, ReadLog(), **how)]


def rows(table, *names):
    cells = table.cells
    return [tuple(row) for row in (cells[list(names)] if names else cells).to_numpy()]


def refusal(action, match=None):
    with pytest.raises(InputError, match=match) as caught:
        action()
    return caught.value

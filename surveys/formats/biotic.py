"""Biotic XML, version 3, of the Norwegian Institute of Marine Research: a table for each level.

A level's attributes are its key, which each level below it inherits.
"""

import re
from xml.parsers import expat

from analysis.errors import InputError
from surveys.cells.column import Column, as_texts
from surveys.formats.limits import check_shape
from surveys.formats.typed import NamedColumns, TypedTable
from surveys.options import Limits

_NAMESPACE = re.compile(r"https?://www\.imr\.no/formats/nmdbiotic/v3(\.\d+)?")
_LEVELS = ("mission", "fishstation", "catchsample", "individual", "agedetermination")
_NOT_READ = ("prey", "tag")
# The format fixes these units.
_UNITS = {
    "length": "m",
    "distance": "nmi",
    **dict.fromkeys(("catchweight", "individualweight"), "kg"),
    **dict.fromkeys(("bottomdepthstart", "bottomdepthstop"), "m"),
}


def read_biotic(data: bytes, name: str, limits: Limits) -> list[TypedTable]:
    reader = _Reader(name, limits)
    parser = expat.ParserCreate(namespace_separator=" ")
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = reader.refuse_doctype
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = reader.text.append
    try:
        parser.Parse(data, True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError):
        raise InputError(
            f"{name} is damaged or cut short: its XML breaks off on line {parser.CurrentLineNumber}."
        ) from None
    levels = [(label, level) for label, level in reader.levels.items() if level.rows]
    return [TypedTable(label, level.rows, list(level.cells), level.columns) for label, level in levels]


class _Level:
    """The table of one level. Most rows lack most fields, so a column is padded only when it gets a cell."""

    def __init__(self) -> None:
        self.rows = 0
        self.cells: dict[str, list[str]] = {}

    def add(self, row: dict[str, str]) -> None:
        for field, text in row.items():
            column = self.cells.setdefault(field, [])
            column += [""] * (self.rows - len(column))
            column.append(text)
        self.rows += 1

    def columns(self) -> NamedColumns:
        for field, cells in self.cells.items():
            header = f"{field} ({_UNITS[field]})" if field in _UNITS else field
            yield header, Column.of(as_texts([*cells, *[""] * (self.rows - len(cells))]))


class _Reader:
    def __init__(self, name: str, limits: Limits) -> None:
        self.name, self.limits = name, limits
        self.levels = {label: _Level() for label in _LEVELS}
        self.text: list[str] = []
        # The key and the row of each level that is open, outermost first.
        self.open: list[tuple[dict[str, str], dict[str, str]]] = []
        self.recognised = False

    def refuse_doctype(self, *_: object) -> None:
        """Refuse a DOCTYPE. Entities can be declared only there, so none is ever expanded or fetched."""
        raise InputError(
            f"{self.name} is XML with a DOCTYPE, which is not read. Biotic files have none: export it again."
        )

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        namespace, _, element = tag.rpartition(" ")
        if not self.recognised and not _NAMESPACE.fullmatch(namespace):
            raise InputError(
                f"{self.name} is XML, but not Biotic version 3, the only kind that is read. Export it as "
                "that, or as CSV or Excel."
            )
        self.recognised = True
        self.text.clear()
        if element in _LEVELS or element in _NOT_READ:
            if len(self.open) > len(_LEVELS):
                raise ValueError(element)
            own = {field: text for field, text in attributes.items() if " " not in field}
            key = (self.open[-1][0] if self.open else {}) | own
            self.open.append((key, dict(key)))

    def end(self, tag: str) -> None:
        element = tag.rpartition(" ")[2]
        if element in _LEVELS:
            level, row = self.levels[element], self.open.pop()[1]
            check_shape(self.name, self.limits, rows=level.rows + 1, columns=len(level.cells.keys() | row))
            level.add(row)
        elif element in _NOT_READ:
            self.open.pop()
        elif self.open:
            self.open[-1][1][element] = "".join(self.text)
        self.text.clear()

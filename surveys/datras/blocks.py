"""The HH, HL and CA blocks of exchange files, under one set of field names."""

import itertools
import re
from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np
import pyarrow.compute as pc

from analysis.errors import InputError
from surveys.cells.column import Column, as_texts, stacked
from surveys.formats.grid import Grid
from surveys.formats.limits import check_shape
from surveys.formats.parts import Part
from surveys.formats.tabulate import tabulate
from surveys.formats.typed import TypedTable
from surveys.keys import first_of_each, row_keys
from surveys.options import Limits, ReadOptions
from surveys.read_log import ReadLog
from surveys.table import Table

# Each field under its old name, then its variants and new names.
_FIELDS = """
RecordType RecordHeader; Survey; DATRASSurvey; Year; Quarter; Month; Day; Country; Gear; DayNight; DataType;
Distance; Ship Platform; StNo StationName; HaulNo HaulNumber; TimeShot StartTime; HaulDur HaulDuration;
ShootLat ShootLatitude; ShootLong ShootLongitude; HaulLat HaulLatitude; HaulLong HaulLongitude;
Stratum DepthStratum; StatRec StatisticalRectangle; Depth BottomDepth; HaulVal HaulValidity;
StdSpecRecCode StandardSpeciesCode; BycSpecRecCode BySpecRecCode BycatchSpeciesCode;
GearExp GearEx GearExceptions; SweepLngt SweepLength; GroundSpeed SpeedGround; SurTemp SurfaceTemperature;
BotTemp BottomTemperature; SurSal SurfaceSalinity; BotSal BottomSalinity; SpecCodeType SpeciesCodeType;
SpecCode SpeciesCode; SpecVal SpeciesValidity; Sex SpeciesSex IndividualSex; DevStage DevelopmentStage;
LenMeasType LengthType; TotalNo TotalNumber; NoMeas SubsampledNumber; CatIdentifier SpeciesCategory;
CatCatchWgt SpeciesCategoryWeight; SubFactor SubsamplingFactor; SubWgt SubsampleWeight; LngtCode LengthCode;
LngtClass LngtClas LengthClass; HLNoAtLngt NumberAtLength; CANoAtLngt NoAtALK; AgeRings Age IndividualAge;
PlusGr AgePlusGroup; IndWgt IndividualWeight; Maturity IndividualMaturity; AreaCode;
ValidAphiaID Valid_Aphia AphiaID; ScientificName_WoRMS ScientificName
"""
SPELLINGS = {names[0]: names for names in map(str.split, _FIELDS.split(";"))}
_OLD_NAME = {name.casefold(): old for old, names in SPELLINGS.items() for name in names}
HAUL_KEY = ("Survey", "Year", "Quarter", "Country", "Ship", "Gear", "StNo", "HaulNo")
_NEEDED = {
    "HH": ("HaulVal", "DataType", "HaulDur", "Month", "Day", "TimeShot", "ShootLat", "ShootLong"),
    "HL": ("SpecVal", "SubFactor", "LngtCode", "LngtClass", "HLNoAtLngt", "TotalNo"),
    "CA": ("LngtCode", "LngtClass", "AgeRings", "CANoAtLngt"),
}
_HAUL_DETAILS = ("Depth", "Stratum", "StatRec", "HaulLong", "StdSpecRecCode", "BycSpecRecCode")
_NINE = r"-9(?:[.,]0*)?"
_HEADER = r"record(?:type|header)"


class IncompleteRecordsError(InputError):
    """A table has DATRAS's record field, but not the others that raising needs."""


def is_exchange_file(part: Part) -> bool:
    """Whether the part starts like one: its record field, and a haul number, among the first lines."""
    if isinstance(part.content, bytes):
        start = part.content[-20_000:] if part.format.startswith("Parquet") else part.content[:5000]
        text = start.replace(b"\0", b"").decode("latin-1")
    elif isinstance(part.content, TypedTable):
        text = " ".join(part.content.headers)
    else:
        text = " ".join(cell for column in part.content.columns or () for cell in column[:5])
    return all(
        re.search(name, text, re.IGNORECASE) for name in (rf"{_HEADER}(?![._]\w)", "haul(?:no|number)")
    )


@dataclass
class Blocks:
    """Gathers the blocks of one or more files. Missing values are blank, but for a longitude of -9."""

    options: ReadOptions
    limits: Limits
    log: ReadLog
    # The number of its first block, where an added file's must follow those of others.
    first: int = 0
    facts: dict[str, str] = field(default_factory=dict)
    found: dict[str, list[Table]] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.found)

    def add(self, grid: Grid, name: str) -> None:
        grid = grid.without_blank_rows()
        if not len(grid):
            return
        self.facts = self.facts or dict(grid.facts)
        starts = np.flatnonzero(reduce(np.logical_or, (column.matching(_HEADER) for column in grid.columns)))
        edges = [*starts.tolist(), len(grid)]
        self.log.leave_out(Table(name, {}, grid.lines[: edges[0]]), np.ones(edges[0]), "above the header")
        for start, end in itertools.pairwise(edges):
            if end - start > 1:
                self._add_block(grid.take(slice(start, end)), name)

    def _add_block(self, grid: Grid, name: str) -> None:
        options = self.options.model_copy(update={"header_line": int(grid.lines[0])})
        table = tabulate(grid, name, options, self.limits, self.log, records=True)[0]
        columns = {_OLD_NAME.get(header.casefold(), header): column for header, column in table.store.items()}
        if "RecordType" not in columns:
            raise InputError(f"The DATRAS header on line {grid.lines[0]} of {name} repeats its fields.")
        columns = {header: _blanked(column, header) for header, column in columns.items()}
        kind = columns["RecordType"].text(0).upper()
        if kind not in _NEEDED:
            self.log.leave_out(table, np.ones(len(table)), "not an HH, HL or CA record")
            return
        renamed = {"HLNoAtLngt": "CANoAtLngt"} if kind == "CA" else {}
        table = Table(name, columns, table.lines).renamed(renamed)
        _check_block(table, kind)
        self.found.setdefault(kind, []).append(table)
        check_shape(name, self.limits, rows=sum(len(block) for held in self.found.values() for block in held))

    def pop(self, kind: str) -> Table | None:
        """Hand over the records of one kind, with a blank column for each field that the file lacks."""
        blocks = self.found.pop(kind, None)
        if not blocks and kind == "HH":
            blocks = [hauls for block in self.found.get("HL", ()) if (hauls := _hauls_within(block))]
        if not blocks:
            return None
        names = dict.fromkeys([*(name for block in blocks for name in block.columns), *SPELLINGS])
        blank, numbers = Column.of(as_texts([""])), np.arange(len(blocks))
        columns = {
            name: stacked([block.store.get(name) or blank.take(block.lines) for block in blocks])
            for name in names
        }
        columns["Block"] = Column.of(self.first + numbers).take(np.repeat(numbers, list(map(len, blocks))))
        label = " and ".join(dict.fromkeys(block.name for block in blocks))
        return Table(label, columns, np.concatenate([block.lines for block in blocks]))


def _hauls_within(records: Table) -> Table | None:
    """The hauls of HL records to which the user has already joined the HH fields."""
    if not all(name in records.store for name in _NEEDED["HH"]):
        return None
    fields = [name for name in (*HAUL_KEY, *_NEEDED["HH"], *_HAUL_DETAILS) if name in records.store]
    return records.only(fields).rows(first_of_each(row_keys(records, fields)))


def _check_block(table: Table, kind: str) -> None:
    wanted = ["Year", "Quarter", "Country", "Ship", "Gear", "StNo", "HaulNo", *_NEEDED[kind]]
    if kind != "HH" and "ValidAphiaID" not in table.store:
        wanted.append("SpecCode")
    for name in wanted:
        if name not in table.store:
            raise IncompleteRecordsError(
                f"The {kind} records of {table.name} have no field {' or '.join(SPELLINGS[name])}. "
                "Use the DATRAS exchange file as it was downloaded."
            )
    other = ~table.column("RecordType").matching(kind)
    if other.any():
        raise InputError(
            f"Line {table.place(other)} is under the header of the {kind} records, but "
            "is not one. Each kind of record needs its own header line, as in the file that DATRAS serves."
        )


def _blanked(column: Column, name: str) -> Column:
    missing = column.vocabulary.matching("NA" if name in ("ShootLong", "HaulLong") else f"NA|{_NINE}")
    column = column.respelled(pc.if_else(missing, "", column.vocabulary.texts))
    style = column.vocabulary.style
    # DATRAS writes no thousands separators, so 1.333 is a fraction.
    return named(column.styled(replace(style, typed=True, decimal=style.decimal or "comma")), name)


def named(column: Column, name: str) -> Column:
    """Let a column answer to both the old and the new name of its field."""
    return column.marked(headers=tuple(SPELLINGS.get(name, ())))

"""What the user can say about how files are read, and the limits on their size."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from analysis.settings import CommaList, Options, Texts
from surveys.rules import checked_rules

OTHER_FILES = {
    "join": "A lookup table whose columns are added, matched on the names the two share.",
    "hauls": "A separate table with a row for each haul.",
    "add": "A file of further rows, such as next year's, for the tables that have the same columns.",
}
# The options that say how one text file is laid out. Another file of the survey may differ.
TEXT_LAYOUT = ("encoding", "delimiter", "header_line")


class ReadOptions(Options):
    """How to read a survey's files. Each option is detected unless it is given."""

    encoding: str | None = Field(None, description="The text encoding, such as utf-8 or cp1252.")
    delimiter: Literal["comma", "semicolon", "tab", "pipe", "space"] | None = Field(
        None, description="What separates the columns."
    )
    decimal: Literal["point", "comma"] | None = Field(None, description="The decimal mark.")
    header_line: int | None = Field(None, ge=1, description="The line that holds the column names.")
    sheet: str | None = Field(
        None, description="The one table to read: a sheet, a file in a zip archive or an R data frame."
    )
    table: Texts = Field(
        (),
        description="What one of several tables holds, as NAME=KIND or NAME=KIND:KEY. KIND is hauls, "
        "catches, lengths, specimens, ages, species, strata, lookup or unused.",
    )
    hauls_sheet: str | None = Field(
        None, description="The sheet that holds the haul table, in the haul file or else in the main file."
    )
    join_sheet: Texts = Field(
        (), description="A sheet that holds a lookup table, in a lookup file or else in the main file."
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(
        None, description="The order of day, month and year in dates such as 01/02/2024."
    )
    time_format: Literal["hhmm", "hhmmss", "hh.mm", "hours", "days"] | None = Field(
        None,
        description="What a time written as a bare number means: 235, 23500, 2.35, 2.58 hours or 0.108 days.",
    )
    longitudes: Literal["west", "east"] | None = Field(
        None, description="The side of Greenwich on which longitudes lie, where none of them has a sign."
    )
    missing: Texts = Field((), description="A further code that means missing.")
    as_written: Texts = Field(
        (),
        description="A column to take as it is written: NA and U stay labels, and no total, rate or mix of "
        "units is put right.",
    )
    undo: Annotated[CommaList, AfterValidator(checked_rules)] = Field(
        (), description="The id of a rule to turn off, so that it puts nothing right in these data."
    )
    on: Texts = Field((), description="The key of a lookup table, as COLUMN or COLUMN=LOOKUP_COLUMN.")
    wide: Texts = Field(
        (), description="In a table with a column per species or length class: such a column, or FIRST..LAST."
    )
    wide_as: Literal["species", "length"] | None = Field(
        None, description="What the columns of a wide table stand for."
    )
    wide_blank: Literal["zero", "missing"] | None = Field(
        None, description="What a blank cell in a wide table means."
    )
    layout: str | None = Field(
        None,
        description="The agency's layout to read by, such as dfo-maritimes, though every column is named.",
    )
    haul_validity: CommaList = Field(
        (), description="For DATRAS files: the HaulVal codes to use, such as V,A. Only V unless given."
    )


@dataclass(frozen=True)
class Limits:
    upload_bytes: int = 500 * 10**6
    unpacked_bytes: int = 2 * 10**9
    rows: int = 10_000_000
    columns: int = 1000


@dataclass(frozen=True)
class NamedFile:
    """A file, with the `name` that the user knows it by, which a stored upload's path does not show."""

    path: Path
    name: str


@dataclass(frozen=True)
class Source:
    """The files of one survey. `others` came with `file`, and what each of them holds is worked out.

    `additions` hold further rows for those files' tables, such as next year's.
    A command that names all its columns leaves no `guessing` to do.
    """

    file: NamedFile
    joins: tuple[NamedFile, ...] = ()
    hauls: NamedFile | None = None
    options: ReadOptions = ReadOptions()  # noqa: RUF009 (frozen)
    others: tuple[NamedFile, ...] = ()
    guessing: bool = True
    additions: tuple[NamedFile, ...] = ()

    @property
    def title(self) -> str:
        return title_of([file.name for file in (self.file, *self.others)])

    def by_layout(self, layout: str | None) -> "Source":
        """State the layout that was recognised, so that a command that names every column keeps it."""
        return replace(self, options=self.options.model_copy(update={"layout": layout}))

    @property
    def files(self) -> list[NamedFile]:
        return [self.file, *self.others, *self.joins, *filter(None, [self.hauls]), *self.added]

    @property
    def added(self) -> list[NamedFile]:
        """The additions under names of their own, since next year's export is often called as this year's."""
        taken = {file.name for file in (self.file, *self.others, *self.joins, self.hauls) if file}
        files = []
        for number, file in enumerate(self.additions, start=1):
            files.append(replace(file, name=f"added-{number}/{file.name}") if file.name in taken else file)
            taken.add(file.name)
        return files


def title_of(names: Sequence[str]) -> str:
    """What to call files that came together: by the words that their names begin with, if there are any."""
    if len(names) == 1:
        return names[0]
    starts = (names[0][: gap.start()] for gap in re.finditer(r"[\W_]+", names[0]))
    common = max((start for start in starts if all(name.startswith(start) for name in names)), default="")
    return f"{common} ({len(names)} files)" if len(common) > 2 else f"{names[0]} and {len(names) - 1} more"

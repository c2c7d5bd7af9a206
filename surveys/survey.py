"""A survey's tables, each of one kind, with their cells still as text."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

import pandas as pd

from analysis.errors import InputError
from analysis.results import Result
from surveys.cells.column import Remembering
from surveys.layout import TableUse
from surveys.lengths import Lengths
from surveys.lines import with_own_lines
from surveys.read_log import ReadLog
from surveys.table import Table, without_joiners

# The log of day and night by weight, where a format has more to say of its weights than of its counts.
BY_WEIGHT = "diurnal by weight"
# The column that marks a catch row whose species was not being recorded in that haul.
UNRECORDED = "Not_recorded"


@dataclass(frozen=True)
class Addition:
    """What one file of further rows gave, in a sentence or two."""

    file: str
    text: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Survey(Remembering):
    """The tables of one survey, joined, with what reading noticed.

    `table` holds the catches, or everything where the survey is one flat table. `hauls` is the list of all
    hauls, if there is one. `samples` are the catches with their hauls' columns, and `specimens` the aged or
    tagged animals with theirs; `table` serves for either that is None. `lengths` are the measured animals
    that give the catches lengths and the specimens weights.

    `agency` is the id of the layout that was applied, and `presets` are the settings that the files imply
    for each analysis. In a `known_layout`, such as DATRAS,
    they name every column. `unavailable` gives the reason why an analysis cannot run. `facts` say how the
    files were read, `sheets` are the values of the `sheet` option, and `layout` gives each table's place.
    Unless it is `guessing`, the user has named every column, so a doubt is a warning and never a question.
    `log` is all that reading noticed, and `logs` the part of it that concerns each analysis.
    `additions` say what each file of further rows gave, and `extended` are the names of the tables that grew.
    """

    table: Table
    hauls: Table | None = None
    samples: Table | None = None
    specimens: Table | None = None
    lengths: Lengths | None = None
    presets: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    agency: str | None = None
    known_layout: bool = False
    guessing: bool = False
    unavailable: Mapping[str, str] = field(default_factory=dict)
    facts: Mapping[str, str] = field(default_factory=dict)
    sheets: tuple[str, ...] = ()
    layout: tuple[TableUse, ...] = ()
    log: ReadLog = field(default_factory=ReadLog)
    logs: Mapping[str, ReadLog] = field(default_factory=dict)
    additions: tuple[Addition, ...] = ()
    extended: tuple[str, ...] = ()
    # Each analysis's guessed columns, once asked for. They are stored with the survey, being slow to make.
    guesses: dict[str, dict[str, Any]] = field(default_factory=dict, init=False)

    @property
    def notes(self) -> tuple[str, ...]:
        return self.log.notes

    @cached_property
    def left_out(self) -> pd.DataFrame:
        return self.log.left_out

    @property
    def tables(self) -> dict[str, Table]:
        """The tables that it has, by the names of their fields."""
        held = {name: getattr(self, name) for name in ("table", "hauls", "samples", "specimens")}
        return {name: table for name, table in held.items() if table is not None}

    def with_each_table(self, change: Callable[[Table], Table]) -> "Survey":
        once = cache(change)
        changed: dict[str, Any] = {name: once(table) for name, table in self.tables.items()}
        return replace(self, **changed)

    def logged(self, log: ReadLog) -> "Survey":
        """Put a log that concerns every analysis at the head of each of the survey's logs."""
        logs = {analysis: ReadLog(log, own) for analysis, own in self.logs.items()}
        return replace(self, log=ReadLog(log, self.log), logs=logs)

    def with_own_lines(self, result: Result) -> Result:
        """The result, with each added row that the statistics left out under its own file and line."""
        return replace(result, left_out=with_own_lines(result.left_out, self.extended))

    def table_for(self, analysis: str) -> Table:
        """The table whose rows an analysis reads."""
        if analysis in self.unavailable:
            raise InputError(self.unavailable[analysis])
        own = {"weights": self.samples, "growth": self.specimens}.get(analysis)
        return self.table if own is None else own

    def log_for(self, analysis: str) -> ReadLog:
        """What reading noticed in the tables of one analysis."""
        return self.logs.get(analysis, self.log)

    def distinct_tables(self) -> dict[str, Table]:
        """The tables to show: one that only repeats the columns of those before it is left out."""
        tables = {"main": self.table, **({} if self.hauls is None else {"hauls": self.hauls})}
        for name, table in (("weights", self.known_layout and self.samples), ("growth", self.specimens)):
            known = {column for shown in tables.values() for column in shown.columns}
            # A join qualifies a name that both tables have, as in “depth (hauls.csv)”.
            if table and any(known.isdisjoint({each, each.rpartition(" (")[0]}) for each in table.columns):
                tables[name] = table
        return tables

    def first_table_with(self, column: str) -> Table:
        """The first of `distinct_tables` that has this column, or else the main table."""
        return next((table for table in self.distinct_tables().values() if table.has(column)), self.table)

    def columns_for(self, analysis: str) -> list[str]:
        """Every column that a role or a filter of this analysis may name."""
        if analysis in self.unavailable:
            return []
        columns = self.table_for(analysis).columns
        if analysis == "diurnal":
            columns += [] if self.hauls is None else self.hauls.columns
            columns += [self.lengths.column] if self.lengths and self.lengths.catch_key else []
        return list(dict.fromkeys(columns))

    def lengths_in(self, column: str | None) -> Lengths | None:
        """The table of lengths, if this is its column of lengths and it gives the catches theirs."""
        if not (column and self.lengths and self.lengths.catch_key) or self.table.has(column):
            return None
        return self.lengths if without_joiners(column) == without_joiners(self.lengths.column) else None

    def table_with(self, column: str, analysis: str) -> Table:
        """The table that holds one of `columns_for`, the haul table first."""
        if self.hauls is not None and analysis == "diurnal" and self.hauls.has(column):
            return self.hauls
        return self.table_for(analysis)

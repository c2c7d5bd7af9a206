"""A survey: the user's files as read, before any analysis has chosen its columns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from analysis.errors import InputError
from analysis.results import Check, Result
from surveys.assembly.layout import TableUse
from surveys.cells.column import Remembering
from surveys.measured_fish import MeasuredFish
from surveys.read_log import ReadLog
from surveys.table import Table


@dataclass(frozen=True, eq=False, kw_only=True)
class Survey(Remembering):
    """`table` has its lookup tables joined; `hauls` is the separate haul table, if there is one.

    A format that fixes its own meaning, such as DATRAS, may give an analysis a table of its own in
    `tables`, and settings (roles, the clock, units) in `presets`; both are keyed by analysis name.
    It may also rule an analysis out, with the reason in `unavailable`. `facts` say how the file was
    read: format, encoding, delimiter and so on. `sheets` are the values that the `sheet` option can take.

    Where several tables were put together, `layout` gives the place of each, and `measured` the lengths of
    the fish from which the aged ones were taken. `log` is all that reading noticed, and `analysis_logs` hold
    what comes from each analysis's own tables.
    """

    table: Table
    hauls: Table | None = None
    tables: Mapping[str, Table] = field(default_factory=dict)
    presets: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    facts: Mapping[str, str] = field(default_factory=dict)
    unavailable: Mapping[str, str] = field(default_factory=dict)
    sheets: tuple[str, ...] = ()
    layout: tuple[TableUse, ...] = ()
    measured: MeasuredFish | None = None
    log: ReadLog = field(default_factory=ReadLog)
    analysis_logs: Mapping[str, ReadLog] = field(default_factory=dict)

    @property
    def notes(self) -> tuple[str, ...]:
        return self.log.notes

    @cached_property
    def left_out(self) -> pd.DataFrame:
        return self.log.left_out

    def table_for(self, analysis: str) -> Table:
        if analysis in self.unavailable:
            raise InputError(self.unavailable[analysis])
        return self.tables.get(analysis, self.table)

    def reading_for(self, analysis: str) -> Result:
        """The notes, warnings and rows left out, less those on joining or on other analyses' tables."""
        own = self.analysis_logs.get(analysis, ReadLog())
        logs = self.analysis_logs.values()
        notes = ({note for log in logs for note in log.notes} - set(own.notes)) | {*own.warnings.values()}
        decisions = {decision for log in logs for decision in log.decisions} - set(own.decisions)
        reasons = {reason for log in logs for reason in log.reasons} - own.reasons
        return Result(
            notes=tuple(note for note in self.notes if note not in notes and note not in self.log.on_joining),
            decisions=tuple(decision for decision in self.log.decisions if decision not in decisions),
            checks={name: Check("warning", text) for name, text in own.warnings.items()},
            left_out=self.left_out[~self.left_out["reason"].isin(reasons)].reset_index(drop=True),
        )

    def distinct_tables(self) -> dict[str, Table]:
        """The tables to show: one that only repeats the columns of those before it is left out."""
        tables = {"main": self.table, **({} if self.hauls is None else {"hauls": self.hauls})}
        for name, table in self.tables.items():
            if self.layout and name == "weights":
                continue  # It is the catches joined to their hauls.
            known = {column for shown in tables.values() for column in shown.columns}
            # A join qualifies a name that both tables have, as in “depth (hauls.csv)”.
            if any(
                column not in known and column.rpartition(" (")[0] not in known for column in table.columns
            ):
                tables[name] = table
        return tables

    def first_table_with(self, column: str) -> Table:
        """The first of `distinct_tables` that has this column, or else the main table."""
        return next((table for table in self.distinct_tables().values() if table.has(column)), self.table)

    def columns_for(self, analysis: str) -> list[str]:
        """Every column that a role or a filter of this analysis may name."""
        if analysis in self.unavailable:
            return []
        hauls = self.hauls.columns if self.hauls is not None and analysis == "diurnal" else []
        return list(dict.fromkeys([*self.table_for(analysis).columns, *hauls]))

    def table_with(self, column: str, analysis: str) -> Table:
        """The table that holds one of `columns_for`, the haul table first."""
        if self.hauls is not None and analysis == "diurnal" and self.hauls.has(column):
            return self.hauls
        return self.table_for(analysis)

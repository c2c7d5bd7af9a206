"""Reads a survey's tables by an agency's layout, before they are joined."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from analysis.arrays import Floats, Mask
from analysis.errors import InputError
from analysis.wording import counted, listed
from surveys.agencies.listing import Agency, Seasons, TableLayout, agencies, has_all, recognised
from surveys.candidates import values_of
from surveys.cells.column import Column, as_texts
from surveys.dates import read_days
from surveys.filters import condition_column, meets, worded_condition
from surveys.keys import Keys, first_rows, is_unique, paired_keys, row_keys
from surveys.layout import Statement
from surveys.options import ReadOptions
from surveys.read_log import ReadLog
from surveys.survey import Survey
from surveys.table import Table

LAYOUT = "layout"
_SEASON = "Season"


@dataclass(frozen=True)
class ByLayout:
    """The `tables` as the layout with this `id` has them, what it has `stated` of each, and its `clock`.

    `log` is for the survey as a whole. What concerns one table is in that table's own log.
    """

    tables: dict[str, Table]
    id: str | None = None
    stated: dict[str, Statement] = field(default_factory=dict)
    clock: str | None = None
    log: ReadLog = field(default_factory=ReadLog)

    def completed(self, survey: Survey) -> Survey:
        """The survey that was made from these tables, with what the layout says of all of it."""
        survey = survey.logged(self.log)
        if not self.id:
            return survey
        presets = {**survey.presets, **({"diurnal": {"clock": self.clock}} if self.clock else {})}
        facts = {**survey.facts, "Layout": agencies()[self.id].name}
        return replace(survey, agency=self.id, presets=presets, facts=facts)


def by_layout(
    tables: Mapping[str, Table], logs: Mapping[str, ReadLog], options: ReadOptions, *, guessing: bool
) -> ByLayout:
    """Apply the layout that these tables follow. Unless `guessing` or asked to, only warn of it."""
    found = None if LAYOUT in options.undo else recognised(tables.values(), options.layout)
    if found is None:
        return ByLayout(dict(tables))
    agency, log = agencies()[found], ReadLog()
    if guessing or options.layout:
        reading = _Reading(agency, tables, logs)
        first = next(filter(agency.identifies, tables.values()), next(iter(tables.values())))
        text = f"The columns are read as {agency.name} lays them out, following {agency.source}."
        log.decide(
            LAYOUT,
            text,
            first,
            np.ones(len(first)),
            change=("columns guessed", "columns as the agency has them"),
        )
        return ByLayout(reading.tables, found, reading.stated, reading.clock, log)
    _Reading(agency, tables, dict.fromkeys(tables, unapplied := ReadLog()))
    if texts := [each.text for each in unapplied.decisions if each.rule != LAYOUT]:
        log.warn(
            LAYOUT,
            f"These look like files of {agency.name}, but its layout is not applied, because every column is "
            f"named. With --layout {found}, this would be done: {texts[0]}",
        )
    return ByLayout(dict(tables), log=log)


class _Reading:
    def __init__(self, agency: Agency, tables: Mapping[str, Table], logs: Mapping[str, ReadLog]) -> None:
        self.agency, self.given, self.logs = agency, tables, logs
        self.tables: dict[str, Table] = {}
        self.stated: dict[str, Statement] = {}
        self.clock: str | None = None
        self.places: dict[tuple[Table, Table], Keys] = {}
        for label, table in tables.items():
            for declared in agency.of(table):
                table = self._converted(label, _marked(table, declared), declared)
                if declared.kind:
                    self.stated[label] = Statement(declared.kind, declared.key)
            self.tables[label] = self._with_valid_hauls(label, table)

    def _converted(self, label: str, table: Table, declared: TableLayout) -> Table:
        log = self.logs[label]
        for name, codes in declared.missing.items():
            if table.has(name) and table.allows("missing-code", name):
                coded = np.any([table.column(name).equals(code) for code in codes], axis=0)
                table = _blanked(table, name, coded, "missing-code", f"has {listed(codes)}", log)
        for name, condition in declared.measures.items():
            if table.has(name) and table.allows("other-measure", name):
                other = self._failing(label, condition, blanks_pass=True)
                table = _blanked(table, name, other, "other-measure", f"is not of the kind {condition}", log)
        for name, (rate, effort) in declared.rates.items():
            if has_all(table, [name, rate, effort]) and table.allows("amount-from-rate", name):
                table = _from_rate(table, name, rate, effort, log)
        for name in filter(table.has, declared.west_positive):
            table = _with_west_negative(table, name, log)
        for name, zone in declared.local_times.items():
            if table.has(name):
                table, self.clock = _with_local_times(table, name, zone, log), zone
        return _with_seasons(table, declared.seasons, log) if declared.seasons else table

    def _failing(self, label: str, condition: str, *, blanks_pass: bool = False) -> Mask:
        """The rows of one table that fail a filter: by its own column, or by that of their haul or sample."""
        table, column = self.given[label], condition_column(condition)
        # A table of strata, say, may use the column's name for something else.
        holders = [each for each in self.given.values() if each.has(column) and self._has_key(each)]
        failing = np.zeros(len(table), dtype=bool)
        for holder in [table] if table in holders else holders:
            if (fails := ~meets(holder, condition) & ~(holder.column(column).equals("") & blanks_pass)).any():
                failing |= fails if holder is table else np.append(fails, False)[self._rows_in(table, holder)]
        return failing

    def _has_key(self, table: Table) -> bool:
        return any(table.has(key[-1]) for key in self.agency.keys) or self.agency.identifies(table)

    def _rows_in(self, table: Table, holder: Table) -> Keys:
        """Each row's place in the table of its hauls or samples, or -1."""
        if (table, holder) not in self.places:
            self.places[table, holder] = np.full(len(table), -1)
            for columns in self.agency.keys:
                key = [name for name in columns if table.has(name) and holder.has(name)]
                if columns[-1] in key and is_unique(holder, key):
                    pairs = [(table.column(name), holder.column(name)) for name in key]
                    self.places[table, holder] = first_rows(*paired_keys(pairs))
                    break
        return self.places[table, holder]

    def _with_valid_hauls(self, label: str, table: Table) -> Table:
        if not (self.agency.valid and table.allows("valid-hauls")):
            return table
        failing = {text: rows for text in self.agency.valid if (rows := self._failing(label, text)).any()}
        if not failing:
            return table
        if (invalid := np.any(list(failing.values()), axis=0)).all():
            # A table of failed hauls is passed over later, or else is what the user means to study.
            self.logs[label].warn(LAYOUT, f"{self.agency.name} uses none of the hauls of {table.name}.")
            return table
        reason = f"{self.agency.name} uses only hauls with {listed(map(worded_condition, failing))}"
        self.logs[label].leave_out(table, invalid, reason, rule="valid-hauls")
        return table.take(~invalid)


def _marked(table: Table, declared: TableLayout) -> Table:
    """Mark a table's columns with their declared units and roles. A role goes to the first that is there."""
    marks: dict[str, dict[str, str]] = {name: {} for name in table.columns}
    for name in filter(table.has, declared.units):
        marks[table.find(name)]["unit"] = declared.units[name]
    for role, names in declared.roles.items():
        for place, name in enumerate(filter(table.has, names)):
            marks[table.find(name)]["role"] = "other" if place else role
    return table.with_columns(
        {name: table.column(name).marked(**each) for name, each in marks.items() if each}
    )


def _blanked(table: Table, name: str, rows: Mask, rule: str, why: str, log: ReadLog) -> Table:
    name, column = table.find(name), table.column(name)
    if not (rows := rows & ~column.equals("")).any():
        return table
    text = f"In {counted(int(rows.sum()), 'row')} of {table.name}, “{name}” {why}, and is taken as missing."
    log.decide(rule, text, table, rows, column=name, change=(column.text(int(rows.argmax())), "missing"))
    return table.with_columns({name: column.take_or_blank(np.where(rows, -1, np.arange(len(table))))})


def _with_numbers(table: Table, name: str, rows: Mask, numbers: Floats) -> Table:
    """Put these numbers in these rows of a column, and write all of it with a decimal point."""
    column, numbers = table.column(name), np.where(rows, numbers.round(6), values_of(table, name))
    cells = Column.of(pc.if_else(np.isnan(numbers), column.texts(), Column.of(numbers).texts()))
    style = replace(column.vocabulary.style, typed=True)
    vocabulary = replace(column.vocabulary, texts=cells.vocabulary.texts, style=style)
    return table.with_columns({table.find(name): Column(cells.codes, vocabulary)})


def _from_rate(table: Table, name: str, rate: str, effort: str, log: ReadLog) -> Table:
    amounts = values_of(table, rate) * values_of(table, effort)
    if not (rows := ~(values_of(table, name) > 0) & (amounts > 0)).any():
        return table
    row, name = int(rows.argmax()), table.find(name)
    found = f"In {counted(int(rows.sum()), 'row')} “{name}” is 0 or missing"
    text = f"{found}, so it is taken as “{rate}” × “{effort}”."
    log.decide(
        "amount-from-rate",
        text,
        table,
        rows,
        column=name,
        change=(table.column(name).text(row), amounts[row]),
    )
    return _with_numbers(table, name, rows, amounts)


def _with_west_negative(table: Table, name: str, log: ReadLog) -> Table:
    degrees = values_of(table, name)
    if (degrees < 0).any() or not (rows := degrees > 0).any():
        return table
    text, first = f"“{table.find(name)}” is read as degrees west.", degrees[rows][0]
    log.decide(LAYOUT, text, table, rows, column=table.find(name), change=(first, -first))
    return _with_numbers(table, name, rows, -degrees)


def _with_local_times(table: Table, name: str, zone: str, log: ReadLog) -> Table:
    column = table.column(name)
    log.note(f"The times in “{table.find(name)}” are local. Unless you set the clock, it is {zone}.")
    plain = pc.replace_substring_regex(column.vocabulary.texts, r" ?(?:Z|UTC|\+00:?00)$", "")
    return table.with_columns({table.find(name): column.respelled(plain)})


def _with_seasons(table: Table, seasons: Seasons, log: ReadLog) -> Table:
    if table.has(_SEASON) or not has_all(table, [seasons.date, seasons.cruise]):
        return table
    # Only day and night needs the dates, and it will ask about them.
    with suppress(InputError):
        middles = pd.Series(read_days(table, seasons.date)).groupby(row_keys(table, [seasons.cruise]))
        months = pd.to_datetime(middles.transform("median"), unit="s").dt.month.fillna(0)
        places = np.searchsorted(list(seasons.first_months.values()), months, side="right")
        log.note_join(f"The column “{_SEASON}” is added, from the middle date of each “{seasons.cruise}”.")
        table = table.with_columns({_SEASON: Column.of(as_texts(["", *seasons.first_months])).take(places)})
    return table

"""The one way in: from a survey's files to its tables."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, partial

from analysis.errors import InputError
from analysis.work import Progress, Work, no_progress
from surveys.additions.adding import AddedFile, Adding
from surveys.additions.files import as_added, own_options, read_tables
from surveys.agencies.reading import by_layout
from surveys.assembly.binomials import with_binomials
from surveys.assembly.further_rows import warning_of_further_rows
from surveys.assembly.kinds import kinds_of
from surveys.assembly.species_names import with_species_names
from surveys.assembly.survey import Assembly
from surveys.assembly.tables import Tables, alike, leaving_out
from surveys.datras.blocks import Blocks, IncompleteRecordsError, is_exchange_file
from surveys.datras.survey import datras_survey, records_of
from surveys.formats.parts import Part, choose_part, find_part, parts_of, parts_of_all
from surveys.formats.reading import read_grids
from surveys.formats.tabulate import tabulate
from surveys.joins import named_pairs
from surveys.layout import KINDS, Statement, read_statements
from surveys.options import TEXT_LAYOUT, Limits, NamedFile, ReadOptions, Source
from surveys.read_log import ReadLog
from surveys.repairs.packed_positions import with_decimal_degrees
from surveys.rules import AS_WRITTEN
from surveys.survey import Survey
from surveys.table import Table
from surveys.wide import unfold

_MOST_TABLES, _MANY_ROWS = 60, 10**6


def read_survey(source: Source, *, limits: Limits | None = None, progress: Progress = no_progress) -> Survey:
    """Read a survey's files, and join their tables."""
    options = source.options
    survey = with_species_names(with_binomials(_Reader(source, limits or Limits(), Work(progress)).survey()))
    for name in options.as_written:
        if not any(table.has(name) for table in survey.distinct_tables().values()):
            raise InputError(f"There is no column “{name}” to take as written.", setting="as_written")
    progress(1.0)
    if not (options.undo or options.as_written):
        return survey
    return survey.with_each_table(lambda table: _with_rules_off(table, options))


def _with_rules_off(table: Table, options: ReadOptions) -> Table:
    """Mark each column with the rules that must not apply to it."""
    written = {part for name in options.as_written if table.has(name) for part in table.parts(name)}
    columns = {}
    for name, column in table.store.items():
        undone = frozenset(options.undo).union(AS_WRITTEN if name in written else ())
        columns[name] = column.styled(replace(column.vocabulary.style, undone=undone))
    return table.with_columns(columns)


class _Reader:
    """Reads the files into tables, and says what the user has said of each. `Assembly` joins them."""

    def __init__(self, source: Source, limits: Limits, work: Work) -> None:
        self.source, self.options, self.limits, self.work = source, source.options, limits, work
        self.log = ReadLog()
        self.name = "The data set" if source.others else source.file.name
        self.blocks = Blocks(self.options, limits, self.log)
        # Each table's label within its file, by the table's name.
        self.labels: dict[str, str] = {}
        self.adding: Adding | None = None

    @cached_property
    def main(self) -> list[Part]:
        """The tables of the files that came together, not yet read."""
        return parts_of_all([self.source.file, *self.source.others], self.limits)

    def survey(self) -> Survey:
        sheets = tuple(part.label for part in self.main) if len(self.main) > 1 else ()
        self.work.progress(0.05)
        work = self.work.part(0.05, 0.8)
        if self._took_exchange(self.main, self.name, self.options, work):
            survey = self._from_exchange_files()
        else:
            survey = (self._has_several_tables() and self._put_together(work)) or self._from_one_table(work)
        survey = self.adding.reported_in(survey) if self.adding else survey
        return replace(survey, sheets=sheets, guessing=self.source.guessing)

    def _from_exchange_files(self) -> Survey:
        lookups = self._beside_exchange_files() + self._lookups()
        if self.source.hauls:
            lookups += filter(None, [self._side(self.source.hauls, self.options.hauls_sheet, "hauls_sheet")])
        named, records = _numbered(lookups), records_of(self.blocks)
        named = self._with_additions(named, dict.fromkeys(named, self.log), {}, exchange=True)
        del self.main  # The files take more room than their records.
        records = self.adding.to_records(records, self.log) if self.adding else records
        return self._attached(named, datras_survey(records, self.blocks, self.log, self.name))

    def _from_one_table(self, work: Work) -> Survey:
        name, options = self.name, self.options
        elsewhere = [
            find_part(self.main, label) for label in (options.hauls_sheet, *options.join_sheet) if label
        ]
        free = [part for part in self.main if options.sheet or part not in elsewhere] or self.main
        part = choose_part(free, name, options.sheet, "sheet")
        table, facts = self._table(part, part.label if self.source.others else name, options, self.log, work)
        named = {"catches": table}
        if self.source.hauls or options.hauls_sheet:
            hauls = self._side(self.source.hauls, options.hauls_sheet, "hauls_sheet")
            named |= {} if hauls is None else {"hauls": hauls}
        named |= _numbered(self._lookups())
        logs = dict.fromkeys(named, self.log)
        with warning_of_further_rows([table], list(named.values())[1:], self.log):
            named = self._with_additions(named, logs, {})
            if options.wide:
                named["catches"] = unfold(named["catches"], options, self.limits, self.log)
            known = by_layout(named, logs, options, guessing=self.source.guessing)
            survey = self._attached(known.tables)
        return known.completed(replace(survey, facts=facts, layout=()))

    def _with_additions(
        self,
        named: dict[str, Table],
        logs: dict[str, ReadLog],
        stated: dict[str, Statement],
        *,
        exchange: bool = False,
    ) -> dict[str, Table]:
        """The tables with the rows of the added files. Beside `exchange` files, those may be such too."""
        if not self.source.additions:
            return named
        labels = {label: self.labels[table.name] or table.name for label, table in named.items()}
        # A sheet that the survey does without is not wanted from next year's workbook either.
        unread = {part.label for part in self.main} - {self.labels[table.name] for table in named.values()}
        files, work = [AddedFile(file.name) for file in self.source.additions], self.work.part(0.8, 0.8)
        for number, (file, given) in enumerate(zip(files, self.source.added, strict=True), start=1):
            try:
                parts = parts_of(given, self.limits)
                blocks = Blocks(own_options(self.options), self.limits, self.log, first=number * 10**6)
                if exchange and self._took_exchange(parts, given.name, blocks.options, work, blocks):
                    file.records, parts = records_of(blocks), []
            except InputError as error:
                raise as_added(error) from None
            if len(parts) > 1:
                parts = [replace(part, likely=part.likely and part.label not in unread) for part in parts]
            read_tables(
                file, given.name, parts, self.options, named.values(), partial(self._table, work=work)
            )
        self.adding = Adding(files, self.limits)
        return self.adding.to_tables(named, logs, labels, stated)

    def _attached(self, named: dict[str, Table], to: Survey | None = None) -> Survey:
        """Join the `catches`, the `hauls` and any others as lookups; or add lookups `to` a survey."""
        kinds = {label: label if label in KINDS else "lookup" for label in named}
        stated = {label: Statement(kind, attached=True) for label, kind in kinds.items()}
        tables = Tables(named, set(), stated, self.options.on)
        assembly = Assembly(tables, kinds, dict.fromkeys(named, ReadLog() if to else self.log))
        survey = assembly.added_to(to) if to else assembly.survey()
        _refuse_unused_keys(
            named_pairs(self.options.on, [survey.table]), tables.pairs_used, survey.table.name
        )
        return survey

    def _has_several_tables(self) -> bool:
        """Whether there are tables to sort out. The user who names any sheet does that instead."""
        options = self.options
        if options.table and len(self.main) == 1:
            raise InputError(
                f"{self.name} is a single table, so there are none to sort out.", setting="table"
            )
        if options.sheet or options.hauls_sheet or options.join_sheet:
            return False
        likely = sum(part.likely for part in self.main)
        if likely > 1 and len(self.main) > _MOST_TABLES and not options.table:
            raise InputError(
                f"{self.name} has {len(self.main):,} tables, and at most {_MOST_TABLES} are put together "
                "as one survey. Choose one of them, or leave out those that you do not need.",
                setting="sheet",
                answers={part.label: part.label for part in self.main[:30] if part.likely},
            )
        return bool(options.table or (len(self.main) <= _MOST_TABLES and (likely > 1 or self.source.others)))

    def _put_together(self, work: Work) -> Survey | None:
        """Read and join several tables. None if they are unrelated, so that the user must choose one."""
        parts = {part.label: part for part in self.main}
        given = [(file, "lookup") for file in self.source.joins]
        given += [(self.source.hauls, "hauls")] if self.source.hauls else []
        for file, _ in given:
            parts[file.name] = choose_part(parts_of(file, self.limits), file.name, None, "table")
        stated = {file.name: Statement(kind) for file, kind in given}
        stated |= read_statements(self.options.table, list(parts))
        named, facts, logs = {}, {}, {label: ReadLog() for label in parts}
        needed = {
            label: stated[label].kind != "unused" if label in stated else parts[label].likely
            for label in parts
        }
        for done, (label, part) in enumerate(parts.items()):
            stretch = work.part(done / len(parts), (done + 1) / len(parts))
            name = label if self.source.others or part not in self.main else f"{self.name}/{label}"
            with self._one_of_several(label, needed=needed[label]):
                named[label], facts[label] = self._table_as_it_needs(part, name, logs[label], stretch)
        minor = {label for label in named if not parts[label].likely}
        attached = [named[file.name] for file, _ in given if file.name in named]
        further = warning_of_further_rows(
            [each for each in named.values() if each not in attached], attached, self.log
        )
        named = self._with_additions(named, logs, stated)
        for label, table in list(named.items()) if self.options.wide else ():
            if table.has(self.options.wide[0].partition("..")[0].strip()):
                with self._one_of_several(label, needed=needed.get(label, True)):
                    named[label] = unfold(table, self.options, self.limits, logs[label])
                if named[label] is table:
                    del named[label]
        if sum(map(len, named.values())) > _MANY_ROWS:
            # The unpacked files take more room than their tables. They are read again if they are needed.
            del self.main, parts, part
        used = {label: named[label] for label in named if stated.get(label) != Statement("unused")}
        known = by_layout(used, logs, self.options, guessing=self.source.guessing)
        # The user's word on one table of a kind replaces the layout's on any.
        said = {each.kind for each in stated.values()}
        laid_out = {label: each for label, each in known.stated.items() if each.kind not in said}
        tables = Tables(named | known.tables, minor, laid_out | stated, self.options.on)
        kinds = kinds_of(tables)
        major = [label for label in kinds if label not in tables.minor]
        distinct = {kinds[label] for label in major}
        # Sheets with the same columns bring the question whether to stack them.
        stackable = len(major) > 1 and alike([named[label] for label in major])
        related = len(distinct) > 1 or self.source.others or stackable
        if not stated and not (related and distinct & {"catches", "specimens"}):
            return None
        with further:
            survey = Assembly(tables, kinds, logs).survey()
        if not stated and sum(bool(use.analyses) for use in survey.layout) < 2:
            return None
        _refuse_unused_keys(
            named_pairs(self.options.on, list(named.values())), tables.pairs_used, "one table"
        )
        return known.completed(replace(survey, facts=_facts_of_all(list(facts.values()))).logged(self.log))

    @contextmanager
    def _one_of_several(self, label: str, *, needed: bool) -> Iterator[None]:
        """Handle the refusal of one of several tables. It is passed over unless it is `needed`."""
        try:
            yield
        except InputError as error:
            if not needed:
                self.log.note_join(f"{label} is passed over, since it cannot be read as a table.")
                return
            # One delimiter serves all the tables, so another would hardly mend a ragged line in one of them.
            if error.answers or error.setting not in (None, "delimiter"):
                raise
            raise InputError(str(error), setting="table", answers=leaving_out([label])) from None

    def _beside_exchange_files(self) -> list[Table]:
        """Read, as lookup tables, the other files that came with DATRAS files."""
        names = {file.name for file in self.source.files}
        alone = [part for part in self.main if self.source.others and part.label in names and part.likely]
        work = self.work.part(0.8, 0.8)
        return [
            self._table_as_it_needs(part, part.label, self.log, work)[0]
            for part in alone
            if not is_exchange_file(part) and not self.options.sheet
        ]

    def _took_exchange(
        self, parts: list[Part], name: str, options: ReadOptions, work: Work, into: Blocks | None = None
    ) -> bool:
        """Add the file's DATRAS records to `blocks`, or `into` others. False if it has none."""
        blocks = self.blocks if into is None else into
        chosen = [choose_part(parts, name, options.sheet, "sheet")] if options.sheet else parts
        found = [part for part in chosen if is_exchange_file(part)]
        for done, part in enumerate(found):
            label = f"{name}, {part.label}" if len(found) > 1 else name
            label = part.label if self.source.others and parts is self.main else label
            stretch = work.part(done / len(found), (done + 1) / len(found))
            grids = read_grids(part, label, options, self.limits, self.log, stretch, blocks=True)
            try:
                for grid in grids:
                    blocks.add(grid, label)
            except IncompleteRecordsError:
                if self.blocks or len(found) + len(grids) > 2:
                    raise
                self.log.note(
                    f"{name} lacks some fields of a DATRAS exchange file, so it is read as a plain table: "
                    "no count is raised and no length converted."
                )
                return False
        return bool(found)

    def _table(
        self, part: Part, name: str, options: ReadOptions, log: ReadLog, work: Work
    ) -> tuple[Table, dict[str, str]]:
        if part.names_its_columns:
            options = options.model_copy(update={"header_line": 1})
        (grid,) = read_grids(part, name, options, self.limits, log, work)
        table, facts = tabulate(grid, name, options, self.limits, log)
        self.labels[name] = part.label
        return with_decimal_degrees(table, log), {**grid.facts, **facts}

    def _table_as_it_needs(
        self, part: Part, name: str, log: ReadLog, work: Work
    ) -> tuple[Table, dict[str, str]]:
        """Read a table. Try again with the main file's encoding, delimiter or header line if it fails."""
        try:
            return self._table(part, name, self.options.without(TEXT_LAYOUT), log, work)
        except InputError as error:
            if error.setting not in TEXT_LAYOUT or getattr(self.options, error.setting) is None:
                raise
            return self._table(part, name, self.options.without({*TEXT_LAYOUT} - {error.setting}), log, work)

    def _side(self, file: NamedFile | None, sheet: str | None, setting: str) -> Table | None:
        """Read a haul or lookup table, from its own file or a sheet of the main one. None for DATRAS."""
        parts = self.main if file is None else parts_of(file, self.limits)
        name, work = (file or self.source.file).name, self.work.part(0.8, 0.8)
        plain = self.options.without([*TEXT_LAYOUT, "sheet"])
        if file and self.blocks and self._took_exchange(parts, name, plain, work):
            return None
        if setting == "join_sheet" and file:
            sheet = next((label for label in self.options.join_sheet if find_part(parts, label)), None)
        part = choose_part(parts, name, sheet, setting)
        name = f"{name}, {part.label}" if len(parts) > 1 and sheet else name
        name = part.label if file is None and self.source.others else name
        return self._table_as_it_needs(part, name, self.log, work)[0]

    def _lookups(self) -> list[Table]:
        tables = [self._side(file, None, "join_sheet") for file in self.source.joins]
        for label in self.options.join_sheet:
            read = any(table and table.name.casefold().endswith(label.casefold()) for table in tables)
            if not read and (find_part(self.main, label) or not self.source.joins):
                tables.append(self._side(None, label, "join_sheet"))
        return [table for table in tables if table is not None]


def _numbered(lookups: list[Table]) -> dict[str, Table]:
    return {f"lookup {place}": table for place, table in enumerate(lookups)}


def _refuse_unused_keys(pairs: list[tuple[str, str]], used: set[tuple[str, str]], table: str) -> None:
    for ours, theirs in (pair for pair in pairs if pair not in used):
        raise InputError(
            f"The key “{ours}” matches nothing: it needs a column “{ours}” in {table} and a column "
            f"“{theirs}” in a lookup table.",
            setting="on",
        )


def _facts_of_all(facts: list[dict[str, str]]) -> dict[str, str]:
    """Merge the facts on how several tables were read, listing each distinct value once."""
    said: dict[str, dict[str, None]] = defaultdict(dict)
    for fact, text in (item for each in facts for item in each.items()):
        if fact != "Sheet" and text != "none seen":
            said[fact][text] = None
    return {fact: "; ".join(texts) for fact, texts in said.items()}

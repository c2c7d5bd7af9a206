"""The one way in: from a survey's files to its tables."""

from dataclasses import replace

from analysis.errors import InputError
from analysis.work import Progress, Work, no_progress
from surveys.datras.blocks import Blocks, IncompleteRecordsError, is_exchange_file
from surveys.datras.survey import datras_survey
from surveys.formats.parts import Part, choose_part, find_part, parts_of
from surveys.formats.reading import read_grids
from surveys.formats.tabulate import tabulate
from surveys.joins import choose_key, given_key, join, matched_share, named_pairs, shared_key
from surveys.keys import is_unique
from surveys.options import Limits, NamedFile, ReadOptions, Source
from surveys.read_log import ReadLog
from surveys.roles.diurnal import haul_key
from surveys.survey import Survey
from surveys.table import Table
from surveys.wide import unfold

# These describe the main file. Another file takes them only if it cannot be read without.
_LAYOUT = ("encoding", "delimiter", "header_line")


def read_survey(source: Source, *, limits: Limits | None = None, progress: Progress = no_progress) -> Survey:
    reader = _Reader(source, limits or Limits(), Work(progress))
    survey = reader.survey()
    progress(1.0)
    return replace(survey, notes=reader.log.notes, left_out=reader.log.left_out)


class _Reader:
    def __init__(self, source: Source, limits: Limits, work: Work) -> None:
        self.source, self.options, self.limits, self.work = source, source.options, limits, work
        self.log = ReadLog()
        self.main = parts_of(source.file, limits)
        self.blocks = Blocks(self.options, limits, self.log)

    def survey(self) -> Survey:
        name, options = self.source.file.name, self.options
        self.work.progress(0.05)
        sheets = tuple(part.label for part in self.main) if len(self.main) > 1 else ()
        work = self.work.part(0.05, 0.8)
        if self._took_exchange(self.main, name, options, work):
            lookups = self._lookups()
            if self.source.hauls:
                lookups += filter(None, [self._side(self.source.hauls, options.hauls_sheet, "hauls_sheet")])
            survey = datras_survey(self.blocks, options, self.limits, self.log, name)
            return replace(self._with_lookups(survey, lookups), sheets=sheets)
        elsewhere = [
            find_part(self.main, label) for label in (options.hauls_sheet, *options.join_sheet) if label
        ]
        free = [part for part in self.main if options.sheet or part not in elsewhere] or self.main
        part = choose_part(free, name, options.sheet, "sheet")
        table, facts = self._table(part, name, options, work)
        if options.wide:
            table = unfold(table, options, self.limits, self.log)
        hauls = None
        if self.source.hauls or options.hauls_sheet:
            hauls = self._side(self.source.hauls, options.hauls_sheet, "hauls_sheet")
        survey = Survey(table=table, hauls=hauls, facts=facts, sheets=sheets)
        return self._with_haul_columns(self._with_lookups(survey, self._lookups()))

    def _took_exchange(self, parts: list[Part], name: str, options: ReadOptions, work: Work) -> bool:
        """Add the file's DATRAS records to `blocks`, if it has any."""
        chosen = [choose_part(parts, name, options.sheet, "sheet")] if options.sheet else parts
        found = [part for part in chosen if is_exchange_file(part)]
        for done, part in enumerate(found):
            label = f"{name}, {part.label}" if len(found) > 1 else name
            stretch = work.part(done / len(found), (done + 1) / len(found))
            grids = read_grids(part, label, options, self.limits, self.log, stretch, blocks=True)
            try:
                for grid in grids:
                    self.blocks.add(grid, label)
            except IncompleteRecordsError:
                if self.blocks or len(found) + len(grids) > 2:
                    raise
                self.log.note(
                    f"{name} lacks some fields of a DATRAS exchange file, so it is read as a plain table: "
                    "no count is raised and no length converted."
                )
                return False
        return bool(found)

    def _table(self, part: Part, name: str, options: ReadOptions, work: Work) -> tuple[Table, dict[str, str]]:
        if part.names_its_columns:
            options = options.model_copy(update={"header_line": 1})
        (grid,) = read_grids(part, name, options, self.limits, self.log, work)
        table, facts = tabulate(grid, name, options, self.limits, self.log)
        return table, {**grid.facts, **facts}

    def _side(self, file: NamedFile | None, sheet: str | None, setting: str) -> Table | None:
        """A haul or lookup table, from its own file or a sheet of the main one. None for DATRAS records."""
        parts = self.main if file is None else parts_of(file, self.limits)
        name, work = (file or self.source.file).name, self.work.part(0.8, 0.8)
        plain = self.options.without([*_LAYOUT, "sheet"])
        if file and self.blocks and self._took_exchange(parts, name, plain, work):
            return None
        if setting == "join_sheet" and file:
            sheet = next((label for label in self.options.join_sheet if find_part(parts, label)), None)
        part = choose_part(parts, name, sheet, setting)
        name = f"{name}, {part.label}" if len(parts) > 1 and sheet else name
        try:
            return self._table(part, name, plain, work)[0]
        except InputError as error:
            if error.setting not in _LAYOUT or getattr(self.options, error.setting) is None:
                raise
            return self._table(part, name, self.options.without({*_LAYOUT} - {error.setting}), work)[0]

    def _lookups(self) -> list[Table]:
        tables = [self._side(file, None, "join_sheet") for file in self.source.joins]
        for label in self.options.join_sheet:
            read = any(table and table.name.casefold().endswith(label.casefold()) for table in tables)
            if not read and (find_part(self.main, label) or not self.source.joins):
                tables.append(self._side(None, label, "join_sheet"))
        return [table for table in tables if table is not None]

    def _with_lookups(self, survey: Survey, lookups: list[Table]) -> Survey:
        """Each lookup joins the main table or, if that is where its key is, the haul table."""
        on = self.options.on
        pairs, used = named_pairs(on, [survey.table]), set()
        for lookup in lookups:
            held = {"table": survey.table, "hauls": survey.hauls, **survey.tables}
            tables = {place: table for place, table in held.items() if table is not None}
            keys = {place: given_key(table, lookup, pairs) for place, table in tables.items()}
            used |= {
                pair for pair in pairs if any(given_key(table, lookup, [pair]) for table in tables.values())
            }
            if not any(keys.values()):
                keys = {place: shared_key(table, lookup) for place, table in tables.items()}
            longest = max(map(len, keys.values()))
            places = [
                p for p, key in keys.items() if len(key) == longest and matched_share(tables[p], lookup, key)
            ]
            if not survey.tables:
                places = places[:1]
            for place in places or ["table"]:
                tables[place] = join(tables[place], lookup, choose_key(tables[place], lookup, on), self.log)
            survey = replace(
                survey, table=tables.pop("table"), hauls=tables.pop("hauls", None), tables=tables
            )
        for ours, theirs in (pair for pair in pairs if pair not in used):
            raise InputError(
                f"The key “{ours}” matches nothing: it needs a column “{ours}” in {survey.table.name} and a "
                f"column “{theirs}” in a lookup table.",
                setting="on",
            )
        return survey

    def _with_haul_columns(self, survey: Survey) -> Survey:
        """Weights and growth have no haul table of their own, so its columns join their rows."""
        table, hauls = survey.table, survey.hauls
        if hauls is None:
            return survey
        key = tuple((name, hauls.find(name)) for name in haul_key(table, hauls))
        if (
            not key
            or not is_unique(hauls, [theirs for _, theirs in key])
            or not matched_share(table, hauls, key)
        ):
            return survey
        joined = join(table, hauls, key, self.log)
        return replace(survey, tables={"weights": joined, "growth": joined})

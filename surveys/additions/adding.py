"""The tables of added files, each put with the survey's own table, and the account of what each file gave."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from analysis.errors import InputError
from analysis.wording import counted, listed
from surveys.additions.appending import Appended, Records, appended
from surveys.additions.columns import by_name, counterparts, fitting, misfit
from surveys.datras.blocks import HAUL_KEY, SPELLINGS
from surveys.formats.limits import check_shape
from surveys.layout import Statement
from surveys.lines import Extended
from surveys.options import Limits
from surveys.read_log import ReadLog
from surveys.survey import Addition, Survey
from surveys.table import Table


@dataclass(frozen=True, eq=False)
class AddedTable:
    """One table of an added file, called `label` there. It is `likely` unless it is paperwork or hidden."""

    table: Table
    label: str
    log: ReadLog
    likely: bool = True


@dataclass(eq=False)
class AddedFile:
    """A file of further rows: its tables or DATRAS `records`, and what it has `given` to each table."""

    name: str
    tables: list[AddedTable] = field(default_factory=list)
    records: dict[str, Table] = field(default_factory=dict)
    passed_over: list[str] = field(default_factory=list)
    given: list[tuple[str, Appended]] = field(default_factory=list)


class Adding:
    """Adds these files' rows to a survey's tables."""

    def __init__(self, files: Sequence[AddedFile], limits: Limits) -> None:
        self.files, self.limits, self.names = files, limits, list[Extended]()

    def to_tables(
        self,
        named: Mapping[str, Table],
        logs: dict[str, ReadLog],
        labels: Mapping[str, str],
        stated: dict[str, Statement],
    ) -> dict[str, Table]:
        """The tables with their added rows. `labels` are their names within their files.

        Beside tables that are `stated` to lie one below another, an added one joins `stated` and `logs`.
        """
        tables, waiting = dict(named), defaultdict(list)
        for file in self.files:
            for each in file.tables:
                if home := _home(file, each, named, labels, stated):
                    waiting[home].append((file, each))
                else:
                    file.passed_over.append(each.label)
            if not file.records and all(file is not other for held in waiting.values() for other, _ in held):
                raise _nothing_fits(file, named)
        for home, held in sorted(waiting.items(), key=lambda item: len(item[0])):
            own, log = [tables[label] for label in home], logs[home[0]]
            log.extend(*(each.log for _, each in held))
            whole, results = self._appended(own, [each.table for _, each in held], log)
            for (file, _), result in zip(held, results, strict=True):
                file.given.append((listed(table.name for table in own), result))
            if len(home) == 1:
                tables[home[0]] = self._noted(whole)
                continue
            ends = np.cumsum(list(map(len, own))).tolist()
            for label, table, end in zip(home, own, ends, strict=True):
                tables[label] = Table(table.name, whole.rows(slice(end - len(table), end)).store, table.lines)
            for rows in (result.rows for result in results if len(result.rows)):
                tables[rows.name], stated[rows.name], logs[rows.name] = rows, stated[home[0]], ReadLog()
        return tables

    def to_records(self, records: Mapping[str, Table], log: ReadLog) -> dict[str, Table]:
        """DATRAS records by their kind, with the added ones."""
        tables = dict(records)
        for kind in dict.fromkeys(kind for file in self.files for kind in file.records):
            files, name = [file for file in self.files if kind in file.records], f"the {kind} records"
            if kind not in tables:
                tables[kind] = files[0].records[kind]
                files.pop(0).given.append((name, Appended(tables[kind])))
            added = [file.records[kind] for file in files]
            # Downloads differ in their other fields, such as the date on which they were made.
            fields = [
                each
                for each in SPELLINGS
                if not any(table.column(each).equals("").all() for table in (tables[kind], *added))
            ]
            said = Records(fields, (*HAUL_KEY, "SpecCode", "ValidAphiaID"))
            whole, results = self._appended([tables[kind]], added, log, said)
            tables[kind] = self._noted(whole)
            for file, result in zip(files, results, strict=True):
                file.given.append((name, result))
        return tables

    def reported_in(self, survey: Survey) -> Survey:
        """The survey, with an account of each file."""
        additions, log = tuple(Addition(file.name, _account(file)) for file in self.files), ReadLog()
        for addition in additions:
            log.note(addition.text)
        for name in self.names:
            for file, start in zip(name.files, name.starts, strict=True):
                log.note_join(
                    f"Where a table or a figure gives only a line, {start + 2} stands for line 2 of {file}, "
                    f"and so on, among the rows that it added to {name}."
                )
        return replace(survey.logged(log), additions=additions, extended=tuple(self.names))

    def _appended(
        self, own: list[Table], added: list[Table], log: ReadLog, records: Records | None = None
    ) -> tuple[Table, list[Appended]]:
        whole, results = appended(own, added, log, records)
        check_shape(f"{whole.name}, with its added rows,", self.limits, rows=len(whole))
        return whole, results

    def _noted(self, table: Table) -> Table:
        if isinstance(table.name, Extended):
            self.names.append(table.name)
        return table


def _home(
    file: AddedFile,
    added: AddedTable,
    named: Mapping[str, Table],
    labels: Mapping[str, str],
    stated: Mapping[str, Statement],
) -> tuple[str, ...]:
    """Find the label of the table to add to, or those of several stacked ones. A side sheet has none."""
    fits = fitting(named, added.table)
    if not added.likely:
        fits = [label for label in fits if labels[label].rpartition("/")[2] == added.label.rpartition("/")[2]]
    if not fits:
        shared = max((len(counterparts(table, added.table)) for table in named.values()), default=0)
        if added.likely and shared > 1:
            raise misfit(named.values(), added.table)
        return ()
    found = fits
    for name in filter(None, (added.label, file.name)):
        found = by_name({label: labels[label] for label in found}, name)
    if len(found) > 1:
        found = [label for label in found if stated.get(label) != Statement("unused")] or found
    if len(found) > 1 and not (found[0] in stated and len({stated.get(label) for label in found}) == 1):
        # Of tables with the same columns, the user's word has chosen any that is used.
        if len(chosen := [label for label in found if label in stated]) == 1:
            return tuple(chosen)
        raise InputError(
            f"The rows of {added.table.name} could belong to any of "
            f"{listed(named[each].name for each in found)}, which have the same columns. Give it the name of "
            "the one that they belong to.",
            setting="add",
        )
    return tuple(found)


def _nothing_fits(file: AddedFile, named: Mapping[str, Table]) -> InputError:
    if named and (tables := [each.table for each in file.tables if each.likely]):
        return misfit(named.values(), tables[0])
    return InputError(
        f"The rows of {file.name} cannot be added: it has no table like those of this data set.",
        setting="add",
    )


def _account(file: AddedFile) -> str:
    given = [(name, result) for name, result in file.given if len(result.rows)]
    years = sorted({year for _, result in given for year in result.years})
    span = f"{years[0]} to {years[-1]}" if len(years) > 2 else listed(years)
    counts = listed((f"{counted(len(result.rows), 'row')} to {name}" for name, result in given), 12)
    sentences = [f"Added {counts}{f', from {span}' if span else ''}." if given else "Added no rows."]
    if again := sum(result.again for _, result in file.given):
        were, are = ("was", "is") if again == 1 else ("were", "are")
        sentences.append(f"{counted(again, 'row')} {were} already there, and {are} left out.")
    sentences += [remark for _, result in given for remark in result.remarks]
    if file.passed_over:
        are = "is" if len(file.passed_over) == 1 else "are"
        sentences.append(f"{listed(file.passed_over)} {are} passed over.")
    return " ".join(sentences)

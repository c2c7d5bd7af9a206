"""The one road from a survey's tables, however they came, to the survey."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from analysis.errors import InputError
from analysis.wording import counted, listed
from surveys.assembly.joining import (
    Join,
    Joined,
    described,
    keyed_alike,
    names_give,
    one_reading_each,
    with_parent,
    with_year,
    without_other_surveys,
)
from surveys.assembly.kinds import chosen
from surveys.assembly.links import TableLink, has_role, link_on
from surveys.assembly.measured import found_lengths
from surveys.assembly.tables import Tables, alike, leaving_out
from surveys.candidates import pick
from surveys.cells.column import Column
from surveys.joins import choose_key, given_key, matched_share, named_pairs, shared_key
from surveys.layout import LOOKUPS, TableUse
from surveys.lengths import Lengths
from surveys.read_log import ReadLog
from surveys.repairs.unpaired import warn_of_lacking_hauls
from surveys.survey import BY_WEIGHT, Survey
from surveys.table import Table, header_key

_MEASURES = {"catches": ("count", "weight", "length"), "specimens": ("count", "length", "age")}
_READ_BY = {"weights": ("samples",), "diurnal": ("table", "hauls"), "growth": ("specimens",)}
_READ_BY[BY_WEIGHT] = _READ_BY["diurnal"]
_WHY_UNUSED = {
    "unused": "Left out.",
    "lengths": "These lengths cannot be matched to the catches or to any aged fish.",
    "ages": "No table of specimens has these animals.",
}


class Assembly:
    """Joins `tables` of these `kinds`. What reading noted of each (`logs`) is kept if that table is used."""

    def __init__(self, tables: Tables, kinds: dict[str, str], logs: Mapping[str, ReadLog]) -> None:
        self.tables, self.kinds, self.logs = tables, dict(kinds), logs
        self.joins: dict[str, list[Join]] = defaultdict(list)
        self.doubts: dict[str, str] = {}

    def survey(self) -> Survey:
        """Join the tables into a survey."""
        main = self._main_tables()
        links = self._links_to_hauls(main)
        main = self._with_lookups(main, inherited=bool(links))
        for kind, link in links.items():
            warn_of_lacking_hauls(main[kind].table, main["hauls"].table, link.rows < 0, main[kind].log)
        whole = main | {kind: self._joined(main[kind], main["hauls"], links[kind], kind) for kind in links}
        catches = whole.get("catches") or whole["specimens"]
        if "catches" not in main and "hauls" in main and pick([main["hauls"].table], "count"):
            catches = main["hauls"]
        uses = {"weights": catches, "diurnal": catches, "growth": whole.get("specimens", catches)}
        hauls = None
        if "catches" in main and "hauls" in main:
            uses["diurnal"], hauls = self._apart(main["catches"], main["hauls"], links.get("catches"))
        lengths, labels = self._lengths(main)
        served = {"diurnal": lengths and lengths.catch_key, "growth": lengths and lengths.match}
        for name in filter(served.get, served):
            uses[name] = replace(uses[name], sources=uses[name].sources | set(labels))
        aged = served["growth"] and pick([main["specimens"].table], "age")
        of_specimens = main["specimens"].labels if "specimens" in main else ()
        shown = {
            name: use
            for name, use in uses.items()
            if (of_specimens if name == "growth" else use.labels != of_specimens)
        }
        return Survey(
            table=uses["diurnal"].table,
            hauls=hauls,
            samples=with_year(catches.table) if len(self.kinds) > 1 else catches.table,
            specimens=uses["growth"].table,
            lengths=lengths,
            presets={"growth": {"ageing": "by-length"}} if aged else {},
            layout=self._layout(shown),
            log=ReadLog(*(use.log for use in uses.values()), *([lengths.log] if lengths else [])),
            logs={name: use.log for name, use in uses.items()},
        )

    def added_to(self, survey: Survey) -> Survey:
        """Join these tables, as lookups, to a survey of a known layout."""
        main = {name: Joined(table, (), frozenset()) for name, table in survey.tables.items()}
        main = self._with_lookups(main, inherited=False)
        logs = {
            analysis: ReadLog(log, *(main[name].log for name in main if name in _READ_BY[analysis]))
            for analysis, log in survey.logs.items()
        }
        tables: dict[str, Any] = {name: joined.table for name, joined in main.items()}
        return replace(
            survey, **tables, logs=logs, log=ReadLog(survey.log, *(each.log for each in main.values()))
        )

    def _main_tables(self) -> dict[str, Joined]:
        """The hauls, catches and specimens, as far as there are any."""
        catches, specimens = self._of_kind("catches"), self._with_ages(self._of_kind("specimens"))
        first = catches or specimens
        hauls = self._of_kind("hauls", first.table if first else None)
        if first is None:
            raise InputError("No table holds catches or specimens. Say which does.", setting="table")
        guessed = catches and not self.tables.stated_as("catches")
        if catches and guessed and len(found := pick([catches.table], "count", "length")) == 2:
            catches.log.note(
                f"The catches are the counts at length in {catches.table.name}. “{found['count']}” is taken "
                "as the number in the whole haul: if only a sample was measured, add the table of totals."
            )
        if specimens and catches and not pick([specimens.table], "species"):
            # In nested formats, an animal has its species from the catch sample that it was taken from.
            link = self.tables.link(specimens.table, catches.table, catches.labels[0])
            if link and not link.doubt and pick([catches.table], "species"):
                specimens = self._joined(specimens, catches, link, "specimens")
        held = {"hauls": hauls, "catches": catches, "specimens": specimens}
        return {kind: table for kind, table in held.items() if table}

    def _links_to_hauls(self, main: dict[str, Joined]) -> dict[str, TableLink]:
        """Link the catches and the specimens to the hauls.

        Beside catches, specimens need no link. Nor do hauls that the user attached, whose key the settings
        may give.
        """
        if not (hauls := main.get("hauls")):
            return {}
        links: dict[str, TableLink] = {}
        for kind in (kind for kind in _MEASURES if kind in main):
            link = self.tables.link(main[kind].table, hauls.table, hauls.labels[0])
            if self.tables.attached(hauls.labels[0]) and not (link and link.share):
                continue
            if link or not links:
                links[kind] = self.tables.sure_link(main[kind].table, hauls.table, hauls.labels, "hauls")
        return links

    def _lengths(self, main: dict[str, Joined]) -> tuple[Lengths | None, tuple[str, ...]]:
        """The measured animals, and the labels of their table."""
        labels = self.tables.stated_as("lengths") or [n for n in self.kinds if self.kinds[n] == "lengths"]
        if labels and not alike([self.tables.named[label] for label in labels]):
            return None, ()
        return found_lengths(self.tables, main, self._alone(labels, "lengths") if labels else None)

    def _alone(self, labels: list[str], kind: str) -> Joined:
        log = ReadLog(*(self.logs[label] for label in labels))
        return Joined(self.tables.stacked(labels, kind), tuple(labels), frozenset(labels), log)

    def _of_kind(self, kind: str, child: Table | None = None) -> Joined | None:
        labels = chosen(self.tables, self.kinds, kind, child)
        if not labels:
            return None
        table = self._alone(labels, kind)
        if spare := [label for label in self.kinds if self.kinds[label] == kind and label not in labels]:
            used, unused = (listed(f"“{label}”" for label in each) for each in (labels, spare))
            table.log.note(f"The {kind} are taken from {used}, and not from {unused}.")
        return table

    def _joined(self, child: Joined, parent: Joined, link: TableLink, kind: str) -> Joined:
        for label in parent.labels:
            self.joins[label].append(Join.of(child.labels, link))
        measures = _MEASURES.get(kind, ())
        if self.tables.attached(parent.labels[0]):
            # The user may have attached it for the very measure that the child lacks.
            return with_parent(child, parent, link, [role for role in measures if pick([child.table], role)])
        try:
            return with_parent(child, parent, link, measures)
        except InputError as error:
            raise InputError(str(error), setting="table", answers=leaving_out(parent.labels)) from None

    def _with_ages(self, specimens: Joined | None) -> Joined | None:
        if specimens is None or (pick([specimens.table], "age") and not self.tables.stated_as("ages")):
            return specimens
        if (ages := self._of_kind("ages")) is None:
            return specimens
        link = self.tables.sure_link(ages.table, specimens.table, ages.labels, "ages")
        ages = replace(ages, table=one_reading_each(ages.table, specimens.table, link, ages.log))
        for label in ages.labels:
            self.joins[label].append(Join(link.key, listed(specimens.labels)))
        back = link_on(specimens.table, ages.table, tuple((theirs, ours) for ours, theirs in link.key))
        # Most animals are not aged, so the join's own note of unmatched rows would be a false alarm.
        aged = with_parent(specimens, ages, back, ("count", "length"))
        aged = replace(aged, log=ReadLog(specimens.log, ages.log))
        aged.log.carry(ages.table, aged.table, np.arange(len(ages.table)), back.rows)
        aged.log.note(
            f"{ages.table.name} gives ages to {counted(len(ages.table), 'row')} of {aged.table.name}."
        )
        return aged

    def _with_lookups(self, main: dict[str, Joined], *, inherited: bool) -> dict[str, Joined]:
        """Join each lookup to the tables that refer to it. One lookup may bring another's key.

        If the hauls' columns are `inherited` by the other tables, one that joins the hauls joins no more.
        """
        waiting = [label for label, kind in self.kinds.items() if kind in LOOKUPS]
        while waiting:
            left = [label for label in waiting if not self._add_lookup(main, label, inherited)]
            if left == waiting:
                if not (needed := next((label for label in left if label in self.tables.stated), None)):
                    break
                self._insist(main, needed, inherited)
                left.remove(needed)
            waiting = left
        return main

    def _add_lookup(self, main: dict[str, Joined], label: str, inherited: bool) -> bool:
        lookup = self.tables.named[label]
        for kind, child in main.items():
            link = self.tables.link(child.table, lookup, label)
            if link and link.doubt and link.share >= 0.5:
                self.doubts[label] = f"Its key is in doubt: {link.doubt}."
            if link and link.share and not link.doubt:
                main[kind] = self._looked_up(child, label, link, kind)
                if kind == "hauls" and inherited:
                    break
        return label in self.joins

    def _insist(self, main: dict[str, Joined], label: str, inherited: bool) -> None:
        """Join an attached lookup by the names that it shares. For any other, ask for the key."""
        lookup, children = self.tables.named[label], [each.table for each in main.values()]
        if not self.tables.attached(label):
            child = next((each for each in children if self.tables.link(each, lookup, label)), None)
            on_hauls = self.kinds[label] != "species" or len(children) == 1
            self.tables.sure_link(child or children[0 if on_hauls else 1], lookup, [label], self.kinds[label])
            return
        pairs = named_pairs(self.tables.on, children)
        keys = [given_key(child, lookup, pairs) for child in children]
        keys = keys if any(keys) else [shared_key(child, lookup) for child in children]
        places = [
            kind
            for kind, child, key in zip(main, children, keys, strict=True)
            if len(key) == max(map(len, keys)) and matched_share(child, lookup, key)
        ]
        for kind in places[: 1 if inherited else None] or [next(kind for kind in main if kind != "hauls")]:
            key = choose_key(main[kind].table, lookup, self.tables.on)
            main[kind] = self._looked_up(main[kind], label, link_on(main[kind].table, lookup, key), kind)

    def _looked_up(self, child: Joined, label: str, link: TableLink, kind: str) -> Joined:
        lookup = self._alone([label], "lookup")
        if label not in self.tables.stated or self.tables.attached(label):
            self.kinds[label] = _lookup_kind(link)
        if self.kinds[label] == "strata":
            lookup = replace(lookup, table=_with_stratum_area(lookup.table, link))
        return self._joined(child, lookup, link, kind)

    def _apart(self, catches: Joined, hauls: Joined, link: TableLink | None) -> tuple[Joined, Table]:
        """The catches and the hauls as two tables, so that hauls with no catch can be zeros."""
        table, haul_table, log = catches.table, hauls.table, ReadLog(catches.log, hauls.log)
        if link:
            if not (self.tables.attached(hauls.labels[0]) and names_give(table, haul_table, link)):
                table, haul_table = keyed_alike(table, haul_table, link)
            haul_table = without_other_surveys(haul_table, table, link, log)
        return Joined(table, catches.labels, catches.sources | hauls.sources, log), haul_table

    def _layout(self, uses: Mapping[str, Joined]) -> tuple[TableUse, ...]:
        layout = []
        for label, table in self.tables.named.items():
            analyses = tuple(name for name, use in uses.items() if label in use.sources)
            kind, key, remark = self.kinds[label], "", ""
            if label in self.joins:
                key, remark = described(self.joins[label])
            elif kind in LOOKUPS:
                kind, remark = "unused", self.doubts.get(label, "The other tables do not refer to it.")
            elif not analyses:
                remark = _WHY_UNUSED.get(kind, f"Another table is used for the {kind}.")
            layout.append(TableUse(label, len(table), kind, key, analyses, remark))
        return tuple(layout)


def _lookup_kind(link: TableLink) -> str:
    headers = [name for names in link.key for name in names]
    if has_role(headers, "haul"):
        return "lookup"
    return (
        "species" if has_role(headers, "species") else "strata" if has_role(headers, "stratum") else "lookup"
    )


def _with_stratum_area(strata: Table, link: TableLink) -> Table:
    """Rename a strata table's bare `area`, which among a haul's columns would pass for a region's name."""
    key = {theirs for _, theirs in link.key}
    bare = {name for name in strata.columns if header_key(name) == "area" and strata.is_numeric(name)} - key
    columns: dict[str, Column] = {}
    for name, column in strata.store.items():
        # It still answers to the names that a plain join would give it.
        known_as = column.marked(headers=(name, f"{name} ({strata.name})"))
        columns |= {f"Stratum {name.lower()}": known_as} if name in bare else {name: column}
    return Table(strata.name, columns, strata.lines)

"""From the tables of one drop to a table for each analysis."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from analysis.errors import InputError
from analysis.wording import counted, listed
from surveys.assembly.joining import (
    Join,
    Joined,
    described,
    keyed_alike,
    one_reading_each,
    with_parent,
    with_year,
    without_other_surveys,
)
from surveys.assembly.kinds import chosen
from surveys.assembly.layout import LOOKUPS, TableUse
from surveys.assembly.links import TableLink, has_role, link_on
from surveys.assembly.tables import Tables, alike
from surveys.measured_fish import MeasuredFish, measured_fish
from surveys.read_log import ReadLog
from surveys.roles.candidates import pick
from surveys.survey import Survey
from surveys.table import Table, header_key

_MEASURES = {"catches": ("count", "weight", "length"), "specimens": ("count", "length", "age")}
_WHY_UNUSED = {
    "unused": "Left out.",
    "lengths": "Counts come from the catches, and these lengths cannot be matched to any aged fish.",
    "ages": "No table of specimens has these animals.",
}


def assembled(tables: Tables, kinds: dict[str, str], logs: Mapping[str, ReadLog], log: ReadLog) -> Survey:
    """The survey. What reading noted of each table (`logs`) goes to `log` if that table is used."""
    return _Assembly(tables, kinds, logs).survey(log)


class _Assembly:
    def __init__(self, tables: Tables, kinds: dict[str, str], logs: Mapping[str, ReadLog]) -> None:
        self.tables, self.kinds, self.logs = tables, dict(kinds), logs
        self.joins: dict[str, list[Join]] = defaultdict(list)
        self.doubts: dict[str, str] = {}

    def survey(self, log: ReadLog) -> Survey:
        catches, specimens = self._of_kind("catches"), self._with_ages(self._of_kind("specimens"))
        first = catches or specimens
        hauls = self._of_kind("hauls", first.table if first else None)
        if first is None:
            raise InputError("No table holds catches or specimens. Say which does.", setting="table")
        if catches and len(found := pick([catches.table], "count", "length")) == 2:
            catches.log.note(
                f"The catches are the counts at length in {catches.table.name}. “{found['count']}” is taken "
                "as the number in the whole haul: if only a sample was measured, add the table of totals."
            )
        if specimens and catches and not pick([specimens.table], "species"):
            # In nested formats, an animal has its species from the catch sample that it was taken from.
            link = self.tables.link(specimens.table, catches.table, catches.labels[0])
            if link and not link.doubt and pick([catches.table], "species"):
                specimens = self._joined(specimens, catches, link, "specimens")
        links = {
            kind: self.tables.sure_link(child.table, hauls.table, hauls.labels, "hauls")
            for kind, child in (("catches", catches), ("specimens", specimens))
            if child and hauls and (child is first or self._names_hauls(child, hauls))
        }
        held = {"hauls": hauls, "catches": catches, "specimens": specimens}
        main = self._with_lookups({kind: table for kind, table in held.items() if table})
        whole = {
            kind: self._joined(main[kind], main["hauls"], links[kind], kind) if kind in links else main[kind]
            for kind in _MEASURES
            if kind in main
        }
        catch = whole.get("catches") or whole["specimens"]
        if not catches and hauls and pick([hauls.table], "count"):
            catch = main["hauls"]
        weighed = replace(catch, table=with_year(catch.table))
        uses = {"weights": weighed, "diurnal": catch, "growth": whole.get("specimens", catch)}
        survey = Survey(table=catch.table, tables={name: uses[name].table for name in ("weights", "growth")})
        if "catches" in links:
            survey, uses["diurnal"] = self._with_hauls(
                survey, main["catches"], main["hauls"], links["catches"]
            )
        measured, labels = self._measured(specimens, catches) if specimens else (None, [])
        uses["growth"] = replace(uses["growth"], sources=uses["growth"].sources | set(labels))
        specimens_only = specimens.labels if specimens else ()
        shown = {
            name: use
            for name, use in uses.items()
            if (specimens if name == "growth" else use.labels != specimens_only)
        }
        log.extend(*(use.log for use in uses.values()))
        logs = {name: use.log for name, use in uses.items()}
        return replace(survey, layout=self._layout(shown), measured=measured, analysis_logs=logs)

    def _measured(self, specimens: Joined, catches: Joined | None) -> tuple[MeasuredFish | None, list[str]]:
        """The fish of the one table of lengths, or else of catches at length; and that table's labels."""
        labels = self.tables.stated_as("lengths") or [
            name for name, kind in self.kinds.items() if kind == "lengths"
        ]
        labels = labels or (list(catches.labels) if catches else [])
        if not alike([self.tables.named[label] for label in labels]):
            return None, []
        found = measured_fish(self.tables.stacked(labels, "lengths"), specimens.table)
        return found, labels if found else []

    def _alone(self, labels: list[str], kind: str) -> Joined:
        table = Joined(self.tables.stacked(labels, kind), tuple(labels), frozenset(labels))
        table.log.extend(*(self.logs[label] for label in labels))
        return table

    def _of_kind(self, kind: str, child: Table | None = None) -> Joined | None:
        labels = chosen(self.tables, self.kinds, kind, child)
        if not labels:
            return None
        table = self._alone(labels, kind)
        if spare := [label for label in self.kinds if self.kinds[label] == kind and label not in labels]:
            table.log.note(f"The {kind} are those of {listed(labels)}, and not those of {listed(spare)}.")
        return table

    def _names_hauls(self, child: Joined, hauls: Joined) -> bool:
        return self.tables.link(child.table, hauls.table, hauls.labels[0]) is not None

    def _joined(self, child: Joined, parent: Joined, link: TableLink, kind: str) -> Joined:
        for label in parent.labels:
            self.joins[label].append(Join.of(child.labels, link))
        return with_parent(child, parent, link, _MEASURES.get(kind, ()))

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
        aged = replace(with_parent(specimens, ages, back, ("count", "length")), log=ReadLog())
        aged.log.extend(specimens.log, ages.log)
        aged.log.note(
            f"{ages.table.name} gives ages to {counted(len(ages.table), 'row')} of {aged.table.name}."
        )
        return aged

    def _with_lookups(self, main: dict[str, Joined]) -> dict[str, Joined]:
        """Each lookup joins the hauls, or else the catches and specimens. One may bring another's key."""
        waiting = [label for label, kind in self.kinds.items() if kind in LOOKUPS]
        while joined := [label for label in waiting if self._add_lookup(main, label)]:
            waiting = [label for label in waiting if label not in joined]
        for label in set(waiting) & set(self.tables.stated):
            lookup = self.tables.named[label]
            children = [each.table for each in main.values()]
            child = next((each for each in children if self.tables.link(each, lookup, label)), None)
            on_hauls = self.kinds[label] != "species" or len(children) == 1
            self.tables.sure_link(child or children[0 if on_hauls else 1], lookup, [label], self.kinds[label])
        return main

    def _add_lookup(self, main: dict[str, Joined], label: str) -> bool:
        lookup = self._alone([label], "lookup")
        for kind, child in main.items():
            link = self.tables.link(child.table, lookup.table, label)
            if link and link.doubt and link.share >= 0.5:
                self.doubts[label] = f"Its key is in doubt: {link.doubt}."
            if link and link.share and not link.doubt:
                if label not in self.tables.stated:
                    self.kinds[label] = _lookup_kind(link)
                if self.kinds[label] == "strata":
                    lookup = replace(lookup, table=_with_stratum_area(lookup.table, link))
                main[kind] = self._joined(child, lookup, link, kind)
                if kind == "hauls":
                    break
        return label in self.joins

    def _with_hauls(
        self, survey: Survey, catches: Joined, hauls: Joined, link: TableLink
    ) -> tuple[Survey, Joined]:
        """Day and night keeps the hauls apart, so that those with no catch are its zeros."""
        use = Joined(catches.table, catches.labels, catches.sources | hauls.sources)
        use.log.extend(catches.log, hauls.log)
        table, haul_table = keyed_alike(catches.table, hauls.table, link)
        haul_table = without_other_surveys(haul_table, table, link, use.log)
        return replace(survey, table=table, hauls=haul_table), use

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
    """Among a haul's columns, a bare `area` would be taken for the name of a region."""
    key = {theirs for _, theirs in link.key}
    bare = {name for name in strata.columns if header_key(name) == "area" and strata.is_numeric(name)} - key
    columns = {f"Stratum {name.lower()}" if name in bare else name: c for name, c in strata.store.items()}
    return Table(strata.name, columns, strata.lines)

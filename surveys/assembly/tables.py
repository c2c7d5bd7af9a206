"""The tables of one drop, with what the user has said of them and the links between them."""

from collections.abc import Mapping, Sequence

import numpy as np

from analysis.errors import InputError
from analysis.wording import listed
from surveys.assembly.links import TableLink, find_link, link_on, tells_apart
from surveys.cells.column import Column, as_texts, stacked
from surveys.joins import Key, better_keys, given_key, named_pairs, spelled
from surveys.keys import is_unique
from surveys.layout import Statement, statement
from surveys.mapping.diurnal import haul_key
from surveys.table import Table, without_joiners


class Tables:
    """The tables by their labels, and the links that have been found between them.

    `minor` tables look like paperwork or are hidden, so they can only be lookups unless stated. `on` are key
    columns that name no table. Those that have served are in `pairs_used`.
    """

    def __init__(
        self, named: Mapping[str, Table], minor: set[str], stated: Mapping[str, Statement], on: Sequence[str]
    ) -> None:
        self.named, self.minor, self.stated, self.on = dict(named), minor, stated, on
        self.pairs_used: set[tuple[str, str]] = set()
        self._links: dict[tuple[Table, Table], TableLink | None] = {}

    def stated_as(self, *kinds: str) -> list[str]:
        return [label for label in self.named if label in self.stated and self.stated[label].kind in kinds]

    def attached(self, label: str) -> bool:
        return label in self.stated and self.stated[label].attached

    def link(self, child: Table, parent: Table, label: str) -> TableLink | None:
        """Link a child to the table called `label`: by the user's key if that fits, or else by one found."""
        if (child, parent) not in self._links:
            self._links[child, parent] = self._link(child, parent, label)
        return self._links[child, parent]

    def between(self, child: str, parent: str) -> TableLink | None:
        return None if child == parent else self.link(self.named[child], self.named[parent], parent)

    def sure_link(self, child: Table, parent: Table, labels: Sequence[str], kind: str) -> TableLink:
        """Get a link that the survey needs, or ask for its key if there is any doubt."""
        link = self.link(child, parent, labels[0])
        if link and link.share and not link.doubt:
            return link
        keys = [link.key, link.other_key] if link and link.doubt else better_keys(child, parent, 0)
        answers = {
            statement(labels, kind, spelled(key)): "Match " + listed(f"“{spelled((pair,))}”" for pair in key)
            for key in keys
            if key
        }
        cause = link.doubt if link and link.doubt else "no columns that they share name one row of the second"
        if not link and labels[0] in self.stated and self.stated[labels[0]].key:
            cause = f"they do not both have “{self.stated[labels[0]].key}”"
        elif link and not link.share:
            cause = f"no rows match on “{spelled(link.key)}”"
        raise InputError(
            f"It is not clear how {child.name} joins {parent.name}: {cause}. Say which columns to match.",
            setting="table",
            answers=answers | leaving_out(labels),
        )

    def stacked(self, labels: Sequence[str], kind: str) -> Table:
        """The tables one below another, with a column that says which each row is from."""
        tables = [self.named[label] for label in labels]
        if len(tables) == 1:
            return tables[0]
        if not alike(tables):
            raise InputError(
                f"{listed(labels)} cannot all be the {kind}, because they have different columns.",
                setting="table",
                answers={value: words for label in labels for value, words in leaving_out([label]).items()},
            )
        columns = {name: stacked([table.column(name) for table in tables]) for name in tables[0].columns}
        source = np.repeat(np.arange(len(tables)), [len(table) for table in tables])
        columns[f"Sheet ({kind})"] = Column.of(as_texts(labels)).take(source)
        return Table(" + ".join(labels), columns, np.concatenate([table.lines for table in tables]))

    def _link(self, child: Table, parent: Table, label: str) -> TableLink | None:
        if label in self.stated and (pairs := named_pairs([self.stated[label].key], [child])):
            key = given_key(child, parent, pairs)
            return link_on(child, parent, key) if len(key) == len(set(pairs)) else None
        pairs = [pair for pair in named_pairs(self.on, [child]) if given_key(child, parent, [pair])]
        key = given_key(child, parent, pairs)
        lookup = self.attached(label) and self.stated[label].kind != "hauls"
        if key and (lookup or tells_apart(parent, [theirs for _, theirs in key])):
            self.pairs_used.update(pairs)
            return link_on(child, parent, key)
        link = find_link(child, parent, parent.name if self.attached(label) else label)
        if not self.attached(label) or (link and not link.doubt and _is_key_of(parent, link.key)):
            return link
        key = () if lookup else tuple((name, parent.find(name)) for name in haul_key(child, parent))
        return link_on(child, parent, key) if key and _is_key_of(parent, key) else None


def _is_key_of(parent: Table, key: Key) -> bool:
    return is_unique(parent, [theirs for _, theirs in key])


def alike(tables: Sequence[Table]) -> bool:
    """Whether the tables have the same columns."""
    return len({frozenset(map(without_joiners, table.columns)) for table in tables}) == 1


def leaving_out(labels: Sequence[str]) -> dict[str, str]:
    """The answer to a question that leaves these tables out."""
    return {statement(labels, "unused"): f"Leave out {listed(labels)}"}

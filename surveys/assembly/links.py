"""The key by which the rows of one table (the child) each find a row of another (the parent).

Columns are paired by name, or else by role and values. The key is the fewest pairs that tell the parent's
rows apart. Every other pair then tests it: a row and its parent must not contradict each other.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from analysis.wording import listed
from surveys.joins import Key
from surveys.keys import (
    Keys,
    combined,
    filled_keys,
    first_of_each,
    first_rows,
    paired_keys,
    row_keys,
    shared_columns,
)
from surveys.lines import Extended, added_files
from surveys.roles.headers import rank
from surveys.table import Table, numeric_share
from surveys.units import header_words

_MEASURES = ("count", "weight", "length", "age", "depth", "effort", "lon", "lat")
_NAMING = ("haul", "trip", "year", "vessel", "species", "stratum", "site")
_BARE_ID = re.compile(r"id|code|key|no|nr|number|index")
# A few duplicates leave a key the key. They are refused, by line, when the tables are joined.
_NEARLY_ALL = 0.9
_FIRST_ROWS = 2000


@dataclass(frozen=True)
class TableLink:
    """A join by `key`: each child row's place in the parent's `rows` or -1, and the `share` that have one.

    With a `doubt`, the user must choose between `key` and any `other_key`.
    """

    key: Key
    rows: NDArray[np.int64]
    share: float
    many_to_one: bool
    doubt: str = ""
    other_key: Key = ()


@dataclass(frozen=True, eq=False)
class _Pair:
    """A column of each table, as codes that are equal where the cells are, and -1 where blank.

    Child rows that are alike in every paired column come once in `ours`, with their number in `weights`.
    `judged` leaves out added rows, whose hauls may be yet to come: they are not held against a key.
    """

    names: tuple[str, str]
    ours: Keys
    theirs: Keys
    weights: NDArray[np.int64]
    judged: NDArray[np.int64]
    # Each table has one word throughout, with no digit that could number a cruise or a year.
    marks_tables: bool

    @cached_property
    def overlap(self) -> float:
        return float(np.average(first_rows(self.ours, self.theirs) >= 0, weights=self.weights))

    @property
    def naming(self) -> bool:
        return has_role(self.names, *_NAMING)

    def agreement(self, rows: NDArray[np.int64]) -> float:
        """The share of matched rows whose two cells are equal, among those that have both."""
        theirs = self.theirs[rows]
        both = (rows >= 0) & (self.ours >= 0) & (theirs >= 0)
        return float(np.average(self.ours == theirs, weights=self.weights * both)) if both.any() else 1.0


def _paired(child: Table, parent: Table, key: Sequence[tuple[str, str]]) -> tuple[list[_Pair], Keys]:
    """Code each pair of columns for comparison, and give each child row's place in those codes."""
    places = row_keys(child, [ours for ours, _ in key])
    firsts, weights, pairs = first_of_each(places), np.bincount(places), []
    judged = weights
    if isinstance(child.name, Extended) and (own := added_files(child.name, child.lines) == 0).any():
        judged = np.bincount(places[own], minlength=len(weights))
    for names in key:
        columns = child.column(names[0]).take(firsts), parent.column(names[1])
        marks = all(len(each.vocabulary) == 1 and each.vocabulary.matching(r"\D+")[0] for each in columns)
        pairs.append(_Pair(names, *paired_keys([columns]), weights, judged, marks))
    return pairs, places


def has_role(headers: Sequence[str], *roles: str) -> bool:
    return any(rank(header, role) is not None for header in headers for role in roles)


def link_on(child: Table, parent: Table, key: Key) -> TableLink:
    """Link the child's rows to the parent's by a given key."""
    pairs, places = _paired(child, parent, key)
    return replace(link := _linked(pairs), rows=link.rows[places])


def agrees(child: Table, parent: Table, name: str, link: TableLink) -> bool:
    """Whether a column that both tables have says the same in both."""
    ours, theirs = paired_keys([(child.column(name), parent.column(name))])
    theirs = np.append(theirs, -1)[link.rows]
    return bool(((ours == theirs) | (ours < 0) | (theirs < 0)).all())


def find_link(child: Table, parent: Table, label: str) -> TableLink | None:
    """The link to the parent, which is called `label`, or None if no row of the child would find a row."""
    shared = [(name, parent.find(name)) for name in shared_columns(child, parent)]
    names = [pair for pair in shared if _comparable(child, parent, pair)]
    renamed = _renamed(child, parent, label, names)
    if renamed:
        # Each table's own row number is no key, beside a column that refers to the other's.
        names = [pair for pair in names if not is_bare_id(pair[0])]
    theirs = [name for _, name in names + renamed]
    if not theirs or not all(tells_apart(rows, theirs) for rows in (parent.head(_FIRST_ROWS), parent)):
        return None
    pairs, places = _paired(child, parent, names + renamed)
    pairs = [pair for pair in pairs if pair.names in names or pair.overlap or has_role(pair.names, "year")]
    if not pairs or not tells_apart(parent, [pair.names[1] for pair in pairs]):
        return None
    key = _fewest(pairs)
    link = _linked(key)
    if not link.share:
        return None
    link = _tested(link, key, [pair for pair in pairs if pair not in key])
    return replace(link, rows=link.rows[places])


def is_bare_id(header: str) -> bool:
    return bool(_BARE_ID.fullmatch("".join(header_words(header))))


def _comparable(child: Table, parent: Table, names: tuple[str, str]) -> bool:
    """Whether two columns could be a key: neither is blank or a measure, and both are codes or names."""
    columns = child.column(names[0]), parent.column(names[1])
    if any(column.equals("").all() for column in columns):
        return False
    measured = has_role(names, *_MEASURES) and not has_role(names, *_NAMING)
    return not measured and sorted(map(numeric_share, columns)) != [0, 1]


def _renamed(child: Table, parent: Table, label: str, shared: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Pair columns that differ only in name: `Yr` and `Year`, or `haul_id` and the hauls' `id`."""
    paired = [pair for pair in shared if not is_bare_id(pair[0])]
    ours = [name for name in child.columns if name not in {a for a, _ in paired}]
    theirs = [name for name in parent.columns if name not in {b for _, b in paired}]
    found: list[tuple[str, str]] = []
    keyed = bool(paired) and tells_apart(parent, [b for _, b in paired])
    # With a key in hand, only another year, cruise or ship could still contradict it.
    for role in ("year", "trip", "vessel") if keyed else _NAMING:
        if any(_same_meaning(*pair, role) for pair in paired):
            continue
        holds = has_role([*header_words(label), *(word.rstrip("s") for word in header_words(label))], role)
        bare = holds or (role == "species" and has_role(parent.columns, role))
        options = [
            (a, b)
            for a in ours
            if rank(a, role) is not None
            for b in theirs
            if _same_meaning(a, b, role) or (bare and is_bare_id(b))
            if not any(a == x or b == y for x, y in found) and _comparable(child, parent, (a, b))
        ]
        if len(options) > 1:
            options = [max(_paired(child, parent, options)[0], key=lambda pair: pair.overlap).names]
        found += options
    return found


def _same_meaning(ours: str, theirs: str, role: str) -> bool:
    """Whether two headers name the same thing. A station is not a haul, though it can play that role."""
    places = rank(ours, role), rank(theirs, role)
    if role == "trip":
        return places == (0, 0)
    return places[1] is not None and (places[0] == places[1] or role in ("species", "year"))


def tells_apart(table: Table, columns: Sequence[str]) -> bool:
    """Whether these columns name one row each, but for a few duplicates or exact copies."""
    keys = int(row_keys(table, columns).max()) + 1
    if keys >= min(_NEARLY_ALL * len(table), max(len(table) - 1, 3)):
        return True
    return len(table) < _FIRST_ROWS and keys == row_keys(table, table.columns).max() + 1


def _fewest(pairs: list[_Pair]) -> list[_Pair]:
    """The pairs that are needed to tell the parent's rows apart, keeping those that name things."""
    key, whole = list(pairs), combined([pair.theirs for pair in pairs]).max()
    for pair in sorted(pairs, key=lambda pair: (pair.naming, pair.overlap, pair.theirs.max())):
        rest = [other for other in key if other is not pair]
        if rest and combined([other.theirs for other in rest]).max() == whole:
            key = rest
    return key


def _linked(pairs: list[_Pair]) -> TableLink:
    keys = filled_keys([np.concatenate([pair.ours, pair.theirs], dtype=np.int32) for pair in pairs])
    weights, judged = pairs[0].weights, pairs[0].judged
    rows = first_rows(keys[: len(weights)], keys[len(weights) :])
    matched, parents = weights[rows >= 0].sum(), np.count_nonzero(np.bincount(rows[rows >= 0]))
    key = tuple(pair.names for pair in pairs)
    share = float(judged[rows >= 0].sum() / judged.sum())
    return TableLink(key, rows, share, bool(parents < _NEARLY_ALL * matched))


def _tested(link: TableLink, key: list[_Pair], others: list[_Pair]) -> TableLink:
    """Test a link against the `others` that both tables have, and tighten it or record a doubt."""
    differing = [pair for pair in others if pair.agreement(link.rows) < 1 and not _unrelated(pair, link)]
    if differing:
        # Haul 7 of one year must not get the catch of haul 7 of another.
        strict = _linked(key + differing)
        if all(pair.naming for pair in differing) and strict.share >= _NEARLY_ALL * link.share:
            link = strict
        else:
            names = listed(f"“{pair.names[0]}”" for pair in differing)
            doubt = f"rows that match on the rest differ in {names}"
            if not strict.share:
                return replace(link, doubt=doubt)
            return replace(strict, doubt=doubt, other_key=link.key)
    if link.share < 0.5:
        return replace(link, doubt=f"only {link.share:.0%} of the rows find a match")
    if not link.many_to_one and all(is_bare_id(ours) for ours, _ in link.key):
        return replace(link, doubt=f"“{link.key[0][0]}” may only number the rows of each")
    return link


def _unrelated(pair: _Pair, link: TableLink) -> bool:
    """Whether the two columns just share a name: a mark of each table, or a number for each row."""
    if pair.naming or pair.agreement(link.rows) > 0.1:
        return False
    return pair.marks_tables or (
        link.many_to_one and np.count_nonzero(np.bincount(pair.ours + 1)) >= _NEARLY_ALL * pair.weights.sum()
    )

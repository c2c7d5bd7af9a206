"""Which of a survey's tables some added rows belong to, judged by their columns."""

import re
from collections.abc import Iterable, Mapping
from difflib import SequenceMatcher

from analysis.errors import InputError
from analysis.wording import listed
from surveys.candidates import pick
from surveys.cells.column import shortened
from surveys.roles.headers import rank
from surveys.table import Table, without_joiners
from surveys.units import header_words, unit_in_header, unit_symbol

MEASURES = ("count", "weight", "length", "age", "released", "recaptured")
# The least shares of the columns of the survey's table, and of the added one, that both must have.
_OF_OURS, _OF_THEIRS = 0.6, 0.5


def _plain(header: str) -> str:
    """Spell a header so that `Length (cm)` equals `length_cm`, keeping a class's sign and decimal mark."""
    return without_joiners(re.sub(r"[()\[\]]", " ", header))


def counterparts(table: Table, added: Table) -> dict[str, str]:
    """For each added column that the table has too, the table's name for it."""
    found = {name: name for name in added.store if name in table.store}
    free = {_plain(name): name for name in table.store if name not in found}
    for name in added.store:
        if name not in found and _plain(name) in free:
            found[name] = free.pop(_plain(name))
    return found


def _likeness(table: Table, added: Table) -> float:
    shared = len(counterparts(table, added))
    return shared / (len(table.store) + len(added.store) - shared)


def fitting(tables: Mapping[str, Table], added: Table) -> list[str]:
    """The labels of the tables whose columns are most like the added one's, if any is like enough."""
    likeness = {
        label: _likeness(table, added)
        for label, table in tables.items()
        if len(counterparts(table, added)) >= max(_OF_OURS * len(table.store), _OF_THEIRS * len(added.store))
    }
    return [label for label in likeness if likeness[label] == max(likeness.values())]


def by_name(names: Mapping[str, str], name: str) -> list[str]:
    """The labels whose `names` match this one best: exactly, or but for their digits, or most nearly."""
    for pattern in (r"[\W_]", r"[\W\d_]"):
        wanted = _stem(name, pattern)
        if same := [label for label in names if wanted and _stem(names[label], pattern) == wanted]:
            return same
    ratios = {label: SequenceMatcher(None, wanted, _stem(names[label], pattern)).ratio() for label in names}
    best = max(ratios.values())
    return [label for label in names if best < 0.8 or ratios[label] == best]


def _stem(name: str, dropped: str) -> str:
    return re.sub(dropped, "", re.sub(r"\.[a-z]\w{1,6}$", "", name.rpartition("/")[2].casefold()))


def quoted(names: Iterable[str]) -> str:
    return listed(map(shortened, names), 8)


def differences(table: Table, added: Table) -> tuple[list[str], list[str]]:
    """The columns that the added table lacks, and those that it alone has."""
    shared = counterparts(table, added)
    lacking = [name for name in table.store if name not in shared.values()]
    return lacking, [name for name in added.store if name not in shared]


def misfit(tables: Iterable[Table], added: Table) -> InputError:
    """The refusal of a table that fits none of these, with how it differs from the nearest."""
    nearest = max(tables, key=lambda table: _likeness(table, added))
    lacking, extra = differences(nearest, added)
    how = [f"lacks {quoted(lacking)}"] * bool(lacking) + [f"has {quoted(extra)} besides"] * bool(extra)
    return InputError(
        f"The rows of {added.name} cannot be added, because its columns are not those of {nearest.name}: it "
        f"{', and '.join(how)}. Give its columns the same names, or open it as a data set of its own.",
        setting="add",
    )


def renamed_for(table: Table, added: Table) -> Table:
    """The added table under the other's column names. Refuses one whose rows would lose their meaning."""
    lacking, extra = differences(table, added)
    for ours, theirs in ((ours, theirs) for ours in lacking for theirs in extra):
        if unit_in_header(ours) != unit_in_header(theirs) and _subject(ours) == _subject(theirs):
            raise InputError(
                f"{added.name} has “{theirs}” where {table.name} has “{ours}”, so their units may differ. "
                f"Give its values in the unit of “{ours}”, under that name.",
                setting="add",
            )
    # Rows of no species would be zeros of every species. Other measures make another kind of table.
    needed = pick([table], "species", "haul").values()
    other_measures = all(
        any(rank(name, role) is not None for name in names for role in MEASURES) for names in (lacking, extra)
    )
    if other_measures or any(name in lacking for name in needed):
        raise misfit([table], added)
    return added.renamed(counterparts(table, added))


def _subject(header: str) -> str:
    """A header without its unit."""
    words, unit = header_words(header), unit_in_header(header)
    return "".join(word for word in words if not unit or unit_symbol(word) != unit).removesuffix(unit or "")

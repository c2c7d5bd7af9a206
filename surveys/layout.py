"""What each table of a survey holds: as the user states it, and as it is shown."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from analysis.errors import InputError
from analysis.wording import listed
from surveys.formats.parts import labelled

KINDS = {
    "hauls": "Hauls",
    "catches": "Catches",
    "lengths": "Lengths",
    "specimens": "Specimens",
    "ages": "Age readings",
    "species": "Species",
    "strata": "Strata",
    "lookup": "Other lookup",
    "unused": "Not used",
}
LOOKUPS = ("species", "strata", "lookup")
JOINED = ("hauls", "ages", *LOOKUPS)
_STATEMENT = re.compile(rf"(.+?)=\s*({'|'.join(KINDS)})\s*(?::(.*))?", re.IGNORECASE)


@dataclass(frozen=True)
class Statement:
    """What the user says that one table holds, and its `key`, which is found if it is blank.

    Where no key is beyond doubt, a table that the user `attached` is matched on the names that it shares.
    """

    kind: str
    key: str = ""
    attached: bool = False


@dataclass(frozen=True)
class TableUse:
    """One table's place in the survey. `remark` says how it is joined, or why it is not used."""

    label: str
    rows: int
    kind: str
    key: str
    analyses: tuple[str, ...]
    remark: str


def statement(labels: Sequence[str], kind: str, key: str = "") -> str:
    """Write a value of the `table` option."""
    return f"{'+'.join(labels)}={kind}" + (f":{key}" if key else "")


def restated(texts: Sequence[str], label: str, kind: str, key: str) -> list[str]:
    """Replace what the `table` option says of one table. With no `kind`, it says nothing of it."""
    kept = []
    for text in texts:
        found = _STATEMENT.fullmatch(text)
        if found is None or label not in (found[1], *found[1].split("+")):
            kept.append(text)
        elif found[1] != label:
            rest = [name for name in found[1].split("+") if name != label]
            kept.append(statement(rest, found[2], found[3] or ""))
    return [*kept, statement([label], kind, key)] if kind else kept


def as_stated(texts: Sequence[str]) -> dict[str, Statement]:
    """Parse the `table` option by the names that it gives, whether or not those tables exist."""
    stated: dict[str, Statement] = {}
    for found in filter(None, map(_STATEMENT.fullmatch, texts)):
        # The last word counts, so it stays last.
        stated.pop(found[1], None)
        stated[found[1]] = Statement(found[2].lower(), (found[3] or "").strip())
    return stated


def relabelled(texts: Sequence[str], new: Callable[[str], str | None]) -> list[str]:
    """Give each table in the `table` option its new label, and drop those that have none."""
    kept = []
    for names, said in as_stated(texts).items():
        # A file's own name may hold a +.
        gone = "/" not in names and new(names) is None
        if not gone and (labels := list(filter(None, map(new, names.split("+"))))):
            kept.append(statement(labels, said.kind, said.key))
    return kept


def read_statements(texts: Sequence[str], labels: Sequence[str]) -> dict[str, Statement]:
    """Parse the `table` option for these tables. The last value for a table counts."""
    stated = {}
    for text in texts:
        if not (found := _STATEMENT.fullmatch(text)):
            raise InputError(
                f"“{text}” does not say what a table holds. Write NAME=KIND or NAME=KIND:KEY, where KIND is "
                f"one of {', '.join(KINDS)}.",
                setting="table",
            )
        for name in [found[1]] if labelled(found[1], labels) else found[1].split("+"):
            if not (label := labelled(name, labels)):
                raise InputError(
                    f"There is no table called “{name}”. There are {listed(labels, 20)}.", setting="table"
                )
            stated[label] = Statement(found[2].lower(), (found[3] or "").strip())
    return stated

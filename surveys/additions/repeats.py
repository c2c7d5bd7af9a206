"""Which added rows are there already, and which may be corrections of rows that are.

Two fish can be alike in every column. So a match counts only where the columns name each row, or where far
more rows match than would by chance.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.arrays import Mask
from analysis.errors import InputError
from analysis.wording import counted
from surveys.additions.columns import MEASURES, quoted
from surveys.assembly.links import has_role
from surveys.cells.column import shortened
from surveys.keys import Keys, combined, first_rows
from surveys.read_log import ReadLog
from surveys.repairs.doubts import warn
from surveys.roles.headers import rank
from surveys.table import Table

ALREADY_THERE = "already-there"
_IDS = ("haul", "sample", "individual")
_LISTS = ("species", "stratum", "site")
_NAMING = (
    *_IDS,
    *_LISTS,
    "trip",
    "year",
    "season",
    "month",
    "day",
    "date",
    "time",
    "vessel",
    "plot",
    "genus",
)
_REMEDY = "If so, they count twice: remove them from the added file, or open it as a data set of its own."
_BY_CHANCE, _FEWEST_KINDS = 1e-4, 5


@dataclass(frozen=True)
class _Match:
    """The added rows that are `alike` to an earlier row each, and the earlier rows that are `repeated` so.

    `ours` and `theirs` are the earlier and the added rows whose key the other side has too.
    """

    alike: Mask
    repeated: Mask
    ours: Mask
    theirs: Mask
    beyond_chance: bool


class Overlap:
    """Compares the rows of `table` from position `first` on with those before them.

    `codes` are equal where a column's values are. A format may state the `key` of a complete set of rows.
    """

    def __init__(
        self, table: Table, first: int, codes: Mapping[str, NDArray[np.intp]], key: Sequence[str] = ()
    ) -> None:
        self.table, self.first, self.codes = table, first, codes
        self.key = [name for name in codes if (name in key if key else self._names_rows(name))]
        self.named = bool(key) or self._names_each_row()
        self.match = self._match(list(codes), self.key)

    def already_there(self, added: Table, log: ReadLog) -> Mask:
        """The rows of `added` to leave out. Refuses, or warns of, others that may count twice."""
        match, name = self.match, self.table.name
        dated = any(rank(each, "date") is not None or rank(each, "trip") in (0, 1) for each in self.key)
        same_hauls = dated and has_role(self.key, *_IDS) and match.ours.sum() == match.theirs.sum()
        sure = self.named or match.beyond_chance or (same_hauls and match.alike.sum() == match.ours.sum())
        again = match.alike & sure
        on = self.table.allows(ALREADY_THERE)
        if (rivals := match.theirs & ~again).any() and self.named and on:
            raise self._conflict(int(rivals.argmax()))
        if doubt := self._doubt(added, again, rivals):
            warn(log, f"added_twice ({added.name})", doubt)
        if on:
            log.leave_out(added, again, f"already in {name}", rule=ALREADY_THERE)
        return again & on

    def _doubt(self, added: Table, again: Mask, rivals: Mask) -> str | None:
        match, name = self.match, self.table.name
        if rivals.any() and (self.named or has_role(self.key, *_IDS)):
            return (
                f"In {counted(int(rivals.sum()), 'row')}, from line {added.lines[rivals][0]}, {added.name} "
                f"has the same {quoted(self.key)} as rows that {name} has already, and may repeat or correct "
                f"them. {_REMEDY}"
            )
        if again.any():
            # A file that repeats a year, but for a few rows, has probably changed those.
            years = [each for each in self.key if rank(each, "trip") in (0, 1) or rank(each, "year") == 0]
            ours, theirs = self._keys(years)
            missed = np.isin(ours, theirs[again]) & ~match.repeated
            other_hauls = has_role(self.key, *_IDS) and missed.sum() >= again.sum()
            if not other_hauls and np.isin(theirs[~again], ours[missed]).any():
                return (
                    f"{added.name} repeats rows of {name}, but not {counted(int(missed.sum()), 'other')}, "
                    f"from line {self.table.line(int(missed.argmax()))}. It may hold corrections of those. "
                    f"{_REMEDY}"
                    + " A new row that only looks like an earlier one is left out too."
                    * (not self.named)
                )
            return None
        if match.alike.sum() >= max(1, min(match.ours.sum(), match.theirs.sum()) / 2):
            return (
                f"No column tells {counted(int(match.alike.sum()), 'row')} of {added.name} from rows that "
                f"{name} has already. That may be chance, so all are added, but they may be the same. "
                f"{_REMEDY}"
            )
        # Another export may number or round the same rows differently.
        key = [each for each in self.key if not has_role([each], *_IDS)]
        measures = [each for each in self.codes if has_role([each], *MEASURES)]
        loose = self._match(key + measures, key)
        if measures and loose.beyond_chance and loose.alike.sum() >= _FEWEST_KINDS:
            return (
                f"In {counted(int(loose.alike.sum()), 'row')}, {added.name} has the same "
                f"{quoted(key + measures)} as {name}, though other columns differ. They may be the same "
                f"rows. {_REMEDY}"
            )
        return None

    def _names_rows(self, name: str) -> bool:
        """Whether a column is part of what names a row. Beside a count, so is a length, age or sex."""
        counts = any(has_role([each], "count") for each in self.codes)
        if counts and has_role([name], "length", "age", "sex"):
            return True
        return has_role([name], *_NAMING) and not has_role([name], "sex")

    def _names_each_row(self) -> bool:
        """Whether the key names one row each, and not merely because the rows are few."""
        ours, theirs = self._keys(self.key)
        if not all(len(np.unique(keys)) == len(keys) for keys in (ours, theirs)):
            return False
        if not has_role(list(self.codes), *MEASURES):
            return bool(self.key)
        if has_role(list(self.codes), "length", "age") and not has_role(list(self.codes), "count"):
            ids = [name for name in self.key if has_role([name], "individual", "sample")]
            return any((self.codes[name] >= 0).all() for name in ids)
        return has_role(self.key, *_IDS, "time")

    def _keys(self, names: Sequence[str]) -> tuple[Keys, Keys]:
        keys = combined([self.codes[name] for name in names] or [np.zeros(len(self.table), dtype=int)])
        return keys[: self.first], keys[self.first :]

    def _match(self, names: Sequence[str], key: Sequence[str]) -> _Match:
        (old, new), (old_key, new_key) = self._keys(names), self._keys(key)
        ours, theirs = np.isin(old_key, new_key), np.isin(new_key, old_key)
        alike = _among(new, old)
        # A table that comes again as a whole is a copy, however short.
        copy = len(old) == len(new) == int(alike.sum())
        beyond_chance = copy or (
            bool(alike.any()) and _beyond_chance(old[ours], new[theirs], int(alike.sum()))
        )
        return _Match(alike, _among(old, new), ours, theirs, beyond_chance)

    def _conflict(self, row: int) -> InputError:
        ours, theirs = self._keys(self.key)
        unrepeated = np.where(self.match.repeated, -1, ours)
        earlier = next(at for among in (unrepeated, ours) if (at := int(first_rows(theirs, among)[row])) >= 0)
        row += self.first
        cells = [
            f" “{name}” is {shortened(column.text(earlier))} and then {shortened(column.text(row))}."
            for name, column in self.table.only(self.codes).store.items()
            if self.codes[name][earlier] != self.codes[name][row]
        ]
        count = int((self.match.theirs & ~self.match.alike).sum())
        return InputError(
            f"Lines {self.table.place(earlier, row)} have the same {quoted(self.key)}, but are not the same "
            f"row.{''.join(cells[:1])} With {counted(count, 'such row')}, the file cannot be added. If it "
            "corrects earlier rows, open it as a data set of its own, or remove those rows from it. If they "
            "are new, give both files a column that tells them apart, such as the year.",
            setting="add",
        )


def _among(keys: Keys, others: Keys) -> Mask:
    """Which rows pair off, one to one, with the others. Of three equal rows against two, only two do."""
    held = np.bincount(others, minlength=keys.max(initial=0) + 1)
    return pd.Series(keys).groupby(keys).cumcount().to_numpy() < held[keys]


def _beyond_chance(old: Keys, new: Keys, matches: int) -> bool:
    few, many = sorted((old, new), key=len)
    if matches == len(few) and len(np.unique(few)) >= _FEWEST_KINDS:
        # The very same rows, or an unbroken run of them.
        run = many.astype(np.int64).tobytes().find(few.astype(np.int64).tobytes())
        if len(few) == len(many) or (run >= 0 and run % 8 == 0):
            return True
    # A fresh row is like one of the many about as often as one of those is like another (Good and Turing).
    twins = int((np.bincount(many)[many] > 1).sum()) + 1
    chance, at_most = twins / (len(many) + 2), (twins + 3 * math.sqrt(2 * twins)) / (len(many) + 2)
    share = matches / len(few)
    surprise = sum(a * math.log(a / b) for a, b in ((share, chance), (1 - share, 1 - chance)) if a)
    # Chernoff's bound on the binomial's tail. Rows cluster, so a small excess proves nothing however sure.
    return share >= min(2 * at_most, (1 + chance) / 2) and math.exp(-len(few) * surprise) < _BY_CHANCE

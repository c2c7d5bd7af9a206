"""The record of what reading and tidying noticed, so that no row is dropped silently."""

from collections.abc import Collection
from typing import Any, Protocol

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from analysis.arrays import Mask
from analysis.results import Check, Decision, Result, nothing_left_out
from analysis.wording import counted, listed
from surveys.lines import Extended, by_file

_MOST_LINES = 100
_LEFT_OUT = ("used", "left out")


class Lined(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def lines(self) -> NDArray[np.int64]: ...


class _Reach:
    """The lines of one table that a decision changes, or whose rows take values from those that it does."""

    def __init__(self, table: Lined, rows: Mask, start: int = 0) -> None:
        lines, self._start = table.lines[rows], start
        self.name, self._reached = table.name, np.zeros(lines.max(initial=0) + 2, dtype=bool)
        self._reached[lines] = True

    def summary(self) -> tuple[int, tuple[int, ...]]:
        """How many lines there are, and the first of them."""
        lines = np.flatnonzero(self._reached)
        return len(lines), tuple((lines[:_MOST_LINES] - self._start).tolist())

    def rows_of(self, table: Lined) -> Mask:
        return self._reached.take(table.lines, mode="clip")


def _by_file(table: Lined, mask: ArrayLike) -> list[tuple[str, Mask, int]]:
    """The rows where `mask` is true, apart for each file that they came from."""
    rows = np.asarray(mask, dtype=bool)
    if not isinstance(table.name, Extended):
        return [(table.name, rows, 0)]
    parts = [(file, rows & own, start) for file, own, start in by_file(table.name, table.lines)]
    return [part for part in parts if part[1].any()] or parts[:1]


class ReadLog:
    """The notes, warnings, decisions and rows left out of a reading, after those of `earlier` logs."""

    def __init__(self, *earlier: "ReadLog") -> None:
        # Whether each note is on the data, and not on how tables were joined.
        self._notes: dict[str, bool] = {}
        self._left_out: list[pd.DataFrame] = []
        self._decisions: dict[Decision, tuple[_Reach, ...]] = {}
        self.warnings: dict[str, str] = {}
        self.extend(*earlier)

    def note(self, text: str) -> None:
        self._notes[text] = True

    def note_join(self, text: str) -> None:
        """Record how tables were put together, which an analysis does not repeat."""
        self._notes[text] = False

    def decide(
        self,
        rule: str,
        text: str,
        table: Lined,
        mask: ArrayLike,
        *,
        column: str = "",
        change: tuple[object, object],
        check: str | None = None,
    ) -> None:
        """Record that a rule changed the rows where `mask` is true, with one `change` as an example.

        The text becomes a note, or the warning called `check`.
        """
        before, after = (f"{each:.6g}" if isinstance(each, float) else str(each) for each in change)
        for file, rows, start in _by_file(table, mask):
            reach = _Reach(table, rows, start)
            decision = Decision(rule, text, file, column, *reach.summary(), before, after)
            # Rows that are left out are in no table, so nothing says whose they were.
            self._decisions[decision] = () if change == _LEFT_OUT else (reach,)
        if check:
            self.warn(check, text)
        else:
            self.note(text)

    def warn(self, check: str, text: str) -> None:
        """Record something that could change the answer, as the check of this name."""
        self.warnings[check] = text

    def leave_out(self, table: Lined, mask: ArrayLike, reason: str, *, rule: str | None = None) -> None:
        """Record the rows where `mask` is true. `reason` reads like "no age". A `rule` can be undone."""
        for file, rows, start in _by_file(table, mask):
            if not len(lines := table.lines[rows] - start):
                return
            self._left_out.append(pd.DataFrame({"file": file, "line": lines, "reason": reason}))
            distinct = np.sort(lines, kind="stable")  # Far quicker than `np.unique`, being mostly in order.
            distinct = distinct[np.diff(distinct, prepend=-1) > 0]
            where = f"{'line' if len(distinct) == 1 else 'lines'} {listed(distinct.tolist(), 3)}"
            self.note(text := f"Left out {counted(len(lines), 'row')} of {file}: {reason} ({where}).")
            if rule:
                self.decide(rule, text, table, rows, change=_LEFT_OUT)

    def extend(self, *others: "ReadLog") -> None:
        """Add what other logs hold, and this one does not yet."""
        for other in others:
            self._notes |= other._notes
            for decision, reaches in other._decisions.items():
                self._decisions[decision] = tuple(dict.fromkeys(self._decisions.get(decision, ()) + reaches))
            self.warnings |= other.warnings
            self._left_out += [
                new for new in other._left_out if all(new is not old for old in self._left_out)
            ]

    def carry(self, source: Lined, target: Lined, theirs: NDArray[np.int64], ours: NDArray[np.int64]) -> None:
        """Let the decisions on rows of `source` reach the rows of `target` that have the same keys.

        `theirs` and `ours` are the keys of those two tables, from 0, and -1 is no key.
        """
        for decision, reaches in self._decisions.items():
            if changed := [reach.rows_of(source) for reach in reaches if reach.name == source.name]:
                keys = np.zeros(max(theirs.max(initial=0), ours.max(initial=0)) + 2, dtype=bool)
                keys[theirs[np.any(changed, axis=0)]] = True
                keys[-1] = False
                self._decisions[decision] += (_Reach(target, keys[ours]),)

    def touches(self, decision: Decision, *tables: Lined) -> bool:
        """Whether a decision reaches a row of these tables. One never followed to them is taken to."""
        reaches = self._decisions[decision]
        found = [each.rows_of(table).any() for table in tables for each in reaches if each.name == table.name]
        return any(found) or not found

    def about(self, rows: Lined) -> "ReadLog":
        """A copy with only the decisions that touch these rows."""
        return self.keeping([each for each in self._decisions if self.touches(each, rows)])

    def keeping(self, decisions: Collection[Decision]) -> "ReadLog":
        """A copy without the other decisions, or their notes and warnings."""
        log = ReadLog(self)
        gone = {each.text for each in self._decisions} - {each.text for each in decisions}
        log._decisions = {each: reaches for each, reaches in self._decisions.items() if each in decisions}
        log._notes = {text: on_data for text, on_data in self._notes.items() if text not in gone}
        log.warnings = {check: text for check, text in self.warnings.items() if text not in gone}
        return log

    def as_result(self) -> Result:
        """What an analysis reports of this log: all but how the tables were joined."""
        on_data = (text for text, on_data in self._notes.items() if on_data)
        return Result(
            notes=tuple(text for text in on_data if text not in self.warnings.values()),
            decisions=self.decisions,
            checks={name: Check("warning", text) for name, text in self.warnings.items()},
            left_out=self.left_out,
        )

    def for_tidy(self) -> dict[str, Any]:
        """This log as the fields of a `Tidy` table."""
        return {name: getattr(self, name) for name in ("notes", "warnings", "decisions", "left_out")}

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(self._notes)

    @property
    def decisions(self) -> tuple[Decision, ...]:
        return tuple(self._decisions)

    @property
    def left_out(self) -> pd.DataFrame:
        return pd.concat([nothing_left_out(), *self._left_out], ignore_index=True)

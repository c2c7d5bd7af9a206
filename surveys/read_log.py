"""The record of what reading and tidying noticed, so that no row is dropped silently."""

from typing import Protocol

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from analysis.results import Decision, nothing_left_out
from analysis.wording import counted, listed

_MOST_LINES = 100


class Lined(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def lines(self) -> NDArray[np.int64]: ...


class ReadLog:
    def __init__(self) -> None:
        self._notes: dict[str, None] = {}
        self._left_out: list[pd.DataFrame] = []
        self._decisions: dict[Decision, None] = {}
        self.warnings: dict[str, str] = {}
        self.on_joining: set[str] = set()

    def note(self, text: str) -> None:
        self._notes[text] = None

    def note_join(self, text: str) -> None:
        """Record how tables were put together, which an analysis does not repeat."""
        self.note(text)
        self.on_joining.add(text)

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
        lines = np.unique(table.lines[np.asarray(mask, dtype=bool)])
        before, after = (f"{each:.6g}" if isinstance(each, float) else str(each) for each in change)
        first = tuple(lines[:_MOST_LINES].tolist())
        self._decisions[Decision(rule, text, table.name, column, len(lines), first, before, after)] = None
        if check:
            self.warn(check, text)
        else:
            self.note(text)

    def warn(self, check: str, text: str) -> None:
        """Record something that could change the answer, as the check of this name."""
        self.warnings[check] = text

    def leave_out(self, table: Lined, mask: ArrayLike, reason: str, *, rule: str | None = None) -> None:
        """Record the rows where `mask` is true. `reason` reads like "no age". A `rule` can be undone."""
        lines = table.lines[np.asarray(mask, dtype=bool)]
        if not len(lines):
            return
        self._left_out.append(pd.DataFrame({"file": table.name, "line": lines, "reason": reason}))
        distinct = np.unique(lines)
        where = f"{'line' if len(distinct) == 1 else 'lines'} {listed(distinct.tolist(), 3)}"
        self.note(text := f"Left out {counted(len(lines), 'row')} of {table.name}: {reason} ({where}).")
        if rule:
            self.decide(rule, text, table, mask, change=("used", "left out"))

    def extend(self, *others: "ReadLog") -> None:
        """Add what other logs hold, and this one does not yet."""
        for other in others:
            self._notes |= other._notes
            self._decisions |= other._decisions
            self.on_joining |= other.on_joining
            self._left_out += [
                new for new in other._left_out if all(new is not old for old in self._left_out)
            ]

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(self._notes)

    @property
    def decisions(self) -> tuple[Decision, ...]:
        return tuple(self._decisions)

    @property
    def reasons(self) -> set[str]:
        return {rows["reason"].iloc[0] for rows in self._left_out}

    @property
    def left_out(self) -> pd.DataFrame:
        return pd.concat([nothing_left_out(), *self._left_out], ignore_index=True)

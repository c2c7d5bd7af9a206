"""The record of what reading and tidying noticed, so that no row is dropped silently."""

from typing import Protocol

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from analysis.results import Decision, nothing_left_out
from analysis.wording import counted, listed

_MOST_LINES = 100


def _distinct(lines: NDArray[np.int64]) -> NDArray[np.int64]:
    """Lines are nearly always in order already, and then this is many times quicker than `np.unique`."""
    lines = np.sort(lines, kind="stable")
    return lines[np.diff(lines, prepend=-1) > 0]


class Lined(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def lines(self) -> NDArray[np.int64]: ...


class ReadLog:
    """Starts with all that the `earlier` logs hold."""

    def __init__(self, *earlier: "ReadLog") -> None:
        # Whether each note is on the data, and not on how tables were joined.
        self._notes: dict[str, bool] = {}
        self._left_out: list[pd.DataFrame] = []
        self._decisions: dict[Decision, None] = {}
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
        lines = _distinct(table.lines[np.asarray(mask, dtype=bool)])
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
        distinct = _distinct(lines)
        where = f"{'line' if len(distinct) == 1 else 'lines'} {listed(distinct.tolist(), 3)}"
        self.note(text := f"Left out {counted(len(lines), 'row')} of {table.name}: {reason} ({where}).")
        if rule:
            self.decide(rule, text, table, mask, change=("used", "left out"))

    def extend(self, *others: "ReadLog") -> None:
        """Add what other logs hold, and this one does not yet."""
        for other in others:
            self._notes |= other._notes
            self._decisions |= other._decisions
            self.warnings |= other.warnings
            self._left_out += [
                new for new in other._left_out if all(new is not old for old in self._left_out)
            ]

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(self._notes)

    @property
    def notes_on_data(self) -> tuple[str, ...]:
        return tuple(text for text, on_data in self._notes.items() if on_data)

    @property
    def decisions(self) -> tuple[Decision, ...]:
        return tuple(self._decisions)

    @property
    def left_out(self) -> pd.DataFrame:
        return pd.concat([nothing_left_out(), *self._left_out], ignore_index=True)

"""The record of what reading and tidying noticed, so that no row is dropped silently."""

from typing import Protocol

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from analysis.results import nothing_left_out
from analysis.wording import counted, listed


class Lined(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def lines(self) -> NDArray[np.int64]: ...


class ReadLog:
    def __init__(self) -> None:
        self._notes: dict[str, None] = {}
        self._left_out: list[pd.DataFrame] = []
        self.warnings: dict[str, str] = {}

    def note(self, text: str) -> None:
        self._notes[text] = None

    def warn(self, check: str, text: str) -> None:
        """Record something that could change the answer, as the check of this name."""
        self.warnings[check] = text

    def leave_out(self, table: Lined, mask: ArrayLike, reason: str) -> None:
        """Record the rows where `mask` is true. `reason` reads like "no age"."""
        lines = table.lines[np.asarray(mask, dtype=bool)]
        if not len(lines):
            return
        self._left_out.append(pd.DataFrame({"file": table.name, "line": lines, "reason": reason}))
        distinct = np.unique(lines)
        where = f"{'line' if len(distinct) == 1 else 'lines'} {listed(distinct.tolist(), 3)}"
        self.note(f"Left out {counted(len(lines), 'row')} of {table.name}: {reason} ({where}).")

    def extend(self, *others: "ReadLog") -> None:
        """Add what other logs hold, and this one does not yet."""
        for other in others:
            self._notes |= other._notes
            self._left_out += [
                new for new in other._left_out if all(new is not old for old in self._left_out)
            ]

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(self._notes)

    @property
    def reasons(self) -> set[str]:
        return {rows["reason"].iloc[0] for rows in self._left_out}

    @property
    def left_out(self) -> pd.DataFrame:
        return pd.concat([nothing_left_out(), *self._left_out], ignore_index=True)

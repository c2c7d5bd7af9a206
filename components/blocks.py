"""What a section of results is made of. The page and the report each draw these their own way.

All text here is plain and is escaped by whoever draws it, except inside a figure: see `theme.plain`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd

from analysis.results import Check, Verdict
from analysis.wording import MISSING, number, p_value


@dataclass(frozen=True)
class Text:
    text: str
    tone: Literal["plain", "quiet", "heading", "warning"] = "plain"


@dataclass(frozen=True)
class Stat:
    """A key number: `value` is already worded, `detail` is its interval, `help` says what it means."""

    label: str
    value: str
    detail: str = ""
    help: str = ""


@dataclass(frozen=True)
class Stats:
    items: Sequence[Stat]


@dataclass(frozen=True)
class Checklist:
    checks: Sequence[Check]


@dataclass(frozen=True)
class Figure:
    """`plot` comes from `theme.plot`. `name` is unique in its analysis and names the saved file."""

    name: str
    title: str
    plot: dict[str, Any]
    caption: str = ""


@dataclass(frozen=True)
class DisplayColumn:
    name: str
    heading: str
    kind: Literal["text", "integer", "year", "number", "p"] = "number"
    help: str = ""
    digits: int = 3

    def worded(self, value: Any) -> str:
        if pd.isna(value):
            return MISSING
        if self.kind == "number":
            return number(float(value), self.digits)
        if self.kind == "p":
            return p_value(float(value))
        if self.kind == "text":
            return str(value)
        return f"{value:,.0f}" if self.kind == "integer" else f"{value:.0f}"


@dataclass(frozen=True, eq=False)
class DisplayTable:
    """Shows `columns` of `frame`; its CSV download holds the whole frame at full precision.

    `opens` maps settings to columns of the frame: a click on a row chooses that row's values.
    """

    name: str
    title: str
    frame: pd.DataFrame
    columns: Sequence[DisplayColumn]
    caption: str = ""
    opens: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Download:
    """A button for a table that is too long to show, or is the `primary` thing to take away.

    The report points to the workbook for it.
    """

    name: str
    label: str
    frame: pd.DataFrame
    primary: bool = False


@dataclass(frozen=True)
class Action:
    """A button that changes settings; None restores a default. The report leaves it out.

    Where only the user knows the value, it puts the cursor in the `control` of that name instead.
    """

    label: str
    choices: Mapping[str, Any]
    control: str | None = None


@dataclass(frozen=True)
class SideBySide:
    """Blocks in a row, wrapping on a narrow screen."""

    blocks: Sequence["Block"]


@dataclass(frozen=True)
class Folded:
    """Blocks that a page hides under their title until clicked, unless `open`. The report shows them."""

    title: str
    blocks: Sequence["Block"]
    open: bool = False


Block = Text | Verdict | Stats | Checklist | Figure | DisplayTable | Download | Action | SideBySide | Folded


def folded(title: str, blocks: Sequence[Block]) -> list[Block]:
    """A fold, unless it would be empty."""
    return [Folded(title, blocks)] if blocks else []


def flattened(blocks: Sequence[Block]) -> list[Block]:
    """The blocks with every row and fold opened up."""
    return [
        inner
        for block in blocks
        for inner in (flattened(block.blocks) if isinstance(block, SideBySide | Folded) else [block])
    ]

"""What a section of results is made of. The page and the report each draw these their own way.

All text here is plain and is escaped by whoever draws it, except inside a figure: see `theme.plain`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeVar

import pandas as pd

from analysis.results import Check, Verdict
from analysis.settings import Settings, shows_paper
from analysis.wording import MISSING, number, p_value

T = TypeVar("T")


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
    """Blocks that a page hides under their title until clicked, unless `open`.

    The report shows them, unless they are a `near_copy` of a table that it has already.
    """

    title: str
    blocks: Sequence["Block"]
    open: bool = False
    near_copy: bool = False


Block = Text | Verdict | Stats | Checklist | Figure | DisplayTable | Download | Action | SideBySide | Folded


def folded(title: str, blocks: Sequence[Block]) -> list[Block]:
    """A fold, unless it would be empty."""
    return [Folded(title, blocks)] if blocks else []


def of_paper(settings: Settings, *items: T) -> list[T]:
    """The items, if the reader has asked for the paper's own method."""
    return list(items) if shows_paper(settings) else []


def without_blanks(blocks: Sequence[Block]) -> list[Block]:
    """The blocks less their empty columns, their tables of dashes, and the folds that this empties."""
    kept: list[Block] = []
    for block in blocks:
        if isinstance(block, SideBySide | Folded):
            kept += [replace(block, blocks=inner)] if (inner := without_blanks(block.blocks)) else []
        elif isinstance(block, DisplayTable):
            filled = [column for column in block.columns if not _is_blank(block.frame[column.name])]
            kept += [replace(block, columns=filled)] * (_says_much(filled) or not _says_much(block.columns))
        else:
            kept.append(block)
    return kept


def _is_blank(cells: pd.Series) -> bool:
    return bool((cells.isna() | cells.isin([MISSING])).all())


def _says_much(columns: Sequence[DisplayColumn]) -> bool:
    """Whether they hold estimates, or the reason why there are none."""
    return any(column.kind in ("number", "p") or column.name == "status" for column in columns)


def flattened(blocks: Sequence[Block]) -> list[Block]:
    """The blocks with every row and fold opened up."""
    return [
        inner
        for block in blocks
        for inner in (flattened(block.blocks) if isinstance(block, SideBySide | Folded) else [block])
    ]

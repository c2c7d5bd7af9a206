"""A result as a person reads it in a terminal."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import pandas as pd
from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from analysis.results import HEADLINE, Decision, Result, worst_first
from analysis.wording import MISSING, counted, number, p_value
from commands.terminal import output, printable, styled

LONGEST_TABLE, FIRST_ROWS = 60, 10
_MARKS = {"ok": ("ok", "green"), "warning": ("warning", "yellow"), "failed": ("failed", "bold red")}
_P_COLUMN = re.compile(r"[pq](_.*)?")
_GAP = 2


def print_result(result: Result, *, with_tables: bool, whole: bool = False) -> None:
    console = output()
    for name in sorted(result.verdicts, key=lambda name: name != HEADLINE):
        if name in result.moot_verdicts:
            continue
        verdict = result.verdicts[name]
        console.print(styled(verdict.sentence, "bold" if name == HEADLINE else ""))
        if verdict.detail:
            console.print(styled(verdict.detail, "dim"))
        console.print()
    if with_tables:
        for name, frame in result.tables.items():
            if name not in result.moot_tables:
                print_table(console, name, frame, whole=whole)
                if caveat := result.caveat(name):
                    console.print(styled(caveat, "dim"), end="\n\n")
    checks = [check for check in result.checklist().values() if with_tables or check.status != "ok"]
    marked = [
        (styled(*_MARKS[check.status]), _with_undo(check.text, result.decisions))
        for check in worst_first(checks)
    ]
    print_list(console, "Checks", marked)
    print_notes(console, result.notes, result.decisions)


def print_notes(console: Console, notes: Iterable[str], decisions: Sequence[Decision]) -> None:
    print_list(console, "Notes", [(Text("-"), _with_undo(note, decisions)) for note in notes])


def _with_undo(text: str, decisions: Sequence[Decision]) -> str:
    return next(
        (f"{text} To undo it, add --undo {each.rule}." for each in decisions if each.text == text), text
    )


def print_list(console: Console, title: str, items: Sequence[tuple[Text, str]]) -> None:
    """Each item's text wraps beside its label."""
    if not items:
        return
    console.print(styled(title, "bold"))
    indent = max(label.cell_len for label, _ in items) + 1
    for label, text in items:
        for position, line in enumerate(styled(text).wrap(console, max(20, console.width - indent))):
            line.rstrip()
            start = Text() if position else label
            console.print(start, " " * (indent - start.cell_len), line, sep="", soft_wrap=True)
    console.print()


def print_table(console: Console, title: str, frame: pd.DataFrame, *, whole: bool = False) -> None:
    """A table too wide for the terminal continues below, under the same first columns. No cell is cut."""
    console.print(styled(title, "bold"))
    if frame.empty:
        console.print("No rows.\n")
        return
    shown = frame if whole or len(frame) <= LONGEST_TABLE else frame.head(FIRST_ROWS)
    cells = {
        name: [printable(_worded(name, value)) for value in shown[name]]
        for name in frame.columns
        if frame[name].notna().any()
    }
    for names in _pieces(cells, _key_columns(frame, list(cells)), console.width):
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        table.safe_box = True
        for name in names:
            numeric = pd.api.types.is_numeric_dtype(frame[name]) or name in frame.attrs.get("figures", ())
            table.add_column(styled(name), justify="right" if numeric else "left", overflow="fold")
        for row in zip(*(cells[name] for name in names), strict=True):
            table.add_row(*map(Text, row))
        console.print(table)
        console.print()
    if len(shown) < len(frame):
        more = counted(len(frame) - len(shown), "more row")
        console.print(styled(f"… and {more}; --json and --out give them all.", "dim"), end="\n\n")


def _worded(column: str, value: Any) -> str:
    if pd.isna(value):
        return MISSING
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return str(value)
    if _P_COLUMN.fullmatch(column):
        return p_value(value)
    if value.is_integer() and abs(value) < 1e9:
        return str(int(value))
    # Models differ by a few units of these, however large they are.
    return f"{value:.2f}" if column in ("loglik", "aic", "aicc", "bic") else number(value, 4).replace(",", "")


def _key_columns(frame: pd.DataFrame, names: list[str]) -> list[str]:
    """The first columns, as far as they are needed to tell the rows apart."""
    if len(frame) == 1:
        return []
    return names[:2] if frame.duplicated(names[:1]).any() else names[:1]


def _pieces(cells: dict[str, list[str]], keys: list[str], width: int) -> Iterator[list[str]]:
    widths = {name: max(map(cell_len, [printable(name), *column])) + _GAP for name, column in cells.items()}
    piece = list(keys)
    for name in (name for name in cells if name not in keys):
        if piece != keys and sum(widths[each] for each in [*piece, name]) - _GAP > width:
            yield piece
            piece = list(keys)
        piece.append(name)
    yield piece

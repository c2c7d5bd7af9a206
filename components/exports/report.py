"""A whole analysis as one HTML file that opens with no network and prints well."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from analysis.results import HEADLINE, Verdict, worst_first
from analysis.wording import listed
from components import theme
from components.blocks import (
    Action,
    Block,
    Checklist,
    DisplayColumn,
    DisplayTable,
    Download,
    Figure,
    Folded,
    SideBySide,
    Text,
    flattened,
)
from components.exports import contents
from components.exports.filenames import safe_filename
from components.exports.finished import FinishedAnalysis
from components.exports.repeat import ELSEWHERE, for_each_shell

LONGEST_TABLE = 1000
_HERE = Path(__file__).parent
_MOST_LINE_RANGES = 30
# What fits across a printed page.
_MOST_CHARACTERS = 112


@dataclass(frozen=True)
class LeftOut:
    file: str
    reason: str
    rows: int
    lines: str


def report_html(finished: FinishedAnalysis) -> str:
    if own := finished.presentation.report:
        return own(finished)
    headline = finished.as_read.verdicts.get(HEADLINE)
    chapters = list(
        _printable([c for c in contents.chapters(finished) if not _only_offers(c.blocks)], headline)
    )
    blocks = flattened([block for chapter in chapters for block in chapter.blocks])
    figures = [block for block in blocks if isinstance(block, Figure)]
    tables = [block for block in blocks if isinstance(block, DisplayTable)]
    plots = {"config": theme.PLOT_CONFIG, "plots": {figure.name: figure.plot for figure in figures}}
    return rendered(
        "report.html",
        finished,
        headline=headline,
        chapters=chapters,
        figure_numbers={figure.name: number for number, figure in enumerate(figures, start=1)},
        table_numbers={table.name: number for number, table in enumerate(tables, start=1)},
        longest_table=LONGEST_TABLE,
        # With no "<" left in it, no label can end the script element.
        plots=Markup(to_json_plotly(plots).replace("<", "\\u003c")),
        plotly=Markup(get_plotlyjs()) if figures else None,
    )


def rendered(template: str, finished: FinishedAnalysis, **own: Any) -> str:
    """Fill a template with its `own` values, and the checks, methods and sources of every report."""
    return (
        _environment()
        .get_template(template)
        .render(
            analysis=finished.analysis,
            finished=replace(finished, result=finished.as_read),
            today=f"{date.today().day} {date.today():%B %Y}",
            checks=worst_first(contents.main_checks(finished).values()),
            left_out=_left_out(finished.result.left_out),
            methods=contents.methods(finished),
            references=contents.references(finished),
            settings=contents.settings_used(finished),
            provenance=contents.provenance(finished),
            commands=for_each_shell(lambda shell: contents.repeat_command(finished, shell)),
            elsewhere=ELSEWHERE,
            font=Markup(theme.FONT),
            **own,
        )
    )


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader([_HERE / "templates", _HERE.parents[1] / "assets"]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "kind": lambda block: type(block).__name__,
        "filename": safe_filename,
        "pieces": _pieces,
    }
    return environment


def _only_offers(blocks: Sequence[Block]) -> bool:
    """Whether a section has no result, only buttons that would run one."""
    return {type(block) for block in flattened(blocks)} == {Text, Action}


def _printable(chapters: Sequence[contents.Chapter], headline: Verdict | None) -> Iterator[contents.Chapter]:
    """Without buttons, without what an earlier chapter showed, and without chapters that this empties."""
    shown: set[Any] = {headline and headline.sentence}
    for chapter in chapters:
        blocks = list(_not_yet_shown(chapter.blocks, shown))
        if not all(isinstance(block, Text) and block.tone in ("heading", "quiet") for block in blocks):
            yield replace(chapter, blocks=blocks)


def _not_yet_shown(blocks: Sequence[Block], shown: set[Any]) -> Iterator[Block]:
    """Adds to `shown` as it goes. A fold becomes a heading."""
    for block in blocks:
        if isinstance(block, Folded):
            if not block.near_copy and (inner := list(_not_yet_shown(block.blocks, shown))):
                yield from (Text(block.title, "heading"), *inner)
        elif isinstance(block, SideBySide):
            if row := list(_not_yet_shown(block.blocks, shown)):
                yield SideBySide(row) if len(row) > 1 else row[0]
        elif isinstance(block, Figure | DisplayTable | Verdict):
            identity = block.sentence if isinstance(block, Verdict) else (type(block), block.name)
            if identity not in shown:
                shown.add(identity)
                yield block
        elif isinstance(block, Checklist):
            if fresh := [check for check in block.checks if check not in shown]:
                shown.update(fresh)
                yield Checklist(fresh)
        elif isinstance(block, Download):
            yield Text(f"The workbook has the full table “{block.name}”.", "quiet")
        elif not isinstance(block, Action):
            yield block


def _pieces(table: DisplayTable) -> list[list[DisplayColumn]]:
    """A table too wide for paper, as even pieces that each repeat the columns that name a row."""
    if not table.columns:
        return []
    frame = table.frame.head(LONGEST_TABLE)
    naming = 2 if frame.duplicated([table.columns[0].name]).any() else 1
    keys, others = list(table.columns[:naming]), table.columns[naming:]
    room = max(_MOST_CHARACTERS // 2, _MOST_CHARACTERS - sum(_width(column, frame) for column in keys))
    ends = np.cumsum([_width(column, frame) for column in others])
    if not others or ends[-1] <= room:
        return [list(table.columns)]
    # Neighbours go together, by where each column ends along the whole width.
    places = np.ceil(ends * np.ceil(ends[-1] / room) / ends[-1])
    return [
        keys + [others[i] for i in np.flatnonzero(places == place).tolist()] for place in np.unique(places)
    ]


def _width(column: DisplayColumn, frame: pd.DataFrame) -> int:
    """In characters, with the padding. Headings and long text may wrap."""
    cells = [min(24, len(column.worded(value))) for value in frame[column.name]]
    return max([*cells, *map(len, column.heading.split())], default=0) + 2


def _left_out(rows: pd.DataFrame) -> list[LeftOut]:
    groups = rows.groupby(["file", "reason"], sort=False)["line"]
    return [
        LeftOut(str(file), str(reason), len(lines), _ranges(np.unique(lines)))
        for (file, reason), lines in groups
    ]


def _ranges(lines: np.ndarray) -> str:
    """`2–5, 9 and 12`; past a few dozen, the number of further lines."""
    runs = np.split(lines, np.flatnonzero(np.diff(lines) > 1)[:_MOST_LINE_RANGES] + 1)
    words = [f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:_MOST_LINE_RANGES]]
    words += [f"{len(rest):,} more" for rest in runs[_MOST_LINE_RANGES:]]
    return listed(words, len(words))

"""A result as a script or a notebook gets it: it prints, draws and saves itself."""

import os
from dataclasses import dataclass, fields, replace
from html import escape
from typing import TYPE_CHECKING

from analysis import results
from analysis.errors import InputError
from analysis.wording import counted
from commands.running import FileName
from commands.saving import Destination
from components.blocks import Figure, flattened
from components.exports.contents import chapters, every_block, to_print
from components.exports.finished import FinishedAnalysis

if TYPE_CHECKING:
    import plotly.graph_objects as go

_MOST_ROWS = 20


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Result(results.Result):
    """The answer of an analysis: `tables`, `verdicts`, `checks`, `notes` and the rest of a `Result`."""

    _origin: FinishedAnalysis | None = None

    def figures(self) -> dict[str, "go.Figure"]:
        """The report's figures by name, as Plotly figures, and those that only the paper's method has."""
        import plotly.graph_objects as go

        finished = self._finished()
        shown = flattened([block for chapter in chapters(finished) for block in chapter.blocks])
        plots = {one.name: one.plot for one in (*every_block(finished), *shown) if isinstance(one, Figure)}
        return {name: go.Figure(plot) for name, plot in plots.items()}

    def save(self, path: FileName) -> None:
        """Write a .html report, an .xlsx workbook, or a folder of CSV files."""
        finished = self._finished()
        inputs = [file.path for file in finished.source.files if file.path.exists()]
        Destination.checked(os.fspath(path), inputs).save(finished)

    def __repr__(self) -> str:
        warnings = counted(len(self._to_print().warnings()), "warning")
        return f"<Result: {counted(len(self.tables), 'table')}, {warnings}>"

    def __str__(self) -> str:
        shown = self._to_print()
        tables = [
            f"{name}\n{table.to_string(index=False, max_rows=_MOST_ROWS)}\n{shown.caveat(name)}".strip()
            for name, table in shown.tables.items()
        ]
        verdicts = [verdict.in_full for verdict in shown.headline_first()]
        return "\n\n".join([*verdicts, *_worded_warnings(shown), *tables, *shown.notes])

    def _repr_html_(self) -> str:
        """The verdicts and warnings, then the tables and notes, all folded but the first table."""
        shown = self._to_print()
        verdicts = [
            f"<p><strong>{_html(verdict.sentence)}</strong><br>{_html(verdict.detail)}</p>"
            for verdict in shown.headline_first()
        ]
        folds = [
            _fold(
                name,
                table.to_html(index=False, max_rows=_MOST_ROWS, border=0) + _html(shown.caveat(name)),
                opened=not position,
            )
            for position, (name, table) in enumerate(shown.tables.items())
        ]
        notes = [_fold("notes", _bullets(list(shown.notes)), opened=False)] if shown.notes else []
        body = "".join([*verdicts[:1], _bullets(_worded_warnings(shown)), *verdicts[1:], *folds, *notes])
        # The classes keep a notebook from typesetting text between dollar signs.
        return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'

    def _to_print(self) -> results.Result:
        return to_print(replace(self._origin, result=self)) if self._origin else self

    def _finished(self) -> FinishedAnalysis:
        if self._origin is None:
            raise InputError("Only the result of an analysis can be drawn or saved.")
        return self._origin


def result_of(finished: FinishedAnalysis) -> Result:
    """The result, able to draw and save itself."""
    reported = {field.name: getattr(finished.result, field.name) for field in fields(finished.result)}
    return Result(**reported, _origin=finished)


def _worded_warnings(shown: results.Result) -> list[str]:
    return [f"{check.status.title()}: {check.text}" for check in results.worst_first(shown.warnings())]


def _html(text: str) -> str:
    return escape(text, quote=False)


def _bullets(texts: list[str]) -> str:
    return f"<ul>{''.join(f'<li>{_html(text)}</li>' for text in texts)}</ul>" if texts else ""


def _fold(title: str, content: str, *, opened: bool) -> str:
    return f"<details{' open' * opened}><summary>{_html(title)}</summary>{content}</details>"

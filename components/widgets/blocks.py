"""Result blocks as Dash components. Text goes only into plain HTML components, never into Markdown."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from analysis.results import Check, Verdict, worst_first
from components.blocks import (
    Action,
    Block,
    Checklist,
    DisplayTable,
    Download,
    Figure,
    Folded,
    SideBySide,
    Stats,
    Text,
    flattened,
)
from components.theme import PLOT_CONFIG
from components.widgets.buttons import attributes, choose_button, help_button
from components.widgets.tables import MOST_ROWS, table_body

CsvAddress = Callable[[str], str]

# A page has a button or a control for the flag that a check names.
_FLAG = re.compile(r" \(--[a-z].*\)")
_MARKS = {"ok": ("✓", "Holds"), "warning": ("!", "Warning"), "failed": ("✕", "Fails")}


def draw(
    blocks: Sequence[Block],
    csv_address: CsvAddress,
    *,
    read_only: bool = False,
    remedies: Mapping[Check, Sequence[Action]] | None = None,
) -> list[Component]:
    """`csv_address` gives the download of the table with a name. `remedies` show beside their checks."""
    return _Drawer(csv_address, read_only, remedies or {}).all(blocks)


def text(block: Text) -> Component:
    if block.tone == "heading":
        return html.H2(block.text, className="heading")
    return html.P(block.text, className=f"text {block.tone}")


def problem(message: str, *remedies: Component, asking: bool = False) -> Component:
    """With `asking`, nothing is wrong: the user has only to answer."""
    buttons = html.Div(list(remedies), className="row") if remedies else None
    return html.Div(
        [html.P(message), buttons], className="problem asking" if asking else "problem", role="alert"
    )


@dataclass(frozen=True)
class _Drawer:
    csv_address: CsvAddress
    read_only: bool
    remedies: Mapping[Check, Sequence[Action]]

    def all(self, blocks: Sequence[Block]) -> list[Component]:
        return [self._one(block) for block in blocks if not (self.read_only and _only_actions(block))]

    def _one(self, block: Block) -> Component:
        match block:
            case Text():
                return text(block)
            case Verdict():
                below = html.P(block.design or block.detail, className="detail")
                return html.Div([html.P(block.sentence), below], className="verdict")
            case Stats():
                return _stats(block)
            case Checklist():
                return html.Ul(list(map(self._check, worst_first(block.checks))), className="checklist")
            case Figure():
                return _figure(block)
            case DisplayTable():
                return _table(block, self.csv_address(block.name))
            case Download():
                style = "button primary" if block.primary else "button"
                return html.A(block.label, href=self.csv_address(block.name), className=style)
            case Action(control=str(name)):
                return html.Button(block.label, className="button", **attributes(data_go_to_control=name))
            case Action():
                return choose_button(block.label, block.choices)
            case SideBySide():
                buttons = all(isinstance(inner, Action | Download) for inner in block.blocks)
                return html.Div(self.all(block.blocks), className="row" if buttons else "side-by-side")
            case Folded():
                children = [html.Summary(block.title), html.Div(self.all(block.blocks), className="stack")]
                name = f"result: {block.title.partition(' (')[0]}"
                return html.Details(
                    children,
                    className="fold",
                    key=name,
                    open=block.open or None,
                    **attributes(data_fold=name),
                )

    def _check(self, check: Check) -> Component:
        mark, meaning = _MARKS[check.status]
        badge = html.Span(mark, className="mark", role="img", **attributes(aria_label=meaning))
        body: list[Any] = [_FLAG.sub("", check.text)]
        if buttons := self.all(self.remedies.get(check, ())):
            body.append(html.Div(buttons, className="row"))
        return html.Li([badge, html.Div(body)], className=check.status)


def _only_actions(block: Block) -> bool:
    return all(isinstance(inner, Action) for inner in flattened([block]))


def _stats(block: Stats) -> Component:
    def tile(label: str, value: str, detail: str, explanation: str) -> Component:
        name = html.Div([label, help_button(label, explanation)], className="name")
        return html.Div([name, html.Div(value, className="value"), html.Div(detail, className="detail")])

    return html.Div([tile(s.label, s.value, s.detail, s.help) for s in block.items], className="stats")


def _card(title: str, tools: Sequence[Component], body: Component, caption: str, key: str) -> Component:
    header = html.Div([html.H3(title), html.Div(list(tools), className="tools")], className="card-header")
    footer = html.P(caption, className="caption") if caption else None
    return html.Div([header, body, footer], className="card", key=key)


def _figure(figure: Figure) -> Component:
    label, layout = f"Save {figure.title} for a paper", figure.plot["layout"]
    save = html.Button("Save", className="tool", **attributes(data_save=figure.name, aria_label=label))
    height = layout.get("height", 380)
    graph = dcc.Graph(
        id=f"figure-{figure.name}", figure=figure.plot, config=PLOT_CONFIG, style={"height": height}
    )
    body = html.Div(graph, style={"minHeight": height}, role="figure", **attributes(aria_label=figure.title))
    return _card(figure.title, [save], body, figure.caption, f"figure-{figure.name}")


def _table(table: DisplayTable, address: str) -> Component:
    save = html.A(
        "CSV", href=address, className="tool", **attributes(aria_label=f"Save {table.title} as CSV")
    )
    cut = f" The first {MOST_ROWS:,} of {len(table.frame):,} rows show; the CSV has all."
    caption = table.caption + cut * (len(table.frame) > MOST_ROWS)
    return _card(table.title, [save], table_body(table), caption, f"table-{table.name}")

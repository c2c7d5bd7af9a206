"""A picture of the overview as a card."""

from collections.abc import Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from components.blocks import Figure
from components.theme import PLOT_CONFIG
from components.widgets.buttons import attributes

_CONFIG: Any = {**PLOT_CONFIG, "displayModeBar": False, "doubleClick": False, "showTips": False}


def picture_card(
    figure: Figure, *, above: Component | None = None, below: Sequence[Component] = (), kind: str = ""
) -> Component:
    """It has no tools for saving or zooming: it is a first look, and not a result."""
    height = figure.plot["layout"]["height"]
    graph = dcc.Graph(
        id=f"figure-{figure.name}", figure=figure.plot, config=_CONFIG, style={"height": height}
    )
    body = html.Div(graph, style={"minHeight": height}, role="figure", **attributes(aria_label=figure.title))
    caption = html.P(figure.caption, className="caption") if figure.caption else None
    return html.Div(
        [html.H2(figure.title), above, body, caption, *below], className=f"card {kind}", key=figure.name
    )

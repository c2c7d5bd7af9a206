"""The empty frame of an analysis page. Its callback fills it from the address."""

from collections.abc import Callable
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from components.widgets.buttons import attributes
from pages import ids


def layout_for(analysis: str) -> Callable[..., Component]:
    def layout(**_: Any) -> Component:
        results = [
            html.Div(html.P("Loading…", className="text working"), id=ids.MAIN, className="stack"),
            html.Div(id=ids.TABS),
            html.Div(id=ids.TAB, role="tabpanel", className="stack", **attributes(aria_label="More results")),
        ]
        return html.Div(
            [
                html.Section(id=ids.CONTROLS, className="side", **attributes(aria_label="Choices")),
                html.Div(results, className="results"),
                dcc.Store(
                    id=ids.PAGE,
                    data={"name": analysis, "request": ids.ANALYSIS_REQUEST, "carries": "paper_method"},
                ),
                dcc.Store(id=ids.ANALYSIS_REQUEST),
                dcc.Store(id=ids.ANALYSIS_VIEW),
            ],
            className="two-columns",
            key=analysis,
            **attributes(data_page=analysis),
        )

    return layout

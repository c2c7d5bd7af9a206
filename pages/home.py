"""Home: a returning user's recent work, and the three questions, each one click from a result."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from components.catalogue import CATALOGUE, NAMES, analysis_named
from components.widgets.buttons import attributes, drop_zone
from pages.addresses import address
from pages.saved.lists import recent_work
from service.state import current_service
from service.store.library import EXAMPLE


def layout(**_: Any) -> Component:
    introduction = [
        html.H1("Three questions for your survey data"),
        html.P("No code and no starting values. Try a simulated example, or drop in a file of your own."),
    ]
    return html.Div(
        [
            html.Div(introduction, className="introduction"),
            *recent_work(),
            html.Div([_question(name) for name in NAMES], className="questions"),
            drop_zone(current_service().config.max_upload_mb),
        ],
        className="home",
    )


def _question(name: str) -> Component:
    analysis = analysis_named(name)
    example = dcc.Link(
        "Try the example", href=address(name, {"data": EXAMPLE + name}), className="button primary"
    )
    return html.Section(
        [
            html.Img(src=address(f"assets/pictures/{name}.svg"), alt=""),
            html.P(analysis.title, className="eyebrow"),
            html.H2(analysis.question),
            html.P(f"Needs {CATALOGUE[name].needs}.", className="text quiet"),
            html.Div([example, html.Span("Simulated data", className="chip")], className="row"),
        ],
        className="card",
        **attributes(aria_label=analysis.title),
    )

"""What surrounds every page, and the callbacks that belong to no one page."""

import dash_mantine_components as dmc
from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html, page_container
from dash.development.base_component import Component

from components.theme import FONT
from components.widgets.buttons import attributes
from components.widgets.controls import CHOICES, DRAWN, SWITCHES
from pages import ids
from pages.addresses import address
from pages.job_runner import run_jobs
from service.access.gate import SIGN_OUT
from service.state import current_service

INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="ICON">{%css%}</head>
<body>{%app_entry%}<div id="notices" role="status"></div>{%config%}{%scripts%}{%renderer%}</body>
</html>"""

_BLUES = [
    "#e8f4fb",
    "#d3e7f4",
    "#a5cde8",
    "#74b2dc",
    "#4d9bd2",
    "#1c7fba",
    "#00629b",
    "#005587",
    "#004872",
    "#003a5c",
]
_THEME = {"fontFamily": FONT, "primaryColor": "sea", "colors": {"sea": _BLUES}, "defaultRadius": 6}


def layout(navigation: dict[str, str]) -> Component:
    brand = dcc.Link(
        [html.Img(src=address("assets/icon.svg"), alt=""), html.Span("Catchlight")],
        href=address(""),
        className="brand",
    )
    links: list[Component] = [dcc.Link(title, href=address(path)) for path, title in navigation.items()]
    if current_service().config.password:
        links.append(html.A("Sign out", href=address(SIGN_OUT), id="sign-out"))
    return dmc.MantineProvider(
        [
            html.Header([brand, html.Nav(links, **attributes(aria_label="Pages"))], className="top"),
            html.Main(page_container),
            dcc.Store(id=ids.LAUNCH),
            dcc.Store(id=ids.LAUNCHED),
        ],
        theme=_THEME,
        forceColorScheme="light",
    )


def register(app: Dash) -> None:
    # The one background callback. It sits in the shell, so that leaving a page does not disturb it.
    app.callback(
        Output(ids.LAUNCHED, "data"),
        Input(ids.LAUNCH, "data"),
        background=True,
        interval=5000,
        prevent_initial_call=True,
    )(run_jobs)
    # Dash makes a callback's first call only if it has an output.
    opened = ClientsideFunction("catchlight", "pageOpened")
    app.clientside_callback(opened, Output(ids.PAGE, "clear_data"), Input(ids.PAGE, "data"))
    for view in (ids.ANALYSIS_VIEW, ids.DATA_VIEW, ids.SUMMARY_VIEW):
        app.clientside_callback(ClientsideFunction("catchlight", "viewArrived"), Input(view, "data"))
    app.clientside_callback(
        ClientsideFunction("catchlight", "controlsChanged"),
        Input(CHOICES, "value"),
        Input(SWITCHES, "checked"),
        State(DRAWN, "data", allow_optional=True),
    )

"""Buttons that need no callback of their own: the scripts in assets/ act on their data attributes."""

import json
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from dash import html
from dash.development.base_component import Component


def attributes(**named: Any) -> dict[str, Any]:
    """`data_help="…"` as `data-help="…"`, which Python cannot spell as a keyword."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def choose_button(label: str, choices: Mapping[str, Any], kind: str = "button") -> Component:
    """Changes the choices in the address."""
    return html.Button(label, className=kind, **attributes(data_choose=json.dumps(choices)))


def edit_button(
    label: str, dataset_id: str, edit: Mapping[str, Any], kind: str = "button", confirm: str = ""
) -> Component:
    """Asks the server to change what it stores of a data set."""
    marks = attributes(data_of=dataset_id, data_edit=json.dumps(edit), data_confirm=confirm)
    return html.Button(label, className=kind, **marks)


def naming_button(label: str, dataset_id: str, edit: Mapping[str, Any], about: str, kind: str) -> Component:
    """Asks for a name, in a dialog that says this `about` it, and then makes the edit."""
    marks = attributes(data_of=dataset_id, data_name=json.dumps(edit), data_about=about)
    return html.Button(label, className=kind, **marks)


def copyable(text: str, label: str) -> Component:
    button = html.Button(
        "Copy", className="button small", **attributes(data_copy=text, aria_label=f"Copy {label}")
    )
    return html.Div([html.Code(text), button], className="copyable")


def help_button(subject: str, explanation: str) -> Component | None:
    if not explanation:
        return None
    marks = attributes(data_help=explanation, aria_label=f"About {subject}: {explanation}")
    return html.Button("?", className="help", **marks)


def drop_zone(limit_mb: float) -> Component:
    formats = f"CSV, Excel, ODS, Parquet, R, DATRAS or Biotic, up to {limit_mb:g} MB"
    children = [html.Strong("Drop your survey's files here, or choose them"), html.Span(formats)]
    return html.Button(children, id="drop-zone", className="drop-zone", **_upload_marks({}, limit_mb))


def upload_button(label: str, about: str, query: Mapping[str, str], limit_mb: float) -> Component:
    return html.Button(
        label, className="button", **attributes(data_help=about), **_upload_marks(query, limit_mb)
    )


def _upload_marks(query: Mapping[str, str], limit_mb: float) -> dict:
    return attributes(data_upload=urlencode(query), data_limit=f"{limit_mb:g}")

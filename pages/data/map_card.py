"""The map on the Data page, its drawing tools, and what each drawn area can be used for.

The areas are stored with the data set, or else live in the page's address. assets/map.js changes them.
"""

import json
from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import html
from dash.development.base_component import Component

from analysis.errors import InputError
from analysis.polygons import AREA_COLUMN, OUTSIDE, Polygon
from analysis.wording import counted
from components.overview.survey_map import area_colour, survey_map
from components.widgets.blocks import problem
from components.widgets.buttons import attributes
from pages.data.openings import Opening, with_polygons
from pages.data.pictures import picture_card
from pages.row_filters import FILTER, KEEP
from service.store.dataset import DataSet
from surveys.model.areas import place
from surveys.overview.catches import Places
from surveys.overview.summary import Overview
from surveys.survey import Survey


def map_card(
    dataset: DataSet,
    survey: Survey,
    overview: Overview,
    places: Places,
    openings: Sequence[Opening],
    *,
    areas: Sequence[str],
    view: str,
) -> Component:
    """`areas` and `view` are written as an address would have them."""
    polygons, below = _parsed(areas)
    names, holder, shared = place(polygons, places.lon, places.lat)
    counts = np.bincount(holder, places.records, len(names)).astype(int).tolist()
    usable = [use for each in openings if (use := with_polygons(each, survey, places.columns, polygons))]
    for position, name in enumerate(names[:-1]):
        holds = f"{counted(counts[position], overview.kind)} inside, {counts[-1]:,} {OUTSIDE}"
        uses = _uses(name, usable, list(dataset.manifest.filters)) if counts[position] else []
        below.append(_area(name, area_colour(position), holds, uses))
    if shared.any():
        overlap = counted(int(places.records[shared].sum()), overview.kind)
        below.append(
            html.P(f"The areas overlap at {overlap}, which go to the first.", className="text warning")
        )
    below.append(_typing(areas))
    return picture_card(
        survey_map(overview, places, polygons, _edges(view)),
        above=_tools(dataset, areas),
        below=below,
        kind="survey-map",
    )


def _edges(view: str) -> list[float] | None:
    """The left, right, bottom and top of a zoomed map. Anything else means the whole survey."""
    try:
        left, right, bottom, top = map(float, view.split())
    except ValueError:
        return None
    return [left, right, bottom, top] if -720 < left < right < 720 and -720 < bottom < top < 720 else None


def _parsed(texts: Sequence[str]) -> tuple[list[Polygon], list[Component]]:
    """The sound areas, and a message for each of the others."""
    polygons, problems = [], []
    for position, text in enumerate(texts):
        try:
            polygons.append(Polygon.parse(text))
        except InputError as refusal:
            mend = _entry("Correct it", text, data_replace_area=position)
            remove = html.Button("Remove it", className="button", **attributes(data_remove_text=text))
            problems.append(problem(str(refusal), mend, remove))
    return polygons, problems


def _tools(dataset: DataSet, areas: Sequence[str]) -> Component:
    def drawing(label: str, mode: str) -> Component:
        return html.Button(
            label, className="button small", **attributes(data_draw=mode, aria_pressed="false")
        )

    def zoom(label: str, words: str, factor: float) -> Component:
        return html.Button(label, className="button small", **attributes(data_zoom=factor, aria_label=words))

    draw = [html.Span("Pick an area:"), drawing("Box", "drawrect"), drawing("Lasso", "drawclosedpath")]
    hint = html.Span("Now drag on the map.", className="drawing-hint")
    zooms = [zoom("+", "Zoom in", 0.5), zoom("−", "Zoom out", 2)]
    shown = {"areas": areas, "stored": dataset.manifest.areas, "dataset": dataset.workspace and dataset.id}
    return html.Div(
        [*draw, hint, html.Div(zooms, className="zooms")],
        className="row map-tools",
        **attributes(data_areas=json.dumps(shown)),
    )


def _entry(label: str, value: str, placeholder: str = "", **marks: Any) -> Component:
    field = dmc.TextInput(value=value, placeholder=placeholder, size="sm", **attributes(aria_label=label))
    return html.Div(field, className="area-entry", key=value, **attributes(**marks))


def _area(name: str, colour: str, holds: str, uses: list[Component]) -> Component:
    remove = html.Button(
        "Remove",
        className="tool",
        **attributes(data_remove_area=name, aria_label=f"Remove {name}"),
    )
    heading = [_entry("The area's name", name, data_rename_area=name), html.Span(holds), remove]
    return html.Div(
        [html.Div(heading, className="row"), *uses],
        className="drawn-area",
        style={"borderLeftColor": colour},
        role="group",
        **attributes(aria_label=name),
    )


def _uses(name: str, openings: Sequence[Opening], filtered: list[str]) -> list[Component]:
    comparisons = {
        "weights": (
            "Weights, as the treated area",
            {"treatment": AREA_COLUMN, "treated": name, "controls": OUTSIDE},
        ),
        "growth": ("Growth, as a site", {"site": AREA_COLUMN}),
    }
    only = {FILTER: [*filtered, AREA_COLUMN], KEEP + AREA_COLUMN: name}
    rows = {
        "Compare with outside:": [
            each.link(*comparisons[each.name]) for each in openings if each.name in comparisons
        ],
        "Use only this area:": [each.link(f"{each.title} here", only) for each in openings],
    }
    return [
        html.Div([html.Span(words), *links], className="row uses") for words, links in rows.items() if links
    ]


def _typing(texts: Sequence[str]) -> Component:
    about = (
        "A name, then each corner's longitude and latitude in decimal degrees. West and south are negative."
    )
    entries = [
        _entry(f"Area {at + 1} and its corners", text, data_replace_area=at) for at, text in enumerate(texts)
    ]
    new = _entry("A new area", "", "Closed: -62 43.3, -61 43.3, -61 44, -62 44", data_replace_area=len(texts))
    content = html.Div([html.P(about, className="text quiet"), *entries, new], className="stack")
    return html.Details([html.Summary("Type exact corners"), content], className="fold")

"""The top of a data set's page: what the survey holds, in pictures."""

import json
from collections.abc import Mapping
from typing import Any

import pandas as pd
from dash import dcc, html
from dash.development.base_component import Component

from analysis.wording import counted, listed, shortened
from components.catalogue import SUMMARY
from components.overview.charts import charts
from components.widgets.buttons import attributes, edit_button
from components.widgets.controls import as_list
from pages import ids
from pages.addresses import address, parse_query
from pages.data.decisions import decisions_card
from pages.data.map_card import map_card
from pages.data.openings import Opening, large_buttons, openings
from pages.data.pictures import picture_card
from pages.data.summarising import overview_if_ready
from pages.saved.lists import saved_card
from pages.watching import Watch
from service.failures import explain
from service.store.dataset import DataSet
from surveys.options import ReadOptions
from surveys.overview.summary import Overview
from surveys.survey import Survey

# What the address says to the overview alone.
SPECIES, AREAS, VIEW = "only", "polygon", "view"
_FEW_SPECIES, _MOST_SPECIES = 5, 100


def changing_parts(dataset: DataSet, survey: Survey, watch: Watch) -> dict[str, Any]:
    """What the address or a job can change, by the id of its place: the overview, two lists and the ways in.

    Whatever goes wrong in the overview, the rest of the page still draws.
    """
    query = parse_query(watch.request.query)
    species, overview = next(iter(as_list(query.get(SPECIES))), ""), None
    section: Component | None
    try:
        ready = overview_if_ready(dataset, survey, species, watch)
        if isinstance(ready, str):
            section = html.P(ready, className="text working")
        else:
            overview, section = ready, _section(dataset, survey, ready, query)
    except Exception as error:
        section = html.P(f"There is no overview of this survey. {explain(error)}", className="text quiet")
    buttons = large_buttons(dataset, survey, overview, species)
    ways_in = {ids.OPEN + name: own for name, own in buttons.items()}
    cards = {
        ids.DATA_DECISIONS: decisions_card(dataset, survey, watch),
        ids.DATA_SAVED: saved_card(dataset, watch),
    }
    return {ids.DATA_OVERVIEW: section, **cards, **ways_in}


def _section(
    dataset: DataSet, survey: Survey, overview: Overview, query: Mapping[str, Any]
) -> Component | None:
    opens = openings(dataset, survey, overview)
    species = overview.species if overview.species is not None and len(overview.species) > 1 else None
    cards = [] if species is None else [_species_card(overview, species)]
    cards += map(picture_card, charts(overview))
    rows: list[Component] = []
    if places := overview.places:
        areas, view = _areas(dataset, query), str(query.get(VIEW, ""))
        survey_map = map_card(dataset, survey, overview, places, opens, areas=areas, view=view)
        # A long list fills the height beside the map, and a short one leaves room for a chart.
        fitting = 0 if species is None else 1 if len(species) > _FEW_SPECIES else 2
        beside = html.Div(cards[:fitting], className="beside stack") if fitting else None
        rows, cards = [html.Div([survey_map, beside], className="map-row")], cards[fitting:]
    rows += [html.Div(cards, className="charts")] if cards else []
    rows += _faults(overview, dataset)
    if not rows:
        return None
    return html.Section(
        [_heading(dataset, overview, opens), *rows],
        className="overview stack",
        key=f"overview-{dataset.id}",
        **attributes(aria_label="Overview"),
    )


def _areas(dataset: DataSet, query: Mapping[str, Any]) -> list[str]:
    """The data set's areas, and any in the address. Those of a data set that nobody owns live only there."""
    stored, given = dataset.manifest.areas, as_list(query.get(AREAS))
    return given if AREAS in query and not dataset.workspace else list(dict.fromkeys([*stored, *given]))


def _faults(overview: Overview, dataset: DataSet) -> list[Component]:
    """Why pictures are missing, each reason once, with buttons where one answer would settle it."""
    rows: list[Component] = []
    for text, fault in {str(fault): fault for fault in overview.faults.values()}.items():
        parts = listed(part for part, own in overview.faults.items() if str(own) == text)
        answers = fault.answers if dataset.workspace and fault.setting in ReadOptions.model_fields else {}
        buttons = [
            edit_button(words, dataset.id, {"reading": {fault.setting: value}}, "button small")
            for value, words in answers.items()
        ]
        said = html.P(f"No picture of the {parts}. {text}", className="text quiet")
        rows.append(html.Div([said, *buttons], className="row"))
    return rows


def _heading(dataset: DataSet, overview: Overview, opens: list[Opening]) -> Component:
    words = counted(overview.records, overview.kind)
    if overview.years is not None:
        first, last = overview.years.index.min(), overview.years.index.max()
        words += f" in {first:g}" if first == last else f" from {first:g} to {last:g}"
    if overview.species is not None and len(names := overview.species.index):
        words += f", with {len(names):,} species" if len(names) > 1 else f": {names[0]}"
    words += " (after your filters)" * any(dataset.manifest.filters.values())
    lead = html.Span(f"Open {overview.chosen} in" if overview.chosen else "Open in")
    links = [each.link(each.title, {}, "button small primary") for each in opens]
    every = dcc.Link(
        "Summarise every species", href=address(SUMMARY, {"data": dataset.id}), className="button small"
    )
    several = overview.species is not None and len(overview.species) > 1
    onward = html.Div([lead, *links, *[every] * several], className="row") if links else None
    return html.Div([html.P(words, className="verdict"), onward], className="row spread")


def _species_card(overview: Overview, counts: pd.Series) -> Component:
    def row(label: str, choice: str | None, count: int | None) -> Component:
        marks = attributes(
            data_choose=json.dumps({SPECIES: choice}), aria_pressed=str(choice == overview.chosen).lower()
        )
        marks |= attributes(data_count="" if count is None else f"{count:,}")
        share = {"--share": f"{(count or 0) / counts.iloc[0]:.1%}"}
        return html.Button(shortened(label, 60), className="species-bar", style=share, title=label, **marks)

    shown = counts.head(_MOST_SPECIES)
    rows = [row("All species", None, None), *(row(str(name), str(name), n) for name, n in shown.items())]
    kind = overview.species_counted
    caption = "The hauls in which each was caught." if kind == "haul" else f"The {kind}s of each."
    caption += " Click one to see it."
    caption += f" The other {len(counts) - len(shown):,} are on each analysis's page." * (
        len(counts) > len(shown)
    )
    return html.Div(
        [
            html.H2("Commonest species"),
            html.Div(rows, className="species-list"),
            html.P(caption, className="caption"),
        ],
        className="card species",
        key="species",
    )

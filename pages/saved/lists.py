"""Saved analyses as lists: a data set's own, and the recent work on the home page."""

from collections.abc import Iterable

from dash import dcc, html
from dash.development.base_component import Component

from components.catalogue import title_of
from components.widgets.buttons import attributes, edit_button, naming_button
from pages.addresses import address
from pages.saved.headlines import headline_if_ready
from pages.saved.saving import address_of, day_of
from pages.watching import Watch
from service.access.gate import visitor
from service.state import current_service
from service.store.dataset import DataSet, Saved

_RECENT = 4


def saved_card(dataset: DataSet, watch: Watch) -> Component | None:
    """Each with the headline that it was saved with, and with today's if the data set has changed since."""
    if not dataset.manifest.saved:
        return None
    rows = [
        _row(
            saved,
            dataset,
            _headlines(saved, headline_if_ready(saved, dataset, watch)),
            _tools(saved, dataset),
        )
        for saved in reversed(dataset.manifest.saved)
    ]
    about = "Put this file in a workshop's folder, beside the survey's files, as the class's starting points."
    workshop = html.A(
        "Download for a workshop",
        href=address(f"download/starting-points/{dataset.id}"),
        className="tool",
        **attributes(data_help=about),
    )
    title = html.H2("Saved analyses" if dataset.workspace else "Starting points")
    heading = html.Div([title, workshop if dataset.workspace else None], className="row spread")
    return html.Section([heading, *rows], className="card stack")


def recent_work() -> list[Component]:
    """The visitor's latest saved analyses and data sets, and a class's starting points."""
    service = current_service()
    own, shared = service.workspace(visitor()).all(), service.library.with_starting_points()
    latest = sorted(_every_saved(own), key=lambda pair: pair[0].made, reverse=True)[:_RECENT]
    links = [
        dcc.Link(dataset.title, href=address("data", {"data": dataset.id}), className="tool")
        for dataset in own[:_RECENT]
    ]
    data_sets = [html.Div([html.Span("Your data sets:"), *links], className="row")] if links else []
    cards = {
        "Your recent work": [*map(_home_row, latest), *data_sets],
        "Starting points for the class": list(map(_home_row, _every_saved(shared))),
    }
    return [
        html.Section([html.H2(title), *rows], className="card recent")
        for title, rows in cards.items()
        if rows
    ]


def _every_saved(datasets: Iterable[DataSet]) -> list[tuple[Saved, DataSet]]:
    return [(saved, dataset) for dataset in datasets for saved in dataset.manifest.saved]


def _home_row(pair: tuple[Saved, DataSet]) -> Component:
    saved, dataset = pair
    changed = " The data set has changed since: open it for today's." * (
        saved.state != dataset.manifest.state
    )
    said = html.P([saved.headline, html.Em(changed if saved.headline else "")], className="text")
    return _row(saved, dataset, [said], [], f", {dataset.title}")


def _row(
    saved: Saved, dataset: DataSet, said: list[Component], tools: list[Component], of: str = ""
) -> Component:
    about = html.Span(f"{title_of(saved.analysis)}{of}, {day_of(saved.made)}", className="caption")
    name = html.Div([dcc.Link(saved.name, href=address_of(saved, dataset.id)), about], className="row")
    return html.Div(
        [html.Div([name, *said]), html.Div(tools, className="tools")],
        className="decision saved",
        role="group",
        **attributes(aria_label=saved.name),
    )


def _headlines(saved: Saved, present: str | None) -> list[Component]:
    if present == saved.headline:
        return [html.P(present, className="text")]
    now = html.P([html.Strong("Now: "), present or "Working it out…"], className="text")
    then = html.P([html.Strong("When it was saved: "), saved.headline], className="text quiet")
    return [now, then] if saved.headline else [now]


def _tools(saved: Saved, dataset: DataSet) -> list[Component]:
    if not dataset.workspace:
        return []
    return [
        naming_button("Rename", dataset.id, {"rename": {"id": saved.id, "name": saved.name}}, "", "tool"),
        edit_button(
            "Delete", dataset.id, {"unsave": saved.id}, "tool", f"Delete the analysis “{saved.name}”?"
        ),
    ]

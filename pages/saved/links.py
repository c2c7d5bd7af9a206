"""Links to keep or pass on: a data set's read-only ones, and the visitor's personal one."""

from dash import html
from dash.development.base_component import Component

from components.widgets.buttons import attributes, copyable, edit_button, naming_button
from pages.addresses import full_address
from pages.saved.edits import saved_in
from pages.saved.saving import day_of
from service.access.gate import personal_token, visitor
from service.state import current_service
from service.store.dataset import DataSet
from service.store.links import Link


def link_list(dataset: DataSet) -> list[Component]:
    return [_owned(link, dataset) for link in current_service().links.of(visitor(), dataset.id)]


def _owned(link: Link, dataset: DataSet) -> Component:
    name, about = saved_in(link).name, f"Made on {day_of(link.made)}."
    if link.pinned and link.pinned.read_as != dataset.manifest.read_as:
        about += " The data have changed since, and it still shows them as they were."
    about += " Whoever has it can take a copy of the whole data set." * link.copyable
    switch = {"link": {"token": link.token, "copyable": not link.copyable}}
    consent = "Let whoever has this link copy all of this data set's files, with your choices?"
    tools = [
        naming_button("Rename", dataset.id, {"link": {"token": link.token, "name": name}}, "", "tool"),
        edit_button("Stop copies", dataset.id, switch, "tool")
        if link.copyable
        else edit_button("Allow copies", dataset.id, switch, "tool", consent),
        edit_button("Revoke", dataset.id, {"revoke": link.token}, "tool"),
    ]
    said = [
        html.Div([html.Strong(name), html.Span(about, className="caption")], className="row"),
        copyable(full_address(link.analysis, {"share": link.token}), "the link"),
    ]
    return html.Div(
        [html.Div(said), html.Div(tools, className="tools")],
        className="decision link",
        role="group",
        **attributes(aria_label=name),
    )


def visited(link: Link) -> list[Component]:
    """What the reader of a link is told, and their way to a copy."""
    about = "It shows the data as they were when it was made, whatever has changed since."
    chip = html.Span(
        f"Read-only link: {saved_in(link).name}, {day_of(link.made)}",
        className="chip",
        tabIndex=0,
        **attributes(data_help=about),
    )
    return [chip, *[edit_button("Take a copy", "", {"take": link.token}, "tool keep")] * link.copyable]


def personal_link() -> str:
    return full_address(f"workspace/{personal_token(current_service(), visitor())}")

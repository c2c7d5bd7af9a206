"""Links to keep or pass on: a data set's read-only ones, and the visitor's personal one."""

from dash import html
from dash.development.base_component import Component

from components.widgets.buttons import copyable, edit_button
from pages.addresses import full_address
from service.access.gate import personal_token, visitor
from service.state import current_service
from service.store.dataset import DataSet


def link_list(dataset: DataSet) -> list[Component]:
    return [
        html.Div(
            [
                copyable(full_address(link.analysis, {"share": link.token}), "the link"),
                edit_button("Revoke", dataset.id, {"revoke": link.token}, "button small"),
            ],
            className="row link",
        )
        for link in current_service().links.of(visitor(), dataset.id)
    ]


def personal_link() -> str:
    return full_address(f"workspace/{personal_token(current_service(), visitor())}")

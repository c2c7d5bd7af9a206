"""The Data page's frame and its callback."""

from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update, set_props
from dash.development.base_component import Component

from analysis.errors import InputError
from components.widgets.blocks import problem
from components.widgets.buttons import attributes
from pages import ids
from pages.addresses import parse_query
from pages.data.detail import detail, welcome
from pages.data.listing import listing
from pages.data.overview import changing_parts
from pages.watching import PageRequest, Watch
from service.access.gate import visitor
from service.failures import explain
from service.fingerprints import fingerprint
from service.state import current_service
from service.store.dataset import DataSet


def layout(**_: Any) -> Component:
    return html.Div(
        [
            html.Section(id=ids.DATA_LIST, className="side stack", **attributes(aria_label="Data sets")),
            html.Div(
                html.P("Loading…", className="text working"), id=ids.DATA_DETAIL, className="results stack"
            ),
            dcc.Store(id=ids.PAGE, data={"name": "data", "request": ids.DATA_REQUEST}),
            dcc.Store(id=ids.DATA_REQUEST),
            dcc.Store(id=ids.DATA_VIEW),
        ],
        className="two-columns",
        key="data",
        **attributes(data_page="data"),
    )


def register(app: Dash) -> None:
    @app.callback(
        Output(ids.DATA_LIST, "children"),
        Output(ids.DATA_DETAIL, "children"),
        Output(ids.DATA_VIEW, "data"),
        Input(ids.DATA_REQUEST, "data"),
        State(ids.DATA_SIGNATURE, "data", allow_optional=True),
        prevent_initial_call=True,
    )
    def draw(asked: dict[str, Any], on_screen: str | None) -> tuple[Any, ...]:
        request, service = PageRequest.model_validate(asked), current_service()
        watch, shown = Watch(request), str(parse_query(request.query).get("data", ""))
        shown = shown or next((dataset.id for dataset in service.workspace(visitor()).all()), "")
        refusal = None
        try:
            if shown:
                dataset = service.dataset(visitor(), shown)
                survey = service.cache.survey_if_at_hand(dataset)
                signature = _signature(dataset) if survey else ""
                if survey and not request.afresh and signature == on_screen:
                    # A species or an area was picked. The other cards would take a second to draw again.
                    for place, part in changing_parts(dataset, survey, watch).items():
                        set_props(place, {"children": part})
                    return no_update, no_update, {"dataset": shown, **watch.submit()}
                # The signature sits among the cards, so that it is gone whenever they are.
                content = [detail(dataset, watch), dcc.Store(id=ids.DATA_SIGNATURE, data=signature)]
                refusal = _final_refusal(dataset)
            else:
                content = welcome()
        except Exception as error:
            content = [problem(explain(error))]
        return listing(shown), content, {"dataset": shown, "refusal": refusal, **watch.submit()}


def _final_refusal(dataset: DataSet) -> str | None:
    """Why the files cannot be read, if no option could mend that; otherwise empty. None until it is known."""
    try:
        return "" if current_service().cache.survey_if_quick(dataset) else None
    except InputError as refusal:
        return "" if refusal.setting or dataset.manifest.reading else str(refusal)


def _signature(dataset: DataSet) -> str:
    """Equal for as long as a data set's cards are."""
    return fingerprint(dataset.id, dataset.manifest.model_dump(mode="json"))

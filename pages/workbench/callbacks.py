"""The one callback that draws all three analysis pages."""

from typing import Any

from dash import Dash, Input, Output, State, ctx, dcc, no_update

from components.widgets.controls import CHOICES, DRAWN, SWITCHES, values_on_screen
from pages import ids
from pages.encoding import encoded
from pages.watching import PageRequest, Watch
from pages.workbench.view import view_of


def register(app: Dash) -> None:
    @app.callback(
        Output(ids.CONTROLS, "children"),
        Output(ids.MAIN, "children"),
        Output(ids.TABS, "children"),
        Output(ids.TAB, "children"),
        Output(ids.ANALYSIS_VIEW, "data"),
        Input(ids.ANALYSIS_REQUEST, "data"),
        State(ids.ANALYSIS_VIEW, "data"),
        State(ids.MAIN_SIGNATURE, "data", allow_optional=True),
        State(DRAWN, "data", allow_optional=True),
        State(CHOICES, "value"),
        State(SWITCHES, "checked"),
        prevent_initial_call=True,
    )
    def draw(
        asked: dict[str, Any],
        before: dict[str, Any] | None,
        shown: str | None,
        drawn: dict[str, Any] | None,
        *_: Any,
    ) -> tuple[Any, ...]:
        request, before = PageRequest.model_validate(asked), before or {}
        watch = Watch(request)
        view = view_of(request, watch, shown or "")
        # Each signature sits inside what it describes, so that it is gone whenever that is.
        signature = dcc.Store(id=ids.MAIN_SIGNATURE, data=view.main_signature)
        main = no_update if view.main is None else [*view.main, signature]
        # Redrawing the controls would close an open list, so it is done only when they are out of date.
        current = view.panel.signature == (drawn or {}).get("signature")
        current = current and view.panel.form.values == values_on_screen(ctx.states_list[-2:])
        controls = no_update if current else view.panel.draw()
        state = {
            "lists": view.panel.list_signatures,
            "relisted": view.panel.relisted(before.get("lists", {})) if current else [],
            **view.for_browser,
            **watch.submit(view.keep),
        }
        return *map(encoded, (controls, main, list(view.tabs), list(view.tab))), state

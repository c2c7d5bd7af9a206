"""The tabs under the main figure: Checks, the analysis's own, and Export."""

import json
from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from analysis.settings import Settings
from components.presentation import Section
from components.widgets.buttons import attributes
from pages import ids
from pages.workbench.checks import CHECKS
from pages.workbench.selection import TAB, Selection

EXPORT = "export"


def tabs_of(selection: Selection) -> list[Section]:
    def offered(tab: Section) -> bool:
        switched_on = all(getattr(selection.settings, name) == value for name, value in tab.implies.items())
        return tab.applies(selection.settings) and (switched_on or not selection.read_only)

    export: Section[Settings] = Section(
        EXPORT, "Export", lambda result, settings: [], selection.analysis.steps
    )
    return [CHECKS, *filter(offered, selection.layers.presentation.tabs), export]


def sections_of(selection: Selection) -> list[Section]:
    return [selection.layers.presentation.main, *tabs_of(selection)]


def open_tab(selection: Selection) -> Section:
    name = selection.query.get(TAB)
    return next((tab for tab in tabs_of(selection) if name in (tab.name, *tab.other_names)), CHECKS)


def tab_bar(tabs: Sequence[Section], current: Section, warnings: int) -> list[Component]:
    def button(tab: Section) -> Component:
        badge = html.Span(warnings, className="badge") if tab is CHECKS and warnings else None
        marks = attributes(
            data_choose=json.dumps({TAB: tab.name, **tab.implies}),
            aria_selected=str(tab.name == current.name).lower(),
            aria_controls=ids.TAB,
        )
        return html.Button([tab.title, badge], id=f"tab-{tab.name}", role="tab", **marks)

    return [html.Div([button(tab) for tab in tabs], role="tablist", **attributes(aria_label="More results"))]

"""The one list of what was put right in a data set, with a button to undo each rule."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from analysis.results import Decision
from analysis.wording import counted
from components.widgets.buttons import attributes, edit_button
from pages.data.cards import card
from pages.data.summarising import decisions_if_ready
from pages.edits import READ
from pages.questions import answer_rows
from pages.watching import Watch
from service.failures import explain
from service.store.dataset import DataSet
from surveys.rules import RULES
from surveys.survey import Survey

_LINES_SHOWN = 5


def decisions_card(dataset: DataSet, survey: Survey | None, watch: Watch) -> Component | None:
    """None if nothing was done, undone or answered. Without a `survey`, it lists only what the user said."""
    found, status = ((), None) if survey is None else _found(dataset, survey, watch)
    # Two analyses may make the same correction, each in its own words.
    distinct = {(each.rule, each.file, each.column, each.lines): each for each in found}.values()
    undone = dataset.manifest.reading.get("undo", ())
    rows = [
        _row(dataset, rule, own, undone)
        for rule in RULES
        if (own := [each for each in distinct if each.rule == rule]) or rule in undone
    ]
    rows += answer_rows(dataset.id, dataset.manifest.answers)
    return card("What was done to your data", *rows, status) if rows or status else None


def _found(dataset: DataSet, survey: Survey, watch: Watch) -> tuple[Sequence[Decision], Component | None]:
    """The decisions known so far, and why there may be more. A fault here must not stop the page."""
    of_reading = survey.log.decisions
    try:
        tidied = decisions_if_ready(dataset, survey, watch)
    except Exception as error:
        return of_reading, html.P(f"This list may be incomplete. {explain(error)}", className="text quiet")
    if isinstance(tidied, str):
        return of_reading, html.P(tidied, className="text working")
    return of_reading + tidied, None


def _row(dataset: DataSet, rule: str, decisions: Sequence[Decision], undone: Sequence[str]) -> Component:
    if rule in undone:
        said: list[Component] = [html.P("You turned this rule off.", className="text quiet")]
        others = {f"{READ}undo": [each for each in undone if each != rule]}
        button = edit_button("Apply again", dataset.id, {"set": others}, "button small")
    else:
        said = [part for decision in decisions for part in _described(decision)]
        button = edit_button("Undo", dataset.id, {"reading": {"undo": rule}}, "button small")
    about = html.Div([html.Strong(RULES[rule]), " ", html.Code(rule), *said])
    marks = attributes(aria_label=RULES[rule])
    return html.Div(
        [about, button if dataset.workspace else None], className="decision", role="group", **marks
    )


def _described(decision: Decision) -> list[Component]:
    lines = ", ".join(map(str, decision.lines[:_LINES_SHOWN])) + "…" * (decision.rows > _LINES_SHOWN)
    where = f"{counted(decision.rows, 'line')} of {decision.file}: {lines}"
    change = f"Before: {decision.before}. After: {decision.after}."
    return [html.P(decision.text, className="text"), html.P(f"{change} {where}", className="text quiet")]

"""Reads what was typed into a control, which the address holds as `typed:NAME` until then."""

from dataclasses import replace

from analysis.errors import InputError
from components.controls import Control, Entry, Values
from components.typed import Accepts, Reading, UnclearError, in_column, meant
from components.widgets.controls import PLUS_MINUS, as_list, each_control
from pages.workbench.panel import all_controls
from pages.workbench.selection import Selection, select_from

TYPED = "typed:"


def with_typed_read(selection: Selection) -> tuple[Selection, dict[str, list[str]]]:
    """The selection with each typed value in force, and those values as an address spells them."""
    respelled: dict[str, list[str]] = {}
    unclear: dict[str, list[str]] = {}
    asked = None
    for name in [key.removeprefix(TYPED) for key in selection.query if key.startswith(TYPED)]:
        query = dict(selection.query)
        texts = as_list(query.pop(TYPED + name))
        control = next((each for each in each_control(all_controls(selection)) if each.name == name), None)
        try:
            values = _meant(texts, control, selection)
        except UnclearError as question:
            question.setting = name
            asked, unclear[name] = asked or question, texts
            continue
        respelled[name] = values
        query[name] = _as_given(values)
        selection = select_from(selection.analysis, selection.dataset, query)
    if asked:
        refused = selection.refused | set(unclear)
        selection = replace(selection, choices=selection.choices | unclear, problem=asked, refused=refused)
    return selection, respelled


def _meant(texts: list[str], control: Control | None, selection: Selection) -> list[str]:
    if isinstance(control, Entry):
        return meant(texts, _valid(control, selection), unit=control.unit, measure=True, joiner=PLUS_MINUS)
    if not isinstance(control, Values):
        return texts
    known = as_list(selection.shown(control.name))
    if not control.column:
        return meant(texts, _valid(control, selection), known=known, unit=control.unit, measure=True)
    table = selection.survey.table_with(control.column, selection.analysis.name)
    return meant(texts, in_column(table, control.column), known=known)


def _valid(control: Control, selection: Selection) -> Accepts:
    def accepted(reading: Reading) -> bool:
        try:
            selection.analysis.settings.parse({control.name: _as_given(list(reading))})
        except InputError:
            return False
        return True

    return accepted


def _as_given(values: list[str]) -> str | list[str]:
    """As `parse_query` would give them."""
    return values[0] if len(values) == 1 else values

"""Control descriptions as Dash components. assets/controls.js notices when the user changes one."""

import secrets
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote, unquote

import dash_mantine_components as dmc
from dash import ALL, dcc, html
from dash.development.base_component import Component

from components.controls import Control, Entry, Fold, Segments, Select, Switch, Values
from components.widgets.buttons import attributes, help_button

CHOICES = {"type": "choice", "name": ALL}
SWITCHES = {"type": "switch", "name": ALL}
DRAWN = "drawn-controls"
# An entry's two values are a size and its SD.
PLUS_MINUS = " ± "

_SEARCHABLE_FROM = 8
_MOST_LISTED = 1000


def as_list(value: Any) -> list[str]:
    values = value if isinstance(value, list | tuple) else [value]
    return [str(each) for each in values if each not in (None, "")]


def each_control(items: Sequence[Control | Fold]) -> list[Control]:
    return [control for item in items for control in (item.controls if isinstance(item, Fold) else [item])]


def shown_value(control: Control, value: Any) -> Any:
    """A choice as its component holds it."""
    if isinstance(control, Switch):
        return str(value).lower() in ("true", "1", "yes", "on")
    if isinstance(value, float):
        value = repr(value).removesuffix(".0")
    if isinstance(control, Values) or (isinstance(control, Select) and control.multiple):
        return as_list(value)
    return (PLUS_MINUS if isinstance(control, Entry) else ", ").join(as_list(value))


def values_on_screen(states: Sequence[Sequence[Mapping[str, Any]]]) -> dict[str, Any]:
    """From a callback's `states_list` for CHOICES and SWITCHES."""
    found = (state for group in states for state in group)
    return {unquote(s["id"]["name"]): "" if s.get("value") is None else s["value"] for s in found}


@dataclass(frozen=True)
class Form:
    """Draws controls with their values. `invalid` names the one to blame for an error."""

    values: Mapping[str, Any]
    explain: Callable[[str], str]
    open_folds: Mapping[str, bool]
    invalid: str | None = None
    disabled: bool = False

    def around(self, children: Sequence[Any], **about: Any) -> Component:
        """Wraps all of a page's controls, and keeps what is known `about` them for as long as they show.

        A new key makes React forget what the old ones held.
        """
        drawing = secrets.token_hex(4)
        drawn = dcc.Store(id=DRAWN, data={"drawing": drawing, "values": dict(self.values), **about})
        return html.Div([*children, drawn], key=drawing, className="stack")

    def draw(self, item: Control | Fold) -> Component:
        if isinstance(item, Fold):
            blamed = any(control.name == self.invalid for control in item.controls)
            fold = self.fold(item.title, [self.draw(c) for c in item.controls], item.open, insist=blamed)
            return html.Div(fold, **attributes(data_for_tab=item.tab)) if item.tab else fold
        hint = help_button(item.label, self.explain(item.name))
        return html.Div([self._input(item), hint], className="control", **attributes(data_control=item.name))

    def fold(
        self,
        title: str,
        children: Sequence[Any],
        at_first: bool = False,
        *,
        insist: bool = False,
        key: str = "",
    ) -> Component:
        key = key or title.partition(" (")[0]
        return html.Details(
            [html.Summary(title), html.Div(list(children), className="stack")],
            open=insist or self.open_folds.get(key, at_first),
            className="fold",
            **attributes(data_fold=key),
        )

    def relisted(self, control: Select) -> dict[str, Any]:
        """The `id` of a list that is on screen, and the `props` that give it its present options."""
        return {"id": _id_of(control), "props": _listing(control, self.values[control.name])}

    def _input(self, control: Control) -> Component:
        value = self.values[control.name]
        common: dict[str, Any] = {"id": _id_of(control), "disabled": self.disabled}
        if isinstance(control, Switch):
            return dmc.Switch(label=control.label, checked=value, **common)
        if isinstance(control, Segments):
            data = _options(control.options, as_list(value))
            marks = attributes(aria_label=control.label)
            segments = dmc.SegmentedControl(
                data=data, value=value, fullWidth=True, size="xs", **common, **marks
            )
            return html.Div([html.Div(control.label, className="label"), segments])
        common |= {"label": control.label, "error": control.name == self.invalid}
        if isinstance(control, Entry):
            return dmc.TextInput(value=value, placeholder=control.placeholder, debounce=True, **common)
        common |= {
            "limit": _MOST_LISTED,
            # A list that is not fixed opens at the top of the page, and its choice is scrolled to there.
            "comboboxProps": {"shadow": "md", "keepMounted": False, "floatingStrategy": "fixed"},
        }
        if isinstance(control, Values):
            suggestions = list(dict.fromkeys(control.suggestions))
            return dmc.TagsInput(
                value=value, data=suggestions, placeholder=control.placeholder, splitChars=[], **common
            )
        return _select(control, value, common)


def _id_of(control: Control) -> dict[str, str]:
    kind = "switch" if isinstance(control, Switch) else "choice"
    return {"type": kind, "name": quote(control.name, safe="").replace(".", "%2E")}


def _listing(control: Select, value: Any) -> dict[str, Any]:
    searchable = len(control.options) >= _SEARCHABLE_FROM
    props = {"data": _options(control.options, as_list(value)), "searchable": searchable}
    return props if control.multiple else props | {"clearSearchOnFocus": searchable}


def _select(control: Select, value: Any, common: dict[str, Any]) -> Component:
    common |= {
        **_listing(control, value),
        "openOnFocus": False,
        "nothingFoundMessage": "Nothing matches",
        "clearable": control.empty is not None,
        "clearButtonProps": {"aria-label": f"Clear {control.label}", "aria-hidden": False, "tabIndex": 0},
    }
    if control.multiple:
        return dmc.MultiSelect(value=value, placeholder=control.empty or "", **common)
    return dmc.Select(
        value=value or None,
        placeholder=control.empty or "Choose",
        allowDeselect=False,
        selectFirstOptionOnChange=True,
        **common,
    )


def _options(options: Mapping[str, str], chosen: Sequence[str]) -> Any:
    """A choice that is no longer offered stays in view, so that an error about it makes sense."""
    offered = {**options, **{value: value for value in chosen if value not in options}}
    return [{"value": str(value), "label": str(label)} for value, label in offered.items()]

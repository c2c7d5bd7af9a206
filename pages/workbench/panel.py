"""The controls on the left: the data set, the analysis's own, filters, columns and the paper's method."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from dash.development.base_component import Component

from analysis.errors import InputError
from components.controls import Control, Entry, Fold, Select, Switch, Values
from components.widgets.buttons import edit_button
from components.widgets.controls import Form, as_list, each_control, shown_value
from pages.questions import answer_rows
from pages.roles import role_control
from pages.row_filters import area_controls, filter_controls, filter_help, filters_in
from pages.workbench.clock import CLOCK, later_answer
from pages.workbench.selection import DATA, TAB, Selection
from service.access.gate import visitor
from service.analyses.steps import Analysis
from service.fingerprints import fingerprint
from service.state import current_service
from service.store.dataset import Answer


@dataclass(frozen=True)
class Panel:
    """`keep_clock` is the edit that would store the chosen clock with the data set."""

    items: list[Control | Fold]
    form: Form
    dataset: str = ""
    keep_clock: Mapping[str, object] | None = None
    answers: Sequence[Answer] = ()

    @property
    def signature(self) -> str:
        """Equal for panels that differ only in their values and in their lists' options."""
        items = repr(list(map(_unlisted, self.items)))
        stored = self.dataset, self.keep_clock, repr(self.answers)
        return fingerprint(items, self.form.invalid, self.form.disabled, *stored)

    @cached_property
    def list_signatures(self) -> dict[str, str]:
        """For each list, a hash of its options."""
        return {control.name: fingerprint(repr(control.options)) for control in self._lists}

    def relisted(self, on_screen: Mapping[str, str]) -> list[dict[str, Any]]:
        """The changes that bring lists with these signatures up to date."""
        stale = (c for c in self._lists if self.list_signatures[c.name] != on_screen.get(c.name))
        return list(map(self.form.relisted, stale))

    def draw(self) -> Component:
        drawn = []
        for item in self.items:
            drawn.append(self.form.draw(item))
            if isinstance(item, Select) and item.name == DATA:
                drawn += answer_rows(self.dataset, self.answers)
            if self.keep_clock and isinstance(item, Select) and item.name == CLOCK:
                label = "Keep this clock for the data set"
                drawn.append(edit_button(label, self.dataset, self.keep_clock, "button small"))
        typed = [control.name for control in each_control(self.items) if isinstance(control, Entry | Values)]
        return self.form.around(drawn, dataset=self.dataset, typed=typed, signature=self.signature)

    def label_of(self, name: str | None) -> str | None:
        return next((control.label for control in each_control(self.items) if control.name == name), None)

    @property
    def _lists(self) -> list[Select]:
        return [control for control in each_control(self.items) if isinstance(control, Select)]


def _unlisted(item: Any) -> Any:
    if isinstance(item, Fold):
        return replace(item, controls=list(map(_unlisted, item.controls)))
    return replace(item, options={}) if isinstance(item, Select) else item


def bare_panel(dataset_id: str) -> Panel:
    """For when there is no survey to draw controls from."""
    chooser = _dataset_chooser()
    return Panel(
        [chooser], Form({DATA: dataset_id if dataset_id in chooser.options else ""}, lambda name: "", {})
    )


def panel_for(
    selection: Selection, open_folds: Mapping[str, bool], problem: InputError | None, *, stopped: bool = False
) -> Panel:
    """`stopped` says that the page has no result to show."""
    invalid = problem.setting if problem else None
    items = _without_idle(
        all_controls(selection), {*selection.settings.changed(), *selection.refused, invalid}
    )
    if stopped:
        items = _only_what_is_asked(items, selection, problem) or items
    values = {
        control.name: shown_value(control, selection.shown(control.name)) for control in each_control(items)
    }
    values[DATA] = "shared" if selection.read_only else selection.dataset.id
    if selection.read_only:
        items = [_without_alternatives(item, values) for item in items]
    form = Form(
        values, lambda name: _explain(selection.analysis, name), open_folds, invalid, selection.read_only
    )
    return Panel(items, form, values[DATA], later_answer(selection), selection.answers)


def all_controls(selection: Selection) -> list[Control | Fold]:
    """The idle ones too."""
    analysis, survey, settings = selection.analysis, selection.survey, selection.settings
    own: list[Control | Fold] = []
    if not analysis.settings.missing_roles(dict(settings)):
        # A wrong column stops these, and the Columns fold is where it is mended.
        with suppress(InputError):
            own = [
                _opened_by_tab(item, selection) for item in selection.layers.page.controls(survey, settings)
            ]
    shown = {control.name for control in each_control(own)}
    roles = [role_control(analysis, survey, role) for role in analysis.settings.roles() if role not in shown]
    first_fold = next((place for place, item in enumerate(own) if isinstance(item, Fold)), len(own))
    return [
        _chooser_for(selection),
        *own[:first_fold],
        _filters(selection),
        *own[first_fold:],
        Fold("Columns", roles, open=not own),
        _left_on_by_tabs(selection),
        Switch("paper_method", "Show the paper's method"),
    ]


def _without_idle(items: Sequence[Any], in_force: Collection[str | None]) -> list[Any]:
    """An idle control stays while its setting is in force, so that it can be cleared."""
    kept: list[Any] = []
    for item in items:
        if isinstance(item, Fold):
            controls = _without_idle(item.controls, in_force)
            kept += [replace(item, controls=controls)] if controls else []
        elif not item.idle:
            kept.append(item)
        elif item.name in in_force:
            kept.append(replace(item, empty=item.empty or "Not set") if isinstance(item, Select) else item)
    return kept


def _left_on_by_tabs(selection: Selection) -> Fold:
    others = (tab for tab in selection.layers.presentation.tabs if tab.name != selection.query.get(TAB))
    switches = [Switch(name, tab.title, idle=True) for tab in others for name in tab.implies]
    return Fold("Also in the report", switches)


def _only_what_is_asked(
    items: list[Control | Fold], selection: Selection, problem: InputError | None
) -> list[Control | Fold]:
    """While the page waits for an answer or a column, its other controls are folded away or left out."""
    kind, settings = selection.analysis.settings, dict(selection.settings)
    if problem and len(problem.answers) > 1:
        asked = [problem.setting]
    elif kind.missing_roles(settings):
        asked = list(kind.needed_roles(settings))
    else:
        return []
    controls = each_control(items)
    others = [control for control in controls if control.name in kind.roles() and control.name not in asked]
    return [
        *(control for control in controls if control.name in (DATA, *asked)),
        Fold("Other columns", others),
    ]


def _dataset_chooser() -> Select:
    service = current_service()
    own = {dataset.id: dataset.title for dataset in service.workspace(visitor()).all()}
    return Select(
        DATA, "Data set", {**own, **service.library.shared_titles(), **service.library.example_titles()}
    )


def _chooser_for(selection: Selection) -> Select:
    return (
        Select(DATA, "Data set", {"shared": selection.dataset.title})
        if selection.read_only
        else _dataset_chooser()
    )


def _without_alternatives(item: Any, values: Mapping[str, Any]) -> Any:
    """A read-only link must not list the data set's other species, sites and columns."""
    if isinstance(item, Fold):
        return replace(item, controls=[_without_alternatives(control, values) for control in item.controls])
    if isinstance(item, Select):
        chosen = as_list(values[item.name])
        return replace(
            item, options={value: words for value, words in item.options.items() if value in chosen}
        )
    return replace(item, suggestions=()) if isinstance(item, Values) else item


def _opened_by_tab(item: Control | Fold, selection: Selection) -> Control | Fold:
    if isinstance(item, Fold) and item.tab and item.tab == selection.query.get(TAB):
        return replace(item, open=True)
    return item


def _filters(selection: Selection) -> Fold:
    name, survey = selection.analysis.name, selection.survey
    filters = filters_in(selection.choices)
    controls = filter_controls(
        filters, survey.columns_for(name), lambda column: survey.table_with(column, name)
    )
    if selection.choices.get("where"):
        controls.append(Values("where", "Other conditions"))
    controls += area_controls(selection.choices, survey.columns_for(name))
    active = bool(filters or selection.settings.where)
    return Fold("Filter rows (on)" if active else "Filter rows", controls, open=active)


def _explain(analysis: Analysis, name: str) -> str:
    field: Any = analysis.settings.model_fields.get(name)
    if name == DATA:
        return "Your uploads, then those shared with everyone, then the simulated examples."
    return (field.description or "").partition(" As a flag")[0] if field else filter_help(name)

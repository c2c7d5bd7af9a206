"""The one card in which the user says what each column is."""

from collections.abc import Iterable, Sequence

from dash import html
from dash.development.base_component import Component

from analysis.wording import listed
from components.catalogue import analysis_named
from components.widgets.buttons import attributes, edit_button
from components.widgets.controls import Form
from pages.data.cards import card
from pages.data.form import DataForm
from pages.edits import COLUMN
from pages.mapping import MappedField, Use, before_mapping, has_specimen_table, mapped_fields
from service.choices import can_take
from service.meanings import CATCHES, SPECIMENS
from service.store.dataset import DataSet
from surveys.survey import Survey

_ANIMALS = "Animals"


def columns_card(dataset: DataSet, survey: Survey, controls: DataForm) -> Component:
    """The fields by group, with those that this survey seems to have no use for folded away."""
    renamed = {} if has_specimen_table(survey) else dict.fromkeys((CATCHES, SPECIMENS), _ANIMALS)

    def groups(fields: Iterable[MappedField]) -> list[Component]:
        drawn: dict[str, list[Component]] = {}
        for field in fields:
            control = controls.form.draw(controls.columns[field.name])
            remarks = _remarks(field, dataset, survey, controls.form)
            group = renamed.get(field.meaning.group, field.meaning.group)
            drawn.setdefault(group, []).append(html.Div([control, *remarks]))
        return [_group(title, own) for title, own in drawn.items()]

    fields = controls.mapped.values()
    # Judged without the user's mapping, so that a field does not move when it is changed.
    likely = _likely(list(mapped_fields(before_mapping(dataset), survey).values()))
    in_view = [field for field in fields if field.name in likely or _is_split_off(field)]
    folded = [field for field in fields if field not in in_view]
    used = any(field.columns or field.exceptions or field.lost for field in folded)
    fold = controls.form.fold("More columns", groups(folded), used) if folded else None
    return card("What each column is", *groups(in_view), fold)


def _likely(fields: Sequence[MappedField]) -> set[str]:
    """The meanings that have a column, and the common ones of each group that the survey seems to have."""
    found = [field for field in fields if field.columns]
    groups = {CATCHES, SPECIMENS, *(field.meaning.group for field in found)}
    runs = any(use.runs for field in fields for use in field.uses)
    common = [field for field in fields if not field.meaning.rare]
    return {field.name for field in found} | {
        field.name for field in common if field.meaning.group in groups or not runs
    }


def _is_split_off(field: MappedField) -> bool:
    """A change that the specimens' table could not follow gives them a field that was not there before."""
    return field.meaning.counterpart is not None and not field.meaning.rare


def _group(title: str, fields: Sequence[Component]) -> Component:
    parts = [html.H3(title), html.Div(list(fields), className="fields")]
    return html.Div(parts, className="column-group", role="group", **attributes(aria_label=title))


def _remarks(field: MappedField, dataset: DataSet, survey: Survey, form: Form) -> list[Component]:
    """Say where an analysis does not use what the field shows, with a button if it could."""
    texts = [f"You chose {_quoted(field.lost)}, which is no longer there."] if field.lost else []
    able = [use for use in field.exceptions if can_take(survey, use.analysis, use.role, list(field.columns))]
    texts += [_exception(use, able=use in able) for use in field.exceptions]
    remarks: list[Component] = [html.P(text, className="caption") for text in texts]
    if (able or field.lost) and dataset.workspace:
        label = f"Use {_quoted(field.columns)}" + " there too" * bool(able)
        again = {"set": {COLUMN + field.name: form.values[COLUMN + field.name]}}
        remarks.append(edit_button(label, dataset.id, again, "tool"))
    return remarks


def _exception(use: Use, *, able: bool) -> str:
    title = analysis_named(use.analysis).title
    uses = f"{title} uses {_quoted(use.columns)}"
    if not able:
        return f"{uses}, as its table lacks this one." if use.columns else f"{title} does without it."
    return f"{uses}, which was chosen for it alone." if use.own and use.columns else f"{uses}."


def _quoted(columns: Sequence[str]) -> str:
    return listed(f"“{column}”" for column in columns) or "no column"

"""The Data page's controls: the name, what each column is, row filters and how the file is read."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args, get_origin

from components.catalogue import analysis_named
from components.controls import Control, Entry, Select, Switch, Values, named
from components.widgets.controls import Form, shown_value
from pages.edits import COLUMN, HOLDS, KEY, READ, TITLE
from pages.mapping import MappedField, mapped_fields
from pages.roles import role_control
from pages.row_filters import as_choices, filter_controls, filter_help
from service.meanings import MEANINGS
from service.store.dataset import DataSet
from surveys.agencies.listing import agencies
from surveys.layout import JOINED, KINDS, Statement, as_stated
from surveys.options import ReadOptions
from surveys.rules import RULES
from surveys.survey import Survey

_LABELS = {
    "on": "Lookup keys",
    "table": "What the tables hold",
    "missing": "More missing codes",
    "as_written": "Columns taken as written",
    "undo": "Rules turned off",
    "decimal": "Decimal mark",
    "hauls_sheet": "Sheet with the hauls",
    "join_sheet": "Sheets with lookup tables",
    "wide": "Wide table: columns",
    "wide_as": "Wide table: they are",
    "wide_blank": "Wide table: blanks are",
    "haul_validity": "DATRAS haul validity",
}


@dataclass(frozen=True)
class DataForm:
    form: Form
    name: Control
    reading: list[Control]
    mapped: dict[str, MappedField]
    columns: dict[str, Select]
    filters: list[Control]
    tables: dict[str, list[Control]]


def data_form(
    dataset: DataSet, survey: Survey | None, open_folds: Mapping[str, bool], invalid: str | None
) -> DataForm:
    manifest = dataset.manifest
    chosen: dict[str, Any] = {TITLE: manifest.title, **as_choices(manifest.filters)}
    chosen |= {READ + name: value for name, value in ReadOptions.parse(manifest.reading)}
    name = Entry(TITLE, "Name")
    reading = [_read_control(option, survey) for option in ReadOptions.model_fields]
    mapped: dict[str, MappedField] = {}
    selects: dict[str, Select] = {}
    filters: list[Control] = []
    placing: dict[str, list[Control]] = {}
    # If the survey cannot be read, what the user said of its tables must still be there to take back.
    stated = as_stated(manifest.reading.get("table", ()))
    uses = stated if survey is None else {use.label: Statement(use.kind, use.key) for use in survey.layout}
    for label, use in uses.items():
        # A control's name holds the table's kind, which a change of its key must restate.
        holds, key = (f"{prefix}{use.kind}:{label}" for prefix in (HOLDS, KEY))
        chosen |= {holds: use.kind, key: use.key or stated.get(label, use).key}
        placing[label] = [Select(holds, "Holds", KINDS, empty="Automatic")]
        if use.kind in JOINED:
            placing[label].append(Entry(key, "Key", "Automatic"))
    if survey is not None:
        mapped = mapped_fields(dataset, survey)
        selects = {meaning: _column_control(field, survey) for meaning, field in mapped.items()}
        chosen |= {COLUMN + meaning: field.columns for meaning, field in mapped.items()}
        tables = survey.distinct_tables().values()
        columns = list(dict.fromkeys(column for table in tables for column in table.columns))
        filters = filter_controls(manifest.filters, columns, survey.first_table_with)
    controls = [
        name,
        *reading,
        *filters,
        *selects.values(),
        *(c for group in placing.values() for c in group),
    ]
    values = {control.name: shown_value(control, chosen.get(control.name)) for control in controls}
    form = Form(values, _explain, open_folds, invalid and READ + invalid, disabled=dataset.workspace is None)
    return DataForm(form, name, reading, mapped, selects, filters, placing)


def label_of(option: str | None) -> str | None:
    """What the Data page calls an option for reading."""
    if option is None or option not in ReadOptions.model_fields:
        return None
    return _LABELS.get(option, option.replace("_", " ").capitalize())


def _column_control(field: MappedField, survey: Survey) -> Select:
    """Offer every column that any of the field's analyses could take."""
    each = [role_control(analysis_named(use.analysis), survey, use.role) for use in field.uses]
    options = {column: wording for control in each for column, wording in control.options.items()}
    return replace(each[0], name=COLUMN + field.name, label=field.meaning.label, options=options)


def _read_control(option: str, survey: Survey | None) -> Control:
    kind = ReadOptions.model_fields[option].annotation
    name, label = READ + option, str(label_of(option))
    literal = next((part for part in (kind, *get_args(kind)) if get_origin(part) is Literal), None)
    if option.endswith("sheet") and survey is not None and len(survey.sheets) > 1:
        return Select(
            name, label, named(survey.sheets), multiple=get_origin(kind) is tuple, empty="Automatic"
        )
    if option == "as_written" and survey is not None:
        columns = [column for table in survey.distinct_tables().values() for column in table.columns]
        return Select(name, label, named(columns), multiple=True, empty="None")
    if option == "layout":
        return Select(name, label, {id: each.name for id, each in agencies().items()}, empty="Automatic")
    if option == "undo":
        return Select(name, label, RULES, multiple=True, empty="None")
    if literal:
        return Select(name, label, named(get_args(literal)), empty="Automatic")
    if kind is bool:
        return Switch(name, label)
    if get_origin(kind) is tuple:
        return Values(name, label, placeholder="Type, then Enter")
    return Entry(name, label, "Automatic")


def _explain(name: str) -> str:
    if name.startswith(READ):
        return ReadOptions.model_fields[name.removeprefix(READ)].description or ""
    if name.startswith(COLUMN):
        meaning = MEANINGS[name.removeprefix(COLUMN)]
        analysis, role = next(iter(meaning.roles.items()))
        return meaning.about or analysis_named(analysis).settings.model_fields[role].description or ""
    if name.startswith(KEY):
        return "The columns that match, with commas between. Write OTHER=OWN where their names differ."
    return filter_help(name)

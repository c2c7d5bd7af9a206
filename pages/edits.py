"""What pages change in the store. Control names say where each value belongs."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from analysis.errors import InputError
from components.catalogue import analysis_named
from components.typed import UnclearError, in_cells, in_column, meant, separated
from components.widgets.controls import as_list
from pages.mapping import with_columns
from pages.row_filters import FILTER, KEEP, as_choices, filters_in
from service.access.gate import visitor
from service.choices import subject_of
from service.state import current_service
from service.store.dataset import Answer, DataSet, Manifest
from service.store.library import EXAMPLE, SHARED
from surveys.layout import restated
from surveys.options import ReadOptions
from surveys.survey import Survey

TITLE, READ, ROLE = "title", "read:", "role:"
COLUMN, HOLDS, KEY = "column:", "holds:", "key:"


def apply(dataset_id: str, edit: Mapping[str, Any]) -> str:
    """Returns the id of the data set to show next. An edit that arrives twice does no harm."""
    service = current_service()
    workspace = service.workspace(visitor())
    if "copy" in edit:
        return _own_copy(service.library.get(dataset_id)).id
    if dataset_id.startswith((EXAMPLE, SHARED)):
        raise InputError("It is shared with everyone. Make your own copy on the Data page.")
    if "delete" in edit:
        if dataset_id in workspace.ids():
            service.delete(visitor(), dataset_id)
        return ""
    dataset = workspace.get(dataset_id)
    if "share" in edit:
        analysis = analysis_named(str(edit["share"]))
        settings = analysis.settings.restore(edit.get("settings", {}))
        stored = settings.model_dump(mode="json", exclude_defaults=True)
        service.links.make(visitor(), dataset_id, analysis.name, stored)
    if "revoke" in edit:
        service.links.revoke(visitor(), str(edit["revoke"]))
    if "detach" in edit:
        workspace.detach(dataset_id, str(edit["detach"]))
        service.cache.forget(dataset)
    if "reading" in edit:
        workspace.edit(dataset_id, lambda old: _answered(old, edit["reading"]))
    if "answer" in edit or "unanswer" in edit:
        workspace.edit(dataset_id, lambda old: _with_answer(old, edit))
    if "set" in edit or "chosen" in edit:
        # What was `chosen` among the meanings of a text is not read again.
        values = {name: _as_meant(dataset, name, value) for name, value in edit.get("set", {}).items()}
        values |= edit.get("chosen", {})
        if columns := {n.removeprefix(COLUMN): v for n, v in values.items() if n.startswith(COLUMN)}:
            survey = _survey(dataset)
            workspace.edit(
                dataset_id, lambda old: with_columns(replace(dataset, manifest=old), survey, columns)
            )
        workspace.edit(dataset_id, lambda old: _with_values(old, values))
    return dataset_id


def _survey(dataset: DataSet) -> Survey:
    if (survey := current_service().cache.survey_if_quick(dataset)) is None:
        raise InputError("It is being read again. Choose the column when that has finished.")
    return survey


def _answered(old: Manifest, options: Mapping[str, Any]) -> dict[str, Any]:
    # One more missing code, rule, lookup key or word on a table joins those given before.
    added = {
        name: [*(each for each in old.reading.get(name, ()) if each != options[name]), options[name]]
        for name in ("missing", "as_written", "undo", "on", "table")
        if name in options
    }
    return {"reading": _reading(old, {**options, **added})}


def _with_answer(old: Manifest, edit: Mapping[str, Any]) -> dict[str, Any]:
    """Store an `answer` in place of any to the same question, or take one back."""
    answer = Answer.model_validate(edit.get("answer") or edit.get("unanswer"))
    analysis_named(answer.analysis).settings.parse({answer.setting: answer.value})
    question = answer.analysis, subject_of(answer)
    others = [each for each in old.answers if (each.analysis, subject_of(each)) != question]
    return {"answers": (*others, answer) if "answer" in edit else tuple(others)}


def _as_meant(dataset: DataSet, control: str, value: Any) -> Any:
    """A control's value, with what was typed into it read."""
    column, is_code = control.removeprefix(KEEP), control == f"{READ}missing"
    if column == control and not is_code:
        return value
    texts = [code for text in as_list(value) for code in separated(text)] if is_code else as_list(value)
    if (survey := current_service().cache.survey_if_at_hand(dataset)) is None:
        return texts
    if is_code:
        accepts = in_cells(survey.distinct_tables().values())
        known = dataset.manifest.reading.get("missing", ())
    else:
        accepts = in_column(survey.first_table_with(column), column)
        known = dataset.manifest.filters.get(column, ())
    try:
        return meant(texts, accepts, known=known)
    except UnclearError as question:
        question.setting = control
        raise


def _reading(old: Manifest, options: Mapping[str, Any]) -> dict[str, Any]:
    return ReadOptions.parse({**old.reading, **options}).changed()


def _own_copy(dataset: DataSet) -> DataSet:
    file, workspace = dataset.manifest.file, current_service().workspace(visitor())
    with dataset.paths[file.sha256].open("rb") as content:
        copy = workspace.add(file.name, content, file.size)
    return workspace.edit(copy.id, lambda _: {"choices": dataset.manifest.choices})


def _with_values(old: Manifest, values: Mapping[str, Any]) -> dict[str, Any]:
    choices = {name: dict(chosen) for name, chosen in old.choices.items()}
    for control, value in values.items():
        if control.startswith(ROLE):
            name, _, role = control.removeprefix(ROLE).partition(":")
            choices.setdefault(analysis_named(name).name, {})[role] = value
    reading = {name.removeprefix(READ): value for name, value in values.items() if name.startswith(READ)}
    for control, value in values.items():
        if control.startswith((HOLDS, KEY)):
            kind, _, label = control.partition(":")[2].partition(":")
            said = (value, "") if control.startswith(HOLDS) else (kind, value)
            reading["table"] = restated(reading.get("table", old.reading.get("table", ())), label, *said)
    filters = {name: value for name, value in values.items() if name == FILTER or name.startswith(KEEP)}
    return {
        "title": str(values.get(TITLE, "")).strip()[:200] or old.title,
        "choices": choices,
        "reading": _reading(old, reading),
        "filters": filters_in({**as_choices(old.filters), **filters}),
    }

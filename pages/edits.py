"""What pages change in the store. Control names say where each value belongs."""

import secrets
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from analysis.errors import InputError
from components.catalogue import analysis_named
from components.typed import UnclearError, in_cells, in_column, meant, separated
from components.widgets.controls import as_list
from pages.mapping import with_columns
from pages.row_filters import FILTER, KEEP, as_choices, filters_in
from pages.saved import edits as saving
from service.access.gate import visitor
from service.choices import subject_of
from service.fingerprints import fingerprint
from service.state import current_service
from service.store.dataset import Answer, DataSet, Manifest, Saved
from service.store.library import EXAMPLE, SHARED
from service.store.workspace import Workspace
from surveys.layout import restated
from surveys.options import ReadOptions
from surveys.survey import Survey

TITLE, READ, ROLE = "title", "read:", "role:"
COLUMN, HOLDS, KEY = "column:", "holds:", "key:"


class Outcome(NamedTuple):
    """The id of the data set to show next, and the saved analysis to open in it, if any."""

    dataset: str
    opens: Saved | None = None


def apply(dataset_id: str, edit: Mapping[str, Any], once: str = "") -> Outcome:
    """Make an edit. `once` is the browser's name for it, so that one that arrives twice does no harm."""
    service, once = current_service(), fingerprint(visitor(), once or secrets.token_hex(8))[:16]
    workspace = service.workspace(visitor())
    if "take" in edit:
        copy, saved = saving.take_copy(str(edit["take"]), once)
        return Outcome(copy.id, saved)
    if dataset_id.startswith((EXAMPLE, SHARED)):
        return _in_own_copy(service.library.get(dataset_id), edit, once)
    if "delete" in edit:
        if dataset_id in workspace.ids():
            service.delete(visitor(), dataset_id)
        return Outcome("")
    dataset = workspace.get(dataset_id)
    _keep_work(workspace, dataset, edit, once)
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
    return Outcome(dataset_id)


def _in_own_copy(original: DataSet, edit: Mapping[str, Any], once: str) -> Outcome:
    """An example or a shared data set can be copied, and an analysis of it is saved in a copy."""
    manifest, saved = original.manifest, None
    if "save" in edit:
        saved = saving.saved_from(edit["save"], once)
        manifest = manifest.model_copy(update=saving.with_saved(manifest, saved))
    elif "copy" not in edit:
        raise InputError("It is shared with everyone. Make your own copy on the Data page.")
    return Outcome(current_service().workspace(visitor()).copy(original, manifest, once).id, saved)


def _keep_work(workspace: Workspace, dataset: DataSet, edit: Mapping[str, Any], once: str) -> None:
    changes: dict[str, Callable[[Manifest, Any], dict[str, Any]]] = {
        "save": lambda old, asked: saving.with_saved(old, saving.saved_from(asked, once)),
        "rename": lambda old, asked: saving.with_name(old, str(asked["id"]), str(asked["name"])),
        "unsave": saving.without_saved,
        "areas": saving.with_areas,
    }
    if kind := next((kind for kind in changes if kind in edit), None):
        workspace.edit(dataset.id, lambda old: changes[kind](old, edit[kind]))
    if "share" in edit:
        saving.share(dataset, edit, once)
    if asked := edit.get("link"):
        workspace.edit_link(dataset.id, str(asked["token"]), lambda link: saving.changed_link(link, asked))
    if "revoke" in edit:
        workspace.revoke(dataset.id, str(edit["revoke"]))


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

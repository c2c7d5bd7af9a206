"""What the Data page changes in the store. Control names say where each value belongs."""

from collections.abc import Mapping
from typing import Any

from analysis.errors import InputError
from components.catalogue import analysis_named
from pages.row_filters import FILTER, KEEP, as_choices, filters_in
from service.access.gate import visitor
from service.state import current_service
from service.store.dataset import DataSet, Manifest
from service.store.library import EXAMPLE, SHARED
from service.store.workspace import with_others
from surveys.assembly.layout import restated
from surveys.options import ReadOptions

TITLE, READ, ROLE = "title", "read:", "role:"
HOLDS, KEY = "holds:", "key:"


def apply(dataset_id: str, edit: Mapping[str, Any]) -> str:
    """Returns the id of the data set to show next."""
    service = current_service()
    workspace = service.workspace(visitor())
    if "delete" in edit:
        service.delete(visitor(), str(edit["delete"]))
        return ""
    if "copy" in edit:
        return _own_copy(service.library.get(dataset_id)).id
    if "revoke" in edit:
        service.links.revoke(visitor(), str(edit["revoke"]))
    if "detach" in edit:
        before = workspace.get(dataset_id)
        workspace.edit(dataset_id, lambda old: _without_table(old, edit["detach"]))
        service.cache.forget(before)
    if "reading" in edit:
        set_reading(dataset_id, edit["reading"])
    if "set" in edit:
        workspace.edit(dataset_id, lambda old: _with_values(old, edit["set"]))
    return dataset_id


def set_reading(dataset_id: str, options: Mapping[str, Any]) -> None:
    if dataset_id.startswith((EXAMPLE, SHARED)):
        raise InputError(
            "This data set is shared, so it cannot be changed. Make your own copy on the Data page."
        )

    def answered(old: Manifest) -> dict[str, Any]:
        # One more missing code, lookup key or word on a table joins those given before.
        added = {
            name: [*old.reading.get(name, ()), options[name]]
            for name in ("missing", "as_written", "on", "table")
            if name in options
        }
        return {"reading": _reading(old, {**options, **added})}

    current_service().workspace(visitor()).edit(dataset_id, answered)


def _reading(old: Manifest, options: Mapping[str, Any]) -> dict[str, Any]:
    return ReadOptions.parse({**old.reading, **options}).changed()


def _own_copy(dataset: DataSet) -> DataSet:
    file, workspace = dataset.manifest.file, current_service().workspace(visitor())
    with dataset.paths[file.sha256].open("rb") as content:
        copy = workspace.add(file.name, content, file.size)
    return workspace.edit(copy.id, lambda _: {"choices": dataset.manifest.choices})


def _without_table(old: Manifest, sha256: str) -> dict[str, Any]:
    hauls = None if old.hauls and old.hauls.sha256 == sha256 else old.hauls
    joins = tuple(file for file in old.joins if file.sha256 != sha256)
    # The keys were chosen for the lookup tables as they were.
    reading = old.reading if joins == old.joins else _reading(old, {"on": ()})
    others = [file for file in old.others if file.sha256 != sha256]
    # What was said of the tables names them, and their names depend on which files there are.
    stale = ["table", *(["sheet", "hauls_sheet", "join_sheet"] if len(others) < len(old.others) else [])]
    reading = {name: value for name, value in reading.items() if name not in stale}
    return {"hauls": hauls, "joins": joins, "reading": reading, **with_others(old, others)}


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

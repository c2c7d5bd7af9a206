"""The edits that keep work: saved analyses, drawn areas, read-only links and copies."""

import secrets
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from typing import Any, cast

from pydantic import BaseModel

from analysis.errors import InputError
from components.catalogue import analysis_named
from components.widgets.controls import as_list
from pages.saved.saving import spelled
from service.access.gate import visitor
from service.state import current_service
from service.store.dataset import DataSet, Manifest, Saved
from service.store.links import Link

_LONGEST_NAME, _MOST_SAVED, _MOST_AREAS = 120, 200, 100


class _Areas(BaseModel):
    """The areas that a page showed, and those that the user made of them."""

    was: list[str]
    now: list[str]


def saved_from(asked: Mapping[str, Any], once: str) -> Saved:
    """The analysis that a page describes. `once` is the edit's id, so that a second arrival adds nothing."""
    saved = Saved.model_validate({**asked, "id": once, "made": datetime.now(UTC)})
    return saved.model_copy(update={"name": _checked(saved.name)})


def with_saved(old: Manifest, saved: Saved) -> dict[str, Any]:
    """Nothing is replaced, even under the same name. Its areas become the data set's, if they are new."""
    if any(each.id == saved.id for each in old.saved):
        return {}
    if len(old.saved) >= _MOST_SAVED:
        raise InputError(f"A data set holds {_MOST_SAVED} saved analyses. Delete one first.")
    known = set(map(_name_of, old.areas))
    areas = [text for text in as_list(saved.choices.get("polygon")) if _name_of(text) not in known]
    return {"saved": (*old.saved, saved), "areas": (*old.areas, *areas)}


def with_name(old: Manifest, saved_id: str, name: str) -> dict[str, Any]:
    renamed = {"name": _checked(name)}
    return {"saved": [each.model_copy(update=renamed) if each.id == saved_id else each for each in old.saved]}


def without_saved(old: Manifest, saved_id: str) -> dict[str, Any]:
    return {"saved": [each for each in old.saved if each.id != saved_id]}


def with_areas(old: Manifest, asked: Mapping[str, Any]) -> dict[str, Any]:
    """Apply one page's change. What another tab has drawn or removed meanwhile stays so."""
    change = _Areas.model_validate(asked)
    removed_elsewhere = set(change.was) - set(old.areas)
    others = [text for text in old.areas if text not in (*change.was, *change.now)]
    areas = [text for text in change.now if text not in removed_elsewhere]
    # Outlines with one name are one area, which two tabs' “Area 1” were not meant to be.
    areas += [_apart(text, areas) for text in others if _outline_of(text) not in map(_outline_of, areas)]
    if len(areas) > _MOST_AREAS:
        raise InputError(f"A data set holds {_MOST_AREAS} drawn areas. Remove one first.")
    return {"areas": areas}


def _apart(text: str, areas: Sequence[str]) -> str:
    name, taken = _name_of(text), set(map(_name_of, areas))
    return f"{name} (other tab):{_outline_of(text)}" if name in taken else text


def _name_of(area: str) -> str:
    return " ".join(area.rpartition(":")[0].split())


def _outline_of(area: str) -> str:
    return area.rpartition(":")[2]


def share(dataset: DataSet, edit: Mapping[str, Any], once: str) -> None:
    analysis = analysis_named(str(edit["share"]))
    settings = analysis.settings.restore(edit.get("settings", {}))
    link = Link(
        token=secrets.token_hex(16),
        workspace=visitor(),
        dataset=dataset.id,
        analysis=analysis.name,
        settings=settings.model_dump(mode="json", exclude_defaults=True),
        made=datetime.now(UTC),
        saved=saved_from(edit["as"], once) if "as" in edit else None,
    )
    current_service().workspace(visitor()).share(link)


def changed_link(link: Link, edit: Mapping[str, Any]) -> Link:
    """With another `name`, or with copies allowed or stopped."""
    saved = saved_in(link)
    return link.model_copy(
        update={
            "saved": saved.model_copy(update={"name": _checked(str(edit.get("name", saved.name)))}),
            "copyable": bool(edit.get("copyable", link.copyable)),
        }
    )


def saved_in(link: Link) -> Saved:
    """The link's analysis. A link of format 1 has only its settings, which then name every column."""
    if link.saved:
        return link.saved
    analysis = analysis_named(link.analysis)
    stated = dict.fromkeys([*analysis.settings.roles(), "only"], "") | link.settings
    return Saved(
        id="link",
        name=analysis.title,
        analysis=cast(Any, link.analysis),
        choices=spelled(stated),
        headline="",
        state="",
        made=link.made,
    )


def take_copy(token: str, once: str) -> tuple[DataSet, Saved]:
    """Copy into the visitor's workspace a link's data, what was said of them, and its analysis."""
    service = current_service()
    if not (link := service.links.get(token)).copyable:
        raise InputError("The owner of this link does not allow copies. Ask them to.")
    original, saved = service.dataset(link.workspace, link.shown_id), saved_in(link)
    manifest = original.manifest.model_copy(update={"saved": (saved,)})
    return service.workspace(visitor()).copy(original, manifest, once), saved


def _checked(name: str) -> str:
    name = " ".join("".join(each if each.isprintable() else " " for each in name).split())
    if not 0 < len(name) <= _LONGEST_NAME:
        raise InputError(f"Give it a name, of at most {_LONGEST_NAME} characters.")
    return name

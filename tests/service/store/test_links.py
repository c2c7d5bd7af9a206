"""Read-only links, and the data that they pin."""

import io
import json
from datetime import UTC, datetime

import pytest

from analysis.errors import InputError
from service.store.dataset import PINNED
from service.store.links import Link
from tests.service.store.test_workspace import CONTENT, add

TOKEN = "a" * 32
LATER = CONTENT + b"3,24\n"


def share(service, dataset, token=TOKEN):
    link = {"workspace": "anna", "dataset": dataset.id, "analysis": "growth", "settings": {"age": "age"}}
    service.workspace("anna").share(Link(token=token, made=datetime.now(UTC), **link))


def shown(service, dataset, token=TOKEN, workspace="anna"):
    return service.dataset(workspace, f"{dataset.id}{PINNED}{token}")


def test_only_its_owner_revokes_a_link_and_deleting_the_data_set_does_too(service):
    dataset, others = add(service), add(service, "bjorn")
    share(service, dataset)
    service.workspace("bjorn").revoke(others.id, TOKEN)
    assert service.links.get(TOKEN).settings == {"age": "age"}
    with pytest.raises(InputError, match="no longer works"):
        shown(service, others, workspace="bjorn")
    service.delete("anna", dataset.id)
    with pytest.raises(InputError, match="no longer works"):
        service.links.get(TOKEN)


def test_a_link_keeps_its_files_and_their_reading_until_it_is_revoked(service):
    workspace = service.workspace("anna")
    dataset = workspace.attach(add(service).id, "rows", "later.csv", io.BytesIO(LATER), len(LATER))
    share(service, dataset)
    (later,) = dataset.source.additions
    workspace.edit(dataset.id, lambda _: {"reading": {"missing": ["10"]}, "title": "Another"})
    workspace.detach(dataset.id, dataset.manifest.additions[0].sha256)
    assert shown(service, dataset).manifest == dataset.manifest
    assert later.path.read_bytes() == LATER
    used = workspace.used_bytes()
    workspace.revoke(dataset.id, TOKEN)
    assert not later.path.exists()
    assert workspace.used_bytes() < used - len(LATER)


def test_the_same_analysis_gets_a_second_link_only_once_the_data_have_changed(service):
    dataset = add(service)
    for token in ("a", "b"):
        share(service, dataset, token * 32)
    service.workspace("anna").edit(dataset.id, lambda _: {"reading": {"missing": ["10"]}})
    share(service, dataset, "c" * 32)
    assert [link.token[0] for link in service.links.of("anna")] == ["a", "c"]


def test_a_format_1_link_opens_whole_and_is_pinned_before_the_next_edit(service):
    dataset = add(service)
    stored = {
        "format": 1,
        "token": TOKEN,
        "workspace": "anna",
        "dataset": dataset.id,
        "analysis": "growth",
        "settings": {"age": "age", "where": ["sex=F"]},
        "made": "2026-12-01T10:00:00Z",
    }
    (service.config.data_dir / "links").mkdir()
    (service.config.data_dir / "links" / f"{TOKEN}.json").write_text(json.dumps(stored))
    upgraded = stored | {"format": 2, "pinned": None, "saved": None, "copyable": False}
    assert service.links.get(TOKEN).model_dump(mode="json") == upgraded
    assert shown(service, dataset).manifest == dataset.manifest
    service.workspace("anna").edit(dataset.id, lambda _: {"reading": {"missing": ["10"]}})
    assert shown(service, dataset).manifest == dataset.manifest
    assert service.links.get(TOKEN).model_dump(mode="json") | {"pinned": None} == upgraded

import io
import json
import os
import shutil
import stat
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest

from analysis.errors import InputError
from service.files import partial_file, private_folder

UPGRADED = {"format": 4, "mapping": {}} | {
    name: [] for name in ("others", "answers", "additions", "areas", "saved")
}
CONTENT = b"age,length\n1,10\n2,18\n"


def add(service, workspace="anna", name="fish.csv", content=CONTENT):
    return service.workspace(workspace).add(name, io.BytesIO(content), len(content))


def test_an_upload_is_kept_byte_for_byte_over_a_restart(make_service):
    content = bytes(range(256)) * 9000
    dataset = add(make_service(), content=content)
    assert make_service().dataset("anna", dataset.id).source.file.path.read_bytes() == content


def test_a_format_1_data_set_opens_whole(service):
    folder = service.config.data_dir / "workspaces" / "local" / "0123456789abcdef"
    folder.mkdir(parents=True)
    files = {name: {"name": f"{name}.csv", "sha256": name[0] * 64, "size": 4} for name in ("a", "b", "c")}
    manifest = {
        "format": 1,
        "title": "Winter survey",
        "file": files["a"],
        "joins": [files["b"]],
        "hauls": files["c"],
        "reading": {"decimal": "comma", "missing": ["-"]},
        "choices": {"diurnal": {"clock": "utc", "haul": ["cruise", "set"]}},
        "filters": {"sex": ["F"]},
        "added": "2026-12-01T10:00:00Z",
        "expires": None,
    }
    (folder / "manifest.json").write_text(json.dumps(manifest))
    dataset = service.dataset("local", folder.name)
    assert dataset.manifest.model_dump(mode="json") == manifest | UPGRADED
    assert json.loads((folder / "manifest.json").read_text()) == manifest
    assert (dataset.source.options.decimal, dataset.source.hauls.path) == ("comma", folder / ("c" * 64))


def test_a_data_set_stored_by_the_first_release_reads_as_it_did_and_is_upgraded_by_an_edit(service):
    folder = service.config.data_dir / "workspaces" / "local" / "0123456789abcdef"
    shutil.copytree(Path(__file__).with_name("format_1"), folder)
    survey = service.cache.survey(service.dataset("local", folder.name))
    assert survey.table.cells.to_numpy().tolist() == [["1", "11", "4", "Haddock"], ["2", "10", "7", "Cod"]]
    assert (len(survey.hauls), survey.layout) == (3, ())
    before = json.loads((folder / "manifest.json").read_text())
    service.workspace("local").edit(folder.name, lambda _: {"title": "Renamed"})
    after = json.loads((folder / "manifest.json").read_text())
    assert after == before | UPGRADED | {"title": "Renamed"}
    assert len(list(folder.iterdir())) == 4


def test_files_that_come_together_are_one_data_set_named_for_them_all(service):
    dataset = add(service, name="trawl-catch.csv")
    for name in ("trawl-sets.csv", "trawl-sets.csv", "trawl-catch.csv"):
        dataset = service.workspace("anna").attach(
            dataset.id, "other", name, io.BytesIO(CONTENT), len(CONTENT)
        )
    assert [file.name for file in dataset.source.files] == ["trawl-catch.csv", "trawl-sets.csv"]
    assert dataset.title == "trawl (2 files)"


def test_a_newer_format_is_refused_and_left_alone(service):
    dataset = add(service)
    manifest = service.workspace("anna").folder / dataset.id / "manifest.json"
    manifest.write_text('{"format": 5}')
    with pytest.raises(InputError, match="newer Catchlight"):
        service.workspace("anna").edit(dataset.id, lambda old: {"title": "x"})
    assert manifest.read_text() == '{"format": 5}'


@pytest.mark.parametrize("spelling", ["{}", "../anna/{}", "{}/", "{}\n"])
def test_another_workspace_cannot_open_or_delete_it(service, spelling):
    dataset = add(service)
    for action in (service.dataset, service.delete):
        with pytest.raises(InputError, match="not in your workspace"):
            action("bjorn", spelling.format(dataset.id))
    assert service.dataset("anna", dataset.id).title == "fish.csv"


def test_a_cut_off_upload_leaves_nothing(service):
    with pytest.raises(InputError, match="cut off"):
        service.workspace("anna").add("fish.csv", io.BytesIO(CONTENT), len(CONTENT) + 5)
    assert list(service.workspace("anna").folder.iterdir()) == []


def test_a_name_is_a_label_and_never_a_path(service):
    dataset = add(service, name="..\\../=1+1 <b>cod\n.csv")
    assert dataset.title == "=1+1 <b>cod.csv"
    assert dataset.source.file.path.parent.parent == service.workspace("anna").folder


@pytest.mark.parametrize(
    ("config", "size", "message"),
    [
        ({}, 0, "is empty"),
        ({"max_upload_mb": 1}, 1_500_000, "1.50 MB, and the limit is 1 MB"),
        ({"open_access": True, "quota_mb": 1}, 999_990, "does not fit in your workspace's 1 MB"),
        ({"open_access": True, "max_data_sets": 1}, 10, "holds 1 data sets"),
    ],
)
def test_a_limit_refuses_before_anything_is_read(make_service, config, size, message):
    service = make_service(**config)
    add(service)
    with pytest.raises(InputError, match=message):
        service.workspace("anna").add("big.csv", None, size)


def test_only_data_sets_that_were_told_of_their_expiry_expire(make_service):
    older = add(make_service())
    service = make_service(expiry_days=7)
    due, fresh = add(service), add(service)
    assert fresh.manifest.expires - fresh.manifest.added == timedelta(days=7)
    service.workspace("anna").edit(due.id, lambda _: {"expires": datetime.now(UTC) - timedelta(seconds=1)})
    make_service().sweep()
    assert len(service.workspace("anna").ids()) == 3
    service.sweep()
    assert set(service.workspace("anna").ids()) == {older.id, fresh.id}


def test_the_sweep_removes_what_a_crash_left_but_not_an_upload_under_way(service):
    add(service)
    (dataset,) = service.workspace("anna").all()
    folder = service.workspace("anna").folder
    left = [
        folder / "upload.partial",
        folder / dataset.id / "manifest.partial",
        folder / "set.partial" / "rows",
    ]
    for path in left:
        path.parent.mkdir(exist_ok=True)
        path.write_text("1,2")
    with partial_file(private_folder(service.workspace("bjorn").folder)) as (_, under_way):
        os.utime(under_way, (0, 0))
        service.sweep()
        assert list(service.config.data_dir.rglob("*.partial")) == [under_way]
    assert service.workspace("anna").get(dataset.id).manifest == dataset.manifest


def test_where_folders_cannot_be_locked_the_sweep_goes_by_age(service, monkeypatch):
    add(service)
    old, new = (service.workspace("anna").folder / f"{name}.partial" for name in ("old", "new"))
    old.touch()
    new.touch()
    os.utime(old, (time.time() - 400,) * 2)
    monkeypatch.setattr("service.files.sys", SimpleNamespace(platform="win32"))
    service.sweep()
    assert (old.exists(), new.exists()) == (False, True)


def test_the_data_folder_is_private_and_its_secret_is_made_and_kept(make_service, tmp_path):
    (tmp_path / "data").mkdir(mode=0o755)
    service = make_service()
    assert stat.S_IMODE(service.config.data_dir.stat().st_mode) == 0o700
    assert make_service().secret == service.secret
    (service.config.data_dir / "secret").unlink()
    assert make_service().secret != service.secret


@pytest.mark.parametrize("later", [{"format": 2}, {"format": 3, "mapping": {"age": "a"}}])
def test_a_data_set_of_format_2_or_3_opens_whole(service, later):
    dataset = add(service)
    file = dataset.manifest.file.model_dump()
    manifest = {"title": "Two files", "file": file, "others": [file | {"name": "sets.csv"}], "joins": []}
    manifest |= {
        "hauls": None,
        "reading": {"table": ["sets.csv=hauls"]},
        "choices": {"growth": {"site": "s"}},
    }
    manifest |= {"filters": {}, "added": "2026-12-20T10:00:00Z", "expires": None, **later}
    (dataset.source.file.path.parent / "manifest.json").write_text(json.dumps(manifest))
    opened = service.dataset("anna", dataset.id).manifest
    assert opened.model_dump(mode="json") == UPGRADED | manifest | {"format": 4}


def test_added_rows_keep_their_order_get_names_of_their_own_and_can_be_taken_out(service):
    workspace, dataset = service.workspace("anna"), add(service)

    def add_rows(content):
        return workspace.attach(dataset.id, "rows", "fish.csv", io.BytesIO(content), len(content))

    add_rows(CONTENT + b"3,24\n")
    grown = add_rows(CONTENT + b"4,28\n")
    assert [file.name for file in grown.source.additions] == ["fish (2).csv", "fish (3).csv"]
    with pytest.raises(InputError, match="in this data set already"):
        add_rows(CONTENT)
    for file in grown.manifest.additions:
        undone = workspace.detach(dataset.id, file.sha256)
    assert (undone.manifest, undone.content) == (dataset.manifest, dataset.content)
    assert len(list(dataset.source.file.path.parent.iterdir())) == 2

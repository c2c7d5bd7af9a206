"""A laptop's server, with Windows' ways emulated: see tests/support/windows.py."""

import sys

import pytest

from tests.support.client import Client
from tests.support.samples import aged_fish, as_csv
from tests.support.server import Server
from tests.support.shared import ROOT


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    command = (sys.executable, "-m", "tests.support.windows", "serve")
    server = Server(tmp_path_factory.mktemp("windows"), command=command, start_method="spawn")
    server.environment["PYTHONPATH"] = str(ROOT)
    with server:
        yield server


def test_it_starts_without_hard_links_and_uploads_and_deletes_under_a_virus_scanner(server):
    user = Client(server.url)
    dataset = user.upload(as_csv(aged_fish()))
    user.edit(dataset, set={"title": "Renamed"})
    assert "Renamed" in user.draw("data", data=dataset).text
    user.edit(dataset, delete=True)
    assert list(server.data_dir.glob("workspaces/*/*")) == []


def test_a_damaged_cache_recovers_though_it_cannot_be_deleted(server):
    user = Client(server.url)
    dataset = user.upload(as_csv(aged_fish(1)))
    before = user.finished("growth", data=dataset)
    for path in server.data_dir.glob("cache/*/cache.db*"):
        with path.open("r+b") as file:
            file.write(b"\xff" * path.stat().st_size)
    assert user.finished("growth", data=dataset, seed=2).jobs == []
    assert user.finished("growth", data=dataset).main == before.main

"""After each fault, acknowledged uploads open whole, no partial result shows, and the page says why."""

import resource
import shutil

import psutil
import pytest
import requests

from service.config import Config
from service.state import Service
from tests.support.client import Client
from tests.support.samples import ENDLESS, NO_LIMIT, aged_fish, as_csv, weighed_catches
from tests.support.server import CATCHLIGHT, Server, eventually


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(
        tmp_path_factory.mktemp("faults"), open_access=1, web_workers=1, jobs=2, **NO_LIMIT
    ) as server:
        yield server


@pytest.fixture
def user(server):
    """A user with one upload, which must still be whole when the test ends."""
    user, content = Client(server.url), as_csv(weighed_catches(samples=3000))
    user.dataset = user.upload(content)
    yield user
    user.cancel("weights")
    assert "3,000 rows" in user.draw("data", data=user.dataset).text
    assert [
        path.read_bytes() for path in server.data_dir.glob(f"workspaces/*/{user.dataset}/{'?' * 64}")
    ] == [content]


def start_endless_job(user):
    keys = user.draw("weights", data=user.dataset, **ENDLESS).jobs
    user.wait("weights", keys, until=["running"])
    return keys


def board(server):
    return Service(Config(data_dir=server.data_dir)).board.state()


def test_a_killed_job_says_so_and_is_not_cached(server, user):
    keys = start_endless_job(user)
    (runner,) = (runner for runner in board(server).runners.values() if runner.key in keys)
    (process,) = (
        p for p in psutil.Process(server.process.pid).children(recursive=True) if p.pid == runner.process
    )
    process.kill()
    assert "stopped unexpectedly" in user.wait("weights", keys)[0]["message"]
    assert start_endless_job(user) == keys


def test_the_server_killed_during_a_job(server, user):
    keys = start_endless_job(user)
    server.kill()
    server.start()
    assert "server was restarted" in user.wait("weights", keys)[0]["message"]
    assert user.draw("weights", data=user.dataset, **ENDLESS).jobs == keys


def test_the_server_killed_during_an_upload(server, user):
    connection = user.start_upload()
    eventually(lambda: any(path.stat().st_size for path in server.data_dir.glob("workspaces/*/*.partial")))
    server.kill()
    connection.close()
    server.start()
    assert "half.csv" not in user.draw("data").text
    eventually(lambda: not list(server.data_dir.rglob("*.partial")))


def test_a_full_disk(server, user):
    # A limit on the size of files makes writes fail as they do on a full disk, and needs no privileges.
    processes = psutil.Process(server.process.pid).children()
    for process in processes:
        process.rlimit(resource.RLIMIT_FSIZE, (1000, resource.RLIM_INFINITY))
    try:
        refusal = user.put(as_csv(aged_fish()), "late.csv")
        drawing = user.draw("weights", data=user.dataset, seed=77)
    finally:
        for process in processes:
            process.rlimit(resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY, resource.RLIM_INFINITY))
    assert (refusal.status_code, "disk is full" in refusal.json()["error"]) == (507, True)
    assert "figure-" in drawing.main
    assert ["disk is full" in message for message in drawing.view["stopped"].values()] == [True]
    assert "late.csv" not in user.draw("data").text
    assert user.finished("weights", data=user.dataset, sets=99).jobs == []


def test_on_a_full_disk_the_server_restarts_and_a_user_signs_in_and_deletes(tmp_path):
    fish = aged_fish(sites=("Secret bank", "South"))
    with Server(tmp_path, password="tide", web_workers=1) as server:
        user = Client(server.url, "tide")
        doomed, kept = user.upload(as_csv(fish)), user.upload(as_csv(aged_fish(1)))
        user.finished("growth", data=doomed)
        assert holding(server, b"Secret bank") > 1
        server.kill()
        server.command = ("sh", "-c", f"ulimit -f 0; exec '{CATCHLIGHT}' serve")
        server.start()
        guesses = [requests.post(f"{server.url}sign-in", data={"password": p}) for p in ["tide", *"x" * 21]]
        assert [guesses[place].status_code for place in (0, 1, -1)] == [200, 401, 429]
        assert user.edit(doomed, delete=True).ok
        assert holding(server, b"Secret bank") == 0
        assert user.draw("data").view["dataset"] == kept


def holding(server, text):
    """How many of the server's files hold this text."""
    return sum(text in path.read_bytes() for path in server.data_dir.rglob("*") if path.is_file())


@pytest.mark.parametrize("damage", ["deleted", "corrupt"])
def test_a_lost_cache(server, user, damage):
    before = user.finished("weights", data=user.dataset, sets=99)
    keys = start_endless_job(user)
    if damage == "deleted":
        shutil.rmtree(server.data_dir / "cache", ignore_errors=True)
    else:
        for path in [path for path in (server.data_dir / "cache").rglob("*") if path.is_file()]:
            with path.open("r+b") as file:
                file.write(b"\xff" * path.stat().st_size)
    assert user.wait("weights", keys)[0]["state"] == "gone"
    lost = user.draw("weights", data=user.dataset, asked={"gone": keys}, **ENDLESS)
    assert "ended without a result" in lost.view["stopped"][keys[0]]
    assert user.finished("weights", data=user.dataset, sets=99).main == before.main


def newcomer(server, seed, samples=3000):
    user = Client(server.url)
    user.dataset = user.upload(as_csv(weighed_catches(seed, samples)))
    return user


def test_others_wait_and_see_it_and_identical_requests_share_a_run(server, user):
    twin, second, third = newcomer(server, 0), newcomer(server, 2), newcomer(server, 3, samples=40)
    keys = start_endless_job(user)
    with user.watching("weights", keys):
        assert start_endless_job(twin) == keys
        assert sum(runner.key in keys for runner in board(server).runners.values()) == 1
        with second.watching("weights", start_endless_job(second)):
            waiting = third.draw("weights", data=third.dataset, sets=99).jobs
            (status,) = third.statuses("weights", waiting)
            assert (status["state"], status["ahead"]) == ("waiting", 1)
            assert status["message"] == "Waiting for a turn: 1 job ahead of yours"
        twin.cancel("weights")
        second.cancel("weights")
        assert third.wait("weights", waiting)[0]["state"] == "gone"
        assert user.statuses("weights", keys)[0]["state"] == "running"


def test_a_closed_tabs_job_gives_way_and_starts_again_if_its_page_returns(server, user):
    keys, growth = start_endless_job(user), user.another_tab()
    with user.watching("weights", keys):
        waiting = growth.draw("growth", data=user.upload(as_csv(aged_fish(18)))).jobs
        (status,) = growth.statuses("growth", waiting)
        assert status["message"] == "Waiting for your other job: “Simulating the tests”, on the Weights page"
    assert growth.wait("growth", waiting)[0]["state"] == "gone"
    assert board(server).tickets[keys[0]].state == "waiting"
    assert user.wait("weights", keys, until=["running"])


def test_cancel_at_the_old_address_ends_a_closed_tabs_job(server, user):
    keys, reopened = start_endless_job(user), user.another_tab()
    assert reopened.draw("weights", data=user.dataset, **ENDLESS).jobs == keys
    reopened.cancel("weights")
    eventually(lambda: not any(runner.key in keys for runner in board(server).runners.values()))
    assert "cancelled in another tab" in user.statuses("weights", keys)[0]["message"]


def test_a_job_past_the_time_limit_is_stopped(tmp_path):
    with Server(tmp_path, job_seconds=1, **NO_LIMIT) as server:
        user = Client(server.url)
        keys = user.draw("weights", data=user.upload(as_csv(weighed_catches(samples=3000))), **ENDLESS).jobs
        assert "time limit of 1 seconds" in user.wait("weights", keys)[0]["message"]

import os
import subprocess
import sys

import pytest

from service.jobs.local import NO_RUNNER, LocalManager
from service.jobs.tickets import DIED, NOT_STARTED, Job


def ask(board, visitor, key):
    job = Job(title="Simulating", visitor=visitor, workspace=visitor, dataset="d", step="simulation")
    board.watch(visitor, {key: job})


def test_no_more_runners_start_than_there_are_jobs_or_slots(make_service):
    board = make_service(jobs=2).board
    assert board.reserve_runner() is None
    ask(board, "anna", "a")
    assert [bool(board.reserve_runner()) for _ in range(3)] == [True, False, False]
    ask(board, "bjorn", "b")
    ask(board, "cai", "c")
    assert [bool(board.reserve_runner()) for _ in range(3)] == [True, False, False]


def test_a_waiting_job_knows_its_place_and_others_learn_nothing_of_it(make_service):
    board = make_service(jobs=1).board
    for visitor in ("anna", "bjorn", "cai"):
        ask(board, visitor, visitor[0])
    board.claim(board.reserve_runner())
    statuses, _ = board.statuses("cai", ["c", "a", "unknown"])
    assert (statuses["c"].state, statuses["c"].ahead) == ("waiting", 2)
    assert statuses["a"] == statuses["unknown"]


@pytest.mark.parametrize("on_windows", [False, True])
def test_a_runner_whose_process_ended_fails_its_job_at_once(service, monkeypatch, on_windows):
    if on_windows:
        monkeypatch.setattr("psutil.WINDOWS", True)
        # There it reads the whole process table.
        monkeypatch.delattr("psutil.Process.status")
    ask(service.board, "anna", "a")
    name = service.board.reserve_runner()
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as process:
        service.board.report(name, process.pid)
        service.board.claim(name)
        assert service.board.statuses("anna", ["a"])[0]["a"].state == "running"
        process.kill()
    assert service.board.statuses("anna", ["a"])[0]["a"].message == DIED


def die_while_loading(board):
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as process:
        board.report(board.reserve_runner(), process.pid, loading=True)
        process.kill()


def test_a_runner_that_dies_while_loading_fails_the_waiting_job_which_can_be_asked_for_again(service):
    ask(service.board, "anna", "a")
    die_while_loading(service.board)
    statuses, launch = service.board.statuses("anna", ["a"])
    assert (statuses["a"].message, launch) == (NOT_STARTED, False)
    ask(service.board, "anna", "a")
    assert service.board.claim(service.board.reserve_runner())[0] == "a"


def test_a_job_waits_on_if_a_working_runner_will_take_it(make_service):
    board = make_service(jobs=2).board
    ask(board, "anna", "a")
    board.report(working := board.reserve_runner(), os.getpid())
    board.claim(working)
    ask(board, "bjorn", "b")
    die_while_loading(board)
    assert board.statuses("bjorn", ["b"])[0]["b"].state == "waiting"


def test_a_process_that_cannot_be_started_fails_the_waiting_job(make_service, monkeypatch):
    monkeypatch.setattr(os, "environ", dict(os.environ))
    service = make_service(start_method="spawn")
    ask(service.board, "anna", "a")
    assert LocalManager(service, []).call_job_fn("key", lambda name: "cannot be pickled", [], {}) == NO_RUNNER
    assert service.board.statuses("anna", ["a"])[0]["a"].message == NOT_STARTED

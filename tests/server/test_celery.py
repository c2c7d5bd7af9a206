"""The same callbacks on Celery, against a real Redis and two workers."""

import io
import time
from contextlib import ExitStack

import pandas as pd
import psutil
import pytest
import requests

import catchlight
from service.config import Config
from service.state import Service
from tests.support.client import Client
from tests.support.daemons import redis_server, worker
from tests.support.samples import ENDLESS, NO_LIMIT, aged_fish, as_csv, flat_survey, weighed_catches
from tests.support.server import Server, eventually, free_port, kill_tree, press_ctrl_c


def test_jobs_wait_for_a_worker_spread_over_two_and_outlive_a_restart_of_redis(tmp_path):
    port = free_port()
    url = f"redis://127.0.0.1:{port}/0"
    with ExitStack() as started:
        redis = started.enter_context(redis_server(tmp_path, port))
        server = started.enter_context(
            Server(tmp_path, redis_url=url, open_access=1, web_workers=1, jobs=1, **NO_LIMIT)
        )
        board = Service(Config(data_dir=server.data_dir, redis_url=url)).board
        first, second = Client(server.url), Client(server.url)
        fish = first.upload(as_csv(aged_fish()))

        keys = first.draw("growth", data=fish).jobs
        assert {status["state"] for status in first.statuses("growth", keys)} == {"no worker"}
        workers = [started.enter_context(worker(server)) for _ in range(2)]
        before = first.finished("growth", data=fish)
        assert first.draw("growth", data=fish).jobs == []

        eventually(lambda: len(board.state().workers) == 2)
        endless = {}
        for seed, user in enumerate((first, second)):
            user.catches = user.upload(as_csv(weighed_catches(seed, samples=3000)))
            endless[user] = user.draw("weights", data=user.catches, **ENDLESS).jobs
            user.wait("weights", endless[user], until=["running"])
        parents = {psutil.Process(runner.process).ppid() for runner in board.state().runners.values()}
        assert parents == {each.pid for each in workers}

        kill_tree(redis)
        with pytest.raises(requests.HTTPError) as refusal:
            first.statuses("weights", endless[first])
        assert "Redis" in refusal.value.response.json()["error"]
        meanwhile = first.draw("growth", data=fish)
        assert "figure-" in meanwhile.main
        assert {"Redis" in message for message in meanwhile.view["stopped"].values()} == {True}

        started.enter_context(redis_server(tmp_path, port))
        assert first.wait("weights", endless[first])[0]["state"] == "gone"
        lost = first.draw("weights", data=first.catches, asked={"gone": endless[first]}, **ENDLESS)
        assert "queue was restarted" in lost.view["stopped"][endless[first][0]]
        assert first.finished("growth", data=fish).main == before.main


def test_a_summary_spreads_over_two_workers_and_gives_the_command_s_numbers(tmp_path):
    port, frame = free_port(), flat_survey(species=[f"Species {number}" for number in range(60)])
    url = f"redis://127.0.0.1:{port}/0"
    with ExitStack() as started:
        started.enter_context(redis_server(tmp_path, port))
        server = started.enter_context(Server(tmp_path, redis_url=url, web_workers=1, jobs=1))
        board = Service(Config(data_dir=server.data_dir, redis_url=url)).board
        workers, user = [started.enter_context(worker(server)) for _ in range(2)], Client(server.url)
        eventually(lambda: len(board.state().workers) == 2)
        query = {"data": user.upload(as_csv(frame)), "clock": "utc", "width": 20, "width_unit": "m"}
        lanes, parents = user.draw("summary", **query).jobs, set()
        assert len(lanes) == 2
        while any(status["state"] not in ("gone", "failed") for status in user.statuses("summary", lanes)):
            busy = [runner for runner in board.state().runners.values() if runner.key]
            parents |= {psutil.Process(runner.process).ppid() for runner in busy}
            time.sleep(0.05)
        assert parents == {each.pid for each in workers}
        assert "biomass is largest" in user.finished("summary", **query).text
        spread = user.download("summary/table/summary/species", **query).content
    catchlight.summary(frame, clock="utc", width=20, width_unit="m").save(tmp_path / "alone")
    alone = pd.read_csv(tmp_path / "alone" / "species.csv")
    assert alone["total"].notna().sum() == 60
    pd.testing.assert_frame_equal(pd.read_csv(io.BytesIO(spread)), alone, check_exact=True)


def test_a_busy_worker_outlives_restarts_of_redis_and_hands_its_job_back_on_ctrl_c(tmp_path):
    port = free_port()
    url = f"redis://127.0.0.1:{port}/0"
    with ExitStack() as started:
        redis = started.enter_context(redis_server(tmp_path, port))
        server = started.enter_context(Server(tmp_path, redis_url=url, jobs=2, **NO_LIMIT))
        only_worker, user = started.enter_context(worker(server)), Client(server.url)
        catches = user.upload(as_csv(weighed_catches(samples=3000)))

        def start_job():
            keys = user.draw("weights", data=catches, **ENDLESS).jobs
            eventually(
                lambda: only_worker.poll() is not None or user.statuses("weights", keys)[0]["progress"]
            )
            assert only_worker.poll() is None, (tmp_path / "worker.log").read_text()
            return keys

        for down_seconds in (0, 6):
            start_job()
            redis.terminate()
            redis.wait()
            time.sleep(down_seconds)
            redis = started.enter_context(redis_server(tmp_path, port))
        keys = start_job()
        assert press_ctrl_c(only_worker) == 0
        assert user.wait("weights", keys, until=["no worker"])
        only_worker = started.enter_context(worker(server))
        assert user.wait("weights", keys, until=["running"])

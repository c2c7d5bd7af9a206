"""Ctrl-C ends the server and its jobs, without a word."""

from contextlib import closing

import pytest

from tests.support.client import Client
from tests.support.samples import ENDLESS, NO_LIMIT, as_csv, weighed_catches
from tests.support.server import Server, eventually, press_ctrl_c


@pytest.mark.parametrize(
    "config", [{"start_method": "spawn"}, {"open_access": 1, "web_workers": 1}], ids=["waitress", "gunicorn"]
)
def test_ctrl_c_during_a_job_and_an_upload(tmp_path, config):
    with Server(tmp_path, **config, **NO_LIMIT) as server:
        user = Client(server.url)
        keys = user.draw("weights", data=user.upload(as_csv(weighed_catches(samples=3000))), **ENDLESS).jobs
        with closing(user.start_upload()):
            eventually(lambda: user.statuses("weights", keys)[0]["progress"])
            assert press_ctrl_c(server.process) == 0
        assert server.log.read_text().splitlines()[1:] == []


def test_ctrl_c_while_the_statistics_are_still_loading(tmp_path):
    with Server(tmp_path) as server:
        assert press_ctrl_c(server.process) == 0
        assert server.log.read_text().splitlines()[1:] == []

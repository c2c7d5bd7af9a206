"""Work that would hold up the web process is done by jobs, and ordinary files stay live."""

import io
import json
import re

import pandas as pd
import pytest

from tests.support.client import Client
from tests.support.samples import ENDLESS, NO_LIMIT, aged_fish, as_csv, fish_with_ids, weighed_catches
from tests.support.server import Server
from tests.support.shared import SHARED, needs_shared

DRAWING = "Drawing the results"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("heavy"), open_access=1, web_workers=1, jobs=1, **NO_LIMIT) as server:
        yield server


@pytest.fixture
def user(server):
    user = Client(server.url)
    yield user
    for page in ("weights", "growth"):
        user.cancel(page)


def drawing_jobs(drawing):
    return [key for key, title in drawing.view["jobs"].items() if title == DRAWING]


def test_a_column_of_ids_as_the_site_is_drawn_by_a_job_that_waits_for_no_simulation(user):
    choices = {"data": user.upload(as_csv(fish_with_ids(400))), "site": "fish", "tab": "explore"}
    endless = user.draw("weights", data=user.upload(as_csv(weighed_catches(samples=3000))), **ENDLESS).jobs
    user.wait("weights", endless, until=["running"])
    with user.watching("weights", endless):
        first = user.draw("growth", **choices)
        assert DRAWING in first.main
        assert "figure-" not in first.text
        assert "A curve for each" in first.text
        assert user.wait("growth", drawing_jobs(first))[0]["state"] == "gone"
        assert user.statuses("weights", endless)[0]["state"] == "running"
    second = user.draw("growth", **choices)
    assert ("figure-" in second.main, drawing_jobs(second)) == (True, [])
    assert "figure-" in json.dumps(second.parts["tab-content"])


def test_a_newer_choice_drops_the_drawing_that_it_replaces(user):
    dataset = user.upload(as_csv(fish_with_ids(400)))
    replaced = drawing_jobs(user.draw("growth", data=dataset, site="fish", tab="traditional"))
    assert drawing_jobs(user.draw("growth", data=dataset, site="site")) == []
    assert [status["state"] for status in user.statuses("growth", replaced)] == ["gone"]


def test_a_refusal_from_a_drawing_job_reads_as_it_does_live(user):
    choices = {"data": user.upload(as_csv(fish_with_ids(400))), "age": "fish"}
    live = user.draw("growth", site="site", **choices)
    user.wait("growth", drawing_jobs(user.draw("growth", site="fish", **choices)))
    assert "problem" in live.main
    assert user.draw("growth", site="fish", **choices).main == live.main


def test_a_large_download_is_a_job_and_a_failed_one_says_why(user):
    dataset = user.upload(as_csv(aged_fish(sites=[f"Reef {number}" for number in range(40)], each=30)))
    choices = {"data": dataset, "replicas": 99}
    assert "have not finished" in user.download("growth/workbook", **choices).json()["error"]
    user.finished("growth", tab="export", **choices)
    assert user.get("download/growth/workbook", **choices).status_code == 202
    fits = pd.read_excel(
        io.BytesIO(user.download("growth/workbook", **choices).content), "fits", engine="openpyxl"
    )
    assert len(fits) == 41
    assert "Reef 39" in user.download("growth/report", **choices).text

    (path, *_) = re.findall(
        r"/download/(growth/table/[^?]+)", user.draw("growth", tab="estimates", **choices).text
    )
    waiting = user.session.get(f"{user.url}download/{path}", params=choices, headers={"Accept": "text/html"})
    assert (waiting.status_code, waiting.headers["Refresh"]) == (202, "1")
    assert "Reef 39" in user.download(path, **choices).text


@needs_shared
def test_a_whole_datras_survey_stays_live(user):
    dataset = user.upload((SHARED / "data" / "datras" / "NS-IBTS_1991.zip").read_bytes(), "survey.zip")
    user.finished("data", data=dataset)
    drawing = user.draw("growth", data=dataset)
    assert ("figure-" in drawing.main, drawing_jobs(drawing)) == (True, [])

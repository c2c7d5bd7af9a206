"""A lab's server: a password, private workspaces, links and a shared folder."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
import requests

from service.access.password import GUESSES
from tests.support.client import Client
from tests.support.samples import aged_fish, as_csv
from tests.support.server import CATCHLIGHT, Server, free_port
from tests.support.shared import ROOT

PASSWORD = "sild og poteter"
SECRET_FISH = as_csv(aged_fish(sites=("Secret reef", "Hidden bank")))


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    shared = tmp_path_factory.mktemp("shared")
    (shared / "class.csv").write_bytes(as_csv(aged_fish(5)))
    config = {"password": PASSWORD, "shared_dir": shared, "trusted_proxies": "127.0.0.1", "expiry_days": 14}
    with Server(tmp_path_factory.mktemp("lab"), **config) as server:
        yield server


@pytest.fixture
def owner(server):
    return Client(server.url, PASSWORD)


@pytest.fixture
def other(server):
    return Client(server.url, PASSWORD)


@pytest.mark.parametrize(
    "path", ["_dash-layout", "assets/jobs.js", "download/growth/report", "workspace/x", "healthz/x"]
)
def test_the_password_guards_everything_but_the_health_check(server, path):
    assert requests.get(server.url + path).status_code == 401
    assert requests.get(server.url + path, headers={"Accept": "text/html"}).url.startswith(
        f"{server.url}sign-in"
    )
    assert requests.get(f"{server.url}healthz").text == "OK"


def test_guessing_is_limited_for_each_address(server):
    def attempt(password, address):
        headers = {"X-Forwarded-For": address}
        return requests.post(
            f"{server.url}sign-in", {"password": password}, headers=headers, allow_redirects=False
        )

    assert {attempt("wrong", f"{i}.0.0.1, 203.0.113.7").status_code for i in range(GUESSES)} == {401}
    assert attempt(PASSWORD, "203.0.113.7").status_code == 429
    assert attempt(PASSWORD, "203.0.113.8").status_code == 302


@pytest.mark.parametrize("onward", ["//other.example", "/\\other.example", "https://other.example"])
def test_signing_in_never_leads_to_another_site(server, onward):
    answer = requests.post(
        f"{server.url}sign-in", {"password": PASSWORD}, params={"next": onward}, allow_redirects=False
    )
    assert answer.headers["Location"] == "/"


def test_an_id_gives_another_workspace_nothing(owner, other, server):
    dataset = owner.upload(SECRET_FISH, "secret-survey.csv")
    keys = owner.draw("growth", data=dataset).jobs
    other.tab = owner.tab
    assert {status["state"] for status in other.statuses("growth", keys)} == {"gone"}
    other.cancel("growth")
    assert "Secret reef" in owner.finished("growth", data=dataset, tab="export").text
    other.edit(dataset, delete=True)
    edits = [{"copy": True}, {"share": "growth"}, {"set": {"title": "Mine"}}, {"reading": {"missing": "1"}}]
    seen = [other.edit(dataset, **edit).text for edit in edits]
    seen += [other.draw(page, data=dataset).text for page in ("data", "growth")]
    paths = ["growth/report", "growth/workbook", "growth/table/checks/rows-left-out", f"left-out/{dataset}"]
    seen += [other.get(f"download/{path}", data=dataset).text for path in paths]
    seen.append(other.put(b"site,x\n", to=dataset).text)
    assert all("not in your workspace" in text and "ecret" not in text for text in seen)
    assert "secret-survey.csv" in owner.draw("data", data=dataset).text
    assert "ecret" not in server.log.read_text()


def test_a_read_only_link_shows_one_fixed_analysis_until_it_is_revoked(owner, other):
    dataset = owner.upload(SECRET_FISH)
    for _ in range(2):
        owner.edit(
            dataset,
            share="growth",
            settings={"age": "age", "length": "length_cm", "site": "site", "sites": ["Secret reef"]},
        )
    made = owner.draw("growth", data=dataset, tab="export")
    (token,) = set(re.findall(r"share=(\w+)", made.text))
    seen = other.finished("growth", share=token, tab="export")
    assert "Secret reef" in seen.main
    assert dataset not in seen.text
    assert other.draw("growth", share=token, tab="export", sites="Hidden bank").main == seen.main
    assert "Hidden bank" not in seen.text
    assert "another analysis" in other.draw("weights", share=token).main
    other.edit(dataset, revoke=token)
    other.edit(other.upload(as_csv(aged_fish())), revoke=token)
    assert other.get("download/growth/report", share=token).status_code == 200
    owner.edit(dataset, revoke=token)
    assert "no longer works" in other.draw("growth", share=token).main
    assert other.get("download/growth/report", share=token).status_code == 400


def test_a_personal_link_reopens_the_workspace_once_confirmed(owner, other, server):
    owner.upload(SECRET_FISH, "mine.csv")
    (link,) = set(re.findall(rf"{server.url}workspace/[\w.-]+", owner.draw("data").text))
    assert other.session.post(link[:-3]).status_code == 400
    other.session.get(link)
    assert "mine.csv" not in other.draw("data").text
    other.session.post(link)
    assert "mine.csv" in other.draw("data").text


def test_users_are_told_of_the_expiry(owner):
    text = owner.draw("data", data=owner.upload(SECRET_FISH)).text
    assert "deleted 14 days after its upload" in text
    assert "will be deleted on" in text


def test_everyone_sees_the_shared_folder_and_precomputed_results_need_no_job(server, other):
    subprocess.run([CATCHLIGHT, "precompute"], env=server.environment, check=True, capture_output=True)
    (shared,) = set(re.findall(r"shared-\w+", other.draw("data").text))
    assert other.draw("growth", data=shared).jobs == []
    for page in ("weights", "diurnal", "growth"):
        drawing = other.draw(page, data=f"example-{page}", tab="export")
        assert (drawing.jobs, "verdict" in drawing.main) == ([], True)
    assert "shared with everyone" in other.edit(shared, delete=True).text
    assert "class.csv" in other.draw("data").text

    for original in (shared, "example-growth"):
        copy = other.edit(original, copy=True).json()["show"]
        other.edit(copy, delete=True)
        assert "not in your workspace" in other.draw("growth", data=copy).main
        assert other.draw("growth", data=original).jobs == []


def test_deleting_leaves_no_label_in_any_file_once_the_last_copy_goes(server, owner, other):
    def traces():
        files = [path for path in server.data_dir.rglob("*") if path.is_file()]
        return [path.name for path in files if b"Vanishing" in path.read_bytes()]

    sites = ("Vanishing reef", "Vanishing bank")
    mine, theirs = (user.upload(as_csv(aged_fish(sites=sites))) for user in (owner, other))
    owner.finished("growth", data=mine, sites=sites, tab="export")
    owner.edit(mine, delete=True)
    assert other.draw("growth", data=theirs, sites=sites, tab="export").jobs == []
    assert any(name.startswith("cache.db") for name in traces())
    other.edit(theirs, delete=True)
    assert traces() == []


def test_the_server_bounds_replicas_whatever_the_browser_sends(owner):
    drawing = owner.draw("growth", data="example-growth", replicas=900_000)
    assert drawing.jobs == []
    assert "“Bootstrap replicas”: this server allows 100,000" in drawing.main


def test_the_sign_on_header_counts_only_from_the_proxys_address(tmp_path):
    port = free_port()
    command = (
        str(Path(sys.executable).with_name("gunicorn")),
        f"--chdir={ROOT}",
        f"--bind=127.0.0.1:{port}",
        "app:server",
    )
    with Server(
        tmp_path, command=command, port=port, user_header="X-User", trusted_proxies="127.0.0.1"
    ) as server:
        first, again, second = (Client(server.url) for _ in range(3))
        assert first.get("_dash-layout").status_code == 403
        for client, user in ((first, "a"), (again, "a"), (second, "b")):
            client.session.headers["X-User"] = user
        first.upload(SECRET_FISH, "mine.csv")
        assert ["mine.csv" in client.draw("data").text for client in (again, second)] == [True, False]
        elsewhere = requests.adapters.HTTPAdapter()
        elsewhere.init_poolmanager(1, 1, source_address=("127.0.0.2", 0))
        again.session.mount("http://", elsewhere)
        assert again.get("_dash-layout").status_code == 403

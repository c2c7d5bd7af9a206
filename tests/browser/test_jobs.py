import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.support.daemons import nginx
from tests.support.samples import ENDLESS, aged_fish, as_csv, fish_with_ids, weighed_catches
from tests.support.server import Server, eventually, free_port

# Ends once Dash has asked for the drawing, so that Dash itself cannot merge this choice with the next.
CHOOSE_SEED = """(seed) => new Promise((asked, failed) => {
  const send = window.fetch;
  window.fetch = (address, options) => {
    if (options?.body?.includes(`seed=${seed}`)) asked();
    return send(address, options);
  };
  setTimeout(failed, 60000, "Dash asked for no drawing.");
  catchlight.choose({ seed });
})"""


@pytest.fixture
def catches(tmp_path):
    def write(seed, samples):
        (path := tmp_path / "catches.csv").write_bytes(as_csv(weighed_catches(seed, samples)))
        return path

    return write


def has_envelope(dashboard):
    return any(trace.get("fill") for trace in dashboard.figure())


def test_the_fit_draws_at_once_and_the_job_can_be_cancelled_and_run_again(dashboard, catches):
    dashboard.open("weights", data=dashboard.upload(catches(1, 1500)), sets=100_000, jobs=False)
    expect(dashboard.page.locator("#notice-jobs progress[value]")).to_be_visible()
    assert not has_envelope(dashboard)
    dashboard.click("Cancel")
    assert "Cancelled" in dashboard.text
    dashboard.click("Run again", jobs=False)
    expect(dashboard.page.locator("#notice-jobs")).to_be_visible()
    dashboard.type("sets", "99")
    assert has_envelope(dashboard)


def interrupt(user):
    """Reload, go offline, and visit another page. Yields each time that the page is about to be back."""
    user.page.reload()
    yield
    user.context.set_offline(True)
    # The page asks nothing once its job has ended.
    user.page.locator("body:not([data-working], [data-drawing])").or_(
        user.page.get_by_text("The server is not answering")
    ).first.wait_for()
    user.context.set_offline(False)
    yield
    user.click("Catchlight")
    user.page.go_back()
    yield


def next_status(user):
    (job,) = (
        user.page.wait_for_event("response", lambda answer: answer.url.endswith("/jobs"))
        .json()["jobs"]
        .values()
    )
    return job


def test_a_job_keeps_its_progress_over_a_reload_going_offline_and_another_page(visit, server, catches):
    user = visit(server.url)
    user.open("weights", data=user.upload(catches(4, 3000)), **ENDLESS, jobs=False)
    reached = eventually(lambda: next_status(user)["progress"])
    for _ in interrupt(user):
        job = next_status(user)
        assert job["state"] == "running"
        assert job["progress"] >= reached
        reached = job["progress"]
    user.click("Cancel")


def test_a_job_is_drawn_after_a_reload_going_offline_and_another_page(visit, server, catches):
    user = visit(server.url)
    user.open("weights", data=user.upload(catches(2, 600)), sets=100_000, jobs=False)
    assert not has_envelope(user)
    for _ in interrupt(user):
        user.settle(jobs=False)
    user.settle()
    assert has_envelope(user)


def test_a_repeated_request_starts_no_job(dashboard, catches):
    dataset, asked = dashboard.upload(catches(3, 30)), []
    dashboard.page.on("request", lambda request: asked.append(request.url + (request.post_data or "")))

    def about_jobs():
        return [request for request in asked if "/jobs{" in request or "launched.data" in request]

    dashboard.open("weights", data=dataset)
    assert about_jobs()
    asked.clear()
    dashboard.page.reload()
    dashboard.page.locator(".verdict").first.wait_for()
    dashboard.settle()
    assert has_envelope(dashboard)
    assert about_jobs() == []


def test_a_choice_made_offline_is_marked_as_not_drawn_and_then_drawn(visit, server):
    user = visit(server.url)
    user.open("growth", data="example-growth")
    before = user.headline
    user.context.set_offline(True)
    user.page.evaluate("catchlight.choose({sites: ['Elba', 'Scilla']})")
    expect(user.page.locator("#notice-connection")).to_contain_text("out of date")
    user.context.set_offline(False)
    user.settle()
    assert user.headline != before
    assert "out of date" not in user.text


def test_choices_made_while_one_is_drawn_are_dropped_but_for_the_last(dashboard):
    dashboard.open("growth", data="example-growth")
    held, page = [], dashboard.page
    page.route(
        re.compile("_dash-update-component"),
        lambda route: held.append(route) if "-request" in route.request.post_data else route.continue_(),
    )
    for seed in range(2, 7):
        page.evaluate(CHOOSE_SEED, seed)
    eventually(lambda: page.wait_for_timeout(50) or held)[0].continue_()
    eventually(lambda: page.wait_for_timeout(50) or len(held) > 1)
    assert [re.search(r"seed=(\d)", route.request.post_data)[1] for route in held] == ["2", "6"]
    held[1].continue_()
    page.unroute_all()
    dashboard.settle()
    assert dashboard.errors == []


def test_jobs_draw_a_heavy_page_and_make_its_workbook(dashboard, tmp_path):
    (path := tmp_path / "fish.csv").write_bytes(as_csv(fish_with_ids(300)))
    dashboard.open("growth", data=dashboard.upload(path), site="fish", replicas=99)
    assert dashboard.figure()
    headline = dashboard.headline
    dashboard.tab("Export", jobs=False)
    assert dashboard.headline == headline
    dashboard.settle()
    address = dashboard.page.url
    assert len(pd.read_excel(dashboard.download("Workbook").path(), "fits", engine="openpyxl")) == 301
    assert (dashboard.page.url, dashboard.errors) == (address, [])


def test_it_works_under_a_prefix_behind_nginx_with_a_password(visit, tmp_path):
    (path := tmp_path / "fish.csv").write_bytes(as_csv(aged_fish(each=50_000)))
    assert path.stat().st_size > 2**20, "past nginx's own limit"
    config = {
        "url_prefix": "/catchlight/",
        "password": "torsk",
        "trusted_proxies": "127.0.0.1",
        "web_workers": 1,
    }
    with Server(tmp_path, **config) as server, nginx(server, port := free_port()):
        user = visit(f"http://127.0.0.1:{port}/catchlight/")
        user.page.goto(f"{user.url}data")
        user.page.get_by_label("Password").fill("torsk")
        user.page.keyboard.press("Enter")
        user.page.wait_for_url("**/catchlight/data")
        user.upload(path)
        assert f"{user.url}workspace/" in user.text
        user.click("Open in Growth")
        user.tab("Export")
        assert "North" in user.download("Report").path().read_text(encoding="utf-8")
        assert user.errors == []

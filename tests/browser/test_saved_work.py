"""A survey that lasts: saved, restarted, a year later, and handed to a colleague."""

from playwright.sync_api import expect

from tests.browser.test_accessibility import overflows, serious_findings
from tests.browser.test_survey_map import draw
from tests.server.test_saved_work import EARLY, LAST, PASSWORD
from tests.support.server import Server

NAME = 'Cod <img src=x onerror="alert(1)">'


def signed_in(user, address):
    user.page.goto(address)
    user.page.get_by_label("Password").fill(PASSWORD)
    user.page.keyboard.press("Enter")
    user.page.locator(".two-columns").wait_for()
    user.settle()
    return user


def follow(user, name):
    user.page.get_by_role("link", name=name).click()
    user.page.locator("#main-result .verdict").first.wait_for()
    user.settle()


def test_an_analysis_of_a_drawn_area_outlives_a_restart_and_a_year_and_goes_to_a_colleague(visit, tmp_path):
    for name, rows in {"survey.csv": EARLY, "2020.csv": LAST}.items():
        rows.to_csv(tmp_path / name, index=False)
    with Server(tmp_path / "lab", password=PASSWORD, web_workers=2) as server:
        owner = signed_in(visit(server.url), f"{server.url}data")
        data = owner.upload(tmp_path / "survey.csv")
        draw(owner, "Box", [(1.1, 57.9), (2.2, 56.1)])
        owner.open("diurnal", data=data, clock="utc", only="Cod", replicas=99)
        owner.choose("filter", "Drawn area")
        owner.type("keep:Drawn area", "Area 1")
        then = owner.headline.partition("\n")[0]
        owner.name("Save this analysis", NAME)
        expect(owner.page.locator(".question")).to_contain_text(f"Saved: {NAME}")

        server.kill()
        server.start()
        owner = owner.another_tab()
        owner.open("")
        expect(owner.page.get_by_role("group", name=NAME)).to_contain_text(then)
        assert serious_findings(owner) == []
        follow(owner, NAME)
        assert owner.headline.startswith(then)
        owner.tab("Export")
        owner.click("Make a read-only link")
        owner.click("Allow copies")
        link = owner.page.locator(".link code").inner_text()

        owner.open("data", data=data)
        owner.upload(tmp_path / "2020.csv", "Add rows")
        expect(owner.page.get_by_role("group", name="2020.csv")).to_contain_text(f"Added {len(LAST)} rows")
        listed = owner.page.locator(".saved")
        expect(listed).to_contain_text(f"When it was saved: {then}")
        assert serious_findings(owner) == []
        in_list = listed.inner_text()
        follow(owner, NAME)
        now = owner.headline.partition("\n")[0]
        assert now != then
        assert f"Now: {now}" in in_list
        expect(owner.page.locator(".earlier-headline")).to_contain_text(then)

        colleague = signed_in(visit(server.url, width=390), link)
        assert (colleague.headline.startswith(then), overflows(colleague)) == (True, False)
        colleague.click("Take a copy")
        expect(colleague.page.locator(".question")).to_contain_text(f"Saved: {NAME}")
        assert colleague.headline.startswith(then)
        colleague.open("data")
        assert ("hauls inside" in colleague.text, overflows(colleague)) == (True, False)
        assert colleague.errors == []


def test_an_example_s_analysis_is_saved_in_a_copy_and_can_be_renamed_and_deleted(dashboard):
    dashboard.open("growth", data="example-growth", replicas=99, tab="estimates")
    headline = dashboard.headline
    dashboard.name("Save this analysis", "Corals")
    expect(dashboard.page.locator(".question")).to_contain_text("Saved: Corals")
    assert (dashboard.headline, dashboard.query["tab"]) == (headline, ["estimates"])
    dashboard.choose("curve", "Gompertz")
    assert "Saved: Corals" not in dashboard.text
    dashboard.page.go_back()
    expect(dashboard.page.locator(".question")).to_contain_text("Saved: Corals")
    dashboard.open("data")
    saved = dashboard.page.locator(".saved")
    dashboard.name("Rename", "Cup corals", saved)
    expect(saved.get_by_role("link")).to_have_text("Cup corals")
    saved.get_by_role("button", name="Delete").click()
    expect(saved).to_have_count(0)

import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def legend(dashboard):
    return [trace["name"] for trace in dashboard.figure("curve") if trace.get("showlegend")]


def test_one_switch_brings_back_the_papers_method_on_every_page(dashboard):
    page, cards = dashboard.page, dashboard.page.locator("#main-result .stats")
    dashboard.open("diurnal", data="example-diurnal")
    headline = dashboard.headline
    assert legend(dashboard) == ["95% band", "Total catch", "Typical haul", "Hourly means"]
    expect(cards).to_have_count(0)

    dashboard.switch("paper_method")
    assert {"Hauls", "Published band", "Simultaneous"} < set(legend(dashboard))
    expect(cards).to_have_count(1)
    assert dashboard.headline == headline
    page.go_back()
    expect(cards).to_have_count(0)
    page.go_forward()
    expect(cards).to_have_count(1)
    dashboard.settle()

    page.get_by_role("navigation").get_by_role("link", name="Weights").click()
    expect(cards).to_contain_text("Gamma fit p")
    dashboard.settle()
    dashboard.choose("data", "Stratified trawl survey (simulated)")
    expect(cards).to_contain_text("Gamma fit p")
    dashboard.switch("paper_method")
    page.get_by_role("navigation").get_by_role("link", name="Day and night").click()
    expect(page.locator("#figure-curve")).to_be_visible()
    dashboard.settle()
    expect(cards).to_have_count(0)


def test_the_page_and_its_report_count_the_same_warnings_and_a_button_has_its_reason(dashboard):
    page = dashboard.page
    dashboard.open("growth", data="example-trawl", only="Plaice", haul="", site="", replicas=99)
    urgent = page.locator("#main-result .checklist li")
    expect(urgent).to_contain_text("but all are taken as independent.")
    expect(urgent.get_by_role("button")).to_have_text("Allow for haul")
    count = int(page.locator(".chip.warning").inner_text().split()[0])
    assert count > 1

    dashboard.tab("Export")
    report = dashboard.download("Report").path().read_text(encoding="utf-8")
    assert f"{count} checks need your attention" in report
    query = page.url.partition("?")[2]
    hidden = page.request.get(f"{dashboard.url}download/growth/table/traditional/traditional_focus?{query}")
    assert "basso-kehr" in hidden.text()


def test_a_table_keeps_its_address_when_only_the_papers_method_has_its_tab(dashboard):
    page = dashboard.page
    dashboard.open(
        "weights",
        data="example-weights",
        period="",
        before="",
        after="",
        treatment="",
        treated="",
        controls="",
    )
    expect(page.get_by_role("tab", name="Checks")).to_be_visible()
    expect(page.get_by_role("tab", name="Tests")).to_have_count(0)
    query = page.url.partition("?")[2]
    hidden = page.request.get(f"{dashboard.url}download/weights/table/tests/answers?{query}")
    assert "Gamma model fits?" in hidden.text()

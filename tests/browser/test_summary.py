"""The summary page, from the Data page's button to a species' analysis and back."""

from playwright.sync_api import expect

from tests.support.samples import as_csv, flat_survey
from tests.support.server import eventually


def column(dashboard, name):
    return dashboard.page.locator(f".summary-cell.{name}")


def test_the_table_sorts_opens_an_analysis_and_keeps_its_order_on_the_way_back(dashboard):
    page = dashboard.page
    dashboard.open("data", data="example-trawl")
    dashboard.click("Summarise every species")
    expect(column(dashboard, "species")).to_have_text(
        ["Haddock", "Plaice", "Horse mussel", "Sea urchin", "Scallop"]
    )
    expect(column(dashboard, "catch_ratio.clear")).to_have_count(1)
    expect(column(dashboard, "trend_line").locator("svg")).to_have_count(5)
    column(dashboard, "linf").last.hover()
    expect(page.get_by_role("tooltip")).to_contain_text("None of its animals was aged.")

    page.locator(".ag-header-cell[col-id=mean_weight]").click()
    lightest_first = ["Sea urchin", "Scallop", "Horse mussel", "Plaice", "Haddock"]
    expect(column(dashboard, "species")).to_have_text(lightest_first)
    linf = column(dashboard, "linf").last.inner_text()
    page.locator(".ag-cell[col-id=linf]").last.press("Enter")
    expect(page.locator("#main-result .verdict").first).to_contain_text(f"Haddock levels off near {linf} cm")
    page.go_back()
    expect(column(dashboard, "species")).to_have_text(lightest_first)
    page.reload()
    expect(column(dashboard, "species")).to_have_text(lightest_first)
    # The grid's script may arrive after the rows.
    held = []
    page.route("**/async-community*", lambda route: held.append(route))
    page.reload()
    expect(page.get_by_role("link", name="Workbook")).to_be_visible()
    eventually(lambda: page.wait_for_timeout(50) or held, 60)[0].continue_()
    expect(column(dashboard, "species")).to_have_text(lightest_first)

    dashboard.type("min_hauls", "700")
    expect(column(dashboard, "species")).to_have_text(["Plaice", "Haddock"])
    report = dashboard.download("Report (HTML)").path().read_text(encoding="utf-8")
    assert report.count('<section class="species-page"') == 2
    assert "--min-hauls</span> <span>700" in report


def test_rows_arrive_one_by_one_and_outlast_cancel(dashboard, tmp_path):
    names = ["<b>Cod</b>", *(f"Species {number}" for number in range(1, 150))]
    (path := tmp_path / "survey.csv").write_bytes(as_csv(flat_survey(species=names, years=12)))
    dashboard.open("summary", data=dashboard.upload(path), clock="utc", min_hauls=1, jobs=False)
    expect(column(dashboard, "species").filter(has_text=names[0])).to_have_count(1)
    dashboard.click("Cancel", jobs=False)
    top = dashboard.page.locator("#summary-top")
    expect(top).to_contain_text("of 150 species are done")
    expect(column(dashboard, "species").first).to_be_visible()
    dashboard.click("Run again")
    expect(top).to_contain_text("is largest for")
    assert dashboard.download("Table (CSV)").path().read_text(encoding="utf-8").count("\n") == 151


def test_the_page_asks_for_what_a_ratio_and_a_total_lack(dashboard, tmp_path):
    (path := tmp_path / "survey.csv").write_bytes(as_csv(flat_survey()))
    dashboard.open("summary", data=dashboard.upload(path))
    for name in ("clock", "width", "width_unit"):
        expect(dashboard.page.locator(f"[data-control={name}]")).to_be_visible()
    expect(column(dashboard, "catch_ratio").or_(column(dashboard, "total"))).to_have_count(0)
    dashboard.choose("clock", "UTC (GMT)")
    expect(column(dashboard, "catch_ratio")).to_have_count(3)
    dashboard.type("width", "20")
    dashboard.choose("width_unit", "Metres")
    expect(column(dashboard, "total")).to_have_count(3)

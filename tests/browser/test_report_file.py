import pytest
from playwright.sync_api import expect

from components.catalogue import NAMES
from components.exports.report import report_html
from tests.support.records import awkward_record

A4_TEXT_PIXELS = 680


@pytest.mark.parametrize("name", NAMES)
def test_every_figure_is_drawn_offline_and_nothing_overhangs_a_printed_page(browser, tmp_path, name):
    report = tmp_path / "report.html"
    report.write_text(report_html(awkward_record(name, tmp_path)), encoding="utf-8")
    with browser.new_context(offline=True) as context:
        page, trouble = context.new_page(), []
        page.on("pageerror", lambda error: trouble.append(error.message))
        page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
        page.goto(report.as_uri(), timeout=120_000)
        expect(page.locator(".plot[style*='--shape']")).to_have_count(page.locator("figure").count())
        assert "=1+1" in page.locator("main").text_content() + page.locator("header").text_content()
        page.locator("[data-save]").first.click()
        with page.expect_download() as saving:
            page.locator("button[value=svg]").click()
        assert saving.value.path().read_text(encoding="utf-8").startswith("<svg")

        page.emulate_media(media="print")
        page.set_viewport_size({"width": A4_TEXT_PIXELS, "height": 1000})
        edges = "parts => parts.map(part => part.getBoundingClientRect().right)"
        assert max(page.locator("table, pre, .plot").evaluate_all(edges)) <= A4_TEXT_PIXELS + 1
    assert trouble == []

"""What is chosen or typed is what the page shows, and can be taken back."""

import pytest
from playwright.sync_api import expect

from pages.methods import TOPICS
from surveys.examples.diurnal import EXAMPLE
from tests.support.samples import aged_fish, as_csv, fish_with_ids
from tests.support.server import eventually

TRACK_SHORT_TIMERS = """() => {
  const [set, clear] = [setTimeout, clearTimeout];
  window.shortTimers = new Set();
  window.clearTimeout = (timer) => (shortTimers.delete(timer), clear(timer));
  window.setTimeout = (act, delay = 0, ...rest) => {
    const timer = set(() => (shortTimers.delete(timer), act(...rest)), delay);
    if (delay < 1000) shortTimers.add(timer);
    return timer;
  };
}"""


@pytest.fixture
def upload(dashboard, tmp_path):
    def upload(frame):
        (tmp_path / "survey.csv").write_bytes(as_csv(frame))
        return dashboard.upload(tmp_path / "survey.csv")

    return upload


def value_of(dashboard, name):
    return dashboard.control(name).locator("input:not([type=hidden])").input_value()


def test_back_between_tabs_and_the_pages_own_menu_item_keep_the_result(dashboard):
    dashboard.open("growth", data="example-growth")
    headline = dashboard.headline
    dashboard.tab("Estimates")
    dashboard.tab("Compare")
    dashboard.page.go_back()
    dashboard.settle()
    dashboard.page.get_by_label("Pages").get_by_text("Growth").click()
    dashboard.settle()
    assert (dashboard.headline, dashboard.query["tab"]) == (headline, ["estimates"])


def test_the_first_clock_is_stored_and_a_later_one_only_when_asked(dashboard, upload):
    bookmark = {"data": upload(EXAMPLE.simulate()), "replicas": 99}
    dashboard.open("diurnal", **bookmark, clock="Atlantis", jobs=False)
    dashboard.open("diurnal", **bookmark)
    dashboard.click("The times are UTC", jobs=False)
    assert "Keep this clock" not in dashboard.text
    dashboard.choose("clock", "Asia/Dubai", jobs=False)
    dashboard.open("diurnal", **bookmark, jobs=False)
    assert value_of(dashboard, "clock") == "UTC (GMT)"
    dashboard.choose("clock", "Asia/Dubai", jobs=False)
    dashboard.click("Keep this clock", jobs=False)
    assert "Keep this clock" not in dashboard.text
    dashboard.open("diurnal", **bookmark, jobs=False)
    assert value_of(dashboard, "clock") == "Asia/Dubai"


def test_a_species_that_still_applies_keeps_its_control(dashboard):
    dashboard.open("growth", data="example-growth", replicas=99)
    dashboard.choose("only", "Leptopsammia pruvoti (179)")
    dashboard.choose("site", "species")
    assert value_of(dashboard, "only").startswith("Leptopsammia")
    dashboard.control("only").get_by_label("Clear Species").click()
    dashboard.settle()
    assert {"Leptopsammia pruvoti", "Balanophyllia europaea"} <= {t.get("name") for t in dashboard.figure()}
    assert dashboard.control("only").count() == 0


@pytest.mark.parametrize("prior", ["", "80"])
def test_a_group_to_detail_that_a_filter_removed_is_mended_before_the_report(dashboard, upload, prior):
    filtered = {"filter": "site", "keep:site": ["A", "B"], "linf_prior": prior, "replicas": 99}
    dashboard.open(
        "growth", data=upload(aged_fish(sites=("A", "B", "C"))), focus="C", tab="export", **filtered
    )
    assert dashboard.headline
    assert dashboard.page.get_by_role("link", name="Report").count() == 0
    dashboard.click("Use all, pooled")
    assert "Repeat this analysis" in dashboard.download("Report").path().read_text(encoding="utf-8")


def test_the_large_buttons_carry_the_chosen_species(dashboard):
    dashboard.open("data", data="example-diurnal")
    dashboard.page.get_by_title("Haddock", exact=True).click()
    dashboard.settle()
    dashboard.click("Open Haddock in Day and night", jobs=False)
    assert dashboard.query["only"] == ["Haddock"]


@pytest.mark.parametrize("topic", TOPICS)
def test_every_link_in_the_methods_leads_to_its_heading(dashboard, topic):
    dashboard.open("methods", topic=topic)
    page = dashboard.page
    page.locator(".prose h1").wait_for()
    links = page.locator(".prose a:not([href^=http])")
    assert links.count() > 0 or topic == "calibration"
    for place in range(links.count()):
        target = links.nth(place).get_attribute("href")
        links.nth(place).click()
        heading = page.locator(f'[id="{target.partition("#")[2]}"]' if "#" in target else ".prose h1")
        if "topic=" in target:
            expect(page.locator(".current")).not_to_have_text(TOPICS[topic])
        expect(heading).to_be_in_viewport()
        page.go_back()
        expect(page.locator(".current")).to_have_text(TOPICS[topic])


def test_typed_values_are_read_as_people_type_them(dashboard, upload):
    dashboard.open("growth", data=upload(aged_fish().assign(haul=[463, 464, 465, 466] * 30)), replicas=99)
    dashboard.type("linf_prior", "78,5 cm", jobs=False)
    assert (dashboard.query["linf_prior"], value_of(dashboard, "linf_prior")) == (["78.5"], "78.5")
    dashboard.type("linf_prior", "80,10", jobs=False)
    assert "Does “80,10” mean 80.1, or 80 ± 10?" in dashboard.text
    dashboard.click("80 ± 10", jobs=False)
    assert (dashboard.query["linf_prior"], value_of(dashboard, "linf_prior")) == (["80", "10"], "80 ± 10")
    dashboard.type("linf_prior", "large", jobs=False)
    assert "“large” does not work for “Largest size known”" in dashboard.text
    dashboard.type("linf_prior", "", jobs=False)
    dashboard.type("age_at", "22,5", jobs=False)
    dashboard.choose("filter", "haul", jobs=False)
    dashboard.type("keep:haul", "463-465", jobs=False)
    dashboard.type("replicas", "1,000", jobs=False)
    typed = [dashboard.query[name] for name in ("age_at", "keep:haul", "replicas")]
    assert typed == [["22.5"], ["463..465"], ["1000"]]
    assert "keeps 90 of 120 rows" in dashboard.page.locator("main").text_content()
    dashboard.open("data", data=dashboard.query["data"][0])
    dashboard.choose("filter", "haul")
    dashboard.type("keep:haul", "463-464")
    assert "60 of 120 rows kept" in dashboard.text


def test_a_list_stays_closed_after_enter(dashboard):
    dashboard.open("weights", data="example-weights", sets=99)
    field = dashboard.control("before").locator("input:not([type=hidden])")
    dashboard.page.evaluate(TRACK_SHORT_TIMERS)
    field.click()
    expect(dashboard.page.get_by_role("option").first).to_be_visible()
    field.press_sequentially("Bef")
    field.press("Enter")
    dashboard.settle(jobs=False)
    # A drawing is followed by timers that restore the focus, which could open the list.
    eventually(lambda: dashboard.page.evaluate("shortTimers.size === 0"), 120)
    expect(dashboard.page.get_by_role("option")).to_have_count(0, timeout=2000)
    dashboard.page.keyboard.press("J")
    expect(dashboard.page.get_by_role("option", name="Just after")).to_be_visible()


def test_a_column_of_identifiers_is_not_taken_for_the_site_unasked(dashboard, upload):
    dashboard.open("growth", data=upload(fish_with_ids(1200)), site="fish", replicas=99)
    assert "Is “fish” really the site? It has 1,200 values" in dashboard.text
    dashboard.choose("site", "site")
    assert dashboard.headline


def test_other_typed_values_are_kept_while_one_is_asked_about_or_refused(dashboard, upload):
    dashboard.open("growth", data=upload(aged_fish()), replicas=99, jobs=False)
    for name, text in (("linf_prior", "80,10"), ("age_at", "35,5"), ("age_at", "40")):
        dashboard.type(name, text, jobs=False)
    dashboard.click("80 ± 10", jobs=False)
    assert dashboard.query["age_at"] == ["35.5", "40"]
    dashboard.type("replicas", "5", jobs=False)
    dashboard.type("linf_prior", "abc", jobs=False)
    assert [value_of(dashboard, name) for name in ("replicas", "linf_prior")] == ["5", "abc"]


def test_the_data_page_reads_codes_by_the_file_and_asks_with_buttons(dashboard, upload):
    fish = aged_fish()
    fish.loc[:4, "length_cm"] = [777, 888, 30.5, 30, 50]
    upload(fish.astype({"length_cm": str}).replace(r"\.0$", "", regex=True))
    dashboard.type("read:missing", "777,888")
    assert dashboard.control("read:missing").locator(".mantine-Pill-label").all_inner_texts() == [
        "777",
        "888",
    ]
    dashboard.choose("filter", "length_cm")
    dashboard.type("keep:length_cm", "30,50")
    assert "Does “30,50” mean 30.5, or 30 and 50?" in dashboard.text
    dashboard.click("30 and 50")
    assert dashboard.control("keep:length_cm").locator(".mantine-Pill-label").all_inner_texts() == [
        "30",
        "50",
    ]

import pandas as pd
from playwright.sync_api import expect

from tests.analysis.growth.simulated import fish, tags, vbgf
from tests.support.shared import SHARED, needs_shared


def bands(dashboard):
    return [trace for trace in dashboard.figure("growth_curves") if trace.get("fill")]


def test_an_upload_gives_curves_and_bands_that_follow_the_controls(dashboard, tmp_path):
    females = pd.concat([fish(site="North", linf=70), fish(site="South"), fish(3, "Islet")]).assign(sex="F")
    pd.concat([females, fish(site="North", linf=40).assign(sex="M")]).to_csv(
        tmp_path / "fish.csv", index=False
    )
    dashboard.open("growth", data=dashboard.upload(tmp_path / "fish.csv"), replicas=199)
    assert "(sex F) differs by site" in dashboard.headline
    dashboard.control("within").get_by_role("button", name="Clear").click()
    dashboard.settle()
    dashboard.click("Only sex F")
    assert "(sex F) differs by site" in dashboard.headline
    assert "Too few animals in Islet" in dashboard.text
    before = bands(dashboard)
    assert len(before) == 4

    dashboard.choose("curve", "Gompertz")
    assert "Gompertz growth" in dashboard.text
    assert len(bands(dashboard)) == 4
    assert bands(dashboard) != before

    dashboard.tab("Compare")
    dashboard.unfold()
    assert "Tests between the groups" in dashboard.text
    dashboard.tab("Ages")
    dashboard.type("age_at", "200")
    assert "is aged at least" in dashboard.text


def test_tags_are_recognised(dashboard, tmp_path):
    headers = ["release_length", "recapture_length", "years_at_large"]
    tags().drop(columns="site").set_axis(headers, axis=1).to_csv(tmp_path / "tags.csv", index=False)
    dashboard.open("growth", data=dashboard.upload(tmp_path / "tags.csv"), tab="traditional", replicas=199)
    assert "levels off near" in dashboard.headline
    dashboard.switch("paper_method")
    dashboard.unfold()
    assert "Gulland-Holt plot" in dashboard.text


def test_the_haul_is_guessed_and_each_remedy_is_one_click(dashboard, tmp_path):
    rows = fish(3000).drop(columns="site").round()
    rows = rows.assign(tow=rows.index % 40, month=rows.index % 40 // 4 + 1)
    rows["length"] += (vbgf(rows["age"] + (rows["month"] - 0.5) / 12) - vbgf(rows["age"])).round()
    rows["age"] = rows["age"].where(rows.groupby("length").cumcount() < 8)
    rows.to_csv(tmp_path / "survey.csv", index=False)
    dashboard.open("growth", data=dashboard.upload(tmp_path / "survey.csv"), replicas=199)
    assert "from 40 hauls" in dashboard.headline
    dashboard.click("Weight to the measured lengths")
    dashboard.click("Add the time since 1 January to ages")
    assert "weighted to the measured lengths, with the time of year" in dashboard.headline
    assert "Not allowed for" not in dashboard.headline
    dashboard.choose("ageing", "At random")
    assert "weighted to" not in dashboard.headline


@needs_shared
def test_brown_trout_get_from_no_asymptote_to_a_curve_in_three_actions(dashboard):
    trout = dashboard.upload(SHARED / "data" / "growth" / "trout-no-asymptote.csv")
    dashboard.open("growth", data=trout, only="Brown", replicas=199)
    assert "no L∞" in dashboard.headline
    assert bands(dashboard) == []

    dashboard.click("Give the largest size known")
    dashboard.page.keyboard.type("40")
    dashboard.page.keyboard.press("Enter")
    dashboard.settle()
    assert "The prior is L∞ = 40 ± 4" in dashboard.headline
    assert "levels off near 42.0" in dashboard.headline
    assert len(bands(dashboard)) == 2
    assert [trace["name"] for trace in dashboard.figure("prior_and_posterior")] == ["Prior", "Posterior"]

    dashboard.choose("prior_cv", "± 20%")
    assert "L∞ = 40 ± 8" in dashboard.headline
    dashboard.choose("only", "Rainbow (627)")
    assert "prior" not in dashboard.headline


def test_groups_are_picked_from_one_open_list_and_the_list_of_details_follows(dashboard):
    def offered_in_detail():
        dashboard.control("focus").locator(".mantine-Input-input").click()
        expect(options.first).to_be_visible()
        offered = options.all_inner_texts()
        dashboard.page.keyboard.press("Escape")
        expect(options).to_have_count(0)
        return offered

    dashboard.open("growth", data="example-growth", replicas=199)
    options, sites = dashboard.page.get_by_role("option"), dashboard.control("sites")
    every_site = offered_in_detail()
    sites.locator(".mantine-Input-input").click()
    for site in ("Elba", "Genova"):
        options.filter(has_text=site).click(timeout=10_000)
        dashboard.settle()
    assert dashboard.query["sites"] == ["Elba", "Genova"]
    dashboard.page.keyboard.press("Escape")
    expect(options).to_have_count(0)
    assert offered_in_detail() == ["Elba", "Genova"]

    sites.get_by_role("button", name="Clear").click()
    dashboard.settle()
    assert offered_in_detail() == every_site
    assert sites.get_by_placeholder("All").is_visible()

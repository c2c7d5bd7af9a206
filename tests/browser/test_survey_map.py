import json
import shlex
import subprocess

import numpy as np
import pytest

from analysis.polygons import Polygon
from pages.data.summarising import MOST_LIVE_ROWS
from surveys.model.areas import contains
from tests.browser.test_accessibility import overflows, serious_findings
from tests.support.overviews import trawl_catches
from tests.support.server import CATCHLIGHT, Server

_TO_SCREEN = """(plot, points) => {
    const box = plot.querySelector(".nsewdrag").getBoundingClientRect();
    const along = (value, {range: [low, high]}) => (value - low) / (high - low);
    const {xaxis, yaxis} = plot.layout;
    return points.map(([x, y]) =>
        [box.left + box.width * along(x, xaxis), box.bottom - box.height * along(y, yaxis)]);
}"""


def upload(dashboard, folder, table):
    table.to_csv(folder / "survey.csv", index=False)
    return dashboard.upload(folder / "survey.csv")


def draw(dashboard, tool, points):
    """Drag through these points of the map."""
    dashboard.click(tool)
    plot, mouse = dashboard.page.locator(".survey-map .js-plotly-plot"), dashboard.page.mouse
    plot.scroll_into_view_if_needed()
    first, *others = plot.evaluate(_TO_SCREEN, points)
    mouse.move(*first)
    mouse.down()
    for point in others:
        mouse.move(*point, steps=3)
    mouse.up()
    dashboard.page.locator(".drawn-area").wait_for()
    dashboard.settle()
    return Polygon.parse(dashboard.page.locator("[data-replace-area] input").nth(-2).input_value())


def test_a_box_across_the_date_line_becomes_the_treated_area_of_a_repeatable_result(dashboard, tmp_path):
    catches = trawl_catches()
    upload(dashboard, tmp_path, catches)
    assert "240 hauls from 2010 to 2015, with 2 species" in dashboard.text
    dashboard.click("<b>skate</b>")
    assert "with the catch of <b>skate</b>" in dashboard.text
    dashboard.click("cod")
    middle = round(np.mean(dashboard.figure("map")[0]["x"]) / 180) * 180
    box = draw(dashboard, "Box", [(middle - 1, 53), (middle + 2, 51.5)])
    assert np.array(box.corners) == pytest.approx(
        np.array([(179, 53), (-178, 53), (-178, 51.5), (179, 51.5)]), abs=0.03
    )
    (west, north), _, (east, south), _ = box.corners
    cod = catches[catches.species == "cod"]
    inside = (((cod.lon >= west) | (cod.lon <= east)) & cod.lat.between(south, north)).sum()
    assert f"{inside} hauls inside, {240 - inside} outside" in dashboard.text
    assert serious_findings(dashboard) == []

    dashboard.page.get_by_label("The area's name").fill("Closed, <i>1</i>")
    dashboard.click("as the treated area")
    dashboard.page.locator("#main-result .verdict").first.wait_for()
    dashboard.settle()
    assert (dashboard.query["treated"], dashboard.query["only"]) == (["Closed, <i>1</i>"], ["cod"])
    dashboard.type("before", "2010..2012")
    headline = dashboard.headline
    dashboard.tab("Export")
    assert (
        box.outline in dashboard.download("Report").path().read_text(encoding="utf-8").partition("Methods")[2]
    )
    command = shlex.split(dashboard.page.locator("#tab-content code").first.inner_text())
    printed = subprocess.run(
        [CATCHLIGHT, *command[1:], "--json"], cwd=tmp_path, capture_output=True, check=True
    )
    assert json.loads(printed.stdout)["verdicts"]["headline"]["sentence"] in headline

    dashboard.click("Make a read-only link")
    dashboard.page.goto(dashboard.page.locator("#tab-content .link code").inner_text())
    dashboard.page.locator("#main-result .verdict").first.wait_for()
    dashboard.settle()
    assert dashboard.headline == headline
    assert "skate" not in dashboard.page.content()


def test_a_lasso_round_the_pole_holds_the_hauls_that_it_was_seen_to(dashboard, tmp_path):
    upload(dashboard, tmp_path, trawl_catches(lon=(-180, 180), lat=(78, 90), hauls=600))
    hauls = dashboard.figure("map")[0]
    x, y = np.array(hauls["x"]), np.array(hauls["y"])
    lat, lon = np.array(hauls["customdata"]).T[:2]
    area = draw(dashboard, "Lasso", [(-3, -6), (8, -6), (8, 4), (-3, 4), (-3, -6)])
    depth = np.minimum.reduce([x + 3, 8 - x, y + 6, 4 - y])
    clear = abs(depth) > 0.15
    assert (area.pole, clear.sum() > 550) == (1, True)
    assert (contains(area, lon, lat) == (depth > 0))[clear].all()
    for _ in range(2):
        dashboard.page.get_by_label("Pages").get_by_text("Data").click()
        dashboard.settle()
        assert "hauls inside" in dashboard.text
    dashboard.click("Remove Area 1")
    assert "polygon" not in dashboard.query
    assert "hauls inside" not in dashboard.text


def test_corners_can_be_typed_and_corrected_on_a_phone_under_a_prefix(visit, tmp_path):
    with Server(tmp_path / "server", url_prefix="/fish/", web_workers=1) as server:
        user = visit(server.url, width=380, height=740)
        upload(user, tmp_path, trawl_catches())
        user.page.get_by_text("Type exact corners").click()
        for label, text in [
            ("A new area", "Bank: 52 179, 52 180, 53 180"),
            ("Correct it", "Bank: 179 52, 181 52, 181 54"),
        ]:
            user.page.get_by_label(label).fill(text)
            user.page.get_by_label(label).press("Enter")
            user.settle()
        assert (user.page.get_by_role("alert").count(), overflows(user)) == (0, False)
        user.click("Weights here")
        user.page.locator("#main-result .verdict").first.wait_for()
        assert (user.query["keep:Drawn area"], user.errors) == (["Bank"], [])


def test_a_large_survey_is_summarised_by_a_job(dashboard, tmp_path):
    upload(dashboard, tmp_path, trawl_catches(hauls=MOST_LIVE_ROWS))
    assert f"{MOST_LIVE_ROWS:,} hauls from 2010" in dashboard.text


def test_a_file_with_nothing_to_picture_has_no_empty_cards(dashboard, tmp_path):
    upload(dashboard, tmp_path, trawl_catches()[["count", "weight_kg"]])
    assert dashboard.page.locator("#data-overview").inner_html() == ""
    assert "Open in Weights" in dashboard.text

"""How a result is laid out: folds, buttons, a phone, and figures for a journal."""

import struct
import zlib
from xml.etree import ElementTree

import pandas as pd
import pytest
from playwright.sync_api import expect

from surveys.examples.diurnal import EXAMPLE
from tests.analysis.growth.simulated import fish
from tests.support.samples import flat_survey

SVG = "{http://www.w3.org/2000/svg}"


def upload(dashboard, frame, folder):
    frame.to_csv(folder / "survey.csv", index=False)
    return dashboard.upload(folder / "survey.csv")


def panel_sizes(dashboard, name):
    panels = dashboard.page.locator(f'[id="figure-{name}"] .nsewdrag')
    return [(box["width"], box["height"]) for box in (panel.bounding_box() for panel in panels.all())]


def png_chunks(data):
    chunks, start = {}, 8
    while start < len(data):
        (size,) = struct.unpack(">I", data[start : start + 4])
        body, (checksum,) = (
            data[start + 4 : start + 8 + size],
            struct.unpack_from(">I", data, start + 8 + size),
        )
        assert zlib.crc32(body) == checksum
        chunks[body[:4]] = body[4:]
        start += size + 12
    return chunks


def test_the_worst_warning_leads_with_its_button_and_the_rest_is_folded(dashboard, tmp_path):
    rows = pd.concat(
        [fish(200, cv=0.08).assign(sex="F"), fish(200, seed=1, cv=0.08, linf=45).assign(sex="M")]
    )
    dashboard.open(
        "growth", data=upload(dashboard, rows.drop(columns="site"), tmp_path), site="", replicas=99
    )
    warnings = dashboard.page.locator("#tab-content li:visible")
    expect(warnings.first).to_contain_text("pools F and M")
    expect(dashboard.page.locator("#tab-content li.ok:visible")).to_have_count(0)
    assert "k = " not in dashboard.text
    dashboard.unfold("The tests behind the answer")
    assert "k = " in dashboard.text

    warnings.first.get_by_role("button", name="Compare the sexes").click()
    dashboard.settle()
    assert "greater in sex F than in sex M" in dashboard.headline
    assert "p < " not in dashboard.headline
    assert "One curve for all: p < " in dashboard.text


def test_a_question_about_the_file_comes_with_its_own_control_alone(dashboard, tmp_path):
    spring = flat_survey().assign(season="Spring")
    autumn = spring.assign(
        season="Autumn", haul="A" + spring["haul"], date=spring["date"].str.replace("-03-", "-10-")
    )
    dashboard.open("diurnal", data=upload(dashboard, pd.concat([spring, autumn]), tmp_path))
    assert "Autumn" in dashboard.page.locator(".problem").inner_text()
    shown = dashboard.page.locator(".control:visible")
    assert shown.evaluate_all("all => all.map(one => one.dataset.control)") == ["data", "seasons"]


def test_an_unknown_clock_is_asked_for_beside_the_index(dashboard, tmp_path):
    dashboard.open(
        "diurnal",
        data=upload(dashboard, EXAMPLE.simulate().rename(columns={"start": "datetime"}), tmp_path),
        replicas=99,
    )
    assert "the mean catch of Cod" in dashboard.headline
    assert "Which clock" in dashboard.headline
    dashboard.click("The times are UTC")
    assert dashboard.headline.startswith("Day catches of Cod are about 1.9 times")


@pytest.mark.parametrize(
    ("page", "former", "title"),
    [
        ("growth", "explore", "Estimates"),
        ("growth", "traditional", "Estimates"),
        ("diurnal", "zeros", "Sampling"),
    ],
)
def test_the_address_of_a_merged_tab_opens_the_tab_that_holds_it(dashboard, page, former, title):
    dashboard.open(page, data=f"example-{page}", tab=former, replicas=99)
    expect(dashboard.page.get_by_role("tab", selected=True)).to_have_text(title)


def test_on_a_phone_the_answer_comes_first_and_pp_plots_stay_square(dashboard):
    for width in (1280, 390):
        dashboard.page.set_viewport_size({"width": width, "height": 800})
        dashboard.open("weights", data="example-weights", sets=199)
        sizes = panel_sizes(dashboard, "pp-plots")
        assert len(sizes) == 2
        for across, upward in sizes:
            assert across == pytest.approx(upward, abs=2)
            assert across > 200
    tops = [
        dashboard.page.locator(part).first.bounding_box()["y"]
        for part in (".verdict", "[role=figure]", ".side")
    ]
    assert tops == sorted(tops)
    assert not dashboard.page.evaluate("document.documentElement.scrollWidth > innerWidth")


def test_long_labels_leave_the_plot_its_room(dashboard, tmp_path):
    names = [f"{'Outer continental shelf, ' * 4}station {place}" for place in ("north", "south")]
    rows = pd.concat([fish(site=names[0]), fish(site=names[1], linf=60)])
    dashboard.open("growth", data=upload(dashboard, rows, tmp_path), tab="compare", replicas=99)
    assert panel_sizes(dashboard, "growth_curves")[0][0] > 700
    assert min(panel_sizes(dashboard, "comparison"))[0] > 140
    assert len(dashboard.headline.splitlines()[0]) < 200


def test_a_figure_is_saved_at_a_column_width_with_legible_type(dashboard):
    dashboard.open("growth", data="example-growth", replicas=99)
    for millimetres in (85, 175):
        chunks = png_chunks(dashboard.save_figure("PNG", millimetres).path().read_bytes())
        assert struct.unpack_from(">I", chunks[b"IHDR"]) == (round(millimetres / 25.4 * 300),)
        assert struct.unpack(">IIB", chunks[b"pHYs"]) == (11811, 11811, 1)

        drawing = ElementTree.parse(dashboard.save_figure("SVG", millimetres).path()).getroot()
        assert drawing.get("width") == f"{millimetres}mm"
        assert "fill: rgb(255, 255, 255); fill-opacity: 1" in drawing.find(f"{SVG}rect").get("style")
        points_a_pixel = millimetres / 25.4 * 72 / float(drawing.get("viewBox").split()[2])
        styles = [text.get("style") for text in drawing.iter(f"{SVG}text")]
        sizes = [points_a_pixel * float(style.split("font-size: ")[1].split("px")[0]) for style in styles]
        assert 7 <= min(sizes) <= max(sizes) <= 9


def test_a_read_only_link_has_no_stray_checkbox_and_no_remedy(dashboard, visit, server, tmp_path):
    rows = pd.concat([fish(site="North").assign(sex="F"), fish(site="South").assign(sex=["F", "M"] * 30)])
    dashboard.open("growth", data=upload(dashboard, rows, tmp_path), within="", replicas=99, tab="export")
    dashboard.click("Make a read-only link")
    reader = visit(server.url)
    reader.open(
        dashboard.page.locator(".copyable code", has_text="share=").inner_text().removeprefix(server.url)
    )
    opacities = reader.page.locator("input[type=checkbox]").evaluate_all(
        "all => all.map(box => getComputedStyle(box).opacity)"
    )
    assert set(opacities) == {"0"}
    assert "pools F and M" in reader.text
    assert "Compare the sexes" not in reader.text

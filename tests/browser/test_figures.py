"""The Save dialog, long keys, and a phone."""

import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect
from plotly.offline import get_plotlyjs

from components import theme
from components.group_colours import GroupKey

ASSETS = Path(__file__).parents[2] / "assets"
SVG = "{http://www.w3.org/2000/svg}"
LONG = "The outer shelf & the upper slope, north"
TYPED = "<b>F</b> & %{x} $x$"
# Whether the whole key shows above the plot, and the plot's height.
KEY_AND_PLOT = """root => {
    const box = (part) => root.querySelector(part).getBoundingClientRect();
    const keys = [...root.querySelectorAll(".legendtext")].map((text) => text.getBoundingClientRect());
    const [frame, top] = [box(".main-svg"), box(".ylines-above").top];
    const clear = keys.every((key) => key.top >= frame.top && key.bottom <= top && key.right <= frame.right);
    return [clear, root.querySelector(".ylines-above").getBBox().height];
}"""


@pytest.fixture(scope="module")
def page(browser):
    """The figure scripts with nothing but Plotly, as in a report."""
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.set_content(
            "<figure><button data-save='test'>Save</button><div id='plot'></div></figure><p></p>"
        )
        page.add_style_tag(path=ASSETS / "figures.css")
        page.add_script_tag(content=get_plotlyjs())
        for script in sorted(ASSETS.glob("figure*.js")):
            page.add_script_tag(path=script)
        yield page


def open_dialog(page, plot):
    page.evaluate("figure => void Plotly.newPlot('plot', figure)", plot)
    page.get_by_role("button", name="Save").click()
    page.get_by_label("Greyscale").uncheck()


def saved(page):
    with page.expect_download() as download:
        page.get_by_role("button", name="SVG").click()
    return download.value.path().read_text(encoding="utf-8")


def curves(sites):
    key = GroupKey(sites, sites, "site")
    lines = [
        theme.line([0, 1], [0, place], entry.colour, name=entry.name, line={"dash": entry.dash})
        for place, entry in enumerate(key.entries.values())
    ]
    dots = theme.points([1] * len(sites), range(len(sites)), theme.GREY, marker=key.marker(sites))
    return theme.plot([theme.band([0, 1], [0, 0], [1, 1], theme.BLUE), dots, *lines], x="Age", y="Length")


def test_a_name_is_replaced_everywhere_as_plain_text_and_the_page_is_left_alone(page):
    ticks = {"tickvals": [0, 1], "ticktext": ["F", theme.plain(LONG)]}
    rows = theme.plot([theme.points([0, 1], [0, 1], theme.BLUE)], x="Age", y="", yaxis=ticks)
    panels = [(theme.short(LONG, 12), rows), ("F (n = 3)", curves(["F", LONG]))]
    open_dialog(page, theme.small_multiples(panels, row_height=400))
    on_page = page.locator("#plot").text_content()
    fields = page.locator("dialog").get_by_role("textbox")
    assert [field.input_value() for field in fields.all()] == ["Age", "F", LONG]

    page.get_by_label("Width").fill("300")
    page.get_by_label("Rename F").fill(TYPED)
    page.get_by_label("Rename Age").fill("R&D; years")
    page.keyboard.press("Enter")
    expect(page.locator("dialog img")).not_to_have_js_property("naturalWidth", 0)
    texts = ["".join(text.itertext()) for text in ElementTree.fromstring(saved(page)).iter(f"{SVG}text")]
    assert (texts.count(TYPED), texts.count(f"{TYPED} (n = 3)"), texts.count(LONG)) == (2, 1, 3)
    assert texts.count("R&\u2060D; years") == 2
    assert page.locator("#plot").text_content() == on_page


@pytest.mark.parametrize(("count", "millimetres"), [(3, 175), (30, 85)])
def test_a_grey_figure_has_a_whole_key_of_distinct_entries_clear_of_the_plot(page, count, millimetres):
    open_dialog(page, curves([f"Outer reef {number}" for number in range(count)]))
    page.get_by_label("Width").fill(str(millimetres))
    page.get_by_label("Greyscale").check()
    drawing = page.locator("body > p")
    drawing.evaluate("(place, svg) => place.innerHTML = svg", saved(page))

    colours = re.findall(r"rgb\((\d+), (\d+), (\d+)\)", drawing.locator(".cartesianlayer").inner_html())
    assert {len(set(channels)) for channels in colours} == {1}
    samples = drawing.locator(".legend .layers").evaluate_all("all => all.map(one => one.innerHTML)")
    assert len(set(samples)) == count
    assert len({re.sub(r"rgb\(.*?\)", "", sample) for sample in samples}) == count
    clear, height = drawing.evaluate(KEY_AND_PLOT)
    assert clear
    assert height > 220


def test_on_a_phone_the_key_and_the_toolbar_leave_the_plot_alone_and_data_sets_come_first(visit, server):
    user = visit(server.url, width=390, height=800)
    user.open("diurnal", data="example-diurnal", replicas=99, jobs=False)
    plot = user.page.locator(".js-plotly-plot").first
    user.page.wait_for_function("plot => plot.layout.meta.fittedTo", arg=plot.element_handle())
    clear, height = plot.evaluate(KEY_AND_PLOT)
    assert (clear, height > 260) == (True, True)
    expect(plot.locator(".modebar")).to_be_hidden()

    user.open("data")
    tops = [user.page.locator(part).last.bounding_box()["y"] for part in (".list", ".results", ".reference")]
    assert tops == sorted(tops)
    assert user.page.evaluate("document.documentElement.scrollWidth") <= 390
    assert user.errors == []


def test_a_plot_is_drawn_again_only_when_its_size_changes(dashboard):
    dashboard.open("diurnal", data="example-diurnal", replicas=99)
    plot = dashboard.page.locator(".js-plotly-plot").first
    drawn_again = """async (plot) => {
      const before = plot._fullLayout;
      await Plotly.Plots.resize(plot);
      return plot._fullLayout !== before;
    }"""
    assert not plot.evaluate(drawn_again)
    wide = plot.locator(".main-svg").first.get_attribute("width")
    dashboard.page.set_viewport_size({"width": 1100, "height": 720})
    expect(plot.locator(".main-svg").first).to_have_attribute("width", str(int(wide) - 180))

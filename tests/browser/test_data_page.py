import io
import json
import shlex
import struct
import subprocess
from xml.etree import ElementTree

import pandas as pd
import pytest

from tests.support.samples import aged_fish, as_csv, catches_and_ages, weighed_catches
from tests.support.server import CATCHLIGHT


@pytest.fixture
def save(tmp_path):
    def save(content, name="fish.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else as_csv(content))
        return tmp_path / name

    return save


@pytest.mark.parametrize("place", range(3))
def test_each_question_is_one_click_from_a_simulated_result(dashboard, place):
    dashboard.open()
    dashboard.page.get_by_role("link", name="Try the example").nth(place).click()
    dashboard.page.locator(".verdict").first.wait_for()
    dashboard.settle()
    assert "Simulated data" in dashboard.text
    assert any(trace.get("fill") for trace in dashboard.figure())


def test_roles_filters_and_the_name_are_kept_and_reach_the_analysis(dashboard, save):
    dashboard.upload(save(aged_fish(sites=("A", "B", "C")).rename(columns={"age": "rings seen"})))
    assert "120 rows" not in dashboard.text
    dashboard.choose("column:age", "rings seen")
    dashboard.choose("filter", "site")
    dashboard.choose("keep:site", "A")
    dashboard.choose("keep:site", "C")
    dashboard.type("title", "My survey")
    dashboard.open("data")
    assert "120 of 180 rows kept" in dashboard.text
    assert "My survey" in dashboard.text
    dashboard.click("Open in Growth")
    names = {trace.get("name") for trace in dashboard.figure()}
    assert (names >= {"A", "C"}, "B" in names) == (True, False)
    dashboard.click("Data")
    dashboard.click("Delete")
    assert "My survey" not in dashboard.text


def test_a_column_is_named_once_for_every_analysis_the_overview_and_the_command(dashboard, save, tmp_path):
    dataset = dashboard.upload(save(catches_and_ages()))
    assert (
        dashboard.page.get_by_label("Species", exact=True).and_(dashboard.page.locator("input")).count() == 1
    )
    dashboard.choose("column:species", "local")
    assert "torsk" in dashboard.page.locator(".species-list").inner_text()
    dashboard.page.locator(".species-bar", has_text="torsk").click()
    dashboard.settle()
    for title in ("Weights", "Day and night", "Growth"):
        dashboard.click(f"Open torsk in {title}", jobs=False)
        assert dashboard.control("species").locator("input").first.input_value() == "local"
        dashboard.page.go_back()
        dashboard.page.locator("#data-overview").wait_for()
        dashboard.settle()
    dashboard.page.reload()
    assert dashboard.control("column:species").locator("input").first.input_value() == "local"
    dashboard.open("growth", data=dataset, only="torsk", replicas=99, tab="export")
    on_page = pd.read_excel(
        io.BytesIO(dashboard.download("Workbook").path().read_bytes()), sheet_name="fits", engine="openpyxl"
    )
    command = shlex.split(dashboard.page.locator("#tab-content code").first.inner_text())
    printed = subprocess.run(
        [CATCHLIGHT, *command[1:], "--json"], cwd=tmp_path, capture_output=True, check=True
    )
    repeated = pd.DataFrame(json.loads(printed.stdout)["tables"]["fits"])
    assert on_page["linf"].tolist() == pytest.approx(repeated["linf"].tolist(), rel=1e-12)


def test_a_column_stored_for_one_analysis_shows_and_gives_way(dashboard, save):
    dataset = dashboard.upload(save(catches_and_ages()))
    dashboard.page.evaluate("id => catchlight.edit(id, {set: {'role:growth:species': 'local'}})", dataset)
    dashboard.settle()
    assert "Growth uses “local”, which was chosen for it alone." in dashboard.text
    dashboard.click("Use “species” there too")
    assert "Growth uses" not in dashboard.text
    dashboard.click("Open in Growth", jobs=False)
    assert dashboard.control("species").locator("input").first.input_value() == "species"


def test_the_address_holds_the_choices_for_back_reload_and_the_menu(dashboard):
    dashboard.open("growth", data="example-growth")
    first = dashboard.headline
    dashboard.choose("only", "Leptopsammia pruvoti (179)")
    second = dashboard.headline
    assert second != first
    dashboard.page.go_back()
    dashboard.settle()
    assert dashboard.headline == first
    assert dashboard.control("only").locator("input").first.input_value().startswith("Balanophyllia")
    dashboard.page.go_forward()
    dashboard.page.reload()
    dashboard.click("Methods")
    dashboard.page.get_by_label("Pages").get_by_text("Growth").click()
    dashboard.page.locator(".verdict").first.wait_for()
    dashboard.settle()
    assert dashboard.headline == second


def test_bad_input_names_its_cause_and_the_choices_stay(visit, server, save):
    user = visit(server.url)
    assert user.upload(save(b"", "empty.csv")) is None
    assert "empty.csv is empty" in user.text
    fish = aged_fish().astype({"length_cm": object})
    fish.loc[3, "length_cm"] = "broken"
    dataset = user.upload(save(fish))
    user.open("growth", data=dataset, t0="0")
    assert "“broken” on line 5" in user.text
    user.click("as missing")
    assert "1 row left out" in user.text
    user.unfold("How the data were read")
    assert "line 5" in user.text
    assert user.headline
    user.choose("filter", "age")
    user.type("keep:age", "90..99")
    assert "90..99" in user.page.get_by_role("alert").inner_text()
    user.open("growth", data=dataset, t0="0", length="girth")
    assert "no column “girth”" in user.text
    user.choose("length", "length_cm")
    assert user.query["t0"] == ["0"]
    assert user.headline


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("notes.pdf", b"%PDF-1.7 notes", "is a document"),
        ("locked.xlsx", b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "by a password"),
        # An R file is read by a job.
        ("cut.rds", b"X\n\0\0\0\3\0\4", "damaged or cut short"),
    ],
)
def test_a_file_that_cannot_be_read_is_not_kept(dashboard, save, name, content, cause):
    kept = dashboard.upload(save(aged_fish()))
    dashboard.upload(save(content, name))
    notice = dashboard.page.locator("#notice-upload").inner_text()
    assert (name in notice, cause in notice, "Nothing was kept" in notice) == (True, True, True)
    assert dashboard.query["data"] == [kept]
    dashboard.open("data")
    assert name not in dashboard.text


def test_documents_alone_are_not_offered_as_tables_to_choose_from(dashboard, save):
    dashboard.upload(save(aged_fish()))
    dashboard.upload([save(b"%PDF-1.7 " + name.encode(), name) for name in ("a.pdf", "b.pdf")])
    assert "a.pdf is a document" in dashboard.page.locator("#notice-upload").inner_text()


def test_a_question_a_document_beside_the_data_or_a_bad_addition_loses_no_data_set(dashboard, save):
    dashboard.upload(save("вид,age,length\nтреска,1,20\n".encode("cp1251"), "russian.csv"))
    assert "which encoding" in dashboard.text
    dashboard.upload(save(b"age,length\n1,20\n2,30\n3,35,5\n4,40\n", "ragged.csv"))
    assert "check the delimiter" in dashboard.page.get_by_role("alert").inner_text()
    dashboard.upload([save(b"%PDF-1.7 notes", "about.pdf"), save(aged_fish())])
    assert "Open in Growth" in dashboard.text
    dashboard.upload(save(aged_fish(), "good.csv"))
    dashboard.upload(save(b"%PDF-1.7 notes", "notes.pdf"), "Add a lookup table")
    dashboard.open("data")
    assert "is a document" in dashboard.text
    assert dashboard.page.locator("#data-list .list").first.locator("button").count() == 4


def test_the_wrong_file_for_a_page_points_to_the_right_page(dashboard, save):
    dashboard.open("growth", data=dashboard.upload(save(weighed_catches())))
    assert "Growth needs age and length" in dashboard.text
    dashboard.click("Open it in Weights")
    assert "Sea pen" in dashboard.headline


def test_a_wide_table_unfolds_in_one_click(dashboard, save):
    dashboard.upload(save(b"haul,depth,10-14,15-19,20-24\n1,80,3,0,2\n2,95,0,7,1\n"))
    dashboard.click("Read them that way")
    assert "6 rows" in dashboard.text


def test_files_dropped_together_are_one_survey_whose_tables_can_be_corrected(dashboard, save, tmp_path):
    fish = aged_fish(sites=("A", "B")).rename(columns={"site": "haul"}).assign(net="x")
    hauls = pd.DataFrame(
        {"haul": ["A", "B"], "net": "x", "date": "2024-06-01", "lon": 5, "lake": ["Mere", "Tarn"]}
    )
    dashboard.upload([save(fish, "trip-fish.csv"), save(hauls, "trip-hauls.csv")])
    assert "trip (2 files)" in dashboard.text
    assert "Joined to trip-fish.csv" in dashboard.text
    dashboard.choose("holds:hauls:trip-hauls.csv", "Not used")
    assert "Joined to" not in dashboard.text
    dashboard.choose("holds:unused:trip-hauls.csv", "Other lookup")
    dashboard.type("key:lookup:trip-hauls.csv", "haul,net")
    assert "on “haul” and “net”" in dashboard.text
    dashboard.click("Open in Growth")
    assert {trace.get("name") for trace in dashboard.figure()} >= {"Mere", "Tarn"}
    dashboard.tab("Export")
    command = shlex.split(dashboard.page.locator("#tab-content code").first.inner_text())
    printed = subprocess.run(
        [CATCHLIGHT, *command[1:], "--json"], cwd=tmp_path, capture_output=True, check=True
    )
    assert [fit["site"] for fit in json.loads(printed.stdout)["tables"]["fits"]][:2] == ["Mere", "Tarn"]
    dashboard.click("Data")
    dashboard.click("Remove")
    assert "trip-hauls.csv" not in dashboard.text


def test_a_workbook_goes_in_and_results_come_out_with_names_as_text(dashboard, save, tmp_path):
    sites = ("=1+1", "<b>cod's</b>")
    workbook = io.BytesIO()
    with pd.ExcelWriter(
        workbook, engine="xlsxwriter", engine_kwargs={"options": {"strings_to_formulas": False}}
    ) as book:
        aged_fish(1).to_excel(book, sheet_name="2023", index=False)
        aged_fish(2, sites).to_excel(book, sheet_name="2024", index=False)
    dashboard.upload(save(workbook.getvalue(), "my fish.xlsx"))
    assert dashboard.page.locator(".fields:visible").count() == 0
    dashboard.click("2024")
    dashboard.click("Open in Growth")
    assert "<b>cod's</b>" in dashboard.page.locator(".legend").first.text_content()
    assert "<b>cod's</b>" in ElementTree.parse(dashboard.save_figure("SVG").path()).getroot().itertext()
    (width,) = struct.unpack(">I", dashboard.save_figure("PNG", 180).path().read_bytes()[16:20])
    assert width >= 180 / 25.4 * 300 - 2
    dashboard.tab("Estimates")
    assert "'=1+1" in dashboard.download("as CSV").path().read_text(encoding="utf-8")

    dashboard.tab("Export")
    report = dashboard.download("Report")
    assert report.suggested_filename == "my-fish-growth-report.html"
    assert "&lt;b&gt;cod" in report.path().read_text(encoding="utf-8")
    on_page = pd.read_excel(
        io.BytesIO(dashboard.download("Workbook").path().read_bytes()), sheet_name="bands", engine="openpyxl"
    )
    command = shlex.split(dashboard.page.locator("#tab-content code").first.inner_text())
    printed = subprocess.run(
        [CATCHLIGHT, *command[1:], "--json"], cwd=tmp_path, capture_output=True, check=True
    )
    repeated = pd.DataFrame(json.loads(printed.stdout)["tables"]["bands"])
    pd.testing.assert_frame_equal(on_page, repeated, check_dtype=False, rtol=1e-12)

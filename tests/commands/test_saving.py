import errno
from pathlib import Path

import pandas as pd
import pytest

from tests.support import windows

GROWTH = ["growth", "fish.csv", "--replicas", "99"]


@pytest.mark.slow
def test_a_folder_and_a_workbook_hold_the_numbers_that_json_gives(catchlight, fish):
    tables = catchlight(*GROWTH, "--json", "--out", "results/today").json["tables"]
    assert catchlight(*GROWTH, "--out", "Results.XLSX").status == 0
    for name in ("fits", "bands", "comparisons"):
        expected = pd.DataFrame(tables[name]).select_dtypes("number")
        for saved in (
            pd.read_csv(f"results/today/{name}.csv"),
            pd.read_excel("Results.XLSX", name, engine="openpyxl"),
        ):
            pd.testing.assert_frame_equal(saved[expected.columns], expected, check_dtype=False, rtol=1e-12)


@pytest.mark.slow
def test_a_report_is_written_and_the_answer_still_printed(catchlight, fish):
    headline = catchlight(*GROWTH, "--json").json["verdicts"]["headline"]["sentence"]
    outcome = catchlight(*GROWTH, "--out", "report.html")
    assert outcome.err == "Wrote report.html\n"
    assert headline in " ".join(outcome.out.split())
    assert Path("report.html").read_text(encoding="utf-8").lstrip().startswith("<!DOCTYPE html>")


@pytest.mark.parametrize(
    ("out", "expected"),
    [
        ("absent/report.html", "there is no folder “absent”"),
        ("fish.csv/report.html", "is a file, not a folder"),
        ("fish.csv/results", "is a file, not a folder"),
        ("taken.html", "it is a folder"),
        ("report.pdf", "not a .html report"),
        ("results.csv", "not a .html report"),
        ("", "not a .html report"),
    ],
)
def test_a_bad_destination_is_refused_before_the_work(catchlight, fish, tmp_path, monkeypatch, out, expected):
    monkeypatch.delattr("commands.analysing.run_analysis")
    (tmp_path / "taken.html").mkdir()
    assert expected in catchlight(*GROWTH, "--out", out).complaint
    assert sorted(path.name for path in tmp_path.iterdir()) == ["fish.csv", "taken.html"]


@pytest.mark.parametrize(("data", "out"), [("fish.xlsx", "./fish.xlsx"), ("fits.csv", ".")])
def test_results_never_replace_the_data(catchlight, fish, data, out):
    (fish.to_excel if data.endswith("xlsx") else fish.to_csv)(data, index=False)
    before = Path(data).read_bytes()
    assert "would replace it" in catchlight("growth", data, "--replicas", "99", "--out", out).complaint
    assert Path(data).read_bytes() == before


def test_a_full_disk_leaves_the_earlier_file_whole(catchlight, fish, tmp_path, monkeypatch):
    def fill_up(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    Path("results.xlsx").write_text("earlier")
    monkeypatch.setattr("os.fsync", fill_up)
    assert "No space left" in catchlight(*GROWTH, "--out", "results.xlsx").complaint
    assert Path("results.xlsx").read_text() == "earlier"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["fish.csv", "results.xlsx"]


def test_an_unwritable_folder_is_refused_at_once_on_windows(catchlight, fish, tmp_path, monkeypatch):
    (tmp_path / "locked").mkdir()
    attempts = windows.deny_new_files(monkeypatch, tmp_path / "locked")
    assert "Access is denied" in catchlight(*GROWTH, "--out", "locked/report.html").complaint
    assert len(attempts) == 1


@pytest.mark.slow
@pytest.mark.parametrize(("out", "held"), [("results.xlsx", "results.xlsx"), ("results", "results/fits.csv")])
def test_results_open_in_excel_are_named_before_the_work(catchlight, fish, tmp_path, monkeypatch, out, held):
    assert catchlight(*GROWTH, "--out", out).status == 0
    monkeypatch.delattr("commands.analysing.run_analysis")
    windows.open_in_excel(monkeypatch, tmp_path / held)
    assert f"“{held}” is open in another program" in catchlight(*GROWTH, "--out", out).complaint


@pytest.mark.slow
def test_a_run_is_not_lost_to_a_file_opened_meanwhile(catchlight, fish, tmp_path, monkeypatch):
    windows.open_in_excel(monkeypatch, tmp_path / "results" / "fits.csv")
    complaint = catchlight(*GROWTH, "--out", "results").complaint
    (spare,) = tmp_path.glob("results/fits *.csv")
    assert f"the results are in “{spare.name}”" in complaint
    assert "linf" in pd.read_csv(spare)
    assert (tmp_path / "results" / "about.csv").exists()


def test_saving_outlasts_a_virus_scanner_and_keeps_the_usual_permissions(catchlight, fish, monkeypatch):
    windows.scan_for_viruses(monkeypatch)
    assert catchlight(*GROWTH, "--out", "results.xlsx").status == 0
    assert Path("results.xlsx").stat().st_mode == Path("fish.csv").stat().st_mode

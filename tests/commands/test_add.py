import hashlib
import re
from pathlib import Path

import pytest


@pytest.fixture
def halves(fish, tmp_path):
    """fish.csv with the northern fish, and a file of the same name in next/ with them all."""
    (tmp_path / "next").mkdir()
    fish.to_csv(tmp_path / "next" / "fish.csv", index=False)
    fish.head(40).to_csv(tmp_path / "fish.csv", index=False)
    return "fish.csv", "--add", "next/fish.csv"


def test_added_rows_give_the_whole_files_fit(catchlight, halves):
    grown, whole = (catchlight("growth", *files, "--json").json for files in (halves, halves[2:]))
    assert grown["tables"]["fits"] == whole["tables"]["fits"]


def test_inspect_says_what_was_added(catchlight, halves):
    shown = catchlight("inspect", *halves, "--json").json
    assert shown["rows"] == 80
    assert "Added 40 rows to fish.csv. 40 rows were already there, and are left out." in shown["notes"]


def test_the_report_names_the_added_file_apart_from_the_first(catchlight, halves):
    assert catchlight("growth", *halves, "--out", "report.html").status == 0
    report = re.sub("</?span>", "", Path("report.html").read_text(encoding="utf-8"))
    assert "growth fish.csv --add added-1/fish.csv" in report
    assert all(hashlib.sha256(Path(name).read_bytes()).hexdigest() in report for name in halves[::2])


def test_out_never_overwrites_an_added_file(catchlight, fish):
    fish.to_excel("more.xlsx", index=False)
    before = Path("more.xlsx").read_bytes()
    assert (
        "more.xlsx" in catchlight("growth", "fish.csv", "--add", "more.xlsx", "--out", "more.xlsx").complaint
    )
    assert Path("more.xlsx").read_bytes() == before


def test_a_file_that_does_not_fit_is_refused_in_one_line(catchlight, fish):
    Path("sets.csv").write_text("haul,lon\n1,2\n3,4\n")
    assert "sets.csv cannot be added" in catchlight("growth", "fish.csv", "--add", "sets.csv").complaint

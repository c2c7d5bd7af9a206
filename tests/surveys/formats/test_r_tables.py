import gzip
import subprocess
import sys
from pathlib import Path

import pytest

from analysis.errors import InputError
from surveys.formats.parts import quick_to_read
from surveys.options import Limits
from tests.support.shared import ROOT
from tests.surveys.files import read, refusal, rows, saved
from tests.surveys.savers import zipped

FILES = Path(__file__).with_name("r_files")
KINDS = {
    "down": ["3", "2", "1"],
    "id": ["201403017019", "", "100000"],
    "x": ["0.3", "", "-1.5"],
    "site": ["Måsøy", "", "NA"],
    "latin1": ["Måsøy", "", ""],
    "deferred": ["7", "", "9"],
    "valid": ["TRUE", "", "FALSE"],
    "day": ["2024-02-29", "", "1965-01-02"],
    "oslo": ["2024-07-01 12:30:00+0200", "", "2024-12-28 11:30:00+0100"],
    "zoneless": ["2024-07-01 10:30:00Z", "", "2024-07-01 10:30:01Z"],
    "towed (mins)": ["30", "", "22.5"],
    "shot": ["02:35:00", "", "00:00:00"],
    "clock": ["2024-07-01 12:30:00", "", "2024-07-01 12:31:00"],
}


def content(name):
    return (FILES / name).read_bytes()


@pytest.mark.parametrize("name", ["kinds.rds", "kinds-version-2.rds", "kinds-ascii.rds", "kinds.rda"])
def test_each_kind_of_column_reads_as_r_shows_it(tmp_path, name):
    survey = read(tmp_path, content(name))
    assert survey.table.cells.to_dict("list") == KINDS
    assert ["“nested”" in note for note in survey.notes] == [True]


def test_tables_are_found_in_nested_lists_among_other_objects(tmp_path):
    survey = read(tmp_path, content("workspace.RData"), sheet="fish")
    assert survey.sheets == ("fish", "3")
    assert rows(survey.table)[0] == ("a", "1", "10")


def test_an_r_file_in_a_zip_gives_way_to_a_plain_table(tmp_path):
    assert len(read(tmp_path, zipped({"a.rds": content("kinds.rds")})).table) == 3
    for other in ("kinds.rds", "no-table.rds"):
        assert len(read(tmp_path, zipped({"a.rds": content(other), "a.csv": "x,y\n1,2\n"})).table) == 1


def test_a_file_with_no_table_says_so(tmp_path):
    refusal(lambda: read(tmp_path, content("no-table.rds")), "holds no data frame")


def test_the_limits_hold_for_what_the_file_expands_to(tmp_path):
    refusal(lambda: read(tmp_path, content("long.rds")), "unpacks to at least 16 GB")
    refusal(lambda: read(tmp_path, content("kinds.rds"), limits=Limits(unpacked_bytes=1000)), "unpacks to")
    refusal(lambda: read(tmp_path, content("kinds.rds"), limits=Limits(rows=2)), "3 rows")


def test_a_file_cut_short_is_refused(tmp_path):
    whole = gzip.decompress(content("kinds.rds"))
    for end in range(6, len(whole), 13):
        refusal(lambda end=end: read(tmp_path, whole[:end]), "damaged or cut short")


@pytest.mark.slow
def test_a_damaged_byte_is_never_a_crash(tmp_path):
    whole, refused = gzip.decompress(content("kinds.rds")), 0
    for at in range(6, len(whole), 5):
        try:
            read(tmp_path, whole[:at] + b"\x7f" + whole[at + 1 :])
        except InputError:
            refused += 1
    assert refused > 100


def test_r_files_are_read_in_the_background(tmp_path):
    assert not any(quick_to_read([path]) for path in FILES.glob("kinds*"))
    assert quick_to_read([saved(tmp_path, gzip.compress(b"A\n2\n3\n")).path])


@pytest.mark.slow
def test_rdata_is_imported_only_for_an_r_file():
    code = "import sys, surveys.read; sys.exit('rdata' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def test_the_columns_of_sf_lubridate_hms_and_haven_are_read(tmp_path):
    assert read(tmp_path, content("packages.rds")).table.cells.to_dict("list") == {
        "haul": ["1", "2"],
        "Longitude (geometry)": ["-63.5", ""],
        "Latitude (geometry)": ["44", ""],
        "X (track)": ["10", ""],
        "Y (track)": ["50", ""],
        "time": ["02:30:05", "24:00:00"],
        "soak (h)": ["1.5", "48"],
        "length": ["", "31.5"],
        "age": ["4", ""],
    }


def test_a_saved_plot_or_model_does_not_spoil_a_workspace(tmp_path):
    assert rows(read(tmp_path, content("with-plot.RData"), sheet="fish").table)[2] == ("c", "3", "24")

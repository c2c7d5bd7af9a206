import datetime as dt
import gzip
import io
import tracemalloc

import pandas as pd
import pytest
import xlsxwriter

from surveys.dates import read_moments
from surveys.formats import parts
from surveys.options import Limits, NamedFile, Source
from surveys.read import read_survey
from surveys.read_log import ReadLog
from tests.surveys.files import numbers, read, refusal, rows, saved
from tests.surveys.savers import SAVERS, workbook, zipped

CATCH = pd.DataFrame({"haul": [1, 2], "code": ["007", "18E8"], "n": [1.234, 5.0]})
HAULS = pd.DataFrame({"haul": [1, 2], "depth": [10, 20]})


def drawn(draw):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        draw(book, book.add_worksheet())
    return stream.getvalue()


def test_sheets_that_do_not_join_are_a_question(tmp_path):
    error = refusal(lambda: read(tmp_path, workbook({"2023": CATCH, "2024": CATCH.assign(net="B")})))
    assert (error.setting, list(error.answers)) == ("sheet", ["2023", "2024"])


def test_a_named_sheet_is_read_alone(tmp_path):
    book = workbook({"Catch": CATCH, "Hauls": HAULS})
    survey = read(tmp_path, book, sheet="catch")
    assert rows(survey.table) == [("1", "007", "1.234"), ("2", "18E8", "5")]
    assert (survey.sheets, numbers(survey.table, "n")) == (("Catch", "Hauls"), [1.234, 5])


def test_other_sheets_serve_as_haul_and_lookup_tables(tmp_path):
    book = workbook({"Catch": CATCH, "Hauls": HAULS})
    assert numbers(read(tmp_path, book, hauls_sheet="Hauls").hauls, "depth") == [10, 20]
    assert numbers(read(tmp_path, book, join_sheet="Hauls").table, "depth") == [10, 20]


def test_several_files_in_a_zip_are_a_question(tmp_path):
    archive = zipped({"a.csv": "x,y\n1,2\n", "b.csv": "x,y\n3,4\n", "map.png": b"\x89PNG"})
    assert list(refusal(lambda: read(tmp_path, archive)).answers) == ["a.csv", "b.csv"]
    assert numbers(read(tmp_path, archive, sheet="b.csv").table, "x") == [3]


def test_date_time_and_merged_cells(tmp_path):
    def draw(book, sheet):
        sheet.write_row("B3", ["site", "date", "time"])
        sheet.merge_range("B4:B5", "North")
        for row, clock in ((3, dt.time(0, 0)), (4, dt.time(14, 35))):
            sheet.write_datetime(row, 2, dt.date(2024, 2, 1), book.add_format({"num_format": "mm/dd/yy"}))
            sheet.write_datetime(row, 3, clock, book.add_format({"num_format": "hh:mm"}))

    table = read(tmp_path, drawn(draw)).table
    moments = read_moments(table, ["date"], "time", ReadLog())
    assert moments.tolist() == [dt.datetime(2024, 2, 1), dt.datetime(2024, 2, 1, 14, 35)]
    assert (table.lines.tolist(), table.labels("site").tolist()) == ([4, 5], ["North", "North"])


def test_a_stray_cell_in_the_far_corner_is_a_message_not_a_crash(tmp_path):
    def draw(book, sheet):
        sheet.write("A1", "age")
        sheet.write("XFD1048576", 1)

    refusal(lambda: read(tmp_path, drawn(draw)), "stray cell")


def test_parquet_keeps_zones_and_categories(tmp_path):
    moment = pd.Timestamp("2024-07-01 12:00", tz="Europe/Oslo")
    frame = pd.DataFrame({"t": [moment], "site": pd.Categorical(["NA"]), "tags": [[1, 2]]})
    survey = read(tmp_path, frame.to_parquet())
    assert read_moments(survey.table, ["t"], None, ReadLog()).tolist() == [moment]
    assert survey.table.levels("site") == ["NA"]
    assert "“tags”" in survey.notes[0]


@pytest.mark.parametrize("way", ["untidy", "xlsx", "parquet", "zip"])
def test_the_limits_on_rows_and_columns_are_exact(tmp_path, way):
    content = SAVERS[way](pd.DataFrame({"a": range(20), "b": 1, "c": 2}))
    assert len(read(tmp_path, content, limits=Limits(rows=20, columns=3)).table) == 20
    refusal(lambda: read(tmp_path, content, limits=Limits(rows=19)), "20 rows, and the limit is 19")
    refusal(lambda: read(tmp_path, content, limits=Limits(columns=2)), "3 columns, and the limit is 2")


def test_the_limits_on_size(tmp_path):
    text = b"a,b\n" + b"1,2\n" * 5000
    refusal(lambda: read(tmp_path, text, limits=Limits(upload_bytes=10_000)), "20 kB, and the limit is 10 kB")
    refusal(lambda: read(tmp_path, text, limits=Limits(rows=100)), "5,000 rows")
    for packed in (gzip.compress(text), zipped({"a.csv": text}), zipped({"a.gz": gzip.compress(text)})):
        refusal(
            lambda packed=packed: read(tmp_path, packed, limits=Limits(unpacked_bytes=15_000)), "unpacks to"
        )


def test_a_file_that_is_not_there(tmp_path):
    refusal(lambda: read_survey(Source(NamedFile(tmp_path / "x", "x.csv"))), "no file called x.csv")
    refusal(lambda: read_survey(Source(NamedFile(tmp_path, "folder"))), "cannot be opened")


def test_progress_rises_to_one(tmp_path):
    seen = []
    read_survey(Source(saved(tmp_path, "a,b\n1,2\n")), progress=seen.append)
    assert seen == sorted(seen)
    assert len(seen) > 2
    assert seen[-1] == 1


def test_a_long_stream_is_measured_before_it_is_held(tmp_path, monkeypatch):
    monkeypatch.setattr(parts, "_HELD_BYTES", 2**22)
    text = b"a,b\n" + b"1,2\n" * 10**7
    file = saved(tmp_path, gzip.compress(text, 1))
    assert parts.parts_of(file, Limits())[0].content == text
    tracemalloc.start()
    refusal(lambda: parts.parts_of(file, Limits(unpacked_bytes=len(text) - 1)), "unpacks to")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < len(text) / 2


def test_a_stream_that_understates_its_size_is_read_whole_and_still_held_to_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(parts, "_HELD_BYTES", 2**22)
    text = b"a,b\n" + b"1,2\n" * 10**7
    # Of two gzip streams in one file, the last alone states its size.
    file = saved(tmp_path, gzip.compress(text, 1) + gzip.compress(b"3,4\n"))
    assert parts.parts_of(file, Limits())[0].content == text + b"3,4\n"
    refusal(lambda: parts.parts_of(file, Limits(unpacked_bytes=len(text))), "unpacks to")


def test_a_duration_in_parquet_may_pass_a_day(tmp_path):
    spans = pd.DataFrame(
        {"tow": pd.to_timedelta([0.5, 1], unit="h"), "soak": pd.to_timedelta([25, 48], unit="h")}
    )
    cells = read(tmp_path, spans.to_parquet()).table.cells
    assert cells.to_dict("list") == {"tow": ["00:30:00", "01:00:00"], "soak (h)": ["25", "48"]}


OLD_OFFICE = b"\xd0\xcf\x11\xe0" + bytes(600)
DOCUMENTS = {
    "docx": zipped({"[Content_Types].xml": "<a/>", "word/document.xml": "<a/>"}),
    "doc": OLD_OFFICE + "WordDocument".encode("utf-16-le"),
    "pdf": b"%PDF-1.7\n1 0 obj\n",
}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        *((content, "is a document") for content in DOCUMENTS.values()),
        (OLD_OFFICE + "EncryptedPackage".encode("utf-16-le"), "protected by a password"),
        (b"\x03\x7c\x05\x11" + bytes(28) + b"LENGTH".ljust(11, b"\0") + b"N" + bytes(20), "dBase"),
    ],
    ids=[*DOCUMENTS, "password", "dbf"],
)
def test_a_refusal_names_what_the_file_is(tmp_path, content, cause):
    refusal(lambda: read(tmp_path, content), cause)


@pytest.mark.parametrize(
    ("name", "content"),
    [*((f"notes.{kind}", each) for kind, each in DOCUMENTS.items()), ("README.txt", "Ask, me\nat, home\n")],
)
def test_paperwork_that_comes_with_the_data_is_passed_over(tmp_path, name, content):
    paper, data = saved(tmp_path, content, name), saved(tmp_path, "age,length\n1,10\n2,18\n")
    assert rows(read_survey(Source(paper, others=(data,))).table) == [("1", "10"), ("2", "18")]

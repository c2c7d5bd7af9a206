"""Cells keep their meaning, however the added file is saved."""

import pandas as pd
import pytest

from surveys.dates import read_moments
from surveys.read_log import ReadLog
from tests.surveys.additions.years import grown
from tests.surveys.files import numbers, refusal
from tests.surveys.savers import workbook


def file(sign, first, *cells, header="x", beside="1"):
    """Hauls numbered from `first`, with these cells in one column and `beside` in another."""
    lines = [f'{first + at}{sign}"{cell}"{sign}"{beside}"' for at, cell in enumerate(cells)]
    return "\n".join([sign.join(["haul", header, "other"]), *lines, ""])


def moments(survey):
    return read_moments(survey.table, ["date"], None, ReadLog()).dt.strftime("%d %b").tolist()


@pytest.mark.parametrize(
    ("own", "added", "options", "values"),
    [
        (file(",", 1, "1.234", "2.345"), file(";", 5, "1,5", "2,25"), {}, [1.234, 2.345, 1.5, 2.25]),
        (file(",", 1, "1.5", "2.5"), file(";", 5, "1,234", "2", beside="0,5"), {}, [1.5, 2.5, 1.234, 2]),
        (file(";", 1, "1,5", "2,5"), file(",", 5, "1.234", "2.345"), {}, [1.5, 2.5, 1.234, 2.345]),
        (file(",", 1, "1,234", "12", beside="0.5"), file(";", 5, "2,5", "3456"), {}, [1234, 12, 2.5, 3456]),
        (file(";", 1, "1.234", "12"), file(",", 5, "1.234", "2"), {"decimal": "comma"}, [1234, 12, 1.234, 2]),
        (file(";", 1, "1.234", "12"), file(";", 5, "1.234", "2"), {"decimal": "comma"}, [1234, 12, 1234, 2]),
        (
            file(";", 1, "1,5", "2"),
            workbook({"a": pd.DataFrame({"haul": [5, 6], "x": [1.234, 3], "other": 1})}),
            {},
            [1.5, 2, 1.234, 3],
        ),
    ],
    ids=range(7),
)
def test_numbers(tmp_path, own, added, options, values):
    assert numbers(grown(tmp_path, own, added, **options).table, "x") == values


def test_a_decimal_mark_in_doubt_is_not_settled_by_a_file_that_is_saved_otherwise(tmp_path):
    clear, unclear = file(",", 1, "1.5", "2.5"), file(";", 5, "1.234", "2")
    assert refusal(lambda: grown(tmp_path, clear, unclear), "“1.234”, whose decimal mark").setting == "add"
    assert refusal(lambda: grown(tmp_path, unclear, clear), "old.csv").setting == "decimal"


def dates(sign, first, *cells):
    return file(sign, first, *cells, header="date")


@pytest.mark.parametrize(
    ("added", "options"),
    [
        (dates(",", 5, "03/04/2024", "05/04/2024"), {}),
        (dates(";", 5, "2024-04-03", "2024-04-05"), {}),
        (dates(",", 5, "04/03/2024", "04/05/2024", "04/25/2024"), {}),
        (dates(",", 5, "04/03/2024", "04/05/2024", "04/25/2024"), {"date_order": "dmy"}),
        (dates(",", 5, "45385", "45387"), {}),
    ],
)
def test_dates(tmp_path, added, options):
    survey = grown(tmp_path, dates(",", 1, "01/02/2023", "25/02/2023"), added, **options)
    assert moments(survey)[:4] == ["01 Feb", "25 Feb", "03 Apr", "05 Apr"]


def test_an_order_of_dates_in_doubt_is_asked_or_refused(tmp_path):
    added, iso = dates(";", 5, "03/04/2024", "05/04/2024"), dates(",", 1, "2023-02-01", "2023-02-25")
    assert refusal(lambda: grown(tmp_path, iso, added), "new.csv").setting == "date_order"
    assert moments(grown(tmp_path, iso, added, date_order="mdy")) == ["01 Feb", "25 Feb", "04 Mar", "04 May"]
    day_first = dates(",", 1, "01/02/2023", "25/02/2023")
    assert refusal(lambda: grown(tmp_path, day_first, added), "with the year first").setting == "add"


def test_whole_hours_are_not_taken_for_minutes(tmp_path):
    own = "haul,date,time\n1,2023-02-01,235\n2,2023-02-01,1410\n"
    refusal(
        lambda: grown(tmp_path, own, "haul,date,time\n3,2024-02-01,9\n4,2024-02-01,14\n"), "different ways"
    )
    survey = grown(tmp_path, own, "haul,date,time\n2,1 Feb 2023,14:10:00\n3,1 Feb 2024,09:00:00\n")
    assert read_moments(survey.table, ["date"], "time", ReadLog()).dt.hour.tolist() == [2, 14, 9]


def test_labels_and_codes_keep_the_earlier_spelling(tmp_path):
    own, added = (
        "station,species,count\n007,Cod,1\n012,Ling,2\n",
        "station,species,count\n7,LING,3\n9,COD,4\n",
    )
    table = grown(tmp_path, own, added).table
    assert (table.levels("station"), table.levels("species")) == (["007", "009", "012"], ["Cod", "Ling"])


@pytest.mark.parametrize("encoding", ["cp1250", "utf-8"])
def test_a_stated_code_page_serves_an_added_file_unless_that_is_unicode(tmp_path, encoding):
    own, added = (f"haul,site\n{haul},Račice\n{haul + 1},Račice\n" for haul in (1, 3))
    table = grown(tmp_path, own.encode("cp1250"), added.encode(encoding), encoding="cp1250").table
    assert (len(table), table.levels("site")) == (4, ["Račice"])


def test_times_of_six_digits_are_not_taken_for_dates(tmp_path):
    own, added = "haul,time\n1,101112\n2,111213\n", "haul;time\n3;121110\n4;90102\n"
    assert numbers(grown(tmp_path, own, added).table, "time") == [101112, 111213, 121110, 90102]

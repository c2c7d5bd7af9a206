import datetime as dt

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from surveys.dates import read_moments
from surveys.read_log import ReadLog
from surveys.table import Table
from tests.surveys.files import column_of, read, refusal


def moments(table, date=("x",), time=None):
    return [str(moment) for moment in read_moments(table, date, time, ReadLog())]


def times(folder, *cells, **options):
    table = read(folder, "d,t\n" + "".join(f'2024-01-31,"{cell}"\n' for cell in cells), **options).table
    return [moment[8:16] for moment in moments(table, ["d"], "t")]


@pytest.mark.parametrize(
    "cell",
    [
        *(
            "2024-01-31",
            "2024/1/31",
            "31/01/2024",
            "1/31/2024",
            "31.01.2024",
            "31.1.2024.",
            "20240131",
            "31012024",
        ),
        *(
            "31 Jan 2024",
            "31-JAN-24",
            "31JAN2024",
            "January 31, 2024",
            "Jan 31st 2024",
            "2024-Jan-31",
            "45322",
        ),
        *("31. januar 2024", "31 janv. 2024", "31 de enero de 2024", "Wed, 31 Jan 2024", "2024年1月31日"),
    ],
)
def test_spellings_of_a_date(tmp_path, cell):
    assert moments(column_of(tmp_path, cell)) == ["2024-01-31 00:00:00"]


@pytest.mark.parametrize(
    "cell",
    [
        *(
            "2024-01-31T14:30",
            "2024-01-31 14:30:00.000",
            "1/31/2024 2:30 PM",
            "31.01.2024 14.30",
            "2024-01-31 1430",
        ),
        *("31JAN2024:14:30:00", "20240131T143000", "45322.6041666667", "31/01/2024 14h30", "202401311430"),
        "31 Jan 24 14:30",
    ],
)
def test_spellings_of_a_date_with_its_time(tmp_path, cell):
    assert moments(column_of(tmp_path, cell)) == ["2024-01-31 14:30:00"]


def test_offsets_give_utc(tmp_path):
    table = column_of(tmp_path, "2024-01-31T12:00Z", "2024-01-31 13:00+01:00", "2024-01-31 08:30:00 -0330")
    assert set(moments(table)) == {"2024-01-31 12:00:00+00:00"}
    refusal(lambda: moments(column_of(tmp_path, "2024-01-31T12:00Z", "2024-01-31T12:00")), "offset")


def test_day_and_month_either_way_round_is_a_question(tmp_path):
    error = refusal(lambda: moments(column_of(tmp_path, "02/02/2024", "01/02/2024")), "01/02/2024")
    assert (error.setting, list(error.answers)) == ("date_order", ["dmy", "mdy"])
    assert moments(column_of(tmp_path, "01/02/2024", date_order="mdy")) == ["2024-01-02 00:00:00"]
    assert moments(column_of(tmp_path, "2024-02-01", date_order="mdy")) == ["2024-02-01 00:00:00"]


def test_the_whole_column_decides_the_order(tmp_path):
    table = column_of(tmp_path, "01/02/2024", "13/02/2024").take([True, False])
    assert moments(table) == ["2024-02-01 00:00:00"]


def test_two_digit_years(tmp_path):
    assert moments(column_of(tmp_path, "01/02/24", "28/02/24"))[0] == "2024-02-01 00:00:00"
    assert moments(column_of(tmp_path, "13/07/82"))[0] == "1982-07-13 00:00:00"
    assert "ymd" in refusal(lambda: moments(column_of(tmp_path, "24/02/01", "24/02/28"))).answers


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["13/01/2024", "01/13/2024"], "different orders"),
        (["2024-01-02", "2024-02-02", "13/02/2024"], "swapped"),
        (["2024-01-31", "2024-02-30"], "line 3"),
        (["2024-01-31 10:00", "2024-01-31 25:00"], "line 3"),
        (["2024-01-31 10:00 AST"], "line 2"),
        (["2018"], "not a date"),
    ],
)
def test_impossible_dates_are_refused(tmp_path, cells, cause):
    refusal(lambda: moments(column_of(tmp_path, *cells)), cause)


def test_a_missing_date_or_time_is_not_midnight(tmp_path):
    assert moments(column_of(tmp_path, "2024-01-31 10:00", "2024-01-31", "NA", "-9"))[1:] == ["NaT"] * 3
    assert times(tmp_path, "235", "", "-9") == ["31 02:35", "", ""]


def test_spellings_of_a_time(tmp_path):
    cells = "235", "0235", "2:35", "02:35:00", "2h35", "2:35 am", "235.0", "1899-12-30 02:35:00"
    assert set(times(tmp_path, *cells)) == {"31 02:35"}
    assert times(tmp_path, "5", "2400", "24:00", "12:05 AM") == [
        "31 00:05",
        "01 00:00",
        "01 00:00",
        "31 00:05",
    ]


def test_times_as_bare_numbers(tmp_path):
    assert times(tmp_path, "2", "14") == ["31 02:00", "31 14:00"]
    assert times(tmp_path, "2.5", "14.75") == ["31 02:30", "31 14:45"]
    assert times(tmp_path, "0.25", "0.5") == ["31 06:00", "31 12:00"]
    assert times(tmp_path, "23500", "143000") == ["31 02:35", "31 14:30"]
    assert refusal(lambda: times(tmp_path, "2.30", "14.45")).setting == "time_format"
    assert times(tmp_path, "2.30", time_format="hh.mm") == ["31 02:30"]
    refusal(lambda: times(tmp_path, "235", "1275"), "line 3")


def test_year_month_and_day_in_three_columns(tmp_path):
    table = read(tmp_path, "y,m,d\n2024,2,29\n2023,mai,1\n2024,-9,1\n2024,2,29\n2023,2,29\n").table
    days = [moment[:10] for moment in moments(table.head(4), "ymd")]
    assert days == ["2024-02-29", "2023-05-01", "NaT", "2024-02-29"]
    refusal(lambda: moments(table, "ymd"), "Line 6")


@given(
    st.lists(st.datetimes(dt.datetime(1950, 1, 1), dt.datetime(2049, 1, 1)), max_size=6),
    st.sampled_from(["%Y-%m-%dT%H:%M:%S", "%d/%m/%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%d-%b-%y %H:%M:%S"]),
)
def test_any_moment_survives_its_spelling(stamps, spelling):
    stamps = [stamp.replace(microsecond=0) for stamp in [*stamps, dt.datetime(2020, 3, 25)]]
    table = Table("t", pd.DataFrame({"x": [s.strftime(spelling) for s in stamps]}), np.arange(len(stamps)))
    assert moments(table) == list(map(str, stamps))


def test_a_date_may_end_in_z_as_xml_writes_it(tmp_path):
    table = read(tmp_path, "day,time\n2021-08-21Z,05:02:30.500Z\n2021-08-22Z,23:00:00.000Z\n").table
    assert str(read_moments(table, ["day"], "time", ReadLog())[0]) == "2021-08-21 05:02:30.500000+00:00"

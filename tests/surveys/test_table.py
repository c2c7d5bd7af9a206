import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from surveys.keys import is_unique
from surveys.read_log import ReadLog
from surveys.table import Table
from tests.surveys.files import column_of, numbers, read, refusal


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["12.5", "1e3", "+2", ".5", "7.", "10.07E0"], [12.5, 1000, 2, 0.5, 7, 10.07]),
        (["12,5", "1,234", "3"], [12.5, 1.234, 3]),
        (["0,125", "1,234"], [0.125, 1.234]),
        (["1,234.5", "1,234"], [1234.5, 1234]),
        (["1.234,5", "1.234"], [1234.5, 1234]),
        (["1,234,567", "1,234"], [1234567, 1234]),
        (["1 234", "1\u00a0234,5", "1\u202f000", "1'234"], [1234, 1234.5, 1000, 1234]),
        (["１２", " 3 "], [12, 3]),
        (["1.234", "2.345"], [1.234, 2.345]),
        (["3", "NA", "n/a", ".", "", "-9", "-999", "-9.00", "#DIV/0!"], [3] + [None] * 8),
    ],
)
def test_numbers_as_people_write_them(tmp_path, cells, expected):
    assert numbers(column_of(tmp_path, *cells), "x") == expected


@pytest.mark.parametrize("cell", ["about 3", "inf", "1e999", "12,5", "1_000", "10²", "5+", "1 2", "-1"])
def test_anything_else_is_refused_by_its_line(tmp_path, cell):
    table = column_of(tmp_path, "1.5", "2.5", cell)
    error = refusal(lambda: numbers(table, "x"), "line 4")
    assert list(error.answers) == [cell]
    assert numbers(column_of(tmp_path, "1.5", "2.5", cell, missing=cell), "x") == [1.5, 2.5, None]


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [
        ('a,x\nu,"1,234"\nv,7\n', 1234, 1.234),
        ("a;x\nu;1.234\nv;7\n", 1.234, 1234),
        ("a\tx\nu\t1.234\nv\t7\n", 1.234, 1234),
    ],
)
def test_a_mark_that_could_be_either_is_a_question_when_the_column_is_used(tmp_path, text, point, comma):
    table = read(tmp_path, text).table
    assert refusal(lambda: numbers(table, "x")).setting == "decimal"
    assert numbers(read(tmp_path, text, decimal="point").table, "x") == [point, 7]
    assert numbers(read(tmp_path, text, decimal="comma").table, "x") == [comma, 7]


def test_other_columns_settle_the_mark(tmp_path):
    assert numbers(read(tmp_path, "w;x\n0,5;1.234\n2,25;7\n").table, "x") == [1234, 7]
    assert numbers(read(tmp_path, "w;x\n0,5;1,234\n2,25;7\n").table, "x") == [1.234, 7]
    assert numbers(read(tmp_path, 'w,x\n0.5,"1,234"\n2.25,7\n').table, "x") == [1234, 7]


def test_a_filter_does_not_change_how_a_column_is_read(tmp_path):
    assert numbers(column_of(tmp_path, "1,234", "12,5").take([True, False]), "x") == [1.234]


def test_text_in_a_row_that_is_filtered_out_does_no_harm(tmp_path):
    assert numbers(column_of(tmp_path, "1", "2", "broken").take([True, True, False]), "x") == [1, 2]


def test_minus_nine_is_a_real_longitude_but_minus_999_is_not(tmp_path):
    table = column_of(tmp_path, "-9", "−8.5", "-999", "-99")
    assert numbers(table, "x", signed=True) == [-9, -8.5, None, -99]


def test_codes_are_reported(tmp_path):
    log = ReadLog()
    column_of(tmp_path, "3", "-9", "NA", "-9", "999").numbers("x", log)
    assert "“-9” and “NA” in 3 rows, taken as missing" in log.notes[0]
    assert "“999” in 1 row, taken as real" in log.notes[1]


def test_labels_stay_text_in_natural_order(tmp_path):
    table = column_of(tmp_path, "10", "NA", "007", "18E8", "", "2")
    assert table.levels("x") == ["2", "007", "10", "18E8", "NA"]
    assert table.labels("x").isna().tolist() == [False] * 4 + [True, False]
    assert table.take([True] + [False] * 5).levels("x") == ["10"]
    assert not column_of(tmp_path, "18E8", "28E0").is_numeric("x")


def test_whole_numbers_saved_as_floats_give_the_same_labels(tmp_path):
    assert column_of(tmp_path, "12.0", "3.0", "12").levels("x") == ["3", "12"]
    assert column_of(tmp_path, "1.0", "1.1", "1.10").levels("x") == ["1.0", "1.1", "1.10"]


def test_names_match_whatever_their_case_or_spacing(tmp_path):
    table = read(tmp_path, 'Length cm,"Total\nWeight",age,AGE\n1,2,3,4\n').table
    assert [table.find(name) for name in ("LENGTH_CM", "totalweight", "AGE")] == [
        "Length cm",
        "Total Weight",
        "AGE",
    ]
    refusal(lambda: table.find("Age"), "more than one column")
    refusal(lambda: table.find("sex"), "It has Length cm")


def test_a_survey_pickles_and_is_read_from_many_threads(tmp_path):
    survey = read(tmp_path, "site,x\n" + "".join(f"s{n % 7},{n}\n" for n in range(500)))
    survey.table.labels("site")
    table = pickle.loads(pickle.dumps(survey)).table
    with ThreadPoolExecutor(8) as pool:
        found = set(pool.map(lambda _: (sum(numbers(table, "x")), len(table.levels("site"))), range(16)))
    assert found == {(124750, 7)}


def test_changing_the_labels_given_out_does_not_change_the_table(tmp_path):
    table = column_of(tmp_path, "a", "b")
    labels = table.labels("x")
    labels[0] = "b"
    assert table.labels("x").tolist() == ["a", "b"]


def test_a_long_column_with_few_repeats_still_finds_them(tmp_path):
    table = read(tmp_path, "id,x\n" + "".join(f"{n},1\n" for n in [*range(90_000), " 5"])).table
    assert not is_unique(table, ["id"])
    assert is_unique(table.head(90_000), ["id"])
    assert numbers(table, "id")[-2:] == [89_999, 5]


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False, min_value=-900), min_size=1, max_size=8))
def test_floats_survive_exactly(values):
    table = Table("t", pd.DataFrame({"x": list(map(repr, values))}), np.arange(len(values)))
    assert numbers(table, "x", signed=True) == values


@pytest.mark.parametrize("cell", ["<1", "< 0.05 kg", ">100", "trace"])
def test_a_limit_is_refused_with_no_offer_to_drop_it(tmp_path, cell):
    table = column_of(tmp_path, "1.5", "2.5", cell)
    assert refusal(lambda: numbers(table, "x"), "line 4.*would bias").answers == {}
    assert numbers(column_of(tmp_path, "1.5", "2.5", cell, missing=cell), "x") == [1.5, 2.5, None]


def test_a_long_column_of_serial_numbers_is_read_as_a_short_one_is(tmp_path):
    cells = ["", "007", "-9", "55", *map(str, range(1000, 3000))]
    short, long = (column_of(tmp_path, *each, missing=["55"]) for each in (cells[:9], cells))
    assert numbers(long, "x") == [None, 7, None, None, *range(1000, 3000)]
    assert numbers(long, "x")[:9] == numbers(short, "x")
    assert long.levels("x")[:7] == short.levels("x")

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from surveys.filters import apply_filters, condition, condition_column, worded_condition
from surveys.read_log import ReadLog
from surveys.table import Table
from tests.surveys.files import column_of, refusal


@pytest.mark.parametrize(
    ("cells", "text", "expected"),
    [
        ("463|463.0|464.5|46", "X = 463", "463|463.0"),
        ("463|464|465", "x=463.0, 465", "463|465"),
        ("7|007|07", "x=7", "7"),
        ("7|007|07", "x=007", "007"),
        ("1.1|1.10|1.2", "x=1.10", "1.10"),
        ("F|f|M", "x=f", "f"),
        ("F|M", "x=f", "F"),
        ("F|M|U", "x!=U", "F|M"),
        ("Hake, silver|Hake|silver", "x=Hake, silver", "Hake, silver"),
        ("Hake, silver|Hake|Cod", 'x="Hake, silver",Cod', "Hake, silver|Cod"),
        ("1981|1982|1986|1987|NA", "x=1982..1986", "1982|1986"),
        ("462|463|465|466|470", "x=463-465,470", "463|465|470"),
        ("10-14|10|12", "x=10-14", "10-14"),
        ("-9|0|49|50", "x=..49", "0|49"),
        ("-9|-8.5|3", "x=-10..0", "-9|-8.5"),
        ("2,5|3,5", "x=3..", "3,5"),
        ("31/01/2024 23:00|01/02/2024", "x=..2024-01-31", "31/01/2024 23:00"),
    ],
)
def test_what_a_filter_keeps(tmp_path, cells, text, expected):
    kept = apply_filters(column_of(tmp_path, *cells.split("|")), [text], ReadLog())
    assert kept.cells["x"].tolist() == expected.split("|")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x=G", "holds “F” and “M”"),
        ("x>=3", "not a filter"),
        ("x=5..1", "backwards"),
        ("x=a..b", "nor a range"),
    ],
)
def test_a_filter_that_cannot_work_says_why(tmp_path, text, cause):
    refusal(lambda: apply_filters(column_of(tmp_path, "F", "M"), [text], ReadLog()), cause)


def test_a_value_that_no_row_has_is_noted(tmp_path):
    log = ReadLog()
    apply_filters(column_of(tmp_path, "F", "M"), ["x=F,Q"], log)
    assert log.notes == (
        "The filter “x=F,Q” keeps 1 of 2 rows of data.csv.",
        "No row has “Q” in column “x”.",
    )


LABELS = st.text('ab,"=!.', min_size=1, max_size=4)


@given(LABELS, st.lists(LABELS, min_size=2, max_size=5, unique=True), st.integers(1, 2))
def test_any_column_and_labels_survive_being_written_as_a_filter(name, labels, count):
    table = Table("t", pd.DataFrame({name: labels}), np.arange(len(labels)))
    text = condition(name, labels[:count])
    assert condition_column(text) == name
    assert apply_filters(table, [text], ReadLog()).cells[name].tolist() == labels[:count]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("sex=F", "sex F"),
        ("STRAT!=463, 464,470..475", "STRAT other than 463, 464 or 470–475"),
        ("age=..49", "age up to 49"),
        ("lon=-65..-60", "lon -65 to -60"),
        ("day=2020-01-01..", "day from 2020-01-01"),
        ('site="Bay, east",a..b', "site Bay, east or a..b"),
        ("sex=", "sex blank"),
    ],
)
def test_a_filter_reads_as_part_of_a_sentence(text, words):
    assert worded_condition(text) == words

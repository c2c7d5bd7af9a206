"""Truncated and mangled files give a result or a clear message, never another exception."""

import contextlib
import functools
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.errors import InputError
from components.catalogue import NAMES
from surveys.dates import read_moments
from surveys.filters import apply_filters
from surveys.mapping.guess import guess_roles
from surveys.read_log import ReadLog
from surveys.templates import template
from surveys.wide import suggest_wide
from tests.surveys.datras.exchange import block
from tests.surveys.files import read
from tests.surveys.savers import SAVERS

JUNK = st.binary(max_size=3) | st.sampled_from(
    [
        b'"',
        b",",
        b";",
        b"\t",
        b"\n",
        b"\r",
        b"\0",
        b"\xff",
        b"-9",
        b"NA",
        b"1e308",
        b" ",
        b"\xef\xbb\xbf",
        b"9" * 30,
    ]
)
EDITS = st.lists(
    st.tuples(st.floats(0, 1), st.sampled_from([0, 1, 1, 5, 40, 10**9]), JUNK), min_size=1, max_size=4
)


@functools.cache
def original(way):
    if way == "datras":
        records = block("HL", {"CatCatchWgt": 500}, {"Sex": "F", "SpecVal": 4, "TotalNo": 3}, {"HaulNo": 2})
        return (block("HH", {}, {"HaulNo": 2, "BycSpecRecCode": 0}) + records + block("CA", {}, {})).encode()
    return SAVERS[way](template("diurnal"))


def mangled(data, edits):
    for place, removed, added in edits:
        at = int(place * len(data))
        data = data[:at] + added + data[at + removed :]
    return data


def use(survey):
    """Every way in which the analyses look at a table."""
    suggest_wide(survey)
    for analysis in NAMES:
        guess_roles(survey, analysis)
    for table in filter(None, [survey.table, survey.hauls]):
        for name in table.columns[:7]:
            assert len(table.labels(name)) == len(table)
            for action in (
                functools.partial(table.numbers, name),
                functools.partial(read_moments, table, [name], None),
                functools.partial(read_moments, table, [table.columns[1 % len(table.columns)]], name),
                functools.partial(apply_filters, table, [f"{name}=1..5,x"]),
            ):
                with contextlib.suppress(InputError):
                    action(ReadLog())


def result_or_message(content, **others):
    with tempfile.TemporaryDirectory() as folder:
        try:
            survey = read(Path(folder), content, **others)
        except InputError as error:
            return str(error).endswith((".", "?")) and ".csv" in str(error)
    use(survey)
    return len(survey.table) > 0 or len(survey.left_out) > 0


@pytest.mark.slow
@pytest.mark.parametrize("way", [*SAVERS, "datras"])
@settings(max_examples=8)
@given(edits=EDITS)
def test_a_mangled_file(way, edits):
    assert result_or_message(mangled(original(way), edits))


@pytest.mark.slow
@given(EDITS)
def test_a_mangled_lookup_table(edits):
    lookup = mangled(b"haul,vessel\nH1,a\nH2,b\nH3,b\n", edits)
    assert result_or_message(original("gzip"), joins=[lookup], hauls=lookup or None)


@given(st.binary(max_size=60) | st.text('a1,;."\n\t -', max_size=40).map(str.encode))
def test_noise(content):
    assert result_or_message(content)

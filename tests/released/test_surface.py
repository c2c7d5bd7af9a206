"""A program written against a release keeps working: names are added, and never taken away."""

import json

import pytest

import catchlight
from surveys.examples.listing import EXAMPLES
from tests.released import surface

RELEASED = json.loads(surface.RECORD.read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    surface.write_inputs(folder)
    return folder


def test_every_released_flag_remains_and_takes_what_it_took():
    today = surface.flags()
    for command, flags in RELEASED["flags"].items():
        assert {flag: today[command].get(flag) for flag in flags} == flags


@pytest.mark.slow
@pytest.mark.parametrize("run", RELEASED["outputs"])
def test_every_released_table_column_and_verdict_remains(run, folder):
    today = surface.output(run, folder)
    lost = {
        part: set(names.split()) - set(today.get(part, ()))
        for part, names in RELEASED["outputs"][run].items()
    }
    assert {part: names for part, names in lost.items() if names} == {}


def test_every_released_attribute_of_a_result_remains():
    result = catchlight.growth(EXAMPLES["growth"].simulate().head(80), replicas=99, seed=5)
    assert "linf" in result.tables["fits"]
    assert isinstance(result.verdicts["headline"].sentence + result.verdicts["headline"].detail, str)
    assert {check.status for check in result.checks.values() if check.text} <= {"ok", "warning", "failed"}
    assert result.notes[0].startswith("Columns guessed")
    assert list(result.left_out) == ["file", "line", "reason"]
    assert result.units["length"] == "mm"
    assert result.seed == 5
    assert result.details.keys()
    assert issubclass(catchlight.InputError, ValueError)


def test_the_day_and_night_subject_reads_as_it_was_released():
    choices = {"clock": "utc", "only": "Haddock", "lengths": "0..15", "replicas": 99}
    result = catchlight.diurnal(EXAMPLES["diurnal"].simulate(), **choices)
    assert result.units["subject"] == " of Haddock (0–15 cm)"

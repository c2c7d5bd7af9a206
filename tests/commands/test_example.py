import shlex
from pathlib import Path

import pytest

from pages.catalogue import NAMES, analysis_named


@pytest.mark.parametrize("name", NAMES)
def test_an_example_says_it_is_simulated_and_suggests_a_command_that_works(catchlight, name):
    told, command = catchlight("example", name, "my example.csv").err.splitlines()
    assert "simulated" in told.lower()
    quick = [
        f"--{size}=99" for size in ("sets", "replicas") if size in analysis_named(name).settings.model_fields
    ]
    assert catchlight(*shlex.split(command)[1:], *quick, "--json").json["verdicts"]["headline"]


def test_an_example_can_be_written_again_but_not_over_other_data(catchlight, fish):
    assert [catchlight("example", "growth", "example.csv").status for _ in range(2)] == [0, 0]
    before = Path("fish.csv").read_bytes()
    assert "holds something else" in catchlight("example", "growth", "fish.csv").complaint
    assert Path("fish.csv").read_bytes() == before


def test_an_example_is_not_passed_off_as_another_format(catchlight):
    assert ".csv" in catchlight("example", "growth", "example.xlsx").complaint

import shlex
from pathlib import Path

import pytest

from surveys.examples.listing import EXAMPLES


@pytest.mark.slow
@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_says_it_is_simulated_and_suggests_commands_that_work(catchlight, name):
    told, *commands = catchlight("example", name, "my example.csv").err.splitlines()
    assert "simulated" in told.lower()
    assert commands
    for _, analysis, *words in map(shlex.split, commands):
        quick = "--sets=99" if analysis == "weights" else "--replicas=99"
        assert catchlight(analysis, *words, quick, "--json").json["verdicts"]["headline"]


def test_an_unknown_example_is_answered_with_the_known_ones(catchlight):
    assert "growth and trawl" in catchlight("example", "cod", "cod.csv").complaint


def test_an_example_can_be_written_again_but_not_over_other_data(catchlight, fish):
    assert [catchlight("example", "growth", "example.csv").status for _ in range(2)] == [0, 0]
    before = Path("fish.csv").read_bytes()
    assert "holds something else" in catchlight("example", "growth", "fish.csv").complaint
    assert Path("fish.csv").read_bytes() == before


def test_an_example_is_not_passed_off_as_another_format(catchlight):
    assert ".csv" in catchlight("example", "growth", "example.xlsx").complaint

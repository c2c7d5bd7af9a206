"""The species of one step, dealt into lanes that stop, resume and gather."""

import io

import pandas as pd
import pytest

import catchlight
from analysis.work import QUIETLY
from service.analyses.each_species import EachSpecies
from service.analyses.summary import ANALYSIS, ROWS
from service.jobs.lanes import Lanes
from service.jobs.tickets import Lane
from service.summary.plan import plan_by_guesses
from tests.support.samples import as_csv, flat_survey

FRAME = flat_survey(species=list("ABCDE"))
FIRST, SECOND = Lane(0, 2), Lane(1, 2)


@pytest.fixture
def lanes_for(service):
    content = as_csv(FRAME)
    dataset = service.workspace("anna").add("survey.csv", io.BytesIO(content), len(content))

    def lanes_for(**options):
        plan = plan_by_guesses(service.cache.survey(dataset), {"clock": "utc", **options})
        return Lanes(service.cache, dataset, ANALYSIS, ROWS, plan)

    return lanes_for


@pytest.fixture
def computed(monkeypatch):
    """The species that have been worked on, in order."""
    names, part = [], EachSpecies.part

    def counting(step, species, *rest):
        names.append(species)
        return part(step, species, *rest)

    monkeypatch.setattr(EachSpecies, "part", counting)
    return names


def run(lanes, lane, *, gives_way=False):
    lanes.run(lane, QUIETLY, lambda: gives_way)


def test_lanes_that_give_way_lose_nothing_and_end_with_the_command_s_numbers(lanes_for, computed):
    lanes = lanes_for()
    assert lanes.so_far() is None
    run(lanes, FIRST, gives_way=True)
    assert lanes.so_far().verdicts["headline"].sentence == "1 of 5 species are done."
    assert list(lanes.unfinished(2).values()) == [FIRST, SECOND]
    run(lanes, SECOND)
    assert (list(lanes.unfinished(2).values()), lanes.cache.stored(lanes.key)) == ([FIRST], None)
    run(lanes, FIRST)
    assert sorted(computed) == list("ABCDE")
    expected = catchlight.summary(FRAME, clock="utc").tables["species"]
    pd.testing.assert_frame_equal(lanes.cache.stored(lanes.key).tables["species"], expected)


def test_a_verdict_on_the_first_rows_is_never_taken_back(lanes_for):
    lanes = lanes_for()
    run(lanes, FIRST)
    early = lanes.so_far().tables["species"].set_index("species")["q_day_night"].dropna()
    run(lanes, SECOND)
    final = lanes.cache.stored(lanes.key).tables["species"].set_index("species")["q_day_night"]
    assert len(early)
    assert (final[early.index] <= early).all()


def test_lanes_that_end_at_the_same_moment_leave_one_job_to_gather(lanes_for):
    lanes = lanes_for()
    for key in lanes.keys(2):
        lanes.cache.keep(key, True)
    assert lanes.unfinished(2) == {lanes.key: None}
    run(lanes, None)
    assert len(lanes.cache.stored(lanes.key).tables["species"]) == 5


def test_a_lower_threshold_computes_only_the_new_rows_and_another_choice_all(lanes_for, computed):
    third = int(FRAME["species"].value_counts().iloc[2])
    run(lanes_for(min_hauls=third), Lane(0, 1))
    assert len(computed) == 3
    run(lanes_for(), Lane(0, 1))
    assert len(computed) == 5
    run(lanes_for(where=["year=2016..2020"]), Lane(0, 1))
    assert len(computed) == 10

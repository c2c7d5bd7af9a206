import json

import pytest

from components.blocks import DisplayTable, Figure, flattened
from components.weights.sections import PRESENTATION
from service.analyses.weights import FIT
from tests.support.weights import CONTROLS, PERIODS, analyse, catch, settings_of, survey_of

NAME = "<b>cod</b> %{x}"
GROUPS = [catch(NAME, period, passes=passes, factor=0.3 if (period, passes) == ("after", 4) else 1)
          for period in ("before", "after", "later") for passes in (0, 4)]  # fmt: skip
AWKWARD = [
    catch("few", "before", 2),
    catch("gone", "before"),
    catch("flat", "before").eval("weight = 2 * count"),
    catch("flat", "after").eval("weight = 3 * count"),
    catch("never", "before").assign(count=0, weight=0),
]


def drawn(result, settings):
    sections = [section for section in (PRESENTATION.main, *PRESENTATION.tabs) if section.applies(settings)]
    return flattened([block for section in sections for block in section.build(result, settings)])


@pytest.mark.parametrize("only", [NAME, "few", "gone", "flat", "never", None])
def test_every_section_draws_every_kind_of_case(only):
    extras = dict.fromkeys(("all_species", "plan", "recovery"), bool(only))
    choices = {**PERIODS, **CONTROLS, **extras, "only": only, "sets": 99}
    result, settings = analyse(*GROUPS, *AWKWARD, **choices), settings_of(**choices)
    blocks = drawn(result, settings)
    named = [block.name for block in blocks if isinstance(block, Figure | DisplayTable)]
    assert len(named) == len(set(named))
    assert {"weight-ratios", "all-cases", "affected", "xi-against-k", "cases-left-out"} <= set(named)
    plots = json.dumps([block.plot for block in blocks if isinstance(block, Figure)], allow_nan=False)
    assert "<b>cod" not in plots
    for table in (block for block in blocks if isinstance(block, DisplayTable)):
        assert all(column.worded(value) for column in table.columns for value in table.frame[column.name])
    assert "Benjamini-Hochberg" in PRESENTATION.methods(result, settings)


def test_the_fit_draws_before_its_simulation_and_hovering_names_the_sample():
    frames = [frame.assign(haul=[f"H{row}" for row in range(len(frame))]) for frame in GROUPS]
    settings = settings_of(**PERIODS, only=NAME, sample="haul")
    result = FIT.run(FIT.tidier(survey_of(*frames), settings), settings)
    traces = drawn(result, settings)[0].plot["data"]
    assert not any(trace.get("fill") for trace in traces)
    assert [sum("Sample H" in text for text in trace["text"]) for trace in traces if "text" in trace] == [
        30,
        30,
    ]

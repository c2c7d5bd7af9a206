import numpy as np
import pandas as pd
import pytest

from components.growth.size_at_age import year_blocks
from components.growth.view import GrowthView
from tests.analysis.growth.simulated import run, settings_for, survey_of


@pytest.mark.parametrize(("oldest", "step"), [(11, 1), (40, 3)])
def test_every_age_is_drawn_or_else_ages_at_even_steps(oldest, step):
    rows = pd.MultiIndex.from_product([range(2001, 2004), range(1, oldest + 1), range(4)]).to_frame(False)
    year, age = rows[0], rows[1]
    length = 100 * -np.expm1(-0.2 * age) * np.random.default_rng(1).lognormal(0, 0.05, len(rows))
    survey = survey_of(pd.DataFrame({"site": "A", "year": year, "age": age, "length": length}))
    result = run("fits", survey, year="year").then(run("size_at_age", survey, year="year"))
    figure = year_blocks(GrowthView(result, settings_for(survey, year="year")))[1]
    traces = figure.plot["data"]
    assert [trace["name"] for trace in traces] == [f"Age {age}" for age in range(1, oldest + 1, step)]
    assert len({(trace["line"]["color"], trace["line"]["dash"]) for trace in traces}) == len(traces)
    assert ("One age in 3 is drawn" in figure.caption) == (step > 1)

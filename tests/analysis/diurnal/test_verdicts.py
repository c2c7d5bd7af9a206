import numpy as np
import pytest

import catchlight
from analysis.diurnal.shapes import Shape
from benchmarks.diurnal_surveys import SimulatedSurvey


@pytest.mark.parametrize(
    ("dawn", "headline", "density"),
    [(7.0, "times night catches", ": adjust"), (0.6, "no clear day level and night level", "cannot tell")],
)
def test_a_dip_at_midnight_alone_is_not_called_a_day_night_ratio(tmp_path, dawn, headline, density):
    survey = SimulatedSurvey(days=150, hauls_a_day=8, d=3, sd=0.5, shape=Shape("logistic", dawn))
    survey.frame(np.random.default_rng(1)).to_csv(tmp_path / "hauls.csv", index=False)
    verdicts = catchlight.diurnal(
        tmp_path / "hauls.csv", count="n", date="when", clock="solar", replicas=99
    ).verdicts
    assert headline in verdicts["headline"].sentence
    assert density in verdicts["density"].sentence

"""Small simulated surveys for the tests of the weights analysis."""

import numpy as np
import pandas as pd

from analysis.weights.options import PlanOptions
from service.analyses.weights import ANALYSIS
from surveys.survey import Survey
from surveys.table import Table

ROLES = {"count": "count", "weight": "weight", "species": "species"}
PERIODS = {"period": "period", "before": "before", "after": "after"}
CONTROLS = {"treatment": "passes", "treated": "4", "controls": "0"}


def catch(species, period, n=15, *, passes=4, factor=1.0, shape=2.0, mean_count=4, haul_effect=0.0, seed=0):
    rng = np.random.default_rng([seed, passes, *f"{species}{period}".encode()])
    counts = rng.geometric(1 / mean_count, n)
    weights = rng.gamma(counts * shape, factor) * rng.lognormal(0, haul_effect, n)
    labels = {"species": species, "period": period, "passes": passes}
    return pd.DataFrame({**labels, "count": counts, "weight": weights})


def survey_of(*frames):
    frame = pd.concat(frames, ignore_index=True)
    cells = frame.astype(object).where(frame.notna(), "").astype(str)
    return Survey(table=Table("catch.csv", cells, np.arange(len(frame)) + 2))


def settings_of(**choices):
    return ANALYSIS.settings.parse({**ROLES, "sets": 199, **choices})


def options_of(**choices):
    return PlanOptions.of(settings_of(**choices))


def analyse(*frames, **choices):
    return ANALYSIS.run(survey_of(*frames), settings_of(**choices))

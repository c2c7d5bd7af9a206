"""The catch ratio's workload."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from analysis.diurnal.catch_ratio import fit_poisson
from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.lengths import LengthGroup
from analysis.diurnal.settings import DiurnalSettings
from analysis.work import generator
from benchmarks.diurnal_surveys import TRUE_SHAPE, SimulatedSurvey
from benchmarks.measures import Workload
from service.analyses.diurnal import ONE_SPECIES
from surveys.survey import Survey

_SETTINGS = DiurnalSettings(count="n", date=("when",), clock="solar", lon="lon", lat="lat")


def small_catches(years: int) -> pd.DataFrame:
    rng = generator(1, "catch ratio workload")
    frame = SimulatedSurvey(days=37, hauls_a_day=9, years=years).frame(rng)
    return frame.assign(n=rng.binomial(frame["n"].to_numpy(np.int64), 1e-4))


def catch_ratio(survey: Survey) -> Callable[[], object]:
    data = ONE_SPECIES(survey, _SETTINGS)
    catches = HaulCatches.of(data.hauls, data.counts(LengthGroup()))
    # As in the live fit, which has grouped the hauls by day already; R too gets its factor ready made.
    assert len(catches.days)
    return lambda: fit_poisson(catches, TRUE_SHAPE.g(TRUE_SHAPE.axis(catches)))


WORKLOADS = tuple(
    Workload(f"Diurnal catch ratio, {size}", "catch_ratio", 100, partial(small_catches, years), catch_ratio)
    for years, size in ((3, "999 hauls on 111 days"), (10, "3,330 hauls on 370 days"))
)

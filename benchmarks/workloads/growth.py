"""The growth workloads."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from analysis.growth.settings import GrowthSettings
from analysis.work import generator
from benchmarks.measures import Scaling, Workload, one_step
from service.analyses.growth import ANALYSIS, BOOTSTRAP
from surveys.survey import Survey
from surveys.table import Table

_BY_SITE = GrowthSettings(age="age", length="length", site="site")


def aged_fish(rows: int = 5600, sites: int = 8) -> pd.DataFrame:
    """Sites differ in both L∞ and k."""
    rng = generator(1, "growth workload")
    age, site = rng.integers(1, 16, rows), rng.integers(sites, size=rows)
    linf, k = rng.normal(100, 5, sites), rng.normal(0.2, 0.015, sites)
    length = linf[site] * -np.expm1(-k[site] * (age + 1)) * rng.lognormal(0, 0.08, rows)
    return pd.DataFrame({"site": site + 1, "age": age, "length": length.round(1)})


def whole_analysis(rows: int) -> Callable[[], object]:
    frame = aged_fish(rows, sites=10)
    return lambda: ANALYSIS.run(Survey(table=Table("simulated", frame, np.arange(rows) + 2)), _BY_SITE)


WORKLOADS = (
    Workload(
        "VBGF bootstrap, 8 sites and their pool × 1,000 replicas",
        "site_bootstrap",
        50,
        aged_fish,
        one_step(BOOTSTRAP, _BY_SITE),
    ),
)
SCALING = Scaling("Growth", 10_000, whole_analysis)

"""The growth workload: female lingcod in eight bands of latitude, as R's baseline has them."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from analysis.growth.settings import GrowthSettings
from analysis.work import QUIETLY, generator
from benchmarks.measures import Scaling, Workload
from service.analyses.growth import ANALYSIS, BOOTSTRAP
from surveys.options import NamedFile, Source
from surveys.read import read_survey
from surveys.survey import Survey
from surveys.table import Table


def _site_bootstrap(data: Path) -> Callable[[], object]:
    """The whole step, bands and intervals included, but for the pooled ninth curve that R does not fit."""
    path = data / "growth" / "lingcod.csv"
    settings = GrowthSettings(age="Age_years", length="Length_cm", site="Band", where=("Sex=F",))
    animals = ANALYSIS.steps[0].tidier(read_survey(Source(NamedFile(path, path.name))), settings)
    return lambda: BOOTSTRAP.run(replace(animals, grouping=None), settings, QUIETLY)


def _whole_analysis(rows: int) -> Callable[[], object]:
    rng = generator(1, "scaling")
    age, site = rng.integers(1, 16, rows), rng.integers(10, size=rows)
    length = (90 + 2 * site) * -np.expm1(-0.2 * (age + 1)) * rng.lognormal(0, 0.08, rows)
    frame = pd.DataFrame({"site": site, "age": age, "length": length.round(1)})
    settings = GrowthSettings(age="age", length="length", site="site")
    return lambda: ANALYSIS.run(Survey(table=Table("simulated", frame, np.arange(rows) + 2)), settings)


WORKLOADS = (
    Workload(
        "VBGF bootstrap, 8 sites × 1,000 replicas", "growth_site_bootstrap_1000_replicas", 50, _site_bootstrap
    ),
)
SCALING = Scaling("Growth", 10_000, _whole_analysis)

"""The hierarchical growth model's workloads. Catchlight finds its own starting values; R is given them."""

from collections.abc import Callable

import numpy as np

from analysis.growth.settings import GrowthSettings
from benchmarks.measures import Scaling, Workload, one_step
from benchmarks.workloads.growth import aged_fish
from service.analyses.hierarchical import HIERARCHICAL
from surveys.survey import Survey
from surveys.table import Table

ANIMALS_A_SITE = 250
_MODEL = {"age": "age", "length": "length", "site": "site", "random": ("linf", "k")}


def many_sites(rows: int) -> Callable[[], object]:
    fish = aged_fish(rows, sites=rows // ANIMALS_A_SITE)
    fish["temperature"] = 10 + fish["site"] % 7
    survey = Survey(table=Table("simulated", fish, np.arange(rows) + 2))
    settings = GrowthSettings.parse(
        {**_MODEL, "covariate": "k=temperature", "variance": "power", "ar1": True}
    )
    return lambda: one_step(HIERARCHICAL, settings)(survey)()


WORKLOADS = (
    Workload(
        "One hierarchical fit, 5,600 fish",
        "one_fit",
        2,
        aged_fish,
        one_step(HIERARCHICAL, GrowthSettings.parse(_MODEL)),
    ),
)
SCALING = Scaling("Hierarchical growth, 250 animals a site", 5000, many_sites)

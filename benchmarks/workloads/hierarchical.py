"""The hierarchical growth model, as the page and the command line run it."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from analysis.growth.settings import GrowthSettings
from analysis.work import generator
from benchmarks.measures import Scaling, Workload
from benchmarks.rates.hierarchical import Situation
from service.analyses.hierarchical import HIERARCHICAL
from surveys.options import NamedFile, Source
from surveys.read import read_survey
from surveys.survey import Survey
from surveys.table import Table
from surveys.tidy.growth import WITH_COVARIATES

ANIMALS_A_SITE = 250


def lingcod(data: Path) -> Callable[[], object]:
    """The time includes the starting values, which R is given, and the tables and checks."""
    settings = GrowthSettings(
        age="Age_years", length="Length_cm", site="Band", where=("Sex=F",), random=("linf", "k")
    )
    animals = WITH_COVARIATES(
        read_survey(Source(NamedFile(data / "growth" / "lingcod.csv", "lingcod.csv"))), settings
    )
    return lambda: HIERARCHICAL.run(animals, settings)


def many_sites(rows: int) -> Callable[[], object]:
    situation = Situation(numbers=(ANIMALS_A_SITE,) * (rows // ANIMALS_A_SITE), linf_sd=1.2, power=0.5)
    animals = situation.simulate(generator(1, "scaling"))
    cells = animals.rows.join(animals.covariates, on="site").astype("str")
    survey = Survey(table=Table("simulated.csv", cells, np.arange(len(cells)) + 2))
    settings = GrowthSettings(
        age="age",
        length="length",
        site="site",
        random=("linf", "k"),
        covariate=("k=temperature",),
        variance=("power",),
        ar1=True,
    )
    return lambda: HIERARCHICAL.run(WITH_COVARIATES(survey, settings), settings)


WORKLOADS = (Workload("One hierarchical fit, 5,562 fish", "growth_mixed_one_fit", 2, lingcod),)
SCALING = Scaling("Hierarchical growth, 250 animals a site", 5000, many_sites)

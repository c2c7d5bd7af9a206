"""The weights workloads."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from analysis.weights.findings import case_fit_p, describe
from analysis.weights.options import SimulationOptions
from analysis.weights.settings import WeightsSettings
from analysis.work import QUIETLY, generator
from benchmarks.measures import Scaling, Workload
from service.analyses.weights import ANALYSIS
from surveys.options import NamedFile, Source
from surveys.read import read_survey
from surveys.survey import Survey
from surveys.table import Table


def goodness_of_fit(data: Path) -> Callable[[], object]:
    path = data / "weights" / "scotian-closure.csv"
    where = ("STRAT=463..465", "YEAR=..1986")
    settings = WeightsSettings(count="TOTNO", weight="TOTWGT", species="COMM", where=where, sets=9999)
    catches = ANALYSIS.steps[0].tidier(read_survey(Source(NamedFile(path, path.name))), settings)

    options = SimulationOptions.of(settings)

    def work() -> list[float]:
        fits = [(case, describe(case, options).fit) for case in catches.cases(options)]
        return [case_fit_p(case, fit, options, QUIETLY) for case, fit in fits if fit]

    return work


def before_and_after(rows: int) -> Callable[[], object]:
    rng = generator(1, "weights scaling")
    counts = rng.geometric(0.2, rows) - 1
    frame = pd.DataFrame(
        {
            "species": rng.choice(list("ABCDE"), rows),
            "period": rng.choice(["before", "after"], rows),
            "count": counts,
            "weight": rng.gamma(2.0 * counts).round(3),
        }
    ).astype(str)
    roles = {name: name for name in frame.columns}
    settings = WeightsSettings.parse({**roles, "before": "before", "after": "after", "sets": 999})
    return lambda: ANALYSIS.run(Survey(table=Table("simulated", frame, np.arange(rows) + 2)), settings)


WORKLOADS = (
    Workload(
        "Gamma goodness of fit, 15 species × 9,999 refitted sets",
        "weights_fit_9999_sets",
        25,
        goodness_of_fit,
    ),
)
SCALING = Scaling("Weights: five species, before and after, 999 sets", 600, before_and_after)

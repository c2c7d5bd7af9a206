"""The weights workloads."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from analysis.weights.findings import case_fit_p, describe
from analysis.weights.options import SimulationOptions
from analysis.weights.settings import WeightsSettings
from analysis.work import QUIETLY, generator
from benchmarks.measures import Scaling, Workload
from service.analyses.weights import ANALYSIS, CATCHES
from surveys.survey import Survey
from surveys.table import Table


def fifteen_species() -> pd.DataFrame:
    """From 6 to 34 samples a species, whose mean counts run from 2 to 200."""
    rng = generator(1, "weights workload")
    species = np.repeat(np.arange(15), np.arange(6, 36, 2))
    count = rng.geometric(1 / rng.permutation(np.geomspace(2, 200, 15))[species])
    weight = rng.gamma(count * rng.uniform(0.3, 3, 15)[species], 200)
    return pd.DataFrame({"species": species + 1, "count": count, "weight": weight.round(2)})


def goodness_of_fit(survey: Survey) -> Callable[[], object]:
    settings = WeightsSettings(count="count", weight="weight", species="species", sets=9999)
    catches, options = CATCHES(survey, settings), SimulationOptions.of(settings)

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
        "goodness_of_fit",
        25,
        fifteen_species,
        goodness_of_fit,
    ),
)
SCALING = Scaling("Weights: five species, before and after, 999 sets", 600, before_and_after)

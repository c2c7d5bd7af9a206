"""Times the first answers of the all-species weights table against the whole table at 99 sets.

The survey has the size of that in Naka et al. (2012): 267 samples of 800 species. Times are CPU seconds.
"""

import time

import numpy as np
import pandas as pd

from analysis.weights.settings import WeightsSettings
from analysis.work import generator
from benchmarks.reporting import parser, print_machine, print_table
from service.analyses.weights import ANALYSIS, CASES, CATCHES
from surveys.survey import Survey
from surveys.table import Table

SAMPLES = 267


def seabed_survey(species: int, years: int, step: float) -> Survey:
    """Each species is in a fifth to nine tenths of the samples. Weights are rounded to `step`."""
    rng = generator(1, "first answers")
    kind, sample = np.divmod(np.arange(species * SAMPLES), SAMPLES)
    counts = rng.geometric(rng.uniform(0.1, 0.8, species)[kind]) - 1
    weights = rng.gamma(counts * rng.uniform(0.5, 5, species)[kind], rng.lognormal(0, 1, species)[kind])
    columns = {"species": kind, "year": 2001 + sample % years, "count": counts}
    frame = pd.DataFrame({**columns, "weight": (step * np.round(weights / step)).round(6)})
    return Survey(table=Table("simulated", frame.astype(str), np.arange(len(frame)) + 2))


def timings(title: str, species: int, years: int, step: float) -> list[str]:
    """Both times include tidying. The whole table has the published lattice."""
    middle, roles = 2000 + years // 2, {name: name for name in ("species", "count", "weight")}
    periods = {"period": "year", "before": f"..{middle}", "after": f"{middle + 1}.."}
    settings = WeightsSettings.parse({**roles, **periods, "sets": 99})
    survey, start = seabed_survey(species, years, step), time.process_time()
    CASES.preview.run_on(survey, CATCHES(survey, settings), settings)
    first = time.process_time() - start
    start = time.process_time()
    ANALYSIS.run(survey, settings)
    whole = time.process_time() - start
    return [title, f"{first:.1f} s", f"{whole:.0f} s", f"{first / whole:.1%}"]


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--species", type=int, default=800)
    species = options.parse_args().species
    surveys = (("before and after, fine scale", 2, 0.001), ("six years, coarse scale", 6, 1.0))
    print_machine()
    rows = (timings(title, species, years, step) for title, years, step in surveys)
    print_table(["survey", "first answers", "whole table", "share"], rows)


if __name__ == "__main__":
    main()

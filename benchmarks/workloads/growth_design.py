"""The growth bootstrap by haul."""

import numpy as np
import pandas as pd

from analysis.growth.settings import GrowthSettings
from analysis.work import generator
from benchmarks.measures import Workload, one_step
from service.analyses.growth import BOOTSTRAP

_BY_HAUL = GrowthSettings(age="age", length="length", haul=("haul",), sampling_weight="weight")


def fish_in_hauls(rows: int = 5600, hauls: int = 400) -> pd.DataFrame:
    """The fish of a haul are all a little long or short, and short fish stand for more."""
    rng = generator(1, "growth by haul workload")
    age, haul = rng.integers(1, 16, rows), rng.integers(hauls, size=rows)
    length = 100 * -np.expm1(-0.2 * (age + 1)) * rng.lognormal(0, 0.05, hauls)[haul]
    length = (length * rng.lognormal(0, 0.07, rows)).round(1)
    return pd.DataFrame({"haul": haul + 1, "age": age, "length": length, "weight": (200 / length).round(2)})


WORKLOADS = (
    Workload(
        "VBGF bootstrap by haul, 400 hauls × 1,000 replicas",
        "haul_bootstrap",
        30,
        fish_in_hauls,
        one_step(BOOTSTRAP, _BY_HAUL),
    ),
)

"""What each analysis gives to the speed and calibration commands."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from analysis.settings import Settings
from service.analyses.steps import AnyStep
from surveys.survey import Survey

# Real surveys lie beside the checkout. Rows that need them are left out without them.
REAL_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@dataclass(frozen=True)
class Workload:
    """One piece of work, timed in Catchlight and in R on the same simulated file.

    A module `workloads/NAME.py` lists these as WORKLOADS. `prepare` gets the file that `simulate` makes, and
    returns the work to time. `baseline` names the function in `baselines/NAME.R` that does likewise: it gets
    the file as a data frame, and returns a function of no arguments. `target` is the speed-up to reach.
    """

    title: str
    baseline: str
    target: float
    simulate: Callable[[], pd.DataFrame]
    prepare: Callable[[Survey], Callable[[], object]]


def one_step(step: AnyStep, settings: Settings) -> Callable[[Survey], Callable[[], object]]:
    """Make a `prepare` that times a whole step, with its tables and checks, but not the tidying."""

    def prepare(survey: Survey) -> Callable[[], object]:
        tidy = step.tidier(survey, settings)
        return lambda: step.run(tidy, settings)

    return prepare


@dataclass(frozen=True)
class Scaling:
    """`prepare` simulates so many rows and returns the work: tidying, fitting and simulating."""

    title: str
    rows: int
    prepare: Callable[[int], Callable[[], object]]


@dataclass(frozen=True)
class Rate:
    """How often a test raised a false alarm, or an interval covered the truth, in `runs` simulations.

    `warned` is the share of runs in which the checklist warned, where a failed assumption calls for it.
    """

    procedure: str
    situation: str
    nominal: float
    runs: int
    calibrated: float
    published: float | None = None
    warned: float | None = None

    @property
    def error(self) -> float:
        """The Monte Carlo standard error at the nominal rate."""
        return math.sqrt(self.nominal * (1 - self.nominal) / self.runs)

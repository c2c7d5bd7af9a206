"""What each step of the weights analysis reads from the settings, which describe the fields."""

from dataclasses import dataclass
from typing import Literal

from analysis.settings import StepOptions


@dataclass(frozen=True, kw_only=True)
class CaseOptions(StepOptions):
    """Which cases to take, and which of their samples are compared."""

    species: str | None
    region: str | None
    only: str | None
    in_region: str | None
    before: tuple[str, ...]
    compares: bool
    controlled: bool
    baseline: Literal["own", "shared"]
    min_samples: int
    seed: int


@dataclass(frozen=True, kw_only=True)
class JudgingOptions(CaseOptions):
    """Adds the levels at which p-values are judged."""

    level: float
    fit_level: float


@dataclass(frozen=True, kw_only=True)
class SimulationOptions(JudgingOptions):
    """Adds the number of simulated sets behind each p-value."""

    sets: int


@dataclass(frozen=True, kw_only=True)
class PlanOptions(SimulationOptions):
    """Adds the drop in mean weight to detect, in per cent."""

    drop: float


@dataclass(frozen=True, kw_only=True)
class RecoveryOptions(CaseOptions):
    """Adds the number of resamples behind each interval."""

    sets: int

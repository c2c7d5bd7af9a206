"""The options that several steps share."""

from dataclasses import dataclass
from typing import Literal

from analysis.diurnal.settings import Strategy
from analysis.settings import StepOptions


@dataclass(frozen=True, kw_only=True)
class CycleOptions(StepOptions):
    """The curve to fit, and the zero strategy that picks the hauls for it."""

    shape: Literal["logistic", "sinusoid", "sun"]
    beta: str
    alpha: str
    a0: str
    zeros: Strategy


@dataclass(frozen=True, kw_only=True)
class AdjustmentOptions(StepOptions):
    """Whether the years share one `D`, and the hour that catches are adjusted to."""

    pooled: bool
    adjust_to: Literal["noon", "midnight"]


@dataclass(frozen=True, kw_only=True)
class ResamplingOptions(StepOptions):
    """The number of replicas, and the seed that they are drawn from."""

    replicas: int
    seed: int

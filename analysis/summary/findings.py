"""What the summary keeps of a survey, and of each species' analyses."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.by_species import SpeciesList
from analysis.design.estimate import Estimate
from analysis.diurnal.grids import GriddedCurve
from analysis.diurnal.steps.index import SurveyIndex
from analysis.results import Decision, Verdict
from analysis.weights.steps.trend import WeightTrend

Topic = Literal["index", "day_night", "mean_weight", "growth", "weight_at_length"]
TOPICS: dict[Topic, str] = {
    "index": "Index",
    "day_night": "Day and night",
    "mean_weight": "Mean weight",
    "growth": "Growth",
    "weight_at_length": "Weight at length",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class SurveySpecies(SpeciesList):
    """The species with at least `fewest` records, of the `listed` that have any.

    The survey has `size` records, each a `kind`. `lon`, `lat` and `years` are its hauls', if it has hauls.
    """

    kind: Literal["haul", "sample", "animal"]
    size: int
    listed: int
    fewest: int
    lon: Floats = field(default_factory=lambda: np.zeros(0))
    lat: Floats = field(default_factory=lambda: np.zeros(0))
    years: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class IndexFinding:
    """The one-species table `index`, its record, and a `sentence` on the last year as it was caught."""

    table: pd.DataFrame
    record: SurveyIndex
    sentence: str


@dataclass(frozen=True, eq=False, kw_only=True)
class CycleFinding:
    """The log of the catch ratio, day over night. `p` is small only if the cycle and its size are clear."""

    log_ratio: Estimate
    p: float
    hauls: int
    gridded: GriddedCurve


@dataclass(frozen=True, eq=False, kw_only=True)
class SizeFinding:
    """A growth curve or a line of weight at length: its row of estimates, and `x` and `y` to draw.

    `why_not` is the reason why the estimates cannot be given, though there are animals to show.
    """

    estimates: Mapping[str, float]
    points: pd.DataFrame
    curve: pd.DataFrame
    units: Mapping[str, str]
    verdict: Verdict
    why_not: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class CatchPictures:
    """`places` has the `lon`, `lat` and `rate` of each haul that caught any.

    `lengths` has the `number` caught in each `year` at each `length` in cm. Those of the last year are
    from `hauls_measured` hauls.
    """

    places: pd.DataFrame
    lengths: pd.DataFrame | None
    hauls_measured: int = 0


@dataclass(frozen=True)
class Doubt:
    """A warning of one topic, by the `name` of its check.

    A `caveat` stands under that topic's headline. One that is `grave` makes its numbers unfit to quote.
    """

    topic: Topic
    name: str
    text: str
    caveat: bool = False
    grave: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class SpeciesFindings:
    """Each topic has its finding, or else a sentence that says why there is none.

    `left_out` counts the rows that each topic left out, by their reason.
    """

    index: IndexFinding | str
    day_night: CycleFinding | str
    mean_weight: WeightTrend | str
    growth: SizeFinding | str
    weight_at_length: SizeFinding | str
    pictures: CatchPictures | None
    doubts: tuple[Doubt, ...]
    decisions: tuple[Decision, ...]
    left_out: Mapping[Topic, Mapping[str, int]]

"""The settings with which the summary runs each analysis."""

from collections.abc import Mapping
from typing import Any, Self

from analysis.diurnal.settings import DiurnalSettings
from analysis.growth.settings import GrowthSettings
from analysis.settings import Settings
from analysis.weights.settings import WeightsSettings

_PARTS: dict[str, type[Settings]] = {
    "index": DiurnalSettings,
    "diurnal": DiurnalSettings,
    "weights": WeightsSettings,
    "growth": GrowthSettings,
}


class SummaryPlan(Settings):
    """Each part has its analysis's settings for any species, or else the reason why it cannot run.

    `index` and `diurnal` differ at most in their measure: the user's `measure`, or else one that
    `why_measure` may explain. `cautions` are warnings that belong under the headline.
    """

    index: DiurnalSettings | str
    diurnal: DiurnalSettings | str
    weights: WeightsSettings | str
    growth: GrowthSettings | str
    min_hauls: int | None = None
    measure: str | None = None
    why_measure: str = ""
    cautions: tuple[str, ...] = ()
    only: str | None = None

    @classmethod
    def restore(cls, stored: Mapping[str, Any]) -> Self:
        parts = {name: own for name in _PARTS if isinstance(own := stored[name], Mapping)}
        return super().restore({**stored, **{name: _PARTS[name].restore(own) for name, own in parts.items()}})

"""What tidying for the day and night analysis reads."""

from dataclasses import dataclass

from analysis.settings import StepOptions
from surveys.areas import AreaOptions


@dataclass(frozen=True, kw_only=True)
class HaulOptions(StepOptions):
    """The columns, units and filters that turn a survey into hauls, named as in the settings."""

    count: str | None
    date: tuple[str, ...]
    time: str | None
    lon: str | None
    lat: str | None
    effort: str | None
    depth: str | None
    year: str | None
    season: str | None
    species: str | None
    length: str | None
    within: str | None
    weight: str | None
    stratum: str | None
    stratum_area: str | None
    haul: tuple[str, ...]
    clock: str | None
    effort_unit: str | None
    effort_per: float
    length_unit: str | None
    areas: AreaOptions
    where: tuple[str, ...]
    only: str | None
    seasons: tuple[str, ...]
    years: tuple[str, ...]
    all_species: bool

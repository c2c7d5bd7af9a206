"""The columns, units and filters by which hauls and animals are read, as the settings name them."""

from dataclasses import dataclass
from typing import Literal

from analysis.growth.settings import CurveName
from analysis.settings import StepOptions
from surveys.model.areas import AreaOptions


@dataclass(frozen=True, kw_only=True)
class HaulOptions(StepOptions):
    """The columns, units and filters that turn a survey into hauls and catches."""

    count: str | None
    date: tuple[str, ...]
    time: str | None
    lon: str | None
    lat: str | None
    effort: str | None
    width: str | None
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
    measure: Literal["count", "weight"]
    clock: str | None
    width_unit: str | None
    area_unit: str | None
    weight_unit: str | None
    effort_unit: str | None
    effort_per: float
    length_unit: str | None
    areas: AreaOptions
    where: tuple[str, ...]
    only: str | None
    seasons: tuple[str, ...]
    years: tuple[str, ...]

    @property
    def amount(self) -> str | None:
        """The column with what is measured of each catch."""
        return self.weight if self.measure == "weight" else self.count

    @property
    def width_number(self) -> float | None:
        """The width of every haul, if `width` is a number and not a column."""
        try:
            return float(self.width or "")
        except ValueError:
            return None


@dataclass(frozen=True, kw_only=True)
class AnimalOptions(StepOptions):
    """The columns and rows to read. Most fields are the settings of the same name.

    The curve and errors decide which rows can be fitted. `needs_ages_for` names a use that tags cannot
    serve, so that they are refused. `masses` adds the weights of the aged animals, or takes all that were
    weighed, aged or not.
    """

    areas: AreaOptions
    where: tuple[str, ...]
    age: str | None
    length: str | None
    weight: str | None
    masses: Literal["aged", "all"] | None
    site: str | None
    within: str | None
    year: str | None
    species: str | None
    released: str | None
    recaptured: str | None
    at_large: str | None
    tagged: bool
    haul: tuple[str, ...]
    frequency: str | None
    ageing: Literal["random", "by-length"]
    length_class: float | None
    sampling_weight: str | None
    month: str | None
    date: str | None
    birthday: str
    only: str | None
    sites: tuple[str, ...]
    many_sites: bool
    length_unit: str | None
    age_unit: str | None
    t0: Literal["free", "0"]
    curve: CurveName
    errors: Literal["additive", "lognormal"]
    covariate_columns: tuple[str, ...]
    unaged: str | None
    needs_ages_for: Literal["hierarchical", "ageing"] | None

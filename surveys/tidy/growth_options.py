"""What tidying for the growth analysis reads from its settings."""

from dataclasses import dataclass
from typing import Literal

from analysis.growth.settings import CurveName
from analysis.settings import StepOptions
from surveys.areas import AreaOptions


@dataclass(frozen=True, kw_only=True)
class AnimalOptions(StepOptions):
    """The columns and rows to read. Most fields are the settings of the same name.

    The curve and errors decide which rows can be fitted. `needs_ages_for` names a use that tags cannot
    serve, so that they are refused.
    """

    areas: AreaOptions
    where: tuple[str, ...]
    age: str | None
    length: str | None
    site: str | None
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

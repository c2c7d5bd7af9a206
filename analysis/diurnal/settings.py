"""The settings of the day and night analysis."""

import math
import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationInfo, field_validator

from analysis.settings import AnalysisSettings, CommaList, Role, SimulationSize, Texts

FREE = "free"
MOST_BREAKS = 15
Strategy = Literal["a", "b", "c", "d", "e", "f", "g"]

_ALLOWED = {"beta": (0.0, 12.0), "alpha": (0.1, 20.0), "a0": (-30.0, 30.0)}
_LENGTH = r"[0-9]{1,4}(?:\.[0-9])?"
_YEAR = r"[0-9]{1,4}"


class DiurnalSettings(AnalysisSettings):
    """Every choice of the day and night analysis, as a URL, a command or a function call spells it."""

    count: Annotated[str | None, Role("Count", required=True)] = Field(
        None, description="The column with the number caught."
    )
    date: Annotated[CommaList, Role("Date", required=True)] = Field(
        (), description="The column with the date (and perhaps the time), or three: year, month, day."
    )
    time: Annotated[str | None, Role("Time")] = Field(
        None, description="The column with the time of day, if the date lacks it."
    )
    lon: Annotated[str | None, Role("Longitude")] = Field(
        None, description="The column with the longitude in decimal degrees, east positive."
    )
    lat: Annotated[str | None, Role("Latitude")] = Field(
        None, description="The column with the latitude in decimal degrees, north positive."
    )
    effort: Annotated[str | None, Role("Effort")] = Field(
        None, description="The column with the distance or duration towed, or the area swept."
    )
    width: Annotated[str | None, Role("Width swept")] = Field(
        None, description="The column with the width that the trawl swept, or one number for all hauls."
    )
    depth: Annotated[str | None, Role("Depth")] = Field(None, description="The column with the depth.")
    year: Annotated[str | None, Role("Survey year")] = Field(
        None, description="The column with the survey year, for surveys that run over New Year."
    )
    season: Annotated[str | None, Role("Season")] = Field(
        None, description="The column naming the season or quarter."
    )
    haul: Annotated[CommaList, Role("Haul")] = Field((), description="The columns that identify a haul.")
    species: Annotated[str | None, Role("Species")] = Field(
        None, description="The column naming the species."
    )
    length: Annotated[str | None, Role("Length")] = Field(
        None, description="The column with the length, or the lower bound of the length class."
    )
    within: Annotated[str | None, Role("Vessel")] = Field(
        None, description="Compare hauls only within a day and a value of this column, such as the vessel."
    )
    weight: Annotated[str | None, Role("Catch weight")] = Field(
        None, description="The column with the weight caught. Beside a positive one, a count of 0 is unknown."
    )
    stratum: Annotated[str | None, Role("Stratum")] = Field(
        None, description="The column naming each haul's stratum, for the stratified index."
    )
    stratum_area: Annotated[str | None, Role("Stratum area")] = Field(
        None, description="The column with the area of each haul's stratum, in any one unit."
    )
    measure: Literal["count", "weight"] = Field(
        "count", description="Whether the curve, the catch ratio and the index are of numbers or of weight."
    )
    clock: str | None = Field(
        None, description="The clock of the file's times: utc, solar, a zone such as Europe/Oslo, or +01:00."
    )
    effort_unit: str | None = Field(
        None, description="The unit of the effort column, such as nmi, km or ha. By default its header's."
    )
    effort_per: float = Field(
        1, gt=0, description="Give catches per this much effort, such as 60 to turn minutes into hours."
    )
    width_unit: Literal["m", "dm", "ft"] | None = Field(
        None, description="The unit of the width swept, for the total. By default its header's."
    )
    area_unit: Literal["km2", "nmi2", "ha", "m2"] | None = Field(
        None, description="The unit of the strata's areas, for the total. By default their header's."
    )
    weight_unit: Literal["g", "kg", "lb", "t"] | None = Field(
        None, description="The unit of the catch weights, to give tonnes. By default their header's."
    )
    length_unit: Literal["mm", "cm", "m"] | None = Field(
        None, description="The unit of the length column. By default its header's, or else cm."
    )
    only: str | None = Field(None, description="The species to count. Hauls without it are zeros.")
    lengths: str | None = Field(
        None, description="The lengths to count, in cm: 0..19 means under 20, and 45.. means 45 and over."
    )
    breaks: CommaList = Field(
        (), description="The lengths in cm at which each new length group starts; by default 16,23,32,45."
    )
    seasons: Texts = Field(
        (), description="The seasons to analyse: values of the season column, or else quarters 1 to 4."
    )
    years: CommaList = Field((), description="The survey years to analyse, such as 2018 or 1990..1999.")
    skip_years: CommaList = Field((), description="Years to leave out of the test of year differences.")
    shared_strata: bool = Field(
        False,
        description="Keep the index to the strata that have hauls in every year, so that years compare.",
    )
    shape: Literal["logistic", "sinusoid", "sun"] = Field(
        "logistic",
        description="The curve: a day and a night level (logistic), a smooth wave (sinusoid), "
        "or two levels that follow the sun's altitude (sun).",
    )
    beta: str = Field(
        FREE, description="The hour at which the logistic curve is halfway from night to day, or free."
    )
    alpha: str = Field(
        "2", description="How fast the logistic curve changes, or free. At 2 the change takes about 3 hours."
    )
    a0: str = Field(
        "-5", description="The sun's altitude in degrees at which the sun curve is halfway, or free."
    )
    zeros: Strategy = Field(
        "e",
        description="Which zero catches the curve uses; the catch ratio and the index use them all. As a "
        "flag: a drops all, b keeps all, and the rest keep the days on which any (c), 25% (d), 50% (e), "
        "75% (f) or all (g) of the hauls caught some.",
    )
    pooled: bool = Field(
        False, description="Adjust every year with one D and one catch ratio, even if the years differ."
    )
    apart: bool = Field(
        False,
        description="Resample day and night residuals apart. The calibrated intervals already allow for "
        "noisier nights, so this mainly changes the published ones.",
    )
    adjust_to: Literal["noon", "midnight"] = Field(
        "noon", description="The level to adjust catches to. Midnight suits species caught best at night."
    )
    all_species: bool = Field(
        False,
        description="Also give every species' index and curve, and its cycle by season and length.",
    )
    replicas: Annotated[int, SimulationSize()] = Field(
        1000, ge=99, le=1_000_000, description="How many times the bootstrap resamples."
    )

    @classmethod
    def needed_roles(cls, choices: Mapping[str, Any]) -> list[str]:
        """The index needs only a count or a weight, and a date or a year."""
        weighed = choices.get("measure") == "weight" or (choices.get("weight") and not choices.get("count"))
        undated = choices.get("year") and not choices.get("date")
        return ["weight" if weighed else "count", "year" if undated else "date"]

    @classmethod
    def names_all(cls, choices: Mapping[str, Any]) -> bool:
        """Columns are guessed until day can be told from night. Solar times need no longitude."""
        placed = choices.get("lon") or str(choices.get("clock")).lower() == "solar"
        return bool(choices.get(choices.get("measure") or "count") and choices.get("date") and placed)

    @field_validator("beta", "alpha", "a0")
    @classmethod
    def _number_or_free(cls, text: str, info: ValidationInfo) -> str:
        if text.strip().casefold() == FREE:
            return FREE
        low, high = _ALLOWED[str(info.field_name)]
        try:
            value = float(text.replace(",", ".").replace("−", "-"))
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            raise ValueError(f"it should be a number from {low:g} to {high:g}, or “free”.")
        return f"{value:.10g}"

    @field_validator("lengths")
    @classmethod
    def _length_range(cls, text: str | None) -> str | None:
        if text is None:
            return None
        found = re.fullmatch(rf"({_LENGTH})?(?:\.\.|-|–|\+$)({_LENGTH})?(?:cm)?", "".join(text.split()))
        if not found or not any(found.groups()):
            raise ValueError("it should be a range in cm, such as 0..19 or 45.. (45 and over).")
        low, high = found.group(1) or "0", found.group(2) or ""
        if high and float(high) < float(low):
            raise ValueError("the shorter length should come first.")
        return f"{low}..{high}"

    @field_validator("breaks")
    @classmethod
    def _rising_lengths(cls, texts: tuple[str, ...]) -> tuple[str, ...]:
        if not all(re.fullmatch(_LENGTH, text) for text in texts):
            raise ValueError("each should be a length in cm, such as 20, 40.")
        if len(texts) > MOST_BREAKS:
            raise ValueError(f"there can be at most {MOST_BREAKS}.")
        return tuple(f"{length:g}" for length in sorted(set(map(float, texts))))

    @field_validator("years", "skip_years")
    @classmethod
    def _years_or_ranges(cls, texts: tuple[str, ...]) -> tuple[str, ...]:
        texts = tuple(re.sub("[-–]", "..", "".join(text.split())) for text in texts)
        if not all(re.fullmatch(rf"{_YEAR}|{_YEAR}\.\.({_YEAR})?|\.\.{_YEAR}", text) for text in texts):
            raise ValueError("each should be a year or a range, such as 2018 or 1990..1999.")
        if any(first > last for first, last in map(_first_and_last, texts)):
            raise ValueError("the earlier year should come first, and both be written in full.")
        return texts


def names_year(choices: tuple[str, ...], year: int) -> bool:
    """Whether a list of years and ranges, as in the `years` setting, holds this year."""
    return any(first <= year <= last for first, last in map(_first_and_last, choices))


def _first_and_last(years: str) -> tuple[int, int]:
    ends = years.split("..")
    return int(ends[0] or 0), int(ends[-1] or 9999)

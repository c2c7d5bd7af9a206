"""The controls of the day and night page."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from analysis.diurnal.lengths import LengthGroup
from analysis.diurnal.settings import DiurnalSettings
from analysis.diurnal.zeros import STRATEGIES
from analysis.errors import InputError
from components.controls import (
    SEED,
    AnalysisPage,
    Control,
    Entry,
    Fold,
    Segments,
    Select,
    Switch,
    Values,
    named,
    named_first,
    shown_if,
)
from surveys.dates import read_days
from surveys.model.clock import SOLAR, zone_names
from surveys.model.options import HaulOptions
from surveys.survey import Survey
from surveys.views.diurnal import groups_on_offer

_QUARTERS = {
    "1": "January to March",
    "2": "April to June",
    "3": "July to September",
    "4": "October to December",
}
_WIDTH_UNITS = {"m": "Metres", "dm": "Decimetres", "ft": "Feet"}
_AREA_UNITS = {"km2": "km²", "nmi2": "Square nautical miles", "ha": "Hectares", "m2": "m²"}
_CONTINENTS = (
    "Africa",
    "America",
    "Antarctica",
    "Arctic",
    "Asia",
    "Atlantic",
    "Australia",
    "Europe",
    "Indian",
    "Pacific",
)


@cache
def _clocks() -> dict[str, str]:
    offsets = sorted({*range(-720, 841, 60), -570, -210, -150, 210, 270, 330, 345, 390, 570, 630} - {0})
    signed = (
        f"{'+' if minutes > 0 else '-'}{abs(minutes) // 60:02d}:{abs(minutes) % 60:02d}"
        for minutes in offsets
    )
    zones = (name for name in zone_names().values() if name.split("/")[0] in _CONTINENTS)
    return {
        "utc": "UTC (GMT)",
        SOLAR: "Already solar time",
        **{offset: f"UTC{offset} all year" for offset in signed},
        **{zone: zone.replace("_", " ") for zone in zones},
    }


def _levels(survey: Survey, column: str | None) -> list[str]:
    try:
        return survey.table_with(column, "diurnal").levels(column) if column else []
    except InputError:
        return []


def _years(survey: Survey, settings: DiurnalSettings) -> list[str]:
    if settings.year or len(settings.date) != 1:
        return _levels(survey, settings.year or next(iter(settings.date), None))[:200]
    try:
        seconds = read_days(survey.table_with(settings.date[0], "diurnal"), settings.date[0])
    except InputError:
        return []
    dates = np.unique(seconds[~np.isnan(seconds)]).astype("int64").astype("datetime64[s]")
    return np.unique(dates.astype("datetime64[Y]")).astype(str).tolist()


def _with_chosen(options: dict[str, str], chosen: str | None) -> dict[str, str]:
    """A choice from a link or a command stays on show, though the list lacks it."""
    return options if not chosen or chosen in options else options | {chosen: chosen}


def _what_to_count(survey: Survey, settings: DiurnalSettings) -> list[Control]:
    species = _levels(survey, settings.species)
    measured = (settings.length and settings.measure == "count") or settings.lengths
    offered = groups_on_offer(survey, HaulOptions.of(settings), settings.breaks) if measured else []
    groups = {group.setting: group.label for group in offered}
    if settings.lengths:
        groups.setdefault(settings.lengths, LengthGroup.parse(settings.lengths).label)
    return [
        *shown_if(species, Select("only", "Species", _with_chosen(named_first(species), settings.only))),
        *shown_if(settings.weight, Segments("measure", "Catch by", {"count": "Number", "weight": "Weight"})),
        *shown_if(
            measured,
            Select("lengths", "Length group", groups, empty="All lengths"),
            Values("breaks", "Groups start at (cm)", placeholder="Such as 20, 40", unit="cm"),
        ),
    ]


def _curve(settings: DiurnalSettings) -> list[Control]:
    logistic = [Entry("beta", "Dawn, β (h)", "free", "h"), Entry("alpha", "Speed, α", "2")]
    return [
        *shown_if(settings.shape == "logistic", *logistic),
        *shown_if(settings.shape == "sun", Entry("a0", "Sun at dawn, a0 (°)", "-5", "°")),
        Entry("replicas", "Bootstrap replicas", "1000"),
        SEED,
    ]


def _units(settings: DiurnalSettings) -> list[Control]:
    length = Select("length_unit", "Length unit", named(["mm", "cm", "m"]), empty="The header's, or cm")
    effort = [Entry("effort_unit", "Effort unit", "Such as nmi"), Entry("effort_per", "Catch per", "1")]
    weight = Select("weight_unit", "Weight unit", named(["g", "kg", "lb", "t"]), empty="The file's")
    return [
        *shown_if(settings.length, length),
        *shown_if(settings.measure == "weight", weight),
        *shown_if(settings.effort, *effort),
    ]


def _total(settings: DiurnalSettings) -> list[Control]:
    return shown_if(
        settings.stratum and settings.stratum_area,
        Entry("width", "Width swept", "A number, or a column"),
        Select("width_unit", "Width unit", _WIDTH_UNITS, empty="The file's"),
        Select("area_unit", "Unit of stratum area", _AREA_UNITS, empty="The file's"),
        Switch("shared_strata", "Only strata that all years share"),
    )


def controls(survey: Survey, settings: DiurnalSettings) -> Sequence[Control | Fold]:
    years = _years(survey, settings)
    seasons = named(_levels(survey, settings.season)) if settings.season else _QUARTERS
    folds = [
        Fold(
            "Season and years",
            [
                Select("seasons", "Season", seasons, multiple=True, empty="All"),
                Values("years", "Years", years, "All"),
                Values("skip_years", "Leave out of the year test", years, "None"),
            ],
            tab="years",
        ),
        Fold("Area and total", _total(settings)),
        Fold(
            "Adjustment",
            [
                Segments("adjust_to", "Adjust to", {"noon": "Noon", "midnight": "Midnight"}),
                Switch("pooled", "One D for all years"),
                *shown_if(settings.paper_method, Switch("apart", "Resample day and night apart")),
            ],
        ),
        Fold("Zero catches", [Select("zeros", "Rule for zeros", dict(STRATEGIES.items()))], tab="sampling"),
        Fold("Curve details", _curve(settings), tab="shape"),
        Fold("Units", _units(settings)),
    ]
    return [
        *_what_to_count(survey, settings),
        Select(
            "clock",
            "The file's clock",
            _with_chosen(_clocks(), settings.clock),
            empty="Choose, or type a city",
        ),
        Segments("shape", "Curve", {"logistic": "Logistic", "sinusoid": "Sinusoid", "sun": "Sun"}),
        Switch("all_species", "Compare all species", idle=True),
        *folds,
    ]


def suggest(survey: Survey, settings: DiurnalSettings) -> dict[str, Any]:
    """The species with the most rows, by weight if there is no count. Only the user knows the clock."""
    measure = {"measure": "weight"} if settings.weight and not settings.count else {}
    if not _levels(survey, settings.species):
        return measure
    species = str(settings.species)
    return measure | {"only": survey.table_with(species, "diurnal").labels(species).value_counts().idxmax()}


PAGE = AnalysisPage(
    controls=controls,
    suggest=suggest,
    resets={
        "species": ("only",),
        "length": ("lengths", "breaks", "length_unit"),
        "breaks": ("lengths",),
        "effort": ("effort_unit", "effort_per"),
        "measure": ("lengths",),
        "weight": ("weight_unit",),
        "stratum_area": ("area_unit",),
        "season": ("seasons",),
        "year": ("years", "skip_years"),
    },
)

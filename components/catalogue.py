"""The one table of analyses, from which the pages, commands and Python functions are made.

Settings are light, and are imported at once. The rest loads SciPy and pandas, so it is imported when it is
first needed: `--help` stays quick, and one command does not pay for the other two.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from analysis.diurnal.settings import DiurnalSettings
from analysis.errors import InputError
from analysis.growth.settings import GrowthSettings
from analysis.settings import Settings
from analysis.weights.settings import WeightsSettings
from service.summary.settings import SummarySettings

if TYPE_CHECKING:
    from components.controls import AnalysisPage
    from components.presentation import Presentation
    from service.analyses.steps import Analysis

SettingsT = TypeVar("SettingsT", bound=Settings)


@dataclass(frozen=True)
class Layers(Generic[SettingsT]):
    """An analysis's steps, the sections that show their results, and its page's controls."""

    analysis: Analysis[SettingsT]
    presentation: Presentation[SettingsT]
    page: AnalysisPage[SettingsT]


@dataclass(frozen=True)
class Listing(Generic[SettingsT]):
    """What is known of an analysis without loading it. `summary` is for help, `needs` for the home page."""

    settings: type[SettingsT]
    load: Callable[[], Layers[SettingsT]]
    summary: str
    needs: str


def _weights() -> Layers[WeightsSettings]:
    from components.weights.controls import PAGE
    from components.weights.sections import PRESENTATION
    from service.analyses.weights import ANALYSIS

    return Layers(ANALYSIS, PRESENTATION, PAGE)


def _diurnal() -> Layers[DiurnalSettings]:
    from components.diurnal.controls import PAGE
    from components.diurnal.sections import PRESENTATION
    from service.analyses.diurnal import ANALYSIS

    return Layers(ANALYSIS, PRESENTATION, PAGE)


def _growth() -> Layers[GrowthSettings]:
    from components.growth.controls import PAGE
    from components.growth.sections import PRESENTATION
    from service.analyses.growth import ANALYSIS

    return Layers(ANALYSIS, PRESENTATION, PAGE)


def _summary() -> Layers[Any]:
    from components.summary.controls import PAGE
    from components.summary.sections import PRESENTATION
    from service.analyses.summary import ANALYSIS

    return Layers(ANALYSIS, PRESENTATION, PAGE)


CATALOGUE: dict[str, Listing[Any]] = {
    "weights": Listing(
        WeightsSettings,
        _weights,
        summary="Did the size of the animals change? From counts and total weights.",
        needs="a count and a total weight per sample",
    ),
    "diurnal": Listing(
        DiurnalSettings,
        _diurnal,
        summary="Does time of day bias the catches, and does it pay to adjust?",
        needs="each haul's catch, date, time and position",
    ),
    "growth": Listing(
        GrowthSettings,
        _growth,
        summary="How does growth differ between sites, and why?",
        needs="ages and lengths, or tag returns",
    ),
}
NAMES = tuple(CATALOGUE)
SUMMARY = "summary"
# The summary is a command and a function like the analyses, whose quick steps it runs.
COMMANDS: dict[str, Listing[Any]] = {
    **CATALOGUE,
    SUMMARY: Listing(
        SummarySettings,
        _summary,
        summary="Every species at once: index, day and night, mean weight, growth and weight at length.",
        needs="whatever any of the analyses needs",
    ),
}


def layers_of(name: str) -> Layers[Any]:
    if name not in CATALOGUE:
        raise InputError(f"There is no analysis called “{name}”.")
    return CATALOGUE[name].load()


def title_of(name: str) -> str:
    """The title of an analysis, or of the summary."""
    return COMMANDS[name].load().analysis.title


def analysis_named(name: str) -> Analysis[Any]:
    """One of the three analyses. The name may come from an address, so the summary is not among them."""
    return layers_of(name).analysis

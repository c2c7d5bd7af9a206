"""Decides the settings with which the summary runs each analysis, for a page and a command alike."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from analysis.diurnal.settings import DiurnalSettings
from analysis.errors import InputError
from analysis.polygons import AREA_COLUMN
from analysis.settings import Settings
from analysis.summary.plan import SummaryPlan
from analysis.wording import listed
from service.choices import completed_choices, with_guesses
from service.meanings import MEANINGS, meanings_of
from service.summary.measures import Measures, measures_of
from service.summary.settings import PASSED_ON, SETTINGS, SummarySettings, option_for
from surveys.filters import condition, condition_column, worded_condition
from surveys.mapping.rivals import open_question
from surveys.survey import Survey
from surveys.table import header_key

# Completes these choices for the analysis of this name, with guesses and whatever is stored.
Settle = Callable[[str, Mapping[str, Any]], Settings]

# Each species is taken whole, so the choices that would divide it are cleared.
_CLEARED = {
    "diurnal": ("lengths",),
    "weights": ("region", "in_region", "treatment", "before", "after", "treated", "controls"),
    "growth": ("site", "sites"),
}
_ABOUT = {"diurnal": "the index or day and night", "weights": "mean weights", "growth": "the specimens"}


@dataclass(frozen=True)
class Planned:
    """The plan, and for each of its parts the `choices` that open that analysis with the same settings."""

    plan: SummaryPlan
    choices: Mapping[str, Mapping[str, Any]]


def plan_summary(survey: Survey, asked: Mapping[str, Any], settle: Settle) -> Planned:
    """Plan from the summary's options. A question is raised; an analysis that cannot run gets its reason."""
    own: Any = SummarySettings.parse(asked)
    _check_filters(survey, own.where)
    choices = {name: _choices_for(name, survey, asked, own.where) for name in SETTINGS}
    parts: dict[str, Settings | str] = {}

    def settled(part: str, analysis: str, **further: Any) -> Any:
        choices[part] = choices[analysis] | further
        parts[part] = _runnable(analysis, survey, choices[part], settle)
        return parts[part]

    hauls = settled("diurnal", "diurnal", measure=own.measure or "count")
    filters = [*own.where, *_season_filter(hauls)]
    years = _year_column(survey, hauls)
    samples = settled("weights", "weights", period=years, where=_reaching(survey, "weights", filters))
    measures = Measures(own.measure, own.measure) if own.measure else measures_of(survey, hauls, samples)
    if measures.ratio == "weight":
        settled("diurnal", "diurnal", measure="weight")
    settled("index", "diurnal", measure=measures.index)
    settled("growth", "growth", where=_reaching(survey, "growth", filters))
    cautions = [
        f"The choice of {worded_condition(text)} does not reach {listed(missed)}, which lack that column."
        for text in filters
        if (missed := _missed(survey, text, parts, is_season=text not in own.where))
    ]
    whole = {
        "min_hauls": own.min_hauls,
        "measure": own.measure,
        "cautions": cautions,
        "why_measure": measures.why,
    }
    return Planned(SummaryPlan.parse(parts | whole), choices)


def plan_by_guesses(survey: Survey, asked: Mapping[str, Any]) -> SummaryPlan:
    """Plan for a command. The columns that it does not name are guessed."""

    def settle(name: str, choices: Mapping[str, Any]) -> Settings:
        try:
            if question := open_question(survey, name, choices):
                raise question
            return SETTINGS[name].parse(with_guesses(name, SETTINGS[name], survey, choices))
        except InputError as error:
            option = option_for(name, error.setting)
            raise InputError(str(error), setting=option, answers=error.answers) from None

    return plan_summary(survey, asked, settle).plan


def _season_filter(hauls: Settings | str) -> list[str]:
    """The seasons that were chosen for the hauls, as a filter for the other tables."""
    if isinstance(hauls, DiurnalSettings) and hauls.seasons:
        return [condition(hauls.season or "quarter", hauls.seasons)]
    return []


def _choices_for(analysis: str, survey: Survey, asked: Mapping[str, Any], where: Sequence[str]) -> dict:
    given = dict(asked)
    if analysis == "growth" and analysis not in survey.unavailable and survey.specimens is None:
        # In one flat table, the catches' species and length are the specimens' too.
        counterparts = {name: str(each.counterpart) for name, each in MEANINGS.items()}
        given = {name: asked[other] for name, other in counterparts.items() if other in asked} | given
    passed = {
        PASSED_ON[name][analysis]: value
        for name, value in given.items()
        if analysis in PASSED_ON.get(name, ())
    }
    areas = {name: value for name, value in asked.items() if name.startswith("polygon")}
    return {
        **dict.fromkeys(_CLEARED[analysis], ""),
        **areas,
        **passed,
        "where": _reaching(survey, analysis, where),
    }


def _runnable(analysis: str, survey: Survey, choices: Mapping[str, Any], settle: Settle) -> Settings | str:
    if analysis in survey.unavailable:
        return survey.unavailable[analysis]
    settings = settle(analysis, choices)
    chosen, meanings = dict(settings), meanings_of(analysis)
    if missing := [role for role in settings.needed_roles(chosen) if not chosen.get(role)]:
        if analysis == "growth":
            return "No columns were found for single animals' lengths, with their ages or weights."
        labels = (MEANINGS[meanings[role]].label.lower() for role in missing)
        return f"No column was found for {listed(labels)}."
    return settings.without(["only"])


def _year_column(survey: Survey, hauls: Settings | str) -> str:
    """The column of years, or else of dates, that mean weights are followed over. Blank if there is none."""
    if "weights" in survey.unavailable:
        return ""
    table = survey.table_for("weights")
    names = [hauls.year, "year", *hauls.date[:1]] if isinstance(hauls, DiurnalSettings) else ["year"]
    return next((table.find(name) for name in names if name and table.has(name)), "")


def _has_column(survey: Survey, analysis: str, text: str) -> bool:
    if analysis in survey.unavailable:
        return False
    column = condition_column(text)
    return header_key(column) == header_key(AREA_COLUMN) or survey.table_with(column, analysis).has(column)


def _reaching(survey: Survey, analysis: str, filters: Sequence[str]) -> list[str]:
    return [text for text in filters if _has_column(survey, analysis, text)]


def _missed(survey: Survey, text: str, parts: Mapping[str, Settings | str], *, is_season: bool) -> list[str]:
    """The analyses that run, but that a filter cannot narrow."""
    running = [name for name in SETTINGS if not isinstance(parts[name], str)]
    others = [name for name in running if not (is_season and name == "diurnal")]
    return [_ABOUT[name] for name in others if not _has_column(survey, name, text)]


def _check_filters(survey: Survey, filters: Sequence[str]) -> None:
    for text in filters:
        if not any(_has_column(survey, analysis, text) for analysis in SETTINGS):
            raise InputError(
                f"No table has the column “{condition_column(text)}” to filter by.", setting="where"
            )


def options_of(plan: SummaryPlan, survey: Survey) -> dict[str, Any]:
    """The options that give this plan. Every column is named, and a guess that is undone is blank."""
    parts = {name: own for name in SETTINGS if not isinstance(own := getattr(plan, name), str)}
    options = {name: value for name in ("min_hauls", "measure") if (value := getattr(plan, name))}
    for option, fills in PASSED_ON.items():
        own = [(name, setting) for name, setting in fills.items() if name in parts]
        if chosen := [
            parts[name].changed()[setting] for name, setting in own if setting in parts[name].changed()
        ]:
            options[option] = chosen[0]
        elif any(completed_choices(name, survey, {}, guess=True).get(setting) for name, setting in own):
            options[option] = SummarySettings.model_fields[option].default or ""
    for name in ("where", "polygon"):
        texts = (
            text
            for own in parts.values()
            for text in getattr(own, name)
            if text not in _season_filter(plan.diurnal)
        )
        if listed_once := tuple(dict.fromkeys(texts)):
            options[name] = listed_once
    return options

"""The summary as one HTML file with a page for each species. It opens with no network and prints well."""

from dataclasses import dataclass
from typing import Any

from analysis.summary.findings import TOPICS, SpeciesFindings
from analysis.summary.rows import TITLES, SpeciesRow, SurveySummary
from analysis.wording import counted, listed
from components.exports.finished import FinishedAnalysis
from components.exports.repeat import OWN_SHELL, command_line
from components.exports.report import rendered
from components.overview.outlines import COAST_CREDIT
from components.summary import chart
from components.summary.catch_map import CatchMap
from components.summary.cells import KEY, SPARK_HEIGHT, SPARK_WIDTH, columns_of, name_of
from components.summary.panels import Panel, panels_of
from service.analyses.summary import ROWS

_MOST_WARNINGS = 4
_COMMANDS = {"index": "diurnal", "diurnal": "diurnal", "weights": "weights", "growth": "growth"}
_ABOUT = {
    "index": "The index",
    "diurnal": "Day and night",
    "weights": "Mean weight and its trend",
    "growth": "Growth and weight at length",
}


@dataclass(frozen=True)
class SpeciesPage:
    """`lacks` says what the survey cannot show of the species, and `notes` what was done to its rows."""

    name: str
    caught: str
    panels: list[Panel]
    warnings: list[str]
    lacks: list[str]
    notes: list[str]


def summary_html(finished: FinishedAnalysis) -> str:
    summary = ROWS.finished_in(finished.result)
    catch_map, columns = CatchMap.of(summary.survey.lon, summary.survey.lat), columns_of(summary)
    headline, *verdicts = finished.result.headline_first()
    return rendered(
        "summary.html",
        finished,
        headline=headline,
        verdicts=verdicts,
        columns=columns,
        key=KEY,
        rows=[[column.of(row) for column in columns] for row in summary.rows],
        pages=[_page(row, summary, catch_map, finished) for row in summary.rows],
        catch_map=catch_map,
        coast_credit=COAST_CREDIT,
        box=chart,
        spark=(SPARK_WIDTH, SPARK_HEIGHT),
        one_species=_one_species_commands(summary, finished),
    )


def _page(
    row: SpeciesRow, summary: SurveySummary, catch_map: CatchMap | None, finished: FinishedAnalysis
) -> SpeciesPage:
    survey, panels = summary.survey, panels_of(row, catch_map, summary.survey.years)
    records = int(survey.records[row.name])
    warnings = [f"{TOPICS[doubt.topic]}: {doubt.text}" for doubt in row.doubts]
    if further := len(warnings[_MOST_WARNINGS:]):
        warnings[_MOST_WARNINGS:] = [f"Its own analyses give {counted(further, 'lesser warning')} too."]
    return SpeciesPage(
        name=name_of(row),
        caught=counted(records, "animal")
        if survey.kind == "animal"
        else f"In {records:,} of {counted(survey.size, survey.kind)}",
        panels=panels,
        warnings=warnings,
        lacks=_lacks(row, summary, {panel.title for panel in panels}),
        notes=_notes(row.found, summary, finished) if row.found else [],
    )


def _lacks(row: SpeciesRow, summary: SurveySummary, shown: set[str]) -> list[str]:
    """Each reason once. What every species lacks is said at the front."""
    titles: dict[str, list[str]] = {}
    for topic, title in TITLES.items():
        reason = row.blanks.get(topic)
        if reason and title not in shown and not (row.found and summary.reason_for_none(topic)):
            titles.setdefault(reason, []).append(title.lower())
    return [f"{listed(own).capitalize()}: {reason}" for reason, own in titles.items()]


def _notes(found: SpeciesFindings, summary: SurveySummary, finished: FinishedAnalysis) -> list[str]:
    """What was put right in the species' own rows, and the rows that each topic left out."""
    notes = [each.text for each in found.decisions if each not in finished.result.decisions]
    for_all = set(finished.result.left_out["reason"])
    for topic, reasons in found.left_out.items():
        own = [f"{count:,} ({reason})" for reason, count in reasons.items() if reason not in for_all]
        if own and not summary.reason_for_none(topic):
            notes.append(f"Rows left out of {TOPICS[topic].lower()}: {listed(own)}.")
    return notes


def _one_species_commands(summary: SurveySummary, finished: FinishedAnalysis) -> dict[str, str]:
    """The commands that give the commonest species' numbers, by what they give."""
    commands = {}
    for part, name in _COMMANDS.items():
        settings: Any = getattr(summary.plan, part)
        if not isinstance(settings, str) and not (part == "diurnal" and summary.reason_for_none("day_night")):
            one = settings.model_copy(update={"only": summary.rows[0].name or None})
            commands[_ABOUT[part]] = command_line(
                name, finished.source, one, shell=OWN_SHELL, presets=finished.presets.get(name)
            )
    return commands

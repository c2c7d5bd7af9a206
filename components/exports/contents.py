"""What the report, the workbook and the CSV folder have in common."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from analysis.results import worst_first
from components.blocks import Block, DisplayTable, Download, flattened
from components.exports.areas import area_sentences
from components.exports.finished import FinishedAnalysis
from components.exports.repeat import OWN_SHELL, Shell, command_line
from components.presentation import Section
from service.version import VERSION


@dataclass(frozen=True)
class Chapter:
    name: str
    title: str
    blocks: Sequence[Block]


def chapters(finished: FinishedAnalysis) -> list[Chapter]:
    """The sections that these settings ran, the main one first."""
    presentation, result = finished.presentation, finished.result
    sections = [each for each in (presentation.main, *presentation.tabs) if _ran(each, finished)]
    return [
        Chapter(each.name, each.retitled(result) or each.title, each.build(result, finished.settings))
        for each in sections
    ]


def _ran(section: Section[Any], finished: FinishedAnalysis) -> bool:
    settings = finished.settings
    switched_on = all(getattr(settings, name) == value for name, value in section.implies.items())
    return switched_on and section.applies(settings) and not section.moot(finished.result)


def all_tables(finished: FinishedAnalysis) -> dict[str, pd.DataFrame]:
    """The public tables, then any other that the page shows or offers."""
    tables = dict(finished.result.tables)
    for block in flattened([block for chapter in chapters(finished) for block in chapter.blocks]):
        if isinstance(block, Download) or (
            isinstance(block, DisplayTable) and not any(map(block.frame.equals, tables.values()))
        ):
            tables.setdefault(block.name, block.frame)
    return tables


def methods(finished: FinishedAnalysis) -> str:
    own = finished.presentation.methods(finished.result, finished.settings)
    return " ".join([own, *area_sentences(finished.settings)])


def repeat_command(finished: FinishedAnalysis, shell: Shell = OWN_SHELL) -> str:
    return command_line(
        finished.analysis.name, finished.source, finished.settings, shell=shell, presets=finished.presets
    )


def provenance(finished: FinishedAnalysis) -> list[tuple[str, str]]:
    """What someone needs to know to get the same numbers again."""
    return [
        ("Version", f"Catchlight {VERSION}"),
        ("Seed", str(finished.settings.seed)),
        *((f"SHA-256 of {name}", digest) for name, digest in finished.file_hashes.items()),
        *((fact[:1].upper() + fact[1:], text) for fact, text in finished.facts.items()),
    ]


def settings_used(finished: FinishedAnalysis) -> list[tuple[str, str]]:
    """Every setting that has a value, defaults too, with the column roles first."""
    roles = finished.settings.roles()
    values = finished.settings.model_dump(mode="json")
    return [
        (f"{roles[name].label} column" if name in roles else name.replace("_", " "), _worded(values[name]))
        for name in sorted(values, key=lambda name: name not in roles)
        if values[name] not in (None, "", []) and values[name] is not False and name != "seed"
    ]


def _worded(value: Any) -> str:
    if isinstance(value, list):
        return "; ".join(value)
    return "yes" if value is True else f"{value:.12g}" if isinstance(value, float) else str(value)


def summary(finished: FinishedAnalysis) -> list[tuple[str, list[tuple[str, str]]]]:
    """Everything but the tables and figures, as titled lists of (label, text)."""
    references = finished.presentation.references
    parts: list[tuple[str, list[tuple[str, str]]]] = [
        ("Answers", [("", each.in_full) for each in finished.result.headline_first()]),
        ("Checks", [(check.status, check.text) for check in worst_first(finished.result.checks.values())]),
        ("Notes", [("", note) for note in finished.result.notes]),
        ("Units", [(name, unit) for name, unit in finished.result.units.items() if name != "subject"]),
        ("Methods", [("", methods(finished))]),
        ("References", [("", reference) for reference in references]),
        ("Settings", settings_used(finished)),
        ("Repeat this analysis", [("Command", repeat_command(finished)), *provenance(finished)]),
    ]
    return [(title, lines) for title, lines in parts if lines]

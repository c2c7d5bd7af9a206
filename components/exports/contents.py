"""What the report, the workbook and the CSV folder have in common."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from analysis.results import HEADLINE, Check, Verdict
from components.blocks import Block, DisplayTable, Download, flattened
from components.exports.record import Record
from components.exports.repeat import Shell, command_line
from components.presentation import Section, presentation_of


@dataclass(frozen=True)
class Chapter:
    name: str
    title: str
    blocks: Sequence[Block]


def chapters(record: Record) -> list[Chapter]:
    """The sections that these settings ran, the main one first."""
    presentation = presentation_of(record.analysis)
    sections = [each for each in (presentation.main, *presentation.tabs) if _ran(each, record)]
    return [Chapter(each.name, each.title, each.build(record.result, record.settings)) for each in sections]


def _ran(section: Section[Any], record: Record) -> bool:
    settings = record.settings
    switched_on = all(getattr(settings, name) == value for name, value in section.implies.items())
    return switched_on and section.applies(settings)


def all_tables(record: Record) -> dict[str, pd.DataFrame]:
    """The public tables, then any other that the page shows or offers."""
    tables = dict(record.result.tables)
    for block in flattened([block for chapter in chapters(record) for block in chapter.blocks]):
        if isinstance(block, Download) or (
            isinstance(block, DisplayTable) and not any(map(block.frame.equals, tables.values()))
        ):
            tables.setdefault(block.name, block.frame)
    return tables


def verdicts(record: Record) -> list[Verdict]:
    """The headline first."""
    named = record.result.verdicts
    return list(dict.fromkeys(named[name] for name in sorted(named, key=lambda name: name != HEADLINE)))


def checks(record: Record) -> list[Check]:
    """The worst first."""
    return sorted(
        record.result.checks.values(), key=lambda check: ("failed", "warning", "ok").index(check.status)
    )


def methods(record: Record) -> str:
    return presentation_of(record.analysis).methods(record.result, record.settings)


def repeat_command(record: Record, shell: Shell = "posix") -> str:
    return command_line(record.analysis, record.source, record.settings, shell=shell, presets=record.presets)


def provenance(record: Record) -> list[tuple[str, str]]:
    """What someone needs to know to get the same numbers again."""
    return [
        ("Version", f"Catchlight {record.version}"),
        ("Seed", str(record.settings.seed)),
        *((f"SHA-256 of {name}", digest) for name, digest in record.file_hashes.items()),
        *((fact[:1].upper() + fact[1:], text) for fact, text in record.facts.items()),
    ]


def settings_used(record: Record) -> list[tuple[str, str]]:
    """Every setting that has a value, defaults too, with the column roles first."""
    roles = record.settings.roles()
    values = record.settings.model_dump(mode="json")
    return [
        (f"{roles[name].label} column" if name in roles else name.replace("_", " "), _worded(values[name]))
        for name in sorted(values, key=lambda name: name not in roles)
        if values[name] not in (None, "", []) and values[name] is not False and name != "seed"
    ]


def _worded(value: Any) -> str:
    if isinstance(value, list):
        return "; ".join(value)
    return "yes" if value is True else f"{value:.12g}" if isinstance(value, float) else str(value)


def summary(record: Record) -> list[tuple[str, list[tuple[str, str]]]]:
    """Everything but the tables and figures, as titled lists of (label, text)."""
    references = presentation_of(record.analysis).references
    parts: list[tuple[str, list[tuple[str, str]]]] = [
        ("Answers", [("", f"{each.sentence} {each.detail}".strip()) for each in verdicts(record)]),
        ("Checks", [(check.status, check.text) for check in checks(record)]),
        ("Notes", [("", note) for note in record.result.notes]),
        ("Units", list(record.result.units.items())),
        ("Methods", [("", methods(record))]),
        ("References", [("", reference) for reference in references]),
        ("Settings", settings_used(record)),
        ("Repeat this analysis", [("Command", repeat_command(record)), *provenance(record)]),
    ]
    return [(title, lines) for title, lines in parts if lines]

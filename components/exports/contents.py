"""What the report, the workbook and the CSV folder have in common."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from analysis.results import Check, Result, worst_first
from analysis.settings import shows_paper
from components.blocks import Block, DisplayTable, Download, flattened
from components.exports.areas import area_sentences
from components.exports.finished import FinishedAnalysis
from components.exports.repeat import OWN_SHELL, Shell, command_line
from components.presentation import Section, with_paper_method, with_warnings
from service.version import VERSION


@dataclass(frozen=True)
class Chapter:
    name: str
    title: str
    blocks: Sequence[Block]


def chapters(finished: FinishedAnalysis) -> list[Chapter]:
    """The sections that these settings ran, the main one first. Each of the others has its own warnings."""
    result, checks, main = finished.as_read, finished.as_read.checklist(), main_checks(finished)

    def chapter(section: Section[Any]) -> Chapter:
        raised = result.raised_by([step.name for step in section.steps])
        own = [check for name, check in checks.items() if name in raised and name not in main]
        blocks = with_warnings(section.blocks(result, finished.settings), own)
        return Chapter(section.name, section.retitled(result) or section.title, blocks)

    return list(map(chapter, _sections(finished)))


def main_checks(finished: FinishedAnalysis) -> dict[str, Check]:
    """The checks that the page lists and counts under the headline: all but those of another chapter."""
    result, main = finished.as_read, finished.presentation.main
    of_chapters = result.raised_by([step.name for section in _sections(finished) for step in section.steps])
    elsewhere = of_chapters - result.raised_by([step.name for step in main.steps])
    return {name: check for name, check in result.checklist().items() if name not in elsewhere}


def every_block(finished: FinishedAnalysis) -> list[Block]:
    """All that the sections can show, the paper's own method too. Scripts ask for these by name."""
    whole = replace(finished, settings=with_paper_method(finished.settings))
    return flattened(
        [block for each in _that_ran(whole) for block in each.build(whole.result, whole.settings)]
    )


def _sections(finished: FinishedAnalysis) -> list[Section[Any]]:
    return [each for each in _that_ran(finished) if not each.is_hidden(finished.result)]


def _that_ran(finished: FinishedAnalysis) -> list[Section[Any]]:
    presentation = finished.presentation
    return [each for each in (presentation.main, *presentation.tabs) if _ran(each, finished)]


def _ran(section: Section[Any], finished: FinishedAnalysis) -> bool:
    settings = finished.settings
    switched_on = all(getattr(settings, name) == value for name, value in section.implies.items())
    return switched_on and section.applies(settings) and not section.moot(finished.result)


def all_tables(finished: FinishedAnalysis) -> dict[str, pd.DataFrame]:
    """The public tables, then any other that the page shows or offers."""
    tables = dict(finished.result.tables)
    for block in every_block(finished):
        if isinstance(block, Download) or (
            isinstance(block, DisplayTable) and not any(map(block.frame.equals, tables.values()))
        ):
            tables.setdefault(block.name, block.frame)
    return tables


def to_print(finished: FinishedAnalysis) -> Result:
    """The result for a terminal or a notebook, where the paper's own tables and columns come on request."""
    result, hidden = finished.as_read, finished.presentation.of_paper
    if shows_paper(finished.settings):
        return result
    tables = {
        name: frame[[c for c in frame if f"{name}.{c}" not in hidden and not str(c).endswith("_published")]]
        for name, frame in result.tables.items()
        if name not in hidden
    }
    return replace(result, tables=tables)


def methods(finished: FinishedAnalysis) -> str:
    own = finished.presentation.methods(finished.result, finished.settings)
    return " ".join([own, *area_sentences(finished.settings)])


def references(finished: FinishedAnalysis) -> list[str]:
    """The works that the methods cite, known by their first author and year."""
    text = methods(finished)

    def is_cited(reference: str) -> bool:
        author, year = reference.partition(",")[0], re.findall(r"\d{4}", reference)[0]
        return bool(re.search(f"{author}.{{1,20}}{year}", text))

    return list(filter(is_cited, finished.presentation.references))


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
    result = finished.result
    caveats = [f"Table “{name}”: {text}" for name in result.tables if (text := result.caveat(name))]
    parts: list[tuple[str, list[tuple[str, str]]]] = [
        ("Answers", [("", each.in_full) for each in result.headline_first()]),
        ("Checks", [(check.status, check.text) for check in worst_first(result.checklist().values())]),
        ("Notes", [("", note) for note in (*result.notes, *caveats)]),
        ("Units", [(name, unit) for name, unit in result.units.items() if name != "subject"]),
        ("Methods", [("", methods(finished))]),
        ("References", [("", reference) for reference in references(finished)]),
        ("Settings", settings_used(finished)),
        ("Repeat this analysis", [("Command", repeat_command(finished)), *provenance(finished)]),
    ]
    return [(title, lines) for title, lines in parts if lines]

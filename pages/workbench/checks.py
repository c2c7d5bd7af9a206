"""The checklist as a page shows it: the warnings, with what holds and the notes folded away."""

from collections.abc import Iterable, Sequence

from analysis.results import HEADLINE, Check, Result
from analysis.settings import Settings
from analysis.wording import counted
from components.blocks import Block, Checklist, Download, Text, folded
from components.presentation import Section, warnings_among


def passes_among(checks: Iterable[Check]) -> list[Block]:
    passes = [check for check in checks if check.status == "ok"]
    return folded(f"Checks that hold ({len(passes)})", [Checklist(passes)] if passes else [])


def as_quiet(notes: Sequence[str]) -> list[Block]:
    return [Text(note, "quiet") for note in notes]


def _checks(result: Result, settings: Settings) -> list[Block]:
    checks, headline = result.checklist().values(), result.verdicts.get(HEADLINE)
    notes, about = as_quiet(result.notes), counted(len(result.notes), "note")
    if result.decisions:
        notes.append(Text("The Data page lists what was put right, and can undo it."))
    if rows := len(result.left_out):
        label = f"Download the {counted(rows, 'row')} left out, with reasons"
        notes.append(Download("rows-left-out", label, result.left_out))
        about += f"; {counted(rows, 'row')} left out"
    tests = [Text(headline.tests)] if headline and headline.design and headline.tests else []
    return [
        *(warnings_among(checks) or [Text("No check raises a warning.")] * bool(checks)),
        *folded("The tests behind the answer", tests),
        *passes_among(checks),
        *folded(f"How the data were read ({about})", notes),
    ]


CHECKS: Section[Settings] = Section("checks", "Checks", _checks)

"""`catchlight weights`, `diurnal`, `growth` and `summary`."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

from analysis.results import Result
from commands import terminal
from commands.json_output import print_json
from commands.readable import print_result
from commands.running import run_analysis, source_and_choices
from commands.saving import Destination
from components.catalogue import SUMMARY
from components.exports.contents import to_print
from components.exports.finished import FinishedAnalysis
from service.version import VERSION


def analyse(
    name: str, files: Sequence[str], given: Mapping[str, Any], *, as_json: bool, out: str | None
) -> None:
    source, choices = source_and_choices([*files], given)
    # Before the work, which may take minutes.
    destination = None if out is None else Destination.checked(out, [each.path for each in source.files])
    with terminal.progress_bar() as report:
        finished = run_analysis(name, source, choices, report)
    if destination:
        terminal.remark(destination.save(finished))
    if as_json:
        _print_as_json(finished)
    else:
        print_result(_to_read(finished), with_tables=destination is None, whole=name == SUMMARY)


def _to_read(finished: FinishedAnalysis) -> Result:
    """The summary's tables have far too many columns for a terminal, so it shows the page's."""
    if finished.name != SUMMARY:
        return to_print(finished)
    from components.summary.cells import KEY, worded_table
    from service.analyses.summary import ROWS

    result = finished.result
    key = f"A star marks a finding that is clear among all the species tested. {KEY}"
    return replace(
        result, tables={"species": worded_table(ROWS.finished_in(result))}, notes=(key, *result.notes)
    )


def _print_as_json(finished: FinishedAnalysis) -> None:
    result = finished.result
    # A script that logs only the notes must not miss a warning.
    warnings = [check.text for check in result.warnings()]
    print_json(
        result.tables,
        list(dict.fromkeys([*result.notes, *warnings])),
        result.decisions,
        verdicts={name: asdict(verdict) for name, verdict in result.verdicts.items()},
        checks={name: asdict(check) for name, check in result.checks.items()},
        units=dict(result.units),
        settings=finished.settings.model_dump(mode="json"),
        version=VERSION,
    )

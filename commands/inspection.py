"""`catchlight inspect`."""

import shlex
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from analysis.settings import worded_columns
from analysis.wording import counted, listed
from commands.flags import flag
from commands.json_output import print_json
from commands.readable import print_list, print_notes, print_table
from commands.running import source_and_choices, survey_of
from commands.terminal import output, progress_bar, styled
from components.catalogue import CATALOGUE, NAMES
from service.choices import completed_choices
from surveys.layout import TableUse
from surveys.survey import Survey
from surveys.table import Table

_EXAMPLES, _LONGEST_EXAMPLE = 3, 20


def show_inspection(files: Sequence[str], given: Mapping[str, Any], *, as_json: bool) -> None:
    source, _ = source_and_choices([*files], given)
    with progress_bar() as report:
        survey = survey_of(source, report)
    roles = {name: _roles(survey, name) for name in NAMES}
    reasons = {name: _why_not(survey, name, roles[name]) for name in NAMES}
    columns = {name: _columns(table) for name, table in survey.distinct_tables().items()}
    if as_json:
        named = [(name, role, worded_columns(found)) for name in NAMES for role, found in roles[name].items()]
        tables = {
            "columns": pd.concat(columns, names=["table"]).reset_index("table"),
            "roles": pd.DataFrame(named, columns=["analysis", "role", "column"]),
            "analyses": pd.DataFrame(
                [{"analysis": name, "supported": not why, "reason": why} for name, why in reasons.items()]
            ),
        }
        if survey.layout:
            tables["tables"] = _layout(survey)
        print_json(
            tables, survey.notes, survey.log.decisions, facts=dict(survey.facts), rows=len(survey.table)
        )
        return

    console = output()
    facts = {"Rows": f"{len(survey.table):,}", **survey.facts}
    print_list(console, source.title, [(styled(f"{fact}:", "dim"), text) for fact, text in facts.items()])
    if survey.layout:
        places = [
            (styled(f"{use.label}:", "green" if use.analyses else "dim"), _place(use))
            for use in survey.layout
        ]
        print_list(console, "Tables (to correct one, add --table NAME=KIND or NAME=KIND:KEY)", places)
    for name, described in columns.items():
        print_table(console, f"Columns ({name})" if len(columns) > 1 else "Columns", described, whole=True)
    answers = [
        (
            styled(f"{name}:", "dim" if why else "green"),
            f"No. {why}" if why else f"Yes, with {_flags(roles[name])}",
        )
        for name, why in reasons.items()
    ]
    print_list(console, "Does it suit each analysis?", answers)
    print_notes(console, survey.notes, survey.log.decisions)


def _layout(survey: Survey) -> pd.DataFrame:
    rows = [
        (use.label, use.rows, use.kind, use.key, ",".join(use.analyses), use.remark) for use in survey.layout
    ]
    return pd.DataFrame(rows, columns=["table", "rows", "kind", "key", "analyses", "remark"])


def _place(use: TableUse) -> str:
    used = f"for {listed(use.analyses)}" if use.analyses else "not used"
    what = ", ".join([*([use.kind] * (use.kind != "unused")), counted(use.rows, "row"), used])
    return f"{what}. {use.remark}{f' Key: {use.key}' if use.key else ''}".strip()


def _roles(survey: Survey, name: str) -> dict[str, Any]:
    choices = completed_choices(name, survey, {}, guess=True)
    return {role: choices[role] for role in CATALOGUE[name].settings.roles() if choices.get(role)}


def _why_not(survey: Survey, name: str, roles: Mapping[str, Any]) -> str | None:
    if name in survey.unavailable:
        return survey.unavailable[name]
    lacking = [label.lower() for label in CATALOGUE[name].settings.missing_roles(roles)]
    return f"No column was recognised for {listed(lacking)}." if lacking else None


def _flags(roles: Mapping[str, Any]) -> str:
    return " ".join(f"{flag(role)} {shlex.quote(worded_columns(found))}" for role, found in roles.items())


def _columns(table: Table) -> pd.DataFrame:
    return pd.DataFrame([_described(table, column) for column in table.columns])


def _described(table: Table, column: str) -> dict[str, Any]:
    labels = table.labels(column)
    distinct = labels.dropna().unique()
    examples = [str(label) for label in distinct[:_EXAMPLES]]
    return {
        "column": column,
        "kind": "empty" if not examples else "number" if table.is_numeric(column) else "text",
        "filled": int(labels.notna().sum()),
        "distinct": len(distinct),
        "examples": " | ".join(
            text if len(text) <= _LONGEST_EXAMPLE else text[: _LONGEST_EXAMPLE - 1] + "…" for text in examples
        ),
    }

"""Rows that may have been entered twice."""

import re
from collections.abc import Sequence

import numpy as np

from analysis.wording import counted
from surveys.keys import first_rows, row_keys
from surveys.read_log import ReadLog
from surveys.roles.headers import rank
from surveys.table import Table, without_joiners

_IDENTIFIER = re.compile(r"id|(?:fish|animal|individual|specimen|otolith|tag)(?:id|no|nr|number)?")


def identifies_rows(table: Table, roles: Sequence[str]) -> bool:
    """Whether some column names each sample or animal. Without one, rows are often alike by chance."""
    return any(
        _IDENTIFIER.fullmatch(without_joiners(name)) or any(rank(name, role) is not None for role in roles)
        for name in table.columns
    )


def note_copies(table: Table, log: ReadLog) -> None:
    """Note rows that repeat another line of the file. They stay in, since two real records can be alike."""
    keys = row_keys(table, table.columns)
    earlier = first_rows(keys, keys)
    if len(copies := np.flatnonzero(table.lines[earlier] != table.lines)):
        log.note(
            f"{table.name} has {counted(len(copies), 'row')} the same in every column as an earlier one "
            f"(line {table.line(copies[0])} repeats line {table.line(earlier[copies[0]])}). All are used: "
            "remove any duplicate that was entered twice."
        )

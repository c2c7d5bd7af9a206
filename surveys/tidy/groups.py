"""Columns that sort rows into groups, and the cells in them that name no group."""

import re
from collections.abc import Iterable, Sequence

import pyarrow.compute as pc

from surveys.cells.column import as_numpy, as_texts, occurrences
from surveys.read_log import ReadLog
from surveys.roles.candidates import non_groups
from surveys.roles.headers import rank
from surveys.table import Table
from surveys.tidy.measures import with_column


def with_blank_non_groups(
    table: Table, columns: Iterable[str | None], asked_for: Sequence[str | None], log: ReadLog
) -> Table:
    """Blank `NA`, `-99` and the like in these columns, and the codes for unsexed in a column of sexes.

    A label stays if the user has `asked_for` it, or if the column would be left with none.
    """
    wanted = {part.strip().casefold() for text in asked_for if text for part in _labels_in(text)}
    names = [part for name in columns if name and table.has(name) for part in table.parts(name)]
    for name in dict.fromkeys(names):
        column = table.column(name)
        if not table.allows("no-group", name) or not (blanked := non_groups(table, name)).any():
            continue
        texts = column.vocabulary.texts
        blanked = blanked & ~as_numpy(pc.is_in(pc.utf8_lower(texts), as_texts(["", *wanted])))
        found = table.describe(name, blanked)
        if found and occurrences(column)[~blanked & ~column.vocabulary.matching("")].any():
            meaning = "missing" if rank(name, "sex") is None else "unsexed, and so as missing"
            text = f"{found}, taken as {meaning}. To keep such labels, take the column as written."
            rows = blanked[column.codes]
            log.decide(
                "no-group", text, table, rows, column=name, change=(column.text(int(rows.argmax())), "blank")
            )
            table = with_column(table, name, column.respelled(pc.if_else(blanked, "", texts)))
    return table


def _labels_in(text: str) -> list[str]:
    """A choice may be a list, or a label joined from two columns."""
    return [text, *re.split(",| / ", text)]

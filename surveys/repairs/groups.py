"""Columns that sort rows into groups, and the cells in them that name no group."""

import re
from collections.abc import Iterable, Sequence

import pyarrow.compute as pc

from analysis.wording import listed
from surveys.candidates import non_groups
from surveys.cells.column import as_numpy, as_texts, occurrences
from surveys.read_log import ReadLog
from surveys.repairs.doubts import Caveat
from surveys.repairs.measures import with_column
from surveys.roles.headers import rank
from surveys.table import Table

_GEAR = re.compile(r"(?i)gear[ _.]?(type|code|name|id)?")


def with_blank_non_groups(
    table: Table, columns: Iterable[str | None], asked_for: Sequence[str | None], log: ReadLog
) -> Table:
    """Blank `NA`, `-99` and the like in these columns, and the codes for unsexed in a column of sexes.

    A label stays if the user has `asked_for` it, or if the column would be left with none.
    """
    wanted = _labels_in(asked_for)
    for name in _parts(table, columns):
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


def non_groups_among(
    asked_for: Sequence[str | None], table: Table, columns: Iterable[str | None]
) -> tuple[str, ...]:
    """The labels `asked_for` that these columns would blank as naming no group. Only those matter to it."""
    lost = (
        table.column(name).vocabulary.texts.filter(non_groups(table, name)) for name in _parts(table, columns)
    )
    return tuple(
        sorted(_labels_in(asked_for) & {text.lower() for texts in lost for text in texts.to_pylist()})
    )


def _parts(table: Table, columns: Iterable[str | None]) -> list[str]:
    return list(
        dict.fromkeys(part for name in columns if name and table.has(name) for part in table.parts(name))
    )


def _labels_in(choices: Sequence[str | None]) -> set[str]:
    """The single labels in these choices, each of which may be a list or be joined from two columns."""
    return {part.strip().casefold() for text in choices if text for part in (text, *re.split(",| / ", text))}


class PooledGears(Caveat):
    """The note that several gears are used together."""


def note_pooled_gears(tables: Sequence[Table], apart: Sequence[str | None], log: ReadLog) -> None:
    """Name the gears of these rows under the headline, unless one of the columns `apart` is the gear's."""
    for table in tables:
        for name in filter(_GEAR.fullmatch, table.columns):
            used = any(name in table.parts(each) for each in apart if each and table.has(each))
            if not used and len(gears := table.levels(name)) > 1:
                log.note(PooledGears(f"The gears {listed(gears, 12)} are pooled."))
            return

"""Added rows put below those of one table, with what the user should know of them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.wording import listed
from surveys.additions.columns import MEASURES, differences, quoted, renamed_for
from surveys.additions.repeats import Overlap
from surveys.additions.values import date_columns, one_below_another, value_codes
from surveys.assembly.links import has_role
from surveys.candidates import pick, values_of
from surveys.cells.column import shortened
from surveys.dates import read_days
from surveys.keys import shared_columns
from surveys.lines import extended
from surveys.read_log import ReadLog
from surveys.repairs.doubts import warn
from surveys.table import Table

# A median that is this many times another suggests another unit.
_OTHER_UNIT = {"length": 6, "weight": 100, "effort": 20, "age": 10}


@dataclass(frozen=True)
class Appended:
    """The `rows` that one added table gave, how many it held `again`, and sentences of `remarks` on it."""

    rows: Table
    again: int = 0
    years: tuple[int, ...] = ()
    remarks: tuple[str, ...] = ()


@dataclass(frozen=True)
class Records:
    """What a format says of its rows: the columns to compare them by, and the `key` of a complete set."""

    compared: Sequence[str]
    key: Sequence[str]


def appended(
    own: Sequence[Table], added: Sequence[Table], log: ReadLog, records: Records | None = None
) -> tuple[Table, list[Appended]]:
    """The survey's `own` rows, with those of each added table that are not there yet."""
    first = own[0]
    pieces = [first, *(each if records else renamed_for(first, each) for each in (*own[1:], *added))]
    name, lines = first.name, [first.lines]
    for piece in pieces[1:]:
        # A round number, so that a row's own line can be read off its last digits.
        step = 10 ** len(str(piece.lines.max()))
        name = extended(name, piece.name, start := (int(lines[-1].max()) // step + 1) * step)
        lines.append(piece.lines + start)
    whole = Table(name, one_below_another(pieces, log), np.concatenate(lines))
    compared = records.compared if records else _comparable(first)
    dated = date_columns(whole)
    codes = {each: value_codes(whole.column(each), dated=each in dated) for each in compared}
    piece_of = np.repeat(np.arange(len(pieces)), list(map(len, pieces)))
    kept, results = piece_of < len(own), []
    for at, piece in list(enumerate(pieces))[len(own) :]:
        rows = np.flatnonzero(kept | (piece_of == at))
        shared = {each: codes[each][rows] for each in codes if all(each in p.store for p in pieces[: at + 1])}
        overlap = Overlap(whole.rows(rows), int(kept.sum()), shared, records.key if records else ())
        again = overlap.already_there(piece, log)
        earlier = whole.take(kept)
        kept[piece_of == at] = ~again
        new = whole.take(kept & (piece_of == at))
        remarks = () if records or not len(new) else _remarks(first, piece, earlier, new, log)
        own_lines = Table(piece.name, new.store, piece.lines[~again])
        results.append(Appended(own_lines, int(again.sum()), _years(new), remarks))
    return whole.take(kept), results


def _comparable(table: Table) -> list[str]:
    """The columns by which rows are compared: all but remarks and row numbers.

    With no header, `Column 1` is a column like any other.
    """
    return table.columns if "Column 2" in table.store else shared_columns(table, table)


def _years(table: Table) -> tuple[int, ...]:
    found, years = pick([table], "year", "date") if len(table) else {}, np.array([])
    if "year" in found:
        years = values_of(table, str(found["year"]))
    elif "date" in found:
        with suppress(InputError):
            years = pd.to_datetime(read_days(table, str(found["date"])), unit="s").year.to_numpy(dtype=float)
    return tuple(int(year) for year in np.unique(years[years > 1000]))


def _remarks(first: Table, added: Table, earlier: Table, new: Table, log: ReadLog) -> tuple[str, ...]:
    """Say which columns only one side has. Warn of what could make the new rows mean something else."""
    lacking, extra = differences(first, added)
    remarks, doubts = [], []
    if lacking:
        remarks.append(f"{added.name} lacks {quoted(lacking)}, so its rows are blank there.")
    if extra:
        remarks.append(f"Only {added.name} has {quoted(extra)}, so the earlier rows are blank there.")
    roles = pick(
        [earlier], *MEASURES, "effort", "year", "date", "time", "lon", "lat", "stratum", "sex", "site"
    )
    if needed := [name for name in lacking if name in roles.values()]:
        doubts.append(f"it lacks {quoted(needed)}, so its rows may be left out of an analysis")
    for role, name in ((role, str(roles[role])) for role in _OTHER_UNIT if role in roles):
        ours, theirs = (values[values > 0] for values in (values_of(each, name) for each in (earlier, new)))
        if min(len(ours), len(theirs)) >= 5:
            medians = np.median(theirs), np.median(ours)
            if max(medians) >= _OTHER_UNIT[role] * min(medians):
                doubts.append(f"its “{name}” is typically {medians[0]:.3g}, against {medians[1]:.3g} before")
    # A list of species is added for its new names. Among catches, they would make zeros of the old ones.
    labelled = pick([earlier], "species", "sex") if has_role(first.columns, *MEASURES) else {}
    for name in map(str, labelled.values()):
        known, given = earlier.levels(name), new.levels(name)
        if given and len(known) < len(earlier) and set(known).isdisjoint(given):
            doubts.append(f"its “{name}” has only new labels, such as {shortened(given[0])}")
    if doubts:
        text = f"Check that {added.name} is written as {first.name} is: {listed(doubts)}."
        warn(log, f"added_unlike ({added.name})", text)
    return tuple(remarks)

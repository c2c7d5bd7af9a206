"""One column from several files, in which each cell means what it meant in its own.

A column is read as a whole, so cells that were saved in two ways cannot simply be put below one another:
the decimal commas of one file would make thousands of the other's 1.234.
"""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.errors import InputError
from surveys.candidates import dated_columns, pick
from surveys.cells.clock import BARE, bare_formats, read_clock
from surveys.cells.column import Column, Style, as_texts, shortened, stacked
from surveys.cells.days import ORDERS
from surveys.cells.labels import fold_label
from surveys.cells.moments import Moments, looks_like_dates, read_dates, read_times
from surveys.cells.numbers import as_number, missing_texts, read_numbers
from surveys.keys import LOOSE_KEY, lost_its_zeros
from surveys.read_log import ReadLog
from surveys.roles.headers import rank
from surveys.table import Table, numeric_share

_MARKS = {"point": ".", "comma": ","}
_EPOCH = dt.datetime(1970, 1, 1)
# A float holds every whole number below this.
_EXACT = 2**53


def one_below_another(tables: Sequence[Table], log: ReadLog) -> dict[str, Column]:
    """Every column of these tables, blank where one lacks it. Those that the first lacks are spare."""
    dated = {name for table in tables for name in date_columns(table)}
    clocks = pick([tables[0]], "time").values() if dated or pick([tables[0]], "day") else ()
    columns = {}
    for name in dict.fromkeys(name for table in tables for name in table.store):
        held = [table for table in tables if name in table.store]
        if name in dated:
            pieces = _dates(held, name, log)
        elif any(numeric_share(table.column(name)) > 0.5 for table in held):
            pieces = _numbers(held, name)
        else:
            pieces = [held[0].column(name), *(_labels(held[0], table, name, log) for table in held[1:])]
        for table in held[1:] if name in clocks and name not in dated else ():
            _refuse_other_times(held[0], table, name)
        own, blank = dict(zip(held, pieces, strict=True)), Column.of(as_texts([""]))
        column = stacked([own[table] if table in own else blank.take(table.lines) for table in tables])
        was = pieces[0].vocabulary
        columns[name] = column.marked(style=was.style, headers=was.headers, spare=held[0] is not tables[0])
    return columns


def date_columns(table: Table) -> list[str]:
    """The columns that hold dates. Bare numbers count only under a date's header: 101112 may be a time."""
    named = [name for name in table.columns if rank(name, "date") in (0, 1)]
    return [
        *(name for name in named if looks_like_dates(table.column(name).vocabulary)),
        *dated_columns(table),
    ]


def value_codes(column: Column, *, dated: bool) -> NDArray[np.intp]:
    """Codes that are equal where cells have one value, such as 1.0 and 1, and -1 where they are missing."""
    vocabulary = column.vocabulary
    values = read_numbers(vocabulary).values if numeric_share(column) else np.full(len(vocabulary), np.nan)
    try:
        if dated or vocabulary.matching(r"\d\d?:\d\d.*").any():
            found = (read_dates if dated else read_times)(vocabulary)
            seconds = found.day + np.nan_to_num(found.clock) if dated else found.clock
            values = np.where(found.wrong, np.nan, seconds - np.nan_to_num(found.offset))
    except InputError:
        pass  # They are compared as written, and the analysis that needs them will ask.
    # Programs write fractions to different numbers of digits.
    keys = [
        text if not abs(value) < _EXACT else float(f"{value:.12g}") if value % 1 else value
        for text, value in zip(vocabulary.texts.to_pylist(), values.tolist(), strict=True)
    ]
    return np.where(missing_texts(vocabulary), -1, pd.factorize(np.array(keys, dtype=object))[0])[
        column.codes
    ]


def _saved_alike(first: Style, other: Style) -> bool:
    """Whether nothing shows that two files come from programs with different habits."""
    ours, theirs = ({_MARKS[each.decimal]} if each.decimal else each.marks for each in (first, other))
    same_form = (first.typed, first.delimiter) == (other.typed, other.delimiter)
    return same_form and (ours <= theirs or theirs <= ours)


def _numbers(tables: Sequence[Table], name: str) -> list[Column]:
    first, *others = (table.column(name) for table in tables)
    others = [_padded_like(first, column) for column in others]
    columns, style = [first, *others], first.vocabulary.style
    if not any(column.vocabulary.matching(r".*[.,].*").any() for column in columns):
        return columns
    alike = [_saved_alike(style, column.vocabulary.style) for column in columns]
    marks = (column.vocabulary.style.marks for column, same in zip(columns, alike, strict=True) if same)
    style = replace(style, marks=style.marks or frozenset().union(*marks))
    columns[1:] = [each.styled(style) if same else each for each, same in zip(others, alike[1:], strict=True)]
    readings = [read_numbers(column.vocabulary) for column in columns]
    if not all(alike):
        tables[0].reading(name)
    for table, reading, same in zip(tables, readings, alike, strict=True):
        if reading.doubt and not same:
            raise _unclear_numbers(tables[0], table, name, reading.doubt)
    doubt = next((reading.doubt for reading in readings if reading.doubt), None)
    meant = np.concatenate(
        [
            np.where(bool(reading.doubt), np.nan, reading.values)[column.codes]
            for reading, column in zip(readings, columns, strict=True)
        ]
    )
    # As they are written, or else with the one decimal mark that leaves every number as it was.
    for decimal in (None, *_MARKS):
        pieces = [first.styled(replace(style, decimal=decimal or style.decimal))]
        pieces += [_with_mark(column, _MARKS[decimal]) if decimal else column for column in columns[1:]]
        reading = read_numbers((whole := stacked(pieces)).vocabulary)
        kept = not reading.doubt and ((reading.values[whole.codes] == meant) | np.isnan(meant)).all()
        if kept or (doubt and reading.doubt):
            return pieces
        if doubt:
            break
    raise _unclear_numbers(tables[0], tables[-1], name, doubt or others[-1].text(0))


def _unclear_numbers(first: Table, added: Table, name: str, example: str) -> InputError:
    return InputError(
        f"Column “{name}” of {added.name} has numbers such as {shortened(example)}, whose decimal mark is in "
        f"doubt, because it is not saved as {first.name} is. Save it in the same way, or as a workbook.",
        setting="add",
    )


def _with_mark(column: Column, mark: str) -> Column:
    """Rewrite a column's numbers with this decimal mark, and no thousands separators."""
    texts = column.vocabulary.texts.to_pylist()
    for at, value in enumerate(read_numbers(column.vocabulary).values.tolist()):
        if not np.isnan(value):
            plain = texts[at].replace(",", ".")
            plain = plain if as_number(plain) == value else np.format_float_positional(value, trim="-")
            texts[at] = plain.replace(".", mark)
    return column.respelled(as_texts(texts))


def _padded_like(first: Column, column: Column) -> Column:
    """Give a column's codes the leading zeros of the `first`, since a spreadsheet makes 7 of station 007."""
    ours, theirs = first.vocabulary.texts, column.vocabulary.texts
    if LOOSE_KEY in first.vocabulary.style.undone:
        return column
    if lost_its_zeros(ours, theirs):
        width = max(map(len, ours.to_pylist()))
        return column.respelled(as_texts(text and text.zfill(width) for text in theirs.to_pylist()))
    if lost_its_zeros(theirs, ours) and min(map(len, filter(None, ours.to_pylist())), default=99) < max(
        map(len, theirs.to_pylist())
    ):
        return column.respelled(as_texts(text and (text.lstrip("0") or "0") for text in theirs.to_pylist()))
    return column


def _labels(first: Table, added: Table, name: str, log: ReadLog) -> Column:
    """Give added labels the first table's spelling, where only letter case differs. Codes stay apart."""
    column, ours = added.column(name), first.column(name).vocabulary.texts.to_pylist()
    if not first.allows("label-spelling", name):
        return column
    known, words = set(ours), {fold_label(text): text for text in ours if re.fullmatch(r"\D{3,}", text)}
    texts = column.vocabulary.texts.to_pylist()
    spelled = [text if text in known else words.get(fold_label(text), text) for text in texts]
    changed = np.array([old != new for old, new in zip(texts, spelled, strict=True)])[column.codes]
    respelled = column.respelled(as_texts(spelled))
    if changed.any():
        change = column.text(row := int(changed.argmax())), respelled.text(row)
        text = (
            f"Column “{name}” of {added.name} is read with the spellings of {first.name}, such as "
            f"{shortened(change[0])} as {shortened(change[1])}."
        )
        log.decide("label-spelling", text, added, changed, column=name, change=change)
    return respelled


def _moments(column: Column, order: str | None = None) -> Moments | InputError:
    style = column.vocabulary.style
    try:
        return read_dates((column.styled(replace(style, date_order=order)) if order else column).vocabulary)
    except InputError as error:
        return error


def _forms(column: Column) -> set[str]:
    """The patterns in which a column's dates are written, such as `9/9/Y`."""
    texts = column.vocabulary.texts.filter(~missing_texts(column.vocabulary))[:200].to_pylist()
    return {re.sub(r"\d\d?", "9", re.sub(r"\d{4}", "Y", re.sub(r"[^\W\d]+", "a", text))) for text in texts}


def _dates(tables: Sequence[Table], name: str, log: ReadLog) -> list[Column]:
    """Each table's column of dates: as written if all write them alike, and otherwise as 2024-01-31."""
    columns = [table.column(name) for table in tables]
    first, own = columns[0], list(map(_moments, columns))
    style, forms = first.vocabulary.style, _forms(first)
    clear = not any(isinstance(each, InputError) for each in own)
    alike = [
        not (theirs := _forms(each))
        or (bool(forms & theirs) and (clear or _saved_alike(style, each.vocabulary.style)))
        for each in columns
    ]
    if all(alike) and _keep_their_days(columns, own):
        return columns
    pieces = []
    for table, column, found, same in zip(tables, columns, own, alike, strict=True):
        if isinstance(found, InputError) and found.setting and table is not tables[0]:
            # An order that the first file's dates depend on says nothing of a file that is saved otherwise.
            orders = [order for order in ORDERS if _keep_their_days([first], own[:1], order)]
            if len(orders) < len(ORDERS) and not (same and len(orders) == 1):
                raise InputError(
                    f"Column “{name}” of {table.name} {str(found).partition('. Say')[0]}. It is not saved as "
                    f"{tables[0].name} is, so write its dates with the year first, as in 2024-01-31.",
                    setting="add",
                )
            found = _moments(column, orders[0] if len(orders) == 1 else style.date_order)
        if isinstance(found, InputError):
            message = f"Column “{name}” of {table.name} {found}"
            raise InputError(message, setting=found.setting or "add", answers=found.answers)
        for note in found.notes:
            log.note(f"Column “{name}” of {table.name} {note}")
        pieces.append(_year_first(column, found))
    return pieces


def _keep_their_days(
    columns: Sequence[Column], own: Sequence[Moments | InputError], order: str | None = None
) -> bool:
    """Whether these columns, read as one, have the days that each has alone, as far as that is clear."""
    whole = stacked(list(columns))
    if isinstance(found := _moments(whole, order), InputError):
        return any(isinstance(each, InputError) for each in own)
    meant = np.concatenate(
        [
            np.full(len(column), np.nan) if isinstance(each, InputError) else each.day[column.codes]
            for column, each in zip(columns, own, strict=True)
        ]
    )
    return bool(((found.day[whole.codes] == meant) | np.isnan(meant)).all())


def _year_first(column: Column, found: Moments) -> Column:
    """Rewrite dates as 2024-01-31. Cells that are not dates stay, to be refused with their lines."""
    texts = column.vocabulary.texts.to_pylist()
    # Some programs add 00:00 to every date.
    timed = (found.clock > 0).any() or not np.isnan(found.offset).all()
    for at in np.flatnonzero(~np.isnan(found.day) & ~found.wrong):
        moment = _EPOCH + dt.timedelta(seconds=round(found.day[at] + np.nan_to_num(found.clock[at])))
        if not np.isnan(found.offset[at]):
            moment = moment.replace(tzinfo=dt.timezone(dt.timedelta(seconds=found.offset[at])))
        texts[at] = str(moment if timed and not np.isnan(found.clock[at]) else moment.date())
    return column.respelled(as_texts(texts))


def _refuse_other_times(first: Table, added: Table, name: str) -> None:
    """Refuse times such as 14 that mean 14:00 in one file and 00:14 in the other."""
    ours, theirs = (
        list(filter(BARE.fullmatch, table.column(name).vocabulary.texts.to_pylist()))
        for table in (first, added)
    )
    stated = first.column(name).vocabulary.style.time_format
    readings = [
        {tuple(read_clock(text, each) for text in theirs) for each in formats}
        for formats in ([stated] if stated else bare_formats(ours), bare_formats(theirs))
    ]
    if ours and readings[0].isdisjoint(readings[1]):
        raise InputError(
            f"Column “{name}” has times such as {shortened(theirs[-1])} in {added.name}, but such as "
            f"{shortened(ours[-1])} in {first.name}, which seem to be written in different ways. Write the "
            "added times with a colon, as in 14:35.",
            setting="add",
        )

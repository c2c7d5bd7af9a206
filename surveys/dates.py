"""Dates and times of day, as the file's clock shows them."""

import re
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.errors import InputError
from analysis.wording import counted
from surveys.cells.column import Vocabulary
from surveys.cells.days import calendar_day, month_number
from surveys.cells.moments import Moments, read_dates, read_times
from surveys.cells.numbers import missing_texts, negative_codes
from surveys.read_log import ReadLog
from surveys.table import Table
from surveys.units import header_words

Seconds = NDArray[np.float64]
_PM = r"p\.?m\.?"
_HOURS = re.compile(r"(?i)hour|hr|hh|^h$|^timer?$|heure|hora|stunde")
_MINUTES = re.compile(r"(?:start|shoot|set)?(?:min(?:ut+[eo]?s?)?|mi|mm)")


def read_moments(table: Table, date: Sequence[str], time: str | None, log: ReadLog) -> pd.Series:
    """Each row's date and time. `date` names one column, or three: year, month and day.

    The result is naive, unless the cells state their own offset (`Z`, `+01:00`): then it is in UTC
    and carries that zone. A row whose date or time is missing is NaT; a date with no time of day in
    the whole column is at 00:00. `2400` is the next day's 00:00.
    """
    if len(date) == 1:
        day, clock, offset = _rows(table, date[0], read_dates, "a date", log)
        timed = not np.isnan(read_dates(table.column(date[0]).vocabulary).clock).all()
    elif len(date) == 3:
        day, timed = _from_parts(table, date, log), False
        clock = offset = np.full(len(table), np.nan)
    else:
        raise InputError("The date is one column, or three: year, month and day.", setting="date")
    if time:
        own_clock = clock
        _, clock, offset = _rows(table, time, read_times, "a time of day", log)
        clock = _completed(table, table.find(time), clock, log)
        if differing := int(((own_clock > 0) & (np.abs(own_clock - clock) >= 60)).sum()):
            log.note(
                f"In {counted(differing, 'row')} the time in “{table.find(date[0])}” differs from the one in "
                f"“{table.find(time)}”, which is the one used."
            )
    elif not timed:
        clock = np.zeros(len(table))
    seconds = day + clock
    zoned = _has_offsets(table, time or date[0], ~np.isnan(seconds), offset)
    milliseconds = np.round((seconds - np.nan_to_num(offset)) * 1000)
    stamps = np.nan_to_num(milliseconds).astype(np.int64).astype("datetime64[ms]").astype("datetime64[us]")
    moments = pd.Series(stamps).where(~np.isnan(seconds))
    return moments.dt.tz_localize("UTC") if zoned else moments


def time_parts(table: Table, time: str) -> dict[str, str]:
    """The columns just after the time that hold its `minutes`, or its AM and PM (`half`)."""
    name, parts = table.find(time), {}
    following = table.columns[table.columns.index(name) + 1 :][:2]
    if following and _HOURS.search(name) and _MINUTES.fullmatch("".join(header_words(following[0]))):
        parts["minutes"] = following[0]
    for other in following:
        vocabulary = table.store[other].vocabulary
        if len(vocabulary) < 10 and vocabulary.matching(_PM).any():
            parts |= {"half": other} if vocabulary.matching(f"|{_PM}|a\\.?m\\.?").all() else {}
    return parts


def _completed(table: Table, name: str, clock: Seconds, log: ReadLog) -> Seconds:
    parts, known = time_parts(table, name), clock[~np.isnan(clock)]
    if "minutes" in parts and not (known % 3600).any():
        minutes = table.numbers(parts["minutes"], log).to_numpy()
        if not (minutes >= 60).any():
            log.note(f"The minutes in “{parts['minutes']}” are added to the hours in “{name}”.")
            clock = clock + 60 * minutes
    if "half" in parts and ((known >= 3600) & (known < 13 * 3600)).all():
        half = table.column(parts["half"])
        log.note(f"The times in “{name}” are on a 12-hour clock, with AM and PM in “{parts['half']}”.")
        clock = np.where(half.equals(""), np.nan, clock % 43200 + 43200 * half.matching(_PM))
    return clock


def read_days(table: Table, name: str, log: ReadLog | None = None) -> Seconds:
    """Each row's date as written, in seconds from 1970."""
    return _rows(table, name, read_dates, "a date", log or ReadLog())[0]


def _rows(
    table: Table, name: str, read: Callable[[Vocabulary], Moments], kind: str, log: ReadLog
) -> tuple[Seconds, Seconds, Seconds]:
    name, column = table.find(name), table.column(name)
    try:
        moments = read(column.vocabulary)
    except InputError as error:
        message = f"Column “{name}” of {table.name} {error}"
        raise InputError(message, setting=error.setting, answers=error.answers) from None
    table.refuse(name, moments.wrong, f"which is not {kind}")
    absent = np.isnan(moments.day) & np.isnan(moments.clock)
    if found := table.describe(name, absent & ~column.vocabulary.matching("")):
        log.note(f"{found}, taken as missing.")
    for note in moments.notes:
        log.note(f"Column “{name}” {note}")
    return moments.day[column.codes], moments.clock[column.codes], moments.offset[column.codes]


def _has_offsets(table: Table, name: str, known: NDArray[np.bool_], offset: Seconds) -> bool:
    stated, unstated = known & ~np.isnan(offset), known & np.isnan(offset)
    if stated.any() and unstated.any():
        raise InputError(
            f"Column “{table.find(name)}” states its offset from UTC on line {table.line(stated)} but "
            f"not on line {table.place(unstated)}. Write all its times in one way."
        )
    return bool(stated.any())


def _from_parts(table: Table, names: Sequence[str], log: ReadLog) -> Seconds:
    months = table.column(names[1])
    numbers = np.array([month_number(text) for text in months.vocabulary.texts.to_pylist()], dtype=float)
    missing = missing_texts(months.vocabulary) | negative_codes(months.vocabulary)
    table.refuse(names[1], np.isnan(numbers) & ~missing, "which is not a month")
    month = np.where(missing, np.nan, numbers)[months.codes]
    parts = pd.DataFrame({"y": table.numbers(names[0], log), "m": month, "d": table.numbers(names[2], log)})
    known = parts.dropna()
    codes = known.groupby(["y", "m", "d"], sort=False).ngroup().to_numpy()
    dates = []
    for row, *numbers_in_row in known.drop_duplicates().itertuples():
        whole = not any(part % 1 for part in numbers_in_row)
        date = calendar_day(*map(int, numbers_in_row)) if whole else None
        if date is None:
            year, month_given, day = numbers_in_row
            raise InputError(
                f"Line {table.place(row)} has year {year:g}, month {month_given:g} and day "
                f"{day:g}, which is not a date. Correct it, or check that the columns are in that order."
            )
        dates.append(date)
    if (known.y < 100).any():
        log.note(f"The two-digit years in “{table.find(names[0])}” are read as 1950 to 2049.")
    seconds = np.full(len(table), np.nan)
    seconds[known.index] = np.array(dates, dtype="datetime64[s]").astype(np.int64)[codes]
    return seconds

"""Each distinct text of a column as a date, a time of day, or both."""

import datetime as dt
import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from analysis.errors import InputError
from surveys.cells import days
from surveys.cells.clock import Clock, bare_formats, read_clock
from surveys.cells.column import Column, Vocabulary, matching, remembered, shortened
from surveys.cells.numbers import missing_texts, plain_digits

_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]? +)?"
_BETWEEN = r"(?: at | kl\.? | - |[t ,_:])"
_EPOCH = dt.datetime(1970, 1, 1)
_BARE_MEANINGS = {
    "hours": "as hours, so that 2.5 is 02:30",
    "days": "as fractions of a day, so that 0.5 is 12:00",
    "hh.mm": "as hours and minutes, so that 2.35 is 02:35",
    "hhmmss": "as hours, minutes and seconds, so that 23500 is 02:35:00",
}


@dataclass(frozen=True)
class Moments:
    """Each distinct text's `day` from 1970, time on its `clock` and `offset`, in seconds; NaN if absent.

    `notes` complete a sentence that begins with the column's name.
    """

    day: NDArray[np.float64]
    clock: NDArray[np.float64]
    offset: NDArray[np.float64]
    wrong: NDArray[np.bool_]
    notes: tuple[str, ...] = ()


@remembered
def _missing(vocabulary: Vocabulary) -> NDArray[np.bool_]:
    return missing_texts(vocabulary) | vocabulary.matching(r"-9+(?:[.,]0+)?|0000-00-00.*")


def _split(texts: pa.Array) -> tuple[Column, Column]:
    """Split each text into its date, if any, and the rest. The Z that ends an XML date is dropped."""
    pattern = rf"(?is)^{_WEEKDAY}(?P<day>{days.DAY})?(?:z$)?{_BETWEEN}*(?P<rest>.*)$"
    parts = pc.extract_regex(plain_digits(texts), pattern)
    return Column.of(parts.field("day")), Column.of(parts.field("rest"))


def _clocks(rest: Column, clocks: list[Clock | None]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    pairs = np.array([clock or (None, None) for clock in clocks], dtype=float).reshape(-1, 2)
    return pairs[rest.codes, 0], pairs[rest.codes, 1]


def _clock_after_date(text: str) -> Clock | None:
    digits = len(re.split(r"\D", text)[0])
    return read_clock(text, {1: "hh.mm", 2: "hh.mm", 6: "hhmmss"}.get(digits, "hhmm"))


@remembered
def looks_like_dates(vocabulary: Vocabulary) -> bool:
    texts = vocabulary.texts.filter(~_missing(vocabulary))[:200]
    found = _split(texts)[0].texts().to_pylist()
    return sum(bool(days.readings(text)) for text in found) > len(found) / 2


@remembered
def times_of_day(vocabulary: Vocabulary) -> int:
    """About how many distinct times of day a column of dates holds."""
    day, rest = _split(vocabulary.texts[:2000])
    clocks = {
        clock.seconds for text in rest.vocabulary.texts.to_pylist() if (clock := _clock_after_date(text))
    }
    return len(vocabulary) + 2 if day.matching(r"\d{5}[.,]\d*[1-9]\d*").any() else len(clocks)


def has_times_of_day(vocabulary: Vocabulary) -> bool:
    """Whether a column of dates holds times, other than a placeholder or two."""
    return times_of_day(vocabulary) > 2


@remembered
def read_dates(vocabulary: Vocabulary) -> Moments:
    """Read each distinct text as a date, with any time of day.

    If the order of day and month is in doubt, it asks, in a sentence that lacks the column's name.
    """
    missing = _missing(vocabulary)
    day, rest = _split(pc.if_else(missing, "", vocabulary.texts))
    texts = day.vocabulary.texts.to_pylist()
    options = [days.readings(text) for text in texts]
    _refuse_half_converted(texts, options)
    order = vocabulary.style.date_order or _order(texts, options)
    seconds = np.array([(d[order] - _EPOCH).total_seconds() if order in d else np.nan for d in options])
    clock, offset = _clocks(rest, list(map(_clock_after_date, rest.vocabulary.texts.to_pylist())))
    wrong = ~missing & (np.isnan(seconds[day.codes]) | (np.isnan(clock) & ~rest.equals("")))
    serial = day.vocabulary.matching(days.SERIAL)
    if (seconds[serial] % 86400).any():
        clock = np.where(serial[day.codes], seconds[day.codes] % 86400, clock)
    short_year = day.vocabulary.matching(r"\d\d?\D+(?:\d\d?\D+)?\d\d|\d{6}")
    unusual = serial | short_year | np.array([len(o) < 3 or len(set(o.values())) > 1 for o in options], bool)
    notes = [
        f"has dates such as {shortened(texts[at])}, read as {_in_words(options[at][order])}."
        for at in np.flatnonzero(unusual & ~np.isnan(seconds))[:1]
    ]
    return Moments((seconds // 86400 * 86400)[day.codes], clock, offset, wrong, tuple(notes))


def _in_words(date: dt.datetime) -> str:
    return f"{date.day} {date:%B %Y}"


def _order(texts: list[str], options: list[dict[str, dt.datetime]]) -> str:
    orders = days.possible_orders(options)
    if len(orders) == 1:
        return orders[0]
    dated = [(text, found) for text, found in zip(texts, options, strict=True) if found]
    if not orders:
        first = min(dated, key=lambda pair: len(pair[1]))
        second = next((pair for pair in dated if not pair[1].keys() & first[1].keys()), dated[-1])
        raise InputError(
            f"has both {shortened(first[0])} and {shortened(second[0])}, which put the day and the month "
            "in different orders. Write all its dates in one way."
        )
    text, found = max(dated, key=lambda pair: len({pair[1][order] for order in orders}))
    raise InputError(
        f"has dates such as {shortened(text)}, which could be "
        f"{' or '.join(dict.fromkeys(_in_words(found[order]) for order in orders))}. "
        "Say in which order day, month and year come.",
        setting="date_order",
        answers={order: f"{days.ORDERS[order]}: {_in_words(found[order])}" for order in orders},
    )


def _refuse_half_converted(texts: list[str], options: list[dict[str, dt.datetime]]) -> None:
    """Refuse dates of which a spreadsheet, set to the other order, has converted some wrongly."""
    converted = [found["ymd"] for found in options if len(found) == 3 and len(set(found.values())) == 1]
    left = [text for text, found in zip(texts, options, strict=True) if len(found) == 1]
    in_doubt = any(len(found) == 2 for found in options)
    swappable = converted and all(d.day <= 12 for d in converted) and any(d.day != d.month for d in converted)
    if left and swappable and not in_doubt:
        raise InputError(
            f"mixes dates such as {shortened(left[0])} with ones such as {converted[0]:%Y-%m-%d}, none of "
            "them after the 12th. A spreadsheet has probably swapped day and month in those. Check them, and "
            "write all the dates in one way."
        )


@remembered
def read_times(vocabulary: Vocabulary) -> Moments:
    """Read each distinct text as a time of day. A date before it, as spreadsheets add, is passed over."""
    missing = _missing(vocabulary)
    texts = plain_digits(pc.if_else(missing, "", vocabulary.texts))
    dated = matching(texts, r".{6,}[t ]\d\d?:\d\d.*")
    rest = Column.of(pc.if_else(dated, _split(texts)[1].texts(), texts))
    distinct = rest.vocabulary.texts.to_pylist()
    formats = [vocabulary.style.time_format] if vocabulary.style.time_format else bare_formats(distinct)
    if len(formats) > 1:
        example = next(text for text in distinct if read_clock(text, "hours") != read_clock(text, "hh.mm"))
        raise InputError(
            f"has times such as {shortened(example)}, which could be hours and minutes or decimal hours. "
            "Say which.",
            setting="time_format",
            answers={"hh.mm": "Hours and minutes: 2.30 is 02:30", "hours": "Decimal hours: 2.30 is 02:18"},
        )
    clock, offset = _clocks(rest, [read_clock(text, formats[0]) for text in distinct])
    notes = (f"is read {_BARE_MEANINGS[formats[0]]}.",) if formats[0] in _BARE_MEANINGS else ()
    return Moments(np.full(len(texts), np.nan), clock, offset, ~missing & np.isnan(clock), notes)

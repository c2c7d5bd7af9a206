"""The one reader of what people type into a control: 18,5 and 1 000, 463-465, 30; 45, or 80 ± 5 cm.

A text is read by each convention in turn, and the readings that make sense for the control are kept.
"""

import re
from collections.abc import Callable, Collection, Sequence
from itertools import islice, product

import pyarrow.compute as pc

from analysis.errors import InputError
from analysis.wording import listed
from surveys.filters import holds
from surveys.table import Table

Reading = tuple[str, ...]
Accepts = Callable[[Reading], bool]

_SEPARATOR = re.compile(r"\s*(?:;|±|\+/?-|,\s|,(?=-)|\sand\s)\s*")
_RANGE = re.compile(r"(.*?)\s*\.\.\s*(.*)|(.*?\d)\s*(?:[-–—]|to)\s*(-?[\d.,].*)")
# The decimal mark, the marks between thousands, and what separates two values.
_CONVENTIONS = ((".", ",' ", None), (",", ".' ", None), (".", "", ","), (".", "", " "), (",", "", " "))
_SHORT_YEARS = re.compile(r"(?<![\d.])((?:19|20)\d\d) ?[-–] ?(\d\d)(?![-\d.])")
_ONE_DECIMAL = re.compile(r"-?\d+,\d")
_MOST_ANSWERS = 6


class UnclearError(InputError):
    """What was typed has several `meanings`: the control's whole value for each, by its wording."""

    def __init__(self, message: str, meanings: dict[str, list[str]] | None = None) -> None:
        super().__init__(message)
        self.meanings = meanings or {}


def separated(text: str) -> list[str]:
    """The values of a text that no convention would take for one."""
    return list(filter(None, _SEPARATOR.split(text.strip())))


def in_column(table: Table, column: str) -> Accepts:
    """Accepts labels, numbers and ranges that some row has."""

    def held(reading: Reading) -> bool:
        try:
            return all(holds(table, column, value) for value in reading)
        except InputError:
            return False

    return held


def in_cells(tables: Collection[Table]) -> Accepts:
    """Accepts texts that some cell holds, letter for letter."""
    columns = [column for table in tables for column in table.store.values()]

    def written(text: str) -> bool:
        return any(pc.index(column.vocabulary.texts, text).as_py() >= 0 for column in columns)

    return lambda reading: all(map(written, reading))


def meant(
    texts: Sequence[str],
    accepts: Accepts,
    *,
    known: Collection[str] = (),
    unit: str = "",
    measure: bool = False,
    joiner: str = " and ",
) -> list[str]:
    """The texts as a setting spells them. Those that are `known` were read before, and stay as they are.

    A `measure` is a quantity, perhaps followed by its `unit`, and not one of a column's labels.
    """
    found = {text: [(text,)] if text in known else _readings(text, accepts, unit, measure) for text in texts}
    unclear = [text for text, readings in found.items() if len(readings) > 1]
    meanings = {}
    for choice in islice(product(*found.values()), _MOST_ANSWERS):
        words = (joiner.join(reading) for text, reading in zip(found, choice, strict=True) if text in unclear)
        meanings["; ".join(words)] = [part for reading in choice for part in reading]
    if unclear:
        subject = listed(f"“{text}”" for text in unclear)
        raise UnclearError(f"Does {subject} mean {', or '.join(meanings)}?", meanings)
    return meanings[""]


def _readings(text: str, accepts: Accepts, unit: str, measure: bool) -> list[Reading]:
    """Those that are accepted, or else the one that a refusal should quote."""
    if not measure and accepts((text,)):
        return [(text,)]
    # In k=depth@12,5 only the centre is a number.
    name, at, rest = text.rpartition("@")
    plain = " ".join(rest.replace("−", "-").split())
    if unit:
        plain = re.sub(rf"(?i)(?<=\d) ?{re.escape(unit)}(?!\w)", "", plain)
    plain = _SHORT_YEARS.sub(_with_century, plain)
    every = dict.fromkeys(filter(None, (_read(plain, *convention) for convention in _CONVENTIONS)))
    # A range of dates has no numbers to read.
    every = every or {(plain.replace(" to ", ".."),): None}
    readings = [(name + at + first, *others) for first, *others in every if not (at and others)]
    accepted = list(filter(accepts, readings))
    if measure and accepted and _goes_without_saying(plain):
        return accepted[:1]
    return accepted or [_nearest(text, readings, accepts, measure)]


def _nearest(text: str, readings: list[Reading], accepts: Accepts, measure: bool) -> Reading:
    """For a text of which no reading is accepted whole. A list stays one, though a column lacks a value."""
    if not readings or accepts((text,)):
        return (text,)
    if _ONE_DECIMAL.fullmatch(text) or (measure and "," in text):
        return readings[0]
    in_part = (reading for reading in readings if not measure and any(accepts((each,)) for each in reading))
    return next(in_part, (text,))


def _with_century(years: re.Match[str]) -> str:
    """1982-86 ends in 1986, and 1998-02 in 2002."""
    first, last = int(years[1]), int(years[1][:2] + years[2])
    return f"{first}-{last + 100 * (last < first < 2000)}"


def _goes_without_saying(text: str) -> bool:
    """22,5 is no pair, and 1.234 is no thousand; but 1.200 may be, or it would not end in a zero."""
    return all(
        _ONE_DECIMAL.fullmatch(part) or not re.search(r"[, ]|\.\d\d0$", part) for part in separated(text)
    )


def _read(text: str, decimal: str, thousands: str, between: str | None) -> Reading | None:
    parts = separated(text)
    parts = [each for part in parts for each in part.split(between) if each] if between else parts
    values = []
    for part in parts:
        found = _RANGE.fullmatch(part)
        ends = [end for end in found.groups() if end is not None] if found else [part]
        numbers = [end and _number(end, decimal, thousands) for end in ends]
        if None in numbers or not any(numbers):
            return None
        values.append("..".join(map(str, numbers)))
    return tuple(values)


def _number(text: str, decimal: str, thousands: str) -> str | None:
    grouped = "".join(rf"|[1-9]\d{{0,2}}(?:{re.escape(mark)}\d{{3}})+" for mark in thousands)
    found = re.fullmatch(rf"([+-]?)(0|[1-9]\d*{grouped})?(?:{re.escape(decimal)}(\d+))?", text, re.ASCII)
    if not found or not (found[2] or found[3]):
        return None
    digits = re.sub(r"\D", "", found[2] or "0")
    return f"{found[1].strip('+')}{digits}.{found[3] or ''}".rstrip("0").rstrip(".")

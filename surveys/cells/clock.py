"""Times of day: 235, 0235, 2:35, 2h35, 2:35 PM, 2400, decimal hours, and offsets from UTC."""

import re
from collections.abc import Sequence
from typing import NamedTuple

_CLOCK = re.compile(
    r"(?P<hour>\d{1,2})(?:\s*[:h.]\s*(?P<minute>\d\d)(?:[:m.](?P<second>\d\d(?:[.,]\d+)?)s?)?|h|(?=\s*[ap]))"
    r"\s*(?:(?P<half>[ap])\.?\s?m\.?)?",
    re.IGNORECASE,
)
# Hours ahead of UTC. Abbreviations with two meanings, such as AST, CST and IST, are not read.
_ZONES = {
    **{"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3},
    **{"adt": -3, "edt": -4, "pdt": -7, "akdt": -8, "akst": -9},
    **{"aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13},
}
_ZONED = re.compile(
    rf"(.*?\d.*?)\s*(?:({'|'.join(_ZONES)})|(?:utc|gmt)?([+-])(\d\d?):?(\d\d)?)", re.IGNORECASE | re.DOTALL
)
BARE = re.compile(r"\d{1,6}(?:[.,]\d*)?(?:e-\d+)?", re.IGNORECASE)


class Clock(NamedTuple):
    """Seconds since midnight, and the seconds by which the clock is ahead of UTC if the cell says."""

    seconds: float
    offset: float | None = None


def read_clock(text: str, bare_format: str = "hhmm") -> Clock | None:
    """Read a time of day, or None if it is not one. `bare_format` says what a bare number means."""
    offset = None
    if not BARE.fullmatch(text) and (zoned := _ZONED.fullmatch(text)):
        text, name, sign, hours, minutes = zoned.groups()
        hours = _ZONES[name.casefold()] if name else hours
        offset = (-1 if sign == "-" else 1) * (int(hours or 0) * 3600 + int(minutes or 0) * 60)
        if abs(offset) > 14 * 3600:
            return None
    seconds = _bare(text, bare_format) if BARE.fullmatch(text) else _spelled(text)
    return Clock(seconds, offset) if seconds is not None and seconds <= 86400 else None


def _seconds(hour: float, minute: float, second: float = 0) -> float | None:
    return hour * 3600 + minute * 60 + second if minute < 60 and second < 60 else None


def _spelled(text: str) -> float | None:
    found = _CLOCK.fullmatch(text)
    if not found:
        return None
    hour = int(found["hour"])
    if found["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + (12 if found["half"] in "pP" else 0)
    return _seconds(hour, int(found["minute"] or 0), float((found["second"] or "0").replace(",", ".")))


def _bare(text: str, bare_format: str) -> float | None:
    value = float(text.replace(",", "."))
    if bare_format in ("hours", "days"):
        return round(value * (3600 if bare_format == "hours" else 86400))
    if bare_format == "hh.mm":
        value = round(value * 100, 6)
    if value % 1:
        return None
    if bare_format == "hhmmss":
        return _seconds(value // 10000, value // 100 % 100, value % 100)
    return _seconds(value // 100, value % 100)


def bare_formats(texts: Sequence[str]) -> list[str]:
    """What the bare numbers of a time column can mean: one format, or two if the column cannot tell."""
    bare = [text for text in texts if BARE.fullmatch(text)]
    values = [float(text.replace(",", ".")) for text in bare]
    if not any(value % 1 for value in values):
        if sum(value > 2400 for value in values) > len(values) / 2:
            return ["hhmmss"]
        padded = any(re.match(r"\d{3}", text) for text in bare)
        # 99 and the like are faults or missing codes among hours, not proof of hhmm.
        hours = any(values) and not padded and not any(24 < value < 60 for value in values)
        return ["hours" if hours else "hhmm"]
    if sum(value > 24 for value in values) > len(values) / 2:
        return ["hhmm"]
    if max(values) <= 1:
        return ["days"]
    unlike_minutes = sum(_bare(text, "hh.mm") is None for text in bare)
    return ["hours"] if unlike_minutes > len(bare) / 10 else ["hh.mm", "hours"]

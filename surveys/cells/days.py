"""Calendar dates in the common spellings."""

import datetime as dt
import re
import unicodedata
from collections.abc import Sequence

_MONTHS = (
    "january januar januari janvier janv enero ene janeiro gennaio",
    "february februar februari fevrier fevr febrero fevereiro febbraio",
    "march mars marts marz mrz maart mrt marzo marco",
    "april avril abril aprile",
    "may mai maj mei mayo maio maggio",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august augusti augustus aout agosto",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december desember dezember decembre diciembre dezembro dicembre",
)
ORDERS = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
SERIAL = r"[1-6]\d{4}(?:[.,]\d+)?"
_GAP = r"[-/., ]"
# What the date part of a cell can look like, in the syntax of Arrow's regular expressions.
DAY = "|".join(
    [
        rf"\d{{1,4}}{_GAP}+\d{{1,2}}{_GAP}+\d{{1,4}}\.?",
        rf"\d{{1,4}}(?:st|nd|rd|th|er)?{_GAP}*(?:de |of )?\pL{{3,}}{_GAP}*(?:de )?(?:\d{{4}}|\d{{1,2}})",
        rf"\pL{{3,}}{_GAP}*\d{{1,2}}(?:st|nd|rd|th)?{_GAP}+(?:\d{{4}}|\d\d)",
        r"\d{4}[年년] ?\d{1,2}[月월] ?\d{1,2}[日일]",
        r"\d{8}(?:\.0$)?",
        r"\d{6,7}$",
        SERIAL + "$",
    ]
)


def month_number(text: str) -> int | None:
    """Read a month from its number, or its name or abbreviation in a Western European language."""
    if re.fullmatch(r"[0-9]{1,2}([.,]0+)?", text):
        return int(re.split("[.,]", text)[0])
    word = unicodedata.normalize("NFKD", text.casefold()).encode("ascii", "ignore").decode().rstrip(".")
    found = [number for number, names in enumerate(_MONTHS, 1) if f" {word}" in f" {names}"]
    return found[0] if len(word) >= 3 and len(found) == 1 else None


def full_year(year: int) -> int:
    return year if year >= 100 else year + (2000 if year < 50 else 1900)


def calendar_day(year: int, month: int, day: int) -> dt.datetime | None:
    try:
        return dt.datetime(full_year(year), month, day) if 1700 < full_year(year) < 2200 else None
    except (ValueError, OverflowError):
        return None


def readings(text: str) -> dict[str, dt.datetime]:
    """Read a date under each order of day, month and year that makes it real. All may give the same."""
    if re.fullmatch(SERIAL, text):
        seconds = round(float(text.replace(",", ".")) * 86400)
        return dict.fromkeys(ORDERS, dt.datetime(1899, 12, 30) + dt.timedelta(seconds=seconds))
    if re.fullmatch(r"\d{6,8}(\.0)?", text):
        return _packed(text.removesuffix(".0"))
    numbers = re.findall("[0-9]+", text)
    if len(numbers) == 3:
        found = _in_each_order(numbers)
        return dict.fromkeys(ORDERS, found["ymd"]) if len(numbers[0]) == 4 and found else found
    months = [month for word in re.findall(r"[^\W\d]{3,}", text) if (month := month_number(word))]
    if len(numbers) != 2 or len(months) != 1:
        return {}
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    date = calendar_day(int(year), months[0], int(day)) if len(year) in (2, 4) else None
    return dict.fromkeys(ORDERS, date) if date else {}


def _packed(digits: str) -> dict[str, dt.datetime]:
    if len(digits) == 6:
        return _in_each_order([digits[:2], digits[2:4], digits[4:]])
    digits = digits.zfill(8)
    if date := _in_each_order([digits[:4], digits[4:6], digits[6:]]).get("ymd"):
        return dict.fromkeys(ORDERS, date)
    return _in_each_order([digits[:2], digits[2:4], digits[4:]])


def _in_each_order(numbers: Sequence[str]) -> dict[str, dt.datetime]:
    found = {}
    for order in ORDERS:
        year, month, day = (numbers[order.index(part)] for part in "ymd")
        plausible = len(day) <= 2 and (len(year) == 2 or (len(year) == 4 and year[0] != "0"))
        if plausible and (date := calendar_day(int(year), int(month), int(day))):
            found[order] = date
    return found


def possible_orders(dates: Sequence[dict[str, dt.datetime]]) -> list[str]:
    """The orders that fit every date and differ in what they give. Empty if the dates disagree."""
    dates = [date for date in dates if date]
    outcomes = {order: [date[order] for date in dates] for order in ORDERS if all(order in d for d in dates)}
    spans = {order: max(days) - min(days) for order, days in outcomes.items() if days}
    # 31/01/24 could be in 2031, but days of the month taken for years scatter over decades.
    if "ymd" in spans and any(spans["ymd"] > span + dt.timedelta(days=3650) for span in spans.values()):
        del outcomes["ymd"]
    return list({tuple(days): order for order, days in reversed(outcomes.items())}.values())[::-1]

"""The clock that a file's times follow. The user states it; it is never guessed."""

import re
from datetime import UTC, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.diurnal.hauls import WORKING_HOURS
from analysis.diurnal.solar_time import apparent_hours, clock_face
from analysis.errors import InputError
from analysis.wording import listed
from surveys.read_log import ReadLog

SOLAR = "solar"
_OFFSET = re.compile(r"(?:utc|gmt)?([+-])(\d{1,2}?):?([0-5]\d)?")
_WIDEST_OFFSET = timedelta(hours=14)
_LEAST_HAULS, _LONGEST_WORKING_DAY, _FURTHEST_FROM_NOON = 20, 15, 3.5


@cache
def zone_names() -> dict[str, str]:
    """Every named zone, by its name in lower case."""
    return {name.casefold(): name for name in sorted(available_timezones() - {"localtime", "Factory"})}


def parse_clock(text: str) -> tzinfo | None:
    """Read the name of a clock as a time zone, or as None for solar time."""
    key = "_".join(text.casefold().replace("−", "-").split())
    if key == SOLAR:
        return None
    if key in ("utc", "gmt", "z"):
        return UTC
    if found := _OFFSET.fullmatch(key.replace("_", "")):
        offset = timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
        if offset <= _WIDEST_OFFSET:
            return timezone(offset if found[1] == "+" else -offset)
    if key in zone_names():
        return ZoneInfo(zone_names()[key])
    similar = [
        name for lowered, name in zone_names().items() if len(key) > 3 and key.split("/")[-1] in lowered
    ]
    raise InputError(
        f"“{text}” is not a clock. Give utc, solar, a zone such as Europe/Oslo, or an offset such as +01:00.",
        setting="clock",
        answers={name: f"Local time in {name}" for name in similar[:3]},
    )


def read_clock(moments: pd.Series, lon: Floats, clock: str | None, log: ReadLog) -> tuple[Floats, str]:
    """Apparent local time in hours since 1970, and the clock in words.

    A time that summer time skips or repeats names no single moment, and becomes NaN. Times that state no
    offset from UTC need a `clock`.
    """
    zone = parse_clock(clock) if clock else None
    if moments.dt.tz is not None:
        if clock and zone is not UTC:
            log.note(f"The times state their own offset from UTC, which is used in place of “{clock}”.")
        return apparent_hours(
            hours_since_1970(moments), lon
        ), "local time at the offsets from UTC that the file states"
    if zone is None:
        return hours_since_1970(moments), "solar time"
    utc = hours_since_1970(moments.dt.tz_localize(zone, ambiguous="NaT", nonexistent="NaT"))
    known = ~np.isnan(utc)
    apparent = np.full(len(utc), np.nan)
    apparent[known] = apparent_hours(utc[known], lon[known])
    if isinstance(zone, timezone):
        return apparent, zone.tzname(None)
    minutes = np.unique(np.rint((hours_since_1970(moments) - utc)[known] * 60))
    offsets = listed(timezone(timedelta(minutes=offset)).tzname(None) for offset in minutes)
    return apparent, f"local time in {zone} ({offsets})"


def warn_of_shifted_day(hours: Floats, clock: str, log: ReadLog) -> None:
    """Warn if the hauls' solar `hours` fill one working day that is not centred on noon."""
    if len(hours) < _LEAST_HAULS:
        return
    ordered = np.sort(hours)
    inside = len(hours) - len(hours) // 40
    spans = np.concatenate([ordered, ordered + 24])[inside - 1 :][: len(hours)] - ordered
    span, centre = spans.min(), float(np.angle(np.exp(2j * np.pi * hours / 24).mean()) * 12 / np.pi % 24)
    if span <= _LONGEST_WORKING_DAY and abs(centre - 12) > _FURTHEST_FROM_NOON:
        log.warn(
            WORKING_HOURS,
            f"{'All' if inside == len(hours) else 'Nearly all'} hauls lie within {span:.0f} hours "
            f"centred on {clock_face(centre)} solar time, far from noon. If the survey fished by day, the "
            f"clock ({clock}) or the sign of the longitudes is wrong, and so is every result.",
        )


def hours_since_1970(moments: pd.Series) -> Floats:
    naive = moments if moments.dt.tz is None else moments.dt.tz_convert(None)
    return (naive.to_numpy() - np.datetime64(0, "s")) / np.timedelta64(1, "h")

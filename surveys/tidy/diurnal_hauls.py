"""Each haul's time, place and effort."""

from datetime import UTC

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Mask
from analysis.diurnal.sample import run_starts
from analysis.diurnal.settings import DiurnalSettings, names_year
from analysis.diurnal.solar_time import central_longitude, is_night, sun_altitude
from analysis.errors import InputError
from analysis.wording import counted, listed
from surveys.cells.column import shortened
from surveys.cells.notations import duration, in_plain_numbers
from surveys.dates import read_moments
from surveys.filters import matches
from surveys.read_log import ReadLog
from surveys.table import Table
from surveys.tidy.diurnal_clock import SOLAR, parse_clock, read_clock
from surveys.tidy.diurnal_linking import Linked
from surveys.tidy.diurnal_places import read_depths, read_positions
from surveys.tidy.measures import measured, with_column
from surveys.units import header_words

_DAYS_AROUND_NEW_YEAR = 21


class _Sieve:
    """Leaves hauls out, each for the first reason that applies."""

    def __init__(self, linked: Linked, log: ReadLog) -> None:
        self.linked, self.log = linked, log
        self.kept = np.ones(len(linked.hauls), dtype=bool)

    def drop(self, hauls: Mask, reason: str, setting: str | None = None) -> None:
        self.linked.leave_out(hauls & self.kept, reason, self.log)
        self.kept &= ~hauls
        if not self.kept.any():
            raise InputError(f"No haul is left, because in every one {reason}.", setting=setting)

    def choose(self, hauls: Mask, what: str, available: list[str], setting: str) -> None:
        before = int(self.kept.sum())
        self.kept &= hauls
        if not self.kept.any():
            raise InputError(
                f"No haul is from {what}. The file has {listed(available, 12)}.", setting=setting
            )
        self.log.note(f"Of {counted(before, 'haul')}, {self.kept.sum():,} are from {what}.")


def read_hauls(linked: Linked, settings: DiurnalSettings, log: ReadLog) -> tuple[pd.DataFrame, str]:
    """The usable hauls in order of day, indexed by their rows in `linked.hauls`; and the clock in words."""
    table, sieve = linked.hauls, _Sieve(linked, log)
    moments = read_moments(table, settings.date, settings.time, log)
    sieve.drop(moments.isna().to_numpy(), "the date or time is missing", "date")
    _drop_untimed(moments, sieve)
    _note_doubtful_clock(table, moments, settings, log)
    lon, lat = read_positions(table, settings, log)
    if moments.dt.tz is not None or (settings.clock or "").strip().casefold() != SOLAR:
        if not settings.lon:
            raise InputError("Choose the longitude column: solar time depends on it.", setting="lon")
        sieve.drop(np.isnan(lon), "the longitude is missing", "lon")
    effort = read_effort(table, settings, log)[0]
    sieve.drop(~(effort > 0), "the effort is zero or missing, so the catch has no rate", "effort")

    apparent = np.full(len(table), np.nan)
    apparent[sieve.kept], clock = read_clock(moments[sieve.kept], lon[sieve.kept], settings.clock, log)
    sieve.drop(np.isnan(apparent), "the clock skipped or repeated that time as summer time changed", "clock")
    date = np.nan_to_num(apparent // 24).astype("int64").astype("datetime64[D]")
    year = _years(table, date, settings, sieve)
    season = _seasons(table, date, settings, sieve)

    altitude = sun_altitude(apparent, np.nan_to_num(lon), lat)
    hauls = pd.DataFrame(
        {
            "line": table.lines,
            "year": year,
            "season": season,
            "date": date,
            "t": apparent % 24,
            "altitude": altitude,
            "night": is_night(apparent % 24, altitude),
            "lon": lon,
            "lat": lat,
            "depth": read_depths(table, settings.depth, log),
            "effort": effort / settings.effort_per if settings.effort else effort,
            "within": table.labels(settings.within).cat.codes if settings.within else 0,
        }
    )[sieve.kept].sort_values(["year", "date", "within", "t", "lon", "lat", "effort"])
    _note_geography(hauls, settings, log)
    days = hauls.groupby(["year", "date", "within"], sort=False).ngroup()
    return hauls.drop(columns="within").assign(day=days), clock


def read_effort(table: Table, settings: DiurnalSettings, log: ReadLog) -> tuple[Floats, str | None]:
    """Each haul's effort, and the unit that the file states."""
    if not settings.effort:
        return np.ones(len(table)), None
    column = table.column(settings.effort)
    spans = in_plain_numbers(column, duration)
    if spans is not column and column.vocabulary.matching(r"[\d.,]*[1-9][\d.,]*").any():
        spans = column  # Beside 0:30, a bare 30 would be 30 hours.
    effort, unit = measured(with_column(table, settings.effort, spans), settings.effort, "effort", log)
    if spans is not column:
        unit, parts = ("h", "hours and minutes") if effort.median() < 10 else ("min", "minutes and seconds")
        log.note(f"The durations in “{table.find(settings.effort)}” are read as {parts}.")
    return effort.to_numpy(), unit


def _drop_untimed(moments: pd.Series, sieve: _Sieve) -> None:
    """Files often hold 00:00 where the time of day was not recorded."""
    known = moments[sieve.kept]
    times = known - known.dt.normalize()
    if times.nunique() == 1 and len(known) > 1:
        raise InputError(
            f"Every haul's time of day is {known.iloc[0]:%H:%M}, so the file does not say when they were "
            "taken, and day cannot be compared with night. Choose a column with the time of day, if any.",
            setting="time",
        )
    midnight = times == pd.Timedelta(0)
    by_year = midnight.groupby(known.dt.year).agg(["all", "size"])
    if untimed := by_year.index[by_year["all"] & (by_year["size"] > 2)].tolist():
        reason = f"the time of day is 00:00 throughout {listed(untimed)}, so it was not recorded"
        sieve.drop(moments.dt.year.isin(untimed).to_numpy(), reason, "time")
    suspect = int((midnight & ~known.dt.year.isin(untimed)).sum())
    if suspect >= 5 and suspect > 3 * times[~midnight].value_counts().max():
        sieve.log.note(
            f"{suspect:,} hauls are at exactly 00:00, far more than at any other time. They are taken as "
            "midnight hauls. If their times are really unknown, blank those times."
        )


def _note_doubtful_clock(table: Table, moments: pd.Series, settings: DiurnalSettings, log: ReadLog) -> None:
    if moments.dt.tz is not None:
        return
    name = table.find(settings.time or settings.date[0])
    if {"utc", "gmt"} & set(header_words(name)) and settings.clock and parse_clock(settings.clock) is not UTC:
        log.note(f"The header “{name}” says UTC, but the clock is set to “{settings.clock}”. Check it.")
    hours = set(moments.dt.hour.dropna())
    if {1, 12} <= hours <= set(range(1, 13)):
        log.note(
            f"Every time in “{name}” is from 01:00 to 12:59. If that is a 12-hour clock without AM and PM, "
            "day and night are mixed up and the results are wrong."
        )


def _years(table: Table, date: np.ndarray, settings: DiurnalSettings, sieve: _Sieve) -> np.ndarray:
    year = date.astype("datetime64[Y]").astype(int) + 1970
    if settings.year:
        stated = table.numbers(settings.year, sieve.log).to_numpy()
        sieve.drop(np.isnan(stated), "the survey year is missing", "year")
        if (wrong := sieve.kept & ((stated % 1 != 0) | (stated > 9999))).any():
            raise InputError(
                f"Column “{table.find(settings.year)}” has {stated[wrong][0]:g} on line "
                f"{table.lines[wrong][0]}, which is not a year.",
                setting="year",
            )
        year = np.where(sieve.kept, stated, 0).astype(int)
    else:
        dates = np.unique(date[sieve.kept])
        new_years = run_starts(dates.astype("datetime64[Y]").astype(np.intp))[1:]
        if ((dates[new_years] - dates[new_years - 1]).astype(int) <= _DAYS_AROUND_NEW_YEAR).any():
            sieve.log.note(
                "A survey runs over New Year, and is split between two calendar years. To keep it whole, "
                "choose a column with the survey year."
            )
    if settings.years:
        present = np.unique(year[sieve.kept]).tolist()
        chosen = [one for one in present if names_year(settings.years, one)]
        sieve.choose(np.isin(year, chosen), listed(settings.years), list(map(str, present)), "years")
    return year


def _seasons(table: Table, date: np.ndarray, settings: DiurnalSettings, sieve: _Sieve) -> pd.Series:
    """The labels of the season column; without one, seasons are chosen by the quarter of the year."""
    quarter = date.astype("datetime64[M]").astype(int) % 12 // 3 + 1
    column = settings.season or "quarter"
    source = table if settings.season else Table(table.name, pd.DataFrame({column: quarter}), table.lines)
    if settings.seasons:
        what = f"{'season' if settings.season else 'quarter'} {listed(map(shortened, settings.seasons))}"
        available = source.take(sieve.kept).levels(column)
        sieve.choose(matches(source, column, settings.seasons), what, available, "seasons")
    return source.labels(column).where(np.full(len(table), bool(settings.season)))


def _note_geography(hauls: pd.DataFrame, settings: DiurnalSettings, log: ReadLog) -> None:
    if central_longitude(hauls["lon"].to_numpy()):
        log.note(
            "The survey straddles the date line. Solar time runs on across it, but the date changes, so a "
            "day's hauls on its two sides count as two days."
        )
    if settings.lat and (unplaced := int(hauls["lat"].isna().sum())):
        log.note(f"The latitude of {counted(unplaced, 'haul')} is missing, and with it the sun's altitude.")

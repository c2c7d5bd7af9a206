"""Each haul's time, place and effort."""

import re
from dataclasses import dataclass
from datetime import UTC

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Mask
from analysis.diurnal.catches import run_starts
from analysis.diurnal.hauls import UNSURE_TIMES, Lack
from analysis.diurnal.settings import names_year
from analysis.diurnal.solar_time import central_longitude, is_night, sun_altitude
from analysis.errors import InputError
from analysis.wording import counted, listed
from surveys.cells.column import shortened
from surveys.cells.numbers import NEGATIVE_CODES
from surveys.dates import read_days, read_moments
from surveys.filters import matches
from surveys.model.clock import parse_clock, read_clock, warn_of_shifted_day
from surveys.model.linking import LinkedTables
from surveys.model.options import HaulOptions
from surveys.read_log import ReadLog
from surveys.repairs.doubts import Caveat
from surveys.repairs.effort import in_one_unit, read_effort
from surveys.repairs.positions import read_positions, unsigned_west
from surveys.survey import Survey
from surveys.table import Table
from surveys.units import header_words

_DAYS_AROUND_NEW_YEAR = 21
_MOST_DEPTH_CODES = 2
_IN_UTC_FROM_R = r"|[\d-]+ [\d:]+Z"


class _HaulFilter:
    """Leaves hauls out, each for the first reason that applies."""

    def __init__(self, linked: LinkedTables, log: ReadLog) -> None:
        self.linked, self.log = linked, log
        self.kept = np.ones(len(linked.hauls), dtype=bool)

    def drop(self, hauls: Mask, reason: str, setting: str | None = None, rule: str | None = None) -> None:
        self.linked.leave_out(hauls & self.kept, reason, self.log, rule)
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


@dataclass(frozen=True, eq=False)
class TypedHauls:
    """The usable `hauls` in order of day, indexed by their rows in the haul table, and their `clock`.

    If they are `untimed`, no time of day is known. `other_years` has the year of each row that only the
    choice of years leaves out.
    """

    hauls: pd.DataFrame
    clock: str
    untimed: Lack | None
    other_years: pd.Series


def read_hauls(survey: Survey, linked: LinkedTables, options: HaulOptions, log: ReadLog) -> TypedHauls:
    """Type the hauls. Where day cannot be told from night, they still have a year, and so an index."""
    table, usable = linked.hauls, _HaulFilter(linked, log)
    moments = pd.Series(pd.NaT, range(len(table)), "datetime64[us]")
    if options.date:
        moments = read_moments(table, options.date, options.time, log)
        moments = _on_the_stated_clock(survey, table, moments, options, log)
    lon, lat = read_positions(table, options.lon, options.lat, log)
    if untimed := _lack_of_times(moments, lon, options, log):
        moments = _days(table, moments, options)
        usable.drop(moments.isna().to_numpy() & (not options.year), "the date is missing", "date")
    else:
        _drop_unplaced_in_time(survey, moments, lon, lat, options, usable)
    effort, unit = read_effort(table, options.effort, log)
    if options.effort and not survey.known_layout:
        effort = in_one_unit(table, effort, unit, table.find(options.effort), moments.dt.year, log)
    usable.drop(~(effort > 0), "the effort is zero or missing, so the catch has no rate", "effort")

    t, altitude = np.full((2, len(table)), np.nan)
    date, clock = moments.dt.tz_localize(None).to_numpy().astype("datetime64[D]"), ""
    if not untimed:
        apparent = np.full(len(table), np.nan)
        apparent[usable.kept], clock = read_clock(moments[usable.kept], lon[usable.kept], options.clock, log)
        reason = "the clock skipped or repeated that time as summer time changed"
        usable.drop(np.isnan(apparent), reason, "clock")
        date = np.nan_to_num(apparent // 24).astype("int64").astype("datetime64[D]")
        t, altitude = apparent % 24, sun_altitude(apparent, np.nan_to_num(lon), lat)
    year = _years(table, date, options, usable)
    passed_over = usable.kept.copy()
    _choose_years(year, options, usable)
    passed_over &= ~usable.kept
    season, in_season = _seasons(table, date, options, usable)

    hauls = pd.DataFrame(
        {
            "line": table.lines,
            "year": year,
            "season": season,
            "date": date,
            "t": t,
            "altitude": altitude,
            "night": is_night(t, altitude),
            "lon": lon,
            "lat": lat,
            "depth": _depths(table, options.depth, log),
            "effort": effort / options.effort_per if options.effort else effort,
            "within": table.labels(options.within).cat.codes if options.within else 0,
        }
    )[usable.kept].sort_values(["year", "date", "within", "t", "lon", "lat", "effort"])
    if untimed:
        days: np.ndarray = np.arange(len(hauls))
    else:
        _note_geography(hauls, options, log)
        warn_of_shifted_day(hauls["t"].to_numpy(), clock, log)
        days = hauls.groupby(["year", "date", "within"], sort=False).ngroup().to_numpy()
    other_years = pd.Series(year)[passed_over & in_season]
    return TypedHauls(hauls.drop(columns="within").assign(day=days), clock, untimed, other_years)


def _lack_of_times(moments: pd.Series, lon: Floats, options: HaulOptions, log: ReadLog) -> Lack | None:
    """Why day cannot be told from night. Where the user can supply what is missing, it is also a warning."""
    known = moments.dropna()
    if options.time and not options.date:
        return Lack(f"“{options.time}” is chosen as the time of day, but no column as the date", "date")
    if known.empty:
        return Lack("the hauls have no date with a time of day", "time" if options.date else "date")
    if len(known) > 1 and (known - known.dt.normalize()).nunique() == 1:
        return Lack(f"the hauls have no time of day (all are at {known.iloc[0]:%H:%M})", "time")
    if moments.dt.tz is None and not options.clock:
        question = (
            "Which clock do the times follow? The file does not say, and a wrong one would shift day and "
            "night. To compare them, choose UTC, solar time, a zone such as America/Halifax, or an offset "
            "such as +01:00."
        )
        log.warn(UNSURE_TIMES, Caveat(question))
        return Lack("the file's clock is not known", "clock")
    if _needs_longitude(moments, options) and np.isnan(lon).all():
        log.warn(UNSURE_TIMES, Caveat("Choose the longitude column: solar time depends on it."))
        return Lack("the hauls have no longitude", "lon")
    return None


def _needs_longitude(moments: pd.Series, options: HaulOptions) -> bool:
    return moments.dt.tz is not None or parse_clock(str(options.clock)) is not None


def _days(table: Table, moments: pd.Series, options: HaulOptions) -> pd.Series:
    """Each haul's date as written, even where its time is missing."""
    if len(options.date) == 1:
        return pd.Series(pd.to_datetime(read_days(table, options.date[0]), unit="s"))
    return read_moments(table, options.date, None, ReadLog()) if options.date else moments


def _drop_unplaced_in_time(
    survey: Survey, moments: pd.Series, lon: Floats, lat: Floats, options: HaulOptions, usable: _HaulFilter
) -> None:
    """Leave out the hauls whose solar time cannot be known."""
    table, log = usable.linked.hauls, usable.log
    usable.drop(moments.isna().to_numpy(), "the date or time is missing", "date")
    _drop_untimed(moments, usable)
    _warn_of_doubtful_clock(table, moments, options, log)
    if _needs_longitude(moments, options):
        usable.drop(np.isnan(lon), "the longitude is missing", "lon")
        if options.lat and (question := unsigned_west(table, (str(options.lon), options.lat), lon, lat)):
            if survey.guessing:
                raise question
            log.warn("inland", Caveat(question))


def _on_the_stated_clock(
    survey: Survey, table: Table, moments: pd.Series, options: HaulOptions, log: ReadLog
) -> pd.Series:
    """Take the UTC label off R's date-times if the user states another clock. R labels local times so too."""
    from_r = re.search(r"\bR\b", survey.facts.get("Format", "")) and not options.time
    if not (from_r and moments.dt.tz is not None and options.clock and parse_clock(options.clock) is not UTC):
        return moments
    if not table.column(options.date[0]).matching(_IN_UTC_FROM_R).all():
        return moments
    log.note(
        f"R has “{table.find(options.date[0])}” in UTC or in no zone, but its times are read on the clock "
        f"that you chose, “{options.clock}”. If they truly are UTC, clear the clock."
    )
    return moments.dt.tz_localize(None)


def _depths(table: Table, name: str | None, log: ReadLog) -> Floats:
    """Each haul's depth. Many negative values are depths below the surface, and one or two are codes."""
    if not name:
        return np.full(len(table), np.nan)
    name, values = table.find(name), table.reading(name).values
    if not (negatives := len(np.unique(values[(values < 0) & ~np.isin(values, NEGATIVE_CODES)]))):
        return table.numbers(name, log, signed=not table.allows("missing-code", name)).to_numpy()
    real, mends = negatives > _MOST_DEPTH_CODES or not (values > 0).any(), table.allows("depth-sign", name)
    # Its notes would call a code real that is then taken as missing.
    depths = table.numbers(name, log if real or not mends else ReadLog(), signed=True).to_numpy()
    if not mends or not (below := depths < 0).any():
        return depths
    meaning = "depths below the surface" if real else "missing codes"
    text = (
        f"“{name}” is negative in {counted(int(below.sum()), 'haul')}. Those values are taken as {meaning}."
    )
    change = depths[below][0], -depths[below][0] if real else "missing"
    log.decide("depth-sign", text, table, below, column=name, change=change)
    return np.abs(depths) if real else np.where(below, np.nan, depths)


def _drop_untimed(moments: pd.Series, usable: _HaulFilter) -> None:
    """Leave out a year whose hauls are all at 00:00, and warn of many others: those times were not kept."""
    known = moments[usable.kept]
    times = known - known.dt.normalize()
    midnight = times == pd.Timedelta(0)
    by_year = midnight.groupby(known.dt.year).agg(["all", "size"])
    allowed = usable.linked.hauls.allows("untimed-year")
    if untimed := by_year.index[by_year["all"] & (by_year["size"] > 2) & allowed].tolist():
        reason = f"the time of day is 00:00 throughout {listed(untimed)}, so it was not recorded"
        usable.drop(moments.dt.year.isin(untimed).to_numpy(), reason, "time", "untimed-year")
    suspect = int((midnight & ~known.dt.year.isin(untimed)).sum())
    if suspect >= 5 and suspect > 3 * times[~midnight].value_counts().max():
        usable.log.warn(
            "midnight_hauls",
            f"{suspect:,} hauls are at exactly 00:00, far more than at any other time. They are taken as "
            "midnight hauls. If their times are really unknown, blank those times.",
        )


def _warn_of_doubtful_clock(table: Table, moments: pd.Series, options: HaulOptions, log: ReadLog) -> None:
    if moments.dt.tz is not None:
        return
    name = table.find(options.time or options.date[0])
    if {"utc", "gmt"} & set(header_words(name)) and options.clock and parse_clock(options.clock) is not UTC:
        log.warn(
            "clock_header",
            f"The header “{name}” says UTC, but the clock is set to “{options.clock}”. Check it.",
        )
    hours = set(moments.dt.hour.dropna())
    if {1, 12} <= hours <= set(range(1, 13)):
        log.warn(
            "twelve_hours",
            f"Every time in “{name}” is from 01:00 to 12:59. If that is a 12-hour clock without AM and PM, "
            "day and night are mixed up and the results are wrong.",
        )


def _years(table: Table, date: np.ndarray, options: HaulOptions, usable: _HaulFilter) -> np.ndarray:
    year = date.astype("datetime64[Y]").astype(int) + 1970
    if options.year:
        stated = table.numbers(options.year, usable.log).to_numpy()
        usable.drop(np.isnan(stated), "the survey year is missing", "year")
        if (wrong := usable.kept & ((stated % 1 != 0) | (stated > 9999))).any():
            raise InputError(
                f"Column “{table.find(options.year)}” has {stated[wrong][0]:g} on line "
                f"{table.line(wrong)}, which is not a year.",
                setting="year",
            )
        year = np.where(usable.kept, stated, 0).astype(int)
    else:
        dates = np.unique(date[usable.kept])
        new_years = run_starts(dates.astype("datetime64[Y]").astype(np.intp))[1:]
        if ((dates[new_years] - dates[new_years - 1]).astype(int) <= _DAYS_AROUND_NEW_YEAR).any():
            usable.log.note(
                "A survey runs over New Year, and is split between two calendar years. To keep it whole, "
                "choose a column with the survey year."
            )
    return year


def _choose_years(year: np.ndarray, options: HaulOptions, usable: _HaulFilter) -> None:
    if options.years:
        present = np.unique(year[usable.kept]).tolist()
        chosen = [one for one in present if names_year(options.years, one)]
        usable.choose(np.isin(year, chosen), listed(options.years), list(map(str, present)), "years")


def _seasons(
    table: Table, date: np.ndarray, options: HaulOptions, usable: _HaulFilter
) -> tuple[pd.Series, Mask]:
    """The season column's labels, and the hauls of the chosen seasons. Without one, those are quarters."""
    quarter = np.where(
        np.isnat(date), "", (date.astype("datetime64[M]").astype(int) % 12 // 3 + 1).astype(str)
    )
    column, chosen = options.season or "quarter", np.ones(len(table), dtype=bool)
    source = table if options.season else Table(table.name, pd.DataFrame({column: quarter}), table.lines)
    if options.seasons:
        what = f"{'season' if options.season else 'quarter'} {listed(map(shortened, options.seasons))}"
        available, chosen = source.take(usable.kept).levels(column), matches(source, column, options.seasons)
        usable.choose(chosen, what, available, "seasons")
    return source.labels(column).where(np.full(len(table), bool(options.season))), chosen


def _note_geography(hauls: pd.DataFrame, options: HaulOptions, log: ReadLog) -> None:
    if central_longitude(hauls["lon"].to_numpy()):
        log.note(
            "The survey straddles the date line. Solar time runs on across it, but the date changes, so a "
            "day's hauls on its two sides count as two days."
        )
    if options.lat and (unplaced := int(hauls["lat"].isna().sum())):
        log.note(f"The latitude of {counted(unplaced, 'haul')} is missing, and with it the sun's altitude.")

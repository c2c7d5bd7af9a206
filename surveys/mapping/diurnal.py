"""Guesses the columns of the day and night analysis, and the key that links catches to hauls."""

import itertools
import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from analysis.errors import InputError
from surveys.candidates import Roles, candidates, dated_columns, pick, species_column, values_of
from surveys.cells.moments import has_times_of_day, looks_like_dates
from surveys.dates import read_days
from surveys.keys import is_unique, row_keys, shared_columns
from surveys.mapping.amounts import whole_amounts
from surveys.mapping.growth import own_weight
from surveys.repairs.totals import catches_repeating_count, share_column
from surveys.roles.headers import PATTERNS, is_ordinary, rank
from surveys.roles.words import is_rate
from surveys.survey import Survey
from surveys.table import Table
from surveys.units import header_words

_MEASURED = ("count", "weight", "length", "depth", "effort")
_NUMBER_RATE = re.compile(
    r"(?!.*(?:kg|\bg\b|\bw|biomass|tonn))(?:.*(?:[cn]pue|density).*|(?:n|no|nb|num|numbers?|count|catch) .*)"
)
_NOT_THE_START = re.compile(
    r"end|stop|slutt|hauled|hauling|enter|entry|updat|modif|creat|edit|load|export|mission|cruise|trip"
    r"|sun|tide|dawn|dusk|soak|dur"
)
_CLOCK = re.compile(r"(?i)(?:\S+[ t])?([01]?\d|2[0-3]):[0-5]\d(?::\d\d)? ?(?:[ap]m|z)?")
_BARE_CLOCK = re.compile(r"(?i)([01]?\d|2[0-3]):?[0-5]\d(?::\d\d)? ?(?:[ap]m|z)?")
_LONGEST_TOW_HOURS = 6
_MOSTLY = 0.8
_MEASURED_EFFORTS = 20
_NAME_OR_LONG_CODE = r".*\pL.*\pL.*|\d{5,}"
# The years 1950 to 2049.
_SERIALS = 18264, 54789


def _start_time(table: Table) -> Roles:
    """The time of day by its header, or else the first column under any header that is written as one."""
    if found := pick([table], "time"):
        return found
    for name in table.columns:
        if _NOT_THE_START.search(name.casefold()) or rank(name, "effort") is not None:
            continue
        texts = table.store[name].vocabulary.texts[:200].to_pylist()
        clock = _BARE_CLOCK if "time" in header_words(name) else _CLOCK
        hours = [int(time[1]) for text in texts if (time := clock.fullmatch(text))]
        # Durations are written alike, but stay within a few hours.
        if len(hours) > 0.9 * len(texts) - 1 and max(hours, default=0) > _LONGEST_TOW_HOURS:
            return {"time": name}
    return {}


def _when(tables: list[Table]) -> Roles:
    for table in tables:
        time = _start_time(table)
        if date := next(candidates([table], "date"), None):
            timed = has_times_of_day(table.column(date).vocabulary) or time.get("time") == date
            return {"date": (date,)} | ({} if timed else time)
        years = sorted(candidates([table], "year"), key=lambda name: rank(name, "year") == 0)
        parts = [*years[:1], *map(str, pick([table], "month", "day").values())]
        if len(parts) == 3:
            return {"date": tuple(parts)} | time
    for table in tables:
        dated = [name for name in dated_columns(table) if not _NOT_THE_START.search(name.casefold())]
        timed_columns = [name for name in dated if has_times_of_day(table.column(name).vocabulary)]
        if timed_columns:
            return {"date": (timed_columns[0],)}
        if dated:
            time = _start_time(table)
            date = max(dated, key=lambda name: len(table.column(name).vocabulary))
            return {"date": (date,)} | ({} if time.get("time") == date else time)
    for table in tables:
        for date in serial_dates(table):
            if has_times_of_day(table.column(date).vocabulary):
                return {"date": (date,)}
            if time := _start_time(table):
                return {"date": (date,)} | time
    return {}


def serial_dates(table: Table) -> list[str]:
    """The columns that no header explains, and whose numbers could be a spreadsheet's dates."""
    return [
        name
        for name in table.columns
        if looks_like_dates(table.store[name].vocabulary)
        and _is_unexplained(table, name)
        and not _NOT_THE_START.search(name.casefold())
        and table.is_numeric(name)
        and _SERIALS[0] <= np.nanmedian(values_of(table, name)) < _SERIALS[1]
    ]


def _is_unexplained(table: Table, name: str) -> bool:
    named = table.store[name].vocabulary.role or table.unit(name)
    return not named and all(rank(name, role) is None for role in PATTERNS)


def diurnal_roles(survey: Survey) -> Roles:
    """Guess the column for each role of the day and night analysis."""
    catch = survey.table_for("diurnal")
    tables = [catch] if survey.hauls is None else [survey.hauls, catch]
    species = species_column(catch)
    found = whole_amounts(catch, str(species.get("species", ""))) | species | _when(tables)
    found |= pick(tables, "lon", "lat", "effort", "width", "depth", "year", "season")
    if "count" not in found and (rate := _catch_rate(catch)):
        found = {role: name for role, name in found.items() if role != "effort"} | {"count": rate}
    if "lat" not in found and rank(str(found.get("lon")), "lon"):
        del found["lon"]  # Spanish has one word for length and longitude.
    if length := next((name for name in candidates([catch], "length") if name != found.get("lon")), None):
        found["length"] = length
    elif "count" in found and survey.lengths and survey.lengths.catch_key:
        found["length"] = survey.lengths.column
    if length and "weight" in found and "count" not in found:
        # Animals that were weighed one by one are a sample, and do not add up to the catch.
        alone = catch.only([*map(str, species.values()), length, str(found["weight"])])
        if own_weight(alone, species | {"length": length}):
            del found["weight"]
    haul = _own_haul_key(catch, found) if survey.hauls is None else haul_key(catch, survey.hauls)
    if {"count", "weight"} & set(found) and (key := haul or _stamp(found)) and all(map(catch.has, key)):
        if "species" not in found and (names := _parting_catches(catch, key, _NAME_OR_LONG_CODE)):
            found["species"] = names
        found = _counting_each_once(catch, found, key) if "count" in found else found
    # Only the haul table can say which vessel took a haul that caught nothing.
    return found | design_roles(tables[0]) | ({"haul": haul} if haul else {})


def _catch_rate(catch: Table) -> str | None:
    """A column of numbers per effort, and not of weights."""
    rates = (
        name
        for name in catch.columns
        if is_rate(name) and _NUMBER_RATE.fullmatch(" ".join(header_words(name)))
    )
    return next(filter(catch.is_numeric, rates), None)


def possible_species(catch: Table, found: Roles) -> str | None:
    """A column of short codes that tells the rows of a haul apart, as nets or subsamples would too."""
    key = found.get("haul") or _stamp(found)
    return _parting_catches(catch, key, r"\w{1,4}") if key and all(map(catch.has, key)) else None


def _parting_catches(catch: Table, key: Sequence[str], label: str) -> str | None:
    """An unexplained column of such labels that alone tells the rows of a haul apart."""
    named = [*key, *(name for role in ("length", "sex") for name in candidates([catch], role))]
    parts = row_keys(catch, named).max() + 1
    if parts > _MOSTLY * len(catch):
        return None
    for name in catch.columns:
        column = catch.store[name]
        if not 1 < len(column.vocabulary) <= len(catch) / 5 or is_ordinary(name):
            continue
        likely = column.matching(label).mean() > _MOSTLY and _is_unexplained(catch, name)
        if likely and row_keys(catch, [*named, name]).max() + 1 > 0.95 * len(catch):
            return name
    return None


def _counting_each_once(catch: Table, found: Roles, key: Sequence[str]) -> Roles:
    """Correct the roles if the count is a total repeated on each length row: use its shares, or no length."""
    count = str(found["count"])
    named = row_keys(catch, [*key, *([str(found["species"])] if "species" in found else [])])
    if (catch_of := catches_repeating_count(catch, count, named)) is None:
        return found
    if shares := share_column(catch, count, catch_of):
        return found | {"count": shares}
    return {role: name for role, name in found.items() if role != "length"}


def _stamp(found: Roles) -> list[str]:
    return [*found.get("date", ()), *(str(found[role]) for role in ("time", "lon") if role in found)]


def vessel_column(hauls: Table) -> str:
    """The column that seems to name the vessels, if there are several; otherwise empty."""
    return next((name for name in candidates([hauls], "vessel") if len(hauls.levels(name)) > 1), "")


def design_roles(hauls: Table) -> Roles:
    """Guess the vessel, as `within`, and the stratum if its area is there too."""
    found: Roles = {"within": vessel} if (vessel := vessel_column(hauls)) else {}
    pairs = itertools.product(candidates([hauls], "stratum"), candidates([hauls], "stratum_area"))
    for stratum, area in pairs:
        if _is_area_of(hauls, stratum, area):
            return found | {"stratum": stratum, "stratum_area": area}
    return found


def _is_area_of(hauls: Table, stratum: str, area: str) -> bool:
    """Whether a column gives each stratum's area, and not the area swept or a region's number."""
    sizes = hauls.reading(area).values[hauls.column(area).codes]
    rows = pd.DataFrame({"stratum": hauls.labels(stratum), "area": sizes})[sizes > 0].dropna()
    if len(pairs := rows.drop_duplicates()) < 2:
        return False
    if not pairs["stratum"].is_unique:
        # Strata are redrawn between years. A slip within one is for the analysis to report by its line.
        areas = rows.groupby(["stratum", _years(hauls)[rows.index]], observed=True)["area"]
        if not (areas.nunique()[areas.size() > 1] == 1).mean() >= _MOSTLY:
            return False
    distinct = np.unique(pairs["area"])
    measured = len(distinct) > len(pairs) / 2 and np.median(np.diff(distinct)) != 1
    return rank(area, "stratum_area") == 0 or bool(measured)


def _years(hauls: Table) -> np.ndarray:
    """Each row's year, as far as it can be told without a question."""
    if year := next(candidates([hauls], "year"), None):
        return hauls.column(year).codes
    with suppress(InputError):
        for date in _when([hauls]).get("date", ()):
            return pd.to_datetime(read_days(hauls, date), unit="s", errors="coerce").year.to_numpy()
    return np.zeros(len(hauls))


def _own_haul_key(table: Table, found: Roles) -> tuple[str, ...]:
    """The fewest identifying columns within which the time and place never change."""
    if "date" in found or "year" not in found:
        return _key_within(table, _stamp(found))
    year, effort = str(found["year"]), str(found.get("effort", ""))
    key = _key_within(table, [year, *_stamp(found)])
    # With no date, an effort that was measured tells hauls apart as well as a place does.
    if not key and effort and len(table.column(effort).vocabulary) >= _MEASURED_EFFORTS:
        return _key_within(table, [year, effort])
    return key


def _key_within(table: Table, stamp: Sequence[str]) -> tuple[str, ...]:
    names = list(candidates([table], "haul"))[:2] if stamp else []
    trips = list(candidates([table], "trip"))[:4]
    if names:
        # A haul's time and place may be written on its first row alone.
        table = table.take(~table.column(stamp[0]).equals(""))
    for size, name in itertools.product(range(len(trips) + 1), names):
        for others in itertools.combinations([trip for trip in trips if trip != name], size):
            key = (*others, name)
            if row_keys(table, key).max() == row_keys(table, [*key, *stamp]).max():
                return key
    return ()


def haul_key(catch: Table, hauls: Table) -> tuple[str, ...]:
    """The columns by which catch rows find their haul: those shared, less any measurements."""
    shared = shared_columns(catch, hauls)
    naming = [name for name in shared if rank(name, "haul") is not None or rank(name, "trip") is not None]
    unmeasured = [name for name in shared if all(rank(name, role) is None for role in _MEASURED)]
    for key in (naming, unmeasured, shared):
        if key and is_unique(hauls, key):
            return tuple(key)
    return tuple(naming or shared)

"""Guesses the columns of the day and night analysis, and the key that links catches to hauls."""

import itertools

import numpy as np
import pandas as pd

from surveys.cells.column import Column, matching
from surveys.cells.moments import has_times_of_day, looks_like_dates
from surveys.keys import is_unique, row_keys, shared_columns
from surveys.roles.candidates import Roles, candidates, pick
from surveys.roles.headers import rank
from surveys.survey import Survey
from surveys.table import Table

_MEASURED = ("count", "weight", "length", "depth", "effort")


def _spelled_dates(column: Column) -> bool:
    """Dates beyond doubt, whatever their header: a bare number could be anything."""
    spelled = matching(column.vocabulary.texts[:5], r".*\d\d[-/. ].*[-/. ]\d\d.*").any()
    return bool(spelled) and looks_like_dates(column.vocabulary)


def _start_time(table: Table) -> Roles:
    """A column called just `start` is the time only if it is written as one."""
    starts = (name for name in table.columns if name.casefold() in ("start", "shot"))
    timed = [name for name in starts if table.column(name).vocabulary.matching(r".*\d:\d\d.*").any()]
    return {"time": timed[0]} if timed else {}


def _when(tables: list[Table]) -> Roles:
    for table in tables:
        time = pick([table], "time") or _start_time(table)
        if date := next(candidates([table], "date"), None):
            timed = has_times_of_day(table.column(date).vocabulary) or time.get("time") == date
            return {"date": (date,)} | ({} if timed else time)
        years = sorted(candidates([table], "year"), key=lambda name: rank(name, "year") == 0)
        parts = [*years[:1], *map(str, pick([table], "month", "day").values())]
        if len(parts) == 3:
            return {"date": tuple(parts)} | time
    for table in tables:
        dated = [name for name in table.columns if _spelled_dates(table.store[name])]
        if len(dated) == 1:
            timed = has_times_of_day(table.column(dated[0]).vocabulary)
            return {"date": (dated[0],)} | ({} if timed else pick([table], "time"))
    return {}


def diurnal_roles(survey: Survey) -> Roles:
    """Guess the column for each role of the day and night analysis."""
    catch = survey.table_for("diurnal")
    tables = [catch] if survey.hauls is None else [survey.hauls, catch]
    found = pick([catch], "count", "species") | _when(tables)
    found |= pick(tables, "lon", "lat", "effort", "depth", "year", "season")
    if "lat" not in found and rank(str(found.get("lon")), "lon"):
        del found["lon"]  # Spanish has one word for length and longitude.
    if length := next((name for name in candidates([catch], "length") if name != found.get("lon")), None):
        found["length"] = length
    haul = _own_haul_key(catch, found) if survey.hauls is None else haul_key(catch, survey.hauls)
    # Only the haul table can say which vessel took a haul that caught nothing.
    return found | design_roles(tables[0]) | ({"haul": haul} if haul else {})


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
    """A column called area may also hold the area swept, or a region's number."""
    sizes = hauls.reading(area).values[hauls.column(area).codes]
    pairs = (
        pd.DataFrame({"stratum": hauls.labels(stratum), "area": sizes})[sizes > 0].dropna().drop_duplicates()
    )
    if len(pairs) < 2 or not pairs["stratum"].is_unique:
        return False
    distinct = np.unique(pairs["area"])
    measured = len(distinct) > len(pairs) / 2 and np.median(np.diff(distinct)) != 1
    return rank(area, "stratum_area") == 0 or bool(measured)


def _own_haul_key(table: Table, found: Roles) -> tuple[str, ...]:
    """The fewest identifying columns within which the time and place never change."""
    stamp = [*found.get("date", ()), *(str(found[role]) for role in ("time", "lon") if role in found)]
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

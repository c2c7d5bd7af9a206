"""Each row's longitude and latitude."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from analysis.arrays import Floats, Indices
from analysis.diurnal.solar_time import wrapped
from analysis.errors import InputError
from analysis.wording import counted, listed
from surveys.candidates import pick
from surveys.cells.notations import in_plain_numbers, latitude, longitude
from surveys.cells.numbers import NEGATIVE_CODES
from surveys.lines import line_names
from surveys.read_log import ReadLog
from surveys.repairs.coast import on_land
from surveys.repairs.doubts import Caveat, quoted_rows, spread_over
from surveys.repairs.measures import with_column
from surveys.table import Table
from surveys.units import header_words

# The name, the largest value, the notation, and the words for the negative side.
_AXES = {
    "lon": ("longitude", 360, longitude, ("w", "west", "degw")),
    "lat": ("latitude", 90, latitude, ("south", "degs")),
}
_NEAR_DEGREES, _FAR_DEGREES, _NO_COINCIDENCE_DEGREES = 2, 10, 30
_PLACES_TRIED, _MOST_MISSES = 20, 0.3
LOST_SIGN = "lost_sign"


def position_columns(table: Table) -> dict[str, str]:
    """Guess the columns for `lon` and `lat`."""
    return {axis: str(name) for axis, name in pick([table], *_AXES).items()}


def distinct_positions(lon: Floats, lat: Floats) -> tuple[Floats, Floats, Indices]:
    """Each known position once, and each row's place among them, which is -1 if it has none."""
    position_of, distinct = pd.factorize(lon + 1j * lat)
    return distinct.real, distinct.imag, position_of


def read_positions(
    table: Table, lon_name: str | None, lat_name: str | None, log: ReadLog, row: str = "haul"
) -> tuple[Floats, Floats]:
    """Longitudes and latitudes in decimal degrees, east and north positive. Notes call a row a `row`."""
    lon, lat = _as_written(table, lon_name, "lon", log), _as_written(table, lat_name, "lat", log)
    impossible = np.isin(lat, NEGATIVE_CODES) & (lat < -90)
    coded = (lon == lat) & np.isin(lat, (0, *NEGATIVE_CODES))
    others = ~coded & ~impossible & ~np.isnan(lon + lat)
    for code in np.unique(lat[coded & ~impossible]):
        if not others.any() or (np.hypot(lon - code, lat - code)[others] < _FAR_DEGREES).any():
            coded &= lat != code
    if lat_name and not table.allows("position-code", lat_name):
        coded = impossible = np.zeros(len(table), dtype=bool)
    if (unplaced := coded | impossible).any():
        text = (
            f"The position of {counted(int(unplaced.sum()), row)}, from line {table.line(unplaced)}, "
            f"has the code {lat[unplaced][0]:g}, and is taken as missing."
        )
        log.decide(
            "position-code",
            text,
            table,
            unplaced,
            column=table.find(str(lat_name)),
            change=(lat[unplaced][0], "missing"),
        )
    lon, lat = np.where(coded, np.nan, lon), np.where(unplaced, np.nan, lat)
    lon, lat = wrapped(_checked(table, lon_name, "lon", lon, log)), _checked(table, lat_name, "lat", lat, log)
    lon = _with_lost_signs(table, lon_name, lon, lat, log, row)
    return lon, _with_lost_signs(table, lat_name, lat, lon, log, row)


def _with_lost_signs(
    table: Table, name: str | None, degrees: Floats, across: Floats, log: ReadLog, row: str
) -> Floats:
    """Mend the few positions that lie far from the rest, but among them once their sign is changed."""
    negative, positive = degrees < 0, degrees > 0
    if not (name and negative.any() and positive.any() and table.allows("lost-sign", name)):
        return degrees
    odd, usual = (positive, negative) if positive.sum() <= negative.sum() else (negative, positive)
    # The two sides may meet at 0 or at the date line.
    sides = np.abs(degrees[odd]), np.abs(degrees[usual])
    gap = min(sides[0].min() + sides[1].min(), 360 - sides[0].max() - sides[1].max())
    if gap < _FAR_DEGREES:
        return degrees
    places = np.column_stack([np.abs(degrees), np.nan_to_num(across)])
    distances = KDTree(np.unique(places[usual], axis=0)).query(places[odd])[0]
    if np.mean(distances < _NEAR_DEGREES) < 0.5:
        return degrees
    name, first = table.find(name), degrees[odd][0]
    text = (
        f"In {counted(int(odd.sum()), row)} (lines {listed(line_names(table.name, table.lines[odd]), 3)}), "
        f"“{name}” is far "
        "from the rest, but among them with the other sign."
    )
    # A minus is easily lost but seldom gained, and two seas may mirror each other across Greenwich.
    if odd is negative or gap < _NO_COINCIDENCE_DEGREES:
        log.warn(LOST_SIGN, Caveat(f"{text} If either sign is wrong, so are the results: correct the file."))
        return degrees
    text = Caveat(f"{text} The minus is put back, so {first:g} is {-first:g}.")
    log.decide("lost-sign", text, table, odd, column=name, change=(first, -first), check=LOST_SIGN)
    return np.where(odd, -degrees, degrees)


def unsigned_west(table: Table, names: tuple[str, str], lon: Floats, lat: Floats) -> InputError | None:
    """The question to ask if a survey lies inland, and would be at sea if its longitudes were west."""
    column, known = table.column(names[0]), np.flatnonzero(~np.isnan(lon + lat))
    east = "east" in header_words(names[0]) or header_words(names[0])[-1:] == ("e",)
    if east or column.vocabulary.style.longitudes or column.matching(r"e.*\d.*|.*\d.*e").any():
        return None
    if not len(known) or (lon[known] < 0).any():
        return None
    tried, misses = known[spread_over(lon[known], _PLACES_TRIED)], 0
    for row in tried:
        misses += not on_land(lon[row], lat[row]) or on_land(-lon[row], lat[row])
        if misses > _MOST_MISSES * len(tried):
            return None
    return InputError(
        f"Are the longitudes in “{table.find(names[0])}” west of Greenwich? As written, the hauls are "
        "inland, but with a minus sign they are at sea. On the wrong side, solar time is out by about "
        f"{min(hours := 2 * np.median(lon[known]) / 15, 24 - hours):.1f} hours.",
        setting="longitudes",
        answers={"west": "They are west", "east": "They are east, as written"},
        rows=quoted_rows(table, known[spread_over(lon[known], 3)], names),
    )


def _as_written(table: Table, name: str | None, axis: str, log: ReadLog) -> Floats:
    if not name:
        return np.full(len(table), np.nan)
    plain = with_column(table, name, in_plain_numbers(table.column(name), _AXES[axis][2]))
    return plain.numbers(name, log, signed=True).to_numpy()


def _checked(table: Table, name: str | None, axis: str, degrees: Floats, log: ReadLog) -> Floats:
    if not name:
        return degrees
    name, (kind, most, _, negative) = table.find(name), _AXES[axis]
    if (wrong := np.abs(degrees) > most).any():
        raise InputError(
            f"Column “{name}” has {degrees[wrong][0]:g} on line {table.place(wrong)}, "
            f"which is not a {kind} in decimal degrees. Convert degrees and minutes first, or say that it "
            "means missing.",
            setting=axis,
        )
    # `Lat_s` is as often the latitude at the start, so a lone S counts only in brackets.
    words = set(header_words(name)[1:])
    says_so = not words.isdisjoint(negative) or (
        axis == "lat" and name.upper().endswith(("S)", "S]")) and "s" in words
    )
    both_ways = not words.isdisjoint(("e", "east", "n", "north", "negative", "neg"))
    lettered = table.column(name).matching("[nsew].*\\d.*|.*\\d.*[nsew]").any()
    signed = both_ways or lettered or (degrees < 0).any()
    if axis == "lon" and (side := table.column(name).vocabulary.style.longitudes) and not signed:
        log.note(f"“{name}” is read as degrees {side}, as you said.")
        return -degrees if side == "west" else degrees
    if (
        says_so
        and not signed
        and table.allows("hemisphere-in-header", name)
        and (known := degrees >= 0).any()
    ):
        text = f"“{name}” is read as degrees {'west' if axis == 'lon' else 'south'}, as its header says."
        change = degrees[known][0], -degrees[known][0]
        log.decide("hemisphere-in-header", text, table, known, column=name, change=change)
        return -degrees
    return degrees

"""Positions packed as degrees and minutes in one number: 4058.20 is 40°58.20′."""

import numpy as np
from numpy.typing import NDArray

from analysis.errors import InputError
from analysis.wording import listed
from surveys.cells.column import Column, as_texts, matching, occurrences, shortened
from surveys.cells.numbers import NEGATIVE_CODES, read_numbers
from surveys.read_log import ReadLog
from surveys.roles.headers import rank
from surveys.table import Table
from surveys.units import header_words

_WORDS = {"lat": {"lat", "latitude"}, "lon": {"lon", "long", "longitude"}}
_MOST_DEGREES = {"lat": 90, "lon": 180}
# The signs in each quadrant of the globe, as WMO and MEDITS number them.
_SIGNS = {"lat": {1: 1, 3: -1, 5: -1, 7: 1}, "lon": {1: 1, 3: 1, 5: -1, 7: -1}}


def with_decimal_degrees(table: Table, log: ReadLog) -> Table:
    """The table with each packed position in decimal degrees.

    A longitude of 130.00 could be either, so the latitude decides: no real one is over 90.
    """
    lats, lons = (_named(table, axis) for axis in _WORDS)
    columns = dict(table.store)
    for lat in (name for name in lats if table.allows("packed-position", name)):
        alike = [lon for lon in lons if _qualifiers(lon) == _qualifiers(lat) or len(lats) == len(lons) == 1]
        if len(alike) != 1 or not matching(table.store[lat].vocabulary.texts[:200], r"-?\d{3}.*").any():
            continue
        names = {"lat": lat, "lon": alike[0]}
        values = {axis: _values(table.column(name)) for axis, name in names.items()}
        counts = occurrences(table.column(lat))
        beyond = counts[np.abs(values["lat"]) > 90].sum() > counts[~np.isnan(values["lat"])].sum() / 2
        if not (beyond and all(_could_be_packed(values[axis], axis) for axis in names)):
            continue
        quadrant = _quadrant_column(table, lat)
        for axis, name in names.items():
            columns[name] = _unpacked(table, name, axis, quadrant)
        row = int(np.argmax(np.abs(values["lat"])[table.column(lat).codes] > 90))
        side = f"“{quadrant}” gives" if quadrant else "Their signs give"
        text = (
            f"{listed(f'“{name}”' for name in names.values())} are read as degrees and minutes, so that "
            f"{table.column(lat).text(row)} is {float(columns[lat].text(row)):.4f}°. {side} the hemispheres."
        )
        change = table.column(lat).text(row), columns[lat].text(row)
        log.decide("packed-position", text, table, ~columns[lat].equals(""), column=lat, change=change)
    return Table(table.name, columns, table.lines)


def _named(table: Table, axis: str) -> list[str]:
    return [n for n in table.columns if rank(n, axis) == 0 or not _WORDS[axis].isdisjoint(header_words(n))]


def _qualifiers(header: str) -> str:
    """The words of a header that tell a haul's positions apart, such as `shooting`."""
    text = "".join(header_words(header))
    for word in ("latitude", "longitude", "quadrant", "long", "lat", "lon"):
        text = text.replace(word, "")
    return text


def _values(column: Column) -> NDArray[np.float64]:
    reading = read_numbers(column.vocabulary)
    return np.where(np.isin(reading.values, NEGATIVE_CODES) | bool(reading.doubt), np.nan, reading.values)


def _could_be_packed(values: NDArray[np.float64], axis: str) -> bool:
    sizes = np.abs(values[~np.isnan(values)])
    return bool(len(sizes) and (sizes % 100 <= 60).all() and sizes.max() <= 100 * _MOST_DEGREES[axis])


def _quadrant_column(table: Table, lat: str) -> str | None:
    found = [name for name in table.columns if "quadrant" in name.casefold()]
    return next(
        (name for name in found if _qualifiers(name) == _qualifiers(lat)), found[0] if found else None
    )


def _unpacked(table: Table, name: str, axis: str, quadrant: str | None) -> Column:
    """Convert a packed column to decimal degrees. Cells that are not numbers stay, to be reported later."""
    column = table.column(name)
    packed = _values(column)[column.codes]
    sign = np.sign(packed)
    if quadrant:
        codes = _values(table.column(quadrant))[table.column(quadrant).codes]
        if (wrong := ~np.isnan(packed) & ~np.isin(codes, list(_SIGNS[axis]))).any():
            row = int(wrong.argmax())
            raise InputError(
                f"Column “{quadrant}” has {shortened(table.column(quadrant).text(row))} on line "
                f"{table.place(row)}. A position's quadrant is 1 (north-east), "
                "3 (south-east), 5 (south-west) or 7 (north-west). Correct it, or give decimal degrees.",
                setting="undo",
                answers={"packed-position": "Leave the positions as written"},
            )
        sign = np.select([codes == code for code in _SIGNS[axis]], list(_SIGNS[axis].values()), np.nan)
    degrees = sign * (np.abs(packed) // 100 + np.abs(packed) % 100 / 60)
    mark = "," if column.vocabulary.style.decimal == "comma" else "."
    texts = (
        ("" if code else text) if np.isnan(value) else f"{value:.6f}".replace(".", mark)
        for value, text, code in zip(
            degrees.tolist(), column.texts().to_pylist(), column.matching(r"-9[9.,]*").tolist(), strict=True
        )
    )
    return Column.of(as_texts(texts)).styled(column.vocabulary.style)

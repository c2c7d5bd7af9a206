"""The HH records: which hauls count, and which haul another record belongs to."""

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from analysis.wording import counted
from surveys.cells.column import Column
from surveys.datras.blocks import HAUL_KEY, SPELLINGS, named
from surveys.datras.fields import codes, has_code, number_column, values
from surveys.keys import first_of_each, first_rows, paired_keys, row_keys
from surveys.read_log import ReadLog
from surveys.table import Table

_VALIDITY = {
    **{"V": "valid", "I": "invalid", "P": "partly valid", "N": "no oxygen", "M": "midwater"},
    **{"A": "an extra station", "S": "a standard haul", "C": "a calibration haul"},
}
_DETAILS = (
    *("Month", "Day", "TimeShot", "ShootLat", "ShootLong", "Depth", "Stratum", "StatRec", "DayNight"),
    *("HaulDur", "Distance", "HaulVal", "DataType", "StdSpecRecCode", "BycSpecRecCode", "GearExp"),
    *("SweepLngt", "SurTemp", "BotTemp", "SurSal", "BotSal"),
)


def haul_rows(records: Table, hauls: Table) -> NDArray[np.int64]:
    """Each record's position in `hauls`, or -1. A missing part of the key matches a missing part."""
    names = list(HAUL_KEY[1:])
    for name in ("DATRASSurvey", "Survey"):
        if not any(table.column(name).equals("").all() for table in (records, hauls)):
            names.append(name)
            break
    firsts = records.rows(first_of_each(keys := row_keys(records, names)))
    return first_rows(*paired_keys([(firsts.column(name), hauls.column(name)) for name in names]))[keys]


def haul_names(records: Table) -> Column:
    parts = [records.column(name).texts() for name in HAUL_KEY]
    return Column.of(pc.binary_join_element_wise(*parts, pc.cast(":", parts[0].type)))


def distinct_hauls(hauls: Table, log: ReadLog) -> Table:
    keys = row_keys(hauls, HAUL_KEY)
    first = first_rows(keys, keys)
    details = row_keys(hauls, _DETAILS)
    disputed = np.isin(keys, keys[details != details[first]])
    repeated = (first != np.arange(len(hauls))) & ~disputed
    log.leave_out(hauls, repeated, "a repeat of an earlier haul")
    log.leave_out(
        hauls, disputed, "hauls that differ but have the same key, so their catches cannot be told apart"
    )
    return hauls.take(~repeated & ~disputed)


def usable(hauls: Table, accepted: tuple[str, ...], log: ReadLog) -> NDArray[np.bool_]:
    validity = codes(hauls, "HaulVal")
    kept = np.isin(validity, accepted)
    for code in np.unique(validity[~kept]):
        meaning = f" ({_VALIDITY[code]})" if code in _VALIDITY else ""
        log.leave_out(hauls, validity == code, f"a haul with HaulVal {code or 'missing'}{meaning}")
    return kept


def haul_table(hauls: Table, log: ReadLog) -> Table:
    """The hauls as users see them, with one column that names each haul and one for the hours towed."""
    columns = {name: hauls.store[name] for name in (*HAUL_KEY, *_DETAILS)}
    if not hauls.column("DATRASSurvey").equals("").any():
        columns["Survey"] = hauls.column("DATRASSurvey")
    minutes = values(hauls, "HaulDur")
    columns["ShootLong"] = named(number_column(_longitudes(hauls, log)), "ShootLong")
    columns["Distance"] = columns["Distance"].marked(unit="m")
    hours = number_column(np.where(minutes > 0, minutes / 60 * _beams(hauls, log), np.nan))
    others = {name: cells for name, cells in hauls.store.items() if name not in SPELLINGS and name != "Block"}
    optional = {name: cells for name, cells in {**columns, **others}.items() if not cells.equals("").all()}
    needed = {name: columns[name] for name in ("Year", "Month", "Day", "TimeShot", "ShootLat", "ShootLong")}
    return Table(
        hauls.name, {"Haul": haul_names(hauls), **optional, **needed, "Effort_h": hours}, hauls.lines
    )


def _beams(hauls: Table, log: ReadLog) -> NDArray[np.int64]:
    """How many beams' catch each haul has, where some have two and others one. Otherwise it is 1."""
    double = has_code(hauls, "GearExp", "DB")
    if double.all() or not double.any() or not hauls.allows("double-beam", "HaulDur"):
        return np.ones(len(hauls), dtype=np.int64)
    text = (
        f"In {counted(int(double.sum()), 'haul')} the catch is that of two beams, so each hour counts as two."
    )
    log.decide("double-beam", text, hauls, double, column="HaulDur", change=("1 hour", "2 hours of one beam"))
    return 1 + double


def _longitudes(hauls: Table, log: ReadLog) -> NDArray[np.float64]:
    """Each haul's longitude. Exactly -9 is missing, unless the haul does lie west of Ireland or Iberia."""
    start, end = (values(hauls, name, signed=True) for name in ("ShootLong", "HaulLong"))
    latitude, nine = values(hauls, "ShootLat", signed=True), start == -9
    rectangle = hauls.column("StatRec")
    # The rectangles D9, E0 and E1 lie between 11° and 8° W.
    beside, elsewhere = rectangle.matching(r"\d\d(?:D9|E[01])"), rectangle.matching(r"\d\d[A-M]\d")
    surveyed = (np.abs(start[~nine] + 9) < 2).any()
    near = np.where(np.isnan(end) | (end == -9), np.where(elsewhere, beside, surveyed), np.abs(end + 9) < 1)
    missing = nine & ~(near & ~np.isnan(latitude))
    if real := int((nine & ~missing).sum()):
        log.note(
            f"A longitude of exactly -9, in {counted(real, 'haul')}, fits the position and is taken as real."
        )
    return np.where(missing, np.nan, start)

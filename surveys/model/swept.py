"""The area that each haul swept, in the unit of the strata's areas. No unit is ever guessed."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.diurnal.hauls import NO_STRATA, Lack, SweptArea
from analysis.errors import InputError
from analysis.wording import counted
from surveys.model.options import HaulOptions
from surveys.read_log import ReadLog
from surveys.repairs.effort import read_effort
from surveys.table import Table
from surveys.units import conversion, unit_in_header

_MANY_WITHOUT_WIDTH = 0.2


def effort_unit(table: Table, options: HaulOptions, presets: Mapping[str, Any]) -> str | None:
    """The unit of the effort column, as the user or else the file words it."""
    name = table.find(str(options.effort))
    stated = read_effort(table, name, ReadLog())[1]
    # A format's unit belongs to its own effort column.
    foreign = presets and name != presets["effort"] and options.effort_unit == presets["effort_unit"]
    return stated if foreign else options.effort_unit or stated


def read_swept(
    table: Table, hauls: pd.DataFrame, options: HaulOptions, unit: str | None, log: ReadLog
) -> SweptArea | Lack:
    """What each of the `hauls` swept, or the first thing that a total lacks. `unit` is the effort's."""
    if not (options.stratum and options.stratum_area):
        return Lack(NO_STRATA.what, "stratum_area") if options.stratum else NO_STRATA
    if not options.effort:
        return Lack("each haul's catch as caught, with the distance towed or the area swept", "effort")
    name, symbol = table.find(options.effort), unit_in_header(f"effort ({unit})") if unit else None
    if conversion(symbol, "h"):
        return Lack(f"the distance towed or the area swept, and “{name}” is a duration", "effort")
    effort = hauls["effort"].to_numpy() * options.effort_per
    if square_metres := conversion(symbol, "m²"):
        swept, basis = effort * square_metres, f"“{name}” ({symbol})"
    elif metres := conversion(symbol, "m"):
        if isinstance(found := _widths(table, hauls, options, log), Lack):
            return found
        swept, basis = effort * metres * found[0], f"“{name}” ({symbol}) × {found[1]}"
    else:
        return Lack(f"the unit of “{name}”, which must be a distance or an area", "effort_unit")
    area_unit = unit_in_header(f"area ({options.area_unit})") or table.unit(options.stratum_area)
    if not (size := conversion(area_unit, "m²")):
        return Lack(f"the unit of the strata's areas in “{table.find(options.stratum_area)}”", "area_unit")
    return SweptArea(swept / size, str(area_unit), basis)


def _widths(
    table: Table, hauls: pd.DataFrame, options: HaulOptions, log: ReadLog
) -> tuple[Floats, str] | Lack:
    """Each haul's width in metres, and where it comes from."""
    if not options.width:
        return Lack("the width that the trawl sweeps", "width")
    if (given := options.width_number) is not None:
        if not 0 < given < math.inf:
            raise InputError("The width swept must be a column, or a number above 0.", setting="width")
        if not (metres := conversion(options.width_unit, "m")):
            return Lack(f"the unit of the width, {given:g}", "width_unit")
        return np.full(len(hauls), given * metres), f"a width of {given:g} {options.width_unit}"
    name = table.find(options.width)
    unit = options.width_unit or table.unit(name)
    if not (metres := conversion(unit, "m")):
        return Lack(f"the unit of “{name}”", "width_unit")
    try:
        widths = table.numbers(name, log).iloc[hauls.index].set_axis(hauls.index)
    except InputError as error:
        # The column may be a guess, which must not stop the rest of the analysis.
        log.note(str(error))
        return Lack(f"a number for each width in “{name}”", "width")
    if not (widths > 0).any():
        return Lack(f"the width that the trawl sweeps, and “{name}” has none", "width")
    return _filled(widths.where(widths > 0), hauls, name, log) * metres, f"“{name}” ({unit})"


def _filled(widths: pd.Series, hauls: pd.DataFrame, name: str, log: ReadLog) -> Floats:
    """Fill a missing width with its stratum's median, since a trawl's spread follows the depth."""
    if not (lacking := widths.isna()).any():
        return widths.to_numpy()
    filled = widths
    for keys in ([hauls["stratum"], hauls["year"]], [hauls["stratum"]]):
        filled = filled.fillna(widths.groupby(keys, observed=True).transform("median"))
    text = (
        f"“{name}” is missing or 0 in {lacking.sum():,} of {counted(len(hauls), 'haul')}, from line "
        f"{hauls['line'][lacking].min()}. For the total, each takes the median width of its stratum in that "
        "year, or else in all years, or else that of all hauls."
    )
    if lacking.groupby(hauls["year"]).mean().max() > _MANY_WITHOUT_WIDTH:
        log.warn("widths", text)
    else:
        log.note(text)
    return filled.fillna(widths.median()).to_numpy()

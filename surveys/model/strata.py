"""Each haul's place in the survey's design: its vessel, and its stratum with that stratum's area."""

import numpy as np
import pandas as pd

from analysis.diurnal.coverage import strata_by_year
from analysis.errors import InputError
from analysis.wording import counted
from surveys.candidates import pick
from surveys.cells.column import shortened
from surveys.lines import line_names
from surveys.mapping.diurnal import design_roles, vessel_column
from surveys.model.options import HaulOptions
from surveys.read_log import ReadLog
from surveys.table import Table


def unused_vessel(table: Table, options: HaulOptions) -> str:
    """The column that seems to name the vessels, unless hauls are already compared within it."""
    name = vessel_column(table)
    return "" if options.within and table.find(options.within) == name else name


def read_design(table: Table, hauls: pd.DataFrame, options: HaulOptions, log: ReadLog) -> pd.DataFrame:
    """Add the columns vessel, stratum and area to `hauls`, whose index is their rows in `table`."""
    rows, vessel = hauls.index.to_numpy(), unused_vessel(table, options)
    hauls = hauls.assign(vessel=table.labels(vessel).cat.codes.to_numpy(np.intp)[rows] if vessel else 0)
    if options.within and (unnamed := int(table.labels(options.within).iloc[rows].isna().sum())):
        log.note(
            f"“{table.find(options.within)}” is blank in {counted(unnamed, 'haul')}. Such hauls are compared "
            "only with each other."
        )
    if not (options.stratum and options.stratum_area):
        _note_unstratified(table, options, log)
        return hauls.assign(stratum=pd.Categorical(np.full(len(hauls), "all")), area=1.0)
    area = table.numbers(options.stratum_area, log).iloc[rows]
    hauls = hauls.assign(
        stratum=table.labels(options.stratum).array[rows], area=area.where(area > 0).to_numpy()
    )
    areas = hauls.groupby(["year", "stratum"], observed=True)["area"]
    first = areas.transform("first")
    if (differs := (hauls["area"] - first).abs() > 1e-6 * first).any():
        odd = hauls[differs].iloc[0]
        (line,) = line_names(table.name, odd["line"])
        raise InputError(
            f"Stratum {shortened(odd['stratum'])} has two areas in {odd['year']}: "
            f"{first[differs].iloc[0]:g}, and {odd['area']:g} on line {line}. "
            f"“{table.find(options.stratum_area)}” should give the area of the whole stratum, not the area "
            "swept.",
            setting="stratum_area",
        )
    return hauls.assign(area=first)


def all_strata(
    table: Table, hauls: pd.DataFrame, other_years: pd.Series, options: HaulOptions
) -> pd.DataFrame:
    """The strata of every year, so that a year chosen alone is still known to have missed some."""
    if options.stratum and options.stratum_area and len(rows := other_years.index.to_numpy()):
        area = table.numbers(options.stratum_area, ReadLog()).to_numpy()[rows]
        others = {"year": other_years.to_numpy(), "stratum": table.labels(options.stratum).array[rows]}
        hauls = pd.concat(
            [hauls[[*others, "area"]], pd.DataFrame(others).assign(area=area)], ignore_index=True
        )
    return strata_by_year(hauls)


def _note_unstratified(table: Table, options: HaulOptions, log: ReadLog) -> None:
    if options.stratum or options.stratum_area:
        lacking = "area" if options.stratum else "name"
        log.note(f"The index is a plain mean, because no column is chosen for each stratum's {lacking}.")
    elif "stratum" in (likely := design_roles(table)):
        log.note(
            f"The index is a plain mean. To stratify it, choose “{likely['stratum']}” as the stratum and "
            f"“{likely['stratum_area']}” as its area."
        )
    elif len(named := pick([table], "stratum", "stratum_area")) == 2:
        log.note(
            f"The index is a plain mean, because “{named['stratum_area']}” does not seem to give each "
            f"“{named['stratum']}” one area in a year."
        )

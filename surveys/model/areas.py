"""Gives each row the name of the drawn area that holds it, as one more column.

Filters, sites and treatments then use that column as they would any other.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

import numpy as np

from analysis.arrays import Floats, Indices, Mask
from analysis.errors import InputError
from analysis.polygons import AREA_COLUMN, OUTSIDE, STEPS_A_DEGREE, Polygon
from analysis.settings import StepOptions
from analysis.wording import counted, listed
from surveys.cells.column import Column, as_texts
from surveys.lines import line_names
from surveys.model.built import built_once
from surveys.read_log import ReadLog
from surveys.repairs.positions import distinct_positions, position_columns, read_positions
from surveys.survey import Survey
from surveys.table import Table, header_key

_TURN = 360 * STEPS_A_DEGREE


@dataclass(frozen=True, kw_only=True)
class AreaOptions(StepOptions):
    """The drawn areas, and the columns that place rows in them. Those that are None are guessed."""

    polygon: tuple[str, ...]
    lon: str | None
    lat: str | None

    @classmethod
    def of(cls, settings: Any, **fixed: Any) -> Self:
        """Take the options from settings. Positions are the analysis's own, unless others are named."""
        if not settings.polygon:
            return cls(polygon=(), lon=None, lat=None)
        lon = settings.polygon_lon or getattr(settings, "lon", None)
        lat = settings.polygon_lat or getattr(settings, "lat", None)
        return cls(polygon=settings.polygon, lon=lon, lat=lat)


def contains(polygon: Polygon, lon: Floats, lat: Floats) -> Mask:
    """Which positions lie in the area or on its edge.

    It counts the edges due north of each position, which needs no special case at the date line.
    """
    x, y = (np.round(degrees * STEPS_A_DEGREE).astype(np.int64) for degrees in (lon, lat))
    inside, on_edge = np.full(len(x), polygon.pole == 1), np.zeros(len(x), dtype=bool)
    for (x1, y1), (x2, y2) in map(sorted, pairwise(polygon.path)):
        east = (x - x1) % _TURN
        near = np.flatnonzero(east <= x2 - x1)
        below = east[near] * (y2 - y1) - (y[near] - y1) * (x2 - x1)
        inside[near] ^= (below > 0) & (east[near] < x2 - x1)
        on_edge[near] |= (below == 0) & (y[near] >= min(y1, y2)) & (y[near] <= max(y1, y2))
    return inside | on_edge


def place(polygons: Sequence[Polygon], lon: Floats, lat: Floats) -> tuple[list[str], Indices, Mask]:
    """Place positions in areas. Gives the names with OUTSIDE, each one's place, and which are in several.

    Polygons with the same name are one area. Where areas overlap, the first has the position.
    """
    names = list(dict.fromkeys(polygon.name for polygon in polygons))
    holds = np.zeros((len(names) + 1, len(lon)), dtype=bool)
    for polygon in polygons:
        holds[names.index(polygon.name)] |= contains(polygon, lon, lat)
    holds[-1] = True
    return [*names, OUTSIDE], holds.argmax(axis=0), holds.sum(axis=0) > 2


def with_areas(survey: Survey, analysis: str, options: AreaOptions, log: ReadLog) -> Survey:
    """The survey with AREA_COLUMN in the table that has this analysis's positions, if any area is drawn."""
    if not options.polygon:
        return survey
    placed, noticed = _placed(survey, (analysis, options))
    log.extend(noticed)
    return placed


def placed_table(survey: Survey, analysis: str) -> Table:
    """The table whose rows an area holds. Day and night places hauls, so that its zeros are placed too."""
    table = survey.table_for(analysis)
    return survey.hauls if analysis == "diurnal" and survey.hauls is not None else table


@built_once
def _placed(survey: Survey, choices: tuple[str, AreaOptions]) -> tuple[Survey, ReadLog]:
    analysis, options = choices
    table, log = placed_table(survey, analysis), ReadLog()
    if header_key(AREA_COLUMN) in map(header_key, survey.columns_for(analysis)):
        raise InputError(
            f"The file has a column “{AREA_COLUMN}” already, and drawn areas need that name. Rename it.",
            setting="polygon",
        )
    placed = table.with_columns({AREA_COLUMN: area_column(table, options, log)})
    return survey.with_each_table(lambda each: placed if each is table else each), log


def area_column(table: Table, options: AreaOptions, log: ReadLog) -> Column:
    """The name of the area that holds each row."""
    columns = _columns(table, options)
    try:
        lon, lat = read_positions(table, *columns, log, "row")
    except InputError as refusal:
        setting = f"polygon_{refusal.setting}" if refusal.setting in ("lon", "lat") else refusal.setting
        raise InputError(str(refusal), setting=setting, answers=refusal.answers) from None
    lon, lat, position_of = distinct_positions(lon, lat)
    names, places, shared = place(list(map(Polygon.parse, options.polygon)), lon, lat)
    # A row with no position has -1, and so takes the last entry: a blank.
    codes = np.append(places, len(names))[position_of]
    *counts, unplaced = np.bincount(codes, minlength=len(names) + 1).tolist()
    shares = [f"{count:,} in “{name}”" for name, count in zip(names[:-1], counts, strict=False)]
    log.note(
        f"By “{columns[0]}” and “{columns[1]}”, {table.name} has {counted(len(table), 'row')}: "
        f"{listed([*shares, f'{counts[-1]:,} {OUTSIDE}'], 12)}."
    )
    if unplaced:
        lines = listed(line_names(table.name, np.unique(table.lines[position_of < 0])), 3)
        log.note(
            f"“{AREA_COLUMN}” is blank in {counted(unplaced, 'row')} of {table.name} with no position, so "
            f"neither inside an area nor {OUTSIDE} ({'line' if unplaced == 1 else 'lines'} {lines})."
        )
    if overlap := int(np.append(shared, False)[position_of].sum()):
        log.warn(
            "areas_overlap",
            f"The drawn areas overlap at {counted(overlap, 'row')}, which go to the area named first. "
            "Redraw or reorder them if that is wrong.",
        )
    if empty := [f"“{name}”" for name, count in zip(names[:-1], counts, strict=False) if not count]:
        log.warn(
            "empty_area",
            f"No row lies in {listed(empty)}. Check that each corner has its longitude first, and that "
            "west and south are negative.",
        )
    return Column.of(as_texts([*names, ""])).take(codes)


def _columns(table: Table, options: AreaOptions) -> tuple[str, str]:
    guessed = position_columns(table)
    lon, lat = options.lon or guessed.get("lon"), options.lat or guessed.get("lat")
    for axis, word, name in (("lon", "longitude", lon), ("lat", "latitude", lat)):
        if not name or not table.has(name):
            lacking = f"has no column “{name}”" if name else f"has no column that is clearly a {word}"
            raise InputError(
                f"A drawn area needs positions, but {table.name} {lacking}. Name its {word} column.",
                setting=f"polygon_{axis}",
            )
    return table.find(str(lon)), table.find(str(lat))

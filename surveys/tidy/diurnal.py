"""From a survey to its hauls, in solar time, and their catches."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from analysis.diurnal.hauls import TidyHauls
from analysis.diurnal.lengths import LengthGroup, length_groups
from analysis.errors import InputError
from analysis.polygons import AREA_COLUMN
from analysis.wording import listed
from surveys.areas import with_areas
from surveys.cells.column import shortened
from surveys.filters import condition_column
from surveys.read_log import ReadLog
from surveys.roles.guess import guess_roles
from surveys.roles.words import is_rate
from surveys.survey import Survey
from surveys.table import Table, header_key
from surveys.tidy.copies import note_copies
from surveys.tidy.diurnal_catches import (
    each_total_once,
    read_catches,
    read_every_species,
    read_lengths,
    species_rows,
    weighed_but_uncounted,
)
from surveys.tidy.diurnal_design import read_design, unused_vessel
from surveys.tidy.diurnal_effort import is_already_a_rate, read_effort
from surveys.tidy.diurnal_hauls import read_hauls
from surveys.tidy.diurnal_linking import LinkedTables, link
from surveys.tidy.diurnal_options import HaulOptions
from surveys.tidy.groups import with_blank_non_groups
from surveys.units import unit_in_header

_RAISING = re.compile(r"(?i)(raising|raise|sub(sampl(e|ing))?|expansion)[ _.]?(factor|fraction)")
_VALIDITY = re.compile(
    r"(?i)(haul|set|tow|sample|gear)?[ _.]?(type|valid|validity|quality|performance|status|condition)|gear"
)


def tidy_diurnal(survey: Survey, options: HaulOptions) -> TidyHauls:
    """Lengths are chosen later, so that a change of length group needs no new tidying."""
    log = ReadLog()
    survey = with_areas(survey, "diurnal", options.areas, log)
    whole = survey.table_for("diurnal")
    if not options.count:
        raise InputError("Choose the column with the number caught.", setting="count")
    if not options.date:
        raise InputError("Choose the column with the date: hauls are compared within days.", setting="date")
    linked = link(survey, options, log)
    if not len(linked.hauls):
        raise InputError(f"No haul of {linked.hauls.name} is left to analyse.")
    linked = _without_non_groups(linked, options, log)
    rate = is_rate(linked.catch.find(options.count))
    if options.effort and is_already_a_rate(linked, options.count, options.effort, log):
        options, rate = replace(options, effort=None), True
    hauls, clock = read_hauls(survey, linked, options, log)
    hauls = read_design(linked.hauls, hauls, options, log)
    _warn_of_cut_strata(options, log)
    position = np.full(len(linked.hauls), -1)
    position[hauls.index] = np.arange(len(hauls))
    haul_of = position[linked.haul_of]
    catch, haul_of = linked.catch.take(haul_of >= 0), haul_of[haul_of >= 0]

    if once := each_total_once(survey, catch, haul_of, options, log):
        (catch, haul_of), options = once, replace(options, length=None)

    chosen, names = species_rows(catch, whole if whole.has(str(options.count)) else catch, options)
    uncounted = weighed_but_uncounted(catch, haul_of, options)
    catches = read_catches(catch.take(chosen), haul_of[chosen], uncounted[chosen], options, log)
    if not survey.known_layout:
        note_copies(catch, chosen, log)
    for name in filter(_RAISING.fullmatch, catch.columns):
        log.note(f"“{name}” is not applied: “{options.count}” is taken as the number in the whole haul.")
    _note_species(survey, catch, names, options, log)
    if linked.has_haul_table:
        _warn_of_mixed_hauls(linked.hauls, log)
    else:
        _note_empty_hauls(catch, haul_of, options, log)
    keys = _keys(linked, hauls.index.to_numpy())
    by_species = options.all_species and options.species
    return TidyHauls(
        hauls=hauls.reset_index(drop=True),
        keys=keys,
        catches=catches,
        by_species=read_every_species(catch, haul_of, uncounted, options) if by_species else None,
        file=linked.hauls.name,
        species=listed(names),
        species_listed=len(catch.levels(options.species)) if options.species else 0,
        within=linked.hauls.find(options.within) if options.within else "",
        unused_vessel=unused_vessel(linked.hauls, options),
        stratified=bool(options.stratum and options.stratum_area),
        has_length_column=bool(options.length),
        counts_are_totals=once is not None,
        catch_unit="per unit of effort"
        if rate and not options.effort
        else _catch_unit(linked.hauls, options, survey.presets.get("diurnal", {})),
        depth_unit=unit_in_header(linked.hauls.find(options.depth)) or "" if options.depth else "",
        clock=clock,
        notes=log.notes,
        warnings=log.warnings,
        decisions=log.decisions,
        left_out=log.left_out,
    )


def _warn_of_cut_strata(options: HaulOptions, log: ReadLog) -> None:
    filtered = header_key(AREA_COLUMN) in (header_key(condition_column(text)) for text in options.where)
    if filtered and options.areas.polygon and options.stratum and options.stratum_area:
        log.warn(
            "cut_strata",
            "A stratum that the drawn area cuts through still counts with its whole area, so the stratified "
            "index gives its hauls too much weight. Filter by whole strata, or clear the stratum column.",
        )


def _without_non_groups(linked: LinkedTables, options: HaulOptions, log: ReadLog) -> LinkedTables:
    of_hauls = options.within, options.stratum, options.season
    return replace(
        linked,
        hauls=with_blank_non_groups(linked.hauls, of_hauls, options.seasons, log),
        catch=with_blank_non_groups(linked.catch, [options.species], [options.only], log),
    )


def groups_on_offer(survey: Survey, options: HaulOptions, breaks: tuple[str, ...]) -> list[LengthGroup]:
    """The chosen species' length groups, found without tidying; none while the columns are unusable."""
    try:
        catch = survey.table_for("diurnal")
        catch = catch.take(species_rows(catch, catch, options)[0])
        return length_groups(read_lengths(catch, options, ReadLog()), breaks)
    except InputError:
        return []


def _keys(linked: LinkedTables, rows: np.ndarray) -> pd.DataFrame:
    table = linked.hauls
    return (
        Table(table.name, {table.find(name): table.column(name) for name in linked.key}, table.lines)
        .rows(rows)
        .cells
    )


def _catch_unit(hauls: Table, options: HaulOptions, presets: Mapping[str, Any]) -> str:
    if not options.effort:
        return "per haul"
    name = hauls.find(options.effort)
    unit = options.effort_unit or read_effort(hauls, name, ReadLog())[1]
    if presets and name != presets["effort"] and unit == presets["effort_unit"]:
        unit = None  # The format's unit belongs to its own effort column.
    if options.effort_per == 1:
        return f"per {unit}" if unit else f"per unit of {name}"
    return f"per {options.effort_per:g} {unit or f'units of {name}'}"


def _note_species(survey: Survey, catch: Table, names: list[str], options: HaulOptions, log: ReadLog) -> None:
    if options.species:
        nameless = catch.labels(options.species).isna().to_numpy()
        if names and nameless.any():
            unnamed = catch.take(nameless)
            log.leave_out(unnamed, unnamed.numbers(str(options.count), log) > 0, "no species")
    else:
        likely = guess_roles(survey, "diurnal").get("species")
        names = catch.levels(likely) if isinstance(likely, str) and catch.has(likely) else []
    if len(names) > 1:
        log.note(f"The counts of {len(names):,} species are added together: {listed(map(shortened, names))}.")


def _warn_of_mixed_hauls(hauls: Table, log: ReadLog) -> None:
    mixed = [
        f"every “{name}” ({listed(kinds, 12)})"
        for name in hauls.columns
        if _VALIDITY.fullmatch(name) and 1 < len(kinds := hauls.levels(name)) <= 12
    ]
    if mixed:
        log.warn(
            "mixed_hauls",
            f"Hauls of {listed(mixed)} are used. If some of these mark invalid hauls or another kind of "
            "gear, filter them out.",
        )


def _note_empty_hauls(catch: Table, haul_of: np.ndarray, options: HaulOptions, log: ReadLog) -> None:
    column = catch.column(str(options.count))
    positive = (catch.reading(str(options.count)).values > 0)[column.codes]
    if len(np.unique(haul_of[positive])) == len(np.unique(haul_of)):
        log.note(
            f"Every haul in {catch.name} caught something, so it may omit hauls that caught nothing at all. "
            "If there were such hauls, add the haul table to count them as zeros."
        )

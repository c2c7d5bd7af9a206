"""One species' catches in every haul, for the day and night analysis."""

import numpy as np

from analysis.arrays import Indices
from analysis.diurnal.amounts import Amount
from analysis.diurnal.hauls import TidyHauls
from analysis.diurnal.lengths import LengthGroup, length_groups
from analysis.errors import InputError
from analysis.wording import listed
from surveys.cells.column import shortened
from surveys.filters import holdings
from surveys.mapping.guess import guess_roles
from surveys.model.catch_lengths import lengths_of_species
from surveys.model.catches import HaulCatches, catches_of
from surveys.model.options import HaulOptions
from surveys.model.species import nameless_rows, species_names, species_rows
from surveys.model.strata import unused_vessel
from surveys.read_log import ReadLog
from surveys.repairs.copies import note_copies
from surveys.repairs.measures import measured
from surveys.survey import Survey
from surveys.units import conversion


def tidy_diurnal(survey: Survey, options: HaulOptions) -> TidyHauls:
    """Select one species' catches. Lengths are chosen later, so a new length group needs no new table."""
    caught, log = catches_of(survey, options), ReadLog()
    table, hauls, species, only = caught.table, caught.haul_table, options.species, options.only
    if (orphans := caught.orphans) is not None:
        orphans = orphans.rows(species_rows(orphans, species, only))
        log.leave_out(orphans, np.ones(len(orphans)), f"its haul is not in {hauls.name}")
    log.extend(caught.log)
    names, rows = _chosen_species(survey, caught, options, log), species_rows(table, species, only)
    if species and names and not only:
        rows = np.delete(rows, nameless_rows(table, species))
    catches = caught.of_rows(rows, log)
    if not survey.known_layout:
        note_copies(table.rows(rows), log)
    return TidyHauls(
        hauls=caught.hauls,
        keys=caught.keys,
        catches=catches,
        file=hauls.name,
        species=listed(names),
        species_listed=len(species_names(table, species, None)),
        within=hauls.find(options.within) if options.within else "",
        unused_vessel=unused_vessel(hauls, options),
        stratified=bool(options.stratum and options.stratum_area),
        has_length_column=bool(caught.options.length or caught.samples),
        counts_are_totals=caught.totals,
        catch_unit=_catch_unit(caught),
        amount=_amount(caught, rows),
        untimed=caught.untimed,
        swept=caught.swept,
        all_strata=caught.strata,
        depth_unit=hauls.unit(options.depth) or "" if options.depth else "",
        clock=caught.clock,
        **log.for_tidy(),
    )


def _chosen_species(survey: Survey, caught: HaulCatches, options: HaulOptions, log: ReadLog) -> list[str]:
    """The names of the species to count. One that the filters leave no row of is a zero in every haul."""
    table, whole = caught.table, survey.table
    unfiltered = options.only and whole.has(str(options.amount))
    names = added = species_names(whole if unfiltered else table, options.species, options.only)
    if len(names) > 1 and not options.only:
        raise InputError(
            f"Choose a species: the file has {len(names):,}. {holdings(table, str(options.species))}",
            setting="only",
        )
    if not options.species:
        likely = guess_roles(survey, "diurnal").get("species")
        added = table.levels(likely) if isinstance(likely, str) and table.has(likely) else []
    if len(added) > 1:
        which = listed(map(shortened, added))
        log.note(f"The {options.measure}s of {len(added):,} species are added together: {which}.")
    return names


def groups_on_offer(survey: Survey, options: HaulOptions, breaks: tuple[str, ...]) -> list[LengthGroup]:
    """The chosen species' length groups, found without the hauls; none while the columns are unusable."""
    try:
        if len(species_names(survey.table, options.species, options.only)) > 1 and not options.only:
            return []
        return length_groups(lengths_of_species(survey, options)["length"].to_numpy(), breaks)
    except InputError:
        return []


def _catch_unit(caught: HaulCatches) -> str:
    options, unit = caught.options, caught.effort_unit
    if not options.effort:
        return "per unit of effort" if caught.rate else "per haul"
    name = caught.haul_table.find(options.effort)
    if options.effort_per == 1:
        return f"per {unit}" if unit else f"per unit of {name}"
    return f"per {options.effort_per:g} {unit or f'units of {name}'}"


def _amount(caught: HaulCatches, rows: Indices) -> Amount:
    options, table = caught.options, caught.table
    if options.measure == "count":
        return Amount()
    name = table.find(str(options.weight))
    stated = measured(table.rows(rows), name, "weight", ReadLog(), among=table)[1]
    unit = options.weight_unit or (stated if conversion(stated, "kg") else None)
    return Amount("weight", unit or f"units of {name}")

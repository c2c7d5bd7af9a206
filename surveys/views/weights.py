"""From a survey to the weights analysis's table: the counts and total weights of the chosen cases."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Indices, Mask
from analysis.errors import InputError
from analysis.weights.catches import Catches, are_replicates
from analysis.weights.rounding import scale_steps
from analysis.weights.settings import ONE_A_ROW
from analysis.weights.timeline import years_of
from analysis.wording import counted, listed
from surveys.candidates import pick
from surveys.cells.years import years_in
from surveys.checks import Use, check_mean_weights
from surveys.keys import combined, repeated_keys
from surveys.model.built import built_once
from surveys.model.rows import RowChoices, rows_of
from surveys.model.species import nameless_rows, species_names, species_rows
from surveys.read_log import ReadLog
from surveys.repairs.copies import identifies_rows, note_copies
from surveys.repairs.groups import non_groups_among, note_pooled_gears
from surveys.repairs.measures import measured
from surveys.repairs.running_numbers import numbers_animals, with_one_animal_a_row
from surveys.repairs.totals import RepeatedTotals, repeated_totals
from surveys.survey import Survey
from surveys.table import Table
from surveys.views.weights_design import (
    LABELS,
    CatchesOptions,
    lacking_roles,
    note_unused,
    parts_in_design,
    population_of,
)


@dataclass(frozen=True, eq=False)
class _Design:
    """Every species' rows in `table`, with their parts in the design, and the role that each `lacks`."""

    table: Table
    catches: Catches
    lacks: pd.Series
    totals: RepeatedTotals | None
    log: ReadLog


@built_once
def _design(survey: Survey, choices: tuple[CatchesOptions, tuple[str, ...]]) -> _Design:
    options, asked_for = choices
    columns = tuple(name for role in LABELS if (name := getattr(options, role)))
    asked_for += (*options.before, *options.after, *options.treated, *options.controls)
    samples = rows_of(survey, RowChoices("weights", options.areas, options.where, columns, asked_for))
    table, log = samples.kept, ReadLog(samples.log)
    count, weight, totals = str(options.count), str(options.weight), None
    if not (single := _one_a_row(table, options)):
        if table.find(count) == table.find(weight):
            raise InputError("The count and the total weight must be different columns.", setting="weight")
        if table.allows("running-number", count) and numbers_animals(
            samples.whole, count, weight, options.species
        ):
            table = with_one_animal_a_row(table, count, log)
        totals = repeated_totals(table, count, weight, columns, log)
    rows = parts_in_design(table, options, LABELS, log)
    lacks = lacking_roles(rows, options)
    named = (lacks == "").to_numpy()
    cases = rows[named].groupby(["species", "region"], observed=True, dropna=False)
    rows["case"] = cases.ngroup().reindex(rows.index, fill_value=-1)
    if not totals and not single:
        sides = (rows[role].cat.codes.to_numpy() for role in ("period", "treatment"))
        peers, use = (
            combined([rows["case"].to_numpy(), *sides]),
            Use(weight, (count, *columns), options.where, options.weight_unit),
        )
        check_mean_weights(survey, table, count, options.species, peers, use, log)
    names = cases["taxon"].min().reset_index().astype(object)
    periods = (rows["period"][named & rows[side]].nunique() for side in ("before", "after"))
    catches = Catches(
        names=names.where(names.notna(), None),
        rows=rows,
        several_years=are_replicates(*periods),
        one_period=_is_one_period(table, options),
        population=population_of(options),
    )
    return _Design(table, catches, lacks.astype("category"), totals, log)


def _is_one_period(table: Table, options: CatchesOptions) -> bool:
    """Whether the rows have one value of the period or, with no period chosen, all come from one year."""
    if options.period:
        return len(table.levels(options.period)) < 2
    dated = pick([table], "year") or pick([table], "date")
    years = [years_in(table.column(str(name))) for name in dated.values()]
    return bool(years) and len(np.unique(years[0][~np.isnan(years[0])])) == 1


def _one_a_row(table: Table, options: CatchesOptions) -> bool:
    return options.count == ONE_A_ROW and not table.has(ONE_A_ROW)


def tidy_weights(survey: Survey, options: CatchesOptions) -> Catches:
    """Read the counts and weights of the chosen cases, and list the rows left out."""
    if not options.count or not options.weight:
        role, words = ("weight", "total weight") if options.count else ("count", "number")
        hint = " If each row is one animal, give 1." * (role == "count")
        raise InputError(
            f"Name the column that holds the {words} of animals in each sample.{hint}", setting=role
        )
    wanted, columns = (options.only, options.in_region), (options.species, options.region)
    asked_for = non_groups_among(wanted, survey.table_for("weights"), columns)
    design = _design(survey, (replace(options, only=None, in_region=None), asked_for))
    whole, totals = design.table, design.totals
    # The design is that of all the rows, but notes and refusals concern only the chosen cases.
    catches, chosen = _concerned(design, options)
    lacks, concerned = design.lacks.take(chosen), whole.only([]).rows(chosen)
    log = design.log.about(concerned)
    for role in lacks[lacks != ""].unique():
        log.leave_out(concerned, lacks == role, f"no {role}")
    chosen = chosen[lacks == ""]
    table, rows = whole.rows(chosen), catches.rows.take(chosen).reset_index(drop=True)

    single = _one_a_row(table, options)
    count = pd.Series(1.0, rows.index) if single else table.numbers(options.count, log)
    weight, unit = measured(table, options.weight, "weight", log, among=whole)
    rows = rows.assign(count=count, weight=weight)
    if totals:
        catch_of = totals.catch_of[chosen]
        if totals.counts_add_up:
            rows["count"] = count.groupby(catch_of).transform("sum", min_count=1)
        first = ~repeated_keys(catch_of)
        table, rows = table.take(first), rows[first].reset_index(drop=True)
    if single:
        table, rows = _added_up(table, rows, options, log)
    rows["step"] = _steps(rows, rows["weight"].to_numpy())
    rows["weight"] = rows["weight"].fillna(0.0)
    unit = _unit(table.find(options.weight), unit, options.weight_unit, log)
    caught = _caught(table, rows, log)
    if not (rows["weight"][caught] > 0).any() and not (options.only or options.in_region):
        raise InputError(
            "No row has both a count and a total weight above 0. Check those two columns and the filters.",
            setting="weight",
        )
    note_unused(rows[caught], options, log)
    if not survey.known_layout:
        note_pooled_gears([table.take(caught)], [getattr(options, role) for role in LABELS], log)
    if identifies_rows(table, ("sample", "haul")) and not single:
        note_copies(table.take(caught), log)
    return replace(
        catches,
        rows=rows[caught].drop(columns=["species", "region", "taxon"]).reset_index(drop=True),
        unit=unit,
        uncounted_times=_uncounted_times(rows[~caught]),
        **log.for_tidy(),
    )


def _added_up(
    table: Table, rows: pd.DataFrame, options: CatchesOptions, log: ReadLog
) -> tuple[Table, pd.DataFrame]:
    """Make the weighed animals of each sample one row. An animal with no sample is one of its own."""
    weighed = (rows["weight"] > 0).to_numpy()
    log.leave_out(table, ~weighed, "an animal with no weight")
    table, rows = table.take(weighed), rows[weighed].reset_index(drop=True)
    labels = [rows[role].cat.codes.to_numpy() + 1 for role in LABELS]
    sample = np.where(rows["sample"].isna(), -1 - np.arange(len(rows)), combined(labels))
    totals = rows[["count", "weight"]].groupby(sample).transform("sum")
    first = ~pd.Series(sample).duplicated().to_numpy()
    log.note(
        f"Each row is one animal, and those of one “{options.sample}” are a sample. The results are about "
        "the animals that were weighed, which may not be a random share of the catch."
        if options.sample
        else "Each row is one animal, and a sample of its own. If there were hauls, make those the samples."
    )
    return table.take(first), rows.assign(count=totals["count"], weight=totals["weight"])[first].reset_index(
        drop=True
    )


def _concerned(design: _Design, options: CatchesOptions) -> tuple[Catches, Indices]:
    """Find the chosen cases, and their rows with any whose blank label could hide one of them."""
    table, catches, rows = design.table, design.catches, np.arange(len(design.table))
    if options.species and options.only:
        species = species_names(table, options.species, options.only)
        if len(species) == 1:
            catches = replace(catches, aliases={options.only.strip().casefold(): species[0]})
        own = species_rows(table, options.species, options.only)
        rows = np.union1d(own, nameless_rows(table, options.species))
    names = catches.chosen_names(options.only, options.in_region)
    for role, wanted in (("species", options.only), ("region", options.in_region)):
        if wanted is not None:
            labels = catches.rows[role].take(rows)
            rows = rows[labels.isin(names[role]) | labels.isna()]
    return catches, rows


def _steps(rows: pd.DataFrame, weights: Floats) -> Floats:
    """The resolution of each weight that came from a coarse scale. `weights` are NaN where blank."""
    counts, periods = rows["count"].to_numpy(), pd.Categorical(rows["period"]).codes.astype(np.intp)
    steps = np.zeros(len(rows))
    caught = np.flatnonzero(counts > 0)
    dated = caught[rows["time"].notna().to_numpy()[caught]]
    if (years := years_of(rows["time"].to_numpy()[dated])) is not None and np.ptp(years):
        # One date has too few weights to show a scale, and scales are replaced between surveys.
        periods[dated] = len(rows) + periods.max() + 2 * years + rows["after"].to_numpy()[dated]
    for places in rows.take(caught).groupby("case").indices.values():
        own = caught[places]
        steps[own] = scale_steps(counts[own], weights[own], periods[own])
    return steps


def _unit(header: str, stated: str | None, chosen: str | None, log: ReadLog) -> str | None:
    if not stated and not chosen:
        log.note(f"“{header}” does not state its unit. Give the weight unit to label the results.")
    elif stated and chosen and stated != chosen:
        log.note(f"Weights are labelled {chosen} as you chose, though the file says {stated}.")
    return chosen or stated


def _caught(table: Table, rows: pd.DataFrame, log: ReadLog) -> Mask:
    """The rows with animals. Those that were not weighed stay, for the check on rounding alone."""
    count, weighed = rows["count"].to_numpy(), rows["weight"].to_numpy() > 0
    caught = count > 0
    if empty := int(np.sum((count == 0) & ~weighed)):
        log.note(f"Left out {counted(empty, 'empty catch', 'empty catches')}, with a count of 0.")
    rounded = caught & ~weighed & (rows["step"].to_numpy() > 0)
    if rounded.any():
        steps = listed(dict.fromkeys(f"{step:.3g}" for step in np.unique(rows["step"][rounded])))
        log.note(
            f"In {counted(int(rounded.sum()), 'row')} animals weighed 0 on a scale with steps of {steps}. "
            "They are used as weights below half a step, except by the paper's gamma model and its tests."
        )
    log.leave_out(table, caught & ~weighed & ~rounded, "animals counted, but a weight of 0 or none")
    log.leave_out(table, ~caught & weighed, "a weight, but a count of 0 or none")
    log.leave_out(table, np.isnan(count) & ~weighed, "no count and no weight")
    return caught


def _uncounted_times(uncounted: pd.DataFrame) -> dict[int, Floats]:
    """The times of each case's treated before rows that have a weight."""
    rows = uncounted[(uncounted["weight"] > 0) & uncounted["before"] & uncounted["treated"]]
    cases, times = rows["case"].to_numpy(), rows["time"].to_numpy()
    return {int(case): times[(cases == case) & ~np.isnan(times)] for case in np.unique(cases)}

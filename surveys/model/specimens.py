"""The specimens, a row for each animal: its age and length, or its tag's lengths and time at large."""

import re

import numpy as np
import pandas as pd

from analysis.arrays import Indices
from analysis.errors import InputError
from surveys.candidates import dated_columns
from surveys.cells.moments import looks_like_dates
from surveys.cells.notations import in_completed_years
from surveys.dates import read_days
from surveys.mapping.guess import guess_roles
from surveys.model.options import AnimalOptions
from surveys.model.rows import RowChoices, rows_of
from surveys.read_log import ReadLog
from surveys.repairs.animals import frequency_columns, repeated_animals
from surveys.repairs.groups import non_groups_among
from surveys.repairs.measures import measured, with_column
from surveys.repairs.tenfold_lengths import in_one_unit
from surveys.survey import Survey
from surveys.table import Table
from surveys.units import conversion, header_words, unit_symbol

_ANNUAL = re.compile(r"(?i)annul|winter")
_YEAR = 365.25 * 86400
_MOST_ANIMALS = 2_000_000


def kept_specimens(survey: Survey, options: AnimalOptions) -> tuple[Table, Table, ReadLog]:
    """All the specimens, those of any species that the filters keep, and a log to go on with."""
    asked_for = non_groups_among([options.only], survey.table_for("growth"), [options.species])
    rows = rows_of(survey, RowChoices("growth", options.areas, options.where, (options.species,), asked_for))
    return rows.whole, rows.kept, ReadLog(rows.log)


def read_measurements(
    survey: Survey, table: Table, columns: dict[str, str], options: AnimalOptions, log: ReadLog
) -> tuple[pd.DataFrame, dict[str, str]]:
    """A column for each role, and the units of length and age. A unit that nothing states is blank."""
    values: dict[str, pd.Series] = {}
    units: dict[str, str | None] = {}
    for role, name in columns.items():
        if role == "age":
            values[role], units[role] = read_ages(table, name, log)
        elif role == "at_large" and len(table.parts(name)) > 1:
            values[role], units[role] = _time_between(table, table.parts(name), log)
        else:
            values[role], units[role] = measured(table, name, "age" if role == "at_large" else "length", log)
        units[role] = units[role] or (unit_symbol(name) if len(name) > 1 else None)
    if (factor := conversion(units.get("released"), units.get("recaptured"))) and factor != 1:
        values["released"] = values["released"] * factor
        log.note(f"“{columns['released']}” is converted to {units['recaptured']}, as at recapture.")
    if not options.tagged and "age" not in values:
        values["age"], units["age"] = values["length"] * np.nan, None
    length, age = ("recaptured", "at_large") if options.tagged else ("length", "age")
    # The time of year can be added only to ages in years.
    age_unit = options.age_unit or units[age] or ("years" if options.month or options.date else "")
    stated = {"length": options.length_unit or units[length] or "", "age": age_unit}
    rows = pd.DataFrame(values)
    if not options.tagged:
        ages, lengths = rows["age"].to_numpy(), rows["length"].to_numpy()
        species = options.species or str(guess_roles(survey, "growth").get("species", ""))
        rows["length"] = in_one_unit(
            table,
            columns[length],
            ages,
            lengths,
            stated["length"],
            species,
            log,
            asking=survey.guessing and not options.length_unit,
        )
    return rows, stated


def read_ages(table: Table, name: str, log: ReadLog) -> tuple[pd.Series, str | None]:
    """A column's ages, and their unit if the file states it."""
    column = table.column(name)
    if (ages := in_completed_years(column)) is not column:
        log.note(f"Ages such as 2+ in “{name}” are taken as completed years, so 2+ is 2.")
    values, unit = measured(with_column(table, name, ages), name, "age", log)
    annual = ages is not column or _ANNUAL.search(name)
    return values, unit or ("years" if annual else None)


def _time_between(table: Table, names: list[str], log: ReadLog) -> tuple[pd.Series, str | None]:
    """The time from release to recapture: in years between two dates, or else in the columns' own unit."""
    if len(names) != 2:
        raise InputError(
            "The time at large is one column, or two: release and recapture.", setting="at_large"
        )
    dated = set(names) <= set(dated_columns(table)) or all(
        "date" in name.casefold() and looks_like_dates(table.column(name).vocabulary) for name in names
    )
    if dated:
        start, end = (pd.Series(read_days(table, name, log)) / _YEAR for name in names)
        unit: str | None = "years"
    else:
        start, end = (table.numbers(name, log, signed=True) for name in names)
        stated = {unit_symbol(word) for name in names for word in header_words(name) if len(word) > 1}
        unit = next((one for one in stated if conversion(one, "years")), None)
    if (end < start).sum() > (end > start).sum():
        start, end, names = end, start, names[::-1]
    log.note(f"The time at large runs from “{names[0]}” to “{names[1]}”.")
    return end - start, unit


def each_animal_once(survey: Survey, table: Table, age: str, length: str, log: ReadLog) -> Table:
    """Leave out the later rows of an animal that has a row for each annulus."""
    if survey.known_layout or (found := repeated_animals(table, age, length)) is None:
        return table
    repeats, column = found
    if not table.allows("repeated-animal", column, age, length):
        return table
    reason = f"“{column}” shows an earlier row's animal, with the same age and length"
    log.leave_out(table, repeats, reason, rule="repeated-animal")
    return table.take(~repeats)


def read_frequencies(table: Table, name: str, log: ReadLog) -> Indices:
    """How many animals each row stands for. A row with none is recorded as left out."""
    counts = table.numbers(name, log).to_numpy()
    if (fractional := np.abs(counts - np.round(counts)) > 1e-6).any():
        row = int(fractional.argmax())
        raise InputError(
            f"Column “{table.find(name)}” has {counts[row]:g} on line {table.place(row)}, "
            "which is not a whole number of animals. Raised numbers are a sampling weight, not a frequency.",
            setting="frequency",
        )
    if (total := np.nansum(counts)) > _MOST_ANIMALS:
        raise InputError(
            f"The frequencies in “{table.find(name)}” add up to {total:,.0f} animals, over the limit of "
            f"{_MOST_ANIMALS:,}. If they are raised to the catch, make them the sampling weight.",
            setting="frequency",
        )
    log.leave_out(table, ~(counts > 0), "a frequency of 0 or none")
    log.note(f"Each row stands for as many animals as “{table.find(name)}” says, {total:,.0f} in all.")
    return np.round(np.nan_to_num(counts)).astype(np.intp)


def note_unused_frequency(table: Table, taken: list[str], log: ReadLog) -> None:
    for name in frequency_columns(table, taken)[:1]:
        log.warn(
            "frequency_unused",
            f"Each row counts as one animal, whatever “{name}” says. If a row stands for that many animals "
            "of its very age and length, make it the frequency.",
        )

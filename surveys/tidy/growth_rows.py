"""Makes each row one animal, where an animal has a row for each annulus or a row stands for several."""

import numpy as np

from analysis.arrays import Indices
from analysis.errors import InputError
from surveys.animals import frequency_columns, repeated_animals
from surveys.read_log import ReadLog
from surveys.survey import Survey
from surveys.table import Table

_MOST_ANIMALS = 2_000_000


def each_animal_once(survey: Survey, table: Table, age: str, length: str, log: ReadLog) -> Table:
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
            f"Column “{table.find(name)}” has {counts[row]:g} on line {table.lines[row]} of {table.name}, "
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

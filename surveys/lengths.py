"""The measured animals of a survey, raised to the catch that each was taken from."""

import itertools
import re
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from analysis.errors import InputError
from analysis.wording import counted
from surveys.candidates import candidates, count_and_weight, values_of
from surveys.joins import Key
from surveys.keys import Keys, combined, first_of_each, first_rows, paired_keys, shared_columns
from surveys.read_log import ReadLog
from surveys.repairs.animals import frequency_columns
from surveys.repairs.measures import read_length_column
from surveys.roles.headers import rank
from surveys.table import Table
from surveys.units import conversion

RAISED_LENGTHS = "raised-lengths"
_NEARLY_ALL = 0.9
_FEWEST_CATCHES, _MOST_CATCHES_TRIED = 3, 200
_MEASURED = re.compile(r"(?i)len|meas|m[åa]lt")


@dataclass(frozen=True)
class SpecimenMatch:
    """How measured animals go with specimens: by `key`, which names the species and the cruise, and by `sex`.

    `scale` turns their lengths into the unit of the specimens' `column`.
    """

    key: tuple[str, ...]
    sex: str | None
    column: str
    scale: float


@dataclass(frozen=True, eq=False)
class Lengths:
    """The `number` of animals of each `length`, from the file's `column`, in its `unit` if it states one.

    `table` has a row for each, with the columns that name its catch, species, cruise and sex. The numbers
    are raised to the catches that `catch_key` finds, unless it is empty. `haul_of` is each one's row in
    `hauls`. `log` is for an analysis that uses these lengths.
    """

    table: Table
    column: str
    unit: str | None
    length: Floats
    number: Floats
    catch_key: Key
    hauls: Table | None
    haul_of: Keys
    match: SpecimenMatch | None
    log: ReadLog


def read_lengths(
    table: Table,
    catches: tuple[Table, Key] | None,
    hauls: tuple[Table, Keys] | None,
    specimens: Table | None,
    log: ReadLog,
) -> Lengths | None:
    """Type a table of lengths, given its key to the `catches` and each row's place among the `hauls`.

    None if it has no clear lengths and numbers, or if neither catches nor specimens go with it.
    """
    column = next(candidates([table], "length"), None)
    counts = [] if table is specimens else frequency_columns(table, [str(column)])
    unclear = not counts and table is not specimens and any(candidates([table], "count", loosely=True))
    if column is None or unclear:
        return None
    try:
        values, unit = read_length_column(table, column, log)
        length = values.to_numpy()
    except InputError:
        # No analysis has asked for this column yet, so a stray cell must not stop them all.
        length, unit = values_of(table, column), table.unit(column)
    number = values_of(table, counts[0]) if counts else np.ones(len(table))
    known = (length >= 0) & (number > 0)
    match = None if specimens is None else _match(table, length[known & (length > 0)], unit, specimens)
    catch_key = catches[1] if catches and table.allows(RAISED_LENGTHS, column) else ()
    if not known.any() or not (match or catch_key):
        return None
    log.leave_out(table, ~known & (number != 0), "no length or no number, so it is not among the measured")
    rows = slice(None) if known.all() else known
    whole, table, length, number = table, table.take(known), length[rows], number[rows]
    if catches and catch_key:
        ours, theirs = catch_numbers(whole, catches[0], catch_key)
        taken = [column, *counts[:1], *(name for name, _ in catch_key)]
        number = _raised(
            table, number, next(iter(counts), column), taken, catches[0], (ours[rows], theirs), log
        )
        log.carry(whole, catches[0], ours, theirs)
    if specimens and match and match.key and log.decisions:
        key = tuple((name, name) for name in match.key)
        log.carry(whole, specimens, *catch_numbers(whole, specimens, key))
    names = [ours for ours, _ in catch_key] + ([*match.key, *filter(None, [match.sex])] if match else [])
    haul_of = hauls[1][rows] if hauls else np.full(len(table), -1)
    alike = combined([*(table.column(name).codes for name in dict.fromkeys([*names, column])), haul_of])
    first = first_of_each(alike)
    return Lengths(
        table=Table(table.name, {name: table.column(name) for name in names}, table.lines).rows(first),
        column=column,
        unit=unit,
        length=length[first],
        number=np.bincount(alike, number).astype(np.float64, copy=False),
        catch_key=catch_key,
        hauls=hauls[0] if hauls else None,
        haul_of=haul_of[first],
        match=match,
        log=log,
    )


def catch_numbers(lengths: Table, catches: Table, key: Key) -> tuple[Keys, Keys]:
    """A number for each catch, on the rows of its lengths and on its own rows; -1 where a key is blank."""
    return paired_keys([(lengths.column(ours), catches.column(theirs)) for ours, theirs in key])


def are_all_measured(specimens: Table, catches: Table, key: Key) -> bool:
    """Whether the specimens are all the animals that were measured, and not some that were chosen by length.

    They are if the catches say how many were measured, or caught, and each has that many specimens.
    """
    ours, theirs = catch_numbers(specimens, catches, key)
    rows = np.bincount(ours + 1, minlength=theirs.max() + 2)[theirs + 1] * (theirs >= 0)
    stated = [
        name for name in catches.columns if _MEASURED.search(name + catches.store[name].vocabulary.role)
    ]
    stated += candidates([catches], "count")
    several = rows > 1
    return several.sum() >= _FEWEST_CATCHES and any(
        np.mean(values_of(catches, name)[several] == rows[several]) >= _NEARLY_ALL for name in stated
    )


def _raised(
    table: Table,
    number: Floats,
    column: str,
    taken: list[str],
    catches: Table,
    keys: tuple[Keys, Keys],
    log: ReadLog,
) -> Floats:
    """Raise each catch's measured animals to its count, and never to fewer than were measured.

    `keys` number the catches in both tables. The `column` has the numbers; those `taken` are no factors.
    """
    catch_of, theirs = keys
    if (lost := first_rows(catch_of, theirs) < 0).any():
        log.note(
            f"{catches.name} has no catch for {counted(int(lost.sum()), 'row')} of {table.name}, from line "
            f"{table.line(lost)}. Those animals are not raised, and are in no haul's count."
        )
    count = count_and_weight(catches).get("count")
    catch_of, size = catch_of + 1, max(catch_of.max(), theirs.max()) + 2
    counts = np.nan_to_num(values_of(catches, str(count))) if count else np.zeros(len(catches))
    totals = np.bincount(theirs + 1, counts * (theirs >= 0), size).astype(np.float64)
    measured = np.bincount(catch_of, number, size)
    sampled = np.flatnonzero((totals > 1.1 * measured + 1) & (measured > 0))[:_MOST_CATCHES_TRIED]
    factors, named = _own_factors(table, number, taken, catch_of, sampled, totals[sampled])
    raised = number * factors
    sums = np.bincount(catch_of, raised, size)
    raised *= np.divide(np.maximum(totals, measured), sums, out=np.ones(size), where=totals * sums > 0)[
        catch_of
    ]
    if (changed := raised > number * (1 + 1e-9)).any():
        row = int(changed.argmax())
        first = f"by {named}, and then " if named else ""
        text = f"The animals measured in {table.name} are raised {first}to each catch's “{count}”."
        log.decide(RAISED_LENGTHS, text, table, changed, column=column, change=(number[row], raised[row]))
    return raised


def _own_factors(
    table: Table, number: Floats, taken: list[str], catch_of: Keys, sampled: Keys, totals: Floats
) -> tuple[Floats | float, str]:
    """Each row's raising factor, where a catch's sizes were sampled apart; and the words for it.

    That is the column, or the ratio of two, that brings the `sampled` catches to their `totals`; or else 1.
    """
    rows = np.flatnonzero(np.isin(np.arange(catch_of.max() + 1), sampled)[catch_of])
    tried, place = table.rows(rows), np.searchsorted(sampled, catch_of[rows])
    others = [name for name in table.columns if name not in taken and len(sampled) >= _FEWEST_CATCHES]
    usable = [name for name in others if (values_of(tried, name) > 0).mean() >= _NEARLY_ALL]

    def ratio(of: Table, above: str, below: str) -> Floats:
        top, bottom = (values_of(of, name) if name else np.ones(len(of)) for name in (above, below))
        return np.divide(top, bottom, out=np.ones(len(of)), where=(top > 0) & (bottom > 0))

    for above, below in itertools.permutations(["", *usable], 2):
        sums = np.bincount(place, number[rows] * ratio(tried, above, below))
        if np.isclose(sums, totals, rtol=0.03, atol=1).mean() >= _NEARLY_ALL:
            words = (f"“{above}”" if above else "1") + (f" ÷ “{below}”" if below else "")
            return ratio(table, above, below), words
    return 1.0, ""


def _match(table: Table, length: Floats, unit: str | None, specimens: Table) -> SpecimenMatch | None:
    """Match lengths to specimens, if both name the same species and measure in known or like units."""
    shared = [specimens.find(name) for name in shared_columns(table, specimens)]
    species = [name for name in shared if names_species(specimens, name)]
    column = next(candidates([specimens], "length"), None)
    if column is None or (not species and any(candidates([table, specimens], "species"))):
        return None
    scale, aged = conversion(unit, specimens.unit(column)) or 1, values_of(specimens, column)
    aged = aged[aged > 0]
    if not (len(length) and len(aged) and 1 / 4 < scale * np.median(length) / np.median(aged) < 4):
        return None
    key = (*species, *(name for name in shared if rank(name, "trip") in (0, 1)))
    return SpecimenMatch(
        key, next((name for name in shared if rank(name, "sex") is not None), None), column, scale
    )


def names_species(table: Table, name: str) -> bool:
    declared = table.column(name).vocabulary.role == "species"
    return declared or rank(name, "species") is not None or rank(name, "genus") is not None

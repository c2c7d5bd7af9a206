"""The catch rows: which species, how long and how many."""

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Mask
from analysis.errors import InputError
from analysis.wording import counted, listed
from surveys.cells.column import shortened
from surveys.cells.notations import in_plain_numbers, length_class
from surveys.filters import holdings, matches, unmatched
from surveys.keys import Keys, combined, repeated_keys
from surveys.read_log import ReadLog
from surveys.roles.candidates import candidates, values_of
from surveys.survey import Survey
from surveys.table import Table
from surveys.tidy.diurnal_options import HaulOptions
from surveys.tidy.measures import measured, with_column
from surveys.tidy.tenfold_lengths import in_one_unit
from surveys.totals import catches_repeating_count, record_repeats, share_column
from surveys.units import conversion, unit_symbol

_LONGEST_LIKELY_CM = 250
_CLASS_MARK = r"[^\d].*\d.*|\d.*(?:[-–_+(]|to|plus).*"


def species_rows(catch: Table, whole: Table, options: HaulOptions) -> tuple[Mask, list[str]]:
    """The rows of the chosen species, and its names. `whole` is the catch table before any filter."""
    if not options.species:
        if options.only:
            raise InputError(f"Choose the species column, to find “{options.only}” in it.", setting="species")
        return np.ones(len(catch), dtype=bool), []
    if not options.only:
        names = catch.levels(options.species)
        if len(names) > 1:
            raise InputError(
                f"Choose a species: the file has {len(names):,}. {holdings(catch, options.species)}",
                setting="only",
            )
        return catch.labels(options.species).notna().to_numpy() | (not names), names
    if absent := unmatched(whole, options.species, [options.only]):
        raise InputError(
            f"There is no species {listed(map(shortened, absent))}. {holdings(whole, options.species)}",
            setting="only",
        )
    names = whole.take(matches(whole, options.species, [options.only])).levels(options.species)
    return matches(catch, options.species, [options.only]), names


def each_total_once(
    survey: Survey, catch: Table, haul_of: Keys, options: HaulOptions, log: ReadLog
) -> tuple[Table, Keys] | None:
    """If the count is a total repeated on each row of a catch, the first row of each, and its haul."""
    count = catch.find(str(options.count))
    if survey.known_layout or not catch.allows("repeated-total", count):
        return None
    species = [catch.column(options.species).codes] if options.species else []
    if (catch_of := catches_repeating_count(catch, count, combined([haul_of, *species]))) is None:
        return None
    advice = f" For length groups, count “{name}”." if (name := share_column(catch, count, catch_of)) else ""
    text = f"“{count}” is a catch's total, repeated on each of its rows. It is counted once, with no length."
    record_repeats(catch, count, catch_of, text + advice, log)
    first = ~repeated_keys(catch_of)
    return catch.take(first), haul_of[first]


def read_lengths(catch: Table, options: HaulOptions, log: ReadLog) -> Floats:
    """In cm."""
    if not options.length:
        return np.full(len(catch), np.nan)
    name = catch.find(options.length)
    column = catch.column(name)
    in_cells = []
    if column.vocabulary.matching(_CLASS_MARK).any():
        in_cells = [unit for unit in ("mm", "cm") if column.vocabulary.matching(f".*{unit}.*").any()]
        if len(in_cells) > 1:
            raise InputError(f"The lengths in “{name}” mix mm and cm. Give them one unit.", setting="length")
        if (classes := in_plain_numbers(column, length_class)) is not column:
            log.note(f"The length classes in “{name}” are taken at their lower bounds.")
            catch = with_column(catch, name, classes)
    values, stated = measured(catch, name, "length", log)
    stated = options.length_unit or next(iter(in_cells), stated) or unit_symbol(name)
    lengths = values.to_numpy()
    if age := next(candidates([catch], "age"), None):
        species = options.species or next(candidates([catch], "species"), None)
        lengths = in_one_unit(catch, name, values_of(catch, age), lengths, stated, species, log)
    if not stated and catch.allows("lengths-in-metres", name) and _seem_metres(catch.reading(name).values):
        text = f"The lengths in “{name}” look like metres. Change the unit if they are not."
        first = lengths[(lengths > 0).argmax()] if len(lengths) else np.nan
        log.decide(
            "lengths-in-metres", text, catch, lengths > 0, column=name, change=(first, f"{100 * first:g} cm")
        )
        stated = "m"
    unit = stated if stated in ("mm", "cm", "m", "in") else "cm"
    length = (lengths * (conversion(unit, "cm") or 1)).round(6)
    if unit != "cm":
        log.note(f"The lengths in “{name}” are in {unit}, and are grouped in cm.")
    elif stated != unit:
        longest = np.nanmax(length, initial=0)
        taken, advice = f"The lengths in “{name}” are taken as cm", "Change the unit if they are mm."
        if longest > _LONGEST_LIKELY_CM:
            log.warn("length_units", f"{taken}, though they reach {longest:g}. {advice}")
        else:
            log.note(f"{taken}. {advice}")
    return length


def _seem_metres(lengths: Floats) -> bool:
    """Whether the whole column, of every species, is too short to be in cm."""
    lengths = lengths[lengths > 0]
    return bool(len(lengths) > 2 and lengths.min() < 0.5 and np.quantile(lengths, 0.9) < 2)


def weighed_but_uncounted(catch: Table, haul_of: Keys, options: HaulOptions) -> Mask:
    """The rows of species that a haul counted as 0 but gave a weight: they were there, in unknown number."""
    name = catch.find(options.weight) if options.weight else next(candidates([catch], "weight"), None)
    none = np.zeros(len(catch), dtype=bool)
    if name is None or name == catch.find(str(options.count)):
        return none
    count, weight = (catch.reading(one).values[catch.column(one).codes] for one in (str(options.count), name))
    if not ((count == 0) & (weight > 0)).any():
        return none
    species = catch.labels(options.species).cat.codes.to_numpy() if options.species else 0
    rows = pd.DataFrame({"haul": haul_of, "species": species, "count": count, "weight": weight})
    by_catch = rows.groupby(["haul", "species"])
    if not _is_own_weight(by_catch.agg({"count": "sum", "weight": "max"})):
        return none
    # A weight repeated on each length row says nothing about the empty ones.
    return (by_catch["count"].transform("max") == 0).to_numpy() & (weight > 0)


def _is_own_weight(catches: pd.DataFrame) -> bool:
    """Whether the weights are those of the species counted, and not of the whole haul or another species."""
    by_haul = catches.groupby("haul")["weight"]
    if (by_haul.count() > 1).any():
        return bool((by_haul.nunique() > 1).any())
    if not (catches["weight"][catches["count"] == 0] > 0).all():
        return True
    count, weight = np.log(catches[(catches > 0).all(axis=1)].to_numpy()).T
    return len(count) < 3 or not (np.ptp(count) and np.ptp(weight)) or np.corrcoef(count, weight)[0, 1] > 0.5


def read_catches(
    catch: Table, haul_of: Keys, uncounted: Mask, options: HaulOptions, log: ReadLog
) -> pd.DataFrame:
    count = catch.numbers(str(options.count), log).mask(uncounted & bool(options.weight)).to_numpy()
    if uncounted.any():
        taken = "unknown, not as a zero" if options.weight else "a zero until the weight column is chosen"
        log.note(
            f"The count is 0 beside a positive weight in {counted(int(uncounted.sum()), 'row')} of "
            f"{catch.name}, from line {catch.lines[uncounted][0]}. It is taken as {taken}."
        )
    catches = pd.DataFrame({"haul": haul_of, "length": read_lengths(catch, options, log), "count": count})
    if repeats := int(catches.duplicated(["haul", "length"]).sum()):
        what = "a haul and length" if options.length else "a haul"
        log.note(
            f"The counts of {counted(repeats, 'row')} are added to an earlier row's, as they share {what}."
        )
    return catches


def read_every_species(catch: Table, haul_of: Keys, uncounted: Mask, options: HaulOptions) -> pd.DataFrame:
    columns = {
        "species": catch.labels(str(options.species)),
        "haul": haul_of,
        "length": read_lengths(catch, options, ReadLog()),
        "count": catch.numbers(str(options.count), ReadLog()).mask(uncounted & bool(options.weight)),
    }
    return pd.DataFrame(columns).dropna(subset="species")

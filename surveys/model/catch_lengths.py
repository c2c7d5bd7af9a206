"""The lengths of the catches in cm: from their own column, or shared out by the survey's table of lengths."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Indices
from surveys.candidates import candidates, values_of
from surveys.cells.numbers import read_numbers
from surveys.keys import Keys
from surveys.lengths import Lengths, catch_numbers
from surveys.model.built import built_once
from surveys.model.options import HaulOptions
from surveys.model.species import species_rows
from surveys.read_log import ReadLog
from surveys.repairs.measures import length_classes, read_length_column
from surveys.repairs.tenfold_lengths import in_one_unit
from surveys.row_index import RowIndex
from surveys.survey import Survey
from surveys.table import Table
from surveys.units import conversion, unit_symbol

_LONGEST_LIKELY_CM = 250
# So many different lengths beyond so many cm are no slips, and no trawl's catch.
_LONGEST_CM, _MOST_SLIPS = 500, 4


@dataclass(frozen=True, eq=False)
class LengthSamples:
    """The measured animals of each catch row. `index` finds them in `lengths` by the row's `catch_of`."""

    lengths: Lengths
    catches: Table
    catch_of: Keys
    index: RowIndex
    unit: str | None
    log: ReadLog

    @classmethod
    def of(cls, lengths: Lengths, catches: Table, unit: str | None) -> "LengthSamples":
        ours, theirs = catch_numbers(lengths.table, catches, lengths.catch_key)
        index, log = RowIndex.of(ours, int(max(ours.max(), theirs.max(initial=0))) + 1), ReadLog(lengths.log)
        unit = unit or lengths.unit or unit_symbol(lengths.column)
        distinct = np.unique(lengths.length)
        unit = unit or _likely_unit(lengths.table, lengths.column, lengths.length, distinct, log, or_mm=True)
        return cls(lengths, catches.only([]), theirs, index, unit, log)

    def shared_out(self, catches: pd.DataFrame, rows: Indices, log: ReadLog) -> pd.DataFrame:
        """Divide the count of each of these catch `rows` among its lengths, if any were measured."""
        log.extend(self.log.about(self.catches.rows(rows)))
        catch_of = self.catch_of[rows]
        measured, sizes = self.index.rows(catch_of), self.index.sizes[catch_of]
        own, number = np.repeat(np.arange(len(rows)), sizes), self.lengths.number[measured]
        catches, count = catches.assign(total=catches["count"]), catches["count"].to_numpy()[own]
        parts = catches.take(own).assign(
            length=_in_cm(self.lengths.length[measured], self.lengths.column, self.unit, log),
            count=count * number / np.bincount(own, number)[own],
            total=np.where(np.diff(own, prepend=-1), count, 0),
        )
        return pd.concat([parts, catches[sizes == 0]]).sort_index(kind="stable").reset_index(drop=True)


def lengths_of_species(survey: Survey, options: HaulOptions, catch: Table | None = None) -> pd.DataFrame:
    """The `length` and `count` of the chosen species in the `catch` rows, or else in all."""
    table = survey.table_for("diurnal") if catch is None else catch
    rows, log = species_rows(table, options.species, options.only), ReadLog()
    chosen = table.rows(rows)
    catches = pd.DataFrame({"length": np.nan, "count": chosen.numbers(str(options.amount), log)})
    if not (lengths := survey.lengths_in(options.length)):
        return catches.assign(length=own_lengths(chosen, options, log))
    if catch is None:
        return _all_samples(survey, options.length_unit).shared_out(catches, rows, log)
    return LengthSamples.of(lengths, table, options.length_unit).shared_out(catches, rows, log)


@built_once
def _all_samples(survey: Survey, unit: str | None) -> LengthSamples:
    assert survey.lengths
    return LengthSamples.of(survey.lengths, survey.table, unit)


def own_lengths(catch: Table, options: HaulOptions, log: ReadLog) -> Floats:
    """Each catch row's length from its own column, or NaN."""
    if not options.length:
        return np.full(len(catch), np.nan)
    name = catch.find(options.length)
    values, unit = read_length_column(catch, name, log)
    lengths, unit = values.to_numpy(), options.length_unit or unit or unit_symbol(name)
    if age := next(candidates([catch], "age"), None):
        species = options.species or next(candidates([catch], "species"), None)
        lengths = in_one_unit(catch, name, values_of(catch, age), lengths, unit, species, log)
    distinct = read_numbers(length_classes(catch.column(name)).vocabulary).values
    return _in_cm(lengths, name, unit or _likely_unit(catch, name, lengths, distinct, log), log)


def _likely_unit(
    table: Table, name: str, lengths: Floats, distinct: Floats, log: ReadLog, *, or_mm: bool = False
) -> str | None:
    """Guess the unit, if the `distinct` lengths of every species are too short or too long to be in cm."""
    distinct = distinct[distinct > 0]
    if len(distinct) > 2 and distinct.min() < 0.5 and np.quantile(distinct, 0.9) < 2:
        rule, unit, words, in_cm = "lengths-in-metres", "m", "metres", 100.0
    elif or_mm and (distinct > _LONGEST_CM).sum() > _MOST_SLIPS:
        rule, unit, words, in_cm = "lengths-in-mm", "mm", "mm", 0.1
    else:
        return None
    if not table.allows(rule, *[name] * table.has(name)):
        return None
    text = f"The lengths in “{name}” look like {words}. Change the unit if they are not."
    first = lengths[(lengths > 0).argmax()] if len(lengths) else np.nan
    log.decide(rule, text, table, lengths > 0, column=name, change=(first, f"{in_cm * first:g} cm"))
    return unit


def _in_cm(lengths: Floats, name: str, stated: str | None, log: ReadLog) -> Floats:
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

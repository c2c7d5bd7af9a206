"""The weight of each catch, where an index is of weights: which are totals, and which are unknown."""

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Mask
from analysis.errors import InputError
from analysis.wording import counted
from surveys.candidates import candidates, values_of
from surveys.filters import condition_column
from surveys.keys import Keys, combined, first_rows, repeated_keys
from surveys.model.options import HaulOptions
from surveys.read_log import ReadLog
from surveys.repairs.measures import measured
from surveys.repairs.totals import (
    catches_repeating_count,
    is_repeated,
    record_repeats,
    with_each_split,
)
from surveys.survey import Survey
from surveys.table import Table

_MOST_SEARCHED = 60


def each_weight_once(
    survey: Survey, catch: Table, haul_of: Keys, options: HaulOptions, log: ReadLog
) -> tuple[Table, Keys, Floats]:
    """The rows whose weights add up to the catches, with each one's haul and number of animals."""
    weight = catch.find(str(options.weight))
    catch_of = _catch_of(catch, haul_of, options)
    number = _numbers(survey, catch, catch_of, options)
    # A format's own column of weights is known to hold each catch's total.
    lot_of = catch_of if survey.known_layout else _lots_repeating_weight(catch, catch_of, options)
    if lot_of is not None:
        _refuse_filters_of_animals(survey, options)
        if not survey.known_layout:
            text = f"“{weight}” is a catch's total, repeated on each of its rows. It is used once."
            record_repeats(catch, weight, lot_of, text, log)
        first = ~repeated_keys(lot_of)
        catch, haul_of, catch_of = catch.take(first), haul_of[first], catch_of[first]
        number = np.bincount(lot_of, number)[lot_of[first]].astype(float)
    first = ~repeated_keys(catch_of)
    if catch.allows("repeated-total", weight) and is_repeated(
        values_of(catch, weight)[first], haul_of[first], counts=False
    ):
        raise InputError(
            f"“{weight}” is the same for every species in a haul, so it is the whole haul's weight. Choose "
            "the column with each species' own weight.",
            setting="weight",
        )
    return catch, haul_of, number


def unweighed_rows(catch: Table, haul_of: Keys, number: Floats, year: Keys, options: HaulOptions) -> Mask:
    """Which rows belong to catches that weigh 0, but were too many to weigh nothing.

    They were if, even at their species' lightest mean weight, they would reach that `year`'s least weight.
    """
    catch_of = _catch_of(catch, haul_of, options)
    weights = measured(catch, str(options.weight), "weight", ReadLog())[0].to_numpy()
    weight, animals = (np.bincount(catch_of, np.nan_to_num(each))[catch_of] for each in (weights, number))
    weighed = pd.Series(np.where(weight > 0, weight, np.nan))
    species = catch.column(options.species).codes if options.species else np.zeros(len(catch))
    means = pd.Series(weighed.to_numpy() / np.where(animals > 0, animals, np.nan))
    lightest = means.groupby(species).transform("min")
    step = weighed.groupby(year).transform("min")
    # A species that never moved the scale is light. A year in which nothing did was not weighed.
    return (weight == 0) & (animals > 0) & ~(animals * lightest.fillna(0) <= step).to_numpy()


def weights_of(
    table: Table, whole: Table, number: Floats, unweighed: Mask, options: HaulOptions, log: ReadLog
) -> Floats:
    """The weights of some rows of the `whole` table: NaN where unknown, and 0 where nothing was caught."""
    weight = measured(table, str(options.weight), "weight", log, among=whole)[0].to_numpy()
    meanings = (
        (
            (weight == 0) & unweighed,
            "Those catches were too many to weigh nothing, so it is taken as unknown",
        ),
        ((weight == 0) & (number > 0) & ~unweighed, "It is taken as under the scale's step, and stays 0"),
    )
    for rows, meaning in meanings:
        if rows.any():
            log.note(
                f"The weight is 0 beside a positive count in {counted(int(rows.sum()), 'row')} of "
                f"{table.name}, from line {table.line(rows)}. {meaning}."
            )
    return np.where(np.isnan(weight) & (number == 0), 0, np.where(unweighed, np.nan, weight))


def _catch_of(catch: Table, haul_of: Keys, options: HaulOptions) -> Keys:
    return combined([haul_of, *([catch.column(options.species).codes] if options.species else [])])


def _numbers(survey: Survey, catch: Table, catch_of: Keys, options: HaulOptions) -> Floats:
    """The animals in each row, with a repeated total on the first row of its catch alone."""
    if not options.count:
        return np.full(len(catch), np.nan)
    if catch.find(options.count) == catch.find(str(options.weight)):
        raise InputError("The count and the weight must be different columns.", setting="count")
    number = catch.numbers(options.count, ReadLog()).to_numpy()
    if survey.known_layout or not catch.allows("repeated-total", options.count):
        return number
    totals = catches_repeating_count(catch, catch.find(options.count), catch_of)
    return number if totals is None else np.where(repeated_keys(totals), 0, number)


def _lots_repeating_weight(catch: Table, catch_of: Keys, options: HaulOptions) -> Keys | None:
    """Each row's weighed lot, if the weight is a repeated total. A sex or category may have its own."""
    weight = catch.find(str(options.weight))
    if not catch.allows("repeated-total", weight):
        return None
    of_animals = [name for role in ("length", "age", "individual") for name in candidates([catch], role)]
    of_animals += [catch.find(options.length)] if options.length else []
    amounts = weight, options.count and catch.find(options.count)
    others = [name for name in catch.columns if name not in (*amounts, *of_animals)]
    splits = others[:_MOST_SEARCHED] if of_animals else []
    weights = values_of(catch, weight)
    for keys in with_each_split(catch, catch_of, splits):
        if is_repeated(weights, keys, counts=False):
            return combined([keys, catch.column(weight).codes])
    return None


def _refuse_filters_of_animals(survey: Survey, options: HaulOptions) -> None:
    """A filter that keeps a part of a catch, such as its females, would leave it the whole's weight."""
    whole = survey.table_for("diurnal")
    names = [name for name in map(condition_column, options.where) if whole.has(name)]
    if not names:
        return
    key = [*options.haul, *options.date, options.time, options.lon, options.species, options.weight]
    lot_of = combined([whole.column(name).codes for name in key if name and whole.has(name)])
    first, weighed = first_rows(lot_of, lot_of), values_of(whole, str(options.weight)) > 0
    for name in names:
        codes = whole.column(name).codes
        if ((codes != codes[first]) & weighed & ~whole.column(name).equals("")).any():
            raise InputError(
                f"“{options.weight}” is the weight of a whole catch, so it cannot be split by “{name}”. "
                "Remove that filter, or count the animals.",
                setting="measure",
                answers={"count": "Count the animals"},
            )

"""Finds the catches whose total weight is repeated on each of their length or specimen rows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.errors import InputError
from surveys.keys import Keys, combined, row_keys
from surveys.read_log import ReadLog
from surveys.roles.candidates import candidates, values_of
from surveys.table import Table
from surveys.totals import is_repeated, is_repeated_count, record_repeats, with_each_split

_NAMING = ("haul", "trip", "date", "time", "lon", "lat")
_MOST_SEARCHED = 60


@dataclass(frozen=True)
class RepeatedTotals:
    """`catch_of` is each row's catch. Its count is repeated too, unless its rows' `counts_add_up`."""

    catch_of: Keys
    counts_add_up: bool


def repeated_totals(
    table: Table, count: str, weight: str, labels: Sequence[str], log: ReadLog
) -> RepeatedTotals | None:
    """None if each row is a catch of its own. `labels` are the columns of the species and the design."""
    count, weight = table.find(count), table.find(weight)
    if not table.allows("repeated-total", count, weight):
        return None
    of_animals = [name for role in ("length", "age", "individual") for name in candidates([table], role)]
    naming = [*labels, *(name for role in _NAMING for name in candidates([table], role))]
    named = row_keys(table, naming) if naming else np.zeros(len(table), dtype=np.int64)
    # Beside lengths, a column with any header may be the one that names the catch.
    others = [name for name in table.columns if name not in (count, weight, *of_animals, *naming)]
    weights = values_of(table, weight)
    for keys in with_each_split(table, named, others[:_MOST_SEARCHED] if of_animals else []):
        weight_repeats = is_repeated(weights, keys, counts=False)
        count_repeats = (weight_repeats or keys is named) and is_repeated_count(table, count, keys)
        if weight_repeats and count_repeats:
            text = (
                f"“{count}” and “{weight}” are a catch's totals, repeated on each of its rows. Each catch is "
                "used once."
            )
            catch_of = combined([keys, row_keys(table, [count, weight])])
            record_repeats(table, weight, catch_of, text, log)
            return RepeatedTotals(catch_of, counts_add_up=False)
        if weight_repeats and keys is named and of_animals:
            text = (
                f"“{weight}” is a catch's total, repeated on each of its rows, so each catch is used once, "
                f"with the sum of its “{count}”. If only some animals were measured, that sum is too low and "
                "the mean weights too high: choose a column with the whole catch's number."
            )
            catch_of = combined([keys, table.column(weight).codes])
            record_repeats(table, weight, catch_of, text, log, check="repeated_weight")
            return RepeatedTotals(catch_of, counts_add_up=True)
        if count_repeats and of_animals:
            raise InputError(
                f"“{count}” is a catch's total, repeated on each of its rows, but “{weight}” differs between "
                "those rows, so they do not describe the same animals. Choose the catch's total weight.",
                setting="weight",
            )
    return None

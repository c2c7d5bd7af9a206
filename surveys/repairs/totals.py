"""Notices a catch's total that is written again on each of its rows, such as one for each length."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.errors import InputError
from surveys.candidates import candidates, values_of
from surveys.keys import Keys, combined, repeated_keys, row_keys
from surveys.read_log import ReadLog
from surveys.table import Table
from surveys.units import header_words

_LEAST_CATCHES = 3
_NEARLY_ALL = 0.9
_NAMING = ("haul", "trip", "date", "time", "lon", "lat")
_MOST_SEARCHED = 60


def is_repeated(values: Floats, catch_of: Keys, *, counts: bool) -> bool:
    """Whether nearly every catch of several rows has one value, which differs between catches.

    If they are `counts`, each must also cover its rows, which a raising factor or a column of ones does not.
    """
    positive = values > 0
    catches = pd.Series(values[positive]).groupby(catch_of[positive]).agg(["size", "min", "max"])
    several = catches[catches["size"] > 1]
    alike = (several["min"] == several["max"]) & (several["min"] >= several["size"] * counts)
    return bool(
        len(several) >= _LEAST_CATCHES
        and several["size"].sum() >= positive.sum() / 4
        and alike.mean() >= _NEARLY_ALL
        and several["min"][alike].nunique() > 1
    )


def is_repeated_count(table: Table, count: str, catch_of: Keys) -> bool:
    """Whether a count is a repeated total, and not what each measured fish was raised to."""
    values = values_of(table, count)
    if not is_repeated(values, catch_of, counts=True):
        return False
    called_total = any(word.startswith("tot") for word in header_words(table.find(count)))
    return (
        called_total or not _are_shares(values, catch_of) or share_column(table, count, catch_of) is not None
    )


def _are_shares(values: Floats, catch_of: Keys) -> bool:
    """Whether these are fractions of animals, which add up to whole catches but for their rounding."""
    positive = values > 0
    catches = pd.Series(values[positive]).groupby(catch_of[positive]).agg(["size", "first", "sum"])
    several = catches[catches["size"] > 1]
    decimals = next(
        (
            places
            for places in range(6)
            if np.allclose(several["first"].round(places), several["first"], rtol=0)
        ),
        6,
    )
    whole = (several["sum"] - several["sum"].round()).abs() <= several["size"] * 0.51 * 10.0**-decimals
    return bool((several["first"] % 1 != 0).mean() > 0.25 and whole.mean() >= _NEARLY_ALL)


def record_repeats(
    table: Table, name: str, catch_of: Keys, text: str, log: ReadLog, *, check: str | None = None
) -> None:
    """Record that the total in the column `name` is used once for each catch."""
    again = repeated_keys(catch_of)
    row = int(again.argmax())
    total, rows = table.column(name).text(row), int((catch_of == catch_of[row]).sum())
    change = f"{total} on {rows} rows", f"{total} once"
    log.decide("repeated-total", text, table, again, column=name, change=change, check=check)


def with_each_split(table: Table, catch_of: Keys, columns: Iterable[str]) -> Iterable[Keys]:
    """Yield the catches as they are, and then split by each column. Yield nothing for mere copies."""
    if not len(table) or catch_of.max() + 1 == len(table):
        return
    if row_keys(table.head(5000), table.columns).max() == combined([catch_of[:5000]]).max():
        return
    yield catch_of
    for name in columns:
        yield combined([catch_of, table.column(name).codes])


def catches_repeating_count(table: Table, count: str, catch_of: Keys) -> Keys | None:
    """Each row's catch, if `count` is a repeated total; each sex may have its own. Otherwise None."""
    for keys in with_each_split(table, catch_of, candidates([table], "sex")):
        if is_repeated_count(table, count, keys):
            return combined([keys, table.column(count).codes])
    return None


def share_column(table: Table, count: str, catch_of: Keys) -> str | None:
    """The column whose numbers add up to the repeated `count` in each catch, if there is one."""
    totals = pd.Series(values_of(table, count)).groupby(catch_of).first()
    for name in table.columns:
        if name != table.find(count) and table.is_numeric(name):
            sums = pd.Series(values_of(table, name)).groupby(catch_of).sum()
            close = np.isclose(sums, totals, rtol=0.05, atol=0.5)[totals.notna()]
            if close.mean() >= _NEARLY_ALL and np.isclose(sums.sum(), totals.sum(), rtol=0.02):
                return name
    return None


@dataclass(frozen=True)
class RepeatedTotals:
    """Catches whose weight is on every row, by `catch_of`. So is the count, unless `counts_add_up`."""

    catch_of: Keys
    counts_add_up: bool


def repeated_totals(
    table: Table, count: str, weight: str, labels: Sequence[str], log: ReadLog
) -> RepeatedTotals | None:
    """Find the catches whose total weight is on each of their rows. `labels` name the species and design."""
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

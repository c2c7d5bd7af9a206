"""Notices a catch's total that is written again on each of its rows, such as one for each length."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from surveys.keys import Keys, combined, row_keys
from surveys.roles.candidates import candidates, values_of
from surveys.table import Table

_LEAST_CATCHES = 3
_NEARLY_ALL = 0.9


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


def with_each_split(table: Table, catch_of: Keys, columns: Iterable[str]) -> Iterable[Keys]:
    """The catches as they are, and then split by each column. None, if their rows are mere copies."""
    if not len(table) or catch_of.max() + 1 == len(table):
        return
    if row_keys(table.head(5000), table.columns).max() == combined([catch_of[:5000]]).max():
        return
    yield catch_of
    for name in columns:
        yield combined([catch_of, table.column(name).codes])


def catches_repeating_count(table: Table, count: str, catch_of: Keys) -> Keys | None:
    """Each row's catch, if `count` is a repeated total; each sex may have its own. Otherwise None."""
    values = values_of(table, count)
    for keys in with_each_split(table, catch_of, candidates([table], "sex")):
        if is_repeated(values, keys, counts=True):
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

"""Finds the count and the weight that describe the same animals, where a file also has a subsample's."""

import itertools

import numpy as np
import pandas as pd

from surveys.candidates import Roles, count_and_weight, thinned, values_of
from surveys.repairs.running_numbers import numbers_animals, runs_of
from surveys.roles.words import other_words
from surveys.table import Table

Pair = tuple[str, str]
_LEAST_ROWS, _NEARLY_ALL, _LEAST_CORRELATION = 8, 0.95, 0.5
# The scatter of a rival pair's mean weights, as a share of the first pair's.
_CLEARLY_LESS, _NO_MORE = 0.6, 1.1


def _true_amounts(table: Table) -> Roles:
    """The count and the weight by their headers, passing over a count that only numbers the rows."""
    found = count_and_weight(table)
    if "count" not in found or runs_of(table, str(found["count"]), str(found.get("weight", ""))) is None:
        return found
    return _true_amounts(table.without(str(found["count"])))


def whole_amounts(table: Table, species: str | None) -> Roles:
    """Guess the count and the weight of the whole catch, and not those of a subsample."""
    found = _true_amounts(table)
    if len(found) < 2:
        return found
    first = str(found["count"]), str(found["weight"])
    pair = better_pair(table, *first, species) or first
    return {
        role: max(names, key=lambda name: np.nansum(values_of(table, name)))
        for role, *names in zip(("count", "weight"), first, pair, strict=True)
    }


def paired_amounts(table: Table, species: str | None) -> Roles:
    """Guess the count and the weight whose ratio is an animal's mean weight, or as much as is found."""
    found = _true_amounts(table)
    if len(found) == 2:
        pair = better_pair(table, str(found["count"]), str(found["weight"]), species)
    elif len(named := count_and_weight(table)) == 2:
        return named if numbers_animals(table, str(named["count"]), str(named["weight"]), species) else found
    else:
        pair = pair_named_alike(thinned(table))
    return {"count": pair[0], "weight": pair[1]} if pair else found


def better_pair(table: Table, count: str, weight: str, species: str | None) -> Pair | None:
    """A count and weight that go together, if one of these two is a subsample's and the other is not."""
    if table.column(count).vocabulary.role or table.column(weight).vocabulary.role:
        return None
    table, first = thinned(table), (table.find(count), table.find(weight))
    rivals = [(name, first[1]) for name in _columns_of(table, "count") if name not in first]
    rivals += [(first[0], name) for name in _columns_of(table, "weight") if name not in first]
    groups = table.column(species).codes if species else np.zeros(len(table))
    return _largest(table, [rival for rival in rivals if _goes_better(table, rival, first, groups)])


def _goes_better(table: Table, rival: Pair, first: Pair, species: np.ndarray) -> bool:
    """Whether the rival has the whole or a part of one of the first two, and gives steadier mean weights."""
    logs = _logs(table, *first, *rival)
    if len(logs) < max(_LEAST_ROWS, len(_logs(table, *first)) / 2):
        return False
    change = logs[2] + logs[3] - logs[0] - logs[1]
    whole = (change >= 0).mean() >= _NEARLY_ALL and logs.corr().to_numpy()[2, 3] >= _LEAST_CORRELATION
    matched = _one_is_a_sample(first) and not _one_is_a_sample(rival)
    # The number of adults also goes well with the weight of all, so a part needs its header's support.
    part = (change <= 0).mean() >= _NEARLY_ALL and _named_alike(rival)
    means = pd.DataFrame({"first": logs[1] - logs[0], "rival": logs[3] - logs[2]})
    scatter = (means - means.groupby(species[logs.index]).transform("median")).abs().mean()
    # A fixed share of each catch scatters no more than the whole, so only the headers can tell.
    return bool(
        (whole or part) and scatter["rival"] < (_NO_MORE if matched else _CLEARLY_LESS) * scatter["first"]
    )


def _named_alike(pair: Pair) -> bool:
    return other_words(pair[0], "count") == other_words(pair[1], "weight")


def _one_is_a_sample(pair: Pair) -> bool:
    return ("sampl" in pair[0].casefold()) != ("sampl" in pair[1].casefold())


def pair_named_alike(table: Table) -> Pair | None:
    """A count and a weight whose headers differ in that word alone, and whose values rise together."""
    pairs = [
        (count, weight)
        for count, weight in itertools.product(_columns_of(table, "count"), _columns_of(table, "weight"))
        if _named_alike((count, weight))
        and len(logs := _logs(table, count, weight)) >= _LEAST_ROWS
        and logs.corr().to_numpy()[0, 1] >= _LEAST_CORRELATION
        and runs_of(table, count, weight) is None
    ]
    return _largest(table, pairs)


def _columns_of(table: Table, role: str) -> list[str]:
    """The columns of numbers whose header has a word for this role, whatever else it has."""
    return [
        name
        for name in table.columns
        if other_words(name, role) is not None
        and table.store[name].vocabulary.role in ("", role)
        and table.is_numeric(name)
    ]


def _logs(table: Table, *names: str) -> pd.DataFrame:
    """The logarithms of these columns, in the rows where all are positive."""
    values = pd.DataFrame(dict(enumerate(values_of(table, name) for name in names)))
    return values[(values > 0).all(axis=1)].transform(np.log)


def _largest(table: Table, pairs: list[Pair]) -> Pair | None:
    return max(pairs, key=lambda pair: np.nansum(values_of(table, pair[0])), default=None)

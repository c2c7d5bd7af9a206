"""What a survey's other columns and tables say that one animal of each catch weighs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from surveys.candidates import candidates, thinned, values_of
from surveys.keys import Keys, paired_keys, shared_columns
from surveys.lengths import catch_numbers
from surveys.mapping.amounts import pair_named_alike
from surveys.mapping.growth import own_weight
from surveys.roles.headers import rank
from surveys.survey import Survey
from surveys.table import Table
from surveys.units import conversion

# Grams for each cubic cm of length, for an ordinary fish.
_CONDITION = 0.01
# These animals are a part of the catch that may well be of another size.
_ANOTHER_PART = re.compile(r"(?i)male|juv|adult|young|matur|egg|discard|land|retain|legal|small|large")


@dataclass(frozen=True, eq=False)
class Witness:
    """The `weights` that a `source` gives each catch row's animals, in grams if it states its unit.

    Those that were not `weighed` come from lengths, and so are out by a factor for each species' shape.
    Unless `by_haul`, they are the species' means. Animals that are not `random` may be chosen by length.
    """

    source: str
    weights: Floats
    in_grams: bool
    weighed: bool
    by_haul: bool = True
    random: bool = True


def witnesses(
    survey: Survey, table: Table, count: str, weight: str, species: str | None
) -> Iterator[Witness]:
    """Yield each source of mean weights for the catches in `table`, besides their `count` and `weight`."""
    others = table.without(count, weight)
    if (pair := pair_named_alike(thinned(others))) and not _ANOTHER_PART.search(pair[0]):
        number, total = (values_of(table, name) for name in pair)
        grams = conversion(table.unit(pair[1]), "g")
        means = total / np.where(number > 0, number, np.nan) * (grams or 1)
        yield Witness(f"“{pair[1]}” ÷ “{pair[0]}”", means, bool(grams), weighed=True)
    if length := next(candidates([others], "length"), None):
        cubes, stated = _from_lengths(values_of(table, length), table.unit(length))
        yield Witness(f"the lengths in “{length}”", cubes, stated, weighed=False)
    lengths = survey.lengths
    if lengths and lengths.catch_key and all(table.has(name) for _, name in lengths.catch_key):
        cubes, stated = _from_lengths(lengths.length, lengths.unit)
        means = _means(*catch_numbers(lengths.table, table, lengths.catch_key), cubes, lengths.number)
        yield Witness(f"the lengths in {lengths.table.name}", means, stated, weighed=False)
    specimens = survey.specimens
    # In a flat table, the specimens are these very rows.
    if specimens and specimens.name != table.name and species and specimens.has(species):
        yield from _of_specimens(specimens, table, species)


def _of_specimens(specimens: Table, catches: Table, species: str) -> Iterator[Witness]:
    if not (length := next(candidates([specimens], "length"), None)):
        return
    shared = shared_columns(specimens, catches)
    hauls = [name for name in shared if rank(name, "haul") is not None]
    key = [species, *hauls, *(name for name in shared if rank(name, "trip") is not None)]
    if own := own_weight(specimens, {"length": length, "species": species}):
        grams = conversion(specimens.unit(own), "g")
        weights, stated = values_of(specimens, own) * (grams or 1), bool(grams)
    else:
        weights, stated = _from_lengths(values_of(specimens, length), specimens.unit(length))
    keys = paired_keys([(specimens.column(name), catches.column(name)) for name in key])
    means = _means(*keys, weights, np.ones(len(specimens)))
    if hauls:
        # A catch in several parts was often sorted by size.
        means[pd.Series(keys[1]).duplicated(keep=False)] = np.nan
    source = f"the specimens in {specimens.name}"
    yield Witness(source, means, stated, weighed=bool(own), by_haul=bool(hauls), random=False)


def _from_lengths(lengths: Floats, unit: str | None) -> tuple[Floats, bool]:
    cm = conversion(unit, "cm")
    return _CONDITION * (lengths * (cm or 1)) ** 3, bool(cm)


def _means(animals: Keys, catches: Keys, weights: Floats, numbers: Floats) -> Floats:
    """For each catch, the mean weight of the animals that have its key; NaN if there are none."""
    used, size = (animals >= 0) & (weights > 0), max(animals.max(initial=0), catches.max(initial=0)) + 2
    total, number = (np.bincount(animals[used], each[used], size) for each in (weights * numbers, numbers))
    return (total / np.where(number > 0, number, np.nan))[catches]

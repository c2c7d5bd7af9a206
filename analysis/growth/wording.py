"""Growth's quantities and groups as they appear in sentences."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence

from analysis.growth.animals import POOLED, AnimalsSummary
from analysis.polygons import AREA_COLUMN, OUTSIDE
from analysis.wording import interval, listed, number, short_labels

_LONGEST_NAME, _LONGEST_COLUMN = 40, 12
SYMBOLS = {
    "linf": "L∞",
    "k": "k",
    "t0": "t0",
    "b": "b",
    "m": "M",
    "l0": "L0",
    "logk": "ln k",
    "omega": "ω",
    "c": "c",
    "phi": "φ′",
}


def per_time(units: Mapping[str, str]) -> str:
    """`per year`, in the unit of the ages; nothing where that is not known."""
    return f"per {re.sub(r'(?<=[a-z]{3})s$', '', units['age'])}" if units["age"] else ""


def unit_of(parameter: str, units: Mapping[str, str]) -> str:
    """The unit of a parameter, or nothing if it has none."""
    rate = per_time(units)
    known = {"linf": units["length"], "l0": units["length"], "k": rate, "t0": units["age"]}
    return {**known, "omega": rate and f"{units['length']} {rate}".strip()}.get(parameter, "")


def measured(value: float, unit: str, digits: int = 3) -> str:
    """A number with its unit."""
    return f"{number(value, digits)} {unit}".strip()


def age_in_words(age: float, animals: AnimalsSummary) -> str:
    """`3`, or `3.0` where ages hold the time of year, so that it is not read as the age group."""
    return f"{age:.1f}" if animals.design.season and age % 1 == 0 else f"{age:g}"


def limits(low: float, high: float, digits: int = 3) -> str:
    """An interval in words, which may have no upper end."""
    if math.isnan(low) or math.isnan(high):
        return "–"
    if math.isinf(high):
        return f"{number(low)} or more" if low > 0 else "unbounded"
    return interval(low, high, digits)


def named(sites: Iterable[str], animals: AnimalsSummary) -> str:
    """`Elba, Genova and the pooled fit`; where there are no sites, `this sample`."""
    if animals.grouping is None:
        return "this sample"
    names = group_names(sites, animals)
    return listed("the pooled fit" if site == POOLED else name for site, name in names.items())


def group_names(sites: Iterable[str], animals: AnimalsSummary) -> dict[str, str]:
    """Each site's name for a sentence."""
    return value_names(sites, animals.grouping)


def value_names(values: Iterable[str], column: str | None) -> dict[str, str]:
    """Each value's name for a sentence. A long one is cut, and a code follows its column's name: `Sex 2`."""
    column = column if column and len(column) <= _LONGEST_COLUMN else "group"
    names = {
        value: name if re.search(r"[^\W\d_]{2}", name) else f"{column} {name}"
        for value, name in short_labels(values, _LONGEST_NAME).items()
    }
    return names | {OUTSIDE: "the area outside"} if column == AREA_COLUMN and OUTSIDE in names else names


def subject_of(animals: AnimalsSummary, limits: Sequence[str] | None = None) -> str:
    """`lingcod (Sex F)`, so that a sentence about some rows is not read as one about all.

    The filters are followed by further `limits`, which by default name the chosen sites.
    """
    filters, chosen = "; ".join(animals.filters), group_names(animals.chosen_sites, animals).values()
    parts = [filters if len(filters) <= _LONGEST_NAME else "filtered rows"]
    parts += [listed(chosen, 3)] if limits is None else limits
    within = "; ".join(filter(None, parts))
    return (animals.species or "these animals") + (f" ({within})" if within else "")

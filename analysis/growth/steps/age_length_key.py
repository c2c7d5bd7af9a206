"""The age-length key: the share of each age among the animals of a length class."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.growth.animals import Animals
from analysis.growth.classes import age_groups, classes_of, in_site_order, round_step, with_pooled
from analysis.results import Result
from analysis.settings import StepOptions
from analysis.work import Work

_MOST_CLASSES = 60


@dataclass(frozen=True, kw_only=True)
class KeyOptions(StepOptions):
    """The width of the length classes, if the user gives one."""

    length_class: float | None


@dataclass(frozen=True, eq=False, kw_only=True)
class AgeLengthKey:
    """The public `table`, whose classes are `width` wide, and how many `years` it pools; 0 if unknown."""

    table: pd.DataFrame
    width: float
    years: int


def count_ages_at_length(animals: Animals, options: KeyOptions, work: Work) -> AgeLengthKey:
    """Sum the sampling weights by site, length class and whole age, as shares of each class."""
    rows, by_length = animals.rows, animals.design.by_length
    width = by_length.width if by_length else options.length_class or _round_width(rows["length"])
    classed = rows[["site"]].assign(
        length=classes_of(rows["length"], width), age=age_groups(rows["age"]), weight=rows.get("weight", 1.0)
    )
    table = with_pooled(classed).groupby(["site", "length", "age"])["weight"].agg(n="size", share="sum")
    table["share"] /= table.groupby(level=["site", "length"])["share"].transform("sum")
    years = rows["year"].nunique() if "year" in rows else 0
    return AgeLengthKey(table=in_site_order(table.reset_index()), width=width, years=years)


def _round_width(lengths: pd.Series) -> float:
    """A round width that gives few enough classes, and is no finer than the lengths were measured."""
    distinct = np.unique(lengths)
    if len(distinct) < 2:
        return 1.0
    return round_step(max(np.ptp(distinct) / _MOST_CLASSES, np.diff(distinct).min()))


def report_key(found: AgeLengthKey) -> Result:
    """The table `age_length_key`."""
    return Result(tables={"age_length_key": found.table})

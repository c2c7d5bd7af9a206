"""Counts and length at age, before any curve."""

from dataclasses import dataclass

import pandas as pd

from analysis.growth.animals import Animals
from analysis.growth.classes import age_classes, class_width, in_site_order
from analysis.growth.sampling import SamplingDesign
from analysis.results import Result
from analysis.settings import StepOptions
from analysis.work import Work


@dataclass(frozen=True, eq=False, kw_only=True)
class LengthsAtAge:
    """Summaries by site and age class (`at_age`) and by site. `class_width` is None for ages as they are."""

    at_age: pd.DataFrame
    by_site: pd.DataFrame
    class_width: float | None
    design: SamplingDesign


def summarise_lengths(animals: Animals, options: StepOptions, work: Work) -> LengthsAtAge:
    """Count the animals, and summarise their lengths at each age."""
    rows = animals.rows
    if animals.design.season:
        rows = rows.assign(age=rows["age"] // 1)
    width = class_width(rows["age"])
    lengths = rows.groupby(["site", age_classes(rows["age"], width)])["length"]
    at_age = lengths.agg(n="size", mean="mean", sd="std", min="min").assign(
        q1=lengths.quantile(0.25), median=lengths.median(), q3=lengths.quantile(0.75), max=lengths.max()
    )
    sites = rows.groupby("site").agg(
        n=("age", "size"),
        ages=("age", "nunique"),
        youngest=("age", "min"),
        oldest=("age", "max"),
        shortest=("length", "min"),
        longest=("length", "max"),
    )
    return LengthsAtAge(
        at_age=in_site_order(at_age.reset_index()),
        by_site=in_site_order(sites.reset_index()),
        class_width=width,
        design=animals.design,
    )


def report_lengths(found: LengthsAtAge) -> Result:
    """The table `lengths`."""
    width = found.class_width
    classed = f"The table and box plots of length at age group ages in classes {width or 0:g} wide."
    notes = [classed] * bool(width)
    if found.design.season:
        notes.append("The table and box plots of length at age use whole ages, without the time of year.")
    about = (
        "It describes the aged fish" + ", whose mean lengths are not the population's" * found.design.weighted
    )
    checks = found.design.caution("lengths", "Length at age", f"{about}.")
    return Result(tables={"lengths": found.at_age}, checks=checks, notes=tuple(notes))

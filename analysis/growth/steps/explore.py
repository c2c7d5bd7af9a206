"""Counts and length at age, before any curve."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.growth.animals import POOLED, Animals
from analysis.growth.classes import age_classes, class_width, in_site_order
from analysis.growth.fitting import t_quantile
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
    sites = in_site_order(_by_site(rows, animals.design))
    if len(sites) > 1:
        sites = pd.concat([sites, _by_site(rows.assign(site=POOLED), animals.design)], ignore_index=True)
    return LengthsAtAge(
        at_age=in_site_order(at_age.reset_index()),
        by_site=sites,
        class_width=width,
        design=animals.design,
    )


def _by_site(rows: pd.DataFrame, design: SamplingDesign) -> pd.DataFrame:
    """Describe each site's ages and lengths (Pignotti 2013, Tables 4.2 and 4.3)."""
    sites = rows.groupby("site")
    table = sites["age"].agg(n="size", ages="nunique", youngest="min", oldest="max")
    table = table.join(sites["length"].agg(shortest="min", longest="max"))
    # Student's limits hold only for a simple random sample.
    reach = t_quantile(table["n"].to_numpy() - 1) / np.sqrt(table["n"]) if design.simple else np.nan
    for name in ("age", "length"):
        mean, sd = sites[name].mean(), sites[name].std()
        limits = {"low": mean - reach * sd, "high": mean + reach * sd}
        for part, values in {"mean": mean, "sd": sd, "median": sites[name].median(), **limits}.items():
            table[f"{name}_{part}"] = values
    return table.reset_index()


def report_lengths(found: LengthsAtAge) -> Result:
    """The tables `lengths` and `samples`."""
    width = found.class_width
    classed = f"The table and box plots of length at age group ages in classes {width or 0:g} wide."
    notes = [classed] * bool(width)
    if found.design.season:
        notes.append("The tables and box plots of age and length use whole ages, without the time of year.")
    about = (
        "It describes the aged fish" + ", whose mean lengths are not the population's" * found.design.weighted
    )
    checks = found.design.caution("lengths", "This summary of length at age", f"{about}.")
    return Result(
        tables={"lengths": found.at_age, "samples": found.by_site}, checks=checks, notes=tuple(notes)
    )

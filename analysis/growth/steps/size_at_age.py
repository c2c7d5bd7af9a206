"""Size at age, year by year, with a verdict on its trend."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.growth.animals import POOLED, Animals, AnimalsSummary
from analysis.growth.classes import age_groups, in_site_order, with_pooled
from analysis.growth.size_at_age import LEAST_IN_A_YEAR, LEAST_YEARS, size_trend, yearly_means
from analysis.growth.wording import group_names, subject_of
from analysis.results import Result, Verdict
from analysis.settings import StepOptions
from analysis.wording import counted, listed, yearly_change
from analysis.work import Work

TREND = "size_trend"
_TREND_COLUMNS = ["site", "quantity", "years", "first", "last", "percent", "percent_low", "percent_high"]
_MOST_TRENDS = 24


@dataclass(frozen=True, kw_only=True)
class YearlyOptions(StepOptions):
    """The site that the verdict is about."""

    focus: str | None


@dataclass(frozen=True, eq=False, kw_only=True)
class SizesByYear:
    """The public tables `size_at_age` (`means`) and `size_trend` (`trends`), which is empty for one year.

    `alike` names what the trend at the site in `focus` holds alike, besides age. `dated` says whether the
    time of year is known.
    """

    animals: AnimalsSummary
    means: pd.DataFrame
    trends: pd.DataFrame
    focus: str
    alike: tuple[str, ...]
    dated: bool


def follow_sizes(animals: Animals, options: YearlyOptions, work: Work) -> SizesByYear:
    """Average the sizes by year and whole age, and estimate the trend of all animals and of each site."""
    given = animals.rows
    rows = given.assign(
        age=age_groups(given["age"]),
        year=given.get("year", np.nan),
        mass=given.get("mass", np.nan),
        weight=given.get("weight", 1.0),
        part_of_age=_twelfths(given["age"] % 1),
        month=_twelfths(given["time_of_year"]) if "time_of_year" in given else np.nan,
    )
    rows = rows.dropna(subset="year").astype({"year": int})
    sites = set(rows["site"])
    focus = options.focus if options.focus and options.focus in sites else POOLED
    kinds = [name for name in ("within", "sex") if name in rows]
    trends = []
    if rows["year"].nunique() > 1:
        known, alike = rows.dropna(subset=kinds), ["site", *kinds, "part_of_age", "month"]
        followed = sites if len(sites) <= _MOST_TRENDS else {focus}
        for site in followed | {POOLED}:
            own = known if site == POOLED else known[known["site"] == site]
            for quantity, column in (("length", "length"), ("weight", "mass")):
                if rows[column].notna().any():
                    trends.append((site, quantity, *_trend(own, column, alike)))
    dated = bool(rows["month"].notna().any() or rows["part_of_age"].any())
    named = [animals.grouping] * (focus == POOLED and len(sites) > 1) + [animals.within]
    named += ["sex"] * ("sex" in rows) + ["month"] * dated
    return SizesByYear(
        animals=animals.summary,
        means=in_site_order(yearly_means(with_pooled(rows))),
        trends=in_site_order(pd.DataFrame(trends, columns=_TREND_COLUMNS)),
        focus=focus,
        alike=tuple(filter(None, named)),
        dated=dated,
    )


def _twelfths(parts: pd.Series) -> pd.Series:
    return (12 * parts + 1e-6) // 1


def _trend(rows: pd.DataFrame, column: str, alike: list[str]) -> tuple[float, ...]:
    slope, years = size_trend(rows, column, alike)
    ends = years[[0, -1]] if len(years) else (math.nan, math.nan)
    return len(years), *ends, *100 * np.expm1([slope.value, *slope.interval])


def report_sizes(found: SizesByYear) -> Result:
    """The table `size_at_age`; with several years, also the table and the verdict `size_trend`."""
    tables = {"size_at_age": found.means, TREND: found.trends}
    return Result(
        tables={name: table for name, table in tables.items() if len(table)},
        verdicts={TREND: _verdict(found)} if len(found.trends) else {},
        units=found.animals.units,
    )


def _verdict(found: SizesByYear) -> Verdict:
    animals, own = found.animals, found.trends[found.trends["site"] == found.focus]
    length, *weights = (row for _, row in own.iterrows())
    named = None if found.focus == POOLED else list(group_names([found.focus], animals).values())
    subject, same = subject_of(animals, named), listed(["age", *found.alike])
    if math.isnan(length.percent):
        return Verdict(
            f"These data cannot show a trend in the length at age of {subject}.",
            f"That takes at least {LEAST_YEARS} years that can be compared with one another, each by "
            f"{LEAST_IN_A_YEAR} or more animals of the same {same}, and some scatter between them. "
            f"Here {counted(length.years, 'year has', 'years have')} such animals.",
        )
    detail = [f"Weight at age {_change(row)}." for row in weights if not math.isnan(row.percent)]
    detail.append(
        f"Animals are compared with others of the same {same}. The {length.years} years are the replicates, "
        "allowing for year classes that last."
    )
    others = ["place", *["season"] * (not found.dated), "gear"]
    others += ["the choice of fish for ageing"] * bool(animals.design.by_length)
    detail.append(f"Beyond that, changes in {listed(others)} are not allowed for.")
    span = f"From {length['first']:.0f} to {length['last']:.0f}"
    return Verdict(f"{span}, the length at age of {subject} {_change(length)}.", " ".join(detail))


def _change(trend: pd.Series) -> str:
    return yearly_change(trend.percent, trend.percent_low, trend.percent_high)

"""Weight at length for each site, and condition by site and by year."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Indices
from analysis.growth.animals import Animals, AnimalsSummary, clusters_of
from analysis.growth.condition import COLUMNS, condition_table, linked
from analysis.growth.length_weight import COLUMNS as LINE_COLUMNS
from analysis.growth.length_weight import LEAST_ANIMALS, length_weight_table
from analysis.growth.years import YearUse, years_allow
from analysis.settings import StepOptions
from analysis.wording import natural_key
from analysis.work import Work

_MOST_HELD_ALIKE = 100


@dataclass(frozen=True, eq=False, kw_only=True)
class WeightAtLength:
    """The public tables `length_weight` (`lines`), `condition` and `condition_by_year` (`by_year`).

    `points` has the `site`, `length`, `mass` and `slip` of each animal. Condition is compared within the
    `animals.within` column and as the `years` allow, and not for the sites `apart`. `months_apart` is the
    longest time between two compared sites' mean dates in the year.
    """

    animals: AnimalsSummary
    lines: pd.DataFrame
    condition: pd.DataFrame
    by_year: pd.DataFrame
    points: pd.DataFrame
    all_sites: tuple[str, ...]
    years: YearUse
    apart: tuple[str, ...]
    months_apart: float


def relate_weight_to_length(animals: Animals, options: StepOptions, work: Work) -> WeightAtLength:
    """Fit the lines without the slips, and compare the sites' and the years' condition like with like."""
    rows = animals.rows[~animals.rows["slip"]]
    lines = pd.DataFrame(columns=LINE_COLUMNS)
    if len(rows):
        lines = length_weight_table(rows, pool=animals.grouping is not None)
    alike = rows.dropna(subset="within") if animals.within else rows
    alike = alike[alike.groupby("site")["site"].transform("size") >= LEAST_ANIMALS]
    condition, years = _by_site(alike)
    return WeightAtLength(
        animals=animals.summary,
        lines=lines,
        condition=condition,
        by_year=_by_year(alike),
        points=animals.rows[["site", "length", "mass", "slip"]],
        all_sites=animals.all_sites,
        years=years,
        apart=tuple(sorted(set(alike["site"]) - set(condition["site"]), key=natural_key)),
        months_apart=_months_apart(alike[alike["site"].isin(condition["site"])]),
    )


def _numbers(rows: pd.DataFrame, name: str) -> Indices:
    """Number the values of a column, of which a missing value is one; all 0 if there is no such column."""
    if name not in rows:
        return np.zeros(len(rows), dtype=np.intp)
    return pd.factorize(rows[name], sort=True, use_na_sentinel=False)[0]


def _by_site(rows: pd.DataFrame) -> tuple[pd.DataFrame, YearUse]:
    sites = sorted(rows["site"].unique(), key=natural_key)
    if len(sites) < 2:
        return pd.DataFrame(columns=["site", *COLUMNS]), YearUse.UNUSED
    site, cluster = pd.Index(sites).get_indexer(rows["site"]), clusters_of(rows)
    year, value = _numbers(rows, "year"), _numbers(rows, "within")
    use = years_allow(site, year, cluster)[0]
    if use is not YearUse.WITHIN:
        # A site's years are then its clusters, and a site of one year has no interval.
        cluster, year = cluster if use is YearUse.UNUSED else year * len(sites) + site, np.zeros_like(year)
    kept = linked(site, year) & linked(site, value)
    if len(np.unique(site[kept])) < 2:
        return pd.DataFrame(columns=["site", *COLUMNS]), use
    table = condition_table(rows[kept], site[kept], [value[kept], year[kept]], cluster[kept])
    table.insert(0, "site", np.array(sites)[table.index])
    return table.reset_index(drop=True), use


def _by_year(rows: pd.DataFrame) -> pd.DataFrame:
    """Years are compared within sites and sexes."""
    nothing = pd.DataFrame(columns=["year", *COLUMNS])
    if "year" not in rows or rows["year"].nunique() < 2 or rows["site"].nunique() > _MOST_HELD_ALIKE:
        return nothing
    rows = rows.dropna(subset="year")
    year, site, value = rows["year"].to_numpy(np.intp), _numbers(rows, "site"), _numbers(rows, "within")
    kept = linked(_numbers(rows, "year"), site)
    if len(np.unique(year[kept])) < 2:
        return nothing
    table = condition_table(rows[kept], year[kept], [site[kept], value[kept]], clusters_of(rows)[kept])
    return table.rename_axis("year").reset_index()


def _months_apart(rows: pd.DataFrame) -> float:
    if "time_of_year" not in rows or (rows := rows.dropna(subset="time_of_year")).empty:
        return 0.0
    turn = 2 * np.pi * rows["time_of_year"]
    means = pd.DataFrame({"x": np.cos(turn), "y": np.sin(turn)}).groupby(rows["site"]).mean()
    angles = np.sort(np.arctan2(means["y"], means["x"]))
    # All lie on the arc that the widest gap between them leaves.
    return float(12 - 6 / np.pi * np.diff(angles, append=angles[0] + 2 * np.pi).max())

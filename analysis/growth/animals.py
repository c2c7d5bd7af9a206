"""The tidy input of the growth analysis."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Indices
from analysis.errors import InputError
from analysis.growth.sampling import SamplingDesign
from analysis.results import Tidy
from analysis.wording import listed, natural_key

POOLED = "all"


@dataclass(frozen=True, kw_only=True)
class AnimalsSummary:
    """Which animals were analysed, for a step's record to carry. The fields are those of `Animals`."""

    species: str | None
    filters: tuple[str, ...]
    grouping: str | None
    chosen_sites: tuple[str, ...]
    within: str | None
    units: Mapping[str, str]
    tagged: bool
    mixed: Mapping[str, tuple[str, tuple[str, ...]]]
    rows_left_out: int
    commonest_reason: str
    design: SamplingDesign


@dataclass(frozen=True, eq=False, kw_only=True)
class Animals(Tidy):
    """One species' measured animals.

    `rows` has `site` (text), `age` and `length`, with no gaps, in the file's order. `covariates` has
    a row a site (its index) and a column for each covariate that the settings name, spelled as there:
    numbers, or text for a category. A category that varies within a site is in `factors` instead, which has
    the index of `rows`.
    `all_sites` lists every site in the file, chosen or not, so that a site keeps its colour.
    `grouping` is the site column's name; with none, every row's site is POOLED, and otherwise none is.
    `units` has `length` (perhaps empty) and `age`.

    For tags, `rows` is empty and `recaptures` has `site`, `released`, `recaptured` and `at_large`.
    `unaged` has the `line`, `site` and `length` of each animal whose age is to be estimated.
    `lines` holds the line in `file` of each of `rows`, by its index; it is empty for simulated animals.
    `mixed` maps "species" and "sex" to the column and its values, where the rows pool several.
    `filters` word the conditions that chose the rows. `chosen_sites` are the sites that have rows, if
    others were set aside.

    Where the weights are asked for, the rows have `mass`, and `units` has `weight`. Of aged animals it is NaN
    if unknown or a slip. Rows of all the weighed animals may lack an age, and have `slip` and `time_of_year`.

    With a `within` column, such as sex, the rows have `within`: its value, or NaN. They have `year`, a number
    or NaN, where the file tells it. `unused_season` is the part of the year that the design does not add.

    Where the `design` has clusters, the rows also have `haul`: a number from 0, or -1 for none. Where it is
    weighted they have `weight`, above 0. Where it has a season, `age` includes the time of year.
    """

    rows: pd.DataFrame
    file: str = ""
    lines: pd.Series = field(default_factory=lambda: pd.Series(dtype="int64"))
    covariates: pd.DataFrame = field(default_factory=pd.DataFrame)
    factors: pd.DataFrame = field(default_factory=pd.DataFrame)
    all_sites: tuple[str, ...] = ()
    units: Mapping[str, str] = field(default_factory=dict)
    grouping: str | None = None
    chosen_sites: tuple[str, ...] = ()
    within: str | None = None
    unused_season: Floats | None = None
    species: str | None = None
    recaptures: pd.DataFrame | None = None
    unaged: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=["line", "site", "length"]))
    mixed: Mapping[str, tuple[str, tuple[str, ...]]] = field(default_factory=dict)
    filters: tuple[str, ...] = ()
    design: SamplingDesign = field(default_factory=SamplingDesign)

    @property
    def fitted_rows(self) -> pd.DataFrame:
        """The `rows`, or for tags the `recaptures`."""
        return self.rows if self.recaptures is None else self.recaptures

    def with_rows(self, rows: pd.DataFrame) -> "Animals":
        """A copy with other `fitted_rows`."""
        return replace(self, rows=rows) if self.recaptures is None else replace(self, recaptures=rows)

    def as_simple_sample(self) -> "Animals":
        """The same animals without their clusters and weights, for the methods that cannot use them."""

        def plain(rows: pd.DataFrame) -> pd.DataFrame:
            return rows.drop(columns=["haul", "weight"], errors="ignore")

        recaptures = None if self.recaptures is None else plain(self.recaptures)
        design = SamplingDesign(season=self.design.season)
        return replace(self, rows=plain(self.rows), recaptures=recaptures, design=design)

    def focus_site(self, chosen: str | None) -> str:
        """The site that the traditional plots and typed lengths are about: the chosen one, or POOLED."""
        sites = sorted(self.fitted_rows["site"].unique(), key=natural_key)
        if chosen not in (None, POOLED, *sites):
            raise InputError(
                f"“{chosen}” is not among the fitted groups, which are {listed(sites, 10)}.",
                setting="focus",
                answers={POOLED: "Use all, pooled"},
            )
        return chosen or POOLED

    @property
    def summary(self) -> AnimalsSummary:
        """What sentences about these animals need, without their rows."""
        reasons = self.left_out["reason"]
        return AnimalsSummary(
            species=self.species,
            filters=self.filters,
            grouping=self.grouping,
            chosen_sites=self.chosen_sites,
            within=self.within,
            units=self.units,
            tagged=self.recaptures is not None,
            mixed=self.mixed,
            design=self.design,
            rows_left_out=len(reasons),
            commonest_reason=reasons.mode()[0] if len(reasons) else "",
        )


def clusters_of(rows: pd.DataFrame) -> Indices:
    """Number each row's haul from 0. An animal with none is a cluster of its own."""
    haul = rows["haul"].to_numpy(np.intp) if "haul" in rows else np.full(len(rows), -1)
    return np.unique(np.where(haul < 0, -1 - np.arange(len(haul)), haul), return_inverse=True)[1]

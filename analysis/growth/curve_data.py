"""The animals of each site, and of all sites pooled, made ready to fit."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Literal

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Indices, Mask
from analysis.growth.animals import POOLED, Animals
from analysis.growth.cells import LEAST_STEP, AgeCells, sums_by
from analysis.growth.curves import AgeCurve
from analysis.growth.fabens import Fabens
from analysis.growth.family import CurveFamily
from analysis.growth.settings import CurveName
from analysis.settings import StepOptions
from analysis.wording import natural_key

# With fewer, the differences between clusters are as good as unknown.
LEAST_CLUSTERS = 3


@dataclass(frozen=True, kw_only=True)
class CurveOptions(StepOptions):
    """Which curve to fit, and on which scale its errors are normal."""

    curve: CurveName
    errors: Literal["additive", "lognormal"]
    t0: Literal["free", "0"]

    @property
    def through_origin(self) -> bool:
        """Whether t0 is fixed at 0. Only the von Bertalanffy curve has one."""
        return self.t0 == "0" and self.curve == "vbgf"


@dataclass(frozen=True, eq=False)
class CurveData:
    """Animals grouped by site and age for fitting. Each of `sites` is a problem in `cells`.

    `values` are the animals' lengths in the family's units and on the scale of the errors, sorted so that
    the file's row order changes nothing; `cell_of` and `site_of` place each one. Where sites are pooled,
    every animal comes a second time, under POOLED.

    `weights` average 1 at each site. `cluster_of` numbers each animal's cluster, the same at every site.
    `year_of` numbers its year, of which an unknown year is one. The data are `simple` if they came with
    neither weights nor clusters.
    """

    sites: list[str]
    family: CurveFamily
    cells: AgeCells
    values: Floats
    cell_of: Indices
    site_of: Indices
    weights: Floats
    cluster_of: Indices
    year_of: Indices
    simple: bool

    @property
    def n(self) -> Indices:
        """The number of animals at each site."""
        return np.bincount(self.site_of, minlength=len(self.sites))

    @cached_property
    def clusters_by_site(self) -> tuple[Indices, Indices]:
        """Number the clusters site by site. Gives each animal's number, and each number's site."""
        count = self.cluster_of.max() + 1
        pairs, numbers = np.unique(self.site_of * count + self.cluster_of, return_inverse=True)
        return numbers, pairs // count

    @property
    def clusters(self) -> Indices:
        """The number of clusters at each site."""
        return self.n if self.simple else np.bincount(self.clusters_by_site[1])

    @property
    def enough(self) -> Mask:
        """Whether a site has p + 2 animals and p ages that say something, for p parameters."""
        through_origin = isinstance(self.family, AgeCurve) and self.family.through_origin
        ages = self.cells.sizes - (through_origin & (self.cells.time[self.cells.starts] == 0))
        return (self.n >= len(self.family.free) + 2) & (ages >= len(self.family.free))

    def names(self, chosen: Mask) -> tuple[str, ...]:
        """The names of the chosen sites."""
        return tuple(compress(self.sites, chosen))

    def site_sums(self, values: Floats) -> Floats:
        """Sum a value of each animal by site."""
        return sums_by(self.site_of, values, len(self.sites))

    def weighted(self, weights: Floats) -> "CurveData":
        """A copy with the weight of each cell's animals multiplied by `weights`, shaped (cell,)."""
        each = self.weights * weights[self.cell_of]
        within = self.site_sums(each * (self.values - self.cells.mean[self.cell_of]) ** 2)
        cells = replace(self.cells, weight=self.cells.weight * weights, within=within)
        return replace(self, cells=cells, weights=each)


def curve_data(animals: Animals, options: CurveOptions) -> CurveData:
    """Prepare aged animals for the chosen curve, or recaptures for Fabens' form of it."""
    lognormal, pool = options.errors == "lognormal", animals.grouping is not None
    if animals.recaptures is not None:
        return tag_data(animals.recaptures, lognormal=lognormal, pool=pool)
    return age_data(
        animals.rows, options.curve, through_origin=options.through_origin, lognormal=lognormal, pool=pool
    )


def age_data(
    rows: pd.DataFrame, curve: CurveName, *, through_origin: bool, lognormal: bool, pool: bool
) -> CurveData:
    """Prepare rows of `site`, `age` and `length`, and perhaps `haul`, `weight` and `year`.

    With `pool`, all rows also form a last site, POOLED.
    """
    length, age = rows["length"].to_numpy(float), rows["age"].to_numpy(float)
    family = AgeCurve(lognormal, length.max() or 1.0, age.max() or 1.0, curve, through_origin)
    return _grouped(family, rows, age, np.zeros(len(age)), length, from_zero=through_origin, pool=pool)


def tag_data(recaptures: pd.DataFrame, *, lognormal: bool, pool: bool) -> CurveData:
    """Prepare rows of `site`, `released`, `recaptured` and `at_large` for Fabens' curve."""
    time, released, length = recaptures[["at_large", "released", "recaptured"]].to_numpy(float).T
    family = Fabens(lognormal, length.max(), time.max())
    return _grouped(family, recaptures, time, released, length, from_zero=True, pool=pool)


def _grouped(
    family: CurveFamily,
    rows: pd.DataFrame,
    age: Floats,
    released: Floats,
    length: Floats,
    *,
    from_zero: bool,
    pool: bool,
) -> CurveData:
    codes, names = pd.factorize(rows["site"])
    sites = sorted(names, key=natural_key)
    site_of = pd.Index(sites).get_indexer(names)[codes]
    weights = rows["weight"].to_numpy(float) if "weight" in rows else np.ones(len(rows))
    hauls = rows["haul"].to_numpy(np.intp, copy=True) if "haul" in rows else np.full(len(rows), -1)
    simple = "weight" not in rows and "haul" not in rows
    years = np.unique(
        rows["year"].fillna(-1) if "year" in rows else np.zeros(len(rows)), return_inverse=True
    )[1]
    ties = () if simple and not years.any() else (years, site_of, hauls, weights)
    order = np.lexsort((*ties, length, released, age))
    alone = order[hauls[order] < 0]
    hauls[alone] = hauls.max() + 1 + np.arange(len(alone))
    by_site = order[np.argsort(site_of[order], kind="stable")]
    order, site_of = (np.r_[by_site, order] if pool else by_site), site_of[by_site]
    if pool:
        site_of, sites = np.r_[site_of, np.full(len(age), len(sites))], [*sites, POOLED]
    age, released = age[order] / family.age_scale, released[order] / family.length_scale
    values = family.on_error_scale(length[order] / family.length_scale)

    opens_cell = np.r_[True, (np.diff(site_of) != 0) | (np.diff(age) != 0) | (np.diff(released) != 0)]
    cell_of = np.cumsum(opens_cell) - 1
    weights = weights[order] * (np.bincount(site_of) / sums_by(site_of, weights[order]))[site_of]
    weight = sums_by(cell_of, weights)
    mean = sums_by(cell_of, weights * values) / weight
    sizes = np.bincount(site_of[opens_cell])
    age, last = age[opens_cell], np.cumsum(sizes) - 1
    first = last - sizes + 1
    origin = np.zeros(len(sizes)) if from_zero else age[first]
    span = np.where(age[last] > origin, age[last] - origin, 1.0)
    time = (age - np.repeat(origin, sizes)) / np.repeat(span, sizes)
    first_step = np.minimum.reduceat(np.where(time > 0, time, 1.0), first).clip(min=LEAST_STEP)
    within = sums_by(site_of, weights * (values - mean[cell_of]) ** 2)
    cells = AgeCells(time, released[opens_cell], weight, mean, sizes, origin, span, first_step, within)
    return CurveData(
        sites, family, cells, values, cell_of, site_of, weights, hauls[order], years[order], simple
    )

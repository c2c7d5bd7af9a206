"""The sites split by a column such as sex, so that they are compared like with like."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Indices, Mask
from analysis.growth.animals import POOLED, Animals
from analysis.growth.classes import with_pooled
from analysis.growth.curve_data import LEAST_CLUSTERS, CurveOptions, curve_data
from analysis.growth.fitting import SiteFits, fit_sites
from analysis.growth.scatter import ScatterModel, scatter_of
from analysis.growth.years import YearUse, year_use
from analysis.wording import natural_key


def compared(fits: SiteFits) -> Mask:
    """The sites that have a curve of their own, be it one with no asymptote, and enough clusters to test."""
    return fits.converged & (np.array(fits.data.sites) != POOLED) & (fits.data.clusters >= LEAST_CLUSTERS)


@dataclass(frozen=True, eq=False)
class Subgroups:
    """A curve for each site and value of the `within` column. Without one, the sites themselves.

    Each curve of `fits` is that of `sites[site_of]` and `values[value_of]`; a last site may be POOLED.
    `chosen` marks the curves that are compared, each with those of its own value. `shares` are the values'
    shares of the compared sites' animals, and 0 for a value that is too rare to compare. `apart` are the
    sites that are not compared because they share no year with another.
    """

    fits: SiteFits
    scatter: ScatterModel
    sites: list[str]
    values: list[str]
    site_of: Indices
    value_of: Indices
    chosen: Mask
    shares: Floats
    years: YearUse
    apart: tuple[str, ...]

    @classmethod
    def of_sites(cls, fits: SiteFits, scatter: ScatterModel) -> "Subgroups":
        """The sites, not split."""
        places = np.arange(len(fits.data.sites))
        return cls._arranged(fits, scatter, fits.data.sites, [""], places, np.zeros_like(places))

    @classmethod
    def of_values(cls, animals: Animals, options: CurveOptions) -> "Subgroups":
        """Fit each site's animals of each value, and those of all sites together."""
        split, sites, values = _split_by_value(animals)
        fits = fit_sites(curve_data(split, options))
        site_of, value_of = np.divmod(np.array(fits.data.sites, dtype=np.intp), len(values))
        return cls._arranged(fits, scatter_of(fits), sites, values, site_of, value_of)

    @classmethod
    def _arranged(
        cls,
        fits: SiteFits,
        scatter: ScatterModel,
        sites: list[str],
        values: list[str],
        site_of: Indices,
        value_of: Indices,
    ) -> "Subgroups":
        own = np.array(sites)[site_of] != POOLED
        chosen = compared(fits) & own
        years, linked = year_use(fits.data, site_of, chosen)
        apart = tuple(sites[site] for site in np.unique(site_of[chosen & ~linked]))
        chosen &= linked
        # A value that few sites have, such as a few juveniles, would leave the others with no common mix.
        counts = np.bincount(value_of[chosen], minlength=len(values))
        chosen &= ((counts >= 2) & (counts > counts.max() / 2))[value_of]
        if chosen.any():
            counted = np.isin(site_of, site_of[chosen]) & np.isin(value_of, value_of[chosen])
        else:
            counted = (site_of == len(sites) - 1) & (fits.converged | (len(values) == 1))
        animals = np.bincount(value_of, fits.data.n * counted)
        shares = animals / max(animals.sum(), 1)
        return cls(fits, scatter, sites, values, site_of, value_of, chosen, shares, years, apart)

    @property
    def strata(self) -> list[Mask]:
        """The compared curves of each value."""
        return [self.chosen & (self.value_of == value) for value in np.unique(self.value_of[self.chosen])]

    def labelled(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Rows of the split curves, with their true `site` and their `within` in front."""
        site, value = np.divmod(frame["site"].to_numpy().astype(np.intp), len(self.values))
        named = frame.assign(site=np.array(self.sites)[site])
        named.insert(1, "within", np.array(self.values)[value])
        return named


def _split_by_value(animals: Animals) -> tuple[Animals, list[str], list[str]]:
    """Make a site of each site's animals of each value; also give the names of the sites and values.

    The new site's name is its number, site by site. Where there are sites, all animals come again as POOLED.
    """
    rows = animals.fitted_rows.dropna(subset="within")
    sites, values = (sorted(rows[name].unique(), key=natural_key) for name in ("site", "within"))
    if animals.grouping:
        rows, sites = with_pooled(rows), [*sites, POOLED]
    site, value = pd.Index(sites).get_indexer(rows["site"]), pd.Index(values).get_indexer(rows["within"])
    split = animals.with_rows(rows.assign(site=(site * len(values) + value).astype(str)))
    return replace(split, grouping=None), sites, values


def subgroups_of(animals: Animals, options: CurveOptions, fits: SiteFits, scatter: ScatterModel) -> Subgroups:
    """The subgroups of these animals, given their sites' own `fits`."""
    return Subgroups.of_values(animals, options) if animals.within else Subgroups.of_sites(fits, scatter)

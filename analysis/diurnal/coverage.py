"""How much of the survey's area each year covered."""

import numpy as np
import pandas as pd

from analysis.arrays import Indices, Mask

# A year is partial if it covers less than this share of what the survey's median year does.
_PARTIAL = 0.95


def strata_by_year(hauls: pd.DataFrame) -> pd.DataFrame:
    """The area of each stratum (a column, in the order of its codes) in each year in which it has hauls."""
    placed = hauls[hauls["stratum"].notna() & (hauls["area"] > 0)]
    areas = placed["area"].groupby([placed["year"], placed["stratum"].cat.codes]).first().unstack()
    return areas.reindex(columns=range(len(hauls["stratum"].cat.categories))).astype(float)


class Coverage:
    """The survey's area is that of every stratum in `strata`, as `strata_by_year` gives them.

    `year` and `stratum` are those of the hauls in the index. `shared` marks the strata that have some in
    each of their years.
    """

    def __init__(self, strata: pd.DataFrame, year: Indices, stratum: Indices) -> None:
        # A stratum that a year missed had the area that it last had, since strata are redrawn.
        areas = strata.ffill().bfill().fillna(0).to_numpy()
        shares = areas / areas.sum(axis=1, keepdims=True)
        self._shares = dict(zip(strata.index, shares, strict=True))
        self._fished = {one: np.bincount(stratum[year == one], None, len(strata.T)) > 0 for one in set(year)}
        self._usual = float(np.median((shares * strata.notna().to_numpy()).sum(axis=1))) if len(strata) else 1
        self.shared: Mask = np.all([np.ones(len(strata.T), dtype=bool), *self._fished.values()], axis=0)

    def share(self, year: int, strata: Mask) -> float:
        """The part of the survey's area that these strata were in a year."""
        return round(float(self._shares[year][strata].sum()), 12)

    def is_partial(self, year: int) -> bool:
        """Whether a year covered clearly less than the survey usually does. Many add a stratum or two."""
        return self.share(year, self._fished[year]) < _PARTIAL * self._usual

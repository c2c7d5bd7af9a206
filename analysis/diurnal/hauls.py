"""The tidy input: every valid haul, and what was caught in it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.diurnal.lengths import LengthGroup
from analysis.results import Tidy

# The warning that the hauls fill one working day, which the clock puts far from noon.
WORKING_HOURS = "working_hours"


@dataclass(frozen=True, eq=False, kw_only=True)
class TidyHauls(Tidy):
    """A survey as the day and night analysis takes it.

    `hauls` has a row a haul, sorted by `day`, which numbers the days in order of year, apart for each
    value of the column `within`. Its other columns are line, year, season, date, t, altitude, night, lon,
    lat, depth, effort, stratum, area and vessel. Unless `stratified`, there is one stratum. `vessel`
    codes the file's column `unused_vessel`, which names vessels but is not `within`. `keys` has the
    file's own columns that identify each haul.

    `catches` lists only what the file lists: haul (a position in `hauls`), length in cm and count, either
    of which may be unknown. Where counts were divided among lengths, `total` has each undivided on one of
    its rows. `by_species` has the same and a species column, when every species was asked for.
    """

    hauls: pd.DataFrame
    keys: pd.DataFrame
    catches: pd.DataFrame
    by_species: pd.DataFrame | None = None
    file: str = ""
    species: str = ""
    species_listed: int = 0
    within: str = ""
    unused_vessel: str = ""
    stratified: bool = False
    has_length_column: bool = False
    counts_are_totals: bool = False
    catch_unit: str = "per haul"
    depth_unit: str = ""
    clock: str = ""

    @property
    def lengths(self) -> Floats:
        """The length of each catch row in cm, NaN where unknown."""
        return self.catches["length"].to_numpy()

    def catch_rows_by_species(self) -> list[tuple[str, pd.DataFrame]]:
        """Each species' name and catch rows; none unless every species was asked for."""
        if self.by_species is None:
            return []
        return [(str(name), rows) for name, rows in self.by_species.groupby("species", observed=True)]

    def counts(self, group: LengthGroup, catches: pd.DataFrame | None = None) -> Floats:
        """Each haul's count: zero where nothing is listed, and NaN where the file leaves it unknown."""
        catches = self.catches if catches is None else catches
        haul, length, count = (catches[name].to_numpy() for name in ("haul", "length", "count"))
        if not group.is_everything:
            unmeasured = np.where(np.isnan(length) & (count != 0), np.nan, 0.0)
            count = np.where(group.holds(length), count, unmeasured)
        elif "total" in catches:
            count = catches["total"].to_numpy()  # Its parts add up to it only to within rounding.
        return np.bincount(haul, count, len(self.hauls)).astype(float)

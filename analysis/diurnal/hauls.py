"""The tidy input: every valid haul, and what was caught in it."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Indices
from analysis.diurnal.amounts import Amount
from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.coverage import strata_by_year
from analysis.diurnal.estimability import lacks_a_side
from analysis.diurnal.lengths import LengthGroup
from analysis.results import Tidy

# The warning that the hauls fill one working day, which the clock puts far from noon.
WORKING_HOURS = "working_hours"
# The warning that day and night could be compared, if the user said more about the times.
UNSURE_TIMES = "unsure_times"
# A small catch, which stands for one animal where the weights come with no counts.
_SMALL_CATCH = 0.02


@dataclass(frozen=True)
class Lack:
    """What is missing for some result, in words, and the setting that can supply it."""

    what: str
    setting: str


@dataclass(frozen=True, eq=False)
class SweptArea:
    """The `areas` that the hauls swept, in the `unit` of the strata's areas. `basis` names their source."""

    areas: Floats
    unit: str
    basis: str


NO_STRATA = Lack("each haul's stratum and its area", "stratum")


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
    its rows. If the `amount` is a weight, `count` holds that, `number` has the animals, and no length is
    known. A row that is `unrecorded` stands for a haul in which nobody looked for the species.

    Where the hauls are `untimed`, `t` is NaN and each haul is a day of its own. `swept` is what a total
    needs, or lacks. `all_strata` has the strata of every year, where only some years are chosen.
    """

    hauls: pd.DataFrame
    keys: pd.DataFrame
    catches: pd.DataFrame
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
    amount: Amount = field(default_factory=Amount)
    untimed: Lack | None = None
    swept: SweptArea | Lack = NO_STRATA
    all_strata: pd.DataFrame | None = None

    @property
    def strata(self) -> pd.DataFrame:
        """The area of each stratum in each of the survey's years."""
        return strata_by_year(self.hauls) if self.all_strata is None else self.all_strata

    @cached_property
    def no_cycle(self) -> str:
        """Why these hauls can show no species' daily cycle, so that the index is the answer; or nothing."""
        if self.untimed:
            return self.untimed.what
        scarce = lacks_a_side(HaulCatches.of(self.hauls, np.zeros(len(self.hauls))))
        return f"the survey fished by {'day' if scarce == 'night' else 'night'}" if scarce else ""

    def one_animal(self) -> float:
        """What one animal amounts to: 1, or its mean weight, or failing that a small catch's weight.

        The models take weights in this unit, so that the 1 in ln(catch + 1) and the thinning of catches
        mean what they do for counts, and nothing depends on whether the file is in g or kg.
        """
        if not self.amount.by_weight or not len(weighed := self.catches[self.catches["count"] > 0]):
            return 1.0
        if len(both := weighed[weighed["number"] > 0]):
            return float(both["count"].sum() / both["number"].sum())
        return float(weighed.groupby("haul")["count"].sum().quantile(_SMALL_CATCH))

    @property
    def lengths(self) -> Floats:
        """The length of each catch row in cm, NaN where unknown."""
        return self.catches["length"].to_numpy()

    @property
    def unrecorded(self) -> Indices:
        """The hauls in which the species was not being recorded."""
        if "unrecorded" not in self.catches:
            return np.zeros(0, dtype=np.intp)
        return np.unique(self.catches["haul"][self.catches["unrecorded"]])

    def counts(self, group: LengthGroup) -> Floats:
        """Each haul's count: zero where nothing is listed, and NaN where the file leaves it unknown."""
        catches = self.catches
        haul, length, count = (catches[name].to_numpy() for name in ("haul", "length", "count"))
        if not group.is_everything:
            unmeasured = np.where(np.isnan(length) & (count != 0), np.nan, 0.0)
            count = np.where(group.holds(length), count, unmeasured)
        elif "total" in catches:
            count = catches["total"].to_numpy()  # Its parts add up to it only to within rounding.
        return np.bincount(haul, count, len(self.hauls)).astype(float)

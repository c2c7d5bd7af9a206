"""A survey's table of measured lengths, to which its aged fish can be weighted."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from surveys.animals import frequency_columns
from surveys.keys import Keys, first_rows, paired_keys, row_keys, shared_columns
from surveys.roles.candidates import candidates, non_groups, values_of
from surveys.roles.headers import rank
from surveys.table import Table
from surveys.units import conversion, unit_in_header


@dataclass(frozen=True, eq=False)
class MeasuredFish:
    """The `number` of fish of each `length`, in the unit of the specimens' `length_column`.

    `table` has a row for each, with the columns that the specimens have too: the `key`, which names the
    species and the cruise or year, and any `sex`.
    """

    table: Table
    key: tuple[str, ...]
    sex: str | None
    length_column: str
    length: Floats
    number: Floats

    def beside(self, specimens: Table, site: str | None, sites: pd.Series) -> pd.DataFrame:
        """The `site`, `length` and `number` of those that go with these specimens, which have these `sites`.

        A site is known only where the sites are the sexes.
        """
        one_sex = [self.sex] if self.sex and not site and len(specimens.levels(self.sex)) == 1 else []
        fish = pd.DataFrame({"site": None, "length": self.length, "number": self.number})
        if site and specimens.find(site) == self.sex:
            rows = self._rows_in(specimens, [site])
            fish["site"] = pd.Series(sites.to_numpy(object)[rows]).where(rows >= 0)
            # Unsexed fish are shared out, but not those of a sex that was not chosen.
            unsexed = non_groups(self.table, site)[self.table.column(site).codes] | self.table.column(
                site
            ).equals("")
            fish["number"] *= (rows >= 0) | unsexed
        if key := [*self.key, *one_sex]:
            fish["number"] *= self._rows_in(specimens, key) >= 0
        return fish[fish["number"] > 0]

    def _rows_in(self, specimens: Table, key: list[str]) -> Keys:
        return first_rows(*paired_keys([(self.table.column(name), specimens.column(name)) for name in key]))


def measured_fish(lengths: Table, specimens: Table) -> MeasuredFish | None:
    """None unless the two tables clearly name the same species, and measure them in known or like units."""
    theirs, ours = (next(candidates([table], "length"), None) for table in (lengths, specimens))
    shared = [specimens.find(name) for name in shared_columns(lengths, specimens)]
    species = [
        name for name in shared if rank(name, "species") is not None or rank(name, "genus") is not None
    ]
    unnamed = not species and any(candidates([lengths, specimens], "species"))
    counts = frequency_columns(lengths, [str(theirs)])
    if (
        theirs is None
        or ours is None
        or unnamed
        or (not counts and any(candidates([lengths], "count", loosely=True)))
    ):
        return None
    length = values_of(lengths, theirs) * (conversion(unit_in_header(theirs), unit_in_header(ours)) or 1)
    number = values_of(lengths, counts[0]) if counts else np.ones(len(lengths))
    aged, known = values_of(specimens, ours), (length > 0) & (number > 0)
    if (
        not known.any()
        or not (aged > 0).any()
        or not 1 / 4 < np.median(length[known]) / np.median(aged[aged > 0]) < 4
    ):
        return None
    key = (*species, *(name for name in shared if rank(name, "trip") in (0, 1)))
    sex = next((name for name in shared if rank(name, "sex") is not None), None)
    names = [*key, *filter(None, [sex])]
    alike = row_keys(lengths.take(known), [*names, theirs])
    first = np.flatnonzero(known)[np.unique(alike, return_index=True)[1]]
    table = Table(
        lengths.name, {name: lengths.column(name).take(first) for name in names}, lengths.lines[first]
    )
    return MeasuredFish(
        table, key, sex, ours, length[first], np.bincount(alike, number[known]).astype(np.float64)
    )

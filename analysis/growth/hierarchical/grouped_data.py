"""The animals, reduced to the sums that the likelihood needs.

Animals of one age at one site, and of one level of any factor, form a cell: they share a fitted length, a
gradient and a variance.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Indices
from analysis.growth.animals import clusters_of
from analysis.wording import natural_key
from analysis.work import generator

# The three sums in an AR(1) quadratic form: all squares, squares but for a site's ends, and neighbours.
SQUARES, INNER_SQUARES, NEIGHBOURS = range(3)
# Where more than this share of successive animals are of one age, age gives no order for AR(1) to follow.
MOST_TIED = 0.25


@dataclass(frozen=True, eq=False)
class PairSums:
    """Sums over pairs of animals, with an entry for each `kind` of sum and pair of cells.

    `first` and `second` are the cells. With d an animal's deviation from its cell's mean length, the
    sums are of 1, d₁, d₂ and d₁d₂.
    """

    kind: Indices
    first: Indices
    second: Indices
    count: Floats
    first_sum: Floats
    second_sum: Floats
    product_sum: Floats


@dataclass(frozen=True, eq=False)
class GroupedData:
    """Lengths grouped by site and age, like nlme's groupedData.

    Animals are sorted by site and age. `length` and `cell` have an entry an animal; `cell_site` (an index
    of `sites`) and `cell_age` an entry a cell. `covariates` has a row a site, and `factors` a row a cell.
    Where the survey has them, `cluster` numbers each animal's haul and `weight` is its sampling weight; the
    likelihood reads neither.
    """

    sites: tuple[str, ...]
    covariates: pd.DataFrame
    factors: pd.DataFrame
    length: Floats
    cell: Indices
    cell_site: Indices
    cell_age: Floats
    cluster: Indices | None
    weight: Floats | None

    @classmethod
    def of(
        cls,
        rows: pd.DataFrame,
        covariates: pd.DataFrame,
        factors: Mapping[str, pd.Series] | None = None,
        *,
        keep_order: bool = True,
    ) -> "GroupedData":
        """Group rows of `site`, `age` and `length`. `covariates` is indexed by site.

        Each of the `factors` has a level for every row. One that varies within no site becomes a covariate.
        Without `keep_order`, animals of one age take an order that is the same for any order of the rows.
        """
        codes, labels = pd.factorize(rows["site"])
        sites = sorted(map(str, labels), key=natural_key)
        site = pd.Index(sites).get_indexer(labels.astype("str"))[codes]
        age, length = rows["age"].to_numpy(float), rows["length"].to_numpy(float)
        cluster = clusters_of(rows) if "haul" in rows else None
        weight = rows["weight"].to_numpy(float) if "weight" in rows else None
        covariates, levels = covariates.reindex(sites), {}
        for column, values in (factors or {}).items():
            by_site = values.groupby(site)
            if by_site.nunique().max() > 1:
                levels[column] = pd.Categorical(values)
            else:
                covariates[column] = by_site.first().set_axis(sites)
        level_codes = [each.codes for each in levels.values()]
        order = np.arange(len(rows))
        if not keep_order:
            # Sorting forgets the rows' order; the fixed shuffle undoes the correlation that sorting makes.
            order = generator(0, "tied ages").permutation(np.lexsort((*level_codes, length, age, site)))
        order = order[np.lexsort((age[order], site[order]))]
        site, age = site[order], age[order]
        opens = (np.diff(site, prepend=-1) != 0) | (np.diff(age, prepend=np.nan) != 0)
        cell, first = np.cumsum(opens) - 1, np.flatnonzero(opens)
        # The animals keep their order, which AR(1) follows, so those of a cell need not be neighbours.
        for each in levels.values():
            key = cell * len(each.categories) + each.codes[order]
            _, first, cell = np.unique(key, return_index=True, return_inverse=True)
        return cls(
            sites=tuple(sites),
            covariates=covariates,
            factors=pd.DataFrame({column: each[order[first]] for column, each in levels.items()}),
            length=length[order],
            cell=cell,
            cell_site=site[first],
            cell_age=age[first],
            cluster=None if cluster is None else cluster[order],
            weight=None if weight is None else weight[order],
        )

    def __len__(self) -> int:
        return len(self.length)

    def with_lengths(self, length: Floats) -> "GroupedData":
        """The same sites and ages with other lengths, given in sorted order."""
        return replace(self, length=length)

    @cached_property
    def site(self) -> Indices:
        """Each animal's site, as an index of `sites`."""
        return self.cell_site[self.cell]

    @cached_property
    def age(self) -> Floats:
        """Each animal's age."""
        return self.cell_age[self.cell]

    @cached_property
    def cell_size(self) -> Floats:
        """The number of animals in each cell."""
        return np.bincount(self.cell).astype(float)

    @cached_property
    def cell_mean(self) -> Floats:
        """The mean length in each cell."""
        return np.bincount(self.cell, self.length) / self.cell_size

    @cached_property
    def followed(self) -> Indices:
        """The positions of the animals that have a next one at their site."""
        return np.flatnonzero(np.diff(self.site) == 0)

    @cached_property
    def clustered(self) -> bool:
        """Whether animals come in clusters that the sites' random effects do not already stand for."""
        if self.cluster is None:
            return False
        parts = len(np.unique(self.cluster * len(self.sites) + self.site))
        return len(self.sites) < parts < len(self)

    @cached_property
    def _age_group(self) -> Indices:
        """Numbers the animals' runs of one site and age, which are the cells if there is no factor."""
        opens = (np.diff(self.cell_site, prepend=-1) != 0) | (np.diff(self.cell_age, prepend=np.nan) != 0)
        return (np.cumsum(opens) - 1)[self.cell]

    @cached_property
    def _ties(self) -> Indices:
        """The size of each run of two or more animals of one site and age."""
        sizes = np.bincount(self._age_group)
        return sizes[sizes > 1]

    @property
    def tied(self) -> int:
        """The number of animals that share their age with another at their site."""
        return int(self._ties.sum())

    @property
    def ordered_by_age(self) -> bool:
        """Whether age alone puts most of each site's animals in order."""
        return self.tied - len(self._ties) <= MOST_TIED * len(self.followed)

    @cached_property
    def independent_pairs(self) -> PairSums:
        """The sums of squares that a model with independent residuals needs, one a cell."""
        cells = np.arange(len(self.cell_age))
        squares = np.bincount(self.cell, (self.length - self.cell_mean[self.cell]) ** 2)
        zeros = np.zeros(len(cells))
        return PairSums(
            np.full_like(cells, SQUARES), cells, cells, self.cell_size, zeros, zeros, np.asarray(squares)
        )

    @cached_property
    def serial_pairs(self) -> PairSums:
        """The three kinds of sums that a model with AR(1) residuals needs."""
        everyone, followed = np.arange(len(self)), self.followed
        neighbours = np.bincount(np.r_[followed, followed + 1], minlength=len(self))
        left, right = np.r_[everyone, everyone, followed], np.r_[everyone, everyone, followed + 1]
        kind = np.repeat([SQUARES, INNER_SQUARES, NEIGHBOURS], [len(self), len(self), len(followed)])
        weight = np.r_[np.ones(len(self)), neighbours - 1, np.ones(len(followed))]
        key = 3 * (self.cell[left] * len(self.cell_age) + self.cell[right]) + kind
        _, member, group = np.unique(key, return_index=True, return_inverse=True)
        deviation = self.length - self.cell_mean[self.cell]
        values = (1, deviation[left], deviation[right], deviation[left] * deviation[right])
        sums: list[Floats] = [np.asarray(np.bincount(group, weight * value)) for value in values]
        return PairSums(kind[member], self.cell[left[member]], self.cell[right[member]], *sums)

    @cached_property
    def sorted_by_length(self) -> bool:
        """Whether lengths within an age rise, or fall, down the file more than chance allows."""
        steps = np.sign(np.diff(self.length)[np.diff(self._age_group) == 0])
        count = float(np.count_nonzero(steps))
        # In random order, the signs of a cell of m animals sum to a variance of (m + 1)/3.
        variance = min(count, float((self._ties + 1).sum() / 3))
        return bool(abs(steps.sum()) > max(4 * np.sqrt(variance), count / 4))

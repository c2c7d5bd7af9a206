"""The tidy table of the weights analysis, and the cases in it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.arrays import Mask
from analysis.errors import InputError
from analysis.results import Tidy
from analysis.weights.options import CaseOptions
from analysis.weights.samples import SampleTotals
from analysis.wording import listed
from analysis.work import generator


def case_name(species: object, region: object) -> str:
    """Name a case as `cod, East`, from whichever of its labels are text."""
    return ", ".join(part for part in (species, region) if isinstance(part, str)) or "All samples"


@dataclass(frozen=True, eq=False)
class Case:
    """A species, or a species within a region. `rows` are its rows of `Catches.rows`."""

    species: str | None
    region: str | None
    taxon: str | None
    rows: pd.DataFrame

    @property
    def name(self) -> str:
        """The species and the region, as one label."""
        return case_name(self.species, self.region)

    def flag(self, column: str) -> Mask:
        """Which rows are `before`, `after`, `treated` or `control`."""
        return self.rows[column].to_numpy()

    def samples(self, mask: ArrayLike) -> SampleTotals:
        """The usable samples where `mask` is true."""
        counts, weights = self.rows["count"].to_numpy(), self.rows["weight"].to_numpy()
        rows = np.flatnonzero(np.asarray(mask) & (weights > 0))
        return SampleTotals.of(counts[rows], weights[rows], rows)

    @cached_property
    def before(self) -> SampleTotals:
        """The usable treated samples before."""
        return self.samples(self.flag("before") & self.flag("treated"))

    @cached_property
    def after(self) -> SampleTotals:
        """The usable treated samples after."""
        return self.samples(self.flag("after") & self.flag("treated"))

    @cached_property
    def controls_before(self) -> SampleTotals:
        """The usable controls before."""
        return self.samples(self.flag("before") & self.flag("control"))

    @cached_property
    def controls_after(self) -> SampleTotals:
        """The usable controls after."""
        return self.samples(self.flag("after") & self.flag("control"))

    def rng(self, seed: int, *purpose: object) -> np.random.Generator:
        """A stream for each case and purpose, so that nothing else in a run can move a result."""
        return generator(seed, self.species, self.region, *purpose)


@dataclass(frozen=True, eq=False, kw_only=True)
class Catches(Tidy):
    """The tidy table of the weights analysis: each case's counts and total weights.

    `names` has a row a case: `species, region, taxon`. `rows` has a row a sample that holds animals.
    Its columns are `case` (a position in `names`), `count`, `weight` (0 where not weighed), `line`, the
    labels `period, treatment, sample, plot`, and the flags `before, after, treated, control`. With no
    periods every row is before; with no treatments every row is treated; with a shared baseline every
    before row is both treated and a control. `aliases` give the species that a code or a Latin name, in
    lower case, stands for.
    """

    names: pd.DataFrame
    rows: pd.DataFrame
    unit: str | None = None
    aliases: Mapping[str, str] = field(default_factory=dict)

    def case(self, options: CaseOptions) -> Case:
        """The one case that the options single out."""
        first, *others = self.cases(options)
        if others:
            role, setting = (
                ("region", "in_region") if options.only or not options.species else ("species", "only")
            )
            raise InputError(f"This part of the analysis looks at one {role}. Choose it.", setting=setting)
        return first

    def cases(self, options: CaseOptions) -> list[Case]:
        """The cases of the chosen species and region, or of all where none is chosen."""
        names = self.names
        for column, setting in (("species", "only"), ("region", "in_region")):
            if (wanted := getattr(options, setting)) is not None:
                names = names[names[column] == self._spelled(wanted, column, setting)]
        if names.empty:
            raise InputError(
                f"“{options.only}” has no rows in “{options.in_region}”. Choose another region.",
                setting="in_region",
            )
        places = self.rows.groupby("case").indices
        return [
            Case(species, region, taxon, self.rows.take(np.asarray(places.get(position, []), np.intp)))
            for position, species, region, taxon in names.itertuples()
        ]

    def _spelled(self, wanted: str, column: str, setting: str) -> str:
        known = list(self.names[column].dropna().unique())
        if not known:
            raise InputError(f"To pick out “{wanted}”, name the {column} column.", setting=column)
        folded = wanted.strip().casefold()
        alike = [label for label in known if label.casefold() == folded or label == self.aliases.get(folded)]
        if wanted not in known and len(alike) != 1:
            raise InputError(
                f"There is no {column} “{wanted}” in these rows. They have {listed(known, 8)}.",
                setting=setting,
            )
        return wanted if wanted in known else alike[0]

"""The tidy table of the weights analysis, and the cases in it."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.arrays import Floats, Indices, Mask
from analysis.errors import InputError
from analysis.results import Tidy
from analysis.weights.arms import TreatmentArm
from analysis.weights.options import CaseOptions
from analysis.weights.samples import SampleTotals
from analysis.wording import counted, listed
from analysis.work import generator

_LONGEST_CONDITIONS = 80


def case_name(species: object, region: object) -> str:
    """Name a case as `cod, East`, from whichever of its labels are text."""
    return ", ".join(part for part in (species, region) if isinstance(part, str)) or "All samples"


def are_replicates(before: int, after: int) -> bool:
    """Whether so many years are replicates: two on each side, or three before to judge one after by."""
    return before >= 2 and after >= 1 and before + after >= 4


@dataclass(frozen=True)
class Population:
    """Whom the results are about, besides the species and the region.

    `filters` words each condition that the samples meet. With controls, `groups` says who is compared.
    """

    filters: tuple[str, ...] = ()
    groups: str = ""

    @property
    def conditions(self) -> str:
        """The filters, or just their number where they would swamp a sentence."""
        words = "; ".join(self.filters)
        return words if len(words) <= _LONGEST_CONDITIONS else counted(len(self.filters), "filter")

    def named(self, species: object, region: object) -> str:
        """Name a case as the subject of a sentence: `cod, East (Sex F)`."""
        name, filters = case_name(species, region), self.conditions
        if not filters:
            return name
        return f"{name} ({filters})" if species or region else f"Samples with {filters}"


@dataclass(frozen=True, eq=False)
class Case:
    """A species, or a species within a region. `rows` are its rows of `Catches.rows`.

    `several_years` says that the design has enough values of the period for them to be its replicates.
    `uncounted_times` are the times of the treated before samples that were weighed and not counted.
    """

    species: str | None
    region: str | None
    taxon: str | None
    rows: pd.DataFrame
    several_years: bool = False
    population: Population = Population()
    uncounted_times: Floats = field(default_factory=lambda: np.empty(0))

    @property
    def name(self) -> str:
        """The species, the region and the filters, as the subject of a sentence."""
        return self.population.named(self.species, self.region)

    def flag(self, column: str) -> Mask:
        """Which rows are `before`, `after`, `treated` or `control`."""
        return self._flags[column]

    def column(self, column: str) -> Floats:
        """Each row's `count`, `weight`, `step` or `time`."""
        return self._numbers[column]

    def codes(self, column: str) -> Indices:
        """Each row's place among the labels of the `period` or the `plot`, or -1 where it has none."""
        return self._codes[column]

    def labels(self, column: str) -> list[str]:
        """The values of the `period` or the `treatment` that this case has, in order."""
        return list(self.rows[column].cat.remove_unused_categories().cat.categories)

    def period_times(self) -> dict[str, float]:
        """The `time` of each value of the period that this case has."""
        distinct = self.rows.drop_duplicates("period").dropna(subset="period")
        return dict(zip(distinct["period"], distinct["time"], strict=True))

    def periods_in(self, phase: str) -> set[str]:
        """The values of the period that this case has `before` or `after`."""
        return set(self.rows["period"][self.flag(phase)])

    def samples(self, mask: Mask) -> SampleTotals:
        """The weighed samples where `mask` is true, with those that rounded to 0."""
        counts, weights, steps = map(self.column, ("count", "weight", "step"))
        rows = np.flatnonzero(mask & (weights + steps > 0))
        return SampleTotals.of(counts[rows], weights[rows], rows, steps[rows])

    @cached_property
    def treated(self) -> TreatmentArm:
        """The treated samples, or all where there are no treatments."""
        return self._arm("treated")

    @cached_property
    def controls(self) -> TreatmentArm:
        """The samples that were left alone."""
        return self._arm("control")

    @cached_property
    def before(self) -> SampleTotals:
        """The treated samples before that the gamma model can use: those with a weight above 0."""
        return self.treated.before.usable

    @cached_property
    def after(self) -> SampleTotals:
        """The treated samples after that the gamma model can use."""
        return self.treated.after.usable

    def rng(self, seed: int, *purpose: object) -> np.random.Generator:
        """A stream for each case and purpose, so that nothing else in a run can move a result."""
        return generator(seed, self.species, self.region, *purpose)

    @cached_property
    def _flags(self) -> dict[str, Mask]:
        return {name: self.rows[name].to_numpy() for name in ("before", "after", "treated", "control")}

    @cached_property
    def _numbers(self) -> dict[str, Floats]:
        return {name: self.rows[name].to_numpy() for name in ("count", "weight", "step", "time")}

    @cached_property
    def _codes(self) -> dict[str, Indices]:
        return {name: pd.Categorical(self.rows[name]).codes.astype(np.intp) for name in ("period", "plot")}

    def _arm(self, group: str) -> TreatmentArm:
        return TreatmentArm(*(self.samples(self.flag(group) & self.flag(p)) for p in ("before", "after")))


@dataclass(frozen=True, eq=False, kw_only=True)
class Catches(Tidy):
    """The tidy table of the weights analysis: each case's counts and total weights.

    `names` has a row a case: `species, region, taxon`. `rows` has a row a sample that holds animals, in
    the cases that were chosen.
    Its columns are `case` (a position in `names`), `count`, `weight` (0 where not weighed), `step` (the
    resolution of a coarse scale, else 0), `time` (the period as a number, a date as a year with its fraction,
    else NaN), `line`, the labels `period, treatment, sample, plot`, and the flags `before, after, treated,
    control`. With no periods every row is before; with no treatments every row is treated; with a shared
    baseline every before row is both treated and a control. `aliases` give the species that a code or a
    Latin name, in lower case, stands for. `uncounted_times` are each case's, as `Case` has them.
    With `one_period`, the rows offer no before and after.
    """

    names: pd.DataFrame
    rows: pd.DataFrame
    unit: str | None = None
    several_years: bool = False
    one_period: bool = False
    population: Population = Population()
    aliases: Mapping[str, str] = field(default_factory=dict)
    uncounted_times: Mapping[int, Floats] = field(default_factory=dict)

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
        names = self.chosen_names(options.only, options.in_region)
        return [
            Case(
                species,
                region,
                taxon,
                self.rows.take(np.asarray(self._places.get(position, []), np.intp)),
                self.several_years,
                self.population,
                self.uncounted_times.get(position, np.empty(0)),
            )
            for position, species, region, taxon in names.itertuples()
        ]

    def species(self, options: CaseOptions) -> list[str]:
        """The species of those cases. A file with no species column has the one name `""`."""
        names = self.chosen_names(options.only, options.in_region)["species"]
        return list(dict.fromkeys(name or "" for name in names))

    @cached_property
    def _places(self) -> Mapping[Hashable, ArrayLike]:
        return self.rows.groupby("case").indices

    def chosen_names(self, only: str | None, in_region: str | None) -> pd.DataFrame:
        """The rows of `names` with this species and region. None stands for any."""
        names = self.names
        for column, setting, wanted in (("species", "only", only), ("region", "in_region", in_region)):
            if wanted is not None:
                names = names[names[column] == self._spelled(wanted, column, setting)]
        if names.empty:
            raise InputError(
                f"“{only}” has no rows in “{in_region}”. Choose another region.", setting="in_region"
            )
        return names

    def _spelled(self, wanted: str, column: str, setting: str) -> str:
        if (self.names[column] == wanted).any():
            return wanted
        known = list(self.names[column].dropna().unique())
        if not known:
            raise InputError(f"To pick out “{wanted}”, name the {column} column.", setting=column)
        folded = wanted.strip().casefold()
        alike = [label for label in known if label.casefold() == folded or label == self.aliases.get(folded)]
        if len(alike) != 1:
            raise InputError(
                f"There is no {column} “{wanted}” in these rows. They have {listed(known, 8)}.",
                setting=setting,
            )
        return alike[0]

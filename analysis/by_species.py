"""What a step has found for each species of a survey, before the findings are gathered."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

import pandas as pd

from analysis.results import Tidy

WholeT = TypeVar("WholeT")
PartT = TypeVar("PartT")


@dataclass(frozen=True, eq=False, kw_only=True)
class SpeciesList(Tidy):
    """The species to take in turn: `records` counts each one's hauls or animals, by its name.

    A file with no species column has the one name "".
    """

    records: pd.Series

    def names(self) -> list[str]:
        return list(self.records.index)


@dataclass(frozen=True)
class Failure:
    """Stands in for the findings of a species that gave none."""

    reason: str


@dataclass(frozen=True, eq=False)
class BySpecies(Generic[WholeT, PartT]):
    """The table that lists the species, and the `outcomes` of those that have finished, in its order."""

    whole: WholeT
    outcomes: Mapping[str, PartT | Failure]

    @property
    def found(self) -> dict[str, PartT]:
        return {name: part for name, part in self.outcomes.items() if not isinstance(part, Failure)}

    @property
    def failures(self) -> dict[str, str]:
        return {name: part.reason for name, part in self.outcomes.items() if isinstance(part, Failure)}

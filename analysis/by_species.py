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

    def names(self, options: object = None) -> list[str]:
        """All of them, whatever a step's `options`."""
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


def stacked(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The species' tables as one, with the column `species` first."""
    filled = {name: table for name, table in tables.items() if len(table)} or tables
    whole = pd.concat(filled.values(), keys=list(filled), names=["species", None])
    return whole.reset_index("species").reset_index(drop=True)

"""Spreads a step that runs for each species over several runners.

The species are dealt into lanes, and each lane is a job. Every species' part is cached as it finishes. So a
lane can give up its turn and lose nothing, a cancelled run picks up where it stopped, and a page can show
the species that are done. The last lane to finish gathers the parts into the step's result.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from threading import Event
from typing import Any

from analysis.by_species import SpeciesList
from analysis.errors import InputError
from analysis.results import Result
from analysis.settings import Settings
from analysis.work import Work
from service.analyses.each_species import EachSpecies
from service.analyses.steps import Analysis
from service.jobs.tickets import Lane
from service.result_cache import ResultCache, key_for
from service.store.dataset import DataSet

_LIST = "list of species"


@dataclass(frozen=True)
class Lanes:
    """One such step on one data set, with these settings."""

    cache: ResultCache
    dataset: DataSet
    analysis: Analysis
    step: EachSpecies
    settings: Settings

    @cached_property
    def key(self) -> str:
        """The key of the step's result."""
        return self.cache.result_key(self.dataset, self.analysis, self.step, self.settings)

    def keys(self, count: int) -> dict[str, Lane]:
        """So many lanes, each by the key of its ticket. That key is in the cache once the lane is done."""
        return {self._key_of(lane): lane for lane in (Lane(number, count) for number in range(count))}

    def unfinished(self, count: int) -> dict[str, Lane | None]:
        """The jobs still needed. If lanes ended at the same moment, none gathered, so one more job does."""
        lanes = {key: lane for key, lane in self.keys(count).items() if self.cache.stored(key) is None}
        return dict(lanes) or {self.key: None}

    def run(self, lane: Lane | None, work: Work, gives_way: Callable[[], bool]) -> None:
        """Work off a lane. `gives_way` is asked after each species, and true ends the lane's turn."""
        if self.cache.stored(self.key) is not None:
            return
        if lane is None:
            self._gather(work)
            return
        over = Event()

        def take(species: str, own: Work) -> None:
            if not over.is_set() and self.cache.stored(self._part_key(species)) is None:
                self._part(species, own)
                if gives_way():
                    over.set()

        work.map(take, self._names[lane.number :: lane.of])
        if over.is_set():
            return
        if list(self.unfinished(lane.of).values()) == [lane]:
            self._gather(work.part(1, 1))
        self.cache.keep(self._key_of(lane), True)

    def so_far(self) -> Result | None:
        """The result for the species that have finished, once a lane has listed them. It reads no survey."""
        if isinstance(whole := self.cache.stored(self._key_of(_LIST)), InputError):
            raise whole
        if whole is None:
            return None
        names = self.step.species_in(whole, self.settings)
        parts = {name: self.cache.stored(self._part_key(name)) for name in names}
        done = {name: part for name, part in parts.items() if part is not None}
        return self.step.gathered(whole, done, self.settings)

    def _gather(self, work: Work) -> None:
        # A full cache may have let go of a part.
        parts = work.map(self._part, self._names)
        outcomes = dict(zip(self._names, parts, strict=True))
        self.cache.keep(self.key, self.step.gathered(self._whole, outcomes, self.settings))

    def _part(self, species: str, work: Work) -> Any:
        if (part := self.cache.stored(key := self._part_key(species))) is None:
            part = self.step.part(species, self.cache.survey(self.dataset), self._whole, self.settings, work)
            self.cache.keep(key, part)
        return part

    @cached_property
    def _whole(self) -> Any:
        try:
            whole = self.cache.tidy(self.dataset, self.analysis, self.step, self.settings)
        except InputError as refusal:
            # It may carry a question, which a job's message cannot.
            self.cache.keep(self._key_of(_LIST), refusal)
            raise
        if isinstance(whole, SpeciesList):
            self.cache.keep(self._key_of(_LIST), whole)
        return whole

    @cached_property
    def _names(self) -> list[str]:
        return list(self.step.species_in(self._whole, self.settings))

    def _part_key(self, species: str) -> str:
        return key_for(self.dataset, self.analysis.name, self.step.key_of(species, self.settings))

    def _key_of(self, what: Lane | str) -> str:
        return key_for(self.dataset, self.key, repr(what))

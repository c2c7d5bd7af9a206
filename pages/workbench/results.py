"""The results that a selection has now, and the background steps that it still lacks."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from analysis.results import HEADLINE, Check, Result
from components.blocks import Action, Block, Checklist, Folded, SideBySide, Text, flattened, folded
from components.presentation import Section
from pages.workbench.checks import as_quiet, passes_among, warnings_among
from pages.workbench.selection import Selection
from service.analyses.each_species import EachSpecies
from service.analyses.steps import Step
from service.jobs.lanes import Lanes
from service.jobs.tickets import MOST_TICKETS_EACH, Lane
from service.state import current_service

# A page may wait for three steps with lanes, and others beside them.
_MOST_LANES = MOST_TICKETS_EACH // 4


class Results:
    def __init__(self, selection: Selection) -> None:
        self._selection = selection
        self._cache = current_service().cache
        self._presentation = selection.layers.presentation
        self._main = self._presentation.main
        self._steps = selection.analysis.steps_for(selection.settings, previews=True)
        self._found: dict[str, Result | None] = {}
        self._merged: dict[frozenset[Step], Result] = {}
        self._cache.check_size(selection.settings)

    def key(self, step: Step) -> str:
        selection = self._selection
        return self._cache.result_key(selection.dataset, selection.analysis, step, selection.settings)

    def all_keys(self) -> list[str]:
        """The keys of every job that these settings can have."""
        lanes = [key for step in self._steps if (own := self._lanes(step)) for key in own.keys(self._count)]
        return [*map(self.key, self._steps), *lanes]

    def jobs(self, step: Step) -> dict[str, Lane | None]:
        """The jobs that would finish a step, by key: one, or else its lanes."""
        return lanes.unfinished(self._count) if (lanes := self._lanes(step)) else {self.key(step): None}

    def lacking(self, steps: Collection[Step]) -> list[Step]:
        return [step for step in self._steps if self._wanted(step, steps) and self._of(step) is None]

    def merged(self, steps: Collection[Step]) -> Result:
        if (key := frozenset(steps)) not in self._merged:
            self._merged[key] = self._merge(steps)
        return self._merged[key]

    def blocks_of(self, section: Section) -> Sequence[Block]:
        """The section's own blocks, with the checks and notes that only its steps gave."""
        main = self.merged(self._main.steps)
        result = self.merged(self._main.steps + section.steps)
        blocks = list(section.build(result, self._selection.settings))
        if section is self._main:
            remedies = self._remedies(result)
            urgent = [SideBySide(remedies[name]) for name in self._presentation.urgent if name in remedies]
            return [*filter(None, [result.verdicts.get(HEADLINE)]), *urgent[:1], *blocks]
        everything = flattened(blocks)
        shown = [check for block in everything if isinstance(block, Checklist) for check in block.checks]
        checks = [check for check in result.checks.values() if check not in (*shown, *main.checks.values())]
        said = {*main.notes, *(block.text for block in everything if isinstance(block, Text))}
        notes = as_quiet([note for note in result.notes if note not in said])
        folds = next((place for place, block in enumerate(blocks) if isinstance(block, Folded)), len(blocks))
        return [
            *blocks[:folds],
            *warnings_among(checks),
            *blocks[folds:],
            *passes_among(checks),
            *folded(f"Notes ({len(notes)})", notes),
        ]

    def remedies_in(self, section: Section) -> dict[Check, Sequence[Action]]:
        result = self.merged(self._main.steps + section.steps)
        return {result.checks[name]: actions for name, actions in self._remedies(result).items()}

    def _lanes(self, step: Step) -> Lanes | None:
        if not isinstance(step, EachSpecies):
            return None
        selection = self._selection
        return Lanes(self._cache, selection.dataset, selection.analysis, step, selection.settings)

    @cached_property
    def _count(self) -> int:
        # A board that is out of reach is reported when the jobs are put on it.
        with suppress(Exception):
            return current_service().board.lanes(_MOST_LANES)
        return 1

    def _merge(self, steps: Collection[Step]) -> Result:
        selection = self._selection
        shown = [step for step in self._steps if step in steps or step in self._main.steps]
        reading = selection.analysis.reading(selection.survey, selection.settings, shown)
        result = replace(reading, seed=selection.settings.seed)
        for step in self._steps:
            if self._wanted(step, steps) and (part := self._of(step)) is not None:
                result = step.merge(result, part)
        urgent = {name: result.checks[name] for name in self._presentation.urgent if name in result.checks}
        return selection.survey.with_own_lines(replace(result, checks={**urgent, **result.checks}))

    def _remedies(self, result: Result) -> dict[str, Sequence[Action]]:
        warned = {name for name, check in result.checks.items() if check.status != "ok"}
        offered = self._presentation.remedies(result, self._selection.settings)
        return {name: actions for name, actions in offered.items() if name in warned}

    def _wanted(self, step: Step, steps: Collection[Step]) -> bool:
        """A preview counts only until the step that follows it has finished."""
        if step not in steps or not step.preview:
            return step in steps
        return self._of(self._steps[self._steps.index(step) + 1]) is None

    def _of(self, step: Step) -> Result | None:
        if step.name not in self._found:
            self._found[step.name] = self._find(step)
        return self._found[step.name]

    def _find(self, step: Step) -> Result | None:
        selection = self._selection
        if not step.background:
            return self._cache.quick(selection.dataset, selection.analysis, step, selection.settings)
        return self._cache.stored(self.key(step))

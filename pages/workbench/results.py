"""The results that a selection has now, and the background steps that it still lacks."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from analysis.results import HEADLINE, Check, Result
from components.blocks import Action, Block, Checklist, Text, flattened, folded
from components.presentation import Section, as_read, warnings_among, with_paper_method, with_warnings
from pages.workbench.checks import as_quiet, passes_among
from pages.workbench.selection import Selection
from service.analyses.each_species import EachSpecies
from service.analyses.steps import Step
from service.jobs.lanes import Lanes
from service.jobs.tickets import MOST_TICKETS_EACH, Lane
from service.state import current_service

# A page may wait for three steps with lanes, and others beside them.
_MOST_LANES = MOST_TICKETS_EACH // 4
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z])")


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

    def whole(self, steps: Collection[Step]) -> Result:
        """What these steps have so far."""
        if (key := frozenset(steps)) not in self._merged:
            self._merged[key] = self._merge(steps)
        return self._merged[key]

    def merged(self, steps: Collection[Step]) -> Result:
        """The part of that which the reader sees."""
        return as_read(self.whole(steps), self._selection.settings)

    def blocks_of(self, section: Section) -> Sequence[Block]:
        """The section's own blocks, with the checks and notes that only its steps gave."""
        main = self.merged(self._main.steps)
        result = self.merged(self._main.steps + section.steps)
        blocks = section.blocks(result, self._selection.settings)
        if section is self._main:
            urgent = warnings_among(self._most_urgent(result))
            return [*filter(None, [result.verdicts.get(HEADLINE)]), *urgent, *blocks]
        everything = flattened(blocks)
        shown = [check for block in everything if isinstance(block, Checklist) for check in block.checks]
        checks = [one for one in result.checklist().values() if one not in (*shown, *main.checks.values())]
        said = {*main.notes, *(block.text for block in everything if isinstance(block, Text))}
        notes = as_quiet([note for note in result.notes if note not in said])
        return [
            *with_warnings(blocks, checks),
            *passes_among(checks),
            *folded(f"Notes ({len(notes)})", notes),
        ]

    def every_block_of(self, section: Section) -> Sequence[Block]:
        """All that the section can show, the paper's own method too."""
        settings = with_paper_method(self._selection.settings)
        return section.build(self.whole(self._main.steps + section.steps), settings)

    def remedies_in(self, section: Section) -> dict[Check, Sequence[Action]]:
        result = self.merged(self._main.steps + section.steps)
        remedies = {result.checks[name]: actions for name, actions in self._remedies(result).items()}
        return remedies | self._most_urgent(result)

    def _most_urgent(self, result: Result) -> dict[Check, Sequence[Action]]:
        """The first urgent warning that has buttons, cut to two sentences, and those buttons."""
        remedies = self._remedies(result)
        for name in self._presentation.urgent:
            if name in remedies:
                check = result.checks[name]
                return {replace(check, text=" ".join(_SENTENCE_END.split(check.text)[:2])): remedies[name]}
        return {}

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

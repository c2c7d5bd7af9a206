"""How one analysis is laid out as sections, for the page and the report alike."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic

from analysis.results import Check, Result
from analysis.settings import Settings, shows_paper
from components.blocks import Action, Block, Checklist, Folded, flattened, without_blanks
from service.analyses.steps import AnyStep, always
from surveys.views.tidier import SettingsT


def as_read(result: Result, settings: Settings) -> Result:
    """The result for a reader, who gets the paper's own method only by asking. Scripts get all of it."""
    return result if shows_paper(settings) else result.without_paper()


def with_paper_method(settings: SettingsT) -> SettingsT:
    return settings.model_copy(update={"paper_method": True})


def warnings_among(checks: Iterable[Check]) -> list[Block]:
    warnings = [check for check in checks if check.status != "ok"]
    return [Checklist(warnings)] if warnings else []


def with_warnings(blocks: Sequence[Block], checks: Iterable[Check]) -> list[Block]:
    """A tab's blocks with those of its own warnings that they lack, before the first fold."""
    shown = [check for block in flattened(blocks) if isinstance(block, Checklist) for check in block.checks]
    folds = next((place for place, block in enumerate(blocks) if isinstance(block, Folded)), len(blocks))
    return [*blocks[:folds], *warnings_among(one for one in checks if one not in shown), *blocks[folds:]]


@dataclass(frozen=True)
class Section(Generic[SettingsT]):
    """A tab of the page and a chapter of the report.

    `build` gets the main section's steps and its own, merged in the analysis's order. Background
    steps that are still running, and steps that do not apply, are absent from that result, so it
    draws what is there. Opening the tab switches on the settings in `implies`; the report has the
    section only when they are on. An address with one of its `other_names` opens it too.

    From the main section's result, `moot` tells that a tab has nothing to say of these data, so that it
    is left out, `slight` that it has too little for a reader though scripts still get it, and `retitled`
    gives a chapter another title.
    """

    name: str
    title: str
    build: Callable[[Result, SettingsT], Sequence[Block]]
    steps: tuple[AnyStep[SettingsT], ...] = ()
    implies: Mapping[str, Any] = field(default_factory=dict)
    applies: Callable[[SettingsT], bool] = always
    other_names: tuple[str, ...] = ()
    moot: Callable[[Result], bool] = lambda result: False
    slight: Callable[[Result], bool] = lambda result: False
    retitled: Callable[[Result], str] = lambda result: ""

    def is_hidden(self, result: Result) -> bool:
        return self.moot(result) or self.slight(result)

    def blocks(self, result: Result, settings: SettingsT) -> list[Block]:
        """What a reader sees of the section."""
        return without_blanks(self.build(as_read(result, settings), settings))


@dataclass(frozen=True)
class Presentation(Generic[SettingsT]):
    """The page adds the headline above `main`, and the checklist and notes below it.

    `methods` words the settings used as a paragraph for a paper; `references` are the works it may cite.
    `remedies` gives buttons for warnings, by the check's name. The `urgent` checks can change the answer:
    they lead the checklist in this order, and the first that has buttons also shows under the headline.
    `of_paper` names the tables, and the columns as `table.column`, that a printout has only on request.
    `report` makes the HTML report from a finished analysis, where that is not the sections one after another.
    """

    main: Section[SettingsT]
    tabs: tuple[Section[SettingsT], ...]
    methods: Callable[[Result, SettingsT], str]
    references: tuple[str, ...]
    remedies: Callable[[Result, SettingsT], Mapping[str, Sequence[Action]]]
    urgent: tuple[str, ...] = ()
    of_paper: Collection[str] = ()
    report: Callable[[Any], str] | None = None

"""How one analysis is laid out as sections, for the page and the report alike."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic

from analysis.results import Result
from components.blocks import Action, Block
from service.analyses.steps import AnyStep, always
from surveys.views.tidier import SettingsT


@dataclass(frozen=True)
class Section(Generic[SettingsT]):
    """A tab of the page and a chapter of the report.

    `build` gets the main section's steps and its own, merged in the analysis's order. Background
    steps that are still running, and steps that do not apply, are absent from that result, so it
    draws what is there. Opening the tab switches on the settings in `implies`; the report has the
    section only when they are on. An address with one of its `other_names` opens it too.

    From the main section's result, `moot` tells that a tab has nothing to say of these data, so that it
    is left out, and `retitled` gives a chapter another title.
    """

    name: str
    title: str
    build: Callable[[Result, SettingsT], Sequence[Block]]
    steps: tuple[AnyStep[SettingsT], ...] = ()
    implies: Mapping[str, Any] = field(default_factory=dict)
    applies: Callable[[SettingsT], bool] = always
    other_names: tuple[str, ...] = ()
    moot: Callable[[Result], bool] = lambda result: False
    retitled: Callable[[Result], str] = lambda result: ""


@dataclass(frozen=True)
class Presentation(Generic[SettingsT]):
    """The page adds the headline above `main`, and the checklist and notes below it.

    `methods` words the settings used as a paragraph for a paper; `references` are the works it cites.
    `remedies` gives buttons for warnings, by the check's name. The `urgent` checks can change the answer:
    they lead the checklist in this order, and the first one's buttons also show under the headline.
    `report` makes the HTML report from a finished analysis, where that is not the sections one after another.
    """

    main: Section[SettingsT]
    tabs: tuple[Section[SettingsT], ...]
    methods: Callable[[Result, SettingsT], str]
    references: tuple[str, ...]
    remedies: Callable[[Result, SettingsT], Mapping[str, Sequence[Action]]]
    urgent: tuple[str, ...] = ()
    report: Callable[[Any], str] | None = None

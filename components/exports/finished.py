"""A finished analysis with everything that an export says about it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from analysis.results import Result
from analysis.settings import Settings
from components.catalogue import COMMANDS
from components.presentation import Presentation, as_read
from service.analyses.steps import Analysis
from surveys.options import Source


@dataclass(frozen=True, eq=False)
class FinishedAnalysis:
    """`name` is the analysis's and `title` the data set's. `result` holds every step that applies.

    `file_hashes` maps each file's name to its SHA-256. `facts` are the survey's, and `presets` are the
    survey's for this analysis.
    """

    name: str
    title: str
    source: Source
    settings: Settings
    result: Result
    file_hashes: Mapping[str, str]
    facts: Mapping[str, str]
    presets: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def as_read(self) -> Result:
        return as_read(self.result, self.settings)

    @property
    def analysis(self) -> Analysis[Any]:
        return COMMANDS[self.name].load().analysis

    @property
    def presentation(self) -> Presentation[Any]:
        return COMMANDS[self.name].load().presentation

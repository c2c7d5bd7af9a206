"""A finished analysis with everything that an export says about it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from analysis.results import Result
from analysis.settings import Settings
from components.catalogue import COMMANDS
from components.presentation import Presentation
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

    @property
    def analysis(self) -> Analysis[Any]:
        return COMMANDS[self.name].load().analysis

    @property
    def presentation(self) -> Presentation[Any]:
        return COMMANDS[self.name].load().presentation

"""How a survey becomes the tidy table of an analysis."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from analysis.results import Tidy
from analysis.settings import Settings
from surveys.survey import Survey

SettingsT = TypeVar("SettingsT", bound=Settings)
OptionsT = TypeVar("OptionsT")
TidyT = TypeVar("TidyT", bound=Tidy)


@dataclass(frozen=True)
class Tidier(Generic[SettingsT, OptionsT, TidyT]):
    """Tidies a survey with `run`, which sees only what `options` picks from the settings."""

    options: Callable[[SettingsT], OptionsT]
    run: Callable[[Survey, OptionsT], TidyT]

    def __call__(self, survey: Survey, settings: SettingsT) -> TidyT:
        return self.run(survey, self.options(settings))

    def key(self, settings: SettingsT) -> str:
        """Equal for all settings that give the same tidy table."""
        return f"{self.run.__module__}.{self.run.__qualname__}: {self.options(settings)!r}"

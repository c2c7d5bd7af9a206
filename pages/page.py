"""What an analysis gives to the page that all three share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic

from components.controls import Control, Fold
from surveys.survey import Survey
from surveys.tidy.tidier import SettingsT


@dataclass(frozen=True)
class AnalysisPage(Generic[SettingsT]):
    """Both functions run on every change of a control, so they must be quick, even with roles unset.

    `suggest` gives first choices, such as the commonest species, for settings that the user has not
    touched. The page adds the data set, the row filters, the seed, and every column role that
    `controls` leaves out. `resets` names the choices that a change of a setting makes meaningless:
    {"period": ("before", "after")}.
    """

    controls: Callable[[Survey, SettingsT], Sequence[Control | Fold]]
    suggest: Callable[[Survey, SettingsT], Mapping[str, Any]]
    resets: Mapping[str, tuple[str, ...]]

"""The controls of an analysis page, as descriptions.

`name` is the setting that a control sets. Its value comes from the current settings and its
explanation from that setting's description. `options` maps each value to its wording.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic

from surveys.survey import Survey
from surveys.views.tidier import SettingsT

_BARE_CODE = re.compile(r"(?:(?:AphiaID|TSN|NODC|Code) )?\d+")


@dataclass(frozen=True)
class _Labelled:
    """An `idle` control has no use at present. It shows only while its setting is in force."""

    name: str
    label: str
    idle: bool = field(default=False, kw_only=True)


@dataclass(frozen=True)
class Select(_Labelled):
    """One of a list, or several. With `empty`, the wording for no choice, it can be cleared."""

    options: Mapping[str, str]
    multiple: bool = False
    empty: str | None = None


@dataclass(frozen=True)
class Segments(_Labelled):
    """One of two to four short options, all in view."""

    options: Mapping[str, str]


@dataclass(frozen=True)
class Values(_Labelled):
    """Several values, picked from `suggestions` or typed: those of a `column`, or quantities in a `unit`."""

    suggestions: Sequence[str] = ()
    placeholder: str = ""
    column: str | None = None
    unit: str = ""


@dataclass(frozen=True)
class Entry(_Labelled):
    """Typed text or a number, which the settings validate. The `unit` may be typed after it."""

    placeholder: str = ""
    unit: str = ""


@dataclass(frozen=True)
class Switch(_Labelled):
    """On or off."""


Control = Select | Segments | Values | Entry | Switch
SEED = Entry("seed", "Seed for random numbers")


@dataclass(frozen=True)
class Fold:
    """Controls that are folded away, unless `open` or the tab named `tab` is showing."""

    title: str
    controls: Sequence[Control]
    open: bool = False
    tab: str | None = None


def shown_if(useful: object, *controls: Control) -> list[Control]:
    """The controls, idle unless they are `useful`. Leaving one out could hide a setting that is in force."""
    return [control if useful else replace(control, idle=True) for control in controls]


def named(values: Sequence[str]) -> dict[str, str]:
    """Options that are their own wording."""
    return {value: value for value in values}


def named_first(species: Sequence[str]) -> dict[str, str]:
    """Species as options, with those that have only a code after those that have a name."""
    return named(sorted(species, key=lambda label: bool(_BARE_CODE.fullmatch(label))))


@dataclass(frozen=True)
class AnalysisPage(Generic[SettingsT]):
    """The controls that an analysis gives to the page that all three share.

    Both functions run on every change of a control, so they must be quick, even with roles unset.

    `suggest` gives first choices, such as the commonest species, for settings that the user has not
    touched. It never gives a role, since the Data page would not show that. The page adds the data set, the
    row filters, the switch for the paper's method, and every column role that `controls` leaves out;
    `controls` has one for every other setting. `resets` names the choices that a change of a setting makes
    meaningless: {"period": ("before", "after")}.
    """

    controls: Callable[[Survey, SettingsT], Sequence[Control | Fold]]
    suggest: Callable[[Survey, SettingsT], Mapping[str, Any]]
    resets: Mapping[str, tuple[str, ...]]

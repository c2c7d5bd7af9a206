"""Keeps the parts of the typed survey with the survey, so that each is built once."""

import functools
from collections.abc import Callable, Hashable
from typing import TypeVar

from surveys.cells.column import remembered
from surveys.survey import Survey

Choices = TypeVar("Choices", bound=Hashable)
Part = TypeVar("Part")
# A part can be as large as the survey. With two, going back to the last columns or filters costs nothing.
_KEPT = 2


def built_once(build: Callable[[Survey, Choices], Part]) -> Callable[[Survey, Choices], Part]:
    """Cache what is built from a survey for the latest choices of columns and filters. Never change it."""

    @remembered
    def parts_of(survey: Survey) -> dict[Choices, Part]:
        return {}

    @functools.wraps(build)
    def recall(survey: Survey, choices: Choices) -> Part:
        parts = parts_of(survey)
        if (part := parts.pop(choices, None)) is None:
            part = build(survey, choices)
        parts[choices] = part
        for older in list(parts)[:-_KEPT]:
            parts.pop(older, None)
        return part

    return recall

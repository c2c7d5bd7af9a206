"""The file's clock is a fact that is never guessed, so the user's answer is kept with the data set."""

from contextlib import suppress

from analysis.errors import InputError
from pages import edits
from pages.workbench.selection import Selection
from service.choices import stored_choices
from surveys.model.clock import parse_clock

CLOCK = "clock"


def keep_first_answer(selection: Selection) -> None:
    if (edit := _storing(selection)) and not _stored(selection):
        edits.apply(selection.dataset.id, edit)


def later_answer(selection: Selection) -> dict[str, object] | None:
    """The edit that would store a clock that the user is only trying."""
    edit = _storing(selection)
    return edit if edit and _stored(selection) else None


def _stored(selection: Selection) -> str | None:
    return stored_choices(selection.analysis.name, selection.dataset, selection.survey).get(CLOCK)


def _storing(selection: Selection) -> dict[str, object] | None:
    clock = getattr(selection.settings, CLOCK, None)
    if clock and selection.dataset.workspace and not selection.read_only:
        with suppress(InputError):
            parse_clock(clock)
            if clock != _stored(selection):
                return {"set": {f"{edits.ROLE}{selection.analysis.name}:{CLOCK}": clock}}
    return None

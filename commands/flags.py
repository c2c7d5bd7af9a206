"""Flags made from a settings class, so that a new setting needs no code here.

Every value reaches the class as typed, which validates it just as it does a URL's.
"""

import inspect
from collections.abc import Callable, Sequence
from typing import Annotated, Any, Literal, get_args, get_origin

import typer
from pydantic.fields import FieldInfo
from rich.markup import escape

from analysis.settings import Options, Role, allowed_types
from surveys.options import OTHER_FILES

COLUMNS_PANEL = "Columns (guessed from the headers, unless you name them)"
FILES_PANEL = "Other files"
_LONGEST_CHOICES = 12


def flag(setting: str) -> str:
    return "--" + setting.replace("_", "-")


def _parameter(name: str, kind: Any, *spellings: str, **option: Any) -> inspect.Parameter:
    annotation = Annotated[kind | None, typer.Option(*spellings, show_default=False, **option)]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


FILE_FLAGS = [
    _parameter(
        "join",
        list[str],
        metavar="FILE",
        help=f"{OTHER_FILES['join']} Repeatable.",
        rich_help_panel=FILES_PANEL,
    ),
    _parameter(
        "hauls",
        str,
        metavar="FILE",
        help=OTHER_FILES["hauls"],
        rich_help_panel=FILES_PANEL,
    ),
    _parameter(
        "add",
        list[str],
        metavar="FILE",
        help=f"{OTHER_FILES['add']} Repeatable.",
        rich_help_panel=FILES_PANEL,
    ),
]


def flags_of(options: type[Options], panel: str) -> list[inspect.Parameter]:
    """One flag for each field, the column roles first and in a help panel of their own."""
    roles = options.marked(Role)
    names = sorted(options.model_fields, key=lambda name: name not in roles)
    return [_flag_for(name, options.model_fields[name], None if name in roles else panel) for name in names]


def with_flags(command: Callable[..., None], flags: Sequence[inspect.Parameter]) -> Callable[..., None]:
    """`command`, with a signature in which Typer finds these flags in place of its `**given`."""

    def flagged(**values: Any) -> None:
        command(**values)

    own = inspect.signature(command).parameters.values()
    named = {each.name: each for each in own if each.kind is not each.VAR_KEYWORD}
    parameters = [*named.values(), *flags]
    flagged.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    flagged.__annotations__ = {each.name: each.annotation for each in parameters}
    flagged.__name__, flagged.__doc__ = command.__name__, command.__doc__
    return flagged


def _flag_for(name: str, field: FieldInfo, panel: str | None) -> inspect.Parameter:
    kinds = list(allowed_types(field.annotation))
    sentences = [field.description or ""]
    if bool in kinds:
        spelling = flag(name) if field.default is False else f"{flag(name)}/{flag('no_' + name)}"
        return _parameter(name, bool, spelling, metavar="", help=escape(sentences[0]), rich_help_panel=panel)

    choices = [str(choice) for kind in kinds if get_origin(kind) is Literal for choice in get_args(kind)]
    metavar = "COL" if panel is None else "N" if int in kinds else "NUMBER" if float in kinds else "VALUE"
    if len("|".join(choices)) > _LONGEST_CHOICES:
        sentences.append(f"One of: {', '.join(choices)}.")
    elif choices:
        metavar = "|".join(choices)
    repeatable = any(get_origin(kind) is tuple for kind in kinds)
    if repeatable:
        sentences.append("Repeatable.")
    if field.default not in (None, (), ""):
        sentences.append(f"Default: {','.join(field.default) if repeatable else field.default}.")
    return _parameter(
        name,
        list[str] if repeatable else str,
        flag(name),
        metavar=metavar,
        help=escape(" ".join(sentences)),
        rich_help_panel=panel or COLUMNS_PANEL,
    )

"""The Python functions' options, made from the settings, for `help()` and for editors.

`python -m commands.signatures > catchlight.pyi` writes the stub that editors read.
"""

import inspect
import json
import sys
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeVar, get_args, get_origin

from pydantic.fields import FieldInfo

from analysis.settings import Role, allowed_types
from components.catalogue import COMMANDS, SUMMARY
from surveys.options import OTHER_FILES, ReadOptions

Function = TypeVar("Function", bound=Callable[..., Any])

_WIDTH = 100
_ABOUT = """\
`file` is a path or a pandas DataFrame, or a list of those that make one survey. With no column
option, the columns are guessed from the headers; once you name one, only those you name count.
Raises InputError on bad input."""
_ABOUT_SUMMARY = """\
`file` is a path or a pandas DataFrame, or a list of those that make one survey. Columns that
you do not name are guessed from the headers. Raises InputError on bad input."""
_STUB_HEAD = '''\
"""Written by `python -m commands.signatures > catchlight.pyi`. Do not edit."""

from collections.abc import Iterable, Sequence
from typing import Literal, TypeAlias

from analysis.errors import InputError
from commands.functions import Data
from commands.notebook import Result

__all__ = ["InputError", "Result", "__version__", "diurnal", "growth", "summary", "weights"]
__version__: str

Value: TypeAlias = str | float
'''


@dataclass(frozen=True)
class Option:
    """One keyword argument. `hint` is its type, as source code."""

    name: str
    hint: str
    default: Any
    description: str


def options_of(analysis: str) -> list[Option]:
    """The column roles, the other settings, the other files, and how to read them."""
    settings = COMMANDS[analysis].settings
    names = sorted(settings.model_fields, key=lambda name: name not in settings.roles())
    return [
        *(_option(name, settings.model_fields[name]) for name in names),
        Option("join", "Data | Iterable[Data] | None", None, OTHER_FILES["join"]),
        Option("hauls", "Data | None", None, OTHER_FILES["hauls"]),
        Option("add", "Data | Iterable[Data] | None", None, OTHER_FILES["add"]),
        *(_option(name, field) for name, field in ReadOptions.model_fields.items()),
    ]


def documented(function: Function) -> Function:
    """Give the function of an analysis a signature and a docstring that name every option."""
    keyword, options = inspect.Parameter.KEYWORD_ONLY, options_of(function.__name__)
    parameters = [inspect.Parameter(option.name, keyword, default=option.default) for option in options]
    file = inspect.Parameter("file", inspect.Parameter.POSITIONAL_ONLY)
    function.__signature__ = inspect.Signature([file, *parameters])  # type: ignore[attr-defined]
    function.__doc__ = _docstring(function.__name__)
    return function


def stub() -> str:
    """The text of catchlight.pyi."""
    lines = [_STUB_HEAD]
    for name in COMMANDS:
        lines += [f"def {name}(", "    file: Data | Sequence[Data],", "    /,", "    *,"]
        lines += [f"    {each.name}: {each.hint} = {_source(each.default)}," for each in options_of(name)]
        lines += [") -> Result:", textwrap.indent(f'"""{_docstring(name)}\n"""\n', "    ")]
    return "\n".join(lines)


def _option(name: str, field: FieldInfo) -> Option:
    kinds = list(allowed_types(field.annotation))
    choices = [choice for kind in kinds if get_origin(kind) is Literal for choice in get_args(kind)]
    if choices:
        numbers = [int(choice) for choice in choices if choice.isdigit()]
        hint = f"Literal[{', '.join(map(_source, choices + numbers))}]"
    else:
        text = "str" if any(isinstance(mark, Role) for mark in field.metadata) else "Value"
        hint = next((kind.__name__ for kind in (bool, int, float) if kind in kinds), text)
    if any(get_origin(kind) is tuple for kind in kinds):
        hint = f"{hint} | Iterable[{hint}]"
    default = None if field.default == () else field.default
    return Option(name, f"{hint} | None", default, field.description or "")


def _docstring(analysis: str) -> str:
    described = [
        textwrap.fill(f"{option.name}: {option.description}", _WIDTH, subsequent_indent="    ")
        for option in options_of(analysis)
    ]
    arguments = textwrap.indent("\n".join(described), "    ")
    about = _ABOUT_SUMMARY if analysis == SUMMARY else _ABOUT
    return f"{COMMANDS[analysis].summary}\n\n{about}\n\nArgs:\n{arguments}"


def _source(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else repr(value)


if __name__ == "__main__":
    sys.stdout.buffer.write(stub().encode())

"""The command line that gives the same numbers again."""

import os
import re
import shlex
import shutil
import sys
import sysconfig
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal, get_args

from analysis.settings import CommaList, Options, Settings, comma_list
from service.config import load_config
from surveys.options import NamedFile, Source

Shell = Literal["posix", "powershell"]
OWN_SHELL: Shell = "powershell" if os.name == "nt" else "posix"
ELSEWHERE = "In a downloaded copy of Catchlight, scripts/run or run-windows.cmd can stand for the program."

_SPLITS_AT_COMMAS = get_args(CommaList)[1]
_PLAIN_IN_POWERSHELL = re.compile(r"--[a-z0-9-]+|[A-Za-z_][A-Za-z0-9_./-]*|0|[1-9][0-9]*")
# PowerShell also ends a string at a curly quote.
_POWERSHELL_QUOTES = re.compile("['‘’‚‛]")


def command_line(
    analysis: str,
    source: Source,
    settings: Settings,
    *,
    shell: Shell = OWN_SHELL,
    presets: Mapping[str, Any] | None = None,
) -> str:
    """To be run in a folder that holds the files under their own names.

    Every role in use is named, so nothing is guessed. Give the survey's `presets` for this analysis,
    so that one that the user has undone is undone by the command too.
    """
    stated = [name for name in type(settings).model_fields if name in {*settings.changed(), *(presets or {})}]
    if not (settings.missing_roles(dict(settings)) or settings.names_all(dict(settings))):
        # The command would guess the roles that have no column.
        stated += [name for name in settings.roles() if name not in stated]
    stated.sort(key=lambda name: name not in settings.roles())
    words = [analysis, *map(_path, [source.file, *source.others])]
    if source.hauls:
        words += ["--hauls", _path(source.hauls)]
    for file in source.joins:
        words += ["--join", _path(file)]
    for file in source.added:
        words += ["--add", _path(file)]
    for name in source.options.changed():
        words += _flag_words(source.options, name)
    for name in dict.fromkeys([*stated, "seed"]):
        words += _flag_words(settings, name)
    return spelled(words, shell)


def spelled(words: Sequence[str], shell: Shell = OWN_SHELL) -> str:
    """Catchlight with these arguments, as the shell reads them."""
    quoted = shlex.quote if shell == "posix" else _powershell_quoted
    paths = _own_program() if shell == OWN_SHELL else []
    start = [_from_home(path, shell) or quoted(str(path)) for path in paths] or ["catchlight"]
    # PowerShell takes a quoted path for text, unless it is told to run it.
    return " ".join(["&"] * (shell == "powershell" and bool(paths)) + start + list(map(quoted, words)))


def for_each_shell(spell: Callable[[Shell], str]) -> list[str]:
    """The command, then PowerShell's if that differs. One with the program's path is for this computer."""
    shells: list[Shell] = [OWN_SHELL] if _own_program() else ["posix", "powershell"]
    return list(dict.fromkeys(map(spell, shells)))


def _own_program() -> list[Path]:
    """What starts this copy of Catchlight, or nothing if its name does. A server's users have their own."""
    installed, on_path = (
        shutil.which("catchlight", path=sysconfig.get_path("scripts")),
        shutil.which("catchlight"),
    )
    if load_config().many_users or (installed and on_path and Path(on_path).samefile(installed)):
        return []
    return [Path(installed)] if installed else [Path(sys.executable), Path(__file__).parents[2] / "cli.py"]


def _from_home(path: Path, shell: Shell) -> str | None:
    """The path without the user's name in it, since reports are passed on."""
    with suppress(ValueError, RuntimeError):
        rest = str(path.relative_to(Path.home()))
        return (
            f"~/{shlex.quote(rest)}" if shell == "posix" else f"(Join-Path $HOME {_powershell_quoted(rest)})"
        )
    return None


def _path(file: NamedFile) -> str:
    return f"./{file.name}" if file.name.startswith("-") else file.name


def _flag_words(options: Options, name: str) -> Iterator[str]:
    flag, value = name.replace("_", "-"), getattr(options, name)
    if isinstance(value, bool):
        yield f"--{flag}" if value else f"--no-{flag}"
        return
    if _SPLITS_AT_COMMAS in type(options).model_fields[name].metadata:
        value = comma_list(value)
    for item in (value or [None]) if isinstance(value, tuple) else [value]:
        text = "" if item is None else str(item)
        # Joined to its flag, a value is neither taken for a flag nor dropped by a shell for being empty.
        yield from [f"--{flag}={text}"] if text[:1] in ("", "-") else [f"--{flag}", text]


def _powershell_quoted(word: str) -> str:
    if _PLAIN_IN_POWERSHELL.fullmatch(word):
        return word
    return "'" + _POWERSHELL_QUOTES.sub(r"\g<0>\g<0>", word) + "'"

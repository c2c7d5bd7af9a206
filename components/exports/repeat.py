"""The command line that gives the same numbers again."""

import re
import shlex
from collections.abc import Iterator, Mapping
from typing import Any, Literal, get_args

from analysis.settings import CommaList, Options, Settings, comma_list
from surveys.options import NamedFile, Source

Shell = Literal["posix", "powershell"]

_SPLITS_AT_COMMAS = get_args(CommaList)[1]
_PLAIN_IN_POWERSHELL = re.compile(r"--[a-z0-9-]+|[A-Za-z_][A-Za-z0-9_./-]*|0|[1-9][0-9]*")
# PowerShell also ends a string at a curly quote.
_POWERSHELL_QUOTES = re.compile("['‘’‚‛]")


def command_line(
    analysis: str,
    source: Source,
    settings: Settings,
    *,
    shell: Shell = "posix",
    presets: Mapping[str, Any] | None = None,
) -> str:
    """To be run in a folder that holds the files under their own names.

    Every role in use is named, so nothing is guessed. Give the survey's `presets` for this analysis,
    so that one that the user has undone is undone by the command too.
    """
    stated = [name for name in type(settings).model_fields if name in {*settings.changed(), *(presets or {})}]
    stated.sort(key=lambda name: name not in settings.roles())
    words = ["catchlight", analysis, *map(_path, [source.file, *source.others])]
    if source.hauls:
        words += ["--hauls", _path(source.hauls)]
    for file in source.joins:
        words += ["--join", _path(file)]
    for name in source.options.changed():
        words += _flag_words(source.options, name)
    for name in dict.fromkeys([*stated, "seed"]):
        words += _flag_words(settings, name)
    return " ".join(map(shlex.quote if shell == "posix" else _powershell_quoted, words))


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

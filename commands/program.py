"""The commands, and the exit status of each outcome.

A command imports what it needs only when it runs, so that help is quick and only serving loads Dash.
"""

import errno
import os
import shlex
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated, Any

import typer

from analysis.errors import InputError
from commands import terminal
from commands.flags import FILE_FLAGS, flag, flags_of, with_flags
from components.catalogue import COMMANDS
from service.version import VERSION
from surveys.options import ReadOptions

BAD_INPUT, OWN_FAULT, CLOSED_PIPE = 2, 1, 141
DEBUG = "CATCHLIGHT_DEBUG"

Files = Annotated[
    list[str],
    typer.Argument(
        metavar="FILE...",
        help="The survey, in one file or several: CSV, Excel, Parquet, R, zip, DATRAS or Biotic.",
    ),
]
AsJson = Annotated[
    bool, typer.Option("--json", metavar="", help="Print JSON, at full precision, for a script.")
]
Out = Annotated[
    str | None,
    typer.Option(metavar="PATH", help="Write a .html report, an .xlsx workbook or a folder of CSV files."),
]
_SWITCHES = {
    name
    for layers in COMMANDS.values()
    for name, field in layers.settings.model_fields.items()
    if field.annotation is bool
}
READING_FLAGS = [*FILE_FLAGS, *flags_of(ReadOptions, "Reading the file (detected unless given)")]


def dashboard(
    context: typer.Context,
    show_version: Annotated[
        bool, typer.Option("--version", metavar="", help="Show the version and exit.")
    ] = False,
) -> None:
    """Analyse fisheries survey data. With no command, start the dashboard and open it in the browser."""
    if show_version:
        typer.echo(f"catchlight {VERSION}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        from commands import serving

        serving.open_dashboard()


def serve(
    host: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Where to listen. Default: this computer only.")
    ] = None,
    port: Annotated[int | None, typer.Option(metavar="N", help="The port to listen on.")] = None,
) -> None:
    """Serve the dashboard, for a lab or a workshop."""
    from commands import serving

    serving.serve(host, port)


def worker() -> None:
    """Run the jobs of a server that uses Celery."""
    from commands import serving

    serving.worker()


def precompute() -> None:
    """Compute the examples' results ahead of a class."""
    from commands import serving

    serving.precompute()


def inspect(files: Files, as_json: AsJson = False, **given: Any) -> None:
    """Show how a file is read: its format, columns and guessed roles, and the analyses it supports."""
    from commands.inspection import show_inspection

    show_inspection(files, given, as_json=as_json)


def example(
    name: Annotated[str, typer.Argument(metavar="NAME", help="weights, diurnal, growth or trawl.")],
    file: Annotated[str, typer.Argument(metavar="FILE", help="The CSV file to write.")],
) -> None:
    """Write a simulated example as a CSV file."""
    from commands.example import write_example

    write_example(name, file)


def analysis_command(name: str, *, with_settings: bool) -> Any:
    def command(files: Files, as_json: AsJson = False, out: Out = None, **given: Any) -> None:
        from commands.analysing import analyse

        analyse(name, files, given, as_json=as_json, out=out)

    if not with_settings:
        return with_flags(command, [])
    return with_flags(command, [*flags_of(COMMANDS[name].settings, "Settings"), *READING_FLAGS])


def program(chosen: str | None) -> typer.Typer:
    """Only the `chosen` analysis has its settings turned into flags."""
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode="rich",
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback(invoke_without_command=True)(dashboard)
    for name, listing in COMMANDS.items():
        command = analysis_command(name, with_settings=name == chosen)
        app.command(name, help=listing.summary, rich_help_panel="Analyses")(command)
    app.command(rich_help_panel="Files")(with_flags(inspect, READING_FLAGS))
    app.command(rich_help_panel="Files")(example)
    for server_command in (serve, worker, precompute):
        app.command(rich_help_panel="Server")(server_command)
    return app


def run(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit status."""
    terminal.prepare_streams()
    debugging = bool(os.environ.get(DEBUG))
    if not debugging:
        warnings.simplefilter("ignore")
    chosen = next((word for word in arguments if not word.startswith("-")), None)
    try:
        command = typer.main.get_command(program(chosen))
        # Passing the arguments also stops Typer from expanding * and % in labels on Windows.
        status = command.main(list(arguments), prog_name="catchlight", standalone_mode=False)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        status, message = _outcome(error)
        if status == OWN_FAULT and debugging:
            raise
        if isinstance(error, OSError):
            terminal.abandon_output()
        if message:
            terminal.complain(message)
    return status or 0


def _outcome(error: Exception) -> tuple[int, str]:
    if isinstance(error, InputError):
        return BAD_INPUT, f"{error} {_advice(error)}".strip()
    if isinstance(error, typer.TyperException):
        return BAD_INPUT, f"{error.format_message().rstrip('.')}. Add --help to see the choices.".replace(
            "?.", "?"
        )
    if isinstance(error, MemoryError):
        return BAD_INPUT, "This computer has too little memory for that. Use fewer rows or replicas."
    if isinstance(error, OSError):
        # Windows reports a closed pipe as an invalid argument.
        if error.errno == errno.EPIPE or (
            os.name == "nt" and error.errno == errno.EINVAL and not error.filename
        ):
            return CLOSED_PIPE, ""
        return BAD_INPUT, ": ".join(
            str(part) for part in (error.filename, error.strerror or error) if part
        ) + "."
    fault = f"{type(error).__name__}: {error}"
    return OWN_FAULT, f"Catchlight has met a fault of its own ({fault}). Set {DEBUG}=1 to see where."


def _advice(error: InputError) -> str:
    if error.setting is None:
        return ""
    name = flag(error.setting)
    if not error.answers:
        return f"See {name}."
    if error.answers.keys() <= {"true", "false"} and error.setting in _SWITCHES:
        return f"Add {name} ({error.answers['true']})." if "true" in error.answers else f"Leave out {name}."
    answers = [f"{name} {shlex.quote(value)}{_aside(value, words)}" for value, words in error.answers.items()]
    return f"Add {' or '.join(answers)}."


def _aside(value: str, wording: str) -> str:
    """What an answer's wording adds to its value, in brackets."""
    if wording == value or wording.startswith(f"{value} ("):
        return wording.removeprefix(value)
    return f" ({wording})"

"""`catchlight example`."""

from pathlib import Path

from analysis.errors import InputError
from analysis.wording import counted, listed
from commands import terminal
from commands.saving import write_file
from components.catalogue import CATALOGUE
from components.exports.csv import csv_bytes
from components.exports.repeat import command_line
from surveys.examples.listing import EXAMPLES
from surveys.options import NamedFile, Source


def write_example(name: str, file: str) -> None:
    if name not in EXAMPLES:
        raise InputError(f"There is no example called “{name}”. The examples are {listed(EXAMPLES)}.")
    example, path = EXAMPLES[name], Path(file)
    if path.suffix.lower() != ".csv":
        raise InputError(f"The example is a CSV file, so its name must end in .csv, which “{file}” does not.")
    frame = example.simulate()
    content = csv_bytes(frame)
    if path.is_file() and path.read_bytes() != content:
        raise InputError(f"“{file}” exists and holds something else. Choose another name, or delete it.")
    write_file(path, content)
    source = Source(NamedFile(path, file))
    terminal.remark(f"Wrote {counted(len(frame), 'row')} to {file}: {example.title}. Try:")
    for analysis, choices in EXAMPLES[name].choices.items():
        settings = CATALOGUE[analysis].settings.parse(choices)
        terminal.remark(command_line(analysis, source, settings))

"""`catchlight example`."""

import os
from pathlib import Path

from analysis.errors import InputError
from analysis.wording import counted
from commands import terminal
from commands.saving import write_file
from components.exports.csv import csv_bytes
from components.exports.repeat import command_line
from pages.catalogue import analysis_named
from surveys.options import NamedFile, Source


def write_example(name: str, file: str) -> None:
    analysis, path = analysis_named(name), Path(file)
    if path.suffix.lower() != ".csv":
        raise InputError(f"The example is a CSV file, so its name must end in .csv, which “{file}” does not.")
    frame = analysis.example.simulate()
    content = csv_bytes(frame)
    if path.is_file() and path.read_bytes() != content:
        raise InputError(f"“{file}” exists and holds something else. Choose another name, or delete it.")
    write_file(path, content)
    settings = analysis.settings.parse(analysis.example.choices)
    source = Source(NamedFile(path, file))
    terminal.remark(f"Wrote {counted(len(frame), 'row')} to {file}: {analysis.example.title}. Try:")
    terminal.remark(command_line(name, source, settings, shell="powershell" if os.name == "nt" else "posix"))

"""The analyses by name, imported on demand so that one command does not pay for the other two."""

from importlib import import_module
from typing import Any

from analysis.errors import InputError
from service.analyses.steps import Analysis

NAMES = ("weights", "diurnal", "growth")


def analysis_named(name: str) -> Analysis[Any]:
    if name not in NAMES:
        raise InputError(f"There is no analysis called “{name}”.")
    return import_module(f"service.analyses.{name}").ANALYSIS

"""What the benchmark commands share: their options, the machine's description and Markdown tables."""

import argparse
import platform
from collections.abc import Iterable, Sequence
from pathlib import Path

import psutil

ANALYSES = ("weights", "diurnal", "growth", "growth_prior", "hierarchical", "summary")


def parser(description: str | None) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(description=description)


def print_machine() -> None:
    details = Path("/proc/cpuinfo")
    lines = details.read_text().splitlines() if details.exists() else []
    name = next(
        (line.partition(": ")[2] for line in lines if line.startswith("model name")), platform.machine()
    )
    memory = psutil.virtual_memory().total / 2**30
    print(f"{name}, {psutil.cpu_count()} cores, {memory:.0f} GiB, Python {platform.python_version()}\n")


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"| {' | '.join(headings)} |\n|{'---|' * len(headings)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()

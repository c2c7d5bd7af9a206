"""Loading a 100 MB CSV: time beside pandas.read_csv, and peak memory beside the file's size.

python -m benchmarks.loading [MEGABYTES]

Each measurement runs in a fresh process, on one core. Memory is the growth of that process's peak.
Cells are read as numbers only when a role names their column, so the table also gives the time that
follows loading for the first use of one column.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv as arrow_csv

from surveys.options import NamedFile, Source
from surveys.read import read_survey
from surveys.read_log import ReadLog
from surveys.survey import Survey

TIME_TARGET, MEMORY_TARGET = 3, 8
REPEATS = 3


@dataclass(frozen=True)
class Loading:
    title: str
    megabytes: float
    seconds: float
    pandas_seconds: float
    peak_megabytes: float
    first_use_seconds: float

    @property
    def time_ratio(self) -> float:
        return self.seconds / self.pandas_seconds

    @property
    def memory_ratio(self) -> float:
        return self.peak_megabytes / self.megabytes


def catches(rows: int, rng: np.random.Generator) -> pd.DataFrame:
    """Forty rows a haul, as in a trawl survey."""
    haul = np.arange(rows) // 40
    hauls = haul[-1] + 1
    return pd.DataFrame(
        {
            "station": haul,
            "date": (np.datetime64("1990-01-01T00:00:00") + haul * 30_011).astype(str),
            "longitude": rng.uniform(10, 50, hauls).round(4)[haul],
            "latitude": rng.uniform(68, 78, hauls).round(4)[haul],
            "distance": rng.uniform(0.5, 2, hauls).round(3)[haul],
            "species": rng.choice(["cod", "haddock", "saithe", "Greenland halibut"], rows),
            "length": rng.integers(1, 21, rows) * 5,
            "count": rng.negative_binomial(0.5, 0.02, rows),
            "weight": rng.gamma(0.5, 20, rows).round(2),
        }
    )


def measurements(rows: int, rng: np.random.Generator) -> pd.DataFrame:
    """The hardest case for a reader that stores each distinct text once: nearly no cell repeats."""
    columns = {name: rng.uniform(0, 100, rows).round(6) for name in ("age", "length", "weight", "depth")}
    return pd.DataFrame({"fish": np.arange(rows), "site": rng.integers(1, 200, rows), **columns})


def _write(
    simulate: Callable[[int, np.random.Generator], pd.DataFrame], megabytes: float, path: Path
) -> None:
    rows = 20_000
    for _ in range(3):
        table = pa.Table.from_pandas(simulate(rows, np.random.default_rng(1)))
        arrow_csv.write_csv(table, path, arrow_csv.WriteOptions(quoting_style="none"))
        rows = int(rows * megabytes * 1e6 / path.stat().st_size)


def _load(path: Path) -> Survey:
    return read_survey(Source(NamedFile(path, path.name)))


def _first_use(path: Path) -> float:
    table = _load(path).table
    start = time.process_time()
    table.numbers("weight", ReadLog())
    return time.process_time() - start


def _peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # On Linux, getrusage would report the parent's peak if that is higher.
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def _timed(read: Callable[[Path], object], path: Path) -> tuple[float, float]:
    pa.set_cpu_count(1)
    before, start = _peak_megabytes(), time.process_time()
    read(path)
    return time.process_time() - start, _peak_megabytes() - before


def best_of_runs(read: Callable[[Path], object], path: Path) -> tuple[float, float]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        seconds, peaks = zip(*pool.map(_timed, [read] * REPEATS, [path] * REPEATS), strict=True)
    return min(seconds), max(peaks)


def measure(megabytes: float = 100) -> list[Loading]:
    results = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "survey.csv"
        for title, simulate in (("Trawl catches", catches), ("Measurements that never repeat", measurements)):
            _write(simulate, megabytes, path)
            seconds, peak = best_of_runs(_load, path)
            size, baseline = path.stat().st_size / 1e6, best_of_runs(pd.read_csv, path)[0]
            results.append(Loading(title, size, seconds, baseline, peak, _first_use(path)))
    return results


def main() -> None:
    print(
        f"| file | MB | CPU seconds | pandas | time ratio (target {TIME_TARGET}) "
        f"| peak memory ÷ size (target {MEMORY_TARGET}) | first use, seconds |\n|---|---|---|---|---|---|---|"
    )
    for row in measure(*map(float, sys.argv[1:2])):
        print(
            f"| {row.title} | {row.megabytes:.0f} | {row.seconds:.2f} | {row.pandas_seconds:.2f} "
            f"| {row.time_ratio:.1f} | {row.memory_ratio:.1f} | {row.first_use_seconds:.2f} |"
        )


if __name__ == "__main__":
    main()

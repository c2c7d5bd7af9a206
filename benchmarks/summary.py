"""The summary of the Aleutian survey, beside one `growth` command on that file and a plain loop in R.

python -m benchmarks.summary

Each is a fresh process, timed on the clock, and the least of three runs counts. It needs R and ../shared.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measures import REAL_DATA
from benchmarks.reporting import print_machine, print_table

SURVEY = REAL_DATA / "agencies" / "aleutians.rds"
LOOP = Path(__file__).with_name("baselines") / "summary.R"
CATCHLIGHT = Path(sys.executable).with_name("catchlight")


def seconds_for(*command: object) -> float:
    start = time.perf_counter()
    subprocess.run(list(map(str, command)), capture_output=True, check=True)
    return time.perf_counter() - start


def main() -> None:
    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        commands = {
            "`growth` for Pacific cod": (CATCHLIGHT, "growth", SURVEY, "--only", "Pacific cod", "--json"),
            "`summary`": (CATCHLIGHT, "summary", SURVEY, "--out", folder / "ours"),
            "The loop in R": ("Rscript", LOOP, SURVEY, folder / "r.csv"),
        }
        least = np.min([[seconds_for(*command) for command in commands.values()] for _ in range(3)], axis=0)
        ours, in_r = pd.read_csv(folder / "ours" / "species.csv"), pd.read_csv(folder / "r.csv")
    print_table(
        ("command", "species", "seconds", "× `growth`"),
        (
            (title, species, f"{seconds:.1f}", f"{seconds / least[0]:.1f}")
            for title, species, seconds in zip(commands, (1, len(ours), len(in_r)), least, strict=True)
        ),
    )
    both = ours.merge(in_r, on="species", suffixes=("", "_r"))
    for name in ("total", "cv"):
        equal = np.isclose(both[name], both[f"{name}_r"], rtol=1e-6, equal_nan=True)
        print(f"`{name}` equals R's for {equal.sum()} of the {len(both)} species that both name alike.")


if __name__ == "__main__":
    main()

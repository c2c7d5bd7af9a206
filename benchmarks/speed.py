"""Times R and Catchlight on the same simulated files, then each analysis at ten times the rows.

Times are CPU seconds on one core. The baselines need R with nlme.
"""

import gc
import os
import pkgutil
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path

from benchmarks import workloads
from benchmarks.measures import Scaling, Workload
from benchmarks.reporting import parser, print_machine, print_table
from surveys.options import NamedFile, Source
from surveys.read import read_survey

REPEATS = 5
BASELINES = Path(__file__).with_name("baselines")
MODULES = tuple(module.name for module in pkgutil.iter_modules(workloads.__path__))


def forget_everything() -> None:
    """Empty every memo in the statistics, so that each repeat starts with a cold cache."""
    for name, module in list(sys.modules.items()):
        if name.startswith("analysis."):
            for value in vars(module).values():
                if callable(clear := getattr(value, "cache_clear", None)):
                    clear()
    gc.collect()


def seconds(prepare: Callable[[], Callable[[], object]], repeats: int = REPEATS) -> float:
    times = []
    for _ in range(repeats):
        work = prepare()
        forget_everything()
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return statistics.median(times)


def peak_bytes(work: Callable[[], object]) -> int:
    forget_everything()
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def seconds_in_r(module: str, baseline: str, file: Path) -> float:
    command = ["Rscript", BASELINES / "timer.R", BASELINES / f"{module}.R", baseline, file]
    return float(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.split()[-1])


def beside_r(module: str, workload: Workload) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "simulated.csv"
        workload.simulate().to_csv(file, index=False)
        theirs = seconds_in_r(module, workload.baseline, file)
        ours = seconds(
            partial(workload.prepare, read_survey(Source(NamedFile(file, file.name), guessing=False)))
        )
    return [
        workload.title,
        f"{theirs:.3g} s",
        f"{ours:.3g} s",
        f"{theirs / ours:.1f}",
        f"{workload.target:g}",
    ]


def growth_with_rows(scaling: Scaling) -> list[str]:
    sizes = (scaling.rows, 10 * scaling.rows)
    small, large = (seconds(lambda rows=rows: scaling.prepare(rows), 3) for rows in sizes)
    lean, full = (peak_bytes(scaling.prepare(rows)) for rows in sizes)
    return [scaling.title, f"{sizes[0]:,} to {sizes[1]:,}", f"{large / small:.1f}", f"{full / lean:.1f}"]


def main() -> None:
    options = parser(__doc__)
    options.add_argument("modules", nargs="*", help=f"any of {', '.join(MODULES)}; all by default")
    options.add_argument("--only", choices=["r", "rows"], help="print just one of the two tables")
    chosen = options.parse_args()
    if unknown := set(chosen.modules) - set(MODULES):
        options.error(f"there is no workload module {', '.join(unknown)}; choose from {', '.join(MODULES)}")
    if chosen.only != "rows" and not shutil.which("Rscript"):
        options.error("Rscript is not on the PATH. Install R, or leave it out with --only rows")
    modules = {name: import_module(f"benchmarks.workloads.{name}") for name in chosen.modules or MODULES}

    print_machine()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    if chosen.only != "rows":
        timings = (beside_r(name, one) for name, module in modules.items() for one in module.WORKLOADS)
        print_table(["workload", "R", "Catchlight", "times faster", "target"], timings)
    scalings = [module.SCALING for module in modules.values() if hasattr(module, "SCALING")]
    if chosen.only != "r" and scalings:
        print_table(["analysis", "rows", "time ×", "peak memory ×"], map(growth_with_rows, scalings))


if __name__ == "__main__":
    main()

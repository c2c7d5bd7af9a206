"""An R list of a whole survey's tables: the time to read and join them, beside R's `readRDS` alone.

python -m benchmarks.r_list [COPIES]

The list is the Aleutian survey, from ../shared, repeated with new keys for its cruises, hauls and catches.
It needs R.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.loading import REPEATS, best_of_runs
from benchmarks.measures import REAL_DATA
from surveys.options import NamedFile, Source
from surveys.read import read_survey
from surveys.survey import Survey

_WRITE = """
given <- commandArgs(TRUE)
steps <- c(CRUISEJOIN = -1e3L, HAULJOIN = -1e5L, CATCHJOIN = -1e7L, AUDITJOIN = -1e7L, CRUISE = 2L)
tables <- lapply(readRDS(given[1]), function(table) {
  keys <- intersect(names(steps), names(table))
  if (!length(keys)) return(table)
  copy <- rep(seq_len(as.integer(given[3])) - 1L, each = nrow(table))
  table <- list2DF(lapply(table, rep, length.out = length(copy)))
  for (key in keys) table[[key]] <- table[[key]] + copy * steps[[key]]
  table
})
saveRDS(tables, given[2])
cat(nrow(tables$haul))
"""
_TIME = "cat(sum(system.time(readRDS(commandArgs(TRUE)))[1:2]))"


def _in_r(code: str, *arguments: object) -> float:
    command = ["Rscript", "-e", code, *map(str, arguments)]
    return float(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def write(copies: int, path: Path) -> int:
    """Save the list, and return its number of hauls."""
    return int(_in_r(_WRITE, REAL_DATA / "agencies" / "aleutians.rds", path, copies))


def _read(path: Path) -> Survey:
    return read_survey(Source(NamedFile(path, path.name)))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        hauls = write(int(sys.argv[1]) if sys.argv[1:] else 16, path := Path(folder, "survey.rds"))
        (seconds, peak), in_r = best_of_runs(_read, path), min(_in_r(_TIME, path) for _ in range(REPEATS))
    print("| hauls | CPU seconds | readRDS | ratio (target 8) | peak MB |\n|---|---|---|---|---|")
    print(f"| {hauls:,} | {seconds:.1f} | {in_r:.2f} | {seconds / in_r:.1f} | {peak:,.0f} |")


if __name__ == "__main__":
    main()

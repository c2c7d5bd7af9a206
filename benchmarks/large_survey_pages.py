"""How long one request holds the web process, once a whole survey has been read.

python -m benchmarks.large_survey_pages [YEARS]

The file is that of `benchmarks.whole_survey`, for 15 years by default. Its catches, hauls and specimens are
then given again as three CSV files, whose columns must be guessed. A row has the costliest request that the
action sends, since a page is drawn again whenever one of its jobs ends. The target is about a second.
"""

import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import psutil

from benchmarks.reporting import print_machine, print_table
from benchmarks.whole_survey import write
from components.catalogue import NAMES, analysis_named
from surveys.options import Limits, NamedFile, Source
from surveys.read import read_survey
from tests.support.client import Client
from tests.support.server import Server

_SPECIES = {"herring": "Herring (Clupea harengus)", "cod": "Cod (Gadus morhua)"}
# Simulations run in jobs, so their size does not matter here.
_BRIEFLY = {
    "weights": {"sets": 99},
    "diurnal": {"replicas": 99, "clock": "utc"},
    "growth": {"replicas": 99},
    "data": {},
}
_TITLES = {"data": "Data"} | {name: analysis_named(name).title for name in NAMES}
_PATIENCE_SECONDS, _UPLOAD_MB = 900, 1000
_AREA = "North: 0 56, 6 56, 6 60, 0 60"


class TimedClient(Client):
    """Notes the web process's processor time, and the wait, for each drawing and edit."""

    def __init__(self, server: Server) -> None:
        super().__init__(server.url)
        self._process = psutil.Process(server.process.pid)
        self._costs: list[tuple[float, float]] = []

    def draw(self, page: str, **query: Any) -> Any:
        return self._timed(lambda: Client.draw(self, page, **query))

    def edit(self, dataset: str, **edit: Any) -> Any:
        return self._timed(lambda: Client.edit(self, dataset, **edit).raise_for_status())

    def row(self, action: str, page: str, **query: Any) -> list[object]:
        """Open a page, wait for its jobs, and sum up the requests since the last row."""
        drawing = self.finished(page, seconds=_PATIENCE_SECONDS, **_BRIEFLY[page], **query)
        if '"role": "alert"' in drawing.text:
            raise RuntimeError(f"{_TITLES[page]} shows a problem: {drawing.text[:2000]}")
        costs, self._costs = self._costs, []
        return [_TITLES[page], action, len(costs), *(f"{seconds:.2f}" for seconds in max(costs))]

    def _timed(self, request: Callable[[], Any]) -> Any:
        used, start = sum(self._process.cpu_times()[:2]), time.perf_counter()
        answer = request()
        self._costs.append((sum(self._process.cpu_times()[:2]) - used, time.perf_counter() - start))
        return answer


def as_three_files(exchange: Path) -> list[Path]:
    survey = read_survey(Source(NamedFile(exchange, exchange.name)), limits=Limits(upload_bytes=10**9))
    assert survey.hauls is not None
    specimens = survey.table_for("growth").cells[["Haul", "Species", "Age_years", "Length_cm", "Sex"]]
    frames = {"catches": survey.table.cells, "hauls": survey.hauls.cells, "specimens": specimens}
    for name, frame in frames.items():
        frame.to_csv(exchange.with_name(f"{name}.csv"), index=False)
    return [exchange.with_name(f"{name}.csv") for name in frames]


def rows(folder: Path, files: Sequence[Path], pages: Sequence[str]) -> Iterator[list[object]]:
    with Server(folder, max_upload_mb=_UPLOAD_MB) as server:
        user, (first, *others) = TimedClient(server), files
        dataset = user.upload(first.read_bytes(), first.name)
        for other in others:
            user.put(other.read_bytes(), other.name, to=dataset, **{"as": "other"}).raise_for_status()
        for page in pages:
            yield user.row("open", page, data=dataset)
            for name, species in _SPECIES.items():
                yield user.row(f"choose {name}", page, data=dataset, only=species)
            yield user.row("draw an area", page, data=dataset, polygon=_AREA)
        user.edit(dataset, set={"column:site": "Quarter"})
        yield user.row("change a column", "data", data=dataset)
    for page in pages:
        with Server(folder, max_upload_mb=_UPLOAD_MB) as server:
            yield TimedClient(server).row("open in a new process", page, data=dataset)


def main() -> None:
    print_machine()
    headings = ["page", "action", "requests", "CPU seconds", "wait, seconds"]
    with tempfile.TemporaryDirectory() as folder:
        write(int(sys.argv[1]) if sys.argv[1:] else 15, exchange := Path(folder, "exchange.csv"))
        print("As DATRAS:\n")
        print_table(headings, rows(Path(folder, "datras"), [exchange], list(_TITLES)))
        print("As three CSV files, which have no catch weights:\n")
        print_table(
            headings, rows(Path(folder, "csv"), as_three_files(exchange), ["data", "diurnal", "growth"])
        )


if __name__ == "__main__":
    main()

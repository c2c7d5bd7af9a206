"""A class on one server, on loopback under gunicorn: each user uploads files and runs all three analyses."""

import itertools
import json
import re
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

import numpy as np
import psutil

from analysis.results import HEADLINE
from benchmarks.reporting import parser, print_machine, print_table
from components.catalogue import NAMES, analysis_named, layers_of
from surveys.examples.listing import EXAMPLES
from surveys.survey import Survey
from surveys.table import Table
from tests.support.client import Client, Drawing
from tests.support.samples import as_csv, fish_with_ids
from tests.support.server import Server

PASSWORD = "benchmark"
ARRIVAL_SECONDS, THINKING_SECONDS, HUNG_SECONDS = 0.5, 2.0, 240
HEAVY_FISH = 50_000
_probe_seeds = itertools.count(10**6)


def own_work(analysis: str, user: int) -> tuple[Any, dict[str, Any]]:
    """The example less a few rows, and settings, that no other user has."""
    example = EXAMPLES[analysis]
    frame = example.simulate()
    return frame.drop(frame.sample(5, random_state=user).index), {**example.choices[analysis], "seed": user}


def take_part(
    url: str, user: int, work: dict[str, tuple[bytes, dict[str, Any]]], delay: float
) -> dict[str, Any]:
    time.sleep(delay)
    client, seen = Client(url, PASSWORD), {}
    for analysis, (content, choices) in work.items():
        dataset = client.upload(content, f"user-{user}.csv")
        time.sleep(THINKING_SECONDS)
        start = time.perf_counter()
        drawing = client.finished(analysis, data=dataset, seconds=HUNG_SECONDS, **choices)
        seen[analysis] = (drawing, time.perf_counter() - start)
    return seen


def is_own_result(drawing: Drawing, analysis: str, user: int) -> bool:
    """Whether the page's headline is the one computed here, without the server, from this user's file."""
    frame, choices = own_work(analysis, user)
    definition = analysis_named(analysis)
    survey = Survey(table=Table("own.csv", frame.astype("str").fillna(""), np.arange(len(frame)) + 2))
    settings, verdicts = definition.settings.parse(choices), {}
    for step in definition.steps_for(settings):
        if step in layers_of(analysis).presentation.main.steps:
            tidy = step.tidier(survey, settings)
            verdicts |= step.run(tidy, settings).verdicts
    names = set(re.findall(r"user-\d+\.csv", drawing.text))
    headline = verdicts[HEADLINE].without_paper()
    said = filter(None, (headline.sentence, headline.design, headline.tests))
    parts = (json.dumps(part, ensure_ascii=False) for part in said)
    return all(part in drawing.text for part in parts) and names == {f"user-{user}.csv"}


def control_change(client: Client) -> float:
    """A fit that nobody has computed, on each page in turn. Its job is cancelled, to add no load."""
    seed = next(_probe_seeds)
    analysis = NAMES[seed % len(NAMES)]
    start = time.perf_counter()
    client.draw(analysis, data=f"example-{analysis}", seed=seed)
    elapsed = time.perf_counter() - start
    client.cancel(analysis)
    time.sleep(0.3)
    return elapsed


def megabytes(server: Server) -> float:
    total = 0
    for process in [parent := psutil.Process(server.process.pid), *parent.children(recursive=True)]:
        with suppress(psutil.Error):
            total += process.memory_full_info().pss
    return total / 1e6


def run_class(server: Server, users: range, probe: Client, idle: float) -> list[str]:
    def files(user: int) -> dict[str, tuple[bytes, dict[str, Any]]]:
        work = {analysis: own_work(analysis, user) for analysis in NAMES}
        return {
            name: (frame.to_csv(index=False).encode(), choices) for name, (frame, choices) in work.items()
        }

    prepared, changes, over = [files(user) for user in users], [], threading.Event()

    def keep_probing() -> None:
        while not over.is_set():
            changes.append(control_change(probe))

    with ThreadPoolExecutor(len(users) + 1) as pool:
        probing = pool.submit(keep_probing)
        delays = ARRIVAL_SECONDS * np.arange(len(users))
        parts = [
            pool.submit(take_part, server.url, *each) for each in zip(users, prepared, delays, strict=True)
        ]
        try:
            errors = [error for part in parts if (error := part.exception())]
        finally:
            over.set()
        probing.result()
    for error in errors:
        print(repr(error)[:300])
    seen = [
        (u, a, *got)
        for u, part in zip(users, parts, strict=True)
        if not part.exception()
        for a, got in part.result().items()
    ]
    memory = megabytes(server)
    mixed = sum(not is_own_result(drawing, analysis, user) for user, analysis, drawing, _ in seen)
    waits, busy = [wait for *_, wait in seen], np.percentile(changes, 95)
    timing = [f"{np.median(waits):.1f} s, {max(waits):.1f} s", f"{1000 * busy:.0f} ms", f"{busy / idle:.1f}"]
    return [str(len(users)), str(len(errors)), str(mixed), *timing, f"{memory:,.0f} MB"]


def beside_a_heavy_user(server: Server, probe: Client, idle: float) -> list[str]:
    """One user takes a column of fish IDs for the site, and opens each tab before the last is drawn."""
    client = Client(server.url, PASSWORD)
    choices = {"data": client.upload(as_csv(fish_with_ids(HEAVY_FISH))), "site": "fish", "many_sites": True}
    tabs = ["checks", "curves", "explore", "traditional"]
    requests: list[float] = []

    def draw(tab: str) -> Drawing:
        start = time.perf_counter()
        drawing = client.draw("growth", tab=tab, **choices)
        requests.append(time.perf_counter() - start)
        return drawing

    def work() -> None:
        for tab in tabs:
            draw(tab)
            time.sleep(THINKING_SECONDS)
        for tab in tabs:
            client.finished("growth", tab=tab, seconds=HUNG_SECONDS, **choices)
            draw(tab)

    changes = []
    with ThreadPoolExecutor(1) as pool:
        working = pool.submit(work)
        while not working.done():
            changes.append(control_change(probe))
        working.result()
    busy = np.percentile(changes, 95)
    timing = [f"{1000 * busy:.0f} ms", f"{busy / idle:.1f}", f"{1000 * max(changes):.0f} ms"]
    return [f"{HEAVY_FISH:,}", f"{max(requests):.1f} s", str(len(changes)), *timing]


def main() -> None:
    options = parser(__doc__)
    options.add_argument(
        "classes",
        nargs="*",
        type=int,
        default=[30, 100, 30],
        help="class sizes, one after another; 0 for none",
    )
    classes = [size for size in options.parse_args().classes if size]
    print_machine()
    with tempfile.TemporaryDirectory() as folder, Server(folder, password=PASSWORD) as server:
        probe = Client(server.url, PASSWORD)
        idle = float(np.percentile([control_change(probe) for _ in range(60)][15:], 95))
        print(f"Idle, the 95th percentile of a control change is {1000 * idle:.0f} ms.")
        print(f"The machine's load average is {psutil.getloadavg()[0]:.1f}.\n")
        headings = ["fish IDs as sites", "that user's slowest request", "others' control changes"]
        print_table(
            [*headings, "95th percentile", "× idle", "slowest"], [beside_a_heavy_user(server, probe, idle)]
        )
        starts = [0, *itertools.accumulate(classes)]
        headings = ["users", "errors or hung jobs", "mixed-up results", "wait for a result: median, worst"]
        headings += ["control change, 95th percentile", "× idle", "memory after"]
        print_table(
            headings, (run_class(server, range(*ends), probe, idle) for ends in itertools.pairwise(starts))
        )
        print(f"The server's log:\n{server.log.read_text()[-2000:]}")


if __name__ == "__main__":
    main()

"""All that the statistics know of jobs: progress, a number of cores, and random numbers."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
Progress = Callable[[float], None]

# Small enough to stay in a processor's cache, large enough to hide Python's overhead.
BLOCK_VALUES = 200_000


def no_progress(fraction: float) -> None:
    """Ignore progress."""


@dataclass(frozen=True)
class Work:
    """`progress` takes the fraction done. It raises when the job is cancelled, so call it often."""

    progress: Progress = no_progress
    cores: int = 1

    def part(self, start: float, end: float) -> "Work":
        """The work of one stretch of the progress bar."""
        return Work(lambda fraction: self.progress(start + fraction * (end - start)), self.cores)

    def blocks(self, replicas: int, values_each: int) -> Iterator[int]:
        """Split replicas into block sizes that bound memory, reporting progress after each."""
        size = max(1, BLOCK_VALUES // max(1, values_each))
        for done in range(0, replicas, size):
            yield min(size, replicas - done)
            self.progress(min(1.0, (done + size) / replicas))

    def map(self, function: Callable[[Item, "Work"], Outcome], items: Sequence[Item]) -> list[Outcome]:
        """Apply `function` to each item, in order, on the allowed cores.

        Threads serve because NumPy and SciPy release the interpreter's lock. Give each item its own
        `generator`, so that the numbers do not depend on the cores.
        """
        done = np.zeros(len(items))

        def run(position: int) -> Outcome:
            def progress(fraction: float) -> None:
                done[position] = fraction
                self.progress(float(done.mean()))

            outcome = function(items[position], Work(progress, self.cores if len(items) == 1 else 1))
            progress(1.0)
            return outcome

        if self.cores == 1 or len(items) < 2:
            return [run(position) for position in range(len(items))]
        with ThreadPoolExecutor(self.cores) as pool:
            return list(pool.map(run, range(len(items))))


QUIETLY = Work()


def generator(seed: int, *names: object) -> np.random.Generator:
    """A stream of its own for each seed and name, the same in every process and on every system."""
    digest = hashlib.sha256("\0".join(map(str, names)).encode()).digest()
    return np.random.default_rng([seed, int.from_bytes(digest[:16], "big")])

"""A runner: works off the board's tickets, then lingers for more.

Lingering spares the next job a process start, which takes seconds under spawn.
"""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress

import psutil

from analysis.errors import InputError
from analysis.work import Work
from service.analyses.each_species import EachSpecies
from service.analyses.steps import Analysis
from service.failures import UnavailableError, explain
from service.fingerprints import code_version
from service.garbage import freeze_loaded_code
from service.jobs.lanes import Lanes
from service.jobs.tickets import Job
from service.state import Service, current_service
from service.store.dataset import DataSet

LINGER_SECONDS = 90.0
_LOOK_SECONDS = 0.04
# A long board is slow to read. An idle runner spends no more than this share of a core on it.
_LOOKING_SHARE = 0.02
_BEAT_SECONDS = 0.2
_IDLE_BEAT_SECONDS = 2.0
_GRACE_SECONDS = 2.0
_CODE = code_version()

# Makes a job's product, and keeps it in the cache. It is given the ticket's key.
Producer = Callable[[str, Job, DataSet, Work], None]


class StoppedError(BaseException):
    """Unwinds a job from inside its progress callable, past any handler in the statistics."""


def work_off_tickets(name: str, analyses: Mapping[str, Analysis], produce: Producer) -> int:
    """Run waiting jobs until none comes, and return how many. `name` is the runner's name on the board."""
    freeze_loaded_code()
    service = current_service()
    _give_way_to_pages()
    # The server hears the same Ctrl-C, and ends its runners without a traceback from each.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent, taken = psutil.Process().parent(), 0
    # A Celery worker that is told to stop waits for its runners, and its processes stay warm anyway.
    linger = 3.0 if service.config.redis_url else LINGER_SECONDS
    idle_since, last_beat = time.monotonic(), -_IDLE_BEAT_SECONDS
    try:
        while time.monotonic() - idle_since < linger and (parent is None or parent.is_running()):
            if time.monotonic() - last_beat >= _IDLE_BEAT_SECONDS:
                last_beat = time.monotonic()
                if not service.board.report(name, os.getpid()):
                    break
            looked_from = time.thread_time()
            if claimed := service.board.claim(name):
                service.board.finish(name, _Run(service, name, *claimed, analyses, produce).failure())
                taken, idle_since = taken + 1, time.monotonic()
            else:
                time.sleep(max(_LOOK_SECONDS, (time.thread_time() - looked_from) / _LOOKING_SHARE))
        service.board.retire(name)
    except Exception as error:
        explain(error)
        with suppress(Exception):
            service.board.retire(name)
    return taken


def _give_way_to_pages() -> None:
    with suppress(psutil.Error):
        if sys.platform == "win32":
            psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
        else:
            psutil.Process().nice(10)


class _Run:
    """One job, with a watchdog thread that reports progress and enforces cancel and the time limit."""

    def __init__(
        self,
        service: Service,
        name: str,
        key: str,
        job: Job,
        analyses: Mapping[str, Analysis],
        produce: Producer,
    ) -> None:
        self._service, self._name, self._job, self._analyses = service, name, job, analyses
        self._key, self._produce = key, produce
        self._fraction = 0.0
        self._stop_reason: str | None = None
        self._over = threading.Event()

    def failure(self) -> str | None:
        watchdog = threading.Thread(target=self._watch, daemon=True)
        watchdog.start()
        try:
            self._compute()
        except StoppedError:
            return self._stop_reason
        except Exception as error:
            return explain(error)
        finally:
            self._over.set()
            watchdog.join()
        return None

    def _compute(self) -> None:
        service, job = self._service, self._job
        if job.code != _CODE:
            raise UnavailableError(
                "The server and its job runner have different versions of Catchlight. Restart them both."
            )
        dataset = service.dataset(job.workspace, job.dataset)
        if job.product:
            self._produce(self._key, job, dataset, Work(self._progress))
        elif job.analysis is None:
            # A refusal is stored with the survey, where the page finds it.
            with suppress(InputError):
                service.cache.survey(dataset, self._progress)
        else:
            analysis = self._analyses[job.analysis]
            step = next(step for step in analysis.steps if step.name == job.step)
            busy = sum(runner.key is not None for runner in service.board.state().runners.values())
            sharing = max(1, busy, job.lane.of if job.lane else 1)
            work = Work(self._progress, max(1, service.config.cores // sharing))
            settings = analysis.settings.restore(job.settings)
            if isinstance(step, EachSpecies):
                lanes = Lanes(service.cache, dataset, analysis, step, settings)
                lanes.run(job.lane, work, lambda: service.board.end_turn(self._name))
            else:
                service.cache.store(dataset, analysis, step, settings, work)
        try:
            service.dataset(job.workspace, job.dataset)
        except InputError:
            # Deleted while the job ran, so its result must go too.
            service.cache.forget(dataset)

    def _progress(self, fraction: float) -> None:
        self._fraction = fraction
        if self._stop_reason:
            raise StoppedError

    def _watch(self) -> None:
        limit = self._service.config.job_seconds
        deadline = time.monotonic() + limit
        while self._stop_reason is None and not self._over.wait(_BEAT_SECONDS):
            if time.monotonic() > deadline:
                self._stop_reason = (
                    f"The job passed this server's time limit of {limit:g} seconds and was stopped. "
                    "Try fewer replicas, or the command line, which has no limit."
                )
            # The board may be out of reach for a moment; the job goes on meanwhile.
            with suppress(Exception):
                if not self._service.board.report(self._name, os.getpid(), self._fraction):
                    self._stop_reason = "The job was cancelled."
        if not self._over.wait(_GRACE_SECONDS):
            with suppress(Exception):
                self._service.board.finish(self._name, self._stop_reason)
                self._service.board.retire(self._name)
            os._exit(1)

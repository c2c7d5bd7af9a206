"""The job board: the jobs' state, in a cache backend that every process shares.

Dash's own progress and cancel die with the page that started the callback. The board outlives it,
so a job survives a reload, and one run can serve several pages.
"""

import secrets
import socket
import time
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal, TypeVar

import psutil
from pydantic import ValidationError

from service.cache_backend import CacheBackend
from service.config import Config
from service.jobs.tickets import Capacity, Job, Runner, State, Worker
from service.store.dataset import stored_id

Outcome = TypeVar("Outcome")

_KEY = "board"
_KEPT_SECONDS = 24 * 3600
# Not every poll is noted, since each note rewrites the board.
_NOTE_SECONDS = 1.5


@dataclass(frozen=True)
class Status:
    """A job is `gone` when its result is stored, or when the board was lost.

    A waiting job has other jobs `ahead` of it, and may be `behind` a running job of the same visitor.
    """

    state: Literal["waiting", "no worker", "running", "failed", "gone"]
    title: str = ""
    progress: float = 0.0
    ahead: int = 0
    message: str = ""
    behind: Job | None = None


class Board:
    def __init__(self, config: Config, backend: CacheBackend) -> None:
        self._config, self._backend = config, backend

    def watch(self, watcher: str, wanted: Mapping[str, Job], keep: Collection[str] = ()) -> None:
        if wanted or any(watcher in ticket.watchers for ticket in self.state().tickets.values()):
            self._change(lambda state, now: state.watch(watcher, wanted, keep, now))

    def cancel(self, watcher: str) -> None:
        self._change(lambda state, now: state.cancel(watcher, now))

    def statuses(self, watcher: str, keys: Collection[str]) -> tuple[dict[str, Status], bool]:
        """How this watcher's jobs stand, and whether another runner should be started."""
        state, now = self.state(), time.time()
        seen = [t.watchers[watcher].seen for t in state.tickets.values() if watcher in t.watchers]
        if now - min(seen, default=now) > _NOTE_SECONDS:
            self._change(lambda state, now: state.note_watcher(watcher, now))
        state.note_watcher(watcher, now)
        capacity = self._capacity(state)
        queue, startable = state.queue(now), state.startable(capacity, now)
        running = [ticket.job for ticket in state.tickets.values() if ticket.state == "running"]

        def status(key: str) -> Status:
            ticket = state.tickets.get(key)
            if ticket is None or watcher not in ticket.watchers:
                return Status("gone")
            job = ticket.watchers[watcher].job
            if ticket.state != "waiting":
                return Status(ticket.state, job.title, ticket.progress, message=ticket.message)
            if self._config.redis_url and not state.workers:
                return Status("no worker", job.title)
            if key in startable:
                return Status("waiting", job.title)
            ahead = max(1, queue.index(key) + len(running) + 1 - capacity.steps)
            own = (other for other in running if (other.visitor, other.is_step) == (job.visitor, job.is_step))
            return Status("waiting", job.title, ahead=ahead, behind=next(own, None))

        return {key: status(key) for key in keys}, self._needs_runner(state, now)

    def drop_dataset(self, workspace: str, dataset: str) -> None:
        def drop(state: State, now: float) -> None:
            for ticket in state.tickets.values():
                ticket.watchers = {
                    name: watcher
                    for name, watcher in ticket.watchers.items()
                    if (watcher.job.workspace, stored_id(watcher.job.dataset)) != (workspace, dataset)
                }
            state.tickets = {key: ticket for key, ticket in state.tickets.items() if ticket.watchers}

        self._change(drop)
        # Tickets hold settings, which name the data's columns and labels.
        self._backend.scrub()

    def reserve_runner(self) -> str | None:
        """A name for a new runner, if one is needed. This bounds processes, whatever browsers send."""
        name = secrets.token_hex(8)

        def reserve(state: State, now: float) -> str | None:
            if not self._needs_runner(state, now):
                return None
            state.runners[name] = Runner(seen=now)
            return name

        return self._change(reserve)

    def report(
        self, name: str, process: int, progress: float | None = None, *, loading: bool = False
    ) -> bool:
        """A runner's heartbeat. False tells it to stop: its job is unwanted, or it is off the board."""

        def beat(state: State, now: float) -> bool:
            state.give_way(name, self._capacity(state), now)
            runner, ticket = state.runners.get(name), state.ticket_of(name)
            if runner is None:
                return False
            runner.seen, runner.host, runner.process = now, socket.gethostname(), process
            runner.loading = loading
            if ticket and progress is not None:
                ticket.progress = progress
            return progress is None or ticket is not None

        return self._change(beat)

    def claim(self, name: str) -> tuple[str, Job] | None:
        def claim(state: State, now: float) -> tuple[str, Job] | None:
            return state.claim(name, self._capacity(state), now) if name in state.runners else None

        state = self.state()
        return self._change(claim) if state.startable(self._capacity(state), time.time()) else None

    def end_turn(self, name: str) -> bool:
        """Between two species: whether a runner's lane has been put back, to let another job run."""
        if all(ticket.state != "waiting" for ticket in self.state().tickets.values()):
            return False
        return self._change(lambda state, now: state.end_turn(name, self._capacity(state), now))

    def lanes(self, most: int) -> int:
        """Into how many lanes to deal a step's species: as many as one visitor may run, within `most`."""
        return min(most, self._capacity(self.state()).steps_each)

    def finish(self, name: str, failure: str | None = None) -> None:
        self._change(lambda state, now: state.finish(name, failure, now))

    def retire(self, name: str) -> None:
        self._change(lambda state, now: state.tidy_up([name], now))

    def fail_to_start(self, name: str, message: str) -> None:
        def fail(state: State, now: float) -> None:
            state.runners.pop(name, None)
            state.fail_waiting(message, now)

        self._change(fail)

    def announce_worker(self, name: str, slots: int) -> None:
        self._change(lambda state, now: state.workers.update({name: Worker(seen=now, slots=slots)}))

    def withdraw_worker(self, name: str, processes: Collection[int]) -> None:
        """Take a worker and the runners in its processes off the board. Their jobs wait for another."""

        def withdraw(state: State, now: float) -> None:
            state.workers.pop(name, None)
            for runner_name, runner in list(state.runners.items()):
                if runner.host == socket.gethostname() and runner.process in processes:
                    state.put_back(runner_name)
                    del state.runners[runner_name]

        self._change(withdraw)

    def state(self) -> State:
        return _current(self._backend.get(_KEY), time.time())

    def _capacity(self, state: State) -> Capacity:
        """On a shared server one slot stays free of any one visitor's steps."""
        if self._config.redis_url:
            slots = runners = max(1, sum(worker.slots for worker in state.workers.values()))
        else:
            # The extra runner keeps readings, drawings and downloads from waiting for steps.
            slots, runners = self._config.jobs, self._config.jobs + 1
        return Capacity(slots, max(1, slots - self._config.many_users), runners)

    def _needs_runner(self, state: State, now: float) -> bool:
        can_start = bool(state.workers) or not self._config.redis_url
        return can_start and state.needs_runner(self._capacity(state), now)

    def _change(self, change: Callable[[State, float], Outcome]) -> Outcome:
        outcomes = []

        def apply(stored: bytes | None) -> bytes:
            now = time.time()
            state = _current(stored, now)
            outcomes.append(change(state, now))
            return state.model_dump_json().encode()

        self._backend.update(_KEY, apply, seconds=_KEPT_SECONDS)
        return outcomes[-1]


def _current(stored: bytes | None, now: float) -> State:
    try:
        state = State.model_validate_json(stored or b"{}")
    except ValidationError:
        state = State()
    state.tidy_up([name for name, runner in state.runners.items() if _has_ended(runner)], now)
    return state


def _has_ended(runner: Runner) -> bool:
    """Known at once on this machine; a runner elsewhere is missed when it falls silent."""
    if runner.process is None or runner.host != socket.gethostname():
        return False
    if psutil.WINDOWS:
        # It has no zombies, and asking for a status there reads the whole process table.
        return not psutil.pid_exists(runner.process)
    with suppress(psutil.Error):
        return psutil.Process(runner.process).status() == psutil.STATUS_ZOMBIE
    return True

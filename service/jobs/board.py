"""The job board: the jobs' state, in a cache backend that every process shares.

Dash's own progress and cancel die with the page that started the callback. The board outlives it,
so a job survives a reload, and one run can serve several pages.
"""

import secrets
import socket
import time
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Literal, TypeVar

import psutil
from pydantic import ValidationError

from service.cache_backend import CacheBackend
from service.config import Config
from service.jobs.tickets import Job, Runner, State, Worker

Outcome = TypeVar("Outcome")

_KEY = "board"
_KEPT_SECONDS = 24 * 3600


@dataclass(frozen=True)
class Status:
    """A job is `gone` when its result is stored, or when the board was lost."""

    state: Literal["waiting", "no worker", "running", "failed", "gone"]
    title: str = ""
    progress: float = 0.0
    ahead: int = 0
    message: str = ""


class Board:
    def __init__(self, config: Config, backend: CacheBackend) -> None:
        self._config, self._backend = config, backend

    def watch(self, watcher: str, wanted: Mapping[str, Job], keep: Collection[str] = ()) -> None:
        if wanted or any(watcher in ticket.watchers for ticket in self.state().tickets.values()):
            self._change(lambda state, now: state.watch(watcher, wanted, keep, now))

    def statuses(self, watcher: str, keys: Collection[str]) -> tuple[dict[str, Status], bool]:
        """How this watcher's jobs stand, and whether another runner should be started."""
        state = self.state()
        queue = state.queue()

        def status(key: str) -> Status:
            ticket = state.tickets.get(key)
            if ticket is None or watcher not in ticket.watchers:
                return Status("gone")
            title = ticket.watchers[watcher].title
            if ticket.state != "waiting":
                return Status(ticket.state, title, ticket.progress, message=ticket.message)
            slots = self._slots(state)
            ahead = max(
                0, queue.index(key) + sum(r.key is not None for r in state.runners.values()) + 1 - slots
            )
            return Status("waiting" if slots else "no worker", title, ahead=ahead)

        return {key: status(key) for key in keys}, self._needs_runner(state)

    def drop_dataset(self, workspace: str, dataset: str) -> None:
        def drop(state: State, now: float) -> None:
            for ticket in state.tickets.values():
                watchers = ticket.watchers.items()
                ticket.watchers = {
                    w: j for w, j in watchers if (j.workspace, j.dataset) != (workspace, dataset)
                }
            state.tickets = {key: ticket for key, ticket in state.tickets.items() if ticket.watchers}

        self._change(drop)

    def reserve_runner(self) -> str | None:
        """A name for a new runner, if one is needed. This bounds processes, whatever browsers send."""
        name = secrets.token_hex(8)

        def reserve(state: State, now: float) -> str | None:
            if not self._needs_runner(state):
                return None
            state.runners[name] = Runner(seen=now)
            return name

        return self._change(reserve)

    def report(self, name: str, process: int, progress: float | None = None) -> bool:
        """A runner's heartbeat. False tells it to stop: its job is unwanted, or it is off the board."""

        def beat(state: State, now: float) -> bool:
            runner, ticket = state.runners.get(name), state.ticket_of(name)
            if runner is None:
                return False
            runner.seen, runner.host, runner.process = now, socket.gethostname(), process
            if ticket and progress is not None:
                ticket.progress = progress
            return progress is None or ticket is not None

        return self._change(beat)

    def claim(self, name: str) -> tuple[str, Job] | None:
        def claim(state: State, now: float) -> tuple[str, Job] | None:
            return state.claim(name, self._most_each(state), now) if name in state.runners else None

        state = self.state()
        return self._change(claim) if state.startable(self._most_each(state)) else None

    def finish(self, name: str, failure: str | None = None) -> None:
        self._change(lambda state, now: state.finish(name, failure, now))

    def retire(self, name: str) -> None:
        self._change(lambda state, now: state.tidy_up([name], now))

    def announce_worker(self, name: str, slots: int) -> None:
        self._change(lambda state, now: state.workers.update({name: Worker(seen=now, slots=slots)}))

    def state(self) -> State:
        return _current(self._backend.get(_KEY), time.time())

    def _slots(self, state: State) -> int:
        return sum(w.slots for w in state.workers.values()) if self._config.redis_url else self._config.jobs

    def _most_each(self, state: State) -> int:
        """On a shared server one slot stays free of any one visitor's jobs."""
        return max(1, self._slots(state) - self._config.many_users)

    def _needs_runner(self, state: State) -> bool:
        return state.needs_runner(self._slots(state), self._most_each(state))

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
    try:
        return psutil.Process(runner.process).status() == psutil.STATUS_ZOMBIE
    except psutil.Error:
        return True

"""The state of all jobs, and the rules that move it on. Nothing here touches a store or a clock."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel

from analysis.errors import InputError

SILENT_SECONDS = 30.0
# A new process first loads the statistics, which is slow on a laptop with a virus scanner.
LOADING_SECONDS = 180.0
FAILURE_KEPT_SECONDS = 600.0
WORKER_SILENT_SECONDS = 8.0
MOST_TICKETS_EACH = 24
# A lane keeps its runner for at least so long.
TURN_SECONDS = 1.0
# A page that has not asked after its job for so long has been closed or left. Its own visitor waits less.
UNWATCHED_SECONDS, OWN_UNWATCHED_SECONDS = 12.0, 4.0
UNWATCHED_KEPT_SECONDS = 600.0

DIED = "The job stopped unexpectedly: its process ended, or the server was restarted. Nothing of it was kept."
NOT_STARTED = (
    "The job could not be started. Run it again; if that fails too, the server's log or terminal says why."
)
CANCELLED_ELSEWHERE = "The job was cancelled in another tab."


class Lane(NamedTuple):
    """One share of a step's species: lane `number`, counted from 0, `of` so many."""

    number: int
    of: int


class Job(BaseModel):
    """What `visitor` asked for: a background `step`, a `product` for a page, or else a file's reading."""

    title: str
    code: str = ""
    visitor: str
    workspace: str
    dataset: str
    analysis: str | None = None
    step: str | None = None
    lane: Lane | None = None
    product: str | None = None
    settings: dict[str, Any] = {}
    query: dict[str, Any] = {}

    @property
    def is_step(self) -> bool:
        """Steps may take minutes. The other jobs are short, and a page can show nothing without them."""
        return self.step is not None


class Watcher(BaseModel):
    """One page in one browser tab, and when it last asked after the job."""

    job: Job
    seen: float


class Ticket(BaseModel):
    """One run, shared by all who watch it. It counts against the first who is still there."""

    watchers: dict[str, Watcher]
    since: float
    state: Literal["waiting", "running", "failed"] = "waiting"
    progress: float = 0.0
    message: str = ""

    @property
    def job(self) -> Job:
        return next(iter(self.watchers.values())).job

    @property
    def seen(self) -> float:
        return max(watcher.seen for watcher in self.watchers.values())


@dataclass(frozen=True)
class Capacity:
    """How many steps may run, in all and for one visitor, and how many runners there may be."""

    steps: int
    steps_each: int
    runners: int


class Runner(BaseModel):
    """One background callback. It has no `process` until it has started."""

    seen: float
    host: str = ""
    process: int | None = None
    key: str | None = None
    loading: bool = False


class Worker(BaseModel):
    seen: float
    slots: int


class State(BaseModel):
    tickets: dict[str, Ticket] = {}
    runners: dict[str, Runner] = {}
    workers: dict[str, Worker] = {}
    served: dict[str, float] = {}

    def watch(self, watcher: str, wanted: Mapping[str, Job], keep: Collection[str], now: float) -> None:
        """Ask for `wanted`, and stop watching all else but `keep`. A run that nobody watches ends."""
        for key, ticket in list(self.tickets.items()):
            if key not in wanted and key not in keep:
                ticket.watchers.pop(watcher, None)
            if not ticket.watchers:
                del self.tickets[key]
        for key, job in wanted.items():
            old = self.tickets.get(key)
            if old is None or old.state == "failed":
                self._check_room(job.visitor, now)
                self.tickets[key] = Ticket(watchers=old.watchers if old else {}, since=now)
            self.tickets[key].watchers[watcher] = Watcher(job=job, seen=now)
        self.note_watcher(watcher, now)

    def note_watcher(self, watcher: str, now: float) -> None:
        for ticket in self.tickets.values():
            if watcher in ticket.watchers:
                ticket.watchers[watcher].seen = now

    def cancel(self, watcher: str, now: float) -> None:
        """Leave this watcher's runs, and end those that no other visitor is watching."""
        for ticket in self.tickets.values():
            if mine := ticket.watchers.get(watcher):
                others = (each for each in ticket.watchers.values() if each.job.visitor != mine.job.visitor)
                if not any(now - each.seen < UNWATCHED_SECONDS for each in others):
                    ticket.state, ticket.message, ticket.since = "failed", CANCELLED_ELSEWHERE, now
        self.watch(watcher, {}, (), now)

    def tidy_up(self, dead: Collection[str], now: float) -> None:
        for name, runner in list(self.runners.items()):
            if name in dead or now - runner.seen > (LOADING_SECONDS if runner.loading else SILENT_SECONDS):
                self.finish(name, DIED, now)
                del self.runners[name]
                if runner.loading:
                    self.fail_waiting(NOT_STARTED, now)
        self.tickets = {key: ticket for key, ticket in self.tickets.items() if not _is_stale(ticket, now)}
        for ticket in self.tickets.values():
            if len(watchers := ticket.watchers.items()) > 1:
                ordered = sorted(watchers, key=lambda item: now - item[1].seen >= UNWATCHED_SECONDS)
                ticket.watchers = dict(ordered)
        self.workers = {n: w for n, w in self.workers.items() if now - w.seen < WORKER_SILENT_SECONDS}
        self.served = {visitor: at for visitor, at in self.served.items() if now - at < FAILURE_KEPT_SECONDS}

    def fail_waiting(self, message: str, now: float) -> None:
        """After a runner could not start: fail the waiting jobs, unless another is there to take them."""
        if all(runner.loading or runner.process is None for runner in self.runners.values()):
            for ticket in self.tickets.values():
                if ticket.state == "waiting":
                    ticket.state, ticket.message, ticket.since = "failed", message, now

    def queue(self, now: float, *, steps: bool = True) -> list[str]:
        """Watched, waiting tickets in the order of service: visitors take turns, whatever each asked for.

        Without `steps`, only the short jobs, of which a long queue has few.
        """
        turns = self._running()
        ranked = []
        wanted = [item for item in self.tickets.items() if steps or not item[1].job.is_step]
        for key, ticket in sorted(wanted, key=lambda item: item[1].since):
            if ticket.state == "waiting" and now - ticket.seen < UNWATCHED_SECONDS:
                job = ticket.job
                waited_from = max(self.served.get(job.visitor, 0.0), ticket.since)
                ranked.append((turns[job.visitor, job.is_step], waited_from, key))
                turns[job.visitor, job.is_step] += 1
        return [key for *_, key in sorted(ranked, key=lambda rank: rank[:2])]

    def startable(self, capacity: Capacity, now: float) -> list[str]:
        """The queue's tickets that there is room for. A visitor gets one short job beside their steps."""
        running, keys = self._running(), []
        total, steps = running.total(), sum(count for (_, is_step), count in running.items() if is_step)
        for key in self.queue(now, steps=steps < capacity.steps):
            job = self.tickets[key].job
            if total >= capacity.runners:
                break
            own = running[job.visitor, job.is_step]
            if (steps < capacity.steps and own < capacity.steps_each) if job.is_step else own == 0:
                running[job.visitor, job.is_step] += 1
                total, steps = total + 1, steps + job.is_step
                keys.append(key)
        return keys

    def needs_runner(self, capacity: Capacity, now: float) -> bool:
        idle = sum(runner.key is None for runner in self.runners.values())
        return len(self.runners) < capacity.runners and len(self.startable(capacity, now)) > idle

    def claim(self, name: str, capacity: Capacity, now: float) -> tuple[str, Job] | None:
        for key in self.startable(capacity, now)[:1]:
            ticket = self.tickets[key]
            ticket.state, ticket.since = "running", now
            for other in self.runners.values():
                # A runner that is still winding down a cancelled run of this key must not end the new one.
                other.key = "" if other.key == key else other.key
            self.runners[name].key = key
            self.served[ticket.job.visitor] = now
            return key, ticket.job
        return None

    def give_way(self, name: str, capacity: Capacity, now: float) -> None:
        """Put a runner's job back to wait for its page, if that is away and the job holds up another."""
        ticket = self.ticket_of(name)
        if ticket is None or (unwatched := now - max(ticket.seen, ticket.since)) < OWN_UNWATCHED_SECONDS:
            return
        owners = {job.visitor for job in self._held_up_by(ticket, capacity, now)}
        if ticket.job.visitor in owners or (owners and unwatched >= UNWATCHED_SECONDS):
            self.put_back(name)
            for watcher in ticket.watchers.values():
                watcher.seen = min(watcher.seen, now - UNWATCHED_SECONDS)

    def end_turn(self, name: str, capacity: Capacity, now: float) -> bool:
        """Send a runner's lane to the back of the queue if it holds up a job, and say whether it went.

        The lanes of one visitor do not take turns with each other.
        """
        ticket = self.ticket_of(name)
        if ticket is None or now - ticket.since < TURN_SECONDS:
            return False
        others = {key: t for key, t in self.tickets.items() if t.state == "waiting" and _are_lanes(t, ticket)}
        rest = State(tickets={k: t for k, t in self.tickets.items() if k not in others}, served=self.served)
        if not rest._held_up_by(ticket, capacity, now):
            return False
        for lane in (ticket, *others.values()):
            lane.state, lane.since = "waiting", now
        return True

    def put_back(self, name: str) -> None:
        """Have a runner's job start again. The runner stops at its next report."""
        if ticket := self.ticket_of(name):
            ticket.state, ticket.progress = "waiting", 0.0

    def ticket_of(self, name: str) -> Ticket | None:
        """The ticket that a runner works on, if anyone still wants it."""
        runner = self.runners.get(name)
        ticket = self.tickets.get(runner.key or "") if runner else None
        return ticket if ticket and ticket.state == "running" else None

    def finish(self, name: str, failure: str | None, now: float) -> None:
        runner = self.runners.get(name)
        if runner is None:
            return
        if ticket := self.ticket_of(name):
            if failure is None:
                del self.tickets[runner.key or ""]
            else:
                ticket.state, ticket.message, ticket.since = "failed", failure, now
        runner.key = None

    def _held_up_by(self, ticket: Ticket, capacity: Capacity, now: float) -> list[Job]:
        """The jobs that could start if this one were not running."""
        without = State(
            tickets={key: other for key, other in self.tickets.items() if other is not ticket},
            served=self.served,
        )
        freed = set(without.startable(capacity, now)) - set(self.startable(capacity, now))
        return [self.tickets[key].job for key in freed]

    def _running(self) -> Counter[tuple[str, bool]]:
        """Running tickets, by visitor and by whether they are steps."""
        jobs = (ticket.job for ticket in self.tickets.values() if ticket.state == "running")
        return Counter((job.visitor, job.is_step) for job in jobs)

    def _check_room(self, visitor: str, now: float) -> None:
        open_tickets = [
            t for t in self.tickets.values() if t.state != "failed" and now - t.seen < UNWATCHED_SECONDS
        ]
        if sum(ticket.job.visitor == visitor for ticket in open_tickets) >= MOST_TICKETS_EACH:
            raise InputError(
                f"You have {MOST_TICKETS_EACH} jobs waiting already. Let some finish, then reload."
            )


def _are_lanes(one: Ticket, other: Ticket) -> bool:
    """Whether both are lanes of one visitor."""
    return bool(one.job.lane and other.job.lane) and one.job.visitor == other.job.visitor


def _is_stale(ticket: Ticket, now: float) -> bool:
    if ticket.state == "failed":
        return now - ticket.since >= FAILURE_KEPT_SECONDS
    return ticket.state == "waiting" and now - ticket.seen >= UNWATCHED_KEPT_SECONDS

"""Dash's DiskcacheManager, with the board deciding when a process starts and stops."""

import multiprocessing
import os
import secrets
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from dash import DiskcacheManager

from service.failures import explain, is_disk_full
from service.jobs.tickets import NOT_STARTED
from service.state import Service

NO_RUNNER = "none"
_ROOT = Path(__file__).resolve().parents[2]


class LocalManager(DiskcacheManager):
    def __init__(self, service: Service, preloaded: list[str]) -> None:
        """`preloaded` are the modules that the fork server imports once, for all jobs."""
        self._board = service.board
        # Fork is never used: it can hang on a lock that another thread held, and crashes on macOS.
        method = service.config.start_method or ("forkserver" if sys.platform == "linux" else "spawn")
        self._context: Any = multiprocessing.get_context(method)
        # Otherwise a user's own analysis.py in the working folder would shadow ours in the new process.
        os.environ["PYTHONSAFEPATH"] = "1"
        if (_ROOT / "pyproject.toml").is_file():
            # A checkout need not be installed, and the fork server does not inherit our path.
            os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(_ROOT), os.getenv("PYTHONPATH")]))
        if method == "forkserver":
            self._context.set_forkserver_preload(preloaded)
        # Past the parent, which would open a cache: the board has its own, and a full disk has no room.
        super(DiskcacheManager, self).__init__(None)

    def warm_up(self) -> None:
        """Have the fork server import the statistics before the first job needs them."""
        if self._context.get_start_method() == "forkserver":
            from multiprocessing import forkserver

            # The first job tries again, and its page says what is wrong.
            with suppress(OSError), _deaf_to_ctrl_c():
                forkserver.ensure_running()

    def make_job_fn(self, fn: Callable[..., Any], progress: Any, key: str | None = None) -> Any:
        # A new process finds this by its name. Dash's wrapper is a closure, which needs its code pickled.
        return fn

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        name = self._board.reserve_runner()
        if name is None:
            return NO_RUNNER
        try:
            process = self._context.Process(target=job_fn, args=[name], daemon=True)
            with _deaf_to_ctrl_c():
                process.start()
        except Exception as error:
            reason = explain(error)
            self._board.fail_to_start(name, reason if is_disk_full(error) else NOT_STARTED)
            return NO_RUNNER
        self._board.report(name, process.pid, loading=True)
        return name

    def job_running(self, job: str) -> bool:
        return job in self._board.state().runners

    def terminate_job(self, job: str) -> None:
        """Leave it: the runner may be serving other pages, and cancelling goes through the board."""

    def get_result(self, key: str, job: str) -> Any:
        """None comes: a runner leaves its results in the result cache."""
        return self.UNDEFINED

    def get_updated_props(self, key: str) -> dict[str, Any]:
        return {}


def start_runner(manager: Any) -> None:
    """Start the background callback from the server's side, with either manager, as a page would."""
    (job_fn,) = manager.func_registry.values()
    manager.call_job_fn(secrets.token_hex(16), job_fn, [], {})


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """A process started here misses the terminal's Ctrl-C even while it loads. The server ends it."""
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker

    # First, because starting it clears the mask.
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)

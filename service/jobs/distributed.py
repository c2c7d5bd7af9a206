"""Dash's CeleryManager on the same board, for jobs on other machines."""

import os
import socket
import threading
from contextlib import suppress
from typing import Any

import psutil
from celery import Celery, signals
from dash import CeleryManager

from service.failures import UnavailableError
from service.jobs.local import NO_RUNNER
from service.jobs.tickets import SILENT_SECONDS
from service.state import Service


class DistributedManager(CeleryManager):
    def __init__(self, service: Service) -> None:
        self._service = service
        url = service.config.redis_url
        celery = Celery("catchlight", broker=url, backend=url)
        celery.conf.update(
            task_default_queue="catchlight",
            task_ignore_result=True,
            # A busy worker must not hold back a runner that a free one could start.
            # Late acknowledgement would do that too, but it kills the worker when Redis restarts.
            worker_disable_prefetch=True,
            result_expires=60,
            broker_connection_retry_on_startup=True,
            broker_connection_max_retries=None,
            worker_cancel_long_running_tasks_on_connection_loss=False,
        )
        super().__init__(celery)

    def work(self) -> None:
        """Be a worker until stopped, telling the board that this machine's slots are there."""
        config, name = self._service.config, f"{os.getpid()}@{socket.gethostname()}"

        stopping = threading.Event()

        def announce(**_: Any) -> None:
            with suppress(UnavailableError):
                if not stopping.is_set():
                    self._service.board.announce_worker(name, config.jobs)

        def withdraw(**_: Any) -> None:
            # Celery waits for its tasks, and a runner would go on for as long as there are jobs.
            stopping.set()
            processes = psutil.Process().children()
            try:
                self._service.board.withdraw_worker(name, [process.pid for process in processes])
            except UnavailableError:
                for process in processes:
                    with suppress(psutil.Error):
                        process.terminate()

        signals.heartbeat_sent.connect(announce, weak=False)
        signals.worker_shutting_down.connect(withdraw, weak=False)
        options = [f"--hostname={name}", f"--concurrency={config.jobs}", "--heartbeat-interval=2"]
        self.handle.worker_main(["--quiet", "worker", *options, "--without-mingle", "--without-gossip"])
        if not stopping.is_set():
            # Celery's own status would be 0, and systemd would not start it again.
            raise UnavailableError("The worker stopped unasked; the lines above say why.")

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        name = self._service.board.reserve_runner()
        if name is None:
            return NO_RUNNER
        # An empty context keeps the request's cookies and headers out of Redis.
        job_fn.apply_async((key, self._make_progress_key(key), [name], {}), expires=SILENT_SECONDS)
        return name

    def job_running(self, job: str) -> bool:
        return job in self._service.board.state().runners

    def terminate_job(self, job: str) -> None:
        """Leave it: the runner may be serving other pages, and cancelling goes through the board."""

    def get_updated_props(self, key: str) -> dict[str, Any]:
        return {}

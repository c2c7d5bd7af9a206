"""A real Catchlight server on loopback, for tests, benchmarks and screenshots."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import requests

CATCHLIGHT = str(Path(sys.executable).with_name("catchlight"))

# A group of its own, which hears Ctrl-C even if the tests run in the background.
AS_IN_A_TERMINAL = {"process_group": 0, "preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def eventually(condition, seconds=300):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return value


def environment(**config):
    """`environment(jobs=1)` has CATCHLIGHT_JOBS=1, and none of the caller's own settings."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("CATCHLIGHT_")}
    return inherited | {f"CATCHLIGHT_{name.upper()}": str(value) for name, value in config.items()}


def kill_tree(process):
    """End a process that we started, and its descendants, as a power cut would."""
    with suppress(psutil.NoSuchProcess):
        for each in [parent := psutil.Process(process.pid), *parent.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                each.kill()
    process.wait()


def press_ctrl_c(process):
    """Interrupt a process that we started, as its terminal would. Its status, once all its family ends."""
    family = psutil.Process(process.pid).children(recursive=True)
    os.killpg(process.pid, signal.SIGINT)
    status = process.wait(90)
    eventually(lambda: not any(map(_is_alive, family)))
    return status


def _is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


class Server:
    """`with Server(folder, password="x") as server:` serves at `server.url`, with its data in `folder`."""

    def __init__(self, folder, *, command=(CATCHLIGHT, "serve"), **config):
        self.folder = Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        self.data_dir, self.log = self.folder / "data", self.folder / "server.log"
        self.port, self.command = config.pop("port", None) or free_port(), command
        self.environment = environment(data_dir=self.data_dir, port=self.port, **config)
        self.url = f"http://127.0.0.1:{self.port}{config.get('url_prefix', '/')}"

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.kill()

    def start(self):
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                self.command,
                env=self.environment,
                cwd=self.folder,
                stdout=log,
                stderr=log,
                **AS_IN_A_TERMINAL,
            )
        try:
            eventually(self._answers)
        except BaseException:
            self.kill()
            raise
        return self

    def kill(self):
        if self.process.poll() is None:
            kill_tree(self.process)

    def _answers(self):
        assert self.process.poll() is None, self.log.read_text()
        with suppress(requests.RequestException):
            return requests.get(f"{self.url}healthz", timeout=30).text == "OK"
        return False

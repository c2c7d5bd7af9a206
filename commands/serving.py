"""Starting the dashboard, a worker, or the examples' jobs."""

import logging
import multiprocessing
import os
import signal
import socket
import sys
import threading
import webbrowser
from contextlib import suppress
from types import FrameType
from typing import Any

from analysis.errors import InputError
from service.config import MEGABYTE, Config, is_loopback, load_config

_THREADS = 8
_PORTS_TRIED = 20
_FINISHING_SECONDS = 3
_IN_MEMORY = "/dev/shm"


def open_dashboard() -> None:
    """Serve on the first free port from the configured one, and open the browser."""
    config = load_config()
    ports = range(config.port, min(config.port + _PORTS_TRIED, 65536))
    config = _configured(None, next((port for port in ports if not _fault(config.host, port)), config.port))
    _serve_with_waitress(config, open_browser=True)


def serve(host: str | None, port: int | None) -> None:
    config = _configured(host, port)
    if config.many_users and sys.platform != "win32":
        _serve_with_gunicorn(config)
    else:
        _serve_with_waitress(config, open_browser=False)


def worker() -> None:
    from pages.dashboard import build_app, job_manager
    from service.state import current_service

    if not load_config().redis_url:
        raise InputError(
            "A worker takes its jobs from Redis. Set CATCHLIGHT_REDIS_URL, here and on the server."
        )
    manager = job_manager(current_service())
    # Building the app registers the background callback as a task.
    build_app(manager)
    manager.work()


def precompute() -> None:
    from pages.precomputing import precompute_library

    for line in precompute_library():
        print(line, file=sys.stderr)


def _configured(host: str | None, port: int | None) -> Config:
    """Flags go into the environment, where web workers and jobs find them."""
    os.environ.update(
        {f"CATCHLIGHT_{n}": str(v) for n, v in (("HOST", host), ("PORT", port)) if v is not None}
    )
    config = load_config()
    config.check_listening()
    if fault := _fault(config.host, config.port):
        raise InputError(f"Cannot listen on {config.host} port {config.port}: {fault}.", setting="port")
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    return config


def _fault(host: str, port: int) -> str | None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        return (error.strerror or str(error)).partition(" (")[0]
    return None


def _endpoint(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def _announce(config: Config) -> str:
    everywhere = config.host in ("0.0.0.0", "::")
    host = socket.gethostname() if everywhere else config.host
    url = f"http://{_endpoint(host, config.port)}{config.url_prefix}"
    reach = "this computer only" if is_loopback(config.host) else "the network"
    # The log may be on a disk that is full.
    with suppress(OSError):
        print(f"Catchlight is at {url} ({reach}). Press Ctrl+C to stop it.", file=sys.stderr, flush=True)
    return url


def _serve_with_waitress(config: Config, *, open_browser: bool) -> None:
    from waitress import create_server

    from pages.dashboard import web_app

    server = create_server(
        web_app().server,
        listen=_endpoint(config.host, config.port),
        threads=_THREADS,
        connection_limit=400,
        max_request_body_size=config.limits.upload_bytes + MEGABYTE,
        # The gate must see these, to refuse a proxy in front of a one-user server.
        clear_untrusted_proxy_headers=False,
    )
    url = _announce(config)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    # An orderly exit also ends the jobs' processes.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    server.run()


def _end_promptly_when_told(worker: Any) -> None:
    """Have a gunicorn worker end its jobs, and not wait long for requests.

    Otherwise a slow upload holds it until gunicorn kills it, and blames a lack of memory.
    """
    stops = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGQUIT, signal.SIGTERM)}

    def stop(number: int, frame: FrameType | None) -> None:
        # Ctrl-C comes twice, from the terminal and from gunicorn, and the second would break the first.
        for each in stops:
            signal.signal(each, lambda *_: None)
        for runner in multiprocessing.active_children():
            runner.terminate()
        deadline = threading.Timer(_FINISHING_SECONDS, os._exit, [0])
        deadline.daemon = True
        deadline.start()
        if callable(gunicorns := stops[signal.Signals(number)]):
            gunicorns(number, frame)

    for number in stops:
        signal.signal(number, stop)


def _serve_with_gunicorn(config: Config) -> None:
    from gunicorn.app.base import BaseApplication

    from service.state import Service

    class Server(BaseApplication):
        def load_config(self) -> None:
            options = {
                "bind": _endpoint(config.host, config.port),
                "workers": config.web_workers,
                "threads": _THREADS,
                "timeout": 120,
                # With the default of 2 seconds, a click often meets a connection that is closing.
                "keepalive": 75,
                "graceful_timeout": 3 * _FINISHING_SECONDS,
                "loglevel": "warning",
                "limit_request_line": 8190,
                # Each worker needs a file, which a full disk would refuse.
                "worker_tmp_dir": _IN_MEMORY if os.access(_IN_MEMORY, os.W_OK) else None,
                "control_socket_disable": True,
                "post_worker_init": _end_promptly_when_told,
            }
            for name, value in options.items():
                if name in self.cfg.settings:
                    self.cfg.set(name, value)

        def load(self) -> Any:
            from pages.dashboard import web_app

            return web_app().server

    # A fault in the data folder is reported once, here, rather than by each worker as it fails to boot.
    Service(config)
    _announce(config)
    Server().run()

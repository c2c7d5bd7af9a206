"""Redis, Celery workers and nginx, started on loopback for one test."""

import os
import shutil
import socket
import subprocess
from contextlib import contextmanager

from tests.support.server import AS_IN_A_TERMINAL, CATCHLIGHT, eventually, kill_tree
from tests.support.shared import ROOT


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def _running(command, log, port=None, **options):
    program = shutil.which(command[0], path=f"{os.environ['PATH']}:/usr/sbin")
    assert program, f"Install {command[0]}."
    with log.open("ab") as output:
        process = subprocess.Popen(
            [program, *command[1:]], stdout=output, stderr=output, cwd=log.parent, **options
        )
    try:
        if port:
            eventually(lambda: process.poll() is not None or _listening(port))
            assert process.poll() is None, log.read_text()
        yield process
    finally:
        kill_tree(process)


def redis_server(folder, port):
    return _running(
        ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""], folder / "redis.log", port
    )


def worker(server):
    return _running(
        [CATCHLIGHT, "worker"], server.folder / "worker.log", env=server.environment, **AS_IN_A_TERMINAL
    )


def nginx(server, port):
    """The shipped example, in front of `server`."""
    location = (ROOT / "deploy" / "nginx.conf").read_text().replace(":8050", f":{server.port}")
    folder = server.folder
    temporary = "".join(
        f"{kind}_temp_path {folder}/{kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/nginx.pid; error_log stderr; events {{}}\n"
        f"http {{ access_log off; {temporary} server {{ listen 127.0.0.1:{port};\n{location}\n}} }}"
    )
    return _running(["nginx", "-e", "stderr", "-c", str(folder / "nginx.conf")], folder / "nginx.log", port)

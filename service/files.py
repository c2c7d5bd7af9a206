"""Private folders, and writes that are whole or absent."""

import errno
import os
import secrets
import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import IO

PARTIAL = ".partial"
_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8)
_STALLED_SECONDS = 300


def patiently(action: Callable[[], object]) -> None:
    """Try for a second or two: Windows denies access to a file while a virus scanner has it open."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            action()
            return
        time.sleep(pause)
    action()


def remove(path: Path) -> None:
    """Delete a file or a folder, if it is there."""
    with suppress(FileNotFoundError):
        patiently(lambda: shutil.rmtree(path) if path.is_dir() else path.unlink())


def private_folder(path: Path) -> Path:
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    if path.stat().st_mode & 0o077:
        path.chmod(0o700)
    return path


def sync_folder(path: Path) -> None:
    """Make a rename survive a power cut. Windows cannot open a folder, and journals renames itself."""
    if sys.platform != "win32":
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        except OSError as error:
            # Some network shares cannot.
            if error.errno not in (errno.EINVAL, errno.ENOTSUP):
                raise
        finally:
            os.close(descriptor)


@contextmanager
def _locked(folder: Path, *, alone: bool, wait: bool = False) -> Iterator[bool]:
    """Gives whether folders can be locked here. A lock ends with its process, however that ends.

    Writers share the lock. To have it `alone` while one of them has it raises BlockingIOError, unless
    the caller will `wait`.
    """
    if sys.platform == "win32":
        yield False
        return
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(
                descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB) if alone else fcntl.LOCK_SH
            )
            held = True
        except BlockingIOError:
            raise
        except OSError:
            # Some network shares cannot.
            held = False
        yield held
    finally:
        os.close(descriptor)


def writing_in(folder: Path) -> AbstractContextManager[bool]:
    """Meanwhile, what is partial in this folder does not count as abandoned."""
    return _locked(folder, alone=False)


def alone_in(folder: Path) -> AbstractContextManager[bool]:
    """Raises BlockingIOError if another process is in it."""
    return _locked(folder, alone=True)


class Turns:
    """Lets one thread of one process in at a time. That thread may enter again from within."""

    def __init__(self) -> None:
        self._lock, self._taken = threading.RLock(), False

    @contextmanager
    def at(self, folder: Path) -> Iterator[None]:
        """Processes agree by a lock on this folder, which must not be used for `writing_in`."""
        with self._lock:
            if self._taken:
                yield
                return
            with _locked(private_folder(folder), alone=True, wait=True):
                self._taken = True
                try:
                    yield
                finally:
                    self._taken = False


def remove_if_abandoned(partial: Path) -> None:
    """Delete a partial file or folder, unless some process may still be writing it."""
    with suppress(OSError), _locked(partial.parent, alone=True) as certain:
        if certain or time.time() - partial.stat().st_mtime > _STALLED_SECONDS:
            remove(partial)


@contextmanager
def partial_file(folder: Path, mode: int = 0o600) -> Iterator[tuple[IO[bytes], Path]]:
    """A new file, private by default, that is removed unless `publish` has moved it."""
    # Not by `tempfile`, which on Windows takes "access denied" for a name in use, and tries 2**31 more.
    path = folder / f"{secrets.token_hex(8)}{PARTIAL}"
    with (
        writing_in(folder),
        open(path, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file,
    ):
        try:
            yield file, path
        finally:
            # What is still unwritten is no longer wanted.
            with suppress(OSError):
                file.close()
            remove(path)


def finish(file: IO[bytes]) -> None:
    file.flush()
    os.fsync(file.fileno())
    file.close()


def publish(partial: Path, path: Path) -> None:
    patiently(lambda: partial.replace(path))
    sync_folder(path.parent)


def write_whole(path: Path, *pieces: bytes | memoryview) -> None:
    with partial_file(path.parent) as (file, partial):
        file.writelines(pieces)
        finish(file)
        publish(partial, path)


def kept_secret(path: Path) -> bytes:
    """The secret in this file, made on first use. Of processes that start together, one wins."""
    if not path.exists():
        with partial_file(path.parent) as (file, partial), suppress(FileExistsError):
            file.write(secrets.token_hex(32).encode())
            finish(file)
            try:
                path.hardlink_to(partial)
            except (OSError, NotImplementedError):
                # USB sticks and network shares have no hard links, and each system has its own error for it.
                if not path.exists():
                    patiently(lambda: partial.rename(path))
    secret = path.read_bytes().strip()
    if len(secret) < 32:
        raise OSError(f"The secret in {path} is damaged. Restore it from a backup, or delete it.")
    return secret

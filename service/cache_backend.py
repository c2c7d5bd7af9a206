"""Bytes by key, shared between processes: in diskcache on one machine, in Redis across several."""

import gc
import shutil
import sqlite3
import threading
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Protocol, TypeVar

import diskcache

from service.failures import UnavailableError, is_disk_full, log
from service.files import private_folder

LARGEST_VALUE = 500 * 10**6
_PATIENCE_SECONDS = 20
_BUSY = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED)

Outcome = TypeVar("Outcome")
Change = Callable[[bytes | None], bytes]


class CacheBackend(Protocol):
    def get(self, key: str) -> bytes | None: ...

    def put(self, key: str, value: bytes) -> None: ...

    def update(self, key: str, change: Change, *, seconds: float) -> None:
        """Replace a value atomically and keep it for so long. `change` may be called more than once."""

    def evict(self, prefix: str, spared: tuple[str, ...] = ()) -> None:
        """Delete the keys that start with `prefix`, but for those that start with one of `spared`."""

    def scrub(self) -> None:
        """Leave no trace of deleted and replaced values."""


class DiskBackend:
    """Holds nothing that cannot be made again, so it starts afresh when damaged or deleted.

    Windows cannot delete a database that any process has open. So a fresh one gets the next of the folders
    `NAME`, `NAME.1`, `NAME.2`, every process moves to the last, and the earlier ones go when they can.
    """

    def __init__(self, folder: Path, size_limit: int) -> None:
        self._first = folder
        self._size_limit = size_limit
        self._opened: tuple[tuple[int, int | None], diskcache.Cache] | None = None
        self._lock = threading.Lock()

    def get(self, key: str) -> bytes | None:
        return self.use(lambda cache: cache.get(key))

    def put(self, key: str, value: bytes) -> None:
        self.use(lambda cache: cache.set(key, value))

    def update(self, key: str, change: Change, *, seconds: float) -> None:
        def transaction(cache: diskcache.Cache) -> None:
            with cache.transact():
                cache.set(key, change(cache.get(key)), expire=seconds)

        self.use(transaction)

    def evict(self, prefix: str, spared: tuple[str, ...] = ()) -> None:
        def delete(cache: diskcache.Cache) -> None:
            for key in [key for key in cache if key.startswith(prefix) and not key.startswith(spared)]:
                cache.delete(key)

        self.use(delete)

    def scrub(self) -> None:
        """SQLite zeroes what is deleted, but only in its log, which also keeps the pages as they were."""

        def empty_the_log(cache: diskcache.Cache) -> None:
            path = Path(cache.directory, diskcache.core.DBNAME)
            with closing(sqlite3.connect(path, timeout=_PATIENCE_SECONDS)) as database:
                deadline = time.monotonic() + _PATIENCE_SECONDS
                # It answers "busy" at once, with no wait, while another process is at the same task.
                while database.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]:
                    if time.monotonic() > deadline:
                        raise diskcache.Timeout
                    time.sleep(0.02)

        self.use(empty_the_log)
        self._remove_earlier()

    def use(self, action: Callable[[diskcache.Cache], Outcome]) -> Outcome:
        number = self._latest()
        try:
            return action(self._cache(number))
        except diskcache.Timeout:
            raise UnavailableError("The server is too busy to answer. Try again in a moment.") from None
        except sqlite3.DatabaseError as error:
            busy = getattr(error, "sqlite_errorcode", 0) & 0xFF in _BUSY
            if (busy or is_disk_full(error)) and self._identity(number) is not None:
                raise
        log.warning("The cache was damaged, so it starts afresh.")
        return action(self._cache(max(number + 1, self._latest())))

    def _folder(self, number: int) -> Path:
        return self._first.with_name(f"{self._first.name}.{number}") if number else self._first

    def _latest(self) -> int:
        endings = (path.suffix[1:] for path in self._first.parent.glob(f"{self._first.name}.*"))
        return max((int(ending) for ending in endings if ending.isdecimal()), default=0)

    def _remove_earlier(self) -> None:
        for folder in filter(Path.exists, map(self._folder, range(self._latest()))):
            # Only this closes the connections, one a thread, of a cache that has been let go.
            gc.collect()
            shutil.rmtree(folder, ignore_errors=True)

    def _identity(self, number: int) -> int | None:
        try:
            return (self._folder(number) / diskcache.core.DBNAME).stat().st_ino
        except FileNotFoundError:
            return None

    def _cache(self, number: int) -> diskcache.Cache:
        # An open connection would go on using a deleted database that no other process can see.
        with self._lock:
            if self._opened is None or self._opened[0] != (number, self._identity(number)):
                cache = diskcache.Cache(
                    private_folder(self._folder(number)),
                    timeout=_PATIENCE_SECONDS,
                    size_limit=self._size_limit,
                    sqlite_mmap_size=0,
                    # Never in a file of its own: a reader that meets a file being replaced gets nothing.
                    disk_min_file_size=LARGEST_VALUE,
                    sqlite_secure_delete=1,
                )
                self._opened = ((number, self._identity(number)), cache)
                self._remove_earlier()
            return self._opened[1]

"""Bytes by key, shared between processes: in diskcache on one machine, in Redis across several."""

import shutil
import sqlite3
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Protocol, TypeVar

import diskcache

from service.failures import UnavailableError, is_disk_full, log
from service.files import private_folder

_LARGEST_VALUE = 500 * 10**6
_BUSY = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED)

Outcome = TypeVar("Outcome")
Change = Callable[[bytes | None], bytes]


class CacheBackend(Protocol):
    def get(self, key: str) -> bytes | None: ...

    def put(self, key: str, value: bytes, *, tag: str) -> None: ...

    def update(self, key: str, change: Change, *, seconds: float) -> None:
        """Replace a value atomically and keep it for so long. `change` may be called more than once."""

    def evict(self, tag: str) -> None: ...


class DiskBackend:
    """Holds nothing that cannot be made again, so it starts afresh when damaged or deleted."""

    def __init__(self, folder: Path, size_limit: int) -> None:
        self._folder = folder
        self._size_limit = size_limit
        self._opened: tuple[int, diskcache.Cache] | None = None
        self._lock = threading.Lock()

    def get(self, key: str) -> bytes | None:
        return self.use(lambda cache: cache.get(key))

    def put(self, key: str, value: bytes, *, tag: str) -> None:
        self.use(lambda cache: cache.set(key, value, tag=tag))

    def update(self, key: str, change: Change, *, seconds: float) -> None:
        def transaction(cache: diskcache.Cache) -> None:
            with cache.transact():
                cache.set(key, change(cache.get(key)), expire=seconds)

        self.use(transaction)

    def evict(self, tag: str) -> None:
        self.use(lambda cache: cache.evict(tag))

    def use(self, action: Callable[[diskcache.Cache], Outcome]) -> Outcome:
        try:
            return action(self._cache())
        except diskcache.Timeout:
            raise UnavailableError("The server is too busy to answer. Try again in a moment.") from None
        except sqlite3.DatabaseError as error:
            busy = getattr(error, "sqlite_errorcode", 0) & 0xFF in _BUSY
            if (busy or is_disk_full(error)) and self._identity() is not None:
                raise
            log.warning("The cache was damaged, so it starts afresh.")
            with self._lock:
                self._opened = None
                shutil.rmtree(self._folder, ignore_errors=True)
            return action(self._cache())

    def _identity(self) -> int | None:
        try:
            return (self._folder / diskcache.core.DBNAME).stat().st_ino
        except FileNotFoundError:
            return None

    def _cache(self) -> diskcache.Cache:
        # An open connection would go on using a deleted database that no other process can see.
        with self._lock:
            if self._opened is None or self._opened[0] != self._identity():
                private_folder(self._folder)
                cache = diskcache.Cache(
                    self._folder,
                    timeout=20,
                    size_limit=self._size_limit,
                    sqlite_mmap_size=0,
                    tag_index=True,
                    # Never in a file of its own: a reader that meets a file being replaced gets nothing.
                    disk_min_file_size=_LARGEST_VALUE,
                    sqlite_secure_delete=1,
                )
                self._opened = (self._identity() or 0, cache)
            return self._opened[1]

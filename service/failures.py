"""What to tell the user, and the log, when something goes wrong."""

import errno
import logging
import sqlite3
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from analysis.errors import InputError

log = logging.getLogger("catchlight")

DISK_FULL = (
    "The server's disk is full, so this could not be saved. Your earlier data sets are safe. "
    "Delete one, or ask whoever runs the server to free some space."
)


class UnavailableError(RuntimeError):
    """A part of the server is down for now. The message is written for the user."""


def is_disk_full(error: BaseException) -> bool:
    if isinstance(error, sqlite3.Error):
        return getattr(error, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR)
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def on_full_disk(instead: Callable[[], object]) -> Iterator[None]:
    """Call `instead` if the block fails for lack of room."""
    try:
        yield
    except (OSError, sqlite3.Error) as error:
        if not is_disk_full(error):
            raise
        instead()


def explain(error: BaseException) -> str:
    """A message for the user. Faults are logged without their text, which may quote the user's data."""
    if isinstance(error, InputError | UnavailableError):
        return str(error)
    if is_disk_full(error):
        log.error("The disk is full.")
        return DISK_FULL
    if isinstance(error, MemoryError):
        log.error("Out of memory.")
        return "The server ran out of memory. Try fewer rows or replicas."
    log.error("%s at\n%s", type(error).__name__, "".join(traceback.format_tb(error.__traceback__)))
    return (
        f"Catchlight met a fault of its own ({type(error).__name__}), so it shows no result. "
        "Your data and choices are safe. The server's log says where it happened."
    )

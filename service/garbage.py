"""Keeps Python's garbage collector from stalling a long-lived process."""

import gc
from functools import cache


@cache
def freeze_loaded_code() -> None:
    """Exempt all that exists now from collection. Walking the libraries holds every thread for 0.2 s.

    Call it before a cache is opened, since only a collection closes one that has been let go.
    """
    gc.freeze()

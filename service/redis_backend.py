"""The backend in Redis. Only a server that runs its jobs on Celery imports this."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from service.cache_backend import Change
from service.failures import UnavailableError

KEPT_SECONDS = 7 * 24 * 3600


@contextmanager
def _reaching_redis() -> Iterator[None]:
    try:
        yield
    except redis.RedisError:
        raise UnavailableError(
            "The job queue (Redis) cannot be reached, so simulations cannot run for now. Your data are safe."
        ) from None


class RedisBackend:
    def __init__(self, url: str, name: str) -> None:
        self._redis: Any = redis.Redis.from_url(
            url, socket_timeout=5, socket_connect_timeout=2, retry=Retry(NoBackoff(), 1)
        )
        self._prefix = f"catchlight:{name}:"

    def get(self, key: str) -> bytes | None:
        with _reaching_redis():
            return self._redis.get(self._prefix + key)

    def put(self, key: str, value: bytes) -> None:
        with _reaching_redis():
            self._redis.set(self._prefix + key, value, ex=KEPT_SECONDS)

    def update(self, key: str, change: Change, *, seconds: float) -> None:
        def transaction(pipe: Any) -> None:
            value = change(pipe.get(self._prefix + key))
            pipe.multi()
            pipe.set(self._prefix + key, value, px=int(seconds * 1000))

        with _reaching_redis():
            self._redis.transaction(transaction, self._prefix + key)

    def evict(self, prefix: str, spared: tuple[str, ...] = ()) -> None:
        with _reaching_redis():
            for key in self._redis.scan_iter(f"{self._prefix}{prefix}*", count=1000):
                if not key.decode().removeprefix(self._prefix).startswith(spared):
                    self._redis.delete(key)

    def scrub(self) -> None:
        """Nothing to do: Redis keeps no log unless its administrator asks for one."""

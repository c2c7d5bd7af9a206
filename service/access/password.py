"""The shared password, and the limit on guessing it."""

import hashlib
import hmac
import json
import threading
import time

from cachetools import TTLCache

from analysis.errors import InputError
from service.failures import on_full_disk
from service.fingerprints import fingerprint
from service.state import Service

# Generous enough for a class that shares one address and mistypes.
GUESSES, WINDOW_SECONDS = 20, 60
_guesses_here: TTLCache[str, bytes] = TTLCache(maxsize=100_000, ttl=WINDOW_SECONDS)
_counting = threading.Lock()


class TooManyGuessesError(InputError):
    pass


def pass_for(service: Service, password: str) -> str:
    """What the cookie holds. It reveals nothing, and stops working when the password changes."""
    return hmac.new(
        service.secret, b"password:" + password.encode(errors="replace"), hashlib.sha256
    ).hexdigest()


def is_valid(service: Service, presented: str) -> bool:
    return hmac.compare_digest(presented.encode(), pass_for(service, service.config.password or "").encode())


def try_password(service: Service, password: str, address: str) -> str:
    """The pass, if the password is right. Only wrong guesses count, and they count atomically."""
    presented = pass_for(service, password)
    right, refused = is_valid(service, presented), False

    def count(stored: bytes | None) -> bytes:
        nonlocal refused
        now = time.time()
        recent = [at for at in json.loads(stored or b"[]") if now - at < WINDOW_SECONDS]
        refused = len(recent) >= GUESSES
        return json.dumps(recent if right or refused else [*recent, now]).encode()

    def count_here() -> None:
        with _counting:
            _guesses_here[key] = count(_guesses_here.get(key))

    key = f"guesses:{fingerprint(address)}"
    # Users must get in to delete something, so each process then counts for itself.
    with on_full_disk(count_here):
        service.backend.update(key, count, seconds=WINDOW_SECONDS)
    if refused:
        raise TooManyGuessesError("Too many wrong passwords. Wait a minute, then try again.")
    if not right:
        raise InputError("That is not the password.")
    return presented

"""Signed pickles: a damaged, swapped or planted cache entry is a miss, and is never unpickled."""

import hashlib
import hmac
import pickle
from typing import Any

_SIGNATURE_BYTES = 32


class SignedPickler:
    def __init__(self, secret: bytes) -> None:
        self._secret = secret

    def dumps(self, key: str, value: object) -> bytes:
        payload = pickle.dumps(value, protocol=pickle.HIGHEST_PROTOCOL)
        return self._signature(key, payload) + payload

    def loads(self, key: str, signed: bytes | None) -> Any:
        if not isinstance(signed, bytes):
            return None
        payload = memoryview(signed)[_SIGNATURE_BYTES:]
        intact = hmac.compare_digest(signed[:_SIGNATURE_BYTES], self._signature(key, payload))
        return pickle.loads(payload) if intact else None

    def _signature(self, key: str, payload: bytes | memoryview) -> bytes:
        signature = hmac.new(self._secret, f"cache:{key}:".encode(), hashlib.sha256)
        signature.update(payload)
        return signature.digest()

"""Signed pickles: a damaged, swapped or planted cache entry is a miss, and is never unpickled."""

import hashlib
import hmac
import mmap
import os
import pickle
from pathlib import Path
from typing import Any

import numpy as np

from service.files import write_whole

_SIGNATURE_BYTES = 32
_SIZE = "<u8"
_ALIGNMENT = 64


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

    def write(self, key: str, value: object, path: Path) -> None:
        """Store a large value, with its arrays apart from its pickle so that neither way copies them.

        The file holds the signature, the number of parts, their sizes, and the parts, the pickle first.
        """
        arrays: list[pickle.PickleBuffer] = []
        stream = pickle.dumps(value, protocol=5, buffer_callback=arrays.append)
        parts = [memoryview(stream), *(array.raw() for array in arrays)]
        index = np.array([len(parts), *map(len, parts)], _SIZE).tobytes()
        pieces = [piece for part in (memoryview(index), *parts) for piece in (part, _padding(len(part)))]
        write_whole(path, self._signature(key, *pieces), *pieces)

    def read(self, key: str, path: Path) -> Any:
        """The value that `write` stored, or None if the file is not that. Its arrays share one block."""
        with path.open("rb") as file:
            signature = file.read(_SIGNATURE_BYTES)
            # Fresh memory, which reading fills without holding other threads. Mapping the file itself would
            # keep Windows from deleting it, and crash a process whose network share lost it.
            block = memoryview(mmap.mmap(-1, os.fstat(file.fileno()).st_size + 1, access=mmap.ACCESS_COPY))
            content = block[: file.readinto(block)]
        if not hmac.compare_digest(signature, self._signature(key, content)):
            return None
        (count,) = np.frombuffer(content, _SIZE, 1).tolist()
        index = np.frombuffer(content, _SIZE, 1 + count)
        parts, start = [], 0
        for size in (index.nbytes, *index[1:].tolist()):
            parts.append(content[start : start + size])
            start += size + len(_padding(size))
        return pickle.loads(parts[1], buffers=parts[2:])

    def _signature(self, key: str, *pieces: bytes | memoryview) -> bytes:
        signature = hmac.new(self._secret, f"cache:{key}:".encode(), hashlib.sha256)
        for piece in pieces:
            signature.update(piece)
        return signature.digest()


def _padding(size: int) -> bytes:
    """What must follow so many bytes for the next array to be aligned."""
    return bytes(-size % _ALIGNMENT)

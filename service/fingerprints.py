"""The hashes that cache keys are made of."""

import hashlib
import json
from functools import cache, lru_cache
from importlib.metadata import version
from pathlib import Path

from service.version import VERSION

_ROOT = Path(__file__).resolve().parents[1]
_COMPUTING_CODE = ("analysis", "surveys", "service/analyses")
_DRAWING_CODE = ("components", "pages")
_COMPUTING_LIBRARIES = ("numpy", "scipy", "pandas", "pyarrow", "python-calamine", "tzdata")


def fingerprint(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]


@cache
def code_version() -> str:
    """Changes with anything that could change a number, and is equal in all workers.

    It reads the files on disk, so a long-lived process asks for it as it starts.
    """
    return fingerprint(_source_hash(_COMPUTING_CODE), [version(library) for library in _COMPUTING_LIBRARIES])


@cache
def drawing_version() -> str:
    """Changes with the code that turns results into pages and files."""
    return fingerprint(_source_hash(_DRAWING_CODE), VERSION)


def _source_hash(folders: tuple[str, ...]) -> str:
    found = (file for folder in folders for file in (_ROOT / folder).rglob("*"))
    files = sorted(file for file in found if file.suffix in (".py", ".toml"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def file_hash(path: Path) -> str:
    status = path.stat()
    return _file_hash(path, status.st_size, status.st_mtime_ns)


@lru_cache(maxsize=1024)
def _file_hash(path: Path, size: int, modified: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()

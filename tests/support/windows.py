"""How Windows treats files and processes, emulated on Linux.

`python -m tests.support.windows ARGS` is the `catchlight` command with the everyday ones in force.
"""

import errno
import io
import itertools
import os
import shutil
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest


def _denied(path):
    return PermissionError(errno.EACCES, "Access is denied", str(path))


def deny_new_files(monkeypatch, folder):
    """An access list forbids writing here, which `os.access` does not see. Returns the attempts."""
    attempts, real = [], os.open

    def refusing(path, *arguments, **options):
        if folder in (Path(path).absolute(), Path(path).absolute().parent):
            attempts.append(path)
            assert len(attempts) < 1000, "it keeps trying"
            raise _denied(path)
        return real(path, *arguments, **options)

    monkeypatch.setattr(os, "open", refusing)
    monkeypatch.setattr(tempfile, "_os", SimpleNamespace(**{**vars(os), "name": "nt"}))
    return attempts


def open_in_excel(monkeypatch, held):
    """Others may read the file, but neither write nor replace it."""
    real_open, real_replace = io.open, os.replace

    def opening(path, mode="r", *arguments, **options):
        if not isinstance(path, int) and Path(path).absolute() == held and set(mode) & set("wa+"):
            raise _denied(path)
        return real_open(path, mode, *arguments, **options)

    def replacing(source, target):
        if Path(target).absolute() == held:
            raise _denied(target)
        real_replace(source, target)

    monkeypatch.setattr(io, "open", opening)
    monkeypatch.setattr(os, "replace", replacing)


def scan_for_viruses(monkeypatch):
    """Each rename fails twice, and then works."""

    def flaky(real):
        tries = {}

        def renaming(source, target):
            if next(tries.setdefault(str(source), itertools.count())) % 3 < 2:
                raise _denied(source)
            real(source, target)

        return renaming

    for name in ("rename", "replace"):
        monkeypatch.setattr(os, name, flaky(getattr(os, name)))


def lack_hard_links(monkeypatch):
    """As on exFAT and network shares."""

    def refusing(*_, **__):
        raise OSError(errno.EINVAL, "Incorrect function")

    monkeypatch.setattr(os, "link", refusing)


def keep_open_files(monkeypatch):
    """A file that this process, or one that it started, has open cannot be deleted."""
    real = shutil.rmtree

    def removing(folder, ignore_errors=False, **options):
        held = set()
        for process in [psutil.Process(), *psutil.Process().children(recursive=True)]:
            with suppress(psutil.Error):
                held |= {file.path for file in process.open_files()}
        if not any(Path(path).is_relative_to(folder) for path in held):
            real(folder, ignore_errors, **options)
        elif not ignore_errors:
            raise _denied(folder)

    monkeypatch.setattr(shutil, "rmtree", removing)


if __name__ == "__main__":
    from cli import main

    for emulate in (scan_for_viruses, lack_hard_links, keep_open_files):
        emulate(pytest.MonkeyPatch())
    sys.exit(main())

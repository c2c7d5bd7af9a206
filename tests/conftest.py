import gc
import os
import pkgutil
import sys
import sysconfig
from importlib import import_module

import pytest
from hypothesis import settings

from cli import use_one_blas_thread
from tests.support.shared import needs_shared

use_one_blas_thread()
# As in an activated environment, however pytest was started.
os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])

# Whatever the environment says. Otherwise each server and command that a test starts compiles our code again.
sys.dont_write_bytecode = False

# Hypothesis draws on the constants of all imported code, so a seed alone does not fix its examples.
for layer in ("analysis", "surveys", "service", "components", "pages", "commands"):
    for module in pkgutil.walk_packages(import_module(layer).__path__, f"{layer}."):
        import_module(module.name)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.register_profile("thorough", deadline=None, max_examples=400, database=None)
settings.load_profile("seeded")

_SLOW = ("server/", "test_packaging.py", "test_reference.py", "test_scripts.py")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark whole folders, and every test that reads the real data."""
    for item in items:
        place = item.nodeid.removeprefix("tests/")
        if place.startswith("browser/"):
            item.add_marker("browser")
        if place.startswith(("browser/", *_SLOW)) or needs_shared.mark in item.iter_markers():
            item.add_marker("slow")


def pytest_collection_finish():
    """Spare the garbage collector from walking the libraries and the tests again and again."""
    gc.freeze()

"""scripts/run and the set-up for Windows, with a stand-in for Python that records what it is asked."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.support.shared import ROOT

STAND_IN = r"""#!/usr/bin/env bash
case "$*" in
  *version_info*) [ -z "$OLD" ] ;;
  *ensurepip*) [ -z "$NO_VENV" ] ;;
  --version) echo "Python 3.9.2" ;;
  "-m venv .venv")
    mkdir -p .venv/bin && cp "$0" .venv/bin/python
    printf '#!/bin/sh\necho "pip from %s/.venv/lib"' "$PWD" >.venv/bin/pip && chmod +x .venv/bin/pip ;;
  *--requirement*) echo "installing" && [ -z "$OFFLINE" ] ;;
  *--editable*)
    printf '#!/bin/sh\npwd; printf "[%%s]" "$@"' >.venv/bin/catchlight && chmod +x .venv/bin/catchlight ;;
esac
"""


@pytest.fixture
def checkout(tmp_path):
    folder = tmp_path / "my checkout"
    shutil.copytree(ROOT / "scripts", folder / "scripts")
    (folder / "service").mkdir()
    for name in ("requirements.txt", "pyproject.toml", "service/version.py"):
        shutil.copy(ROOT / name, folder / name)
    (tmp_path / "python").write_text(STAND_IN)
    (tmp_path / "python").chmod(0o755)
    return folder


def run(checkout, *words, **variables):
    environment = {**os.environ, "PYTHON": str(checkout.parent / "python"), **variables}
    command = [checkout / "scripts" / "run", *words]
    return subprocess.run(command, cwd=checkout.parent, env=environment, capture_output=True, text=True)


def test_it_runs_in_the_callers_folder_with_the_chatter_on_standard_error(checkout):
    done = run(checkout, "growth", "my fish.csv", "")
    assert done.stdout == f"{checkout.parent}\n[growth][my fish.csv][]"
    assert "installing" in done.stderr


@pytest.mark.parametrize("changed", ["requirements.txt", "pyproject.toml"])
def test_it_installs_again_only_after_a_change(checkout, changed):
    run(checkout)
    assert run(checkout).stderr == ""
    (checkout / changed).write_text("changed")
    again = run(checkout).stderr
    assert "installing" in again
    assert "Making .venv" not in again


def test_a_moved_checkout_gets_a_new_environment(checkout):
    run(checkout)
    assert "Making .venv" in run(checkout.rename(checkout.with_name("moved"))).stderr


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("OLD", "3.11 or newer is needed, and this computer has Python 3.9.2"),
        ("NO_VENV", "python3-venv"),
        ("OFFLINE", "Installing failed"),
    ],
)
def test_a_failed_set_up_says_why_and_is_tried_again(checkout, fault, message):
    done = run(checkout, **{fault: "1"})
    assert (done.returncode, done.stdout) == (1, "")
    assert message in done.stderr
    assert run(checkout).returncode == 0


WINDOWS_STAND_IN = r"""#!/usr/bin/env bash
case "$*" in
  *version_info*) [ -z "$UNSUITED" ] ;;
  "-m venv --clear "*) echo "making" && mkdir -p "$4/Scripts" && cp "$0" "$4/Scripts/python.exe" ;;
  *requirements.txt) echo "installing" && [ -z "$OFFLINE" ] ;;
esac
"""


def set_up_windows(checkout, **variables):
    (checkout.parent / "python").write_text(WINDOWS_STAND_IN)
    environment = {**os.environ, "PYTHON": str(checkout.parent / "python"), **variables}
    command = [sys.executable, checkout / "scripts" / "setup_windows.py"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.stdout == ""
    return done


def test_windows_is_set_up_once_and_again_after_a_change_or_a_move(checkout):
    def work_done(folder):
        done = set_up_windows(folder)
        assert done.returncode == 0
        return [word for word in done.stderr.splitlines() if word in ("making", "installing")]

    assert [work_done(checkout), work_done(checkout)] == [["making", "installing"], []]
    (checkout / "requirements.txt").write_text("changed")
    assert work_done(checkout) == ["installing"]
    assert work_done(checkout.rename(checkout.with_name("moved"))) == ["making", "installing"]


@pytest.mark.parametrize(("fault", "message"), [("UNSUITED", "ARM laptop"), ("OFFLINE", "Installing failed")])
def test_a_failed_set_up_on_windows_says_why_and_is_tried_again(checkout, fault, message):
    done = set_up_windows(checkout, **{fault: "1"})
    assert (done.returncode, message in done.stderr) == (1, True)
    assert "installing" in set_up_windows(checkout).stderr


def test_what_run_windows_sets_does_not_mislead_the_set_up(checkout):
    script = (ROOT / "run-windows.cmd").read_text().partition("setup_windows.py")[0]
    # Windows has one variable for all spellings of a name.
    variables = {name.upper(): value for name, value in re.findall(r'^set "(\w+)=(.*)"$', script, re.M)}
    assert "py -3" in variables.values()
    python = checkout.parent / "python"
    python.write_text(WINDOWS_STAND_IN)
    as_launched = (
        f"import runpy, sys; sys.executable = {str(python)!r}; "
        "runpy.run_path('scripts/setup_windows.py', run_name='__main__')"
    )
    environment = {name: value for name, value in os.environ.items() if name != "PYTHON"} | variables
    done = subprocess.run(
        [sys.executable, "-c", as_launched], cwd=checkout, env=environment, capture_output=True, text=True
    )
    assert (done.returncode, "installing" in done.stderr) == (0, True), done.stderr

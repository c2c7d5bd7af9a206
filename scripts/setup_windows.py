"""What scripts/setup does, for run-windows.cmd: make .venv hold requirements.txt and the project.

Silent and quick when it already does. Any Python 3 may be the one that runs this.
"""

import hashlib
import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PROGRAMS = VENV / "Scripts"
STAMP = VENV / "installed-for-windows"
# Some of the packages have no build for ARM or for 32 bits. ARM laptops run the x64 ones.
SUITS = (
    "import sys, sysconfig; "
    "sys.exit(sys.version_info < (3, 11) or sysconfig.get_platform() in ('win32', 'win-arm64'))"
)
NO_PYTHON = (
    "Python 3.11 or newer, for x64, is needed. Install it with the “Windows installer (64-bit)” from "
    "python.org. An ARM laptop needs that one too, and not the one for ARM64."
)


def works(*command):
    """Whether it ran without fault. Its output goes to standard error, apart from Catchlight's own."""
    try:
        return subprocess.call([str(word) for word in command], stdout=sys.stderr, cwd=ROOT) == 0
    except OSError:
        return False


def pythons():
    """The one in PYTHON, or else this one and those that the `py` launcher knows."""
    if os.environ.get("PYTHON"):
        return [os.environ["PYTHON"]]
    try:
        listing = subprocess.run(["py", "-0p"], capture_output=True, text=True, errors="replace").stdout
    except OSError:
        listing = ""
    return [sys.executable, *re.findall(r"^\s*-\S+[\s*]+(.+?)[\s*]*$", listing, re.MULTILINE)]


def fingerprint():
    """A virtual environment holds its own path, so a folder that has moved needs a new one."""
    sources = (ROOT / name for name in ("requirements.txt", "pyproject.toml", "service/version.py"))
    return f"{ROOT}\n{hashlib.sha256(b''.join(map(Path.read_bytes, sources))).hexdigest()}"


def main():
    """Returns what went wrong, if anything."""
    installed = STAMP.read_text(encoding="utf-8") if STAMP.exists() else ""
    usable = installed.startswith(f"{ROOT}\n") and works(PROGRAMS / "python.exe", "-c", "")
    if usable and installed == fingerprint():
        return None
    if not usable:
        python = next((each for each in pythons() if works(each, "-c", SUITS)), None)
        if python is None:
            return NO_PYTHON
        if not works(python, "-m", "venv", "--clear", VENV):
            return f"Could not make {VENV}. Unpack or move Catchlight to a folder of your own."
    print("Installing the packages. The first time takes a few minutes.", file=sys.stderr, flush=True)
    install = (PROGRAMS / "python.exe", "-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    if not (works(*install, "-r", "requirements.txt") and works(*install, "--no-deps", "--editable", ".")):
        return "Installing failed, as shown above. Check the network and try again."
    STAMP.write_text(fingerprint(), encoding="utf-8")
    return None


if __name__ == "__main__":
    fault = main()
    sys.exit(fault and f"catchlight: {fault}")

"""Catchlight's three analyses and its summary of a whole survey, for scripts and notebooks.

    >>> result = catchlight.growth("fish.csv", age="age", length="tl", site="lake")
    >>> result.tables["fits"]

The options are the command line's flags, with `_` for `-` and a list for a flag that repeats.
"""

from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any


def _refuse_to_be_shadowed() -> None:
    """Our packages have general names, and Python looks in the script's own folder first."""
    home = Path(__file__).resolve().parent
    for package in ("analysis", "commands", "components", "service", "surveys"):
        found = getattr(find_spec(package), "origin", None)
        if found and Path(found).resolve() != (home / package / "__init__.py").resolve():
            raise ImportError(f"{found} hides Catchlight's own “{package}”. Rename it, and restart Python.")


_refuse_to_be_shadowed()

from analysis.errors import InputError
from commands.functions import Data, analyse
from commands.notebook import Result
from commands.signatures import documented
from service.version import VERSION

__all__ = ["InputError", "Result", "__version__", "diurnal", "growth", "summary", "weights"]
__version__ = VERSION


@documented
def weights(file: Data | Sequence[Data], /, **options: Any) -> Result:
    return analyse("weights", file, options)


@documented
def diurnal(file: Data | Sequence[Data], /, **options: Any) -> Result:
    return analyse("diurnal", file, options)


@documented
def growth(file: Data | Sequence[Data], /, **options: Any) -> Result:
    return analyse("growth", file, options)


@documented
def summary(file: Data | Sequence[Data], /, **options: Any) -> Result:
    return analyse("summary", file, options)

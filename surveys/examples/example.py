"""What each simulated example provides."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd


@dataclass(frozen=True)
class Example:
    """`title` says that the data are simulated; `choices` give each analysis that it suits a first result."""

    title: str
    description: str
    simulate: Callable[[], pd.DataFrame]
    choices: Mapping[str, Mapping[str, Any]]

"""What each simulated example provides."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd


@dataclass(frozen=True)
class Example:
    """A simulated data set, whose `title` says so. Its `choices` give a first result in each analysis."""

    title: str
    description: str
    simulate: Callable[[], pd.DataFrame]
    choices: Mapping[str, Mapping[str, Any]]

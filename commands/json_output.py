"""Tables and notes as strict JSON."""

import json
import math
import sys
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from analysis.results import Decision


def print_json(
    tables: Mapping[str, pd.DataFrame], notes: Sequence[str], decisions: Sequence[Decision] = (), **more: Any
) -> None:
    """The output is ASCII, so it reads the same under any code page."""
    document = {"tables": {name: rows(frame) for name, frame in tables.items()}, "notes": list(notes)}
    document |= {"decisions": list(map(asdict, decisions)), **more}
    sys.stdout.write(json.dumps(document, allow_nan=False) + "\n")


def rows(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """Numbers at full precision; what is missing or unbounded is None."""
    names = [str(name) for name in frame.columns]
    return [
        dict(zip(names, map(_plain, row), strict=True)) for row in frame.itertuples(index=False, name=None)
    ]


def _plain(value: Any) -> Any:
    if pd.isna(value):
        return None
    if isinstance(value, np.number | np.bool_):
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, int | str):
        return value
    return value.isoformat() if hasattr(value, "isoformat") else str(value)

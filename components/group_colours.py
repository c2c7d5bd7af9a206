"""A colour for each group: from a ramp where the groups have an order, and otherwise from the palette."""

import re
from collections.abc import Sequence

import numpy as np

from components import theme

# Viridis, without its palest fifth, which is faint on white.
_RAMP = ("#440154", "#414487", "#2a788e", "#22a884", "#7ad151")
_NUMBER = re.compile(r"(?:^-)?[0-9]+(?:\.[0-9]+)?")
_RANGE = re.compile(r"[0-9] ?(?:-|–|to) ?[0-9]")
# Numbers under these headers name places or kinds, and have no order.
_NAMING = re.compile(r"site|station|strat|plot|haul|tow|sex|code|spec|ship|vessel|gear|(?<![a-z])id|id$")
_SCALES = (
    ("low", "medium", "mid", "middle", "high"),
    ("small", "medium", "large"),
    ("shallow", "mid", "middle", "intermediate", "deep"),
    ("south", "central", "centre", "mid", "middle", "north"),
    ("west", "central", "centre", "mid", "middle", "east"),
    ("inner", "mid", "middle", "outer"),
    ("lower", "mid", "middle", "upper"),
    ("before", "during", "after"),
)
_FEWEST = 3


def group_colours(labels: Sequence[str], column: str) -> dict[str, str]:
    """Colour the labels of a column. Give all of its labels, so that each keeps its colour in a subset."""
    ranks = _ranks(labels, column) if len(labels) >= _FEWEST else None
    if ranks is None:
        return {label: theme.colour(place) for place, label in enumerate(labels)}
    stops = np.array([list(bytes.fromhex(stop[1:])) for stop in _RAMP])
    along = np.argsort(np.argsort(ranks, kind="stable")) / (len(labels) - 1) * (len(_RAMP) - 1)
    channels = np.column_stack([np.interp(along, range(len(_RAMP)), each) for each in stops.T])
    return {
        label: f"#{rgb.tobytes().hex()}"
        for label, rgb in zip(labels, channels.round().astype(np.uint8), strict=True)
    }


def _ranks(labels: Sequence[str], column: str) -> list[float] | None:
    """Numbers in the labels' order, if they are years, bands, classes or the words of a scale."""
    words = [label.strip().casefold() for label in labels]
    for scale in _SCALES:
        if set(words) <= set(scale):
            return [scale.index(word) for word in words]
    numbers = [_NUMBER.findall(word) for word in words]
    if not all(numbers):
        return None
    # The two end classes may be open.
    ranges = sum(bool(_RANGE.search(word)) for word in words) >= max(1, len(labels) - 2)
    starts_with_number = all(re.match(r"[<>≤≥=(\[ ]*-?[0-9]|q[1-4]$", word) for word in words)
    if not ranges and (not starts_with_number or _NAMING.search(column.casefold())):
        return None
    # An open class, such as “<50”, comes before the class that starts at its bound.
    return [float(found[0]) - 1e-9 * (word[0] in "<≤") for found, word in zip(numbers, words, strict=True)]

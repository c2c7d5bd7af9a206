"""Each group's colour, from a ramp if the groups have an order or else from the palette, and their key."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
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
_CLASSES = 8
# Up to this many groups, each is drawn in full: with its own animals and band.
MOST_IN_FULL = 12


@dataclass(frozen=True)
class KeyEntry:
    """How a group is drawn, or a class of groups that are too many to tell apart. `name` is safe."""

    name: str
    colour: str
    dash: str = "solid"
    symbol: str = "circle"


class GroupKey:
    """An entry for each of the `shown` groups, which are among all the `labels` of a column."""

    def __init__(self, shown: Iterable[str], labels: Sequence[str], column: str) -> None:
        shown = list(shown)
        many = len(shown) > theme.MOST_COLOURS
        self.entries = _classes(shown, column) if many else _one_each(shown, labels, column)

    def colour(self, group: str) -> str:
        return self.entries[group].colour if group in self.entries else theme.BLUE

    def marker(self, groups: Iterable[str]) -> theme.Trace:
        """The colours, and among many groups the symbols, of dots that belong to these groups."""
        other = KeyEntry("", theme.INK)
        entries = [self.entries.get(group, other) for group in groups]
        symbols = [entry.symbol for entry in entries]
        shaped = {"symbol": symbols} if set(symbols) - {other.symbol} else {}
        return {"color": [entry.colour for entry in entries], **shaped}

    def of_dots(self, groups: Iterable[str]) -> list[theme.Trace]:
        """Empty traces that put these groups' dots in the legend. One group alone needs none."""
        drawn = set(groups)
        entries = dict.fromkeys(entry for group, entry in self.entries.items() if group in drawn)
        return [
            theme.points([np.nan], [np.nan], entry.colour, name=entry.name, marker={"symbol": entry.symbol})
            for entry in entries
            if len(drawn) > 1
        ]


def _one_each(shown: list[str], labels: Sequence[str], column: str) -> dict[str, KeyEntry]:
    colours = group_colours(labels, column)
    if len({colours.get(group) for group in shown} - {None}) < len(shown):
        # A group keeps its colour in a subset, unless it would share it.
        labels, colours = shown, group_colours(shown, column)
    places, few = {label: place for place, label in enumerate(labels)}, len(shown) <= MOST_IN_FULL
    ordered = not few and _ranks(labels, column) is not None
    entries = {}
    for group in shown:
        # On a ramp it is neighbours that look alike, and in the palette those a lap apart.
        lap = places[group] if ordered else places[group] // len(theme.PALETTE)
        dash, symbol = theme.dash(lap * len(theme.PALETTE)), theme.symbol(0 if few else lap)
        entries[group] = KeyEntry(theme.plain(group), colours[group], dash, symbol)
    return entries


def _classes(shown: list[str], column: str) -> dict[str, KeyEntry]:
    """Runs of groups along the ramp. Groups with no order are all drawn alike."""
    if (ranks := _ranks(shown, column)) is None:
        return dict.fromkeys(shown, KeyEntry(f"Each of {len(shown):,} groups", theme.BLUE))
    runs = np.array_split(np.argsort(ranks, kind="stable"), _CLASSES)
    entries: dict[str, KeyEntry] = {}
    for run, colour in zip(runs, _along_ramp(np.linspace(0, 1, _CLASSES)), strict=True):
        entry = KeyEntry(theme.plain(f"{shown[run[0]]} to {shown[run[-1]]}"), colour)
        entries |= {shown[place]: entry for place in run}
    return entries


def group_colours(labels: Sequence[str], column: str) -> dict[str, str]:
    """Colour the labels of a column. Give all of its labels, so that each keeps its colour in a subset."""
    ranks = _ranks(labels, column) if len(labels) >= _FEWEST else None
    if ranks is None:
        return {label: theme.colour(place) for place, label in enumerate(labels)}
    shares = np.argsort(np.argsort(ranks, kind="stable")) / (len(labels) - 1)
    return dict(zip(labels, _along_ramp(shares), strict=True))


def _along_ramp(shares: Floats) -> list[str]:
    stops = np.array([list(bytes.fromhex(stop[1:])) for stop in _RAMP])
    along = shares * (len(_RAMP) - 1)
    channels = np.column_stack([np.interp(along, range(len(_RAMP)), each) for each in stops.T])
    return [f"#{rgb.tobytes().hex()}" for rgb in channels.round().astype(np.uint8)]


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

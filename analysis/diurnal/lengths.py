"""Length groups, in cm, and how they meet the classes in which lengths were recorded."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from analysis.arrays import Floats, Mask

DEFAULT_BREAKS = (16, 23, 32, 45)
_FEWEST_CLASSES = 4


@dataclass(frozen=True)
class LengthGroup:
    """Lengths from `low` up to, but not including, `high`."""

    low: float = 0.0
    high: float = math.inf

    @classmethod
    def parse(cls, text: str | None) -> Self:
        """Read a range as the `lengths` setting spells it: `0..19` holds 19.9 cm, `0..1.9` 1.99 cm."""
        low, _, last = (text or "0..").partition("..")
        return cls(float(low), round(float(last) + (0.1 if "." in last else 1), 1) if last else math.inf)

    @property
    def is_everything(self) -> bool:
        """Whether the group has no limits, and so includes unmeasured animals."""
        return self.low == 0 and self.high == math.inf

    @property
    def setting(self) -> str:
        """The group as `parse` reads it, such as `16..22`."""
        if self.high == math.inf:
            return f"{self.low:g}.."
        whole = self.low % 1 == 0 and self.high % 1 == 0
        return f"{self.low:g}..{self.high - 1:g}" if whole else f"{self.low:g}..{self.high - 0.1:.1f}"

    @property
    def label(self) -> str:
        """The group as tables show it, such as `16–22 cm`."""
        if self.is_everything:
            return "all lengths"
        return self.setting.replace("..", "+" if self.high == math.inf else "–") + " cm"

    def holds(self, length: Floats) -> Mask:
        """Which of these lengths, in cm, are in the group."""
        return (length >= self.low) & (length < self.high)


@dataclass(frozen=True)
class LengthClasses:
    """The classes in which a file records lengths: `origin` plus a multiple of `width`, in cm.

    A width of 1 also stands for finer ones.
    """

    width: int = 1
    origin: int = 0

    @classmethod
    def of(cls, length: Floats) -> Self:
        """Infer the classes from the greatest common divisor of the gaps between recorded lengths."""
        seen = np.unique(length[np.isfinite(length)])
        if len(seen) < _FEWEST_CLASSES or (seen % 1).any():
            return cls()
        width = int(np.gcd.reduce(np.diff(seen).astype(int)))
        return cls(width, int(seen[0]) % width)

    def edge_above(self, length: float) -> float:
        """The first class edge at or above a length: where a break there really falls."""
        if self.width == 1 or length in (0, math.inf):
            return length
        return self.origin + math.ceil((length - self.origin) / self.width) * self.width

    def nearest_edge(self, length: float) -> float:
        """The class edge closest to a length."""
        return self.origin + math.floor((length - self.origin) / self.width + 0.5) * self.width

    def true_range(self, group: LengthGroup) -> LengthGroup:
        """The lengths that a group really counts, since a class goes by its lower bound."""
        return LengthGroup(self.edge_above(group.low), self.edge_above(group.high))

    def breaks(self, chosen: Sequence[str]) -> list[float]:
        """The chosen breaks, or else the paper's, moved to class edges."""
        edges = map(self.edge_above, map(float, chosen)) if chosen else map(self.nearest_edge, DEFAULT_BREAKS)
        return sorted({edge for edge in edges if edge > 0})


def length_groups(length: Floats, breaks: Sequence[str]) -> list[LengthGroup]:
    """The groups between the breaks that hold any of these lengths."""
    edges = [0.0, *LengthClasses.of(length).breaks(breaks), math.inf]
    groups = (LengthGroup(low, high) for low, high in pairwise(edges))
    return [group for group in groups if group.holds(length).any()]

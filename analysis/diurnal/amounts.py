"""What a catch is measured in, and how a total of it is worded."""

import math
from dataclasses import dataclass
from typing import Literal

from analysis.wording import MISSING, number

ANIMALS = "animals"
_TONNES = {"mg": 1e-9, "g": 1e-6, "kg": 1e-3, "lb": 453.59237e-6, "t": 1.0}
_MULTIPLES = ((1e9, "billion"), (1e6, "million"))


@dataclass(frozen=True)
class Amount:
    """Numbers or weights. `unit` is `animals`, a unit of weight, or `units of` the column of weights."""

    measure: Literal["count", "weight"] = "count"
    unit: str = ANIMALS

    @property
    def by_weight(self) -> bool:
        """Whether catches are weights."""
        return self.measure == "weight"

    @property
    def total_name(self) -> str:
        """What a total of it is called."""
        return "biomass" if self.by_weight else "abundance"

    @property
    def unit_is_known(self) -> bool:
        """Whether the unit is animals, or a weight that can be given in tonnes."""
        return self.unit in (ANIMALS, *_TONNES)


def readable_unit(size: float, unit: str) -> tuple[float, str]:
    """The factor and the unit that suit totals of about this `size`: t, kg, or millions of animals."""
    if tonnes := _TONNES.get(unit):
        return (1000 * tonnes, "kg") if 0 < size * tonnes < 1 else (tonnes, "t")
    return next(((1 / many, f"{word} {unit}") for many, word in _MULTIPLES if size >= many), (1.0, unit))


def readable_rate(size: float, unit: str, per: str) -> tuple[float, str]:
    """The factor and the unit that suit mean catches of about this `size`: kg for many grams, and per km."""
    factor, per = (1000.0, "per km") if per == "per m" else (1.0, per)
    return (
        (factor / 1000, f"kg {per}") if unit == "g" and size * factor >= 1000 else (factor, f"{unit} {per}")
    )


def worded_total(total: float, unit: str) -> str:
    """Word a total in the `total_unit` of the table `index`: `95,900 t` or `41.2 million animals`."""
    if math.isnan(total):
        return MISSING
    factor, words = readable_unit(total, unit)
    return f"{rounded(total * factor)} {words}"


def rounded(value: float) -> str:
    """Word a value to three figures, since no survey's total is known to more."""
    return number(float(f"{value:.3g}"))

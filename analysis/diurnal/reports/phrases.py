"""Phrases that several reports and the methods paragraph share."""

import math

from analysis.diurnal.balance import Balance
from analysis.diurnal.estimability import Obstacle
from analysis.diurnal.lengths import LengthGroup
from analysis.wording import counted, listed, number

NO_DAWN = (
    "The best curve puts dawn at the end of the range searched, so D rests on few hauls. "
    "Try the sinusoid, or fix the time of dawn."
)
_CHECK_TIME = "If the survey did tow round the clock, check the time column and the file's clock."
_OBSTACLES = {
    "no known count": ("no haul has a known catch", "Choose all lengths, or another species."),
    "only zeros": ("every catch is zero", "Choose another species or length group."),
    "no time of day": ("the hauls' solar times are not known", ""),
    "no hauls": ("no haul is left", ""),
    "one haul a day": (
        "no day has more than one haul",
        "The model compares hauls within a day, so it needs days with several.",
    ),
    "no night hauls": ("every haul was taken by day", _CHECK_TIME),
    "no day hauls": ("every haul was taken by night", _CHECK_TIME),
    "no variation": ("the catches of each day are all equal", "Check the column of catches."),
    "curve misses the hauls": (
        "this curve changes at hours when no day has hauls on both sides",
        "Choose another shape, or fix β at another hour.",
    ),
    "too few hauls for a spline": ("there are too few hauls for a spline", ""),
}


def explain(obstacle: Obstacle) -> tuple[str, str]:
    """Word an obstacle as a clause that gives the reason, and a sentence of advice."""
    if obstacle.cause:
        return (
            f"only {obstacle.found:,} of {counted(obstacle.hauls, 'haul')} caught any, "
            f"and after the rule for zeros {explain(obstacle.cause)[0]}",
            "Keep more zero catches, or choose a wider length group.",
        )
    if obstacle.needed:
        scarce, other = ("night", "day") if "night" in obstacle.status else ("day", "night")
        return (
            f"there are too few {scarce} hauls ({obstacle.found} on dates with {other} hauls too)",
            f"At least {obstacle.needed} are needed. If the survey did tow round the clock, check the "
            "file's clock.",
        )
    if obstacle.status == "no sunrise":
        return (
            f"the sun hardly crosses {obstacle.altitude:.0f}° on any day, as in polar night or midnight sun",
            "Choose the logistic or sinusoid curve, which follow the clock.",
        )
    return _OBSTACLES[obstacle.status]


def subject(species: str, group: LengthGroup) -> str:
    """Name what was counted, to read on from "catches": ` of Haddock (0–15 cm)`, or nothing."""
    name = f"species {species}" if species.isdigit() else species
    if group.is_everything:
        return f" of {name}" if name else ""
    return f" of {name} ({group.label})" if name else f" at {group.label}"


def imbalances(balance: Balance) -> list[str]:
    """Say how night hauls lie apart from day hauls, as `38% deeper` or `12 km further north`."""
    found = []
    if balance.depth and balance.depth.matters:
        deeper = math.expm1(balance.depth.difference.value)
        found.append(f"{abs(deeper):.0%} {'deeper' if deeper > 0 else 'shallower'}")
    for shift, ways in ((balance.north, ("south", "north")), (balance.east, ("west", "east"))):
        if shift and shift.matters:
            km = shift.difference.value
            found.append(f"{number(abs(km), 2)} km further {ways[km > 0]}")
    return found


def confounding(balance: Balance | None) -> str:
    """Give a clause on what else differs between day and night hauls, or nothing."""
    if balance and balance.vessel:
        return f"the answer changes when hauls are compared within each “{balance.vessel.column}”"
    return f"night hauls lie {listed(found)}" if balance and (found := imbalances(balance)) else ""


def days_in_words(count: int, within: str) -> str:
    """Word the groups that hauls are compared within: `90 days`, or `373 combinations of day and “Ship”`."""
    return f"{counted(count, 'combination')} of day and “{within}”" if within else counted(count, "day")


def times(log_ratio: float) -> float:
    """Turn a difference of logarithms into a ratio, without overflow."""
    return math.exp(min(log_ratio, 700))

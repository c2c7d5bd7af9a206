"""Whether the hauls can support a curve at all."""

from dataclasses import dataclass

import numpy as np

from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.fit import DiurnalFit, fit_curve
from analysis.diurnal.settings import Strategy
from analysis.diurnal.shapes import Shape
from analysis.diurnal.zeros import apply_zero_strategy

FEWEST_HAULS = 5
_LEAST_RISE = 0.25
# A daytime survey may take a few of its hauls before dawn or after dusk.
_STRAY_HAULS = 0.05


@dataclass(frozen=True)
class Obstacle:
    """Why `D` cannot be estimated. `status` is the code that public tables show.

    With too few day or night hauls, `found` are there and `needed` would do. With too few catches,
    `found` of all the `hauls` caught any, and `cause` is what the zero strategy then runs into.
    `altitude` is the sun's altitude at dawn, in degrees, where the sun does not cross it.
    """

    status: str
    found: int = 0
    needed: int = 0
    hauls: int = 0
    altitude: float = 0.0
    cause: "Obstacle | None" = None


def paired_hauls(catches: HaulCatches) -> tuple[int, int]:
    """Count the day hauls and the night hauls on days that have both."""
    nights = catches.days.sums(catches.night.astype(float))
    both = (nights > 0) & (nights < catches.days.sizes)
    return int((catches.days.sizes - nights)[both].sum()), int(nights[both].sum())


def obstacle_in(everything: HaulCatches, kept: HaulCatches, fewest: int = FEWEST_HAULS) -> Obstacle | None:
    """Find what in the hauls rules out any curve. `kept` is what the zero strategy leaves of `everything`."""
    if not len(everything):
        return Obstacle("no known count")
    if not everything.count.any():
        return Obstacle("only zeros")
    if not (cause := _in_design(kept, fewest)):
        return None
    positive = int((everything.count > 0).sum())
    return _in_design(everything, fewest) or Obstacle(
        "too few catches", found=positive, hauls=len(everything), cause=cause
    )


def lacks_a_side(hauls: HaulCatches) -> str:
    """Give `night` or `day` if a survey has next to no such hauls, and too few for a curve; or nothing."""
    nights = float(hauls.night.mean())
    if min(nights, 1 - nights) > _STRAY_HAULS or min(paired_hauls(hauls)) >= FEWEST_HAULS:
        return ""
    return "night" if nights < 0.5 else "day"


def _in_design(catches: HaulCatches, fewest: int) -> Obstacle | None:
    if not len(catches):
        return Obstacle("no hauls")
    if np.isnan(catches.t[0]):
        return Obstacle("no time of day")
    if not catches.df:
        return Obstacle("one haul a day")
    by_day, by_night = paired_hauls(catches)
    if min(by_day, by_night) < fewest:
        nights = int(catches.night.sum())
        scarce = "night" if (by_night, nights) <= (by_day, len(catches) - nights) else "day"
        if nights in (0, len(catches)):
            return Obstacle(f"no {scarce} hauls")
        return Obstacle(f"too few {scarce} hauls", found=min(by_day, by_night), needed=fewest)
    if np.abs(catches.deviations).max() < 1e-12:
        return Obstacle("no variation")
    return None


def obstacle_to(shape: Shape, catches: HaulCatches) -> Obstacle | None:
    """Find whether a shape changes so little within any day that it could only be extrapolated."""
    g, starts = shape.g(shape.axis(catches)), catches.days.starts
    rise = np.maximum.reduceat(g, starts) - np.minimum.reduceat(g, starts)
    reach = 1.0 if shape.kind == "sun" else shape.reach(g)
    if rise.max() >= _LEAST_RISE * reach:
        return None
    if shape.kind == "sun":
        return Obstacle("no sunrise", altitude=shape.middle)
    return Obstacle("curve misses the hauls")


def fit_or_obstacle(everything: HaulCatches, strategy: Strategy, shape: Shape) -> DiurnalFit | Obstacle:
    """Apply the zero strategy and fit one `D`, or give the reason that there is none."""
    kept = apply_zero_strategy(everything, strategy)
    if obstacle := obstacle_in(everything, kept):
        return obstacle
    fit = fit_curve(kept, shape)
    return obstacle_to(fit.shape, kept) or fit

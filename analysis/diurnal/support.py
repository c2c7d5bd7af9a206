"""Whether the hauls can support a curve at all, and over which hours."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from analysis.diurnal.fit import Fit, fit_curve
from analysis.diurnal.sample import Sample
from analysis.diurnal.settings import Strategy
from analysis.diurnal.shapes import Shape
from analysis.diurnal.solar_time import from_midnight
from analysis.diurnal.zeros import keep
from analysis.wording import counted

FEWEST_HAULS = 5
HOURS = np.linspace(0, 24, 97)
_LEAST_RISE = 0.25


@dataclass(frozen=True)
class Obstacle:
    """Why `D` cannot be estimated: in a table's cell, in a sentence, and what to do about it."""

    status: str
    reason: str
    advice: str = ""


def paired_hauls(sample: Sample) -> tuple[int, int]:
    """The day hauls and the night hauls on days that have both."""
    nights = sample.days.sums(sample.night.astype(float))
    both = (nights > 0) & (nights < sample.days.sizes)
    return int((sample.days.sizes - nights)[both].sum()), int(nights[both].sum())


def obstacle_in(everything: Sample, kept: Sample, fewest: int = FEWEST_HAULS) -> Obstacle | None:
    """`kept` is what the zero strategy leaves of `everything`."""
    if not len(everything):
        advice = "Choose all lengths, or another species."
        return Obstacle("no known count", "no haul has a known count", advice)
    if not everything.count.any():
        return Obstacle("only zeros", "every catch is zero", "Choose another species or length group.")
    if not (found := _in_design(kept, fewest)):
        return None
    if in_survey := _in_design(everything, fewest):
        return in_survey
    reason = (
        f"only {int((everything.count > 0).sum()):,} of {counted(len(everything), 'haul')} caught any, "
        f"and after the zero strategy {found.reason}"
    )
    return Obstacle("too few catches", reason, "Keep more zero catches, or choose a wider length group.")


def _in_design(sample: Sample, fewest: int) -> Obstacle | None:
    if not len(sample):
        return Obstacle("no hauls", "no haul is left")
    if not sample.df:
        advice = "The model compares hauls within a day, so it needs days with several."
        return Obstacle("one haul a day", "no day has more than one haul", advice)
    by_day, by_night = paired_hauls(sample)
    if min(by_day, by_night) < fewest:
        nights = int(sample.night.sum())
        scarce, other = (
            ("night", "day") if (by_night, nights) <= (by_day, len(sample) - nights) else ("day", "night")
        )
        advice = (
            f"At least {fewest} are needed. If the survey did tow round the clock, check the file's clock."
        )
        if nights in (0, len(sample)):
            advice = "If the survey did tow round the clock, check the time column and the file's clock."
            return Obstacle(f"no {scarce} hauls", f"every haul was taken by {other}", advice)
        reason = f"there are too few {scarce} hauls ({min(by_day, by_night)} on dates with {other} hauls too)"
        return Obstacle(f"too few {scarce} hauls", reason, advice)
    if np.abs(sample.deviations).max() < 1e-12:
        return Obstacle("no variation", "the catches of each day are all equal", "Check the count column.")
    return None


def obstacle_to(shape: Shape, sample: Sample) -> Obstacle | None:
    """A curve that hardly changes within any day could only be extrapolated."""
    g, starts = shape.g(shape.axis(sample)), sample.days.starts
    rise = np.maximum.reduceat(g, starts) - np.minimum.reduceat(g, starts)
    reach = 1.0 if shape.kind == "sun" else shape.reach(g)
    if rise.max() >= _LEAST_RISE * reach:
        return None
    if shape.kind == "sun":
        reason = f"the sun hardly crosses {shape.middle:.0f}° on any day, as in polar night or midnight sun"
        return Obstacle(
            "no sunrise", reason, "Choose the logistic or sinusoid curve, which follow the clock."
        )
    reason = "this curve changes at hours when no day has hauls on both sides"
    return Obstacle("curve misses the hauls", reason, "Choose another shape, or fix β at another hour.")


def attempt(everything: Sample, strategy: Strategy, shape: Shape) -> Fit | Obstacle:
    """The fit of one `D`, or the reason that there is none."""
    kept = keep(everything, strategy)
    if obstacle := obstacle_in(everything, kept):
        return obstacle
    fit = fit_curve(kept, shape)
    return obstacle_to(fit.shape, kept) or fit


def drawing_grid(sample: Sample, shape: Shape | None = None) -> tuple[Floats, Floats, Floats]:
    """Where to draw a curve: the plot's axis, the shape's axis, and 1 near hauls but NaN elsewhere."""
    if shape is not None and shape.kind == "sun":
        seen = np.sort(sample.altitude[sample.compared])
        altitudes = np.linspace(seen[0], seen[-1], 121)
        return altitudes, altitudes, _near(altitudes, seen, 5.0)
    seen = np.sort(sample.t[sample.compared])
    return HOURS, from_midnight(HOURS), _near(HOURS, np.concatenate((seen - 24, seen, seen + 24)), 0.75)


def _near(grid: Floats, seen: Floats, distance: float) -> Floats:
    close = np.searchsorted(seen, grid + distance, "right") > np.searchsorted(seen, grid - distance)
    return np.where(close, 1.0, np.nan)

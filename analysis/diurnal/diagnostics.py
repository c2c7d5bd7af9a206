"""Signs that the model's assumptions fail."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from analysis.arrays import Floats
from analysis.diurnal.fit import NO_SLACK, Fit
from analysis.diurnal.sample import Sample

# Beyond this share of the catch in a twentieth of the hauls, a mean's interval is too short above.
SKEWED = 0.25


@dataclass(frozen=True)
class Centre:
    """The hours by which the cycle's middle lies after noon or midnight, whichever is nearer."""

    offset: float
    se: float
    peaks_by_day: bool


def cycle_centre(sample: Sample) -> Centre | None:
    """From a 24-hour wave with a free phase; None when no such wave shows at the 1% level."""
    angle = (sample.t - 12) * np.pi / 12
    waves = sample.days.centred(np.array([np.cos(angle), np.sin(angle)]))
    inverse = np.linalg.pinv(waves @ waves.T, hermitian=True)
    sums = waves @ sample.deviations
    cosine, sine = coefficients = inverse @ sums
    residuals = sample.deviations - coefficients @ waves
    variance = max(float(residuals @ residuals) / max(1, sample.df - 2), 1e-100)
    if chdtrc(2, coefficients @ sums / variance) > 0.01:
        return None
    gradient = np.array([-sine, cosine]) / (cosine**2 + sine**2) * 12 / np.pi
    offset = (math.atan2(sine, cosine) * 12 / np.pi + 6) % 12 - 6
    return Centre(offset, math.sqrt(variance * gradient @ inverse @ gradient), bool(cosine > 0))


def night_scatter(*fits: Fit) -> tuple[float, bool]:
    """The residual SD at night over that by day, and whether they clearly differ."""
    residuals, slack, nights = np.hstack(
        [(fit.residuals, 1 - fit.leverage, fit.sample.night) for fit in fits]
    )
    usable = slack > NO_SLACK
    squares, night = residuals[usable] ** 2 / slack[usable], nights[usable] == 1
    sides = squares[night], squares[~night]
    if any(len(side) < 2 or side.mean() < 1e-20 for side in sides):
        return math.nan, False
    ratio = sides[0].mean() / sides[1].mean()
    error = math.sqrt(sum(side.var(ddof=1) / len(side) / side.mean() ** 2 for side in sides))
    return math.sqrt(ratio), bool(abs(math.log(ratio)) > max(2 * error, math.log(1.3)))


def top_share(y: Floats) -> float:
    """The share of the raw-scale total that the largest twentieth of the hauls hold."""
    x = np.sort(np.exp(y - y.max()))
    return float(x[-math.ceil(len(x) / 20) :].sum() / x.sum())


def season_length(dates: np.ndarray) -> int:
    """The fewest consecutive days of the year that hold nine hauls in ten."""
    days = np.sort((dates.astype("datetime64[D]") - dates.astype("datetime64[Y]")).astype(int))
    held = math.ceil(0.9 * len(days)) - 1
    return int((np.concatenate((days, days + 365))[held : held + len(days)] - days).min()) + 1

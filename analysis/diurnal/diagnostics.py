"""Signs that the model's assumptions fail."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from analysis.arrays import Floats
from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.estimability import paired_hauls
from analysis.diurnal.fit import NO_SLACK, DiurnalFit

# Beyond this share of the catch in a twentieth of the hauls, a mean's interval is too short above.
SKEWED = 0.25


@dataclass(frozen=True)
class CycleCentre:
    """The hours by which the cycle's middle lies after noon or midnight, whichever is nearer."""

    offset: float
    se: float
    peaks_by_day: bool


@dataclass(frozen=True, kw_only=True)
class CycleDiagnostics:
    """What the checklist needs to know about one fit.

    `day_hauls` and `night_hauls` fall on days that have both. `rise_seen` is the share of the curve's
    rise that the hauls span, `zero_share` the share of fitted catches that are zero, and `typical_catch`
    the median positive catch per effort. `season_days` is the survey's `season_length`.
    """

    day_hauls: int
    night_hauls: int
    centre: CycleCentre | None
    rise_seen: float
    scatter_ratio: float
    scatter_differs: bool
    zero_share: float
    typical_catch: float
    seasons: int
    season_days: int


def diagnose(fit: DiurnalFit, hauls: pd.DataFrame) -> CycleDiagnostics:
    """Measure how far a fit's assumptions hold. `hauls` is the tidy table of all hauls."""
    catches = fit.catches
    (day_hauls, night_hauls), (ratio, differs) = paired_hauls(catches), night_scatter(fit)
    return CycleDiagnostics(
        day_hauls=day_hauls,
        night_hauls=night_hauls,
        centre=cycle_centre(catches),
        rise_seen=float(np.ptp(fit.g[catches.compared])) / fit.reach,
        scatter_ratio=ratio,
        scatter_differs=differs,
        zero_share=float((catches.count == 0).mean()),
        typical_catch=float(np.expm1(np.median(catches.y[catches.count > 0]))),
        seasons=hauls["season"].nunique(),
        season_days=season_length(hauls["date"].to_numpy()),
    )


def cycle_centre(catches: HaulCatches) -> CycleCentre | None:
    """Time the cycle by a 24-hour wave with a free phase; None if no wave shows at the 1% level."""
    angle = (catches.t - 12) * np.pi / 12
    waves = catches.days.centred(np.array([np.cos(angle), np.sin(angle)]))
    inverse = np.linalg.pinv(waves @ waves.T, hermitian=True)
    sums = waves @ catches.deviations
    cosine, sine = coefficients = inverse @ sums
    residuals = catches.deviations - coefficients @ waves
    variance = max(float(residuals @ residuals) / max(1, catches.df - 2), 1e-100)
    if chdtrc(2, coefficients @ sums / variance) > 0.01:
        return None
    gradient = np.array([-sine, cosine]) / (cosine**2 + sine**2) * 12 / np.pi
    offset = (math.atan2(sine, cosine) * 12 / np.pi + 6) % 12 - 6
    return CycleCentre(offset, math.sqrt(variance * gradient @ inverse @ gradient), bool(cosine > 0))


def night_scatter(fit: DiurnalFit) -> tuple[float, bool]:
    """The residual SD at night over that by day, and whether they clearly differ."""
    slack = 1 - fit.leverage
    usable = slack > NO_SLACK
    squares, night = fit.residuals[usable] ** 2 / slack[usable], fit.catches.night[usable]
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

"""Whether a day's day and night hauls are alike in all but the hour: depth, place and vessel."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.arrays import Floats
from analysis.design.estimate import Estimate
from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.estimability import fit_or_obstacle
from analysis.diurnal.fit import DiurnalFit, FitSummary, estimate_from_days
from analysis.diurnal.solar_time import central_longitude, wrapped
from analysis.diurnal.target import TargetCatch

_LARGEST_Z = 3.0
# A survey of thousands of hauls shows shifts far too small to pass for a cycle.
_TRIFLING = 0.2
_KM_A_DEGREE = 111.2


@dataclass(frozen=True)
class VesselEffect:
    """An unused vessel column that changes the answer, and the fit within its vessels if there is one."""

    column: str
    within: FitSummary | None


@dataclass(frozen=True)
class NightShift:
    """A measure at night less by day, within days, and its standard deviation `spread` within days."""

    difference: Estimate
    spread: float

    @property
    def matters(self) -> bool:
        """Whether it is beyond 3 standard errors, and not trifling beside the spread."""
        return self.difference.t > _LARGEST_Z and abs(self.difference.value) > _TRIFLING * self.spread


@dataclass(frozen=True)
class Balance:
    """The night's shift in ln(depth), and in km to the `north` and `east`. Each is None if unknown."""

    depth: NightShift | None
    north: NightShift | None
    east: NightShift | None
    vessel: VesselEffect | None


def measure_balance(target: TargetCatch, fit: DiurnalFit) -> Balance:
    """Regress depth and position on the curve, with the model's day levels and errors clustered by day."""
    everything, hauls = target.everything, target.data.hauls
    depth, lat, lon = (hauls[name].to_numpy()[everything.rows] for name in ("depth", "lat", "lon"))
    parallel = np.cos(np.radians(np.nanmean(lat))) if np.isfinite(lat).any() else 1.0
    east = wrapped(lon, central_longitude(lon)) * parallel
    measures = np.log(np.where(depth > 0, depth, np.nan)), _KM_A_DEGREE * lat, _KM_A_DEGREE * east
    deeper, northward, eastward = (_night_less_day(values, everything, fit) for values in measures)
    return Balance(deeper, northward, eastward, _vessel_effect(target, fit))


def _night_less_day(values: Floats, everything: HaulCatches, fit: DiurnalFit) -> NightShift | None:
    known = ~np.isnan(values)
    catches = everything if known.all() else everything.where(known)
    if not catches.df:
        return None
    days = catches.days
    g, y = days.centred(fit.shape.g(fit.shape.axis(catches))), days.centred(values[known])
    if g @ g < 1e-6 or np.abs(y).max() < 1e-6:
        return None
    slope = float(g @ y / (g @ g))
    rise = estimate_from_days(slope, days.sums(g * (y - slope * g)), days.sums(g * g))
    return NightShift(rise.scaled(-fit.reach), float(np.sqrt(y @ y / catches.df)))


def _vessel_effect(target: TargetCatch, fit: DiurnalFit) -> VesselEffect | None:
    """Fit again within the vessels of an unused column; None unless that changes the answer.

    It does if no curve is left, a cycle appears or vanishes, or the contrast moves by a standard error.
    """
    everything, column = target.everything, target.data.unused_vessel
    if not column:
        return None
    vessel = target.data.hauls["vessel"].to_numpy()[everything.rows] + 1
    day = everything.day * (vessel.max() + 1) + vessel
    if len(np.unique(day)) == len(everything.days):
        return None
    apart = replace(everything, day=day).where(np.argsort(day, kind="stable"))
    within = fit_or_obstacle(apart, target.model.zeros, fit.shape)
    if not isinstance(within, DiurnalFit):
        return VesselEffect(column, None)
    moved = abs(within.contrast.value - fit.contrast.value) > max(fit.contrast.se, 0.1)
    changes = within.is_clear != fit.is_clear or (moved and fit.is_clear)
    return VesselEffect(column, within.summary()) if changes else None

"""Curves, bands and binned means on a grid of hours, with gaps where no hauls were taken."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats, Indices
from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.fit import DiurnalFit
from analysis.diurnal.shapes import Shape
from analysis.diurnal.solar_time import from_midnight

HOURS = np.linspace(0, 24, 97)


@dataclass(frozen=True, eq=False)
class GriddedCurve:
    """A fitted curve and the data that it runs through, as log catch relative to noon.

    `fitted` is `D·g` at `x` (solar hours, or the sun's altitude in degrees), NaN far from any haul.
    The `bin_` arrays give the mean position, mean value and size of each hour's hauls, or each 5°.
    """

    x: Floats
    fitted: Floats
    bin_x: Floats
    bin_means: Floats
    bin_hauls: Indices


@dataclass(frozen=True, eq=False)
class GriddedBands:
    """95% bootstrap bands at `x`. Each has the shape (2, len(x)), and is NaN far from any haul."""

    x: Floats
    pointwise: Floats
    simultaneous: Floats
    published: Floats


def grid_curve(fit: DiurnalFit) -> GriddedCurve:
    """Evaluate a fit on its grid, and bin the hauls. Bins of under three hauls are too noisy to keep."""
    catches = fit.catches
    grid, x, near = curve_grid(catches, fit.shape)
    position, width = (catches.altitude, 5) if fit.shape.kind == "sun" else (catches.t, 1)
    position, values = position[catches.compared], fit.relative[catches.compared]
    bins = (position // width - position.min() // width).astype(int)
    sizes = np.bincount(bins)
    full = sizes >= 3
    bin_x, bin_means = (np.bincount(bins, part)[full] / sizes[full] for part in (position, values))
    return GriddedCurve(grid, fit.d * fit.shape.g(x) * near, bin_x, bin_means, sizes[full])


def with_gaps(band: Floats, near: Floats) -> Floats:
    """Spread a band (2, points near hauls) over the whole grid, with NaN at the other points."""
    whole = np.full((2, len(near)), np.nan)
    whole[:, ~np.isnan(near)] = band
    return whole


def curve_grid(catches: HaulCatches, shape: Shape | None = None) -> tuple[Floats, Floats, Floats]:
    """Where to draw a curve: the plot's axis, the shape's axis, and 1 near hauls but NaN elsewhere."""
    if shape is not None and shape.kind == "sun":
        seen = np.sort(catches.altitude[catches.compared])
        altitudes = np.linspace(seen[0], seen[-1], 121)
        return altitudes, altitudes, _near(altitudes, seen, 5.0)
    seen = np.sort(catches.t[catches.compared])
    return HOURS, from_midnight(HOURS), _near(HOURS, np.concatenate((seen - 24, seen, seen + 24)), 0.75)


def _near(grid: Floats, seen: Floats, distance: float) -> Floats:
    close = np.searchsorted(seen, grid + distance, "right") > np.searchsorted(seen, grid - distance)
    return np.where(close, 1.0, np.nan)

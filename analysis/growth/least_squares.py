"""Levenberg-Marquardt with bounds, for every problem of a `AgeCells` at once.

Parameters run along the first axis of an array and problems along the last.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats, Mask
from analysis.growth.cells import AgeCells

MeanFunction = Callable[[Floats, AgeCells], Floats]

EXACT = 1e-12
_STEP = 1e-7
_RIDGE = 1e-11
_MOST_ITERATIONS = 300
_STALLED_DAMPING = 1e9
# A search that can go no lower is at its minimum if it expects to gain less than this share.
_STALLED_GAIN = 1e-5


@dataclass(frozen=True, eq=False)
class SearchResult:
    """Where each problem's search ended: `parameters` as (4, problem), and the rest by problem."""

    parameters: Floats
    rss: Floats
    converged: Mask


def rss_of(model: MeanFunction, parameters: Floats, cells: AgeCells) -> Floats:
    """Each problem's weighted residual sum of squares; infinite where the parameters give no curve."""
    with np.errstate(all="ignore"):
        rss = cells.sums(cells.weight * (cells.mean - model(parameters, cells)) ** 2) + cells.within
    return np.where(np.isnan(rss), np.inf, rss)


def lowest(candidates: Floats, rss: Floats) -> Floats:
    """Each problem's best, of candidates shaped (parameter, candidate, problem)."""
    return candidates[:, rss.argmin(axis=0), np.arange(rss.shape[-1])]


def nudged(parameters: Floats, free: list[int], size: float = _STEP) -> tuple[Floats, Floats]:
    """The parameters as they are and with each free one moved a little, on a new axis; and the moves."""
    steps = size * (1 + np.abs(parameters[free]))
    moved = np.repeat(parameters[:, None], len(free) + 1, axis=1)
    moved[free, np.arange(1, len(free) + 1)] += steps
    return moved, steps


def jacobian_of(
    model: MeanFunction, parameters: Floats, cells: AgeCells, free: list[int]
) -> tuple[Floats, Floats]:
    """The fitted value of each cell, and its slope in each free parameter, shaped (parameter, cell)."""
    (above, steps), (below, _) = nudged(parameters, free, 1e-6), nudged(parameters, free, -1e-6)
    with np.errstate(all="ignore"):
        values = model(above, cells)
        slopes = (values[1:] - model(below[:, 1:], cells)) / cells.spread(2 * steps)
    return values[0], np.where(np.isfinite(slopes), slopes, 0.0)


def normal_equations(
    model: MeanFunction, parameters: Floats, cells: AgeCells, free: list[int]
) -> tuple[Floats, Floats]:
    """JᵀWJ and JᵀWr of each problem, with the problem first."""
    moved, steps = nudged(parameters, free)
    with np.errstate(all="ignore"):
        values = model(moved, cells)
        fitted, changes = values[0], values[1:] - values[0]
        weighted = changes * cells.weight
        products = cells.sums(weighted[:, None] * changes) / (steps[:, None] * steps)
        gradient = cells.sums(weighted * (cells.mean - fitted)) / steps
    products, gradient = (np.where(np.isfinite(part), part, 0.0) for part in (products, gradient))
    return products.transpose(2, 0, 1), gradient.T


def damped_solve(products: Floats, right: Floats, damping: Floats | float = 0.0) -> Floats:
    """Solve each system of normal equations; a parameter with no effect gets no step."""
    diagonal = np.einsum("...ii->...i", products)
    ridge = (np.asarray(damping)[..., None] + _RIDGE) * (diagonal + 1e-12)
    return np.linalg.solve(products + ridge[..., None] * np.eye(diagonal.shape[-1]), right)


def minimise(
    model: MeanFunction,
    start: Floats,
    cells: AgeCells,
    *,
    free: list[int],
    bounds: tuple[Floats, Floats],
    tolerance: float = EXACT,
) -> SearchResult:
    """Move the `free` parameters until a Gauss-Newton step would gain under `tolerance` of the RSS."""
    parameters = np.clip(start, *bounds)
    rss = rss_of(model, parameters, cells)
    converged = np.isfinite(rss) if not free else np.zeros(len(cells), dtype=bool)
    damping = np.full(len(cells), 1e-4)
    rounding = 1e-20 * cells.sums(cells.weight)
    active = np.flatnonzero(np.isfinite(rss) & ~converged)
    part = cells
    for _ in range(_MOST_ITERATIONS):
        if not len(active):
            break
        part = part if len(part) == len(active) else cells.take(active)
        here, low, high = parameters[:, active], bounds[0][free][:, active], bounds[1][free][:, active]
        products, gradient = normal_equations(model, here, part, free)
        blocked = ((here[free] <= low).T & (gradient < 0)) | ((here[free] >= high).T & (gradient > 0))
        products = products * ~(blocked[:, None] | blocked[:, :, None])
        gradient = gradient * ~blocked
        dampings = np.stack([np.zeros(len(active)), damping[active]])
        full, step = damped_solve(products, gradient[..., None], dampings)[..., 0]

        here[free] = np.clip(here[free] + step.T, low, high)
        tried = rss_of(model, here, part)
        expected = (step * (2 * gradient - (products @ step[..., None])[..., 0])).sum(axis=1)
        achieved = np.maximum(rss[active] - tried, 0) / np.maximum(expected, 1e-100)
        damping[active] *= np.select([achieved > 0.75, achieved > 0.3, achieved > 0], [0.1, 1, 4], 10)
        damping[active] = np.maximum(damping[active], np.where(achieved > 0.3, 0, 1e-8))
        better = tried < rss[active]
        parameters[:, active[better]], rss[active[better]] = here[:, better], tried[better]

        gain = (full * gradient).sum(axis=1) - rounding[active]
        stalled = damping[active] > _STALLED_DAMPING
        converged[active] = gain <= np.where(stalled, _STALLED_GAIN, tolerance) * rss[active]
        active = active[~converged[active] & ~stalled]
    return SearchResult(parameters, rss, converged)

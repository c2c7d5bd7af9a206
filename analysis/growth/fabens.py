"""Length at recapture, from length at release and time at large (Fabens 1965).

The curve is L₁·exp(-kΔt) + ω(1 - exp(-kΔt))/k. `theta` has ω·span as its end, and κ.
"""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats, Mask
from analysis.growth.cells import AgeCells
from analysis.growth.family import END, PLACES, RATE, CurveFamily, Held, indices_of_growth, nonzero
from analysis.growth.least_squares import lowest, rss_of

_RATE_GRID = np.array([-3, -1, -0.3, 0.03, 0.1, 0.3, 0.6, 1, 2, 4, 8, 20, 100, np.inf])[:, None]


@dataclass(frozen=True)
class Fabens(CurveFamily):
    """The von Bertalanffy curve for tags, whose `time` is the time at large."""

    @property
    def free(self) -> list[int]:
        return [END, RATE]

    @property
    def comparable(self) -> Held:
        return ("linf", "k")

    def length(self, theta: Floats, time: Floats, released: Floats | float = 0.0) -> Floats:
        rate = nonzero(theta[RATE])
        return released - (theta[END] / rate - released) * np.expm1(-rate * time)

    def ends(self, theta: Floats, start: Floats, span: Floats) -> Floats:
        return np.stack([np.zeros_like(span), theta[END] * span])

    def rising(self, theta: Floats) -> Mask:
        return (theta[END] > 1e-9) | (theta[RATE] < -1e-9)

    def estimates(self, theta: Floats, cells: AgeCells) -> dict[str, Floats]:
        levels_off = (theta[RATE] > 0) & (theta[END] > 0)
        linf = np.where(levels_off, theta[END] / theta[RATE], np.inf) * self.length_scale
        k = theta[RATE] / cells.span / self.age_scale
        return {"linf": linf, "k": k, **indices_of_growth(linf, k)}

    def starts(self, cells: AgeCells, near: Floats | None = None) -> Floats:
        """For a given rate the curve is linear in ω."""
        cells = cells.coarse()
        rates = np.minimum(_RATE_GRID, self.bounds(cells)[1][RATE])
        rate = cells.spread(rates)
        growth = -np.expm1(-rate * cells.time) / rate
        length = np.exp(cells.mean) if self.lognormal else cells.mean
        gain = length - cells.released * np.exp(-rate * cells.time)
        grid = np.zeros((4, *rates.shape))
        grid[END] = cells.sums(cells.weight * growth * gain) / cells.sums(cells.weight * growth**2)
        grid[RATE] = rates
        return lowest(grid, rss_of(self.model(), grid, cells))[:, None]

    def to_theta(self, parameters: Floats, cells: AgeCells, held: Held) -> Floats:
        start, end, rate, shape = parameters
        rate = rate * cells.span if "k" in held else np.exp(rate)
        return np.stack([start, np.exp(end) * rate if "linf" in held else end, rate, shape])

    def from_theta(self, theta: Floats, cells: AgeCells, held: Held, values: Floats) -> Floats:
        like = theta.copy()
        like[[PLACES[name] for name in held]] = values
        if "k" in held:
            return like[:, None]
        rates = np.log(np.abs(nonzero(theta[END]))) - like[END] + np.arange(-4, 4.0)[:, None]
        candidates = np.repeat(like[:, None], len(rates), axis=1)
        candidates[RATE] = rates
        return candidates

"""The least-squares search for a curve's free parameters: a grid first, then a local polish."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import fminbound, minimize

from analysis.arrays import Floats, Indices
from analysis.diurnal.catches import DayGroups, HaulCatches
from analysis.diurnal.shapes import Parameter, Shape
from analysis.work import BLOCK_VALUES

# A curve that varies less than this within days is flat where the hauls are, so it explains nothing.
FLAT = 1e-9
_CHI_SQUARE_95 = 3.84


@dataclass(frozen=True)
class BestShape:
    """The best shape, and as `rivals` any separate values of `middle` that fit about as well."""

    shape: Shape
    rivals: tuple[float, ...] = ()


class _Explained:
    """The sum of squares that a curve explains when each sample has its own `D`."""

    def __init__(self, subsets: Sequence[HaulCatches], shape: Shape) -> None:
        self.starts: Indices | None = None
        if len(subsets) == 1:
            self.x, self.y, self.days = shape.axis(subsets[0]), subsets[0].deviations, subsets[0].days
        else:
            self.x = np.concatenate([shape.axis(catches) for catches in subsets])
            self.y = np.concatenate([catches.deviations for catches in subsets])
            sizes = np.concatenate([catches.days.sizes for catches in subsets])
            self.days = DayGroups(np.repeat(np.arange(len(sizes)), sizes))
            self.starts = np.cumsum([0, *map(len, subsets[:-1])])
        self._rate, self._decay = math.nan, self.x

    def rise(self, middle: Floats | float, rate: float) -> Floats:
        # Splitting the exponential leaves one multiplication for each haul and curve.
        if rate != self._rate:
            self._rate, self._decay = rate, np.exp(-rate * self.x)
        rise = np.exp(rate * middle)[..., None] * self._decay
        rise += 1.0
        return np.divide(1.0, rise, out=rise)

    def __call__(self, middle: Floats | float, rate: float) -> Floats:
        rise = self.rise(middle, rate)
        if self.starts is None:
            # `y` is centred already, so the curve need not be.
            return (rise @ self.y) ** 2 / (self.days.squares_within(rise) + FLAT)
        g = self.days.centred(rise)
        products = np.add.reduceat(g * self.y, self.starts, axis=-1)
        squares = np.add.reduceat(g * g, self.starts, axis=-1)
        return (products**2 / (squares + FLAT)).sum(axis=-1)

    def along(self, middles: Floats, rate: float) -> Floats:
        size = max(1, BLOCK_VALUES // len(self.x))
        return np.concatenate([self(middles[i : i + size], rate) for i in range(0, len(middles), size)])


def search(subsets: Sequence[HaulCatches], shape: Shape) -> BestShape:
    """Find the one shape that fits these sets of hauls best by least squares, each with its own `D`."""
    if not shape.free or not subsets:
        return BestShape(shape)
    explained = _Explained(subsets, shape)
    middles, rates = shape.grid("middle"), shape.grid("rate")
    scores = np.array([explained.along(middles, rate) for rate in rates])
    profile = scores.max(axis=0)
    top = float(profile.max())
    variance = (explained.y @ explained.y - top) / max(1, sum(catches.df for catches in subsets))
    padded, least = [-math.inf, *profile.tolist(), -math.inf], top - _CHI_SQUARE_95 * abs(float(variance))
    close = [i for i in range(len(middles)) if padded[i] < padded[i + 1] >= max(padded[i + 2], least)]
    polished = [
        _polish(explained, shape.at({"middle": middles[i], "rate": rates[scores[:, i].argmax()]}), middles)
        for i in close
    ]
    best = max(polished, key=lambda outcome: outcome[0])[1]
    apart = 2 * (middles[-1] - middles[0]) / len(middles)
    return BestShape(
        best, tuple(other.middle for _, other in polished if abs(other.middle - best.middle) > apart)
    )


def _polish(explained: _Explained, start: Shape, middles: Floats) -> tuple[float, Shape]:
    if start.free == ("middle",):
        step, (low, high) = middles[1] - middles[0], start.bounds("middle")
        middle, least, *_ = fminbound(
            lambda middle: -float(explained(middle, start.rate)),
            max(low, start.middle - step),
            min(high, start.middle + step),
            xtol=1e-5,
            full_output=True,
            disp=0,
        )
        return -float(least), start.at({"middle": float(middle)})

    def shape_at(values: Floats) -> Shape:
        return start.at(dict(zip(start.free, map(float, values), strict=True)))

    def loss(values: Floats) -> float:
        shape = shape_at(values)
        return -float(explained(shape.middle, shape.rate))

    first = [getattr(start, name) for name in start.free]
    bounds = [start.bounds(name) for name in start.free]
    plane = minimize(loss, first, bounds=bounds, jac="3-point", options={"ftol": 1e-13})
    return -plane.fun, shape_at(plane.x)


def at_bounds(shape: Shape) -> tuple[Parameter, ...]:
    """The free parameters whose search ended at a limit."""
    return tuple(
        name
        for name in shape.free
        if min(abs(getattr(shape, name) - end) for end in shape.bounds(name)) < 1e-3
    )


def search_length(catches: HaulCatches, shape: Shape) -> float:
    """Measure how many chances the search gave noise to fit, for Davies' bound.

    It is the angle, in radians, through which the day-centred curve turns as the search runs.
    """
    if not shape.free:
        return 0.0
    explained, rates = _Explained([catches], shape), shape.grid("rate")
    if "middle" in shape.free:
        path = [(middle, rates[-1]) for middle in shape.grid("middle")]
    else:
        path = [(shape.middle, rate) for rate in rates]
    length, previous = 0.0, None
    for middle, rate in path:
        g = catches.days.centred(explained.rise(middle, rate))
        if (square := g @ g) > FLAT:
            g /= np.sqrt(square)
            length += 0.0 if previous is None else float(np.arccos(min(1.0, float(g @ previous))))
            previous = g
    return length

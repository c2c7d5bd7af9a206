"""The model `y = μ_day + D·g + ε`, fitted with the day means subtracted."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import stdtr, stdtrit

from analysis.arrays import Floats
from analysis.diurnal.sample import Sample
from analysis.diurnal.search import FLAT, at_bounds, search, search_length
from analysis.diurnal.shapes import Parameter, Shape

LEVEL = 0.95
SIGNIFICANCE = 0.05
# Leverage this close to 1 leaves a residual that is only rounding error.
NO_SLACK = 1e-8


@dataclass(frozen=True)
class Estimate:
    value: float
    se: float
    df: float

    def interval(self, level: float = LEVEL) -> tuple[float, float]:
        margin = float(stdtrit(self.df, (1 + level) / 2)) * self.se
        return self.value - margin, self.value + margin

    @property
    def t(self) -> float:
        return abs(self.value) / max(self.se, 1e-100)

    @property
    def p(self) -> float:
        return float(2 * stdtr(self.df, -self.t))


class Fit:
    """`shape` holds the estimates of its free parameters. `se` is as R's `lm` or `nls` gives it."""

    def __init__(self, sample: Sample, shape: Shape, rivals: tuple[float, ...] = ()) -> None:
        self.sample, self.shape, self.rivals = sample, shape, rivals
        self.x = shape.axis(sample)
        self.g = shape.g(self.x)
        centred = sample.days.centred(self.g)
        self.d = float(centred @ sample.deviations / max(float(centred @ centred), FLAT))
        self.residuals = sample.deviations - self.d * centred
        self.df = sample.df - 1 - len(shape.free)
        self.variance = float(self.residuals @ self.residuals) / max(1, self.df)

        stuck = at_bounds(shape)
        self._moving = [name for name in shape.free if name not in stuck and self.d != 0]
        slopes = [self.d * sample.days.centred(shape.slope(self.x, name)) for name in self._moving]
        self._jacobian = np.array([centred, *slopes])
        information = self._jacobian @ self._jacobian.T
        self._inverse = np.linalg.inv(information + np.diag(information.diagonal() * 1e-12 + 1e-100))
        errors = np.sqrt(self.variance * self._inverse.diagonal())
        self.d_se = float(errors[0])
        self.se: dict[Parameter, float] = dict(zip(self._moving, errors[1:].tolist(), strict=True))

    @cached_property
    def leverage(self) -> Floats:
        return self.sample.day_leverage + (self._jacobian * (self._inverse @ self._jacobian)).sum(axis=0)

    @property
    def relative(self) -> Floats:
        """Each `y` less its day's fitted noon level: what the curve is drawn through."""
        return self.d * self.g + self.residuals

    @property
    def reach(self) -> float:
        return self.shape.reach(self.x)

    @property
    def published(self) -> Estimate:
        return Estimate(self.d, self.d_se, max(1, self.df))

    @cached_property
    def amplitude(self) -> Estimate:
        """`D`, with an error that allows noisier nights."""
        return self._calibrated(self.d, np.eye(len(self._inverse))[0])

    @cached_property
    def contrast(self) -> Estimate:
        """`f(12) - f(0)`: the logarithm of day catches over night catches."""
        ends = self.shape.ends(self.x)
        changes = [self.d * self.shape.slope(ends, name) @ [1, -1] for name in self._moving]
        return self._calibrated(self.d * self.reach, np.array([self.reach, *changes]))

    @cached_property
    def p(self) -> float:
        """Against no day-night difference, allowing for the search over shapes (Davies' bound)."""
        best = Fit(self.sample, self.shape.held()).amplitude if self.shape.free else self.amplitude
        chance = (1 + best.t**2 / best.df) ** ((1 - best.df) / 2)
        return min(1.0, best.p + search_length(self.sample, self.shape) / math.pi * chance)

    @property
    def timing_is_unsettled(self) -> bool:
        return bool(self.rivals or at_bounds(self.shape))

    @property
    def dawn_is_at_a_bound(self) -> bool:
        """Then one of the curve's two levels rests on the hauls of an hour or two."""
        return "middle" in at_bounds(self.shape)

    @property
    def is_clear(self) -> bool:
        return self.p < SIGNIFICANCE and self.contrast.p < SIGNIFICANCE

    def _calibrated(self, value: float, gradient: Floats) -> Estimate:
        """The variance is the wild bootstrap's own, in closed form; the df are Satterthwaite's."""
        weights = (gradient @ self._inverse @ self._jacobian) ** 2
        slack = 1 - self.leverage
        usable = slack > NO_SLACK
        squares = np.where(usable, self.residuals**2 / np.maximum(slack, NO_SLACK), self.variance)
        df = weights.sum() ** 2 / max(weights @ weights, 1e-200) * self.df / max(1, usable.sum())
        return Estimate(value, math.sqrt(weights @ squares), max(1.0, float(df)))


def fit_curve(sample: Sample, shape: Shape) -> Fit:
    found = search([sample], shape)
    return Fit(sample, found.shape, found.rivals)

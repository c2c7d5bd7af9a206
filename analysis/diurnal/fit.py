"""The model `y = μ_day + D·g + ε`, fitted with the day means subtracted."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.arrays import Floats
from analysis.design.estimate import Estimate
from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.search import FLAT, at_bounds, search, search_length
from analysis.diurnal.shapes import Parameter, Shape

SIGNIFICANCE = 0.05
# Leverage this close to 1 leaves a residual that is only rounding error.
NO_SLACK = 1e-8


def estimate_from_days(value: float, scores: Floats, information: Floats) -> Estimate:
    """Give the root of an estimating equation its error, by a jackknife over days without refits.

    With each day's score `U` at the root and its `information` `a = -dU/dvalue`, summing to `A`, the
    variance is `Σ (U / (A - a))²`. The degrees of freedom are the effective number of days less 1.
    """
    shifts = jackknife_shifts(scores, information)
    days = information.sum() ** 2 / max(float(information @ information), 1e-200)
    return Estimate.from_error(value, math.sqrt(shifts @ shifts), max(float(days) - 1, 2.0))


def jackknife_shifts(scores: Floats, information: Floats) -> Floats:
    """How far each day pulls an estimate: its score over the information of all the other days."""
    total = information.sum()
    return scores / np.maximum(total - information, 1e-9 * abs(total) + 1e-100)


@dataclass(frozen=True, kw_only=True)
class FitSummary:
    """The estimates of a `DiurnalFit`, under the same names."""

    shape: Shape
    d: float
    d_se: float
    se: dict[Parameter, float]
    amplitude: Estimate
    contrast: Estimate
    p: float
    is_clear: bool
    rivals: tuple[float, ...]
    reach: float

    @property
    def timing_is_unsettled(self) -> bool:
        """Whether the search ended at a limit, or found a second dawn that fits about as well."""
        return bool(self.rivals or at_bounds(self.shape))

    @property
    def dawn_is_at_a_bound(self) -> bool:
        """Whether dawn is at the search's limit, so that one level rests on the hauls of an hour or two."""
        return "middle" in at_bounds(self.shape)


class DiurnalFit:
    """The least-squares fit of `y = μ_day + D·g + ε` at a given shape (Hjellvik et al. 2002).

    `shape` holds the estimates of its free parameters, and `rivals` other dawns that fit about as well.
    `d_se` and `se` are as R's `lm` or `nls` gives them. `x`, `g` and `residuals` have an element a haul.
    """

    def __init__(self, catches: HaulCatches, shape: Shape, rivals: tuple[float, ...] = ()) -> None:
        self.catches, self.shape, self.rivals = catches, shape, rivals
        self.x = shape.axis(catches)
        self.g = shape.g(self.x)
        centred = catches.days.centred(self.g)
        self.d = float(centred @ catches.deviations / max(float(centred @ centred), FLAT))
        self.residuals = catches.deviations - self.d * centred
        self.df = catches.df - 1 - len(shape.free)
        self.variance = float(self.residuals @ self.residuals) / max(1, self.df)

        stuck = at_bounds(shape)
        self._moving = [name for name in shape.free if name not in stuck and self.d != 0]
        slopes = [self.d * catches.days.centred(shape.slope(self.x, name)) for name in self._moving]
        self._jacobian = np.array([centred, *slopes])
        information = self._jacobian @ self._jacobian.T
        self._inverse = np.linalg.inv(information + np.diag(information.diagonal() * 1e-12 + 1e-100))
        errors = np.sqrt(self.variance * self._inverse.diagonal())
        self.d_se = float(errors[0])
        self.se: dict[Parameter, float] = dict(zip(self._moving, errors[1:].tolist(), strict=True))

    @cached_property
    def leverage(self) -> Floats:
        """Each haul's diagonal element of the hat matrix, day levels included."""
        return self.catches.day_leverage + (self._jacobian * (self._inverse @ self._jacobian)).sum(axis=0)

    @property
    def relative(self) -> Floats:
        """Each `y` less its day's fitted noon level: what the curve is drawn through."""
        return self.d * self.g + self.residuals

    @property
    def reach(self) -> float:
        """The share of `D` by which day and night differ."""
        return self.shape.reach(self.x)

    @property
    def published(self) -> Estimate:
        """`D`, with the paper's least-squares standard error."""
        return Estimate.from_error(self.d, self.d_se, max(1, self.df))

    @cached_property
    def amplitude(self) -> Estimate:
        """`D`, with an error that allows noisier nights."""
        return self._calibrated(self.d, np.eye(len(self._inverse))[0])

    @cached_property
    def contrast(self) -> Estimate:
        """The curve at noon less the curve at midnight, `f(12) - f(0)`, on the scale of `y`."""
        ends = self.shape.ends(self.x)
        changes = [self.d * self.shape.slope(ends, name) @ [1, -1] for name in self._moving]
        return self._calibrated(self.d * self.reach, np.array([self.reach, *changes]))

    @cached_property
    def p(self) -> float:
        """The p-value against no cycle, allowing for the search over shapes by Davies' bound."""
        best = DiurnalFit(self.catches, self.shape.held()).amplitude if self.shape.free else self.amplitude
        chance = (1 + best.t**2 / best.df) ** ((1 - best.df) / 2)
        return min(1.0, best.p + search_length(self.catches, self.shape) / math.pi * chance)

    @property
    def is_clear(self) -> bool:
        """Whether both the test of a cycle and the day-night contrast are significant at 5%."""
        return self.p < SIGNIFICANCE and self.contrast.p < SIGNIFICANCE

    def summary(self) -> FitSummary:
        """The estimates without the hauls, for a step's record."""
        return FitSummary(
            shape=self.shape,
            d=self.d,
            d_se=self.d_se,
            se=self.se,
            amplitude=self.amplitude,
            contrast=self.contrast,
            p=self.p,
            is_clear=self.is_clear,
            rivals=self.rivals,
            reach=self.reach,
        )

    def _calibrated(self, value: float, gradient: Floats) -> Estimate:
        """The variance is the wild bootstrap's own, in closed form; the df are Satterthwaite's."""
        weights = (gradient @ self._inverse @ self._jacobian) ** 2
        slack = 1 - self.leverage
        usable = slack > NO_SLACK
        squares = np.where(usable, self.residuals**2 / np.maximum(slack, NO_SLACK), self.variance)
        df = weights.sum() ** 2 / max(weights @ weights, 1e-200) * self.df / max(1, usable.sum())
        return Estimate.from_error(value, math.sqrt(weights @ squares), max(1.0, float(df)))


def fit_curve(catches: HaulCatches, shape: Shape) -> DiurnalFit:
    """Search for the shape's free parameters, and fit `D` at the best."""
    found = search([catches], shape)
    return DiurnalFit(catches, found.shape, found.rivals)

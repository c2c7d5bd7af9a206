"""The 24-hour periodic cubic smoothing spline, with its penalty chosen by GCV."""

from functools import cached_property

import numpy as np
from scipy.linalg import circulant, eigh, null_space
from scipy.optimize import minimize_scalar

from analysis.arrays import Floats
from analysis.design.estimate import LEVEL
from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.resampling import (
    BootstrapScheme,
    ResidualSampler,
    envelope,
    limits,
    over_batches,
    tail_share,
)
from analysis.work import QUIETLY, Work, generator

KNOTS = 48
# The day levels absorb a constant, so the spline has none.
_NO_CONSTANT = null_space(np.ones((1, KNOTS)))
# The integrals of products of the basis functions' second derivatives.
_ROUGHNESS = circulant(np.r_[8 / 3, -3 / 2, 0, 1 / 6, np.zeros(KNOTS - 7), 1 / 6, 0, -3 / 2])
_LEAST_DF, _MOST_DF = 1.0, 20.0
_UNDERSMOOTHING = 5


def b_splines(t: Floats) -> Floats:
    """The periodic cubic B-splines at `t`, a row each."""
    knot, u = np.divmod(t * KNOTS / 24, 1)
    pieces = (1 - u) ** 3, 3 * u**3 - 6 * u**2 + 4, -3 * u**3 + 3 * u**2 + 3 * u + 1, u**3
    basis = np.zeros((KNOTS, len(t)))
    for shift, piece in enumerate(pieces):
        basis[(knot.astype(int) + shift) % KNOTS, np.arange(len(t))] = piece / 6
    return basis


class Spline:
    """A periodic smoothing spline of log catch on solar time. Call it at hours to get the curve.

    Calibrated, it is fitted jointly with the day levels; published, it smooths `y` less the day's mean.
    It works in coordinates that make both the fit and the penalty diagonal: the spline of any `y` has
    coefficients `shrink * (weights @ y)`.
    """

    def __init__(self, catches: HaulCatches, scheme: BootstrapScheme = "calibrated") -> None:
        self.catches, self.scheme = catches, scheme
        basis = b_splines(catches.t)
        basis -= basis.mean(axis=1, keepdims=True)
        within = catches.days.centred(basis)
        design, df = (within, catches.df) if scheme == "calibrated" else (basis, len(catches) - 1)
        fit, penalty = (_NO_CONSTANT.T @ matrix @ _NO_CONSTANT for matrix in (design @ design.T, _ROUGHNESS))
        strengths, directions = eigh(fit, penalty)
        self.strengths, self.directions = np.maximum(strengths, 0), _NO_CONSTANT @ directions
        self.weights = self.directions.T @ within
        self.metric = self.directions.T @ (basis @ basis.T) @ self.directions
        self.sums = self.weights @ catches.y
        self._free_df = df
        self.penalties = self._penalties_to_try()
        self.penalty = self._penalty_by_gcv()
        self.shrink = 1 / (self.strengths + self.penalty)
        self.coefficients = self.shrink * self.sums
        self.df = float(self.strengths @ self.shrink)

    def _used_df(self, penalties: Floats) -> Floats:
        return (self.strengths / (self.strengths + penalties[:, None])).sum(axis=1)

    def _explained(self, sums: Floats, penalties: Floats) -> Floats:
        column = penalties[:, None]
        return sums**2 @ ((self.strengths + 2 * column) / (self.strengths + column) ** 2).T

    def _penalties_to_try(self) -> Floats:
        grid = self.strengths[-1] * np.exp(np.linspace(-14, 2, 33))
        used = self._used_df(grid)
        allowed = (used >= _LEAST_DF) & (used <= min(_MOST_DF, self._free_df / 3))
        return grid[allowed] if allowed.any() else grid[-1:]

    def gcv(self, sums: Floats, penalties: Floats) -> Floats:
        """The score of each penalty, for each row of sums.

        A replica is taken to leave as much unexplained by the roughest spline as the data do.
        """
        roughest = self.penalties[:1]
        rest = self.catches.deviations @ self.catches.deviations - self._explained(self.sums, roughest)
        squares = rest + self._explained(sums, roughest) - self._explained(sums, penalties)
        return squares / (self._free_df - self._used_df(penalties)) ** 2

    def _penalty_by_gcv(self) -> float:
        best, logs = int(self.gcv(self.sums, self.penalties).argmin()), np.log(self.penalties)
        bounds = logs[max(0, best - 1)], logs[min(len(logs) - 1, best + 1)]
        found = minimize_scalar(lambda log: self.gcv(self.sums, np.exp([log]))[0], bounds=bounds)
        return float(np.exp(found.x))

    def basis_at(self, t: Floats) -> Floats:
        """The basis at solar hours `t`, less its noon value, in the shape (coefficients, len(t))."""
        return self.directions.T @ (b_splines(t) - b_splines(np.array([12.0])))

    def __call__(self, t: Floats) -> Floats:
        return self.coefficients @ self.basis_at(t)

    def distance(self, sums: Floats, penalty: float) -> Floats:
        """The sum of squares over the hauls of the spline of whatever has these sums, a row each."""
        coefficients = sums / (self.strengths + penalty)
        return (coefficients @ self.metric * coefficients).sum(axis=-1)

    @cached_property
    def residuals(self) -> Floats:
        """Each haul's `y` less its day level and the spline."""
        return self.catches.deviations - self.coefficients @ self.weights

    @property
    def leverage(self) -> Floats:
        """Each haul's diagonal element of the smoother matrix, day levels included."""
        return self.catches.day_leverage + self.shrink @ self.weights**2


def bootstrap_spline(
    spline: Spline, t: Floats, *, replicas: int, seed: int, level: float = LEVEL, work: Work = QUIETLY
) -> tuple[Floats, Floats]:
    """The pointwise and the simultaneous band at `t`, with the penalty held fixed.

    Smoothing flattens the curve, which a band round it would miss. Calibrated replicas are therefore of
    a rougher spline, plus a draw of what its penalty could have hidden, as in a Bayesian interval.
    """
    errors, df = (
        ResidualSampler(spline.scheme, spline.residuals, spline.leverage),
        spline.catches.df - spline.df,
    )
    basis, share = spline.basis_at(t), tail_share(level, spline.scheme, df)
    if spline.scheme == "calibrated":
        penalty, signal = spline.penalty / _UNDERSMOOTHING, spline.sums
        hidden = float(np.sqrt(penalty * (spline.residuals @ spline.residuals) / df))
    else:
        penalty, signal, hidden = spline.penalty, spline.weights @ (spline.coefficients @ spline.weights), 0.0

    def summary(batch: int, size: int, work: Work) -> Floats:
        rng = generator(seed, "spline", spline.scheme, batch)
        noise = errors.projected(spline.weights, size, rng, work)
        coefficients = (signal + noise + rng.normal(0, hidden, noise.shape)) / (spline.strengths + penalty)
        curves = coefficients @ basis
        return np.array([limits(curves, share), envelope(curves, share)])

    pointwise, simultaneous = over_batches(summary, replicas, work)
    return pointwise, simultaneous

"""Bootstrap intervals for each year's mean catch, unadjusted and adjusted."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from analysis.diurnal.adjustment import AdjustedYear, Adjustment
from analysis.diurnal.refit import CandidateBasis, CandidateCurves, refit
from analysis.diurnal.resampling import BootstrapScheme, ResidualSampler, limits, over_batches, tail_share
from analysis.diurnal.solar_time import TWILIGHT_ALTITUDE, from_midnight
from analysis.work import QUIETLY, Work, generator

ESTIMATORS = ("unadjusted", "adjusted", "adjusted_known", "day_clock", "day_sun")
MEANS_LEVEL = 0.90


@dataclass(frozen=True)
class _Replicas:
    """One year's mean errors (all hauls, day by clock, day by sun), and its refitted curves."""

    mean_errors: Floats
    mixtures: Floats


class MeansBootstrap:
    """The bootstrap of each year's mean catch. Results have a row for each year of the adjustment.

    `dawn` is the solar hour at which day hauls begin. Published replicas hold the shape fixed, as the
    paper does; calibrated ones estimate it again.
    """

    def __init__(
        self, adjustment: Adjustment, scheme: BootstrapScheme, *, dawn: float, seed: int, apart: bool = False
    ) -> None:
        self.years, self.pooled, self.scheme, self.seed = adjustment.years, adjustment.pooled, scheme, seed
        candidates = CandidateCurves(adjustment.shape if scheme == "calibrated" else adjustment.shape.held())
        self.bases = [CandidateBasis(candidates, one.catches) for one in self.years]
        self.errors = [
            ResidualSampler(scheme, one.residuals, one.leverage, one.catches.night if apart else None)
            for one in self.years
        ]
        self.averages = [_averages(one, dawn) for one in self.years]
        self.tails = [tail_share(MEANS_LEVEL, scheme, one.df) for one in self.years]
        # A year with one haul a day has no residuals, and so no interval.
        self.has_interval = np.array([1.0 if one.catches.df else math.nan for one in self.years])

    def values(self) -> Floats:
        """The five ESTIMATORS of the mean of `y`, in the shape (years, 5)."""
        rows = []
        for one, averages in zip(self.years, self.averages, strict=True):
            unadjusted, day_clock, day_sun = averages @ one.catches.y
            adjusted = one.y_adjusted.mean()
            rows.append([unadjusted, adjusted, adjusted, day_clock, day_sun])
        return np.array(rows)

    def intervals(self, replicas: int, work: Work = QUIETLY) -> Floats:
        """The lower and upper limits of the five ESTIMATORS, in the shape (years, 2, 5)."""

        def summary(batch: int, size: int, work: Work) -> Floats:
            found = []
            for i, drawn in enumerate(self._replicas(batch, size, work)):
                one, (everything, clock, sun) = self.years[i], drawn.mean_errors.T
                refitted = (
                    everything + one.d * one.g.mean() - drawn.mixtures @ self.bases[i].basis.mean(axis=1)
                )
                found.append(
                    limits(np.array([everything, refitted, everything, clock, sun]).T, self.tails[i])
                )
            return np.array(found)

        return (
            self.values()[:, None] + over_batches(summary, replicas, work) * self.has_interval[:, None, None]
        )

    def raw_spread(self, replicas: int, work: Work = QUIETLY) -> Floats:
        """Half the interval's width, then the variance, of `x̄` and `x̄_adj`, in the shape (years, 2, 2)."""

        def summary(batch: int, size: int, work: Work) -> Floats:
            found = []
            for i, drawn in enumerate(self._replicas(batch, size, work.part(0, 0.3))):
                part = work.part(0.3, 1).part(i / len(self.years), (i + 1) / len(self.years))
                means = self._raw_means(i, batch, drawn.mixtures, part)
                low, high = limits(means, self.tails[i])
                found.append([(high - low) / 2, means.var(axis=0, ddof=1)])
            return np.array(found)

        with np.errstate(over="ignore", invalid="ignore"):
            return over_batches(summary, replicas, work) * self.has_interval[:, None, None]

    def _stream(self, position: int, batch: int) -> np.random.Generator:
        return generator(self.seed, "means", self.scheme, self.years[position].year, batch)

    def _replicas(self, batch: int, size: int, work: Work) -> list[_Replicas]:
        mean_errors, sums = [], {}
        for i, (one, basis) in enumerate(zip(self.years, self.bases, strict=True)):
            part = work.part(i / len(self.years), (i + 1) / len(self.years))
            weights = np.vstack((self.averages[i], basis.centred))
            noise = self.errors[i].projected(weights, size, self._stream(i, batch), part)
            mean_errors.append(noise[:, :3])
            if not math.isnan(one.d):
                sums[i] = noise[:, 3:] + basis.centred @ (one.d * one.g)
        loadings = self.bases[0].loadings
        mixtures = {}
        if sums:
            best, d = refit([self.bases[i] for i in sums], list(sums.values()), self.pooled)
            mixtures = {i: row[:, None] * loadings[best] for i, row in zip(sums, d, strict=True)}
        unknown = np.full((size, loadings.shape[1]), math.nan)
        return [_Replicas(errors, mixtures.get(i, unknown)) for i, errors in enumerate(mean_errors)]

    def _raw_means(self, position: int, batch: int, mixtures: Floats, work: Work) -> Floats:
        """Draws the same errors again, now that each replica's curve is known."""
        one, basis = self.years[position], self.bases[position].basis
        fitted, means, done = one.catches.y - one.residuals, np.empty((len(mixtures), 2)), 0
        for y in self.errors[position].blocks(len(mixtures), self._stream(position, batch), work):
            rows = slice(done, done := done + len(y))
            y += fitted
            means[rows, 0] = np.exp(y).mean(axis=1)
            y -= mixtures[rows] @ basis
            means[rows, 1] = np.exp(y, out=y).mean(axis=1)
        return means


def _averages(one: AdjustedYear, dawn: float) -> Floats:
    """Weights that average all hauls, day hauls by the clock, and day hauls by the sun; NaN if none."""
    catches = one.catches
    chosen = np.array(
        [np.ones(len(catches)), from_midnight(catches.t) >= dawn, catches.altitude >= TWILIGHT_ALTITUDE]
    )
    sizes = chosen.sum(axis=1, keepdims=True)
    return chosen / np.where(sizes > 0, sizes, math.nan)


def mse_ratio(mean: Floats, adjusted: Floats, variance: Floats, variance_adjusted: Floats) -> Floats:
    """The mean square error of the unadjusted mean over that of the adjusted.

    It is `(var + (x̄_adj - x̄)²) / var_adj`. Above 1, the bias that adjusting removes outweighs the
    variance that it adds.
    """
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return (variance + (adjusted - mean) ** 2) / variance_adjusted

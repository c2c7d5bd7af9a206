"""The two bootstraps' errors, and the limits read from their replicas."""

import math
from collections.abc import Callable, Iterator
from typing import Literal

import numpy as np
from scipy.special import ndtr, stdtrit

from analysis.arrays import Floats, Mask
from analysis.diurnal.fit import NO_SLACK
from analysis.work import Work

BootstrapScheme = Literal["calibrated", "published"]
SCHEMES: tuple[BootstrapScheme, ...] = ("calibrated", "published")

_BATCH = 2000
# Drawing needs several arrays at once. But a long survey keeps 30 replicas a block, for a quick product.
_ARRAYS = 5
_LONGEST_ROW = 6000


class ResidualSampler:
    """Draws new errors from a fit's residuals.

    Published: the raw residuals, with replacement. Calibrated: each haul's own residual, rescaled for
    its leverage, with a random sign; a haul alone in its day borrows another's. Given `night`, a haul
    draws only from its own side of the day.
    """

    def __init__(
        self, scheme: BootstrapScheme, residuals: Floats, leverage: Floats, night: Mask | None = None
    ) -> None:
        self.size, self.is_wild = len(residuals), scheme == "calibrated"
        lends = borrows = np.ones(self.size, dtype=bool)
        if self.is_wild:
            lends = 1 - leverage > NO_SLACK
            borrows = ~lends
            residuals = residuals / np.sqrt(np.maximum(1 - leverage, NO_SLACK))
        self.own = np.where(lends, residuals, 0.0)
        self.pools: list[tuple[Mask, Floats]] = []
        for side in [borrows | lends] if night is None else [night, ~night]:
            pool = residuals[lends & side] if (lends & side).any() else residuals[lends]
            if len(pool) and (borrows & side).any():
                self.pools.append((borrows & side, pool if self.is_wild else pool - pool.mean()))

    def blocks(self, replicas: int, rng: np.random.Generator, work: Work) -> Iterator[Floats]:
        """The errors of each block of replicas, a row a replica."""
        for rows in work.blocks(replicas, min(_ARRAYS * self.size, _LONGEST_ROW)):
            yield self._wild(rows, rng) if self.is_wild else self._resampled(rows, rng)

    def projected(self, weights: Floats, replicas: int, rng: np.random.Generator, work: Work) -> Floats:
        """The sum of each replica's errors with each row of `weights`."""
        return np.concatenate([block @ weights.T for block in self.blocks(replicas, rng, work)])

    def _resampled(self, rows: int, rng: np.random.Generator) -> Floats:
        if len(self.pools) == 1:
            return _drawn(self.pools[0][1], rows, self.size, rng)
        errors = np.empty((rows, self.size))
        for hauls, pool in self.pools:
            errors[:, hauls] = _drawn(pool, rows, int(hauls.sum()), rng)
        return errors

    def _wild(self, rows: int, rng: np.random.Generator) -> Floats:
        random_bytes = rng.integers(256, size=(rows, -(-self.size // 8)), dtype=np.uint8)
        signs = 1 - 2 * np.unpackbits(random_bytes, axis=1, count=self.size).view(np.int8)
        errors = np.multiply(signs, self.own)
        for hauls, pool in self.pools:
            errors[:, hauls] = signs[:, hauls] * _drawn(pool, rows, int(hauls.sum()), rng)
        return errors


def _drawn(pool: Floats, rows: int, columns: int, rng: np.random.Generator) -> Floats:
    return pool.take(rng.integers(len(pool), size=(rows, columns)), mode="clip")


def over_batches(summary: Callable[[int, int, Work], Floats], replicas: int, work: Work) -> Floats:
    """Average `summary(batch, replicas, work)` over batches of replicas, so that memory stays bounded."""
    batches = math.ceil(replicas / _BATCH)
    sizes = np.diff(np.linspace(0, replicas, batches + 1).round()).astype(int).tolist()
    parts = (
        summary(batch, size, work.part(batch / batches, (batch + 1) / batches)) * (size / replicas)
        for batch, size in enumerate(sizes)
    )
    return sum(parts, start=np.zeros(()))


def tail_share(level: float, scheme: BootstrapScheme, df: float) -> float:
    """The share of replicas beyond each limit. Calibrated limits widen from the normal's to Student's."""
    share = (1 - level) / 2
    return float(ndtr(stdtrit(max(1.0, df), share))) if scheme == "calibrated" else share


def limits(replicas: Floats, share: float) -> Floats:
    """The lower and upper percentile limits, along the first axis."""
    return np.quantile(replicas, [share, 1 - share], axis=0, method="weibull")


def envelope(curves: Floats, share: float) -> Floats:
    """The narrowest band of equal ranks that holds all but `2 * share` of the curves from end to end."""
    ordered = np.sort(curves, axis=0)
    # At noon every curve is 0, so there is nothing to rank.
    ranks = curves[:, ordered[-1] - ordered[0] > 1e-9].argsort(axis=0).argsort(axis=0)
    depths = np.minimum(ranks, len(curves) - 1 - ranks).min(axis=1, initial=len(curves) // 2)
    depth = max(0, int(np.sort(depths)[int(2 * share * len(curves))]) - 1)
    return ordered[[depth, -1 - depth]]

"""The posterior of L(t) = L∞ − (L∞ − L0)·exp(−kt), on a grid of k and σ.

Given k and σ the curve is linear in L∞ and L0, so their normal priors give a normal posterior, and they
integrate out exactly. k is flat from 0 to a bound, and σ has density 1/σ.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import ndtri

from analysis.arrays import Floats
from analysis.growth.prior.likelihood import Likelihood
from analysis.growth.prior.priors import Normal

# At the bound on k, growth is over 99% done by the youngest age above 0.
BOUND_RATE = 5.0
_SLOWEST_RATE = 1e-5
_RATES, _SIGMAS, _POINTS = 400, 24, 2**14
# Grid points this far below the peak, in log density, hold nothing that matters.
_NEGLIGIBLE = 14.0


@dataclass(frozen=True, eq=False)
class Posterior:
    """Equally likely curves that fill the posterior evenly; so do the first few thousand alone."""

    linf: Floats
    l0: Floats
    k: Floats

    def lengths(self, ages: Floats, most: int = _POINTS) -> Floats:
        """The lengths of the first `most` curves, shaped (age, curve)."""
        linf, l0, k = self.linf[:most], self.l0[:most], self.k[:most]
        return linf - (linf - l0) * np.exp(-ages[:, None] * k)


@dataclass(frozen=True, eq=False)
class _Given:
    """The normal posterior of L∞ and L0 given k and σ, as shifts from their priors' means.

    Its precision is [[a, b], [b, c]]/σ². `rss` is the sum of squares at its mean, and `strain` that of the
    shifts in prior SDs.
    """

    linf: Floats
    l0: Floats
    a: Floats
    b: Floats
    c: Floats
    rss: Floats
    strain: Floats

    @property
    def determinant(self) -> Floats:
        return self.a * self.c - self.b**2


class _Regressions:
    """The regression on L∞ and L0 at each of the rates `k`. Arrays are shaped (k, σ)."""

    def __init__(self, likelihood: Likelihood, linf: Normal, l0: Normal, k: Floats) -> None:
        self.count, self.linf, self.l0 = likelihood.count, linf, l0
        grown = -np.expm1(-k[:, None] * likelihood.ages)
        x, z = likelihood.observe(grown), likelihood.observe(1 - grown)
        y = likelihood.values - linf.mean * x - l0.mean * z
        self.xx, self.xz, self.zz, self.xy, self.zy, self.yy = (
            np.einsum("ka,ka->k", *pair)[:, None] for pair in ((x, x), (x, z), (z, z), (x, y), (z, y), (y, y))
        )
        self.within = likelihood.within

    def given(self, variance: Floats) -> _Given:
        """Solve for L∞ and L0 at these values of σ²."""
        # The tiny ridge keeps the solution finite where the ages cannot tell the two apart.
        a = self.xx * (1 + 1e-12) + variance / self.linf.sd**2
        b, c = self.xz, self.zz * (1 + 1e-12) + variance / self.l0.sd**2
        linf, l0 = (c * self.xy - b * self.zy) / (a * c - b**2), (a * self.zy - b * self.xy) / (a * c - b**2)
        strain = (linf / self.linf.sd) ** 2 + (l0 / self.l0.sd) ** 2
        rss = self.within + (self.yy - linf * self.xy - l0 * self.zy - variance * strain).clip(min=0)
        return _Given(linf, l0, a, b, c, rss, strain)

    def variances(self) -> tuple[Floats, Floats]:
        """Values of σ² that cover its posterior at each k, evenly in ln σ², and their step."""
        df = max(self.count - 2, 1)
        # From too low and too high a start, these close in on the lowest and the highest peak.
        ends = np.hstack([np.zeros_like(self.yy), self.yy + self.within]) / df + 1e-14
        for _ in range(5):
            ends = self.given(ends).rss / df
        low, high = np.log(ends[:, :1]) - 7 / np.sqrt(df), np.log(ends[:, 1:]) + 7 / np.sqrt(df) + 12 / df
        return np.exp(low + (high - low) * np.linspace(0, 1, _SIGMAS)), (high - low) / (_SIGMAS - 1)

    def log_mass(self) -> tuple[Floats, Floats, _Given]:
        """The likelihood integrated over L∞, L0 and each step of σ; with those σ² and their solutions."""
        variance, step = self.variances()
        given = self.given(variance)
        deviance = (self.count - 2) * np.log(variance) + given.rss / variance + given.strain
        return np.log(step) - (deviance + np.log(given.determinant)) / 2, variance, given


def k_bound(ages: Floats) -> float:
    """The highest k that the prior allows. Ages like these could not tell a faster one from it."""
    return BOUND_RATE / float(ages[ages > 0].min())


def _closed_in(log_density: Callable[[Floats], Floats], ages: Floats, bound: float) -> tuple[Floats, float]:
    """Rates, even in ln k, over just the range that holds a density in ln k; and their step."""
    low, high = np.log(_SLOWEST_RATE / ages.max()), np.log(bound)
    for _ in range(6):
        edges = np.linspace(low, high, _RATES // 4 + 1)
        density = log_density(np.exp((edges[:-1] + edges[1:]) / 2))
        held = np.flatnonzero(density >= density.max() - _NEGLIGIBLE)
        low, high = edges[max(held[0] - 1, 0)], edges[min(held[-1] + 2, len(density))]
        if held[-1] - held[0] > len(density) / 4:
            break
    step = (high - low) / _RATES
    return np.exp(low + step * (np.arange(_RATES) + 0.5)), step


@cache
def _lattice() -> tuple[Floats, Floats, Floats]:
    """A fixed, even fill of one uniform and two normal dimensions (a Kronecker sequence)."""
    shares = (0.5 + np.outer([(5**0.5 - 1) / 2, 2**0.5 - 1, 3**0.5 - 1], np.arange(_POINTS))) % 1
    return shares[0], ndtri(shares[1]), ndtri(shares[2])


def posterior_of(likelihood: Likelihood, linf: Normal, l0: Normal, bound: float) -> Posterior:
    """Integrate on the grid, then lay the lattice over the result. No random numbers enter."""

    def log_density(k: Floats) -> Floats:
        return np.logaddexp.reduce(_Regressions(likelihood, linf, l0, k).log_mass()[0], axis=1) + np.log(k)

    k, step = _closed_in(log_density, likelihood.ages, bound)
    log_mass, variance, given = _Regressions(likelihood, linf, l0, k).log_mass()
    mass = np.exp(log_mass - log_mass.max()) * k[:, None]
    below = np.cumsum(mass).reshape(mass.shape) / mass.sum()
    share, first, second = _lattice()
    at = np.unravel_index(np.searchsorted(below.ravel(), share).clip(max=mass.size - 1), mass.shape)
    linf_noise = first * np.sqrt(variance[at] * given.c[at] / given.determinant[at])
    l0_noise = second * np.sqrt(variance[at] / given.c[at]) - linf_noise * given.b[at[0], 0] / given.c[at]
    edges = np.log(k[0]) + step * (np.arange(len(k) + 1) - 0.5)
    return Posterior(
        linf=linf.mean + given.linf[at] + linf_noise,
        l0=l0.mean + given.l0[at] + l0_noise,
        k=np.exp(np.interp(share, np.r_[0, below[:, -1]], edges)),
    )


def least_deviance(likelihood: Likelihood, linf: Normal, l0: Normal, bound: float, df: float) -> float:
    """The least of df·ln RSS plus the squared distance from the priors, in their SDs."""

    def deviance(k: Floats) -> Floats:
        regressions = _Regressions(likelihood, linf, l0, k)
        given = regressions.given(regressions.variances()[0])
        return (df * np.log(given.rss) + given.strain).min(axis=1)

    return float(deviance(_closed_in(lambda k: -deviance(k) / 2, likelihood.ages, bound)[0]).min())

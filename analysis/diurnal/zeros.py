"""The seven strategies for zero catches, and the times at which zeros fall."""

import numpy as np

from analysis.arrays import Floats
from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.settings import Strategy

STRATEGIES: dict[Strategy, str] = {
    "a": "Drop every zero",
    "b": "Keep every zero",
    "c": "Keep days with any catch",
    "d": "Keep days where a quarter of hauls caught some",
    "e": "Keep days where half the hauls caught some",
    "f": "Keep days where three quarters caught some",
    "g": "Keep days where every haul caught some",
}
_LEAST_SHARE = {"b": 0.0, "c": 1e-12, "d": 0.25, "e": 0.5, "f": 0.75, "g": 1.0}
DENSITY_HOURS = np.linspace(0, 24, 97)


def apply_zero_strategy(catches: HaulCatches, strategy: Strategy) -> HaulCatches:
    """Keep the hauls, or the whole days, that one of STRATEGIES asks for."""
    positive = catches.count > 0
    if strategy == "a":
        return catches.where(positive)
    return catches.where(catches.days.means(positive.astype(float)) >= _LEAST_SHARE[strategy])


def quarter_hour_counts(t: Floats) -> Floats:
    """Count solar times to the nearest quarter of an hour, in the shape (96,)."""
    return np.bincount(np.rint(t * 4).astype(int) % 96, minlength=96).astype(float)


def time_density(counts: Floats) -> Floats:
    """The share of hauls per hour at DENSITY_HOURS, smoothed round the clock with a kernel of one hour."""
    apart = (DENSITY_HOURS[:-1, None] - DENSITY_HOURS + 12) % 24 - 12
    return counts @ np.exp(-(apart**2) / 2) / np.sqrt(2 * np.pi) / counts.sum(axis=-1, keepdims=True)


def uniform_densities(size: int, rng: np.random.Generator, samples: int = 50) -> Floats:
    """What `time_density` looks like when so many hauls fall at uniformly random times."""
    return time_density(rng.multinomial(size, np.full(96, 1 / 96), samples).astype(float))

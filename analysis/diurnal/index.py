"""The survey's index: the area-weighted mean of the strata's mean catch per effort."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats, Indices
from analysis.diurnal.fit import Coefficient


@dataclass(frozen=True, eq=False)
class StratifiedMean:
    """A mean with its standard error, and each haul's part in that error (`deviations`)."""

    mean: Coefficient
    deviations: Floats


def stratified_mean(values: Floats, stratum: Indices, area: Floats) -> StratifiedMean:
    """Compute `Σ W·ȳ` and its variance `Σ W²·s²/n` over the strata that have hauls.

    All three arguments have an element a haul, and `W` is a stratum's share of the area. A stratum with
    one haul has no `s²`, so its distance from the overall mean stands in, which errs on the wide side.
    The degrees of freedom are Satterthwaite's.
    """
    _, of_haul, sizes = np.unique(stratum, return_inverse=True, return_counts=True)
    n = sizes[of_haul]
    weights = area / n / (area / n).sum()
    mean, df = float(weights @ values), np.maximum(sizes - 1, 1)
    centres = np.where(n > 1, np.bincount(of_haul, values)[of_haul] / n, mean)
    deviations = weights * (values - centres) * np.sqrt(n / df[of_haul])
    parts = np.bincount(of_haul, deviations**2)
    se = math.sqrt(parts.sum()) if len(values) > 1 else math.nan
    effective = float(parts.sum() ** 2 / max((parts**2 / df).sum(), 1e-200))
    return StratifiedMean(Coefficient(mean, se, max(effective, 1.0)), deviations)


def with_error_of_d(index: StratifiedMean, slope: float, d: Coefficient, influence: Floats) -> Coefficient:
    """Add the error of `D` to an adjusted index whose derivative by `D` is `slope` (the delta method).

    The same hauls move both. `influence` is each one's pull on `D`, scaled so that its squares sum to 1
    over all the hauls behind `D`.
    """
    sampling, from_d = index.mean.se**2, (slope * d.se) ** 2
    variance = sampling + from_d + 2 * slope * d.se * float(index.deviations @ influence)
    df = (sampling + from_d) ** 2 / max(sampling**2 / index.mean.df + from_d**2 / d.df, 1e-200)
    return Coefficient(index.mean.value, math.sqrt(abs(variance)), max(df, 1.0))


def log_interval(index: Coefficient) -> tuple[float, float]:
    """The 95% limits of an index, symmetric in its logarithm since catches are skewed; NaN if it is 0."""
    if not index.value > 0:
        return math.nan, math.nan
    low, high = np.exp(np.minimum(Coefficient(0.0, index.se / index.value, index.df).interval(), 300))
    return index.value * low, index.value * high

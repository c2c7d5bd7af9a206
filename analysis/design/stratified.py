"""The mean of a stratified survey: the strata's means, weighted by their areas."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats, Indices
from analysis.design.estimate import Estimate


@dataclass(frozen=True, eq=False)
class StratifiedMean:
    """A mean with its standard error, and each haul's part in that error (`deviations`)."""

    mean: Estimate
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
    return StratifiedMean(Estimate.from_error(mean, se, max(effective, 1.0)), deviations)

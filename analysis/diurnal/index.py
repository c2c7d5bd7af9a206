"""The error and the limits of the survey's index, which is a stratified mean of the catch per effort."""

import math

import numpy as np

from analysis.arrays import Floats
from analysis.design.estimate import Estimate
from analysis.design.stratified import StratifiedMean


def with_error_of_d(index: StratifiedMean, slope: float, d: Estimate, influence: Floats) -> Estimate:
    """Add the error of `D` to an adjusted index whose derivative by `D` is `slope` (the delta method).

    The same hauls move both. `influence` is each one's pull on `D`, scaled so that its squares sum to 1
    over all the hauls behind `D`.
    """
    sampling, from_d = index.mean.se**2, (slope * d.se) ** 2
    variance = sampling + from_d + 2 * slope * d.se * float(index.deviations @ influence)
    df = (sampling + from_d) ** 2 / max(sampling**2 / index.mean.df + from_d**2 / d.df, 1e-200)
    return Estimate.from_error(index.mean.value, math.sqrt(abs(variance)), max(df, 1.0))


def log_interval(index: Estimate) -> tuple[float, float]:
    """The 95% limits of an index, symmetric in its logarithm since catches are skewed; NaN if it is 0."""
    if not index.value > 0:
        return math.nan, math.nan
    low, high = np.exp(np.minimum(Estimate.from_error(0.0, index.se / index.value, index.df).interval, 300))
    return index.value * low, index.value * high

"""A regression on yearly values that allows for years that follow one another.

A strong year class lasts, so neighbouring years are alike. The errors have the correlation ρ^|years apart|.
A survey has too few years to estimate ρ, and taking the best one doubles the false alarms. So the model is
fitted by generalised least squares at each of CORRELATIONS, and the coefficient's t distributions are
averaged, weighted by their restricted likelihoods.
"""

import numpy as np
from scipy.optimize import brentq
from scipy.special import softmax, stdtr, stdtrit

from analysis.arrays import Floats
from analysis.design.estimate import LEVEL, Estimate

CORRELATIONS = np.arange(10) / 10
# Residuals this small beside the values are floating-point rounding.
_EXACT = 1e-9


def serial_estimate(
    times: Floats, values: Floats, design: Floats, contrast: Floats | None = None
) -> Estimate:
    """Estimate the last coefficient of `design` (n, k), or a `contrast` (k,) of them all.

    `times` (n,) are in years, in any order, and may have gaps. The value is the mixture's median; its limits
    and its p-value against 0 come from the same mixture, so they agree. All are NaN if times repeat or are
    unknown, the columns are collinear, or no scatter is left to judge by.
    """
    order = np.argsort(times)
    gaps, columns = np.diff(times[order]), np.column_stack([design, values])[order].astype(np.float64)
    n, k = design.shape
    if n <= k or not np.all(gaps > 0) or not np.isfinite(columns).all() or np.linalg.matrix_rank(design) < k:
        return Estimate()

    # Each year less what the one before predicts of it has independent errors: (correlations, n, k + 1).
    carried = CORRELATIONS[:, None] ** np.r_[np.inf, gaps]
    fresh = np.sqrt(1 - carried**2)
    whitened = (columns - carried[..., None] * np.roll(columns, 1, axis=0)) / fresh[..., None]
    triangles = np.asarray(np.linalg.qr(whitened, mode="r"))
    diagonals = np.abs(np.diagonal(triangles, axis1=1, axis2=2))
    scatter = diagonals[:, k]
    if scatter.min() <= _EXACT * np.linalg.norm(values):
        return Estimate()

    loadings = (np.eye(k)[-1] if contrast is None else contrast) @ np.linalg.inv(triangles[:, :k, :k])
    centres = np.sum(loadings * triangles[:, :k, k], axis=1)
    errors = np.linalg.norm(loadings, axis=1) * scatter / np.sqrt(n - k)
    likelihoods = (
        -np.log(fresh).sum(axis=1) - np.log(diagonals[:, :k]).sum(axis=1) - (n - k) * np.log(scatter)
    )
    return _mixture(centres, errors, n - k, softmax(likelihoods))


def _mixture(centres: Floats, errors: Floats, df: int, shares: Floats) -> Estimate:
    def below(value: float) -> float:
        return float(shares @ stdtr(df, (value - centres) / errors))

    def quantile(share: float) -> float:
        each, margin = centres + stdtrit(df, share) * errors, errors.min()
        return brentq(
            lambda x: below(x) - share, each.min() - margin, each.max() + margin, xtol=margin * 1e-12
        )

    above = float(shares @ stdtr(df, centres / errors))
    value, low, high = map(quantile, (0.5, (1 - LEVEL) / 2, (1 + LEVEL) / 2))
    return Estimate(value, low, high, min(2 * min(below(0), above), 1.0))

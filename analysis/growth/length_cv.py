"""The coefficient of variation of length at age, for young and for old animals, as assessments take it.

The young are the youngest ages that hold a tenth of a site's animals, and the old likewise. With lengths L,
fitted lengths μ and weights w, the curve is scaled to those animals by c = ΣwLμ/Σwμ², so that a curve that
misses them adds no scatter. Then CV² = Σw(L − cμ)²/Σw(cμ)² · n/(n − 1), with Kish's effective n. For a single
age that is its SD over its mean.
"""

import numpy as np

from analysis.arrays import Floats, Mask
from analysis.growth.drawing import cell_ages
from analysis.growth.fabens import Fabens
from analysis.growth.fitting import SiteFits

_SHARE, _LEAST_ANIMALS = 0.1, 10


def length_cvs(fits: SiteFits) -> dict[str, Floats]:
    """Each site's `cv_young` up to `young_age`, and `cv_old` from `old_age`; NaN where those ages meet."""
    data, cells = fits.data, fits.data.cells
    counts, n = np.bincount(data.cell_of), cells.spread(data.n)
    younger = np.cumsum(counts) - counts - cells.spread(np.cumsum(data.n) - data.n)
    wanted = np.maximum(_SHARE * n, _LEAST_ANIMALS)
    young, old = younger < wanted, n - younger - counts < wanted
    known = (
        fits.ok & ~np.logical_or.reduceat(young & old, cells.starts) & (not isinstance(data.family, Fabens))
    )
    ages = cell_ages(fits)
    found = {
        "cv_young": _cv(fits, young),
        "cv_old": _cv(fits, old),
        "young_age": np.maximum.reduceat(np.where(young, ages, -np.inf), cells.starts),
        "old_age": np.minimum.reduceat(np.where(old, ages, np.inf), cells.starts),
    }
    return {name: np.where(known & np.isfinite(values), values, np.nan) for name, values in found.items()}


def _cv(fits: SiteFits, chosen: Mask) -> Floats:
    data, sums = fits.data, fits.data.site_sums
    weights, length, fitted = data.weights * chosen[data.cell_of], data.values, fits.fitted[data.cell_of]
    with np.errstate(all="ignore"):
        if data.family.lognormal:
            length, fitted = np.exp(length), np.exp(fitted)
        mean = fitted * (sums(weights * length * fitted) / sums(weights * fitted**2))[data.site_of]
        free = 1 - sums(weights**2) / sums(weights) ** 2
        return np.sqrt(sums(weights * (length - mean) ** 2) / sums(weights * mean**2) / free)

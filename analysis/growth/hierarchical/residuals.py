"""The residuals of a hierarchical fit, an entry an animal in the order of its GroupedData."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats, Indices
from analysis.growth.hierarchical.fit import HierarchicalFit

MOST_LAGS = 12
QUARTILES = {"min": 0, "q1": 0.25, "median": 0.5, "q3": 0.75, "max": 1}


@dataclass(frozen=True, eq=False)
class Autocorrelation:
    """The correlation of residuals at each lag, and the limit that chance passes once in twenty."""

    lags: Indices
    correlations: Floats
    limits: Floats


def standardised(fit: HierarchicalFit) -> Floats:
    """Residuals from each site's own curve, over their SD: nlme's Pearson residuals."""
    cell = fit.data.cell
    return (fit.data.length - fit.cell_fitted[cell]) / fit.cell_sd[cell]


def normalised(fit: HierarchicalFit) -> Floats:
    """Standardised residuals with the AR(1) correlation taken out."""
    residuals, followed = standardised(fit), fit.data.followed
    residuals[followed + 1] = (residuals[followed + 1] - fit.rho * residuals[followed]) / np.sqrt(
        1 - fit.rho**2
    )
    return residuals


def autocorrelation(fit: HierarchicalFit) -> Autocorrelation:
    """Correlate the normalised residuals within sites, up to MOST_LAGS animals apart, as nlme's ACF does."""
    residuals, site = normalised(fit), fit.data.site
    lags = np.arange(1, min(MOST_LAGS + 1, np.bincount(site).max()))
    products = [(residuals[lag:] * residuals[:-lag])[site[lag:] == site[:-lag]] for lag in lags]
    means = np.array([each.mean() for each in products])
    return Autocorrelation(
        lags, means / np.mean(residuals**2), 1.96 / np.sqrt([len(each) for each in products])
    )

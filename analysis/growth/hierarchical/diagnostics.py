"""Residuals, and the numbers behind the diagnostic plots."""

import numpy as np
import pandas as pd
from scipy import special

from analysis.arrays import Floats
from analysis.growth.hierarchical.fit import Fit

MOST_LAGS = 12
MOST_QUANTILES = 600
QUARTILES = {"min": 0, "q1": 0.25, "median": 0.5, "q3": 0.75, "max": 1}


def standardised(fit: Fit) -> Floats:
    """Residuals from each site's own curve, over their SD: nlme's Pearson residuals."""
    cell = fit.sample.cell
    return (fit.sample.length - fit.cell_fitted[cell]) / fit.cell_sd[cell]


def normalised(fit: Fit) -> Floats:
    """Standardised residuals with the AR(1) correlation taken out."""
    residuals, followed = standardised(fit), fit.sample.followed
    residuals[followed + 1] = (residuals[followed + 1] - fit.rho * residuals[followed]) / np.sqrt(
        1 - fit.rho**2
    )
    return residuals


def quartiles(fit: Fit) -> pd.DataFrame:
    return pd.DataFrame([np.quantile(standardised(fit), list(QUARTILES.values()))], columns=list(QUARTILES))


def by_site(fit: Fit) -> pd.DataFrame:
    """Each site's quartiles of residuals, and its range of ages."""
    sample = fit.sample
    ends = np.cumsum(np.bincount(sample.site))
    found = [np.quantile(part, list(QUARTILES.values())) for part in np.split(standardised(fit), ends[:-1])]
    columns = dict(zip(QUARTILES, np.transpose(found), strict=True))
    ages = {"youngest": sample.age[np.r_[0, ends[:-1]]], "oldest": sample.age[ends - 1]}
    return pd.DataFrame({"site": sample.sites, **columns, **ages})


def autocorrelation(fit: Fit) -> pd.DataFrame:
    """Of normalised residuals within sites, with the limit that chance passes once in twenty."""
    residuals, site, rows = normalised(fit), fit.sample.site, []
    for lag in range(1, MOST_LAGS + 1):
        products = (residuals[lag:] * residuals[:-lag])[site[lag:] == site[:-lag]]
        if len(products):
            rows.append((lag, products.mean() / np.mean(residuals**2), 1.96 / np.sqrt(len(products))))
    return pd.DataFrame(rows, columns=["lag", "correlation", "limit"])


def normal_quantiles(fit: Fit) -> pd.DataFrame:
    """Every residual in the tails, and enough in the middle to draw the line."""
    observed = np.sort(standardised(fit))
    expected = special.ndtri((np.arange(len(observed)) + 0.5) / len(observed))
    kept = np.arange(len(observed))
    if len(kept) > MOST_QUANTILES:
        kept = np.unique(np.searchsorted(expected, np.linspace(expected[0], expected[-1], MOST_QUANTILES)))
    return pd.DataFrame({"expected": expected[kept], "observed": observed[kept]})


def residual_rows(fit: Fit) -> pd.DataFrame:
    sample = fit.sample
    site = pd.Index(sample.sites)[sample.site]
    columns = {"age": sample.age, "length": sample.length, "fitted": fit.cell_fitted[sample.cell]}
    return pd.DataFrame({"site": site, **columns, "residual": standardised(fit)})

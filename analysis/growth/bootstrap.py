"""The residual bootstrap of each site's curve."""

from dataclasses import replace

import numpy as np

from analysis.arrays import Floats
from analysis.growth.fitting import SiteFits, fit_cells
from analysis.growth.scatter import ScatterModel
from analysis.work import QUIETLY, Work, generator

# A thousandth of a standard error or so, which is far below the Monte Carlo error.
_TOLERANCE = 1e-7


def replicate(
    fits: SiteFits, scatter: ScatterModel, site: int, replicas: int, seed: int, work: Work = QUIETLY
) -> Floats:
    """Refit one site's curve to resampled residuals; `theta` of the replicas that converged, as (4, replica).

    Residuals are drawn in units of the scatter at their own length, and put back at the scatter of the
    length where they land. Each replica also draws its σ, which widens small samples' limits as t does.
    """
    data, df = fits.data, int(fits.df[site])
    cells, own = data.cells.take(np.array([site])), data.site_of == site
    places = data.cells.starts[site] + np.arange(cells.sizes[0])
    residuals = fits.residuals[own] / scatter.cell_sd[data.cell_of[own]]
    residuals = (residuals - residuals.mean()) / max(residuals.std(), 1e-12)
    firsts, n = (np.cumsum(cells.weight) - cells.weight).astype(np.intp), len(residuals)
    rng = generator(seed, "growth", data.sites[site])
    found = []
    for size in work.blocks(replicas, 8 * len(places)):
        sums = [
            np.add.reduceat(residuals.take(rng.integers(n, size=(part, n))), firsts, axis=1)
            for part in QUIETLY.blocks(size, n)
        ]
        noise = np.vstack(sums) * np.sqrt(df / rng.chisquare(df, (size, 1)))
        means = fits.fitted[places] + noise * (scatter.cell_sd[places] / cells.weight)
        block = replace(cells.take(np.zeros(size, dtype=np.intp)), mean=means.ravel())
        fit = fit_cells(data.family, block, near=fits.theta[:, site], tolerance=_TOLERANCE)
        found.append(fit.parameters[:, fit.converged])
    return np.hstack(found)


def percentile_limits(values: Floats) -> Floats:
    """The 95% limits along the last axis. Order statistics, so that an infinite replica stays infinite."""
    count = values.shape[-1]
    if not count:
        return np.full((2, *values.shape[:-1]), np.nan)
    rank = max(round((count + 1) * 0.025) - 1, 0)
    return np.moveaxis(np.sort(values, axis=-1)[..., [rank, count - 1 - rank]], -1, 0)

"""The bootstrap of each site's curve, by residuals or by whole clusters."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, vstack

from analysis.arrays import Floats
from analysis.growth.cells import AgeCells
from analysis.growth.fitting import SiteFits, fit_cells
from analysis.growth.scatter import ScatterModel
from analysis.work import QUIETLY, Work, generator

# Turns copies of a site's cells into as many replicas.
Resampler = Callable[[AgeCells], AgeCells]

_NO_WEIGHT = 1e-9
# A thousandth of a standard error or so, which is far below the Monte Carlo error.
_TOLERANCE = 1e-7


def replicate(
    fits: SiteFits, scatter: ScatterModel, site: int, replicas: int, seed: int, work: Work = QUIETLY
) -> Floats:
    """Refit one site's curve to resampled data; `theta` of the replicas that converged, as (4, replica).

    A simple sample has its residuals resampled, and any other its clusters.
    """
    data, rng = fits.data, generator(seed, "growth", fits.data.sites[site])
    resample = _residuals(fits, scatter, site, rng) if data.simple else _clusters(fits, site, rng)
    cells, found = data.cells.take(np.array([site])), []
    for size in work.blocks(replicas, 8 * cells.sizes[0]):
        block = resample(cells.take(np.zeros(size, dtype=np.intp)))
        fit = fit_cells(data.family, block, near=fits.theta[:, site], tolerance=_TOLERANCE)
        found.append(fit.parameters[:, fit.converged])
    return np.hstack(found)


def _residuals(fits: SiteFits, scatter: ScatterModel, site: int, rng: np.random.Generator) -> Resampler:
    """Residuals are drawn in units of the scatter at their own length, and put back at that where they land.

    Each replica also draws its σ, which widens small samples' limits as t does.
    """
    data, df, own = fits.data, int(fits.df[site]), fits.data.site_of == site
    places = data.cells.starts[site] + np.arange(data.cells.sizes[site])
    counts = data.cells.weight[places]
    residuals = fits.residuals[own] / scatter.cell_sd[data.cell_of[own]]
    residuals = (residuals - residuals.mean()) / max(residuals.std(), 1e-12)
    firsts, n = (np.cumsum(counts) - counts).astype(np.intp), len(residuals)

    def resample(copies: AgeCells) -> AgeCells:
        # Small blocks are quicker to draw, and give the same stream.
        sums = [
            np.add.reduceat(residuals.take(rng.integers(n, size=(part, n))), firsts, axis=1)
            for part in QUIETLY.blocks(len(copies), 4 * n)
        ]
        noise = np.vstack(sums) * np.sqrt(df / rng.chisquare(df, (len(copies), 1)))
        return replace(
            copies, mean=(fits.fitted[places] + noise * (scatter.cell_sd[places] / counts)).ravel()
        )

    return resample


def _clusters(fits: SiteFits, site: int, rng: np.random.Generator) -> Resampler:
    """Whole clusters are drawn with replacement, and their animals keep their weights.

    A replica's residuals are multiplied by √(G/χ²) on G - 1 degrees of freedom, for G clusters. That widens
    the limits from a few clusters as t does.
    """
    data, own = fits.data, fits.data.site_of == site
    first, size = data.cells.starts[site], data.cells.sizes[site]
    cluster = np.unique(data.cluster_of[own], return_inverse=True)[1]
    count, places = int(cluster.max()) + 1, (data.cell_of[own] - first, cluster)
    # Each cluster's weight in each cell, and below that its sum of weighted residuals.
    totals = vstack(
        [csr_array((data.weights[own] * each, places), (size, count)) for each in (1, fits.residuals[own])]
    )

    def drawn(replicas: int) -> Floats:
        picks = rng.integers(count, size=(count, replicas)) * replicas + np.arange(replicas)
        return totals @ np.bincount(picks.ravel(), minlength=picks.size).reshape(picks.shape)

    def resample(copies: AgeCells) -> AgeCells:
        weight, sums = np.split(np.hstack([drawn(part) for part in QUIETLY.blocks(len(copies), count)]), 2)
        # An age that a replica lacks is left on the curve, with next to no weight.
        weight = np.maximum(weight, _NO_WEIGHT * data.cells.weight[first : first + size, None])
        widened = sums / weight * np.sqrt(count / rng.chisquare(count - 1, len(copies)))
        means = fits.fitted[first : first + size, None] + widened
        return replace(copies, weight=weight.T.ravel(), mean=means.T.ravel())

    return resample


def percentile_limits(values: Floats) -> Floats:
    """The 95% limits along the last axis. Order statistics, so that an infinite replica stays infinite."""
    count = values.shape[-1]
    if not count:
        return np.full((2, *values.shape[:-1]), np.nan)
    rank = max(round((count + 1) * 0.025) - 1, 0)
    return np.moveaxis(np.sort(values, axis=-1)[..., [rank, count - 1 - rank]], -1, 0)

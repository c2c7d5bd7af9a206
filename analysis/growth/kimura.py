"""Kimura's (1980) likelihood-ratio tests of which parameters the sites have in common."""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import chdtrc, fdtrc

from analysis.arrays import Floats, Mask
from analysis.growth.animals import POOLED
from analysis.growth.cells import LEAST_STEP, AgeCells
from analysis.growth.family import END, RATE, START, CurveFamily, Held
from analysis.growth.fitting import SiteFits, fit_cells, fit_sites
from analysis.growth.scatter import ScatterModel, shrunk
from analysis.growth.sharing import SharedFit, fit_sharing
from analysis.work import QUIETLY, Work

EVERYTHING = "all"
COLUMNS = ["common", "chi2", "df", "p", "p_calibrated", "parameters", "rss", "aic", "delta_aic"]


def compared(fits: SiteFits) -> Mask:
    """The sites that have a curve of their own, be it one with no asymptote."""
    return fits.converged & (np.array(fits.data.sites) != POOLED)


def kimura_tests(
    fits: SiteFits, scatter: ScatterModel, *, most_shared: int = 2, work: Work = QUIETLY
) -> pd.DataFrame:
    """Test what the sites share, by χ² = N ln(RSS shared / RSS apart) (Kimura 1980).

    There is a row for the sites all apart ("none"), each set of up to `most_shared` parameters, and one
    curve. `p` is Kimura's χ² test. `p_calibrated` is the F test, with each animal weighted by how the
    scatter changes with length; it keeps its level in small samples and where long animals vary most.
    """
    data, chosen = fits.data, compared(fits)
    if chosen.sum() < 2:
        return pd.DataFrame(columns=COLUMNS)
    names = data.family.comparable
    sizes = range(1, min(most_shared, len(data.family.free) - 1) + 1)
    restrictions = [held for size in sizes for held in combinations(names, size)]
    rss = _restricted_rss(fits, chosen, restrictions, work.part(0, 0.5))
    weighted = rss
    if power := float(shrunk(*scatter.common_power(chosen))):
        refitted = fit_sites(data.weighted(scatter.cell_lengths ** (-2 * power)))
        weighted = _restricted_rss(refitted, chosen, restrictions, work.part(0.5, 1))

    n, sites, each = int(data.n[chosen].sum()), int(chosen.sum()), len(data.family.free)
    df = np.array([0, *map(len, restrictions), each]) * (sites - 1)
    left = n - sites * each
    chi2 = np.maximum(n * np.log(rss / rss[0]), 0)
    testable = np.where((df > 0) & np.isfinite(rss) & ~fits.exact[chosen].all(), df, np.nan)
    ratio = np.maximum(weighted / weighted[0] - 1, 0) * left / testable
    parameters = sites * each - df
    deviance = -2 * fits.loglik[chosen].sum() - data.n[chosen] @ np.log(fits.rss / data.n)[chosen]
    aic = deviance + n * np.log(rss / n) + 2 * (parameters + 1)
    return pd.DataFrame(
        {
            "common": ["none", *map("+".join, restrictions), EVERYTHING],
            "chi2": chi2,
            "df": df,
            "p": chdtrc(testable, chi2),
            "p_calibrated": fdtrc(testable, left, ratio),
            "parameters": parameters,
            "rss": rss * (1 if data.family.lognormal else data.family.length_scale**2),
            "aic": aic,
            "delta_aic": aic - np.nanmin(aic),
        }
    )


def _restricted_rss(fits: SiteFits, chosen: Mask, restrictions: list[Held], work: Work) -> Floats:
    """With the sites apart, under each restriction, and with one curve; NaN where there is no fit."""
    family, cells = fits.data.family, fits.data.cells.take(np.flatnonzero(chosen))
    pool = _as_one_problem(cells, from_zero=START not in family.free)
    together = fit_cells(family, pool)
    apart, own = float(fits.rss[chosen].sum()), fits.theta[:, chosen]
    pooled = _on_each_site(family, together.parameters, pool, cells)
    known: dict[Held, SharedFit] = {}
    # The tighter restrictions come first, because each one's fit is a good start for the looser.
    for done, held in enumerate(reversed(restrictions)):
        tighter = [fit for names, fit in known.items() if set(held) <= set(names)]
        start = min(tighter, key=lambda fit: fit.rss).theta if tighter else pooled
        if fit := fit_sharing(family, cells, held, [own, start]):
            known[held] = fit
        work.progress((done + 1) / len(restrictions))
    restricted = [known[held].rss if held in known else np.nan for held in restrictions]
    return np.maximum([apart, *restricted, together.rss[0] if together.converged[0] else np.nan], apart)


def _as_one_problem(cells: AgeCells, *, from_zero: bool) -> AgeCells:
    age = cells.spread(cells.origin) + cells.time * cells.spread(cells.span)
    order, origin = np.argsort(age, kind="stable"), 0.0 if from_zero else age.min()
    time = (age[order] - origin) / (age.max() - origin)
    return AgeCells(
        time,
        cells.released[order],
        cells.weight[order],
        cells.mean[order],
        sizes=np.array([len(age)]),
        origin=np.array([origin]),
        span=np.array([age.max() - origin]),
        first_step=np.maximum(time[time > 1e-9][:1], LEAST_STEP),
        within=cells.within.sum(keepdims=True),
    )


def _on_each_site(family: CurveFamily, theta: Floats, pool: AgeCells, cells: AgeCells) -> Floats:
    """The pooled curve, described by each site's own youngest and oldest age."""
    moved = np.repeat(theta, len(cells), axis=1)
    moved[RATE] *= cells.span / pool.span
    with np.errstate(all="ignore"):
        moved[[START, END]] = family.ends(
            theta, (cells.origin - pool.origin) / pool.span, cells.span / pool.span
        )
    return moved

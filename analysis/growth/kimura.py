"""Kimura's (1980) likelihood-ratio tests of which parameters the sites have in common."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import chdtrc, fdtrc

from analysis.arrays import Floats, Indices, Mask
from analysis.growth.animals import POOLED
from analysis.growth.cells import LEAST_STEP, AgeCells
from analysis.growth.cluster_test import cluster_test_p
from analysis.growth.curve_data import LEAST_CLUSTERS, CurveData
from analysis.growth.family import END, PLACES, RATE, START, CurveFamily, Held
from analysis.growth.fitting import SiteFits, fit_cells, fit_sites
from analysis.growth.least_squares import jacobian_of
from analysis.growth.scatter import ScatterModel, shrunk
from analysis.growth.sharing import SharedFit, fit_sharing
from analysis.work import QUIETLY, Work

EVERYTHING = "all"
COLUMNS = [
    "common",
    "chi2",
    "df",
    "p",
    "p_calibrated",
    "parameters",
    "rss",
    "aic",
    "delta_aic",
    "p_published",
]


def compared(fits: SiteFits) -> Mask:
    """The sites that have a curve of their own, be it one with no asymptote, and enough clusters to test."""
    return fits.converged & (np.array(fits.data.sites) != POOLED) & (fits.data.clusters >= LEAST_CLUSTERS)


def kimura_tests(
    fits: SiteFits, scatter: ScatterModel, *, most_shared: int = 2, work: Work = QUIETLY
) -> pd.DataFrame:
    """Test what the sites share, by χ² = N ln(RSS shared / RSS apart) (Kimura 1980).

    There is a row for the sites all apart ("none"), each set of up to `most_shared` parameters, and one
    curve. `p` is Kimura's χ² test. `p_calibrated` is the F test, with each animal weighted by how the
    scatter changes with length; it keeps its level in small samples and where long animals vary most.

    With clusters or weights both are `cluster_test_p`. `p_published` is always Kimura's.
    """
    data, chosen = fits.data, compared(fits)
    if chosen.sum() < 2:
        return pd.DataFrame(columns=COLUMNS)
    names = data.family.comparable
    sizes = range(1, min(most_shared, len(data.family.free) - 1) + 1)
    restrictions = [held for size in sizes for held in combinations(names, size)]
    shared = _SharedModels.of(fits, chosen, restrictions, work.part(0, 0.5))
    rss = weighted = shared.rss
    if data.simple and (power := float(shrunk(*scatter.common_power(chosen)))):
        refitted = fit_sites(data.weighted(scatter.cell_lengths ** (-2 * power)))
        weighted = _SharedModels.of(refitted, chosen, restrictions, work.part(0.5, 1)).rss

    n, sites, each = int(data.n[chosen].sum()), int(chosen.sum()), len(data.family.free)
    df = np.array([0, *map(len, restrictions), each]) * (sites - 1)
    left = n - sites * each
    chi2 = np.maximum(n * np.log(rss / rss[0]), 0)
    testable = np.where((df > 0) & np.isfinite(rss) & ~fits.exact[chosen].all(), df, np.nan)
    ratio = np.maximum(weighted / weighted[0] - 1, 0) * left / testable
    parameters = sites * each - df
    deviance = -2 * fits.loglik[chosen].sum() - data.n[chosen] @ np.log(fits.rss / data.n)[chosen]
    aic = deviance + n * np.log(rss / n) + 2 * (parameters + 1)
    p = published = chdtrc(testable, chi2)
    calibrated = fdtrc(testable, left, ratio)
    if not data.simple:
        p = calibrated = np.where(np.isnan(testable), np.nan, shared.cluster_tests(data, chosen))
    return pd.DataFrame(
        {
            "common": ["none", *map("+".join, restrictions), EVERYTHING],
            "chi2": chi2,
            "df": df,
            "p": p,
            "p_calibrated": calibrated,
            "parameters": parameters,
            "rss": rss * (1 if data.family.lognormal else data.family.length_scale**2),
            "aic": aic,
            "delta_aic": aic - np.nanmin(aic),
            "p_published": published,
        }
    )


@dataclass(frozen=True, eq=False)
class _SharedModels:
    """The compared sites' `cells`, fitted under each restriction (None where that failed) and with one curve.

    `rss` is with the sites apart, under each restriction, and with one curve; NaN where there is no fit.
    `pool` holds the same cells as one problem, in the `order` of their ages.
    """

    cells: AgeCells
    restricted: dict[Held, SharedFit | None]
    pool: AgeCells
    order: Indices
    one_curve: Floats
    rss: Floats

    @classmethod
    def of(cls, fits: SiteFits, chosen: Mask, restrictions: list[Held], work: Work) -> "_SharedModels":
        family, cells = fits.data.family, fits.data.cells.take(np.flatnonzero(chosen))
        pool, order = _as_one_problem(cells, from_zero=START not in family.free)
        together = fit_cells(family, pool)
        apart, own = float(fits.rss[chosen].sum()), fits.theta[:, chosen]
        pooled = _on_each_site(family, together.parameters, pool, cells)
        known: dict[Held, SharedFit | None] = dict.fromkeys(restrictions)
        # The tighter restrictions come first, because each one's fit is a good start for the looser.
        for done, held in enumerate(reversed(restrictions)):
            tighter = [fit for names, fit in known.items() if fit and set(held) <= set(names)]
            start = min(tighter, key=lambda fit: fit.rss).theta if tighter else pooled
            known[held] = fit_sharing(family, cells, held, [own, start])
            work.progress((done + 1) / len(restrictions))
        restricted = [fit.rss if fit else np.nan for fit in known.values()]
        rss = np.maximum([apart, *restricted, together.rss[0] if together.converged[0] else np.nan], apart)
        return cls(cells, known, pool, order, together.parameters, rss)

    def cluster_tests(self, data: CurveData, chosen: Mask) -> list[float]:
        """A p-value for each of `rss`."""
        family, found = data.family, [np.nan]
        for held, fit in self.restricted.items():
            shared = [PLACES[name] for name in held]
            places = shared + [place for place in family.free if place not in shared]
            if fit is None:
                found.append(np.nan)
                continue
            fitted, jacobian = jacobian_of(family.model(held), fit.parameters, self.cells, places)
            found.append(cluster_test_p(data, chosen, fitted, jacobian, len(held)))
        fitted, jacobian = jacobian_of(family.model(), self.one_curve, self.pool, family.free)
        by_site = np.argsort(self.order)
        return [*found, cluster_test_p(data, chosen, fitted[by_site], jacobian[:, by_site], len(jacobian))]


def _as_one_problem(cells: AgeCells, *, from_zero: bool) -> tuple[AgeCells, Indices]:
    age = cells.spread(cells.origin) + cells.time * cells.spread(cells.span)
    order, origin = np.argsort(age, kind="stable"), 0.0 if from_zero else age.min()
    time = (age[order] - origin) / (age.max() - origin)
    pool = AgeCells(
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
    return pool, order


def _on_each_site(family: CurveFamily, theta: Floats, pool: AgeCells, cells: AgeCells) -> Floats:
    """The pooled curve, described by each site's own youngest and oldest age."""
    moved = np.repeat(theta, len(cells), axis=1)
    moved[RATE] *= cells.span / pool.span
    with np.errstate(all="ignore"):
        moved[[START, END]] = family.ends(
            theta, (cells.origin - pool.origin) / pool.span, cells.span / pool.span
        )
    return moved

"""Kimura's (1980) likelihood-ratio tests of which parameters the sites have in common."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import chdtrc, fdtrc

from analysis.arrays import Floats, Indices, Mask
from analysis.growth.cells import LEAST_STEP, AgeCells
from analysis.growth.cluster_test import Scores, cluster_test_p, scores_of
from analysis.growth.family import END, PLACES, RATE, START, CurveFamily, Held
from analysis.growth.fitting import SiteFits, fit_cells, fit_sites
from analysis.growth.least_squares import jacobian_of
from analysis.growth.scatter import ScatterModel, shrunk
from analysis.growth.sharing import SharedFit, fit_sharing
from analysis.growth.subgroups import Subgroups
from analysis.growth.years import YearUse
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


def kimura_tests(
    fits: SiteFits, scatter: ScatterModel, *, most_shared: int = 2, work: Work = QUIETLY
) -> pd.DataFrame:
    """`subgroup_tests` of sites that are not split."""
    return subgroup_tests(Subgroups.of_sites(fits, scatter), most_shared=most_shared, work=work)


def subgroup_tests(groups: Subgroups, *, most_shared: int = 2, work: Work = QUIETLY) -> pd.DataFrame:
    """Test what the sites share within each value, by χ² = N ln(RSS shared / RSS apart) (Kimura 1980).

    There is a row for the sites all apart ("none"), each set of up to `most_shared` parameters, and one
    curve. `p` is Kimura's χ² test. `p_calibrated` is the F test, with each animal weighted by how the
    scatter changes with length; it keeps its level in small samples and where long animals vary most.

    With clusters, weights or years both are `cluster_test_p`, or NaN where place cannot be told from year.
    `p_published` is always Kimura's.
    """
    fits, data, chosen, strata = groups.fits, groups.fits.data, groups.chosen, groups.strata
    if not strata:
        return pd.DataFrame(columns=COLUMNS)
    names = data.family.comparable
    sizes = range(1, min(most_shared, len(data.family.free) - 1) + 1)
    restrictions = [held for size in sizes for held in combinations(names, size)]

    def shared_in(fits: SiteFits, part: Work) -> list[_SharedModels]:
        one_core = Work(part.progress)
        return one_core.map(lambda curves, own: _SharedModels.of(fits, curves, restrictions, own), strata)

    shared = shared_in(fits, work.part(0, 0.5))
    rss = weighted = np.sum([models.rss for models in shared], axis=0)
    simple = data.simple and groups.years is YearUse.UNUSED
    if simple and (power := float(shrunk(*groups.scatter.common_power(chosen)))):
        refitted = fit_sites(data.weighted(groups.scatter.cell_lengths ** (-2 * power)))
        weighted = np.sum([models.rss for models in shared_in(refitted, work.part(0.5, 1))], axis=0)

    n, curves, each = int(data.n[chosen].sum()), int(chosen.sum()), len(data.family.free)
    df = np.array([0, *map(len, restrictions), each]) * (curves - len(strata))
    left = n - curves * each
    chi2 = np.maximum(n * np.log(rss / rss[0]), 0)
    testable = np.where((df > 0) & np.isfinite(rss) & ~fits.exact[chosen].all(), df, np.nan)
    ratio = np.maximum(weighted / weighted[0] - 1, 0) * left / testable
    parameters = curves * each - df
    deviance = -2 * fits.loglik[chosen].sum() - data.n[chosen] @ np.log(fits.rss / data.n)[chosen]
    aic = deviance + n * np.log(rss / n) + 2 * (parameters + 1)
    p = published = chdtrc(testable, chi2)
    calibrated = fdtrc(testable, left, ratio)
    if not simple:
        p = calibrated = np.full(len(df), np.nan)
        for row in np.flatnonzero(~np.isnan(testable) & (groups.years is not YearUse.CONFOUNDED)):
            held = restrictions[row - 1] if row <= len(restrictions) else None
            p[row] = cluster_test_p([models.scores(groups, held) for models in shared], groups.years)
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
    """The `chosen` curves' `cells`, fitted under each restriction (None where that failed) and as one curve.

    `rss` is with the sites apart, under each restriction, and with one curve; NaN where there is no fit.
    `pool` holds the same cells as one problem, in the `order` of their ages.
    """

    chosen: Mask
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
        return cls(chosen, cells, known, pool, order, together.parameters, rss)

    def scores(self, groups: Subgroups, held: Held | None) -> Scores:
        """The scores under a restriction that has a fit, or with None under one curve."""
        data, family = groups.fits.data, groups.fits.data.family
        if held is None:
            fitted, jacobian = jacobian_of(family.model(), self.one_curve, self.pool, family.free)
            by_site = np.argsort(self.order)
            fitted, jacobian = fitted[by_site], jacobian[:, by_site]
        else:
            fit, shared = self.restricted[held], [PLACES[name] for name in held]
            assert fit is not None
            places = shared + [place for place in family.free if place not in shared]
            fitted, jacobian = jacobian_of(family.model(held), fit.parameters, self.cells, places)
        return scores_of(data, self.chosen, groups.site_of, fitted, jacobian, len(held or family.free))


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

"""The parametric-bootstrap likelihood-ratio test of each covariate."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg, special

from analysis.growth.hierarchical.causes import try_fit
from analysis.growth.hierarchical.fit import HierarchicalFit
from analysis.growth.hierarchical.forms import length_at, to_standard
from analysis.growth.hierarchical.grouped_data import GroupedData
from analysis.growth.hierarchical.model import Covariate
from analysis.growth.hierarchical.start import StartingCurve
from analysis.work import Work, generator

# With more failures than this, the sets that converge no longer stand for all of them.
MOST_FAILED = 0.5


@dataclass(frozen=True)
class CovariateTest:
    """One covariate's likelihood ratio, with its p-value by bootstrap and by the χ² approximation.

    Of `sets` simulated, `failed` did not converge. `p` is NaN if most did not; all three numbers are NaN
    if the model without the covariate does not fit the real data.
    """

    covariate: Covariate
    chi2: float
    p: float
    p_chi2: float
    sets: int
    failed: int


def simulate(fit: HierarchicalFit, rng: np.random.Generator) -> GroupedData:
    """Simulate new sites and new animals, of the same ages, from the fitted model."""
    data = fit.data
    effects = rng.standard_normal((len(data.sites), fit.factor.shape[1])) @ fit.factor.T
    noise = rng.standard_normal(len(data))
    if fit.model.ar1:
        noise[data.followed + 1] *= np.sqrt(1 - fit.rho**2)
        recursion = np.vstack([np.ones(len(data)), np.zeros(len(data))])
        recursion[1, data.followed] = -fit.rho
        noise = linalg.solve_banded((1, 0), recursion, noise)
    with np.errstate(all="ignore"):
        values = (fit.expected + effects)[data.cell_site] + fit.cell_shifts
        mean = length_at(fit.model.form, values, data.cell_age)
        return data.with_lengths(mean[data.cell] + fit.sd_at(mean)[data.cell] * noise)


def covariate_tests(fit: HierarchicalFit, sets: int, seed: int, work: Work) -> list[CovariateTest]:
    """Test each covariate against `sets` data sets simulated from the model without it."""
    tested = [covariate for name in fit.model.parameters for covariate in fit.model.covariates_on(name)]
    # One core: threads would only contend over these small arrays.
    return Work(work.progress).map(lambda covariate, part: _test(fit, covariate, sets, seed, part), tested)


def _test(fit: HierarchicalFit, covariate: Covariate, sets: int, seed: int, work: Work) -> CovariateTest:
    without = replace(fit.model, covariates=tuple(one for one in fit.model.covariates if one != covariate))
    null = try_fit(fit.data, without)
    if not isinstance(null, HierarchicalFit):
        return CovariateTest(covariate, np.nan, np.nan, np.nan, 0, 0)
    observed = max(0.0, 2 * (fit.loglik - null.loglik))
    near = StartingCurve(*map(float, to_standard(without.form, null.typical)))
    rng, ratios = generator(seed, "hierarchical", covariate.term), []
    for done in range(sets):
        data = simulate(null, rng)
        if not np.isfinite(data.length).all():
            continue
        narrow = try_fit(data, without, near=near)
        wide = try_fit(data, fit.model, near=near) if isinstance(narrow, HierarchicalFit) else narrow
        if isinstance(narrow, HierarchicalFit) and isinstance(wide, HierarchicalFit):
            ratios.append(max(0.0, 2 * (wide.loglik - narrow.loglik)))
        work.progress((done + 1) / sets)
    failed = sets - len(ratios)
    p = (1 + sum(ratio >= observed for ratio in ratios)) / (1 + len(ratios))
    return CovariateTest(
        covariate,
        observed,
        np.nan if failed > MOST_FAILED * sets else p,
        float(special.chdtrc(len(covariate.contrasts), observed)),
        sets,
        failed,
    )

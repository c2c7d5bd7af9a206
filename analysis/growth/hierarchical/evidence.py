"""The tests that the verdicts rest on, which allow for what the likelihood does not.

The likelihood takes animals as independent and equally weighted. These score tests weight them as the
survey does, and take their variance from the sums of whole clusters. They are made on the curve's
linearisation about the typical site, at each animal's level of any factor, so they need no further search.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from analysis.arrays import Floats, Indices
from analysis.growth.hierarchical.causes import FitFailure, try_fit
from analysis.growth.hierarchical.estimates import joint_tests
from analysis.growth.hierarchical.fit import HierarchicalFit
from analysis.growth.hierarchical.forms import length_at
from analysis.growth.hierarchical.model import Covariate
from analysis.work import QUIETLY, Work


@dataclass(frozen=True)
class PAdjustment:
    """What the model's own test of a covariate overlooks.

    `p_design` is the score test by cluster and weight, and `p_random` the calibrated test once the
    covariate's parameter has a random effect; each is None where the model's test already covers it.
    `tests` counts the effects that were looked at. Site covariates and factors answer different questions,
    so each kind counts its own. For a factor, `p_random` is its calibrated test, which the bootstrap lacks.
    """

    p_design: float | None
    p_random: float | None
    tests: int

    def applied_to(self, p: float) -> float:
        """The largest of the p-values, times the number of tests (Bonferroni)."""
        return float(np.minimum(1, self.tests * np.max([p, self.p_design or 0, self.p_random or 0])))

    @property
    def at_these_sites(self) -> float:
        """A factor's p-value for the sites sampled, which says nothing of other sites."""
        return 1.0 if self.p_design is None else min(1.0, self.tests * self.p_design)


@dataclass(frozen=True)
class Evidence:
    """What the verdict rests on: the p-value that sites share one curve, and each covariate's adjustment."""

    p_sites: float
    adjustments: Mapping[Covariate, PAdjustment]


def site_difference_p(fit: HierarchicalFit) -> float:
    """Test that sites share one curve, or one for each level, against differences in the random parameters.

    For a column z of the gradient and residuals r from one curve for all, site s has the score
    S = Σzr, its slope H = Σz², and the variance V, the sum over clusters of their squared scores.
    Cochran's Q = min over δ of Σ(S − Hδ)²/V is χ² on G − 1 degrees of freedom, for G sites. With several
    random parameters the columns are made orthogonal, and the least p is multiplied by their number.
    """
    data = fit.data
    gradient, response = _weighted_linearisation(fit)
    residuals, level = np.empty(len(data)), fit.levels.of_cell[data.cell]
    # A whole curve for each level, so that a gap which the model misses cannot pass for one between sites.
    for own in level == np.arange(len(fit.levels.names))[:, None]:
        residuals[own] = _residuals(response[own], gradient[own, : fit.matrices.size])
    _, first, part = np.unique(
        _units(fit) * len(data.sites) + data.site, return_index=True, return_inverse=True
    )
    p_values = []
    for column in np.linalg.qr(gradient[:, fit.matrices.random])[0].T:
        scores = np.bincount(part, column * residuals)
        score, variance = np.bincount(data.site[first], scores), np.bincount(data.site[first], scores**2)
        slope, used = np.bincount(data.site, column**2), variance > 1e-12 * variance.max()
        score, slope = score[used] / np.sqrt(variance[used]), slope[used] / np.sqrt(variance[used])
        q = np.sum(_residuals(score, slope[:, None]) ** 2)
        p_values.append(special.chdtrc(used.sum() - 1, q) if used.sum() > 1 else 1.0)
    return min(1.0, len(p_values) * float(np.min(p_values)))


def p_adjustments(
    fit: HierarchicalFit, looked_at: Sequence[Covariate], work: Work = QUIETLY
) -> dict[Covariate, PAdjustment]:
    """Find each covariate's adjustment, given the effects that were looked at."""
    model, data = fit.model, fit.data
    p_random: dict[Covariate, float] = {}
    for name in model.parameters:
        if model.by_site.covariates_on(name) and name not in model.random:
            p_random |= _with_random_effect(fit, name, work)
    if model.factors:
        p_random |= {one: test.calibrated for one, test in joint_tests(fit).items() if one.within}
    factors = sum(one.column in data.factors for one in looked_at)
    by_design = data.clustered or data.weight is not None
    return {
        covariate: PAdjustment(
            _covariate_p(fit, covariate) if by_design or covariate.within else None,
            p_random.get(covariate),
            factors if covariate.within else len(looked_at) - factors,
        )
        for covariate in model.covariates
    }


def _with_random_effect(fit: HierarchicalFit, name: str, work: Work) -> dict[Covariate, float]:
    """The calibrated p-values of the covariates on a parameter once it is random; 1 if that has no fit."""
    wider = fit.model.with_random(name)
    for model in (wider, replace(wider, diagonal=True), replace(wider, random=(name,), diagonal=False)):
        if not isinstance(refit := try_fit(fit.data, model, work), FitFailure):
            return {one: test.calibrated for one, test in joint_tests(refit).items() if one.parameter == name}
    return dict.fromkeys(fit.model.covariates_on(name), 1.0)


def _covariate_p(fit: HierarchicalFit, covariate: Covariate) -> float:
    """The score test of a covariate's m terms: 1ᵀU(UᵀU)⁻¹Uᵀ1 is χ² on m, for the clusters' scores U.

    A factor is tested within sites: each has its own value of the factor's parameter and of the random ones.
    """
    gradient, response = _weighted_linearisation(fit)
    rows = fit.matrices.term_rows
    columns = gradient[:, rows] * fit.matrices.fixed_design[:, rows, range(len(rows))][fit.data.site]
    own = fit.model.places_of(covariate)
    if covariate.within:
        free = sorted({*fit.matrices.random, fit.model.parameters.index(covariate.parameter)})
        within = _within_sites(np.column_stack([columns, response]), gradient[:, free], fit.data.site)
        columns, response = within[:, :-1], within[:, -1]
    others = np.delete(columns, own, axis=1)
    each = _residuals(columns[:, own], others).T * _residuals(response, others)
    scores = np.column_stack([np.bincount(_units(fit), column) for column in each]).astype(float)
    ones = np.ones(len(scores))
    return float(special.chdtrc(len(own), np.sum((ones - _residuals(ones, scores)) ** 2)))


def _within_sites(values: Floats, columns: Floats, site: Indices) -> Floats:
    """The residuals of `values` on `columns`, fitted to each site alone; exactly 0 where nothing is left."""
    starts = np.flatnonzero(np.diff(site)) + 1
    left = np.vstack([*map(_residuals, np.split(values, starts), np.split(columns, starts))])
    return left * (np.linalg.norm(left, axis=0) > 1e-8 * np.linalg.norm(values, axis=0))


def _units(fit: HierarchicalFit) -> Indices:
    """Each animal's independent unit."""
    data = fit.data
    return data.cluster if data.cluster is not None and data.clustered else np.arange(len(data))


def _weighted_linearisation(fit: HierarchicalFit) -> tuple[Floats, Floats]:
    """The typical curve's gradient (animal, coefficient) and residuals, times √weight over the residual SD.

    The factors' effects are put back into the residuals, so that a test can take them out or leave them in.
    """
    data, typical = fit.data, fit.typical + fit.cell_shifts
    fitted, slopes = length_at(fit.model.form, typical, data.cell_age), fit.matrices.slopes(typical)
    shared = fitted - (slopes[:, : fit.matrices.size] * fit.cell_shifts).sum(axis=1)
    root = np.sqrt(1 if data.weight is None else data.weight) / fit.sd_at(fitted)[data.cell]
    gradient = slopes[data.cell] * root[:, None]
    return gradient / np.linalg.norm(gradient, axis=0), (data.length - shared[data.cell]) * root


def _residuals(values: Floats, columns: Floats) -> Floats:
    return values - columns @ np.linalg.lstsq(columns, values)[0]

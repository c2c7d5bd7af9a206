"""Finds what does not hold for a fitted model, and the model that would mend it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy import special

from analysis.growth.hierarchical.causes import lacks_young, try_fit
from analysis.growth.hierarchical.estimates import correlations, joint_tests, zero_variances
from analysis.growth.hierarchical.fit import HierarchicalFit
from analysis.growth.hierarchical.forms import length_at, to_standard
from analysis.growth.hierarchical.model import HierarchicalModel
from analysis.growth.hierarchical.residuals import autocorrelation, standardised

ENOUGH_SITES = 5

ProblemKind = Literal[
    "asymptote",
    "young",
    "site_curves",
    "shape",
    "sites",
    "zero",
    "correlation",
    "no_random",
    "collinear",
    "factor",
    "scatter",
    "outliers",
    "sorted",
    "ties",
    "autocorrelation",
]


@dataclass(frozen=True)
class Problem:
    """An assumption that fails, with the model that would mend it, if there is one.

    `parameters` are the curve's parameters that it concerns, `names` the sites or covariate columns, and
    `value` the statistic that shows it.
    """

    kind: ProblemKind
    parameters: tuple[str, ...] = ()
    names: tuple[str, ...] = ()
    value: float = np.nan
    remedy: HierarchicalModel | None = None


def find_problems(fit: HierarchicalFit) -> tuple[Problem, ...]:
    """Check the curve, the random effects, the covariates and the residuals, in that order."""
    groups = (_curve, _random_effects, _covariates, _factors, _scatter, _row_order)
    return tuple(problem for group in groups for problem in group(fit))


def outlier_limit(animals: int) -> float:
    """The residual, in SDs, that one normal sample in a hundred of this size passes; at least 4."""
    return max(4.0, -special.ndtri(0.005 / animals))


def _curve(fit: HierarchicalFit) -> Iterator[Problem]:
    data, model = fit.data, fit.model
    typical, oldest = fit.typical + fit.levels.shifts, np.zeros(len(fit.levels.names))
    np.maximum.at(oldest, fit.levels.of_cell, data.cell_age)
    reached = np.min(length_at(model.form, typical, oldest) / to_standard(model.form, typical)[0])
    if reached < 0.75:
        yield Problem("asymptote", value=float(reached))
    if model.free_t0 and lacks_young(data):
        yield Problem("young")
    linf, k, _ = to_standard(model.form, fit.cell_values)
    if odd := [data.sites[site] for site in np.unique(data.cell_site[~((linf > 0) & (k > 0))])]:
        yield Problem("site_curves", names=tuple(odd))
    stretch = np.searchsorted(np.quantile(data.age, np.arange(1, 8) / 8), data.age)
    total, size = np.abs(np.bincount(stretch, standardised(fit))), np.bincount(stretch)
    if (total > np.maximum(0.3 * size, 4 * np.sqrt(size))).any():
        yield Problem("shape", remedy=None if model.free_t0 else replace(model, free_t0=True))


def _random_effects(fit: HierarchicalFit) -> Iterator[Problem]:
    model = fit.model
    if len(fit.data.sites) < ENOUGH_SITES:
        yield Problem("sites")
    for name in zero_variances(fit):
        yield Problem("zero", (name,), remedy=model.without_random(name) if len(model.random) > 1 else None)
    for pair, value in correlations(fit).items():
        if abs(value) > 0.9999:
            yield Problem("correlation", pair, value=value, remedy=model.without_random(pair[1]))


def _covariates(fit: HierarchicalFit) -> Iterator[Problem]:
    model = fit.model.by_site
    for name in model.parameters:
        columns = [covariate.column for covariate in model.covariates_on(name)]
        if columns and name not in model.random:
            yield Problem("no_random", (name,), tuple(columns), remedy=fit.model.with_random(name))
        if len(columns) > 1 and _inflation(fit, name) > 5:
            yield Problem("collinear", names=tuple(columns))


def _factors(fit: HierarchicalFit) -> Iterator[Problem]:
    """A gap in both L∞ and k, put on one alone, can shrink to a third or change its sign."""
    model = fit.model
    for name in model.parameters[:2]:
        placed = {factor.column for factor in model.covariates_on(name)}
        lacking = {replace(one, parameter=name): None for one in model.factors if one.column not in placed}
        if not lacking:
            continue
        wider = try_fit(fit.data, replace(model, covariates=(*model.covariates, *lacking)))
        tests = joint_tests(wider) if isinstance(wider, HierarchicalFit) else {}
        # Leaving out one effect biases the other: with sex on L∞ alone, lingcod's gap of 23 cm came to 7.
        # nlme's test at a strict level, since the calibrated one would miss much where sites are few.
        if needed := [one for one in lacking if one in tests and tests[one].published < 0.001]:
            remedy = replace(model, covariates=(*model.covariates, *needed))
            yield Problem("factor", (name,), tuple(one.column for one in needed), remedy=remedy)


def _inflation(fit: HierarchicalFit, name: str) -> float:
    """The largest variance inflation among a parameter's covariates; for a category, per contrast."""
    contrasts = fit.model.by_site.contrasts_on(name)
    correlation = np.atleast_2d(np.corrcoef([one.values(fit.data.covariates) for one in contrasts]))
    inverse, factors = np.linalg.inv(correlation), []
    for covariate in fit.model.by_site.covariates_on(name):
        own = [place for place, one in enumerate(contrasts) if one.whole == covariate]
        block = np.ix_(own, own)
        factors.append(np.linalg.det(correlation[block] @ inverse[block]) ** (1 / len(own)))
    return float(max(factors))


def _scatter(fit: HierarchicalFit) -> Iterator[Problem]:
    model, residuals = fit.model, np.abs(standardised(fit))
    trend = np.corrcoef(residuals, fit.cell_fitted[fit.data.cell])[0, 1]
    clear = abs(trend) > 0.05 and special.ndtr(-abs(trend) * np.sqrt(len(residuals))) < 0.005
    if clear and not model.variance:
        yield Problem("scatter", value=trend, remedy=replace(model, variance=("power",)))
    if far := int((residuals > outlier_limit(len(residuals))).sum()):
        yield Problem("outliers", value=far)


def _row_order(fit: HierarchicalFit) -> Iterator[Problem]:
    data, model = fit.data, fit.model
    if model.ar1 and data.sorted_by_length:
        yield Problem("sorted", value=fit.rho, remedy=replace(model, ar1=False))
    elif model.ar1 and not data.ordered_by_age:
        yield Problem("ties", value=data.tied, remedy=replace(model, ar1=False))
    elif not model.ar1 and not data.sorted_by_length and (data.ordered_by_age or not data.clustered):
        # Among tied ages a correlation only hints at hauls, which is no news where they are known.
        serial = autocorrelation(fit)
        if serial.correlations[0] > max(0.15, 1.5 * serial.limits[0]):
            remedy = replace(model, ar1=True) if data.ordered_by_age else None
            yield Problem("autocorrelation", value=serial.correlations[0], remedy=remedy)

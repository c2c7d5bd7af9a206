"""A model either converges or has a named cause, and a simpler model that does converge."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum

import numpy as np

from analysis.growth.hierarchical.fit import HierarchicalFit
from analysis.growth.hierarchical.fitter import NotConvergedError, SearchFailure, converge
from analysis.growth.hierarchical.grouped_data import GroupedData
from analysis.growth.hierarchical.matrices import ModelMatrices
from analysis.growth.hierarchical.model import Covariate, HierarchicalModel
from analysis.growth.hierarchical.start import StartingCurve, pooled_start
from analysis.work import QUIETLY, Work


class Cause(Enum):
    """Why a model has no fit. The values are public, as the `status` of a rung of the ladder."""

    TOO_FEW_SITES = "too few sites"
    TOO_FEW_AGES = "too few ages"
    TOO_FEW_ANIMALS = "too few animals"
    TOO_MANY_COVARIATES = "more covariates than the sites can bear"
    CONSTANT_COVARIATE = "a covariate that does not vary"
    LONE_LEVEL = "a level that only one site has"
    COLLINEAR_COVARIATES = "covariates that repeat each other"
    RUNAWAY_VARIANCE = "a variance function that runs away"
    UNSTABLE_VARIANCE = "a variance function that the data cannot bear"
    TOO_MANY_RANDOM_EFFECTS = "more random effects than the sites can bear"
    NO_SCATTER = "no scatter"
    NO_YOUNG = "no young animals"
    NO_ASYMPTOTE = "no asymptote"
    UNDETERMINED = "a curve that the data do not pin down"
    TIED_AGES = "too many animals share an age"


@dataclass(frozen=True)
class FitFailure:
    """Stands in for a fit. `covariates` are those to blame, all on one parameter, where that is known."""

    cause: Cause
    covariates: tuple[Covariate, ...] = ()


def try_fit(
    data: GroupedData, model: HierarchicalModel, work: Work = QUIETLY, near: StartingCurve | None = None
) -> HierarchicalFit | FitFailure:
    """Fit the model, or find why it cannot be fitted. `near` is a curve to start from."""
    if len(data.sites) < 2:
        return FitFailure(Cause.TOO_FEW_SITES)
    if distinct_ages(data, model) < len(model.parameters):
        return FitFailure(Cause.TOO_FEW_AGES)
    if failure := _covariate_fault(data, model.by_site) or _factor_fault(data, model):
        return failure
    if len(data) < animals_needed(data, model):
        return FitFailure(Cause.TOO_FEW_ANIMALS)
    try:
        return converge(data, model, work, near)
    except NotConvergedError as error:
        return FitFailure(_cause_of(error.failure, data, model))


def distinct_ages(data: GroupedData, model: HierarchicalModel) -> int:
    """Count the ages that inform the curve. With t0 = 0, age 0 does not."""
    return len(np.unique(data.cell_age if model.free_t0 else data.cell_age[data.cell_age != 0]))


def animals_needed(data: GroupedData, model: HierarchicalModel) -> int:
    """The fewest animals that leave one degree of freedom for the scatter within sites."""
    return len(data.sites) + len(model.terms) + ModelMatrices(data, model).theta_size


def simpler_model(
    data: GroupedData, model: HierarchicalModel, work: Work = QUIETLY
) -> HierarchicalModel | None:
    """Find the nearest simpler model that converges: one part less, or as few more as it takes."""
    tried: set[HierarchicalModel] = set()
    while candidates := list(_one_part_less(model)):
        for candidate in candidates:
            if candidate not in tried and isinstance(
                try_fit(data, candidate, work.part(0, 0)), HierarchicalFit
            ):
                return candidate
            tried.add(candidate)
        model = candidates[0]
    return None


def lacks_young(data: GroupedData) -> bool:
    """Whether the youngest tenth of the animals is already most of the way to full size."""
    young, old = np.quantile(data.age, [0.1, 0.9])
    return bool(data.length[data.age <= young].mean() > 0.75 * data.length[data.age >= old].mean())


def _one_part_less(model: HierarchicalModel) -> Iterator[HierarchicalModel]:
    if "constpower" in model.variance:
        yield replace(model, variance=("power", *(name for name in model.variance if name == "exp")))
    for name in model.variance:
        yield replace(model, variance=tuple(other for other in model.variance if other != name))
    # A site covariate goes before a factor, without which the sites would not compare like with like.
    for covariate in reversed((*model.factors, *model.by_site.covariates)):
        yield replace(model, covariates=tuple(other for other in model.covariates if other != covariate))
    if len(model.random) > 1:
        if not model.diagonal:
            yield replace(model, diagonal=True)
        for name in reversed(model.random):
            yield model.without_random(name)
    elif model.random != model.parameters[:1]:
        yield replace(model, random=model.parameters[:1])
    if model.ar1:
        yield replace(model, ar1=False)
    if model.free_t0 and "t0" not in model.random and not model.covariates_on("t0"):
        yield replace(model, free_t0=False)


def _covariate_fault(data: GroupedData, model: HierarchicalModel) -> FitFailure | None:
    for name in model.parameters:
        covariates = tuple(model.covariates_on(name))
        if not covariates:
            continue
        contrasts = model.contrasts_on(name)
        if max(len(contrasts), len(covariates)) + 2 > len(data.sites):
            return FitFailure(Cause.TOO_MANY_COVARIATES, covariates)
        if alike := [one for one in covariates if not one.contrasts]:
            return FitFailure(Cause.CONSTANT_COVARIATE, (alike[0],))
        values = np.column_stack([one.values(data.covariates) for one in contrasts])
        constant = np.ptp(values, axis=0) <= 1e-12 * abs(values[0])
        if constant.any():
            return FitFailure(Cause.CONSTANT_COVARIATE, (contrasts[constant.argmax()],))
        if np.linalg.eigvalsh(np.atleast_2d(np.corrcoef(values.T)))[0] < 1e-8:
            return FitFailure(Cause.COLLINEAR_COVARIATES, covariates)
    return None


def _factor_fault(data: GroupedData, model: HierarchicalModel) -> FitFailure | None:
    """A factor is tested by how the sites agree about it, so each level needs two."""
    for factor in model.factors:
        for level in factor.levels:
            if np.ptp(data.cell_site[data.factors[factor.column] == level]) == 0:
                return FitFailure(Cause.LONE_LEVEL, (replace(factor, level=level),))
    for name in dict.fromkeys(factor.parameter for factor in model.factors):
        values = [
            one.values(data.factors) if one.within else one.values(data.covariates)[data.cell_site]
            for one in model.contrasts_on(name)
        ]
        if np.linalg.eigvalsh(np.atleast_2d(np.corrcoef(values)))[0] < 1e-8:
            return FitFailure(Cause.COLLINEAR_COVARIATES, tuple(model.covariates_on(name)))
    return None


def _cause_of(failure: SearchFailure, data: GroupedData, model: HierarchicalModel) -> Cause:
    if failure is SearchFailure.POWER_AT_LIMIT:
        return Cause.RUNAWAY_VARIANCE
    if failure is SearchFailure.NO_SCATTER:
        return Cause.NO_SCATTER
    if model.free_t0 and lacks_young(data):
        return Cause.NO_YOUNG
    if failure is SearchFailure.NO_ASYMPTOTE or pooled_start(data, model.free_t0) is None:
        return Cause.NO_ASYMPTOTE
    # The search failed on data that show a curve: blame the model's most demanding part.
    if model.variance:
        return Cause.UNSTABLE_VARIANCE
    if len(model.random) > 1:
        return Cause.TOO_MANY_RANDOM_EFFECTS
    return Cause.TOO_MANY_COVARIATES if model.covariates else Cause.UNDETERMINED

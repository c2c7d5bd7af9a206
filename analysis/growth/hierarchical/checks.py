"""The checklist's words for a fit's problems, and for why a model has no fit."""

import math
from collections.abc import Sequence

from analysis.growth.hierarchical.bootstrap import CovariateTest
from analysis.growth.hierarchical.causes import Cause, FitFailure, animals_needed, distinct_ages
from analysis.growth.hierarchical.diagnostics import Problem, outlier_limit
from analysis.growth.hierarchical.grouped_data import GroupedData
from analysis.growth.hierarchical.model import HierarchicalModel
from analysis.growth.sampling import SamplingDesign
from analysis.growth.wording import SYMBOLS
from analysis.results import Check
from analysis.wording import counted, listed, number

AFTER_LADDER = Check(
    "warning",
    "The model search chose the covariates from these same data, so their own p-values are too small and "
    "their effects too large. The verdict allows for the number tried.",
)

_PROBLEMS = {
    "asymptote": "At the oldest age the hierarchical curve has reached only {value:.0%} of L∞, so L∞ and k "
    "are extrapolations. Compare lengths at the ages sampled instead.",
    "young": "There are no young animals: the youngest are already near full size, so the hierarchical "
    "model's k and t0 are poorly known. Do not read its curves below the ages sampled.",
    "site_curves": "The hierarchical model gives {names} a curve that does not level off. Normal random "
    "effects suit these sites poorly; writing the curve with ln k keeps k positive.",
    "shape": "At some ages most animals lie on one side of the hierarchical curve, so its shape misses the "
    "data. See the residuals against fitted length{free_t0}.",
    "sites": "The variation between sites rests on only {sites} sites, so it is poorly known and probably "
    "too low. With so few, separate curves compare them better.",
    "zero": "The variance of {parameters} between sites is at zero: given the rest of the model, sites "
    "differ in {parameters} no more than chance allows. The fit stands, and is the same without this random "
    "effect.",
    "correlation": "The correlation of {parameters} between sites is at {value:+.0f}: the sites show one way "
    "of differing, not two. The fit stands, but do not interpret the correlation.",
    "no_random": "{parameters} has a covariate but no random effect, so any other reason for sites to differ "
    "in {parameters} is credited to {names}. Its own p-value may be too small, so the verdict also "
    "tests it with a random effect.",
    "collinear": "{names} change together from site to site, so their separate effects are poorly known. Try "
    "them one at a time.",
    "factor": "{parameters} also seems to depend on {names}, but this model has no such effect. The effect "
    "that it reports then mixes the two, and may be far out. Put {names} on {parameters} as well.",
    "scatter": "Scatter {grows} with length, but the hierarchical model takes it as constant, so its "
    "standard errors may mislead. Add a variance function.",
    "outliers": "{value:,} {animals_lie} more than {limit} SDs from the hierarchical curve, which normal "
    "scatter would hardly give. Check for errors of ageing or typing.",
    "sorted": "Within an age the file is sorted by length, so the AR(1) correlation ({rounded}) is an "
    "artefact of the sorting, and it distorts the other estimates. Switch AR(1) off.",
    "ties": "{value:,} animals share their age with another at their site, so AR(1) follows the order of "
    "the rows: sort the file another way and every estimate changes. Unless that order means something, "
    "switch AR(1) off.",
    "autocorrelation": "Successive residuals within a site correlate ({rounded}), as animals from one haul "
    "or year would. The hierarchical model's standard errors may be too small.",
}


def problem_check(problem: Problem, data: GroupedData) -> Check:
    """Word a problem as a warning: the oddity, its meaning and the next step."""
    text = _PROBLEMS[problem.kind].format(
        value=problem.value,
        rounded=number(problem.value, 2),
        names=listed(problem.names),
        parameters=listed(SYMBOLS[name] for name in problem.parameters),
        sites=len(data.sites),
        limit=number(outlier_limit(len(data)), 2),
        free_t0=", and try estimating t0" if problem.remedy else "",
        grows="grows" if problem.value > 0 else "shrinks",
        animals_lie="animal lies" if problem.value == 1 else "animals lie",
    )
    return Check("warning", text)


def design_check(design: SamplingDesign) -> Check:
    """Say which parts of the survey's design the model ignores, and what follows from that."""
    text = f"{design.ignored_by('The hierarchical model')} The test behind its verdict does."
    if design.clusters:
        text += (
            " AIC favours larger models, and a parameter with no random effect has too narrow an interval."
        )
    if design.weighted:
        text += " Its curves are biased: take L∞ and k from the fits by site."
    return Check("warning", text)


def pooled_check(within: str | None, years: bool) -> Check:
    """Say what the headline keeps apart and the model does not."""
    pooled = [f"the values of “{within}”"] * bool(within) + ["the years"] * years
    text = (
        f"Unlike the headline, the hierarchical model pools {listed(pooled)}, so sites with other mixes of "
        "them can seem to differ in growth."
    )
    if within:
        text += f" Add {within} as a covariate."
    if years:
        text += (
            " The sites were sampled in unlike years: trust a difference only if the headline finds it too."
        )
    return Check("warning", text)


def bootstrap_check(tests: Sequence[CovariateTest]) -> Check:
    """Say how many of the simulated sets converged, and whether that is enough."""
    failed, sets = sum(test.failed for test in tests), sum(test.sets for test in tests)
    text = f"In the bootstrap test of the covariates, {sets - failed:,} of {sets:,} simulated sets converged"
    if any(math.isnan(test.p) for test in tests):
        return Check("failed", f"{text}, and some covariates have no p-value. Simplify the model.")
    if failed > 0.05 * sets:
        return Check(
            "warning", f"{text}. The p-values rest on those alone; a simpler model would lose fewer."
        )
    return Check("ok", f"{text}.")


def explain_failure(failure: FitFailure, data: GroupedData, model: HierarchicalModel) -> str:
    """Explain, in a sentence or two, why `model` has no fit to `data`."""
    sites = len(data.sites)
    if failure.covariates:
        return _explain_covariates(failure, data)
    match failure.cause:
        case Cause.TOO_FEW_SITES:
            return (
                "A hierarchical model describes how sites differ, and these animals come from "
                f"{counted(sites, 'site')}. Choose a site column with at least two, and best six or more."
            )
        case Cause.TOO_FEW_AGES:
            return (
                f"A curve with {len(model.parameters)} parameters needs as many different ages, and these "
                f"animals have {distinct_ages(data, model)}."
            )
        case Cause.TOO_FEW_ANIMALS:
            return (
                f"With {sites:,} sites this model needs at least {animals_needed(data, model):,} animals, to "
                f"tell scatter within sites from differences between them; there are {len(data):,}."
            )
        case Cause.RUNAWAY_VARIANCE:
            return (
                "The power in constant plus power grows without limit, to single out the few largest or "
                "smallest animals. The scatter does not have that shape."
            )
        case Cause.NO_SCATTER:
            return (
                "The curves pass through the lengths exactly, so there is no scatter to estimate. "
                "The lengths may have been computed from a curve."
            )
        case Cause.NO_YOUNG:
            return (
                f"The youngest animals (from age {number(data.cell_age.min(), 2)}) are already near full "
                "size, so the data show too little of the curve's bend to tell its parameters apart."
            )
        case Cause.NO_ASYMPTOTE:
            return (
                "Under this model growth does not level off within the ages sampled, so L∞ has no finite "
                "estimate. Older animals are needed."
            )
        case Cause.UNSTABLE_VARIANCE:
            return (
                f"With the {model.variance_wording}, the curve and the weights keep changing each other. "
                "This happens when a few animals at one end, or fitted lengths near zero, decide the weights."
            )
        case Cause.TOO_MANY_RANDOM_EFFECTS:
            return (
                f"{counted(sites, 'site')} with these ages cannot tell apart differences in "
                f"{listed(SYMBOLS[name] for name in model.random)}: the estimates do not settle."
            )
        case Cause.TOO_MANY_COVARIATES:
            return "The sites' ages cover too little of the curve to estimate these covariates' effects."
    return (
        "Very different curves fit these lengths about equally well, so the estimates do not settle. "
        "A wider range of ages is needed."
    )


def _explain_covariates(failure: FitFailure, data: GroupedData) -> str:
    first, sites = failure.covariates[0], len(data.sites)
    symbol = SYMBOLS[first.parameter]
    columns = [covariate.column for covariate in failure.covariates]
    if failure.cause is Cause.CONSTANT_COVARIATE:
        return f"{columns[0]} is the same at every site, so it cannot explain how they differ."
    if failure.cause is Cause.LONE_LEVEL:
        cells = data.factors[first.column] == first.level
        return (
            f"{first.column} is {first.level} only at {data.sites[data.cell_site[cells][0]]}, in "
            f"{counted(int(data.cell_size[cells].sum()), 'animal')}, and testing a level takes two sites. "
            "Correct it if it is a slip, or leave it out with a filter."
        )
    if failure.cause is Cause.COLLINEAR_COVARIATES:
        return (
            f"Over these sites one of {listed(columns)} follows from the rest, so their effects on {symbol} "
            "cannot be told apart."
        )
    effects = sum(max(1, len(covariate.contrasts)) for covariate in failure.covariates)
    levels = f" ({effects:,} effects, one for each level after the first)" * (effects > len(columns))
    return (
        f"{symbol} has {counted(len(columns), 'covariate')}{levels}, which takes at least {effects + 2:,} "
        "sites; "
        f"there are {sites}. A site covariate has one observation a site, however many animals were measured."
    )

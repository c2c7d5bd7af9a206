"""The hierarchical model's answer, in a biologist's words."""

import math
from collections.abc import Iterable, Mapping, Sequence

from analysis.growth.hierarchical.bootstrap import CovariateTest
from analysis.growth.hierarchical.estimates import (
    FixedEffect,
    JointTest,
    fixed_effects,
    joint_tests,
    site_sds,
)
from analysis.growth.hierarchical.evidence import Evidence, PAdjustment
from analysis.growth.hierarchical.fit import HierarchicalFit
from analysis.growth.hierarchical.forms import to_standard
from analysis.growth.hierarchical.model import Covariate
from analysis.growth.hierarchical.steps import ModelRecord
from analysis.growth.sampling import SamplingDesign
from analysis.growth.verdicts import SIGNIFICANCE
from analysis.growth.wording import SYMBOLS, measured, unit_of
from analysis.results import Verdict
from analysis.wording import interval, listed, p_statement

_MEANINGS = {
    "linf": ("Animals grow larger", "Animals stay smaller"),
    "omega": ("Young animals grow faster", "Young animals grow more slowly"),
    "t0": ("Growth starts later", "Growth starts earlier"),
    **dict.fromkeys(
        ("k", "logk", "c"), ("Animals near their full size sooner", "Animals near their full size later")
    ),
}


def _amount(value: float, parameter: str, units: Mapping[str, str]) -> str:
    return measured(value, unit_of(parameter, units))


def _either(names: Sequence[str]) -> str:
    return " or ".join(names) if len(names) < 3 else f"any of {listed(names)}"


def model_verdict(record: ModelRecord, fit: HierarchicalFit, evidence: Evidence) -> Verdict:
    """State the clearest covariate's effect or, with none, whether sites differ and by how much."""
    if fit.model.covariates:
        return _covariate_effect(record, fit, evidence.adjustments)
    variation = _variation(record, fit, evidence.p_sites)
    if not (record.options.ladder and record.options.site_covariates):
        return variation
    sentence = (
        f"The model search finds no sign that growth depends on {_either([*record.options.site_covariates])}."
    )
    return Verdict(sentence, f"{variation.sentence} {variation.detail}")


def design_parts(design: SamplingDesign) -> list[str]:
    """Name the parts of a design, to follow "allowing for"."""
    parts = []
    if design.clusters:
        parts.append("repeated lengths" if design.clusters.kind == "fish" else design.clusters.plural)
    if design.weighted:
        parts.append("ageing by length" if design.by_length else "sampling weights")
    return parts


def _allowances(adjustments: Iterable[PAdjustment], design: SamplingDesign) -> str:
    """List what the adjusted p-values allow for. Empty where they are the model's own."""
    adjustments = list(adjustments)
    parts = design_parts(design)
    if any(one.p_random is not None for one in adjustments):
        parts.append("other differences between sites")
    if adjustments and adjustments[0].tests > 1:
        parts.append(f"the {adjustments[0].tests} effects tried")
    return listed(parts)


def _covariate_effect(
    record: ModelRecord, fit: HierarchicalFit, adjustments: Mapping[Covariate, PAdjustment]
) -> Verdict:
    tests = joint_tests(fit)
    p = {one: adjustments[one].applied_to(test.calibrated) for one, test in tests.items()}
    covariate, *rest = sorted(tests, key=lambda one: (p[one], tests[one].calibrated))
    effects = [fixed_effects(fit)[place] for place in fit.model.places_of(covariate)]
    slope = _size_of_effect(covariate, effects, tests[covariate], record.units)
    if allowed := _allowances([adjustments[covariate]], record.ignored_design):
        slope += f" Allowing for {allowed}, {p_statement(p[covariate])}."
    if record.ignored_design.weighted:
        slope += " The size of the effect is unweighted, so it may be biased."
    if not p[covariate] < SIGNIFICANCE:
        columns = _either([*dict.fromkeys(one.column for one in fit.model.covariates)])
        sentence = f"These {len(fit.data.sites):,} sites give no clear sign that growth depends on {columns}."
        if any(other.column == covariate.column for other in rest):
            slope += " An effect that several parameters share is hard to see: try it on one alone."
        return Verdict(sentence, "The nearest: " * bool(rest) + slope)
    others = [str(other) for other in rest if p[other] < SIGNIFICANCE]
    also = f" Also below p = {SIGNIFICANCE}: {listed(others)}." if others else ""
    more, less = _MEANINGS[covariate.parameter]
    if not covariate.levels:
        meaning = less if effects[0].calibrated.value < 0 else more
        return Verdict(f"{meaning} at sites with higher {covariate.column}.", slope + also)
    lowest, *_, highest = sorted(
        zip([0, *(one.calibrated.value for one in effects)], covariate.levels, strict=True)
    )
    return Verdict(
        f"{more} where {covariate.column} is {highest[1]} than where it is {lowest[1]}.", slope + also
    )


def _size_of_effect(
    covariate: Covariate, effects: Sequence[FixedEffect], test: JointTest, units: Mapping[str, str]
) -> str:
    symbol, first = SYMBOLS[covariate.parameter], effects[0].calibrated
    amounts = [_amount(effect.calibrated.value, covariate.parameter, units) for effect in effects]
    p = f"{p_statement(test.calibrated)}, published {p_statement(test.published)}"
    limits = f"95% interval {interval(first.low, first.high)}; " * (len(effects) == 1)
    if not covariate.levels:
        return f"{symbol} changes by {amounts[0]} for each unit of {covariate.column} ({limits}{p})."
    base, *levels = covariate.levels
    differences = listed(f"{amount} for {level}" for amount, level in zip(amounts, levels, strict=True))
    return (
        f"With {covariate.column} = {base} as the baseline, {symbol} differs by {differences} ({limits}{p})."
    )


def _variation(record: ModelRecord, fit: HierarchicalFit, p: float) -> Verdict:
    sds, design = site_sds(fit), design_parts(record.ignored_design)
    spread = listed(
        f"±{_amount(sd, name, record.units)} in {SYMBOLS[name]}" for name, sd in sds.items() if sd
    )
    varying = listed(map(SYMBOLS.get, sds))
    test = f"Against one curve for all sites, {p_statement(p)}"
    test += f", allowing for {listed(design)}." if design else "."
    if p < SIGNIFICANCE and spread:
        sentence = f"Sites differ by an estimated {spread} (one SD)."
        if design:
            test += f" The SD ignores {listed(design)}, so it may be too large."
    elif p < SIGNIFICANCE:
        sentence = f"Sites differ in growth, but the model's variation in {varying} is at zero and misses it."
    elif spread:
        sentence = f"These {len(fit.data.sites):,} sites give no clear sign of differing in {varying}."
        test += f" The model's estimate, {spread} (one SD), could be chance."
    else:
        sentence = f"Sites differ in {varying} no more than chance allows."
    return Verdict(sentence, f"{test} {_typical_site(record, fit)}".strip())


def _typical_site(record: ModelRecord, fit: HierarchicalFit) -> str:
    """Empty where L∞ would mislead: unweighted, or far beyond the data."""
    if record.ignored_design.weighted or any(problem.kind == "asymptote" for problem in record.problems):
        return ""
    linf, k, _ = to_standard(fit.model.form, fit.typical)
    size, rate = _amount(float(linf), "linf", record.units), _amount(float(k), "k", record.units)
    return f"The typical site has L∞ = {size} and k = {rate}."


def bootstrap_verdict(
    tests: Sequence[CovariateTest], adjustments: Mapping[Covariate, PAdjustment], design: SamplingDesign
) -> Verdict:
    """State which covariates the bootstrap test finds an effect of, after the same adjustments."""
    done = [test for test in tests if not math.isnan(test.p)]
    if not done:
        return Verdict(
            "The bootstrap test gives no p-value.",
            "The model without the covariate, or most of the simulated sets, did not converge. Simplify "
            "the model.",
        )
    p = {test.covariate: adjustments[test.covariate].applied_to(test.p) for test in done}
    detail = "; ".join(f"{test.covariate}: {p_statement(test.p)}" for test in done) + "."
    if allowed := _allowances(adjustments.values(), design):
        detail += f" Allowing for {allowed}, {listed(map(p_statement, p.values()), len(p))}."
    if (needed := math.ceil(adjustments[done[0].covariate].tests / SIGNIFICANCE) - 1) > done[0].sets:
        return Verdict(f"The bootstrap test needs at least {needed:,} sets to find an effect here.", detail)
    clear = [str(covariate) for covariate, value in p.items() if value <= SIGNIFICANCE]
    found = f"an effect of {listed(clear)}" if clear else "no clear effect of any covariate"
    return Verdict(f"The bootstrap test finds {found}.", detail)

"""The hierarchical model's answer, in a biologist's words."""

import math
from collections.abc import Iterable, Mapping, Sequence

from analysis.growth.hierarchical.bootstrap import CovariateTest
from analysis.growth.hierarchical.estimates import (
    FixedEffect,
    JointTest,
    fixed_effects,
    joint_tests,
    level_gaps,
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

_MOST_CURVES = 3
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
    """State each factor's effect, and then what holds of the sites with the factors allowed for."""
    return _model_verdict(record, fit, evidence).with_paper(_published(fit))


def _model_verdict(record: ModelRecord, fit: HierarchicalFit, evidence: Evidence) -> Verdict:
    sites, columns = _site_verdict(record, fit, evidence), fit.model.factor_columns
    if not columns:
        return sites
    parts = [_factor_effect(record, fit, column, evidence.adjustments) for column in columns]
    opening = f"Allowing for {listed(columns)}, {sites.sentence[0].lower()}"
    parts.append(Verdict(opening + sites.sentence[1:], sites.detail))
    return Verdict(" ".join(part.sentence for part in parts), " ".join(part.detail for part in parts))


def _published(fit: HierarchicalFit) -> str:
    tests = [f"{p_statement(test.published)} for {one}" for one, test in joint_tests(fit).items()]
    return f"The published test, which counts every animal, gives {listed(tests)}." if tests else ""


def _site_verdict(record: ModelRecord, fit: HierarchicalFit, evidence: Evidence) -> Verdict:
    """State the clearest site covariate's effect or, with none, whether sites differ and by how much."""
    if fit.model.by_site.covariates:
        return _covariate_effect(record, fit, evidence.adjustments)
    variation = _variation(record, fit, evidence.p_sites)
    unused = [column for column in record.options.site_covariates if column not in fit.model.factor_columns]
    if not (record.options.ladder and unused):
        return variation
    sentence = f"The model search finds no sign that growth depends on {_either(unused)}."
    return Verdict(sentence, f"{variation.sentence} {variation.detail}")


def _factor_effect(
    record: ModelRecord, fit: HierarchicalFit, column: str, adjustments: Mapping[Covariate, PAdjustment]
) -> Verdict:
    tests, effects, clear = joint_tests(fit), fixed_effects(fit), []
    details: list[str] = []
    factors = [one for one in fit.model.factors if one.column == column]
    for factor in sorted(factors, key=fit.model.places_of):
        own, test = [effects[place] for place in fit.model.places_of(factor)], tests[factor]
        details.append(_size_of_effect(factor, own, test, record.units, again=bool(details)))
        p = adjustments[factor].applied_to(test.calibrated)
        if p_statement(p) != p_statement(test.calibrated):
            allowed = _allowances([adjustments[factor]], record.ignored_design)
            details.append(f"Allowing for {allowed}, {p_statement(p)}.")
        clear += [factor] * (p < SIGNIFICANCE)
    if record.ignored_design.weighted:
        details.append("The size of the effect is unweighted, so it may be biased.")
    sites, here = len(fit.data.sites), min(adjustments[one].at_these_sites for one in factors)
    if clear:
        pair, gap = min(level_gaps(fit, clear[0]).items(), key=lambda item: item[1].p)
        sentence = _between_levels(clear[0], *(pair if gap.value > 0 else pair[::-1]))
    elif here < SIGNIFICANCE:
        sentence = (
            f"Growth depends on {column} at these {sites:,} sites, but they are too few or too unlike to "
            "show that it does in general."
        )
        details.append(f"For these sites alone, {p_statement(here)}.")
    else:
        sentence = f"These {sites:,} sites give no clear sign that growth depends on {column}."
    return Verdict(sentence, " ".join(details))


def _between_levels(category: Covariate, lower: str, higher: str) -> str:
    more, _ = _MEANINGS[category.parameter]
    return f"{more} where {category.column} is {higher} than where it is {lower}."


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
    if max(counts := {one.tests for one in adjustments}) > 1:
        parts.append(f"the {max(counts) if len(counts) == 1 else 'number of'} effects tried")
    return listed(parts)


def _covariate_effect(
    record: ModelRecord, fit: HierarchicalFit, adjustments: Mapping[Covariate, PAdjustment]
) -> Verdict:
    tests = {one: test for one, test in joint_tests(fit).items() if not one.within}
    p = {one: adjustments[one].applied_to(test.calibrated) for one, test in tests.items()}
    covariate, *rest = sorted(tests, key=lambda one: (p[one], tests[one].calibrated))
    effects = [fixed_effects(fit)[place] for place in fit.model.places_of(covariate)]
    slope = _size_of_effect(covariate, effects, tests[covariate], record.units)
    if allowed := _allowances([adjustments[covariate]], record.ignored_design):
        slope += f" Allowing for {allowed}, {p_statement(p[covariate])}."
    if record.ignored_design.weighted:
        slope += " The size of the effect is unweighted, so it may be biased."
    if not p[covariate] < SIGNIFICANCE:
        columns = _either([*dict.fromkeys(one.column for one in tests)])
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
    return Verdict(_between_levels(covariate, lowest[1], highest[1]), slope + also)


def _size_of_effect(
    covariate: Covariate,
    effects: Sequence[FixedEffect],
    test: JointTest,
    units: Mapping[str, str],
    *,
    again: bool = False,
) -> str:
    """The baseline of a category is not named `again`."""
    symbol, first = SYMBOLS[covariate.parameter], effects[0].calibrated
    amounts = [_amount(effect.calibrated.value, covariate.parameter, units) for effect in effects]
    p = p_statement(test.calibrated)
    limits = f"95% interval {interval(first.low, first.high)}; " * (len(effects) == 1)
    if not covariate.levels:
        return f"{symbol} changes by {amounts[0]} for each unit of {covariate.column} ({limits}{p})."
    base, *levels = covariate.levels
    differences = listed(f"{amount} for {level}" for amount, level in zip(amounts, levels, strict=True))
    baseline = f"With {covariate.column} = {base} as the baseline, " * (not again)
    return f"{baseline}{symbol} differs by {differences} ({limits}{p})."


def _variation(record: ModelRecord, fit: HierarchicalFit, p: float) -> Verdict:
    sds, design = site_sds(fit), design_parts(record.ignored_design)
    spread = listed(
        f"±{_amount(sd, name, record.units)} in {SYMBOLS[name]}" for name, sd in sds.items() if sd
    )
    varying = listed(map(SYMBOLS.get, sds))
    curves = f"each {listed(fit.model.factor_columns)} at " if fit.model.factors else ""
    test = f"Against one curve for {curves}all sites, {p_statement(p)}"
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
    """Empty where L∞ would mislead (unweighted, or far beyond the data), or the list would be long."""
    if record.ignored_design.weighted or any(problem.kind == "asymptote" for problem in record.problems):
        return ""
    sizes, rates, _ = to_standard(fit.model.form, fit.typical + fit.levels.shifts)
    curves = [
        f"L∞ = {_amount(linf, 'linf', record.units)} and k = {_amount(k, 'k', record.units)}"
        + f" where {levels}" * bool(levels)
        for linf, k, levels in zip(sizes, rates, fit.levels.labels(" is ", " and "), strict=True)
    ]
    return f"The typical site has {'; '.join(curves)}." if len(curves) <= _MOST_CURVES else ""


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
    most = max(adjustments[test.covariate].tests for test in done)
    if (needed := math.ceil(most / SIGNIFICANCE) - 1) > done[0].sets:
        return Verdict(f"The bootstrap test needs at least {needed:,} sets to find an effect here.", detail)
    clear = [str(covariate) for covariate, value in p.items() if value <= SIGNIFICANCE]
    found = f"an effect of {listed(clear)}" if clear else "no clear effect of any covariate"
    return Verdict(f"The bootstrap test finds {found}.", detail)

"""The hierarchical model's answer, in a biologist's words."""

import math
from collections.abc import Mapping, Sequence

from analysis.growth.hierarchical.bootstrap import CovariateTest
from analysis.growth.hierarchical.estimates import fixed_effects, site_sds
from analysis.growth.hierarchical.fit import HierarchicalFit
from analysis.growth.hierarchical.forms import to_standard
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


def model_verdict(fit: HierarchicalFit, units: Mapping[str, str], tried: tuple[str, ...]) -> Verdict:
    """State the clearest covariate's effect or, with none, how much sites differ.

    `tried` names the covariates that the ladder could choose from.
    """
    if not fit.model.covariates:
        variation = _variation(fit, units)
        if not tried:
            return variation
        sentence = f"The ladder finds no sign that {_either(tried)} explains how sites differ."
        return Verdict(sentence, f"{variation.sentence} {variation.detail}")
    tested = [(effect.covariate, effect) for effect in fixed_effects(fit) if effect.covariate]
    (covariate, first), *rest = sorted(tested, key=lambda pair: pair[1].calibrated.p)
    test = first.calibrated
    slope = (
        f"{SYMBOLS[first.parameter]} changes by {_amount(first.estimate, first.parameter, units)} for each "
        f"unit of {covariate.column} (95% interval {interval(test.low, test.high)}; {p_statement(test.p)}, "
        f"published {p_statement(first.published.p)})."
    )
    if test.p >= SIGNIFICANCE:
        columns = _either([*dict.fromkeys(one.column for one in fit.model.covariates)])
        sentence = f"These {len(fit.data.sites):,} sites give no clear sign that growth depends on {columns}."
        return Verdict(sentence, "The nearest: " * bool(rest) + slope)
    meaning = _MEANINGS[first.parameter][int(first.estimate < 0)]
    others = [str(other) for other, effect in rest if effect.calibrated.p < SIGNIFICANCE]
    also = f" Also below p = {SIGNIFICANCE}: {listed(others)}." if others else ""
    return Verdict(f"{meaning} at sites with higher {covariate.column}.", slope + also)


def _variation(fit: HierarchicalFit, units: Mapping[str, str]) -> Verdict:
    linf, k, _ = to_standard(fit.model.form, fit.typical)
    size, rate = _amount(float(linf), "linf", units), _amount(float(k), "k", units)
    typical = f"The typical site has L∞ = {size} and k = {rate}."
    sds = site_sds(fit)
    spreads = [f"±{_amount(sd, name, units)} in {SYMBOLS[name]}" for name, sd in sds.items() if sd]
    if not spreads:
        return Verdict(
            f"Sites differ in {listed(map(SYMBOLS.get, sds))} no more than chance allows.", typical
        )
    return Verdict(f"Sites differ by an estimated {listed(spreads)} (one SD).", typical)


def bootstrap_verdict(tests: Sequence[CovariateTest]) -> Verdict:
    """State which covariates the bootstrap test finds an effect of."""
    done = [test for test in tests if not math.isnan(test.p)]
    if not done:
        return Verdict(
            "The bootstrap test gives no p-value.",
            "The model without the covariate, or most of the simulated sets, did not converge. Simplify "
            "the model.",
        )
    clear = [str(test.covariate) for test in done if test.p <= SIGNIFICANCE]
    detail = "; ".join(f"{test.covariate}: {p_statement(test.p)}" for test in done)
    found = f"an effect of {listed(clear)}" if clear else "no clear effect of any covariate"
    return Verdict(f"The bootstrap test finds {found}.", f"{detail}.")

"""One case's findings as a sentence."""

from math import isfinite, isnan

from analysis.results import Verdict
from analysis.weights.catches import case_name
from analysis.weights.effect import CLASSES, UNAFFECTED
from analysis.weights.findings import GAMMA, TOO_FEW, TOO_FEW_AFTER, CaseFindings
from analysis.weights.options import FitOptions
from analysis.weights.wording.checks import sample_sizes
from analysis.wording import interval, number, p_statement


def change(ratio: float) -> str:
    """Word a weight ratio, as `35% lighter`, `12% heavier` or `3.1 times as heavy`."""
    if ratio >= 2:
        return f"{number(ratio, 2)} times as heavy"
    percent = abs(ratio - 1) * 100
    size = f"{percent:.0f}" if 1 <= percent < 99.5 else f"{min(percent, 99.9):.1f}"
    return f"{size}% {'lighter' if ratio < 1 else 'heavier'}"


def headline(found: CaseFindings, options: FitOptions, unit: str | None) -> Verdict:
    """Answer the question for one case, from as much as has been computed."""
    if found.status.startswith(TOO_FEW):
        aim = "compare the periods" if found.status == TOO_FEW_AFTER else "fit the model"
        words = f"too few samples to {aim}."
        detail = f"It has {sample_sizes(found)}; a period needs {options.min_samples}."
    elif not found.compared:
        words, detail = _fit_alone(found, options, unit)
    elif isnan(found.p_permutation):
        words = f"animals averaged {change(found.weight_ratio)} after than before."
        detail = f"Weight ratio {number(found.weight_ratio)}, from {sample_sizes(found)}. Not yet tested."
    elif isnan(found.p_net):
        words, detail = _own_change(found, options), _evidence(found)
    else:
        words = _net_change(found, options)
        detail = (
            f"Net ratio {number(found.net_ratio)}, {p_statement(found.p_net)}: "
            f"treated {number(found.weight_ratio)} over controls {number(found.control_ratio)}. "
            f"Treated samples alone: {_evidence(found, brief=True)}"
        )
    return Verdict(f"{case_name(found.species, found.region)}: {words}", detail)


def _fit_alone(found: CaseFindings, options: FitOptions, unit: str | None) -> tuple[str, str]:
    if found.fit is None:
        return "no finite gamma shape exists.", "Weight divided by count is the same in every sample."
    mean = f"the mean weight of an animal is {number(found.shape * found.scale)} {unit or ''}".rstrip()
    detail = f"ν = {number(found.shape)}, α = {number(found.scale)}, from {sample_sizes(found)}."
    if isnan(found.p_fit):
        return f"{mean}.", detail
    outcome = "fits" if found.p_fit >= options.fit_level else "does not fit"
    error = f"Monte Carlo error {number(found.p_fit_se, 1)}"
    published = f"published {p_statement(found.p_fit_published)}"
    return (
        f"{mean}, and the gamma model {outcome}.",
        f"{detail} Goodness of fit {p_statement(found.p_fit)} ({error}); {published}.",
    )


def _own_change(found: CaseFindings, options: FitOptions) -> str:
    size = f"{change(found.weight_ratio)} after{_limits(found.weight_ratio_low, found.weight_ratio_high)}"
    if found.effect is None:
        return f"no test applies; animals averaged {size}."
    if found.effect == UNAFFECTED and (found.weight_ratio_low > 1 or found.weight_ratio_high < 1):
        return f"the test finds no change in the typical sample, yet animals averaged {size}."
    if found.effect == UNAFFECTED:
        return f"the test finds no change in weights; animals averaged {size}."
    if found.p_permutation >= options.level:
        return f"weights may have changed, but only the gamma test says so; animals averaged {size}."
    return f"weights changed; animals averaged {size}."


def _net_change(found: CaseFindings, options: FitOptions) -> str:
    size = f"{change(found.net_ratio)}{_limits(found.net_ratio_low, found.net_ratio_high)}"
    if found.p_net < options.level:
        strength = "became" if found.p_net < 0.05 else "may have become"
        return f"relative to the controls, animals {strength} {size}."
    if found.effect in (None, UNAFFECTED):
        return f"no effect is found; relative to the controls, animals averaged {size}."
    return f"weights changed, but not clearly more or less than in the controls; net of theirs, {size}."


def _limits(low: float, high: float) -> str:
    if not isfinite(high):
        return ""
    if high < 1:
        return f" (95% interval {change(high).removesuffix(' lighter')} to {change(low)})"
    start = change(low).removesuffix(" heavier") if high < 2 else change(low)
    return f" (95% interval {start.removesuffix(' times as heavy')} to {change(high)})"


def _evidence(found: CaseFindings, *, brief: bool = False) -> str:
    if found.effect is None:
        test = "the gamma model does not fit, and the periods share no count class to shuffle within."
    else:
        name = (
            "calibrated gamma test" if found.test == GAMMA else "permutation test, as the gamma model fails"
        )
        test = (
            f"class {found.effect} ({CLASSES[found.effect]}), {p_statement(found.p_verdict)} by the {name}."
        )
    if brief:
        return test
    limits = interval(found.weight_ratio_low, found.weight_ratio_high)
    ratio = number(found.weight_ratio) + ("" if isnan(found.weight_ratio_low) else f" ({limits})")
    if found.effect_published is None:
        return f"Weight ratio {ratio}; {test} The published procedure gives no verdict."
    published = f"class {found.effect_published}, {p_statement(found.p_effect_published)}"
    return f"Weight ratio {ratio}; {test} Published: {published}."

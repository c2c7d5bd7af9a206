"""The checklist of one case. A check's name is also its word in the `cautions` column."""

from math import isnan

import numpy as np

from analysis.results import Check
from analysis.weights.diagnostics import Diagnostics
from analysis.weights.effect import CLASSES
from analysis.weights.findings import GAMMA, PERMUTATION, TOO_FEW, CaseFindings
from analysis.weights.options import FitOptions
from analysis.weights.rounding import Rounding
from analysis.wording import counted, number, p_statement

_MANY_ROUNDED = 0.1
_FEW_PAIRS = 5
_COUNT_SHIFT = 2.0
_DOMINANT = 0.5
_UNSTEADY_P = 0.01


def checklist(found: CaseFindings, options: FitOptions) -> dict[str, Check]:
    """The checks that apply to a case, by name."""
    measured = found.diagnostics
    assert measured is not None
    checks = {"samples": _samples(found, options), "rounding": _rounding(measured)}
    if found.n >= options.min_samples:
        checks["fit"] = _fit(found, options)
    if found.compared:
        checks |= {
            "controls": _controls(found, options),
            "count classes": _count_classes(measured, found),
            "counts changed": _counts_changed(measured, found),
            "tests disagree": _agreement(found, options),
            "directions differ": _directions(found),
            "one large catch": _large_catch(measured),
            "unsteady before": _steadiness(measured),
        }
    return {name: check for name, check in checks.items() if check}


def cautions(checks: dict[str, Check]) -> str | None:
    """The names of the warnings that no other column of `cases` shows."""
    return "; ".join(n for n, check in checks.items() if check.status == "warning" and n != "fit") or None


def sample_sizes(found: CaseFindings) -> str:
    """Word the numbers of samples, as `15 usable samples before and 10 after`."""
    usable = counted(found.n, "usable sample")
    return usable if found.n_after is None else f"{usable} before and {found.n_after:,} after"


def _samples(found: CaseFindings, options: FitOptions) -> Check:
    if found.status.startswith(TOO_FEW):
        return Check(
            "failed",
            f"{sample_sizes(found)}, where {options.min_samples} are needed in a period. "
            "Widen the periods, or pool regions or treatments.",
        )
    return Check("ok", f"{sample_sizes(found)}: enough to analyse.")


def _rounding(measured: Diagnostics) -> Check | None:
    periods = measured.rounding
    both = Rounding(*np.sum(periods, axis=0).tolist())
    if not both.samples:
        return None
    if max(period.share for period in periods) < _MANY_ROUNDED:
        return Check("ok", "Few weights are 0, missing or at the scale's resolution.")
    return Check(
        "warning",
        f"Of {counted(both.samples, 'sample')} with animals, {both.unweighed:,} weighed 0 or had no weight, "
        f"and {both.at_resolution:,} sat at the scale's resolution. Those that round to 0 are the lightest, "
        "so leaving them out biases the fit towards heavier animals, and can hide or mimic a change."
        + (
            " If counts changed too, trust the permutation test over the others."
            if periods[1].samples
            else ""
        ),
    )


def _fit(found: CaseFindings, options: FitOptions) -> Check | None:
    instead = " The permutation test gives the verdict." if found.test == PERMUTATION else ""
    if found.fit is None:
        return Check(
            "failed",
            "Weight divided by count is the same in every sample, so no finite gamma shape exists. "
            f"The weights may have been calculated from the counts, or heavily rounded.{instead}",
        )
    if isnan(found.p_fit):
        return None
    if found.p_fit >= options.fit_level:
        return Check("ok", f"The gamma model is not rejected ({p_statement(found.p_fit)}).")
    return Check(
        "warning",
        f"The gamma model is rejected ({p_statement(found.p_fit)}), as is usual when animals in one haul "
        f"resemble each other. Read its parameters as rough, and their intervals as too narrow.{instead}",
    )


def _controls(found: CaseFindings, options: FitOptions) -> Check | None:
    if not options.controlled:
        return None
    sizes = (
        f"The controls have {found.n_controls:,} usable samples before and {found.n_controls_after:,} after"
    )
    if isnan(found.net_ratio):
        return Check("warning", f"{sizes}: too few to tell whether they share a change. Add controls.")
    return Check("ok", f"{sizes}.")


def _count_classes(measured: Diagnostics, found: CaseFindings) -> Check | None:
    if found.test == GAMMA or isnan(found.p_permutation):
        return None
    pairs, smaller = measured.matched_pairs, min(found.n, found.n_after or 0)
    if pairs >= max(_FEW_PAIRS, smaller / 2):
        return Check("ok", "The periods share enough count classes for the permutation test.")
    return Check(
        "warning",
        f"The periods share few count classes: {pairs:,} of the smaller period's {smaller:,} samples have a "
        "partner with a similar count. The permutation test has little to shuffle and may miss a change. "
        "Go by the weight ratio and its interval.",
    )


def _counts_changed(measured: Diagnostics, found: CaseFindings) -> Check | None:
    before, after = measured.mean_counts
    if found.test != GAMMA or max(before / after, after / before) < _COUNT_SHIFT:
        return None
    return Check(
        "warning",
        f"The mean count went from {number(before)} to {number(after)}. If animals in one haul resemble each "
        "other, that alone can look like a change to the gamma test. See that the permutation test agrees.",
    )


def _agreement(found: CaseFindings, options: FitOptions) -> Check | None:
    if found.test != GAMMA or not found.p_effect < options.level <= found.p_permutation:
        return None
    return Check(
        "warning",
        "The gamma test finds a change, but the permutation test does not "
        f"({p_statement(found.p_permutation)}). The verdict leans on the gamma model, which few samples "
        "cannot confirm. Treat it as tentative.",
    )


def _directions(found: CaseFindings) -> Check | None:
    if found.effect not in (("L", "C(L)") if found.weight_ratio > 1 else ("H", "C(H)")):
        return None
    return Check(
        "warning",
        f"The class says {CLASSES[str(found.effect)]}, yet the weight ratio is {number(found.weight_ratio)}. "
        "The class counts each sample once and the ratio each animal, so a few large catches went the other "
        "way. Report both.",
    )


def _large_catch(measured: Diagnostics) -> Check | None:
    catch = measured.largest_catch
    if catch is None or catch.share <= _DOMINANT:
        return None
    period = "in the controls " * catch.control + ("after" if catch.after else "before")
    return Check(
        "warning",
        f"One sample (line {catch.line}) holds {catch.share:.0%} of the animals caught {period}, so the "
        "weight ratio mostly reflects that catch and is uncertain. Check its count and weight.",
    )


def _steadiness(measured: Diagnostics) -> Check | None:
    p = measured.p_steady
    if not p < _UNSTEADY_P:
        return None
    return Check(
        "warning",
        f"Weights already differed among the before periods (Kruskal-Wallis {p_statement(p)}), perhaps with "
        "strong year classes. The tests take samples as independent, so they overstate the evidence that "
        "the disturbance caused a change. Compare with controls, and look at the ratio period by period.",
    )

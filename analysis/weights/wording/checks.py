"""The checklist of one case. A check's name is also its word in the `cautions` column."""

from math import isnan

import numpy as np

from analysis.results import Check, OfPaper
from analysis.weights.diagnostics import Diagnostics, GammaTestFlaw
from analysis.weights.effect import CLASSES
from analysis.weights.findings import GAMMA, PERMUTATION, TOO_FEW, CaseFindings
from analysis.weights.options import JudgingOptions
from analysis.weights.rounding import Rounding
from analysis.wording import counted, number, p_statement

_FEW_PAIRS = 5
_COUNT_SHIFT = 2.0
_DOMINANT = 0.5
_UNSTEADY_P = 0.01

FLAWS: dict[GammaTestFlaw, str] = {
    "scale": "the scale changed",
    "rounding": "counts changed and the scale is coarse",
    "haul effect": "counts changed and there is a haul effect",
}


def checklist(found: CaseFindings, options: JudgingOptions) -> dict[str, Check]:
    """The checks that apply to a case, by name."""
    measured = found.diagnostics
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
            "unsteady before": _steadiness(found),
            "trend": _trend(found),
            "drift": _drift(found, options),
            "plots": _plots(found),
        }
    return {name: check for name, check in checks.items() if check}


def cautions(checks: dict[str, Check]) -> str | None:
    """The names of the warnings that no other column of `cases` shows."""
    return "; ".join(n for n, check in checks.items() if check.status == "warning" and n != "fit") or None


def sample_sizes(found: CaseFindings) -> str:
    """Word the numbers of samples, as `15 usable samples before and 10 after`."""
    usable = counted(found.n, "usable sample")
    return usable if found.n_after is None else f"{usable} before and {found.n_after:,} after"


def _samples(found: CaseFindings, options: JudgingOptions) -> Check:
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
    of_all, problems = f"Of {counted(both.samples, 'sample')} with animals", []
    if measured.coarse:
        problems.append(
            f"{of_all}, {both.zeros:,} rounded to 0 and {both.at_resolution:,} sat at the scale's "
            "resolution. The haul model, the ratios and the verdict allow for that. The gamma model of the "
            "P-P plots takes weights as exact and leaves zeros out, which biases it towards heavier animals."
        )
    if any(period.often_unweighed for period in periods):
        problems.append(
            f"{of_all}, {both.unweighed:,} had no weight, or a 0 that rounding does not explain. If those "
            "were the lightest, leaving them out biases the fit and the ratios, and can hide or mimic a "
            "change."
        )
    if problems:
        return Check("warning", " ".join(problems))
    return Check("ok", "Few weights are 0, missing or at the scale's resolution.")


def _fit(found: CaseFindings, options: JudgingOptions) -> Check | None:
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
        return Check("ok", OfPaper(f"The gamma model is not rejected ({p_statement(found.p_fit)})."))
    text = (
        f"The gamma model is rejected ({p_statement(found.p_fit)}), as is usual when animals in one haul "
        f"resemble each other. Its ν, k and ξ then say nothing about the animals: go by the "
        f"haul-effect model.{instead}"
    )
    return Check("warning", OfPaper(text))


def _controls(found: CaseFindings, options: JudgingOptions) -> Check | None:
    if not options.controlled:
        return None
    sizes = (
        f"The controls have {found.n_controls:,} usable samples before and {found.n_controls_after:,} after"
    )
    if isnan(found.net_ratio):
        return Check("warning", f"{sizes}: too few to tell whether they share a change. Add controls.")
    return Check("ok", f"{sizes}.")


def _count_classes(measured: Diagnostics, found: CaseFindings) -> Check | None:
    if found.test not in (PERMUTATION, None) or isnan(found.p_permutation):
        return None
    pairs, smaller = measured.matched_pairs, min(found.n, found.n_after or 0)
    if pairs >= max(_FEW_PAIRS, smaller / 2):
        return Check("ok", "The periods share enough count classes for the permutation test.")
    return Check(
        "warning",
        f"The periods share few count classes: {pairs:,} of the smaller period's {smaller:,} samples have a "
        "partner with a similar count. The permutation test has little to shuffle and may miss a change. "
        "Go by the change in mean weight and its interval.",
    )


def _counts_changed(measured: Diagnostics, found: CaseFindings) -> Check | None:
    before, after = measured.mean_counts
    if found.test == PERMUTATION and measured.gamma_test_flaw:
        flaw = FLAWS[measured.gamma_test_flaw]
        return Check("ok", f"The permutation test gives the verdict: {flaw}, which misleads the gamma test.")
    if found.test != GAMMA or max(before / after, after / before) < _COUNT_SHIFT:
        return None
    return Check(
        "warning",
        f"The mean count went from {number(before)} to {number(after)}. If animals in one haul resemble each "
        "other, that alone can look like a change to the gamma test. See that the permutation test agrees.",
    )


def _agreement(found: CaseFindings, options: JudgingOptions) -> Check | None:
    if found.test != GAMMA or not found.p_effect < options.level <= found.p_permutation:
        return None
    return Check(
        "warning",
        "The gamma test finds a change, but the permutation test does not "
        f"({p_statement(found.p_permutation)}). The verdict leans on the gamma model, which few samples "
        "cannot confirm. Treat it as tentative.",
    )


def _directions(found: CaseFindings) -> Check | None:
    net = found.net and found.replication.deciding
    name, ratio = ("net ratio", found.net_ratio) if net else ("weight ratio", found.weight_ratio)
    if found.effect not in (("L", "C(L)") if ratio > 1 else ("H", "C(H)")):
        return None
    return Check(
        "warning",
        f"The samples became {CLASSES[str(found.effect)]}, yet over all animals the {name} is "
        f"{number(ratio)}: a few large catches went the other way. Report both.",
    )


def _large_catch(measured: Diagnostics) -> Check | None:
    catch = measured.largest_catch
    if catch is None or catch.share <= _DOMINANT:
        return None
    period = "in the controls " * catch.control + ("after" if catch.after else "before")
    return Check(
        "warning",
        f"One sample (line {catch.line}) holds {catch.share:.0%} of the animals caught {period}, so the "
        "mean of all animals mostly reflects that catch and is uncertain. Check its count and weight.",
    )


def _trend(found: CaseFindings) -> Check | None:
    design = found.replication
    if not design.trending:
        return None
    course = f"{'falling' if design.trend < 1 else 'rising'} by {abs(design.trend - 1):.1%}"
    unit = "year" if design.dated and design.among_years else "period"
    return Check(
        "warning",
        f"Before the disturbance, weights were already {course} a {unit}"
        f"{' relative to the controls' * found.net} ({p_statement(design.p_trend)}). A trend that simply "
        "went on would look like an effect. See whether the yearly means show a step.",
    )


def _drift(found: CaseFindings, options: JudgingOptions) -> Check | None:
    if not found.replication.may_be_drift(options.level):
        return None
    return Check(
        "warning",
        "Sizes drift over many years, and a steady drift explains this change as well as a step does. It "
        "may have nothing to do with the disturbance. Add controls, or compare the years nearest to it.",
    )


def _plots(found: CaseFindings) -> Check | None:
    if not found.replication.one_plot:
        return None
    return Check(
        "warning",
        "A group of samples comes from a single plot, so the plots cannot be the replicates. What happened "
        "to that plot cannot be told from an effect of the treatment. Pool regions, or sample more plots.",
    )


def _steadiness(found: CaseFindings) -> Check | None:
    p = found.diagnostics.p_steady
    if not p < _UNSTEADY_P:
        return None
    if found.replication.over_time:
        return Check("ok", "Weights differed among the before periods too, and the verdict allows for that.")
    return Check(
        "warning",
        f"Weights already differed among the before periods (Kruskal-Wallis {p_statement(p)}), perhaps with "
        "strong year classes. The tests take samples as independent, so they overstate the evidence that "
        "the disturbance caused a change. Compare with controls, and look at the ratio period by period.",
    )

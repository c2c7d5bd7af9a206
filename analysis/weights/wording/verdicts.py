"""One case's findings as a sentence."""

from math import isfinite, isnan, log

from analysis.design.estimate import Estimate
from analysis.results import Verdict
from analysis.weights.effect import CLASSES, UNAFFECTED
from analysis.weights.findings import GAMMA, PERMUTATION, TOO_FEW, TOO_FEW_AFTER, CaseFindings
from analysis.weights.options import JudgingOptions
from analysis.weights.replicates import ReplicatedChange
from analysis.weights.wording.checks import FLAWS, sample_sizes
from analysis.wording import interval, number, p_statement

ORDINARY_YEAR = "a change cannot be told from an ordinary year's"
DRIFT = "over so long a time and with no controls a step cannot be told from a drift"
_SURE = 0.05
_FROM_95_TO_99 = 2.576 / 1.960


def change(ratio: float) -> str:
    """Word a weight ratio, as `35% lighter`, `12% heavier` or `3.1 times as heavy`."""
    if ratio >= 2:
        return f"{number(ratio, 2)} times as heavy"
    percent = abs(ratio - 1) * 100
    size = f"{percent:.0f}" if 1 <= percent < 99.5 else f"{min(percent, 99.9):.1f}"
    size = "less than 0.1" if size == "0.0" else size
    return f"{size}% {'lighter' if ratio < 1 else 'heavier'}"


def with_limits(ratio: Estimate) -> str:
    """Word a weight ratio with its interval, if it has one."""
    return change(ratio.value) + _limits(ratio.low, ratio.high)


def headline(found: CaseFindings, options: JudgingOptions, unit: str | None) -> Verdict:
    """Answer the question for one case, from as much as has been computed."""
    design, paper = [f"From {sample_sizes(found)}."], ""
    if found.status.startswith(TOO_FEW):
        aim = "compare the periods" if found.status == TOO_FEW_AFTER else "fit the model"
        words, tests = f"too few samples to {aim}", ""
        design = [f"It has {sample_sizes(found)}; a period needs {options.min_samples}."]
        if zeros := sum(period.zeros for period in found.diagnostics.rounding):
            design.append(f"Another {zeros:,} weighed 0, which sets no lower limit to a weight.")
    elif not found.compared:
        (words, tests), paper = _mean_alone(found, unit), _gamma_fit(found, options)
        design += _zeros(found)
    elif test := found.replication.deciding:
        words, tests = _among_replicates(test, options), _replicate_evidence(found, test, unit)
        design = [_replicate_design(found, test), _step(found, options)]
    elif isnan(found.p_permutation):
        words, tests = f"animals averaged {change(found.weight_ratio)} after than before", _means(found, unit)
        design.append("Not yet tested.")
    elif isnan(found.p_net):
        words, distribution = _own_change(found, options)
        tests = f"{_means(found, unit)} Distribution: {_class(found)}"
        design.append(distribution)
    else:
        words = _net_change(found, options)
        tests = (
            f"Net ratio {number(found.net_ratio)}, {p_statement(found.p_net)}: "
            f"treated {number(found.weight_ratio)} over controls {number(found.control_ratio)}. "
            f"Treated samples alone: {_class(found)}"
        )
        if found.p_net >= options.level and found.effect not in (None, UNAFFECTED):
            design.append("Among the treated samples alone, the distribution of weights changed.")
    if found.compared:
        words += _doubt(found, options)
        design += [*_groups(found, options), *_allowances(found)]
        paper = _published(found)
    sentence = f"{found.population.named(found.species, found.region)}: {words}."
    return Verdict.headline(sentence, " ".join(filter(None, design)), tests).with_paper(paper)


def claims_change(found: CaseFindings, options: JudgingOptions) -> bool:
    """Whether the headline says that the mean or the distribution changed, or may have."""
    ratio = found.headline_ratio
    among_samples = not found.net and not found.replication.deciding
    return ratio.p < options.level or (among_samples and _mean_alone_changed(found))


def verdict_words(found: CaseFindings) -> str:
    """The class of the change, as unsure as the headline is where it rests on the same test."""
    if found.effect is None:
        return ""
    unsure = found.replication.deciding and found.effect != UNAFFECTED and found.p_verdict >= _SURE
    return "perhaps " * bool(unsure) + CLASSES[found.effect]


def excludes_one(ratio: Estimate) -> bool:
    """Whether a ratio's 95% interval shows a change in the mean."""
    return ratio.low > 1 or ratio.high < 1


def _mean_alone_changed(found: CaseFindings) -> bool:
    """Whether the interval shows a change by itself.

    Beside a test of the distribution it is a second chance of a false alarm, so it must hold at about 99%.
    """
    ratio = found.headline_ratio
    if found.effect is None or not excludes_one(ratio):
        return excludes_one(ratio)
    nearer = ratio.low if ratio.low > 1 else ratio.high
    return abs(log(ratio.value)) > _FROM_95_TO_99 * abs(log(ratio.value / nearer))


def weight_in(value: str, unit: str | None) -> str:
    """A weight with its unit."""
    return f"{value} {unit or 'in the unit of the file'}"


def _mean_alone(found: CaseFindings, unit: str | None) -> tuple[str, str]:
    if found.fit is None:
        return "no finite gamma shape exists", "Weight divided by count is the same in every sample."
    mean, model = found.mean_before, found.haul_model
    words = f"the mean weight of an animal is {weight_in(number(mean.value), unit)}"
    if isfinite(mean.high):
        words += f" (95% interval {interval(mean.low, mean.high)})"
    if not (model and model.differs_from(mean.value)):
        return words, ""
    alike = weight_in(number(model.mean), unit)
    return words, f"Counting every haul alike, and not every animal, the mean weight is {alike}."


def _gamma_fit(found: CaseFindings, options: JudgingOptions) -> str:
    if isnan(found.p_fit):
        return ""
    tests = f"Goodness of fit {p_statement(found.p_fit)} (Monte Carlo error {number(found.p_fit_se, 1)})"
    tests += "." if isnan(found.p_fit_published) else f"; published {p_statement(found.p_fit_published)}."
    if found.p_fit >= options.fit_level:
        return f"The gamma model fits: ν = {number(found.shape)}, α = {number(found.scale)}. {tests}"
    if (model := found.haul_model) and model.separable:
        share = model.between_share
        part = "Nearly all" if share > 0.95 else "Little" if share < 0.05 else f"About {share:.0%}"
        tests += f" {part} of the variation in weight lies between hauls."
    return f"The gamma model does not fit. {tests}"


def _became(size: str, p: float, *, net: bool) -> str:
    return (
        f"{'relative to the controls, ' * net}animals {'became' if p < _SURE else 'may have become'} {size}"
    )


def _unchanged(size: str, *, net: bool = False, level: str = "") -> str:
    return f"no clear change in mean weight{' relative to the controls' * net}{level}, at {size}"


def _among_replicates(test: ReplicatedChange, options: JudgingOptions) -> str:
    size = with_limits(test.ratio)
    if test.ratio.p < options.level:
        return _became(size, test.ratio.p, net=test.net)
    return _unchanged(size, net=test.net, level=f" by p < {options.level:g}" * bool(test.ratio.p < _SURE))


def _replicate_design(found: CaseFindings, test: ReplicatedChange) -> str:
    counts = ", allowing for the change in counts" * test.count_adjusted
    order = ""
    if test is found.replication.serial:
        order = f" Runs of similar {test.name} are allowed for."
    elif test is found.replication.years:
        why = ", since before and after take turns" * found.replication.alternating
        order = f" They are taken as independent{why}."
    return (
        f"For a typical sample{counts}. The {test.replicates:,} {test.name} are the replicates, with "
        f"{sample_sizes(found)}.{order}"
    )


def _step(found: CaseFindings, options: JudgingOptions) -> str:
    """Whether a step stands out from a drift, or why a plain difference between the periods is no verdict."""
    design = found.replication
    if design.typical_ratio.p < options.level:
        beyond = design.p_beyond_drift < options.level
        return f"The step stands out from a steady drift ({p_statement(design.p_beyond_drift)})." * beyond
    if design.serial and design.years and design.years.ratio.p < options.level <= design.serial.ratio.p:
        return (
            f"The after {design.serial.name} average {change(design.years.ratio.value)}"
            f"{' relative to the controls' * found.net}, but that cannot be "
            f"told from a drift or a run of similar {design.serial.name}."
        )
    return ""


def _replicate_evidence(found: CaseFindings, test: ReplicatedChange, unit: str | None) -> str:
    name, design = test.name, found.replication
    evidence = f"Among the {test.replicates:,} {name}, {p_statement(test.ratio.p)}"
    for other in (design.over_time, design.plots):
        if other and other is not test:
            evidence += f" ({p_statement(other.ratio.p)} among {other.name})"
    if test.net:
        pooled = (
            f"Over all animals the net ratio is {number(found.net_ratio)}: "
            f"treated {number(found.weight_ratio)} over controls {number(found.control_ratio)}."
        )
    else:
        pooled = _means(found, unit, "Over all animals, mean")
    return f"{evidence}. {pooled} A change of distribution is not judged, as its tests ignore the {name}."


def _own_change(found: CaseFindings, options: JudgingOptions) -> tuple[str, str]:
    """The answer, and a sentence on whichever of the mean and the distribution it leaves out."""
    ratio = found.headline_ratio
    size, mean_changed = with_limits(ratio), excludes_one(ratio)
    became = f"animals became {size}"
    if found.effect is None:
        return became if mean_changed else _unchanged(size), "No test of the distribution applies."
    if found.effect == UNAFFECTED and _mean_alone_changed(found):
        return became, "No change in the distribution of weights is found."
    if found.effect == UNAFFECTED and mean_changed:
        return _unchanged(size), "That change is borderline, and none is found in the distribution."
    if found.effect == UNAFFECTED:
        return _unchanged(size), "No change in the distribution of weights is found either."
    confirmed = found.p_permutation < options.level
    changed, lone = ("changed", "") if confirmed else ("may have changed", "Only the gamma test says so.")
    if mean_changed:
        return became, f"The distribution of weights {changed} too. {lone}".strip()
    return f"the distribution of weights {changed}, but not clearly their mean, at {size}", lone


def _net_change(found: CaseFindings, options: JudgingOptions) -> str:
    size = with_limits(found.headline_ratio)
    return _became(size, found.p_net, net=True) if found.p_net < options.level else _unchanged(size, net=True)


def _doubt(found: CaseFindings, options: JudgingOptions) -> str:
    """What else would explain a change that was found."""
    design = found.replication
    if not claims_change(found, options):
        return ""
    if design.may_be_drift(options.level):
        return f", but {DRIFT}"
    if design.trending and (design.trend < 1) == (found.headline_ratio.value < 1):
        return f", but weights were already {'falling' if design.trend < 1 else 'rising'} before"
    if design.dated and not design.among_years and not found.net:
        return f", but with so few years and no controls {ORDINARY_YEAR}"
    if design.one_plot and found.net:
        return ", but with a single plot in a group that cannot be told from a difference between plots"
    return ""


def _groups(found: CaseFindings, options: JudgingOptions) -> list[str]:
    """Who is compared, and what the treated samples did if the net change reads the other way."""
    if not found.population.groups:
        return []
    if not found.net:
        return [f"{found.population.groups}, which have too few samples to be used."]
    own = found.replication.treated_ratio if found.replication.deciding else found.weight_ratio
    opposed = claims_change(found, options) and (own - 1) * (found.headline_ratio.value - 1) < 0
    alone = (
        f"On their own the treated animals were {change(own)} after, and the controls went further that way."
    )
    return [f"{found.population.groups}.", *[alone] * opposed]


def _allowances(found: CaseFindings) -> list[str]:
    alone = not found.net and not found.replication.among_years and not found.replication.dated
    return _zeros(found) + [f"With so few periods and no controls, {ORDINARY_YEAR}."] * alone


def _zeros(found: CaseFindings) -> list[str]:
    zeros = sum(period.zeros for period in found.diagnostics.rounding)
    return [f"Rounding is allowed for, with {zeros:,} of the weights at 0."] if zeros else []


def _means(found: CaseFindings, unit: str | None, start: str = "Mean") -> str:
    weights = weight_in(f"{number(found.mean_before.value)} to {number(found.mean_after)}", unit)
    return f"{start} weight went from {weights}, a ratio of {number(found.weight_ratio)}."


def _limits(low: float, high: float) -> str:
    if not isfinite(high):
        return ""
    if high < 1:
        return f" (95% interval {change(high).removesuffix(' lighter')} to {change(low)})"
    start = change(low).removesuffix(" heavier") if high < 2 else change(low)
    return f" (95% interval {start.removesuffix(' times as heavy')} to {change(high)})"


def _class(found: CaseFindings) -> str:
    if found.effect is None:
        return "the gamma test does not hold here, and the periods share no count class to shuffle within."
    name = "calibrated gamma test" if found.test == GAMMA else "permutation test"
    if found.test == PERMUTATION:
        flaw = found.diagnostics.gamma_test_flaw
        name += f", as {FLAWS[flaw] if flaw else 'the gamma model fails'}"
    return f"{CLASSES[found.effect]}, {p_statement(found.p_verdict)} by the {name}."


def _published(found: CaseFindings) -> str:
    if found.effect_published:
        return f" Published: {CLASSES[found.effect_published]}, {p_statement(found.p_effect_published)}."
    waiting = isnan(found.p_permutation) or (found.fit and found.lattice is None)
    return "" if waiting else " The published procedure gives no verdict."

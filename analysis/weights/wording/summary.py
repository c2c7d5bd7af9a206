"""The verdict and the checklist of all cases together."""

from collections import Counter
from collections.abc import Sequence
from math import isnan, log

import pandas as pd

from analysis.results import Check, OfPaper, Verdict
from analysis.weights.catches import case_name
from analysis.weights.effect import UNAFFECTED
from analysis.weights.findings import PERMUTATION, CaseFindings
from analysis.weights.options import JudgingOptions
from analysis.weights.wording.verdicts import DRIFT, ORDINARY_YEAR, change, excludes_one, headline
from analysis.wording import counted, listed, number

SUMMARY = "all species"
_CONCERNS = {
    "rounding": "many weights are 0, missing or at the scale's resolution. The verdicts and ratios allow for "
    "rounding, but not for weights that are missing",
    "count classes": "the periods share few count classes, so the permutation test may miss a change",
    "counts changed": "counts changed twofold or more, which can mislead the gamma test",
    "tests disagree": "the permutation test does not confirm the change",
    "directions differ": "most samples went one way and the weight ratio, led by a few large catches, the "
    "other",
    "controls": "the controls have too few samples to give a net effect",
    "unsteady before": "weights already differed among the before periods, so the tests overstate the "
    "evidence",
    "trend": "weights were already rising or falling before",
    "drift": "a steady drift explains the change as well as a step does",
    "plots": "a group of samples has only one plot, so the plots cannot be the replicates",
}


def summary_verdict(findings: Sequence[CaseFindings], options: JudgingOptions, unit: str | None) -> Verdict:
    """Say how many cases changed, or else what they weigh. A lone case gets its own headline."""
    tested = [found for found in findings if not isnan(found.q_headline if options.compares else found.p_fit)]
    left_out = len(findings) - len(tested)
    others = f"{_cases(left_out, options)} could not be analysed." * bool(left_out)
    if len(findings) == 1 or len(tested) == 1:
        own = headline((tested or findings)[0], options, unit)
        return own.with_design(f"{own.design} {others * bool(tested)}")
    if not tested:
        statuses = Counter(found.status for found in findings).most_common()
        sentence = (
            f"Nothing can be tested: {listed(f'{why} in {_cases(n, options)}' for why, n in statuses)}."
        )
        detail = (
            f"A case needs {options.min_samples} samples in a period that have both a count and a weight."
        )
        paper = ""
    elif options.compares:
        sentence, detail = _changes_found(tested, options), f"{_evidence(tested, options)} {others}"
        paper = _published_changes(findings)
    else:
        sentence, detail, paper = _weights(tested, options, unit), others, _fits(tested, options)
    if findings and (filters := findings[0].population.conditions):
        sentence = f"Among samples with {filters}, {sentence[0].lower()}{sentence[1:]}"
    return Verdict(sentence, detail.strip()).with_paper(paper)


def _weights(tested: Sequence[CaseFindings], options: JudgingOptions, unit: str | None) -> str:
    lightest, *_, heaviest = (
        f"{number(found.mean_before.value)} {unit or ''}".strip()
        + f" for {_name(found.species, found.region)}"
        for found in sorted(tested, key=lambda found: found.mean_before.value)
    )
    span = f"from {lightest} to {heaviest}{', in the unit of the file' * (not unit)}"
    return f"The mean weight of an animal in {_whole(tested, options)} runs {span}."


def _fits(tested: Sequence[CaseFindings], options: JudgingOptions) -> str:
    fits = sum(found.p_fit >= options.fit_level for found in tested)
    lattice = [found.p_fit_published >= options.fit_level for found in tested if found.lattice is not None]
    published = f" By the published lattice it fits {sum(lattice):,}." if lattice else ""
    return f"The gamma model fits {fits:,} of {_cases(len(tested), options)}.{published}"


def summary_checks(cases: pd.DataFrame, options: JudgingOptions) -> dict[str, Check]:
    """Gather the cautions of the table `cases` into one warning of each kind."""
    concerns = {
        name: (cases["cautions"].str.contains(name, na=False), text) for name, text in _CONCERNS.items()
    }
    concerns["fit"] = (
        cases["test"] == PERMUTATION,
        "the gamma test fails and the permutation test gives the verdict",
    )
    checks = {}
    for name, (mask, text) in concerns.items():
        if names := list(map(_name, cases["species"][mask], cases["region"][mask])):
            sentence = f"For {_cases(len(names), options)}, {text}: {listed(names)}."
            sentence = f"For {names[0]}, {text}." if len(names) == 1 else sentence
            checks[f"{SUMMARY}: {name}"] = Check("warning", OfPaper(sentence) if name == "fit" else sentence)
    return checks


def _cases(count: int, options: JudgingOptions) -> str:
    return counted(count, "case") if options.region else counted(count, "species", "species")


def _whole(tested: Sequence[CaseFindings], options: JudgingOptions) -> str:
    """Count the cases, and name the species or the region if they all have the same."""
    labels = {found.species for found in tested}, {found.region for found in tested}
    shared = ", ".join(label for each in labels if len(each) == 1 for label in each if label)
    return _cases(len(tested), options) + f" ({shared})" * bool(shared)


def _name(species: object, region: object) -> str:
    both = isinstance(species, str) and isinstance(region, str)
    return f"{species} in {region}" if both else case_name(species, region)


def _changes_found(tested: Sequence[CaseFindings], options: JudgingOptions) -> str:
    changed, whole = (
        [found for found in tested if found.q_headline < options.level],
        _whole(tested, options),
    )
    share = f"{len(changed):,} of {whole}: {_changes(changed)}" if changed else f"none of {whole}"
    if tested[0].net:
        return f"Relative to the controls, a change is found in {share}."
    what = "mean weight" if all(found.replication.deciding for found in tested) else "weights"
    alone = (
        changed and not any(found.replication.among_years for found in tested) and tested[0].replication.dated
    )
    doubt = f"; but with so few years and no controls {ORDINARY_YEAR}" if alone else ""
    if drifting := [found for found in changed if found.replication.may_be_drift(options.level)]:
        names = listed((_name(found.species, found.region) for found in drifting), 4)
        doubt = f"; but {f'for {names}, ' * (len(drifting) < len(changed))}{DRIFT}"
    return f"A change in {what} is found in {share}{doubt}."


def _changes(findings: Sequence[CaseFindings]) -> str:
    def size(found: CaseFindings) -> str:
        ratio = found.headline_ratio
        of_the_mean = found.net or found.replication.deciding or excludes_one(ratio)
        return change(ratio.value) if of_the_mean else "in distribution, not clearly in mean"

    largest = sorted(findings, key=lambda found: -abs(log(found.headline_ratio.value)))
    return listed((f"{_name(found.species, found.region)} ({size(found)})" for found in largest), 4)


def _evidence(tested: Sequence[CaseFindings], options: JudgingOptions) -> str:
    level = options.level
    kinds = {test.name for found in tested if (test := found.replication.deciding)}
    replicates = f", with {' or '.join(sorted(kinds))} as the replicates" if kinds else ""
    sentences = [f"Counted at q < {level:g}{replicates}."]
    if tested[0].net and tested[0].population.groups:
        sentences.append(f"{tested[0].population.groups}.")
    if weaker := [found for found in tested if found.headline_ratio.p < level <= found.q_headline]:
        sentences.append(f"Weaker signs in {len(weaker):,} (p < {level:g} only): {_changes(weaker)}.")
    if not any(found.net or found.replication.among_years or found.replication.dated for found in tested):
        sentences.append(f"With so few periods and no controls, {ORDINARY_YEAR}.")
    return " ".join(sentences)


def _published_changes(findings: Sequence[CaseFindings]) -> str:
    if all(found.lattice is None for found in findings):
        return ""
    published = [found.effect_published for found in findings if found.effect_published]
    flagged = sum(effect != UNAFFECTED for effect in published)
    return f"The published procedure can test {len(published):,} and flags {flagged:,}."

"""Every case at once, with q-values that allow for their number."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.arrays import Floats
from analysis.by_species import BySpecies
from analysis.design.multiplicity import benjamini_hochberg
from analysis.results import Result, Verdict
from analysis.weights.catches import Case, Catches
from analysis.weights.effect import UNAFFECTED
from analysis.weights.findings import (
    CaseFindings,
    Lattice,
    case_lattice,
    describe,
    with_lattice,
    with_tests,
    with_verdict,
)
from analysis.weights.options import CaseOptions, SimulationOptions
from analysis.weights.wording.summary import summary_checks, summary_verdict
from analysis.weights.wording.tables import cases_table
from analysis.work import Work

FIRST_SETS = 99


@dataclass(frozen=True, eq=False)
class AffectedCase:
    """A case whose class is not U, with each period's sorted probabilities under the before fit."""

    findings: CaseFindings
    before: Floats
    after: Floats


@dataclass(frozen=True, eq=False)
class AllCases:
    """The findings of every case. Those with enough before samples come first.

    A `preview` has only what its verdicts need, from few simulated sets.
    """

    options: SimulationOptions
    unit: str | None
    findings: tuple[CaseFindings, ...]
    affected: tuple[AffectedCase, ...]
    preview: bool = False


@dataclass(frozen=True, eq=False)
class TestedCase:
    """One case's findings, before they allow for the number of cases."""

    findings: CaseFindings
    affected: AffectedCase | None


CaseKey = tuple[str | None, str | None]
Lattices = dict[CaseKey, Lattice | None]


def simulate_species(
    catches: Catches, options: SimulationOptions, work: Work, *, preview: bool = False
) -> dict[CaseKey, TestedCase]:
    """Run the calibrated tests of one species, in each of its regions."""
    test = with_verdict if preview else with_tests

    def tested(case: Case, part: Work) -> TestedCase:
        found = test(case, describe(case, options), options, part)
        if not (fit := found.fit) or found.effect in (None, UNAFFECTED):
            return TestedCase(found, None)
        before, after = (np.sort(fit.probabilities(samples)) for samples in (case.before, case.after))
        return TestedCase(found, AffectedCase(found, before, after))

    cases = catches.cases(options)
    return dict(zip(map(_key, cases), work.map(tested, cases), strict=True))


def gather_cases(
    each: BySpecies[Catches, dict[CaseKey, TestedCase]],
    options: SimulationOptions,
    work: Work,
    *,
    preview: bool = False,
) -> AllCases:
    """Put the species' cases together, and adjust the p-values for their number."""
    every = (case for own in each.found.values() for case in own.values())
    cases = sorted(every, key=lambda case: case.findings.n < options.min_samples)
    findings = _with_q_values([case.findings for case in cases])
    affected = tuple(case.affected for case in cases if case.affected)
    return AllCases(options, each.whole.unit, findings, affected, preview)


def simulate_lattices(catches: Catches, options: CaseOptions, work: Work) -> Lattices:
    """Run the published fit test of one species, in each region with enough before samples."""
    enough = [case for case in catches.cases(options) if len(case.before) >= options.min_samples]
    lattices = work.map(lambda case, part: case_lattice(case, options, part), enough)
    return dict(zip(map(_key, enough), lattices, strict=True))


def gather_lattices(each: BySpecies[Catches, Lattices], options: CaseOptions, work: Work) -> Lattices:
    """Put the species' lattices together."""
    return {key: lattice for own in each.found.values() for key, lattice in own.items()}


def with_lattices(record: AllCases, lattices: Lattices) -> AllCases:
    """Fill in the published answers."""
    findings = (with_lattice(each, lattices.get(_key(each)), record.options) for each in record.findings)
    return replace(record, findings=tuple(findings))


def _key(case: Case | CaseFindings) -> CaseKey:
    return case.species, case.region


def report_all(record: AllCases, verdict: str) -> Result:
    """The table of all cases, with its summary under the name `verdict`."""
    options = record.options
    cases = cases_table(record.findings, options)
    summary = summary_verdict(record.findings, options, record.unit)
    cases["cautions"] = cases["cautions"].where(cases["n"] >= options.min_samples)
    if record.preview:
        caveat = "They may change as the full simulations finish."
        summary = Verdict(
            f"First answers: {summary.sentence}", f"{caveat} {summary.without_paper().detail}".strip()
        )
    return Result(
        tables={"cases": cases},
        verdicts={verdict: summary},
        checks=summary_checks(cases, options),
        units={"weight": record.unit} if record.unit else {},
    )


def _with_q_values(findings: list[CaseFindings]) -> tuple[CaseFindings, ...]:
    effects = benjamini_hochberg(np.array([found.p_verdict for found in findings]))
    nets = benjamini_hochberg(np.array([found.p_net for found in findings]))
    # Where the question is about the controls, a case without them does not answer it.
    controlled = any(found.net for found in findings)
    answers = [found.headline_ratio.p if found.net == controlled else np.nan for found in findings]
    return tuple(
        replace(found, q_effect=effect, q_net=net, q_headline=q)
        for found, effect, net, q in zip(
            findings, effects, nets, benjamini_hochberg(np.array(answers)), strict=True
        )
    )

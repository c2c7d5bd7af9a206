"""Every case at once, with q-values that allow for their number."""

from dataclasses import dataclass, replace
from itertools import zip_longest

import numpy as np

from analysis.arrays import Floats
from analysis.results import Result, Verdict
from analysis.weights.catches import Catches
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


def simulate_all(
    catches: Catches, options: SimulationOptions, work: Work, *, preview: bool = False
) -> AllCases:
    """Run the calibrated tests of every case, and adjust the p-values for the number of cases."""
    test = with_verdict if preview else with_tests
    cases = sorted(catches.cases(options), key=lambda case: len(case.before) < options.min_samples)
    findings = work.map(lambda case, part: test(case, describe(case, options), options, part), cases)
    affected = tuple(
        AffectedCase(found, np.sort(fit.probabilities(case.before)), np.sort(fit.probabilities(case.after)))
        for case, found in zip(cases, findings, strict=True)
        if (fit := found.fit) and found.effect not in (None, UNAFFECTED)
    )
    return AllCases(options, catches.unit, _with_q_values(findings), affected, preview)


def simulate_lattices(catches: Catches, options: CaseOptions, work: Work) -> tuple[Lattice | None, ...]:
    """Run the published fit test of each case with enough before samples, in the order of `AllCases`."""
    enough = [case for case in catches.cases(options) if len(case.before) >= options.min_samples]
    return tuple(work.map(lambda case, part: case_lattice(case, options, part), enough))


def with_lattices(record: AllCases, lattices: tuple[Lattice | None, ...]) -> AllCases:
    """Fill in the published answers."""
    pairs = zip_longest(record.findings, lattices)
    return replace(record, findings=tuple(with_lattice(*pair, record.options) for pair in pairs))


def report_all(record: AllCases, verdict: str) -> Result:
    """The table of all cases, with its summary under the name `verdict`."""
    options = record.options
    cases, summary = cases_table(record.findings, options), summary_verdict(record.findings, options)
    cases["cautions"] = cases["cautions"].where(cases["n"] >= options.min_samples)
    if record.preview:
        caveat = "They may change as the full simulations finish."
        summary = Verdict(f"First answers: {summary.sentence}", f"{caveat} {summary.detail}")
    return Result(
        tables={"cases": cases},
        verdicts={verdict: summary},
        checks=summary_checks(cases, options),
        units={"weight": record.unit} if record.unit else {},
    )


def benjamini_hochberg(p: Floats) -> Floats:
    """Adjust p-values to q-values (Benjamini and Hochberg 1995). Missing ones stay out of the count."""
    order = np.argsort(p)[: np.count_nonzero(~np.isnan(p))]
    q = np.full(len(p), np.nan)
    q[order] = np.minimum.accumulate((p[order] * len(order) / np.arange(1, len(order) + 1))[::-1])[::-1]
    return q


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

"""Every case at once, with q-values that allow for their number."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.arrays import Floats
from analysis.results import HEADLINE, Result
from analysis.weights.catches import Catches
from analysis.weights.effect import UNAFFECTED
from analysis.weights.findings import CaseFindings, describe, simulate
from analysis.weights.options import FitOptions, SimulationOptions
from analysis.weights.wording.summary import SUMMARY, summary_checks, summary_verdict
from analysis.weights.wording.tables import cases_table
from analysis.work import Work


@dataclass(frozen=True, eq=False)
class AffectedCase:
    """A case whose class is not U, with each period's sorted probabilities under the before fit."""

    findings: CaseFindings
    before: Floats
    after: Floats


@dataclass(frozen=True, eq=False)
class AllCases:
    """The findings of every case. Those with enough before samples come first."""

    options: FitOptions
    unit: str | None
    findings: tuple[CaseFindings, ...]
    affected: tuple[AffectedCase, ...]


def simulate_all(catches: Catches, options: SimulationOptions, work: Work) -> AllCases:
    """Run every test of every case, and adjust the p-values for the number of cases."""
    pairs = [(case, describe(case, options)) for case in catches.cases(options)]
    enough = [(case, found) for case, found in pairs if found.n >= options.min_samples]
    findings = work.map(lambda pair, part: simulate(*pair, options, part), enough)
    affected = tuple(
        AffectedCase(found, np.sort(fit.probabilities(case.before)), np.sort(fit.probabilities(case.after)))
        for (case, _), found in zip(enough, findings, strict=True)
        if (fit := found.fit) and found.effect not in (None, UNAFFECTED)
    )
    findings += [found for _, found in pairs if found.n < options.min_samples]
    return AllCases(options, catches.unit, _with_q_values(findings), affected)


def report_beside_one(record: AllCases) -> Result:
    """The table of all cases and its summary, to stand beside the close look at one."""
    cases = cases_table(record.findings, record.options)
    cases["cautions"] = cases["cautions"].where(cases["n"] >= record.options.min_samples)
    return Result(
        tables={"cases": cases},
        verdicts={SUMMARY: summary_verdict(cases, record.options)},
        checks=summary_checks(cases, record.options),
        units={"weight": record.unit} if record.unit else {},
    )


def report_all(record: AllCases) -> Result:
    """The table of all cases, with its summary as the headline."""
    result = report_beside_one(record)
    return replace(result, verdicts={HEADLINE: result.verdicts[SUMMARY]})


def benjamini_hochberg(p: Floats) -> Floats:
    """Adjust p-values to q-values (Benjamini and Hochberg 1995). Missing ones stay out of the count."""
    order = np.argsort(p)[: np.count_nonzero(~np.isnan(p))]
    q = np.full(len(p), np.nan)
    q[order] = np.minimum.accumulate((p[order] * len(order) / np.arange(1, len(order) + 1))[::-1])[::-1]
    return q


def _with_q_values(findings: list[CaseFindings]) -> tuple[CaseFindings, ...]:
    effects = benjamini_hochberg(np.array([found.p_verdict for found in findings]))
    nets = benjamini_hochberg(np.array([found.p_net for found in findings]))
    return tuple(
        replace(found, q_effect=effect, q_net=net)
        for found, effect, net in zip(findings, effects, nets, strict=True)
    )

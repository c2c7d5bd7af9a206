"""The close look at one case: its fit at once, then its simulations."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from analysis.results import HEADLINE, Result
from analysis.weights.catches import Case, Catches
from analysis.weights.effect import unchanged_sets
from analysis.weights.findings import CaseFindings, describe, simulate
from analysis.weights.gamma import GammaFit, fit_gamma
from analysis.weights.goodness import fitted_sets
from analysis.weights.monte_carlo import ENVELOPE_SETS, Envelope, envelope_of, plotting_positions
from analysis.weights.options import FitOptions, SimulationOptions
from analysis.weights.parameters import ParameterInterval, parameter_intervals
from analysis.weights.wording.checks import checklist
from analysis.weights.wording.tables import cases_table
from analysis.weights.wording.verdicts import headline
from analysis.work import Work


@dataclass(frozen=True, eq=False)
class CaseFit:
    """What one case shows without simulation. With no gamma fit, only `findings` is filled.

    `points` has a row a sample: its labels, `count`, `weight`, `phase`, and the `expected` and `observed`
    probabilities of its P-P plot. `after_fit` is a separate fit to the after samples.
    """

    options: FitOptions
    unit: str | None
    findings: CaseFindings
    parameters: tuple[ParameterInterval, ...] = ()
    points: pd.DataFrame | None = None
    after_fit: GammaFit | None = None


@dataclass(frozen=True, eq=False)
class CaseSimulation:
    """One case's findings with their p-values, and the envelopes of its P-P plots by phase."""

    options: FitOptions
    unit: str | None
    findings: CaseFindings
    envelopes: Mapping[str, Envelope] = field(default_factory=dict)


def fit_case(catches: Catches, options: FitOptions, work: Work) -> CaseFit:
    """Fit the gamma model to the chosen case, and place each sample on its P-P plot."""
    case = catches.case(options)
    found = describe(case, options)
    if found.fit is None:
        return CaseFit(options, catches.unit, found)
    parameters = parameter_intervals(case.before, found.fit, rng=case.rng(options.seed, "parameters"))
    after_fit = fit_gamma(case.after) if found.compared else None
    return CaseFit(options, catches.unit, found, parameters, _pp_points(case, found.fit), after_fit)


def simulate_case(catches: Catches, options: SimulationOptions, work: Work) -> CaseSimulation:
    """Run every test of the chosen case, and simulate the envelopes of its P-P plots."""
    case = catches.case(options)
    found = simulate(case, describe(case, options), options, work.part(0, 0.9))
    if not options.species and not options.region:
        # The only case is the whole family of tests.
        found = replace(found, q_effect=found.p_verdict, q_net=found.p_net)
    if found.fit is None:
        return CaseSimulation(options, catches.unit, found)
    envelopes = _envelopes(case, found.fit, found.compared, options, work.part(0.9, 1))
    return CaseSimulation(options, catches.unit, found, envelopes)


def report_case(record: CaseFit | CaseSimulation) -> Result:
    """The case's row of `cases`, its headline and its checklist."""
    found, options = record.findings, record.options
    return Result(
        tables={"cases": cases_table([found], options)},
        verdicts={HEADLINE: headline(found, options, record.unit)},
        checks=checklist(found, options),
        units={"weight": record.unit} if record.unit else {},
    )


def report_fit(record: CaseFit) -> Result:
    """The report of the case, with the table `parameters`."""
    tables = {"parameters": pd.DataFrame(record.parameters)} if record.parameters else {}
    return report_case(record).then(Result(tables=tables))


def _pp_points(case: Case, fit: GammaFit) -> pd.DataFrame:
    parts = []
    for phase, samples in (("before", case.before), ("after", case.after)):
        probabilities = fit.probabilities(samples)
        order = np.argsort(probabilities, kind="stable")
        rows = case.rows.take(samples.rows[order])
        labels = rows[["line", "sample", "plot", "period", "treatment", "count", "weight"]]
        expected = plotting_positions(len(samples))
        parts.append(labels.assign(phase=phase, expected=expected, observed=probabilities[order]))
    return pd.concat(parts, ignore_index=True)


def _envelopes(
    case: Case, fit: GammaFit, compared: bool, options: SimulationOptions, work: Work
) -> dict[str, Envelope]:
    before, after, rng = case.before, case.after, case.rng(options.seed, "envelopes")
    sets = min(options.sets, ENVELOPE_SETS)
    blocks = fitted_sets(before.counts, fit.shape, sets=sets, rng=rng, work=work.part(0, 0.5))
    envelopes = {"before": envelope_of(blocks, len(before))}
    if compared:
        blocks = unchanged_sets(before, after, fit, sets=sets, rng=rng, work=work.part(0.5, 1))
        envelopes["after"] = envelope_of(blocks, len(after))
    return envelopes

"""The close look at one case: its fit at once, then its simulations."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import nan

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.design.estimate import Estimate
from analysis.results import HEADLINE, Result
from analysis.weights.catches import Case, Catches
from analysis.weights.effect import unchanged_sets
from analysis.weights.findings import CaseFindings, case_lattice, describe, with_lattice, with_tests
from analysis.weights.gamma import GammaFit, fit_gamma
from analysis.weights.goodness import fitted_sets
from analysis.weights.haul_effect import HaulModel, haul_model_sets
from analysis.weights.monte_carlo import (
    ENVELOPE_SETS,
    Envelope,
    cramer_von_mises,
    envelope_of,
    plotting_positions,
    simulated_p,
)
from analysis.weights.options import JudgingOptions, SimulationOptions
from analysis.weights.parameters import parameter_intervals
from analysis.weights.samples import SampleTotals
from analysis.weights.steps.yearly import YearlyMean, yearly_means
from analysis.weights.wording.checks import checklist
from analysis.weights.wording.tables import cases_table
from analysis.weights.wording.verdicts import headline
from analysis.work import Work

# Each set is refitted by iteration, so there are fewer than for the paper's model.
_HAUL_MODEL_SETS = 399


@dataclass(frozen=True, eq=False)
class CaseFit:
    """What one case shows without simulation.

    `points` has a row a sample: its labels, `count`, `weight`, `phase`, and the `expected` and `observed`
    probabilities of its P-P plot. `haul_points` is the same for the before samples under the haul model.
    `after_fit` is a separate gamma fit to the after samples. Each is None where its model has no fit.
    With `one_period`, there is no before and after to choose.
    """

    options: JudgingOptions
    unit: str | None
    findings: CaseFindings
    years: tuple[YearlyMean, ...] = ()
    haul_points: pd.DataFrame | None = None
    parameters: dict[str, Estimate] = field(default_factory=dict)
    points: pd.DataFrame | None = None
    after_fit: GammaFit | None = None
    one_period: bool = False


@dataclass(frozen=True, eq=False)
class CaseSimulation:
    """One case's findings with their p-values, and the envelopes of its P-P plots by phase.

    `haul_envelope` and `p_haul_fit` judge the haul model.
    """

    options: JudgingOptions
    unit: str | None
    findings: CaseFindings
    envelopes: Mapping[str, Envelope] = field(default_factory=dict)
    haul_envelope: Envelope | None = None
    p_haul_fit: float = nan


def fit_case(catches: Catches, options: JudgingOptions, work: Work) -> CaseFit:
    """Fit both models to the chosen case, and place each sample on their P-P plots."""
    case = catches.case(options)
    found = describe(case, options)
    years = yearly_means(case) if found.compared else ()
    record = CaseFit(options, catches.unit, found, years, one_period=catches.one_period)
    if model := found.haul_model:
        points = _pp_points(case, "before", case.treated.before, _haul_probabilities(case, model, options))
        record = replace(record, haul_points=points)
    if not (fit := found.fit):
        return record
    phases = (("before", case.before), ("after", case.after))
    parts = [_pp_points(case, phase, samples, fit.probabilities(samples)) for phase, samples in phases]
    return replace(
        record,
        parameters=parameter_intervals(case.before, fit, rng=case.rng(options.seed, "parameters")),
        points=pd.concat(parts, ignore_index=True),
        after_fit=fit_gamma(case.after) if found.compared else None,
    )


def simulate_case(catches: Catches, options: SimulationOptions, work: Work) -> CaseSimulation:
    """Run every test of the chosen case, and simulate the envelopes of its P-P plots."""
    case = catches.case(options)
    found = with_tests(case, describe(case, options), options, work.part(0, 0.55))
    found = with_lattice(found, case_lattice(case, options, work.part(0.55, 0.8)), options)
    if not options.species and not options.region:
        # The only case is the whole family of tests.
        found = replace(found, q_effect=found.p_verdict, q_net=found.p_net, q_headline=found.headline_ratio.p)
    record = CaseSimulation(options, catches.unit, found)
    if found.fit:
        envelopes = _envelopes(case, found.fit, found.compared, options, work.part(0.8, 0.9))
        record = replace(record, envelopes=envelopes)
    if found.haul_model:
        envelope, p = _haul_model_test(case, found.haul_model, options, work.part(0.9, 1))
        record = replace(record, haul_envelope=envelope, p_haul_fit=p)
    return record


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
    """The report of the case, with the tables `parameters` and `years`."""
    parameters = [
        {"parameter": name, "estimate": one.value, "low": one.low, "high": one.high}
        for name, one in record.parameters.items()
    ]
    tables = {"parameters": pd.DataFrame(parameters), "years": pd.DataFrame(record.years)}
    return report_case(record).then(Result(tables={name: t for name, t in tables.items() if len(t)}))


def _pp_points(case: Case, phase: str, samples: SampleTotals, probabilities: Floats) -> pd.DataFrame:
    order = np.argsort(probabilities, kind="stable")
    rows = case.rows.take(samples.rows[order])
    labels = rows[["line", "sample", "plot", "period", "treatment", "count", "weight"]]
    return labels.assign(
        phase=phase, expected=plotting_positions(len(samples)), observed=probabilities[order]
    )


def _haul_probabilities(case: Case, model: HaulModel, options: JudgingOptions) -> Floats:
    return model.probabilities(case.treated.before, case.rng(options.seed, "within intervals"))


def _haul_model_test(
    case: Case, model: HaulModel, options: SimulationOptions, work: Work
) -> tuple[Envelope, float]:
    counts, sets = case.treated.before.counts, min(options.sets, _HAUL_MODEL_SETS)
    blocks = list(haul_model_sets(counts, model, sets=sets, rng=case.rng(options.seed, "haul"), work=work))
    observed = float(cramer_von_mises(np.sort(_haul_probabilities(case, model, options))))
    return envelope_of(blocks, len(counts)), simulated_p(observed, map(cramer_von_mises, blocks))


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

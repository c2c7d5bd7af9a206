"""Turns the hierarchical steps' records into public tables, verdicts, checks and notes."""

import pandas as pd

from analysis.growth.hierarchical import tables
from analysis.growth.hierarchical.causes import FitFailure
from analysis.growth.hierarchical.checks import (
    AFTER_LADDER,
    bootstrap_check,
    design_check,
    explain_failure,
    pooled_check,
    problem_check,
)
from analysis.growth.hierarchical.evidence import Evidence
from analysis.growth.hierarchical.fit import HierarchicalFit
from analysis.growth.hierarchical.model import HierarchicalModel
from analysis.growth.hierarchical.options import ModelOptions
from analysis.growth.hierarchical.steps import BootstrapTestRecord, ModelRecord, Omission, UnsupportedCurve
from analysis.growth.hierarchical.verdicts import bootstrap_verdict, model_verdict
from analysis.results import Check, Result, Verdict, nothing_left_out
from analysis.wording import counted, listed

# The names of the two steps and of their verdicts. Every check's name starts with the first.
NAME, TEST = "hierarchical", "hierarchical_test"


def report_model(record: ModelRecord | UnsupportedCurve) -> Result:
    """Report the fitted model; or why there is none, and a simpler one to try."""
    if isinstance(record, UnsupportedCurve):
        return _no_model(
            f"It uses the von Bertalanffy curve, and the {record.curve.capitalize()} curve is chosen."
            if record.curve != "vbgf"
            else "It has additive errors, and lognormal errors are chosen. Its power variance lets scatter "
            "grow with length in much the same way."
        )
    options, chosen = record.options, record.chosen
    notes = [_omission_note(omission, options.ladder) for omission in record.omissions]
    notes += _option_notes(options, chosen.model) + _order_notes(record)
    result = Result(
        tables={"ladder": tables.ladder_table(chosen.steps, options.criterion)} if chosen.steps else {},
        notes=tuple(notes),
        left_out=pd.concat([nothing_left_out(), *map(_left_out, record.omissions)], ignore_index=True),
    )
    if not isinstance(chosen.outcome, FitFailure):
        assert record.evidence is not None
        return result.then(_fitted(record, chosen.outcome, record.evidence))
    explanation = explain_failure(chosen.outcome, record.data, chosen.model)
    instead = f" A simpler model converges: {record.simpler}." if record.simpler else ""
    return result.then(_no_model(f"The cause: {chosen.outcome.cause.value}. {explanation}{instead}"))


def report_bootstrap_test(record: BootstrapTestRecord) -> Result:
    """Report the bootstrap tests. With no fitted model there is nothing to add to `report_model`."""
    if record.tests is None:
        return Result()
    if not record.tests:
        return Result(verdicts={TEST: Verdict("The model has no covariate for the bootstrap to test.")})
    return Result(
        tables={"covariate_tests": tables.bootstrap_table(record.tests, record.adjustments)},
        verdicts={TEST: bootstrap_verdict(record.tests, record.adjustments, record.ignored_design)},
        checks={TEST: bootstrap_check(record.tests)},
    )


def _no_model(reason: str) -> Result:
    sentence = "There is no hierarchical model."
    return Result(
        verdicts={NAME: Verdict(sentence, reason)},
        checks={NAME: Check("failed", f"{sentence} {reason}")},
        notes=(f"{sentence} {reason}",),
    )


def _fitted(record: ModelRecord, fit: HierarchicalFit, evidence: Evidence) -> Result:
    checks = {f"{NAME}_converged": Check("ok", f"The hierarchical model converged: {fit.model}.")}
    if not record.ignored_design.simple:
        checks[f"{NAME}_design"] = design_check(record.ignored_design)
    if record.pooled_within or record.unlike_years:
        checks[f"{NAME}_pooled"] = pooled_check(record.pooled_within, record.unlike_years)
    for problem in record.problems:
        checks["_".join((NAME, problem.kind, *problem.parameters))] = problem_check(problem, fit.data)
    if record.options.ladder and fit.model.covariates:
        checks[f"{NAME}_chosen"] = AFTER_LADDER
    return Result(
        tables={
            "model": tables.model_table(fit, evidence.p_sites),
            "fixed": tables.fixed_table(fit, evidence.adjustments),
            "site_effects": tables.site_table(fit),
            "variance": tables.variance_table(fit),
            "residuals": tables.residual_table(fit),
        },
        verdicts={NAME: model_verdict(record, fit, evidence)},
        checks=checks,
        units=record.units,
    )


def _order_notes(record: ModelRecord) -> list[str]:
    """Say what order AR(1) follows, or why the ladder does not try it."""
    data, ladder = record.data, record.options.ladder
    tied = f"{data.tied:,} of the {len(data):,} animals share their age with another at their site"
    if ladder and record.fit and not data.ordered_by_age:
        return [f"The model search does not try AR(1): {tied}, so it would follow the order of the rows."]
    if not record.chosen.model.ar1:
        return []
    if not data.tied:
        return ["AR(1) acts along age within a site. No ages are tied, so row order does not matter."]
    if ladder:
        return [
            f"AR(1) acts along age within a site. {tied}. The search puts those in a fixed random order; "
            "AR(1) chosen by hand keeps the file's order, so its estimates may differ."
        ]
    return [
        "AR(1) acts along row order: animals are sorted by age within a site, in the file's order within an "
        f"age. {tied}, so another order of the rows would give other estimates."
    ]


def _omission_note(omission: Omission, ladder: bool) -> str:
    opening = f"The hierarchical model leaves out {counted(omission.count, 'animal')}"
    if omission.own:
        return f"{opening} whose {omission.column} is not known."
    if omission.column:
        return f"{opening} from {listed(omission.sites)}, where {omission.column} has no value."
    return (
        f"{opening} of age 0: with t0 = 0 their fitted length is 0, where a power variance is undefined."
        + " Every model in the search leaves them out, so that they compare." * ladder
    )


def _left_out(omission: Omission) -> pd.DataFrame:
    reason = "age 0, where a power variance is undefined"
    if omission.column:
        reason = (
            f"its {omission.column} is not known" if omission.own else f"its site has no {omission.column}"
        )
    lines = pd.Series(omission.lines, dtype="int64")
    return pd.DataFrame(
        {"file": omission.file, "line": lines, "reason": f"hierarchical model only: {reason}"}
    )


def _option_notes(options: ModelOptions, model: HierarchicalModel) -> list[str]:
    """Say where the model is not just what the options spell out."""
    if options.ladder or options.preset:
        unused = {
            "random effects": options.random or options.diagonal,
            "covariates' places": options.covariate,
        }
        if options.ladder:
            unused |= {"variance function": options.variance, "AR(1) setting": options.ar1}
        names = [name for name, given in unused.items() if given]
        chooser = "model search" if options.ladder else "ready-made model"
        return [f"The {chooser} decides the {listed(names)}, in place of those given."] if names else []
    notes = []
    if not options.random:
        notes.append(f"No random effect was named, so the hierarchical model has {model.random_wording}.")
    placed = {covariate.column for covariate in model.covariates}
    if idle := [column for column in options.site_covariates if column not in placed]:
        notes.append(
            f"The hierarchical model does not use {listed(idle)}. A covariate enters on a parameter "
            "that you name, or through a ready-made model or the model search."
        )
    return notes

"""The hierarchical model and its bootstrap test, from animals and settings to a result."""

import json
from collections.abc import Iterable

import numpy as np
import pandas as pd

from analysis.growth.animals import Animals
from analysis.growth.drawing import thinned
from analysis.growth.hierarchical import diagnostics, estimates
from analysis.growth.hierarchical.bootstrap import covariate_tests
from analysis.growth.hierarchical.causes import Cause, simpler
from analysis.growth.hierarchical.checks import findings
from analysis.growth.hierarchical.fit import Fit
from analysis.growth.hierarchical.ladder import choose
from analysis.growth.hierarchical.model import Model
from analysis.growth.hierarchical.request import request_notes, requested_model, sample_for
from analysis.growth.hierarchical.sample import Sample
from analysis.growth.hierarchical.verdicts import bootstrap_verdict, model_verdict
from analysis.growth.settings import GrowthSettings
from analysis.results import Check, Result, Verdict
from analysis.work import QUIETLY, Work

NAME, TEST = "hierarchical", "hierarchical_test"
_ROW_ORDER = (
    "AR(1) acts along row order: animals are sorted by age within a site, in the file's order within an age."
)
_AFTER_LADDER = Check(
    "warning",
    "The ladder chose the covariates from these same data, so their p-values are too small. Treat them as "
    "leads, or test one covariate that you named beforehand.",
)


def hierarchical_model(animals: Animals, settings: GrowthSettings, work: Work = QUIETLY) -> Result:
    """The model that the settings ask for; or why there is none, and a simpler one to try."""
    model = requested_model(settings)
    sample, omissions = sample_for(animals, settings, model)
    model, outcome, rungs = choose(sample, model, settings, work.part(0, 0.95))
    notes = request_notes(settings, model) + [_ROW_ORDER] * (model.ar1 or settings.ladder)
    result = omissions.then(Result(tables={} if rungs is None else {"ladder": rungs}, notes=tuple(notes)))
    if isinstance(outcome, Cause):
        return result.then(_no_fit(sample, model, outcome, work.part(0.95, 1)))
    return result.then(_fitted(outcome, animals, settings))


def bootstrap_test(animals: Animals, settings: GrowthSettings, work: Work = QUIETLY) -> Result:
    model = requested_model(settings)
    model, fit, _ = choose(sample_for(animals, settings, model)[0], model, settings, work.part(0, 0.05))
    if isinstance(fit, Cause):
        return Result()
    if not model.covariates:
        return Result(verdicts={TEST: Verdict("The model has no covariate for the bootstrap to test.")})
    tests = covariate_tests(fit, settings.bootstrap_sets, settings.seed, work.part(0.05, 1))
    failed, sets = int(tests["failed"].sum()), int(tests["sets"].sum())
    text = f"In the bootstrap test of the covariates, {sets - failed:,} of {sets:,} simulated sets converged"
    if tests["p"].isna().any():
        check = Check("failed", f"{text}, and some covariates have no p-value. Simplify the model.")
    elif failed > 0.05 * sets:
        check = Check(
            "warning", f"{text}. The p-values rest on those alone; a simpler model would lose fewer."
        )
    else:
        check = Check("ok", f"{text}.")
    return Result(
        tables={"covariate_tests": tests},
        verdicts={TEST: bootstrap_verdict(model, tests)},
        checks={TEST: check},
    )


def declined(reason: str, offers: Iterable[tuple[str, dict[str, object]]] = ()) -> Result:
    """No model, with the reason and the changes of settings that would give one."""
    return Result(
        details={"hierarchical_offers": _offers(offers)},
        verdicts={NAME: Verdict("There is no hierarchical model.", reason)},
        checks={NAME: Check("failed", f"There is no hierarchical model. {reason}")},
        notes=(f"There is no hierarchical model. {reason}",),
    )


def _no_fit(sample: Sample, model: Model, cause: Cause, work: Work) -> Result:
    reason = f"The cause: {cause.name}. {cause.text}"
    if instead := simpler(sample, model, work):
        offer = (f"Fit the simpler model: {instead}", instead.choices())
        return declined(f"{reason} A simpler model converges: {instead}.", [offer])
    return declined(reason)


def _fitted(fit: Fit, animals: Animals, settings: GrowthSettings) -> Result:
    model, fixed, found = fit.model, estimates.fixed_table(fit), findings(fit)
    checks = {f"{NAME}_{finding.name}": finding.check for finding in found}
    if settings.ladder and model.covariates:
        checks[f"{NAME}_chosen"] = _AFTER_LADDER
    offers = [(finding.offer[0], finding.offer[1].choices()) for finding in found if finding.offer]
    tried = settings.covariate_columns if settings.ladder else ()
    sites = list(fit.sample.sites)
    positions = pd.Index(animals.all_sites or sites).get_indexer(sites)
    return Result(
        tables={
            "model": estimates.model_table(fit),
            "fixed": fixed,
            "site_effects": estimates.site_table(fit),
            "variance": estimates.variance_table(fit),
            "residuals": diagnostics.quartiles(fit),
        },
        details={
            "hierarchical_model": pd.DataFrame({"json": [model.to_json()]}),
            "hierarchical_typical": pd.DataFrame([fit.typical], columns=list(model.parameters)),
            "hierarchical_sites": diagnostics.by_site(fit).assign(position=np.maximum(positions, 0)),
            "hierarchical_covariates": fit.sample.covariates,
            "hierarchical_points": thinned(diagnostics.residual_rows(fit)),
            "hierarchical_quantiles": diagnostics.normal_quantiles(fit),
            "hierarchical_autocorrelation": diagnostics.autocorrelation(fit),
            "hierarchical_offers": _offers(offers),
        },
        verdicts={NAME: model_verdict(fit, fixed, animals.units, tried)},
        checks=checks,
        units=animals.units,
    )


def _offers(offers: Iterable[tuple[str, dict[str, object]]]) -> pd.DataFrame:
    rows = [(label, json.dumps(choices)) for label, choices in dict(offers).items()]
    return pd.DataFrame(rows, columns=["label", "choices"], dtype="str")

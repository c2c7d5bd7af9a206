"""The public tables of the hierarchical model."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.growth.hierarchical.bootstrap import CovariateTest
from analysis.growth.hierarchical.causes import FitFailure
from analysis.growth.hierarchical.estimates import (
    correlations,
    fixed_effects,
    joint_tests,
    site_sds,
    zero_variances,
)
from analysis.growth.hierarchical.evidence import PAdjustment
from analysis.growth.hierarchical.fit import HierarchicalFit
from analysis.growth.hierarchical.forms import to_standard
from analysis.growth.hierarchical.ladder import LadderStep, Rung
from analysis.growth.hierarchical.model import Covariate
from analysis.growth.hierarchical.residuals import QUARTILES, standardised
from analysis.growth.wording import SYMBOLS

_VARIANCE_WORDING = {
    "power": "Power of the fitted length, δ",
    "exp": "Exponential rate per unit of fitted length, δ",
    "constpower_constant": "Constant plus power: the constant, δ1",
    "constpower": "Constant plus power: the power, δ2",
}

_TEST_COLUMNS = ("low", "high", "df", "p")


def model_table(fit: HierarchicalFit, p_sites: float) -> pd.DataFrame:
    """One row: the model's size, likelihood and criteria, and the test that sites share one curve."""
    sizes = {"n": len(fit.data), "sites": len(fit.data.sites), "df": fit.df}
    numbers = {"loglik": fit.loglik, "aic": fit.aic, "bic": fit.bic, "sigma": fit.sigma}
    return pd.DataFrame(
        [{**numbers, **sizes, "form": fit.model.form, "description": str(fit.model), "p_sites": p_sites}]
    )


def fixed_table(fit: HierarchicalFit, adjustments: Mapping[Covariate, PAdjustment]) -> pd.DataFrame:
    """A row for each fixed effect, with its calibrated test, nlme's, and a covariate's adjusted p-value."""
    joint = joint_tests(fit)

    def of_covariate(covariate: Covariate) -> dict[str, float]:
        test = joint[covariate]
        adjusted = adjustments[covariate].applied_to(test.calibrated)
        return {"p_adjusted": adjusted, "p_joint": test.calibrated, "p_joint_published": test.published}

    return pd.DataFrame(
        {
            "term": effect.term,
            "estimate": effect.published.value,
            "se": effect.published.se,
            **{name: getattr(effect.calibrated, name) for name in _TEST_COLUMNS},
            **{f"{name}_published": getattr(effect.published, name) for name in _TEST_COLUMNS},
            "centre": effect.centre,
            **dict.fromkeys(("p_adjusted", "p_joint", "p_joint_published"), np.nan),
            **(of_covariate(effect.covariate.whole) if effect.covariate else {}),
        }
        for effect in fixed_effects(fit)
    )


def site_table(fit: HierarchicalFit) -> pd.DataFrame:
    """Each site's parameters under the model, its random effects, and what differs at each level."""
    model, columns = fit.model, _parameters(fit, fit.site_values)
    for name in model.random:
        varies = name not in zero_variances(fit)
        columns[f"effect_{name}"] = varies * (fit.site_values - fit.expected)[:, model.parameters.index(name)]
    at_levels = [_parameters(fit, fit.site_values + shift) for shift in fit.levels.shifts]
    for name in at_levels[0]:
        if any((each[name] != at_levels[0][name]).any() for each in at_levels):
            labelled = zip(fit.levels.keys, at_levels, strict=True)
            columns |= {f"{name}:{label}": each[name] for label, each in labelled}
    return pd.DataFrame({"site": fit.data.sites, "n": np.bincount(fit.data.site), **columns})


def _parameters(fit: HierarchicalFit, values: Floats) -> dict[str, Floats]:
    linf, k, t0 = to_standard(fit.model.form, values)
    return {"linf": linf, "k": k, "t0": t0, **dict(zip(fit.model.parameters, values.T, strict=True))}


def variance_table(fit: HierarchicalFit) -> pd.DataFrame:
    """A row for each parameter of the variation between and within sites."""
    rows = [(f"sd_{name}", sd, f"SD of {SYMBOLS[name]} between sites") for name, sd in site_sds(fit).items()]
    rows += [
        (f"correlation_{a}_{b}", value, f"Correlation of {SYMBOLS[a]} and {SYMBOLS[b]} between sites")
        for (a, b), value in correlations(fit).items()
    ]
    rows.append(("sigma", fit.sigma, "Residual scale, σ" if fit.model.variance else "Residual SD, σ"))
    rows += [(name, value, _VARIANCE_WORDING[name]) for name, value in fit.variance_parameters.items()]
    if fit.model.ar1:
        rows.append(("ar1", fit.rho, "Correlation of successive residuals, ρ"))
    return pd.DataFrame(rows, columns=["term", "estimate", "meaning"])


def residual_table(fit: HierarchicalFit) -> pd.DataFrame:
    """One row: the extremes and quartiles of the standardised residuals."""
    return pd.DataFrame([np.quantile(standardised(fit), list(QUARTILES.values()))], columns=list(QUARTILES))


def ladder_table(steps: Sequence[LadderStep], criterion: str) -> pd.DataFrame:
    """A row for each model tried, with how far it lies behind the best of its step."""
    rows = []
    for step in steps:
        added = len(step.rungs[0].model.covariates)
        title = f"Covariate {added + 1}" if step.part == "covariate" else step.part.capitalize()
        for rung in step.rungs:
            outcome = rung.outcome
            scores = {"status": outcome.cause.value} if isinstance(outcome, FitFailure) else asdict(outcome)
            label = _rung_label(step, rung)
            rows.append(
                {"step": title, "model": label, "chosen": rung.chosen, "status": "converged", **scores}
            )
    table = pd.DataFrame(rows, columns=["step", "model", "df", "loglik", "aic", "bic", "chosen", "status"])
    table.insert(6, "delta", table[criterion] - table.groupby("step")[criterion].transform("min"))
    return table.astype({"df": "Int64"})


def _rung_label(step: LadderStep, rung: Rung) -> str:
    model, standing = rung.model, step.rungs[0].model.covariates
    if step.part == "random effects":
        return model.random_wording
    if step.part == "variance":
        return model.variance_wording
    if step.part == "correlation":
        return "AR(1) residuals" if model.ar1 else "independent residuals"
    if added := [covariate for covariate in model.covariates if covariate not in standing]:
        return f"add {added[0]}"
    return "no further covariate" if standing else "no covariate"


def bootstrap_table(
    tests: Sequence[CovariateTest], adjustments: Mapping[Covariate, PAdjustment]
) -> pd.DataFrame:
    """A row for each covariate's likelihood-ratio test."""
    rows = [
        (t.covariate.term, t.chi2, t.p, t.p_chi2, t.sets, t.failed, adjustments[t.covariate].applied_to(t.p))
        for t in tests
    ]
    return pd.DataFrame(rows, columns=["term", "chi2", "p", "p_chi2", "sets", "failed", "p_adjusted"])

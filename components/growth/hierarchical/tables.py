"""The hierarchical model's tables."""

import pandas as pd

from analysis.growth.settings import GrowthSettings
from analysis.growth.wording import SYMBOLS
from analysis.results import Result
from analysis.wording import interval, listed, number
from components.blocks import DisplayColumn, DisplayTable, of_paper
from components.growth.hierarchical.view import ModelView

LOGLIK_HELP = "How well the model accounts for the lengths; higher is better. It is what R's nlme reports."
AIC_HELP = "Fit, less a penalty for each parameter. Lower is better; a difference under 2 is slight."
BIC_HELP = "Like AIC, with a heavier penalty, so it prefers simpler models. Lower is better."


def _term_names(view: ModelView) -> dict[str, str]:
    names = {name: view.parameter(name) for name in view.model.parameters}
    return names | {
        covariate.term: str(covariate)
        for whole in view.model.covariates
        for covariate in (whole, *whole.contrasts)
    }


def _adjusted_column(tests: pd.DataFrame) -> list[DisplayColumn]:
    """Left out where it would repeat the first p-value."""
    help_text = (
        "Also allows for the survey's design, a missing random effect and the number of effects tried."
    )
    differs = ((tests["p_adjusted"] - tests["p"]).abs() > 1e-9).any()
    return [DisplayColumn("p_adjusted", "p (adjusted)", "p", help_text)] if differs else []


def fixed_effects(view: ModelView, settings: GrowthSettings) -> DisplayTable:
    fixed = view.result.tables["fixed"]
    ranges = [interval(low, high) for low, high in zip(fixed["low"], fixed["high"], strict=True)]
    frame = fixed.assign(name=fixed["term"].map(_term_names(view)), interval=ranges)
    centres = dict.fromkeys(
        f"{on.column} = {on.levels[0] if on.levels else format(view.fit.matrices.centres[on.term], '.5g')}"
        for on in view.model.covariates
    )
    per_unit = "; a measurement's effect is per unit" * bool(view.fit.matrices.centres)
    whom = "animals" if view.model.factors else "a site"
    at = f" Parameters are for {whom} with {', '.join(centres)}{per_unit}." if centres else ""
    if any(len(on.contrasts) > 1 for on in view.model.covariates):
        at += " A category's adjusted p-value tests all its levels at once."
    adjusted = _adjusted_column(fixed)
    calibrated = "Calibrated: a site covariate has one observation a site, not one an animal."
    if view.model.factors:
        calibrated += f" {listed(view.model.factor_columns)}: tested by how well the sites agree."
    published = DisplayColumn(
        "p_published", "p (published)", "p", "nlme's Wald test. With few sites it is much too small."
    )
    choice = f" Report the {'adjusted' if adjusted else 'first'} p-value." * bool(
        adjusted or settings.paper_method
    )
    return DisplayTable(
        "fixed",
        "Fixed effects",
        frame,
        [
            DisplayColumn("name", "Term", "text"),
            DisplayColumn("estimate", "Estimate", digits=4),
            DisplayColumn("se", "SE", help="The standard error, as nlme gives it."),
            DisplayColumn("interval", "95% interval", "text", "From the same test as the first p-value."),
            DisplayColumn("p", "p", "p", calibrated),
            *of_paper(settings, published),
            *adjusted,
        ],
        f"What all sites share.{at}{choice}",
    )


def variance_parameters(view: ModelView) -> DisplayTable:
    columns = [DisplayColumn("meaning", "Parameter", "text"), DisplayColumn("estimate", "Estimate")]
    caption = "A variance function multiplies σ to give the residual SD." if view.model.variance else ""
    return DisplayTable(
        "variance", "Variation between and within sites", view.result.tables["variance"], columns, caption
    )


def site_effects(view: ModelView) -> DisplayTable:
    frame, levels, values = view.result.tables["site_effects"], view.fit.levels, []
    for name in dict.fromkeys(("linf", "k", *view.model.parameters)):
        at_levels = [
            DisplayColumn(f"{name}:{key}", f"{view.parameter(name)}, {' / '.join(each.values())}", digits=4)
            for key, each in zip(levels.keys, levels.names, strict=True)
            if f"{name}:{key}" in frame
        ]
        values += at_levels or [DisplayColumn(name, view.parameter(name), digits=4)]
    help_text = "The random effect: how far the site lies from what the fixed effects expect."
    effects = [
        DisplayColumn(f"effect_{name}", f"Effect on {SYMBOLS[name]}", help=help_text)
        for name in view.model.random
    ]
    columns = [
        DisplayColumn("site", "Site", "text"),
        DisplayColumn("n", "Animals", "integer"),
        *values,
        *effects,
    ]
    by = view.model.factor_columns
    caption = f"A parameter that depends on {listed(by)} has a column for each level." if by else ""
    return DisplayTable("site_effects", "Sites and their random effects", frame, columns, caption)


def residual_quartiles(result: Result) -> DisplayTable:
    headings = {
        "min": "Least",
        "q1": "Lower quartile",
        "median": "Median",
        "q3": "Upper quartile",
        "max": "Greatest",
    }
    return DisplayTable(
        "residuals",
        "Quartiles of the standardised residuals",
        result.tables["residuals"],
        [DisplayColumn(name, heading) for name, heading in headings.items()],
        "Normal scatter has a median of 0 and quartiles of ±0.67.",
    )


def ladder(rungs: pd.DataFrame, criterion: str) -> list[DisplayTable]:
    """In two parts, so that each is short enough to show whole."""
    late = rungs["step"].str.startswith("Covariate")
    parts = {"structure": rungs[~late], "covariates": rungs[late]}
    return [_rungs(name, part, criterion) for name, part in parts.items() if len(part)]


def _rungs(part: str, rungs: pd.DataFrame, criterion: str) -> DisplayTable:
    outcome = rungs["status"].replace("converged", "").mask(rungs["chosen"], "✓ chosen")
    tenths = {
        f"{name}_shown": [number(None) if pd.isna(value) else f"{value:,.1f}" for value in rungs[name]]
        for name in ("aic", "bic", "delta")
    }
    return DisplayTable(
        f"ladder_{part}",
        f"The search for the {part}",
        rungs.assign(outcome=outcome, **tenths),
        [
            DisplayColumn("step", "Step", "text"),
            DisplayColumn("model", "Model", "text"),
            DisplayColumn("df", "Parameters", "integer"),
            DisplayColumn("aic_shown", "AIC", "text", AIC_HELP),
            DisplayColumn("bic_shown", "BIC", "text", BIC_HELP),
            DisplayColumn(
                "delta_shown", f"Δ{criterion.upper()}", "text", "How far behind the best of its step."
            ),
            DisplayColumn("outcome", "Outcome", "text", "Chosen, or why the model has no fit."),
        ],
        f"Each step keeps the model with the lowest {criterion.upper()}, and the next builds on it.",
    )


def bootstrap_tests(view: ModelView) -> DisplayTable:
    tests = view.result.tables["covariate_tests"]
    return DisplayTable(
        "covariate_tests",
        "Parametric-bootstrap tests",
        tests.assign(name=tests["term"].map(_term_names(view))),
        [
            DisplayColumn("name", "Covariate", "text"),
            DisplayColumn(
                "chi2", "Likelihood ratio", help="Twice the log-likelihood that the covariate adds."
            ),
            DisplayColumn(
                "p", "p", "p", "How often sets simulated without the covariate gave as large a ratio."
            ),
            DisplayColumn(
                "p_chi2", "p (χ²)", "p", "The textbook approximation. With few sites it is too small."
            ),
            *_adjusted_column(tests),
            DisplayColumn("sets", "Sets", "integer"),
            DisplayColumn("failed", "Not converged", "integer", "These sets do not count towards p."),
        ],
        "Each covariate is tested against the same model without it.",
    )

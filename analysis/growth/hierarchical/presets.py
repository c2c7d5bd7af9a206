"""The thesis's two models from one run, for comparison (Pignotti 2013, Tables 5.1 to 5.4)."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from analysis.growth.animals import Animals
from analysis.growth.hierarchical.options import ModelOptions
from analysis.growth.hierarchical.report import NAME, report_model
from analysis.growth.hierarchical.residuals import QUARTILES
from analysis.growth.hierarchical.steps import ModelRecord, UnsupportedCurve, fit_hierarchical
from analysis.results import Check, Result, Verdict
from analysis.work import Work

PresetRecords = Mapping[str, ModelRecord | UnsupportedCurve]

PRESET_TITLES = {"standard": "Standard model", "c": "c model"}
_STACKED = ("fixed", "site_effects", "variance", "ladder")
# A difference in AIC or BIC below this is slight.
_SLIGHT = 2


def fit_presets(animals: Animals, options: ModelOptions, work: Work) -> PresetRecords:
    """Fit each preset to the same animals, just as if it were chosen alone."""
    return {
        preset: fit_hierarchical(
            animals, replace(options, preset=preset), work.part(place / 2, (place + 1) / 2)
        )
        for place, preset in enumerate(PRESET_TITLES)
    }


def report_presets(records: PresetRecords) -> Result:
    """Stack the models' tables, give each one's verdict, and say which fits better."""
    results = {preset: report_model(record) for preset, record in records.items()}
    if isinstance(first := records["standard"], UnsupportedCurve):
        return results["standard"]
    tables = {"presets": _criteria(results)}
    for name in _STACKED:
        if parts := {preset: each.tables[name] for preset, each in results.items() if name in each.tables}:
            tables[f"preset_{name}"] = (
                pd.concat(parts, names=["preset"]).reset_index(0).reset_index(drop=True)
            )
    verdicts = {NAME: _comparison(tables["presets"], first.options.criterion)}
    for preset, result in results.items():
        own = result.verdicts[NAME]
        verdicts[f"{NAME}_{preset}"] = replace(own, sentence=f"{PRESET_TITLES[preset]}: {own.sentence}")
    merged = results["standard"].then(results["c"])
    # A model's failure is told, with its title, by its verdict and its check.
    failures = {each.checks[NAME].text for each in results.values() if NAME in each.checks}
    notes = tuple(note for note in merged.notes if note not in failures)
    return replace(merged, tables=tables, verdicts=verdicts, checks=_checks(results), notes=notes)


def _criteria(results: Mapping[str, Result]) -> pd.DataFrame:
    rows = [
        {"preset": preset, **result.tables["model"].iloc[0], **result.tables["residuals"].iloc[0]}
        if "model" in result.tables
        else {"preset": preset}
        for preset, result in results.items()
    ]
    columns = ["preset", "description", "n", "sites", "df", "loglik", "aic", "bic", "sigma", *QUARTILES]
    return pd.DataFrame(rows).reindex(columns=columns)


def _comparison(criteria: pd.DataFrame, criterion: str) -> Verdict:
    scores, name = criteria.set_index("preset")[criterion].dropna().sort_values(), criterion.upper()
    if scores.empty:
        return Verdict("Neither ready-made model has a fit.")
    if len(scores) == 1:
        return Verdict(f"Only the {scores.index[0]} model has a fit, so the two cannot be compared.")
    lead = scores.iloc[1] - scores.iloc[0]
    detail = (
        f"{name} is {scores['standard']:,.1f} for the standard model and {scores['c']:,.1f} for the c model. "
        "Each model's p-values take it as the only one tried."
    )
    if lead < _SLIGHT:
        return Verdict("The standard model and the c model fit about equally well.", detail)
    detail += (
        f" Where they disagree, doubt the {scores.index[1]} model: its effects may be on the wrong parameter."
    )
    return Verdict(f"The {scores.index[0]} model fits better, by {lead:,.1f} {name}.", detail)


def _checks(results: Mapping[str, Result]) -> dict[str, Check]:
    """What holds for both models is said once."""
    checks = {}
    for preset, result in results.items():
        for name, check in result.checks.items():
            if all(other.checks.get(name) == check for other in results.values()):
                checks[name] = check
            else:
                checks[f"{name}_{preset}"] = Check(check.status, f"{PRESET_TITLES[preset]}: {check.text}")
    return checks

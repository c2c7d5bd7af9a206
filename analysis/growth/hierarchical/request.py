"""From the settings and the tidy animals to a model and its sample."""

from dataclasses import replace

import pandas as pd

from analysis.errors import InputError
from analysis.growth.animals import Animals
from analysis.growth.hierarchical.model import Covariate, Model
from analysis.growth.hierarchical.sample import Sample
from analysis.growth.hierarchical.settings import FORM_PARAMETERS, column_and_centre
from analysis.growth.settings import GrowthSettings
from analysis.growth.wording import SYMBOLS
from analysis.results import Result, nothing_left_out
from analysis.wording import counted, listed


def covariates_for(settings: GrowthSettings, form: str) -> tuple[Covariate, ...]:
    """The site covariates on each parameter that a preset gives them to, or that the ladder may."""
    targets = ("c",) if settings.preset == "c" else FORM_PARAMETERS[form]
    return tuple(Covariate(name, *named) for name in targets for named in settings.site_covariates.items())


def requested_model(settings: GrowthSettings) -> Model:
    """The model as far as the settings fix it; the ladder or the standard preset chooses the rest."""
    model = Model(form=settings.preset or settings.form, free_t0=settings.t0 == "free")
    if settings.ladder:
        return model
    model = replace(model, variance=settings.variance, ar1=settings.ar1)
    if settings.preset:
        return replace(model, random=model.parameters[:2], covariates=covariates_for(settings, model.form))

    spelled = [text.split("=", 1) for text in settings.covariate]
    named = [Covariate(name, *column_and_centre(column)) for name, column in spelled]
    covariates = tuple({covariate.term: covariate for covariate in named}.values())
    _require_parameters(model, [*settings.random, *(covariate.parameter for covariate in covariates)])
    wanted = settings.random or [covariate.parameter for covariate in covariates] or model.parameters[:1]
    random = tuple(name for name in model.parameters if name in wanted)
    return replace(
        model, random=random, covariates=covariates, diagonal=settings.diagonal and len(random) > 1
    )


def _require_parameters(model: Model, names: list[str]) -> None:
    for name in names:
        if name == "t0" and not model.free_t0:
            raise InputError(
                "t0 is fixed at 0, so it cannot differ between sites.",
                setting="t0",
                answers={"free": "Estimate t0"},
            )
        if name not in model.parameters:
            forms = {form: pair for form, pair in FORM_PARAMETERS.items() if {*names} <= {*pair, "t0"}}
            raise InputError(
                f"The curve is written with {listed(model.parameters)}, so it has no {name} for a random "
                "effect or a covariate.",
                setting="form" if forms else "random",
                answers={
                    form: f"Write it with {listed(map(SYMBOLS.get, pair))}" for form, pair in forms.items()
                },
            )


def sample_for(animals: Animals, settings: GrowthSettings, model: Model) -> tuple[Sample, Result]:
    """The animals that the model can use, with the notes and lines of any that it cannot."""
    rows, notes, left_out = animals.rows, [], [nothing_left_out()]
    used = settings.covariate_columns if settings.ladder else [on.column for on in model.covariates]
    for column in dict.fromkeys(used):
        lacking = ~rows["site"].isin(animals.covariates[column].dropna().index)
        if lacking.any():
            notes.append(
                f"The hierarchical model leaves out {counted(int(lacking.sum()), 'animal')} from "
                f"{listed(rows['site'][lacking].unique())}, where {column} has no value."
            )
            left_out.append(_left_out(animals, rows[lacking], f"its site has no {column}"))
            rows = rows[~lacking]
    newborn = rows["age"] == 0
    if not model.free_t0 and (model.has_power or settings.ladder) and newborn.any():
        notes.append(
            f"The hierarchical model leaves out {counted(int(newborn.sum()), 'animal')} of age 0: with t0 = "
            "0 their fitted length is 0, where a power variance is undefined."
            + " Every rung of the ladder leaves them out, so that the rungs compare."
            * settings.ladder
        )
        left_out.append(_left_out(animals, rows[newborn], "age 0, where a power variance is undefined"))
        rows = rows[~newborn]
    record = Result(notes=tuple(notes), left_out=pd.concat(left_out, ignore_index=True))
    return Sample.of(rows, animals.covariates), record


def _left_out(animals: Animals, rows: pd.DataFrame, reason: str) -> pd.DataFrame:
    lines = animals.lines[animals.lines.index.isin(rows.index)]
    return pd.DataFrame({"file": animals.file, "line": lines, "reason": f"hierarchical model only: {reason}"})


def request_notes(settings: GrowthSettings, model: Model) -> list[str]:
    """Where the model is not just what the settings spell out."""
    if settings.ladder or settings.preset:
        unused = {
            "random effects": settings.random or settings.diagonal,
            "covariates' places": settings.covariate,
        }
        if settings.ladder:
            unused |= {"variance function": settings.variance, "AR(1) setting": settings.ar1}
        names = [name for name, given in unused.items() if given]
        chooser = "ladder" if settings.ladder else "preset"
        return [f"The {chooser} decides the {listed(names)}, in place of those given."] if names else []
    notes = []
    if not settings.random:
        notes.append(f"No random effect was named, so the hierarchical model has {model.random_wording}.")
    placed = {covariate.column for covariate in model.covariates}
    if idle := [column for column in settings.covariate_columns if column not in placed]:
        notes.append(
            f"The hierarchical model does not use {listed(idle)}. A site covariate enters on a parameter "
            "that you name, or through a preset or the ladder."
        )
    return notes

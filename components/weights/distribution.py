"""The Distribution tab: the two models of the weight of one animal."""

import pandas as pd

from analysis.results import Result, Verdict
from analysis.weights.haul_effect import HaulModel
from analysis.weights.settings import WeightsSettings
from analysis.weights.steps.one_case import CaseSimulation
from analysis.weights.wording.verdicts import weight_in
from analysis.wording import number, p_statement, p_value
from components.blocks import Block, Download, Folded, Stat, Stats, Text, folded, of_paper
from components.weights.figures import density_figure
from components.weights.one_case import findings_in, models_figure
from components.weights.tables import HELP, limits
from service.analyses import weights as steps

_PARAMETERS = {
    "shape": "Shape ν",
    "scale": "Scale α",
    "k": "Growth limit k",
    "xi": "Fluctuation ξ",
    "mean": "Mean weight",
}


def distribution_section(result: Result, settings: WeightsSettings) -> list[Block]:
    case, fit = findings_in(result), steps.FIT.finished_in(result)
    if case.haul_model is None:
        return [Text(f"There is no fit: {case.status}.", "quiet")]
    model, simulation = case.haul_model, steps.SIMULATION.record_in(result)
    mean = f"{number(model.mean)} {fit.unit or ''}".rstrip()
    fitted = "the before" if settings.before else "all"
    if settings.controlled and settings.baseline == "own":
        fitted = "the treated before"
    pooled, by_animal = case.mean_before.value, ""
    if model.differs_from(pooled):
        by_animal = (
            f" The mean of all animals is {weight_in(number(pooled), fit.unit)}, because the large catches "
            f"hold {'lighter' if pooled < model.mean else 'heavier'} ones."
        )
    answer = Verdict(
        f"{case.population.named(case.species, case.region)}: counting every haul alike, animals weigh about "
        f"{mean}, and differ from one another by about {model.cv_individual:.0%} of that (one SD).",
        f"From the model with a haul effect, fitted to {fitted} samples.{by_animal}",
    )
    return [
        answer,
        *([models_figure(result, settings, "model-pp-plots")] if case.compared or fit.points is None else []),
        Folded("The model with a haul effect", _haul_stats(model, simulation, fit.unit, settings)),
        *folded("The paper's gamma model", of_paper(settings, *_gamma_model(result, settings))),
    ]


def _gamma_model(result: Result, settings: WeightsSettings) -> list[Block]:
    case, fit, blocks = findings_in(result), steps.FIT.finished_in(result), list[Block]()
    if case.fit is None or fit.points is None:
        return blocks
    if case.p_fit >= settings.fit_level:
        units = dict.fromkeys(("scale", "k", "mean"), f" {fit.unit or ''}".rstrip())
        stats = [
            Stat(
                _PARAMETERS[name], number(one.value) + units.get(name, ""), limits(*one.interval), HELP[name]
            )
            for name, one in fit.parameters.items()
        ]
        blocks += [Stats(stats), density_figure(case.fit, fit.after_fit, fit.unit)]
        if case.diagnostics.rounding[0].coarse:
            blocks.append(Text(result.checks["rounding"].text, "warning"))
    elif pd.isna(case.p_fit):
        blocks.append(Text("Its parameters will follow, if it passes the test of its fit.", "quiet"))
    else:
        blocks.append(
            Text(
                f"It is rejected ({p_statement(case.p_fit)}), so its shape ν, growth limit k and "
                "fluctuation ξ say nothing about these animals. The exported tables keep them, for "
                "comparison with the paper."
            )
        )
    return [*blocks, Download("samples", "Download the samples and their P-P points", fit.points)]


def _haul_stats(
    model: HaulModel, simulation: CaseSimulation | None, unit: str | None, settings: WeightsSettings
) -> list[Block]:
    p = simulation.p_haul_fit if simulation else None
    stats = [
        Stat("Mean weight μ", f"{number(model.mean)} {unit or ''}".rstrip(), help=HELP["mean_weight"]),
        Stat("CV overall", number(model.cv_individual, 2), "of individuals", help=HELP["cv_individual"]),
    ]
    if model.separable:
        stats += [
            Stat("CV within", number(model.cv_within, 2), "one haul", help=HELP["cv_within"]),
            Stat("CV between", number(model.cv_between, 2), "hauls", help=HELP["cv_between"]),
            Stat("Between hauls", f"{model.between_share:.0%}", "of the variance", HELP["between_share"]),
        ]
        advice = "The split between the two CVs is rough: it rests on how the scatter narrows with the count."
        advice += " A CV of 0 is one too small to detect." * (min(model.cv_within, model.cv_between) < 1e-3)
    else:
        advice = (
            "Every sample has the same count, so variation within and between hauls cannot be told apart."
        )
    if p is not None and p < settings.fit_level:
        advice += " This model is rejected, as is usual with many samples. It describes; it tests nothing."
    return [
        Stats([*stats, Stat("Fit p", p_value(p), help="A small value means that this model does not fit.")]),
        Text(advice, "quiet"),
    ]

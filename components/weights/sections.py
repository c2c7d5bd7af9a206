"""The sections of the weights page and report."""

import pandas as pd

from analysis.results import Result, Verdict
from analysis.weights.findings import OK, CaseFindings
from analysis.weights.haul_effect import HaulModel
from analysis.weights.settings import WeightsSettings
from analysis.weights.steps.one_case import CaseFit, CaseSimulation
from analysis.weights.steps.trend import TREND
from analysis.weights.wording.summary import SUMMARY
from analysis.weights.wording.verdicts import verdict_words, weight_in
from analysis.wording import MISSING, number, p_statement, p_value
from components import theme
from components.blocks import Action, Block, Download, Figure, Folded, Stat, Stats, Text, folded, of_paper
from components.presentation import Presentation, Section
from components.weights import tables
from components.weights.figures import (
    density_figure,
    parts_figure,
    power_figure,
    recovery_figure,
    years_figure,
)
from components.weights.methods import REFERENCES, methods
from components.weights.overview_figures import forest_figure, growth_figure
from components.weights.pp_plots import COLOURS, PpPanel, affected_figure, pp_figure, reads_as
from components.weights.tables import HELP, limits
from service.analyses import weights as steps
from surveys.views.weights_design import worded_side

_PARAMETERS = {
    "shape": "Shape ν",
    "scale": "Scale α",
    "k": "Growth limit k",
    "xi": "Fluctuation ξ",
    "mean": "Mean weight",
}


def _findings(result: Result) -> CaseFindings:
    """The chosen case, with its tests once they have run."""
    return (steps.SIMULATION.record_in(result) or steps.FIT.finished_in(result)).findings


def _main(result: Result, settings: WeightsSettings) -> list[Block]:
    if not settings.one_case:
        return _trend(result) + _overview(result, settings) + _parts(result)
    case = _findings(result)
    fit, blocks = steps.FIT.finished_in(result), list[Block]()
    if fit.years and settings.period:
        serial = case.replication.over_time is not case.replication.years
        blocks.append(years_figure(result.tables["years"], settings.period, fit.unit, serial=serial))
    blocks += _trend(result)
    if fit.points is not None:
        blocks += _pp_plots(result, settings, second=bool(blocks))
    elif not case.compared:
        blocks += [
            Text(check.text, "warning") for check in result.checks.values() if check.status == "failed"
        ]
    if case.compared:
        blocks += of_paper(settings, *_effect_stats(case))
    blocks += _parts(result)
    if not settings.compares:
        blocks = [*_ask_for_periods(fit, settings), *blocks]
    if case.status != OK and (settings.species or settings.region):
        blocks.append(Text("“All species” lists the cases that can be analysed.", "quiet"))
    return blocks


def _pp_plots(result: Result, settings: WeightsSettings, *, second: bool) -> list[Block]:
    """The P-P plots, folded where they are the `second` picture or would seem to contradict the headline."""
    case, points = _findings(result), steps.FIT.finished_in(result).points
    assert points is not None
    if not case.compared:
        figure = _models_figure(result, settings, "pp-plots")
    else:
        figure = _change_figure(result, settings)
        observed = [points["observed"][points["phase"] == phase] for phase in ("before", "after")]
        if case.net and not reads_as(case.headline_ratio.value, *observed):
            return [Folded("The treated samples alone, without the controls", [figure])]
    return [Folded("P-P plots", [figure])] if second and not settings.paper_method else [figure]


def _trend(result: Result) -> list[Block]:
    if not (trend := steps.TREND.record_in(result)) or TREND not in result.verdicts:
        return []
    figure = years_figure(result.tables["years"], "Year", trend.unit, slope=trend.slope.value)
    return [result.verdicts[TREND], figure]


def _parts(result: Result) -> list[Block]:
    if not (parts := steps.PARTS.record_in(result)):
        return []
    figure = parts_figure(result.tables["parts"], net=parts.net)
    return [Folded("Smaller, or thinner?", [result.verdicts["parts"], figure])]


def _ask_for_periods(fit: CaseFit, settings: WeightsSettings) -> list[Block]:
    """Whoever has chosen controls wants a comparison, and must not take the headline for one."""
    if fit.one_period:
        return []
    control = "period" if not settings.period else "after" if settings.before else "before"
    button = Action("Test for a change: choose before and after", {}, control=control)
    if not (settings.treated and settings.controls):
        return [button]
    text = (
        f"Nothing is compared yet: this describes the treated samples ({worded_side(settings.treated)}) "
        "alone. Choose which years or periods came before the change, and which after."
    )
    return [Text(text, "warning"), button]


def _gamma_panel(result: Result, phase: str, title: str) -> PpPanel:
    points, simulation = steps.FIT.finished_in(result).points, steps.SIMULATION.record_in(result)
    assert points is not None
    envelope = simulation.envelopes.get(phase) if simulation else None
    return PpPanel(title, points[points["phase"] == phase], COLOURS[phase], envelope)


def _change_figure(result: Result, settings: WeightsSettings) -> Figure:
    case = _findings(result)
    before = _gamma_panel(result, "before", _period("Before", settings.before))
    after = _gamma_panel(result, "after", _period("After", settings.after))
    title, each = "P-P plots", "Each point is a sample, placed by the before fit."
    if settings.controlled:
        title = "P-P plots of the treated samples alone"
        each = "Each point is a treated sample, placed by the before fit; the controls are not shown."
    reading = "After points below the diagonal are lighter than before, and above it heavier."
    if case.p_fit < settings.fit_level:
        after = after._replace(reference=before.points)
        reading = (
            "That fit is poor, so compare the after points with the blue before line, not the diagonal: "
            "below it is lighter, and above it heavier."
        )
    if test := case.replication.deciding:
        after = after._replace(envelope=None)
        reading += f" Only the before points get a band, as it ignores how {test.name} differ."
    return pp_figure(
        "pp-plots", title, [before, after], steps.FIT.finished_in(result).unit, f"{each} {reading}"
    )


def _models_figure(result: Result, settings: WeightsSettings, name: str) -> Figure:
    fit, simulation = steps.FIT.finished_in(result), steps.SIMULATION.record_in(result)
    gamma = fit.points is not None and (settings.paper_method or fit.haul_points is None)
    panels = [_gamma_panel(result, "before", "The paper's model")] if gamma else []
    caption = "Each point is a sample, placed by the model. Points near the diagonal agree with it."
    if fit.haul_points is not None:
        envelope = simulation.haul_envelope if simulation else None
        panels.append(PpPanel("With a haul effect", fit.haul_points, theme.GREEN, envelope))
    if fit.findings.diagnostics.steps[0]:
        caption += " The haul model places a rounded weight at random within its interval, zeros too."
    title = "P-P plots of the two models" if len(panels) > 1 else "P-P plot of the model"
    return pp_figure(name, title, panels, fit.unit, caption)


def _period(name: str, values: tuple[str, ...]) -> str:
    words = worded_side(values)
    if name.casefold() in words.casefold() and len(words) < 25:
        return words[0].upper() + words[1:]
    return f"{name}: {words}" if len(words) < 25 else name


def _effect_stats(case: CaseFindings) -> list[Block]:
    test = case.replication.deciding

    def pooled(label: str, name: str, value: float, low: float, high: float) -> Stat:
        # An interval from samples would contradict one that allows for years or plots.
        return Stat(label, number(value), "over all animals" if test else limits(low, high), HELP[name])

    stats = [
        pooled(
            "Weight ratio", "weight_ratio", case.weight_ratio, case.weight_ratio_low, case.weight_ratio_high
        )
    ]
    if case.net:
        sizes = f"n = {case.n_controls:,} and {case.n_controls_after:,}"
        stats += [
            Stat("Controls' ratio", number(case.control_ratio), sizes, HELP["control_ratio"]),
            pooled("Net of controls", "net_ratio", case.net_ratio, case.net_ratio_low, case.net_ratio_high),
        ]
    if test:
        label = "Typical net ratio" if test.net else "Typical ratio"
        ratio = test.ratio
        stats.insert(0, Stat(label, number(ratio.value), limits(*ratio.interval), HELP["typical_ratio"]))
    label = "Treated alone" if case.net and not test else "Verdict"
    p = p_statement(case.p_verdict) if case.effect else ""
    stats.append(Stat(label, verdict_words(case).capitalize() or MISSING, p, HELP["effect"]))
    published = f"published {p_value(case.p_fit_published)}" if pd.notna(case.p_fit) else ""
    stats.append(Stat("Gamma fit p", p_value(case.p_fit), published, HELP["p_fit"]))
    why = (
        "The headline gives the first ratio, for a typical sample. Large catches sway those over all animals."
    )
    return [Stats(stats), *[Text(why, "quiet")] * bool(test)]


def _tests(result: Result, settings: WeightsSettings) -> list[Block]:
    case = _findings(result)
    if not (case.compared or (case.fit and settings.paper_method)):
        return [Text(f"Nothing to test: {case.status}.", "quiet")]
    means = [tables.mean_tests_table(case)] if case.compared else []
    lattice = [] if case.lattice is None else [tables.lattice_table(case.lattice)]
    others = of_paper(settings, *means, *lattice)
    return [tables.answers_table(case, settings), *folded("The paper's other tests", others)]


def _distribution(result: Result, settings: WeightsSettings) -> list[Block]:
    case, fit = _findings(result), steps.FIT.finished_in(result)
    if case.haul_model is None:
        return [Text(f"There is no fit: {case.status}.", "quiet")]
    model, simulation = case.haul_model, steps.SIMULATION.record_in(result)
    mean = f"{number(model.mean)} {fit.unit or ''}".rstrip()
    fitted = "the before" if settings.before else "all"
    if settings.controlled and settings.baseline == "own":
        fitted = "the treated before"
    pooled, by_animal = case.mean_before.value, ""
    if abs(model.mean / pooled - 1) > 0.01:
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
        *(
            [_models_figure(result, settings, "model-pp-plots")]
            if case.compared or fit.points is None
            else []
        ),
        Folded("The model with a haul effect", _haul_stats(model, simulation, fit.unit, settings)),
        *folded("The paper's gamma model", of_paper(settings, *_gamma_model(result, settings))),
    ]


def _gamma_model(result: Result, settings: WeightsSettings) -> list[Block]:
    case, fit, blocks = _findings(result), steps.FIT.finished_in(result), list[Block]()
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


def _overview(result: Result, settings: WeightsSettings) -> list[Block]:
    record = steps.CASES.record_in(result) or steps.ALL_SPECIES.record_in(result)
    if record is None:
        return []
    cases = result.tables["cases"]
    blocks: list[Block] = [result.verdicts[SUMMARY]] if SUMMARY in result.verdicts else []
    if cases["weight_ratio"].notna().any():
        blocks.append(forest_figure(cases, settings))
    table = [tables.all_cases_table(cases, settings)] if (cases["n"] >= settings.min_samples).any() else []
    blocks += folded("Every case in numbers", table) if cases["weight_ratio"].notna().any() else table
    if record.affected:
        blocks.append(Folded("P-P plots of the changes", [affected_figure(record.affected)]))
    if settings.paper_method and (cases["p_fit"] >= settings.fit_level).any():
        blocks.append(Folded("The gamma model across cases", [growth_figure(cases, record.unit, settings)]))
    if (cases["status"] != OK).any():
        blocks.append(Folded("Cases left out", [tables.left_out_table(cases, settings)]))
    return blocks


def _recovery(result: Result, settings: WeightsSettings) -> list[Block]:
    if not (record := steps.RECOVERY.record_in(result)):
        return []
    table = result.tables["recovery"]
    columns = {"period": settings.period, "treatment": settings.treatment}
    figures = [
        recovery_figure(table, across, column, record.replicates)
        for across, column in columns.items()
        if column and table.loc[table["across"] == across, "label"].nunique() > 1
    ]
    numbers = [tables.recovery_table(table, replicated=bool(record.replicates))] if len(table) else []
    return [
        result.verdicts["recovery"],
        *figures[:1],
        *folded("By treatment", figures[1:]),
        *folded("The ratios in numbers", numbers),
    ]


def _plan(result: Result, settings: WeightsSettings) -> list[Block]:
    if "power" not in result.tables:
        return [result.verdicts["plan"]] if "plan" in result.verdicts else []
    table = result.tables["power"]
    return [
        result.verdicts["plan"],
        power_figure(table, settings),
        Download("power", "Download the curve", table),
    ]


def _remedies(result: Result, settings: WeightsSettings) -> dict[str, list[Action]]:
    found = {
        "fit": [Action("See the model with a haul effect", {"tab": "distribution"})],
        "weight_units": [Action("Choose which hauls count", {}, control="filter")],
        "controls": [Action("Choose the controls", {}, control="controls")],
        "tests disagree": [Action("See the tests", {"tab": "tests"})],
    }
    if not settings.controlled:
        found["unsteady before"] = found["drift"] = [Action("Choose controls", {}, control="treatment")]
    if settings.before:
        found["samples"] = [Action("Widen the periods", {}, control="before")]
    return found


def _one_case(settings: WeightsSettings) -> bool:
    return settings.one_case


def _has_tests(settings: WeightsSettings) -> bool:
    return settings.one_case and (settings.compares or settings.paper_method)


_GAMMA_COLUMNS = (
    *("shape", "scale", "k", "xi", "w2", "w2_after", "p_fit", "p_fit_se"),
    *("p_welch", "p_student", "t_welch", "t_student"),
)

PRESENTATION: Presentation[WeightsSettings] = Presentation(
    main=Section(
        "weights",
        "Weights",
        _main,
        steps=(steps.FIT, steps.TREND, steps.SIMULATION, steps.PARTS, *steps.CASES),
    ),
    tabs=(
        Section("tests", "Tests", _tests, applies=_has_tests),
        Section(
            "all_species",
            "All species",
            _overview,
            steps=tuple(steps.ALL_SPECIES),
            implies={"all_species": True},
            applies=lambda settings: settings.one_case and bool(settings.species or settings.region),
        ),
        Section("distribution", "Distribution", _distribution, applies=_one_case),
        Section(
            "recovery",
            "Recovery",
            _recovery,
            steps=(steps.RECOVERY,),
            implies={"recovery": True},
            applies=lambda settings: settings.one_case and settings.compares,
        ),
        Section("plan", "Plan", _plan, steps=(steps.PLAN,), implies={"plan": True}, applies=_one_case),
    ),
    methods=methods,
    references=REFERENCES,
    remedies=_remedies,
    urgent=("weight_units",),
    of_paper=("parameters", *(f"cases.{name}" for name in _GAMMA_COLUMNS)),
)

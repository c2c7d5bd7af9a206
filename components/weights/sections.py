"""The sections of the weights page and report."""

import pandas as pd

from analysis.results import Result
from analysis.weights.effect import CLASSES
from analysis.weights.findings import OK, CaseFindings
from analysis.weights.settings import WeightsSettings
from analysis.weights.wording.summary import SUMMARY
from analysis.wording import MISSING, number, p_statement, p_value
from components.blocks import Block, Download, Stat, Stats, Text
from components.presentation import Presentation, Section
from components.weights import tables
from components.weights.figures import density_figure, power_figure, recovery_figure
from components.weights.methods import REFERENCES, methods, worded_values
from components.weights.overview_figures import forest_figure, growth_figure
from components.weights.pp_plots import affected_figure, pp_figure
from components.weights.tables import HELP, limits
from service.analyses import weights as steps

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
        return _overview(result, settings)
    case = _findings(result)
    fit, simulation = steps.FIT.finished_in(result), steps.SIMULATION.record_in(result)
    blocks: list[Block] = []
    if fit.points is not None:
        titles = {"before": _period("Before", settings.before) if settings.before else "All samples"}
        titles |= {"after": _period("After", settings.after)} if case.compared else {}
        envelopes, rejected = simulation.envelopes if simulation else {}, case.p_fit < settings.fit_level
        blocks.append(pp_figure(fit.points, envelopes, titles, unit=fit.unit, rejected=rejected))
    if case.compared:
        blocks.append(_effect_stats(case))
    elif fit.points is None:
        blocks += [
            Text(check.text, "warning") for check in result.checks.values() if check.status == "failed"
        ]
    if not settings.compares:
        blocks.append(
            Text("To test for a change, choose a period and which values are before and after.", "quiet")
        )
    if case.status != OK and (settings.species or settings.region):
        blocks.append(Text("“All species” lists the cases that can be analysed.", "quiet"))
    return blocks


def _period(name: str, values: tuple[str, ...]) -> str:
    words = worded_values(values)
    if name.casefold() in words.casefold() and len(words) < 25:
        return words[0].upper() + words[1:]
    return f"{name}: {words}" if len(words) < 25 else name


def _effect_stats(case: CaseFindings) -> Stats:
    own, net = (
        limits(case.weight_ratio_low, case.weight_ratio_high),
        limits(case.net_ratio_low, case.net_ratio_high),
    )
    stats = [Stat("Weight ratio", number(case.weight_ratio), own, HELP["weight_ratio"])]
    if pd.notna(case.net_ratio):
        sizes = f"n = {case.n_controls:,} and {case.n_controls_after:,}"
        stats += [
            Stat("Controls' ratio", number(case.control_ratio), sizes, HELP["control_ratio"]),
            Stat("Net of controls", number(case.net_ratio), net, HELP["net_ratio"]),
        ]
    if case.effect:
        evidence = f"{CLASSES[case.effect]}, {p_statement(case.p_verdict)}"
        stats.append(Stat("Effect class", case.effect, evidence, HELP["effect"]))
    else:
        stats.append(Stat("Effect class", MISSING, help=HELP["effect"]))
    published = f"published {p_value(case.p_fit_published)}" if pd.notna(case.p_fit) else ""
    return Stats([*stats, Stat("Gamma fit p", p_value(case.p_fit), published, HELP["p_fit"])])


def _tests(result: Result, settings: WeightsSettings) -> list[Block]:
    case = _findings(result)
    blocks: list[Block] = []
    if case.fit or case.compared:
        blocks.append(tables.answers_table(case, settings))
    if case.compared:
        blocks.append(tables.mean_tests_table(case))
    if case.lattice is not None:
        blocks.append(tables.lattice_table(case.lattice))
    return blocks or [Text(f"Nothing to test: {case.status}.", "quiet")]


def _distribution(result: Result, settings: WeightsSettings) -> list[Block]:
    case = _findings(result)
    fit = steps.FIT.finished_in(result)
    if case.fit is None or fit.points is None:
        return [Text(f"There is no fit: {case.status}.", "quiet")]
    units = dict.fromkeys(("scale", "k", "mean"), f" {fit.unit or ''}".rstrip())
    stats = [
        Stat(_PARAMETERS[name], number(estimate) + units.get(name, ""), limits(low, high), HELP[name])
        for name, estimate, low, high in fit.parameters
    ]
    blocks: list[Block] = [Text("The fit to the before samples", "heading")] if settings.before else []
    blocks.append(Stats(stats))
    if (check := result.checks.get("fit")) and check.status == "warning":
        blocks.append(Text(check.text, "warning"))
    return [
        *blocks,
        density_figure(case.fit, fit.after_fit, fit.unit),
        Download("samples", "Download the samples and their P-P points", fit.points),
    ]


def _overview(result: Result, settings: WeightsSettings) -> list[Block]:
    record = steps.CASES.record_in(result) or steps.ALL_SPECIES.record_in(result)
    if record is None:
        return []
    cases = result.tables["cases"]
    blocks: list[Block] = [result.verdicts[SUMMARY]] if SUMMARY in result.verdicts else []
    if cases["weight_ratio"].notna().any():
        blocks.append(forest_figure(cases, settings))
    if (cases["n"] >= settings.min_samples).any():
        blocks.append(tables.all_cases_table(cases, settings))
    if record.affected:
        blocks.append(affected_figure(record.affected))
    if cases["shape"].notna().any():
        blocks.append(growth_figure(cases, record.unit, settings))
    if (cases["status"] != OK).any():
        blocks.append(tables.left_out_table(cases, settings))
    return blocks


def _recovery(result: Result, settings: WeightsSettings) -> list[Block]:
    if "recovery" not in result.tables:
        return []
    table = result.tables["recovery"]
    columns = {"period": settings.period, "treatment": settings.treatment}
    figures = [
        recovery_figure(table, across, column)
        for across, column in columns.items()
        if column and table.loc[table["across"] == across, "label"].nunique() > 1
    ]
    return [result.verdicts["recovery"], *figures, *([tables.recovery_table(table)] if len(table) else [])]


def _plan(result: Result, settings: WeightsSettings) -> list[Block]:
    if "power" not in result.tables:
        return [result.verdicts["plan"]] if "plan" in result.verdicts else []
    table = result.tables["power"]
    return [
        result.verdicts["plan"],
        power_figure(table, settings),
        Download("power", "Download the curve", table),
    ]


def _one_case(settings: WeightsSettings) -> bool:
    return settings.one_case


PRESENTATION: Presentation[WeightsSettings] = Presentation(
    main=Section("weights", "Weights", _main, steps=(steps.FIT, steps.SIMULATION, steps.CASES)),
    tabs=(
        Section("tests", "Tests", _tests, applies=_one_case),
        Section(
            "all_species",
            "All species",
            _overview,
            steps=(steps.ALL_SPECIES,),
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
)

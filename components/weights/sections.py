"""The sections of the weights page and report."""

from analysis.results import Result
from analysis.weights.findings import OK
from analysis.weights.settings import WeightsSettings
from analysis.weights.steps.one_case import CaseFit
from analysis.weights.steps.trend import TREND
from analysis.weights.wording.summary import SUMMARY
from components.blocks import Action, Block, Download, Folded, Text, folded, of_paper
from components.presentation import Presentation, Section
from components.weights import tables
from components.weights.answers import tests_section
from components.weights.distribution import distribution_section
from components.weights.figures import (
    parts_figure,
    power_figure,
    recovery_figure,
    years_figure,
)
from components.weights.methods import REFERENCES, methods
from components.weights.one_case import effect_cards, findings_in, pp_plots_of
from components.weights.overview_figures import forest_figure, growth_figure
from components.weights.pp_plots import affected_figure
from service.analyses import weights as steps
from surveys.views.weights_design import worded_side


def _main(result: Result, settings: WeightsSettings) -> list[Block]:
    if not settings.one_case:
        return _trend(result) + _overview(result, settings) + _parts(result)
    case = findings_in(result)
    fit, blocks = steps.FIT.finished_in(result), list[Block]()
    if fit.years and settings.period:
        serial = case.replication.over_time is not case.replication.years
        blocks.append(years_figure(result.tables["years"], settings.period, fit.unit, serial=serial))
    blocks += _trend(result)
    if fit.points is not None:
        blocks += pp_plots_of(result, settings, second=bool(blocks))
    elif not case.compared:
        blocks += [
            Text(check.text, "warning") for check in result.checks.values() if check.status == "failed"
        ]
    if case.compared:
        blocks += of_paper(settings, *effect_cards(case))
    blocks += _parts(result)
    if not settings.compares:
        blocks = [*_ask_for_periods(fit, settings), *blocks]
    if case.status != OK and (settings.species or settings.region):
        blocks.append(Text("“All species” lists the cases that can be analysed.", "quiet"))
    return blocks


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
        Section("tests", "Tests", tests_section, applies=_has_tests),
        Section(
            "all_species",
            "All species",
            _overview,
            steps=tuple(steps.ALL_SPECIES),
            implies={"all_species": True},
            applies=lambda settings: settings.one_case and bool(settings.species or settings.region),
        ),
        Section("distribution", "Distribution", distribution_section, applies=_one_case),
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

"""The sections of the weights page and report."""

import pandas as pd

from analysis.results import Result
from analysis.weights.effect import CLASSES
from analysis.weights.findings import OK
from analysis.weights.gamma import GammaFit
from analysis.weights.settings import WeightsSettings
from analysis.weights.summary import SUMMARY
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


def _shown(result: Result) -> pd.Series:
    return result.details["shown"].iloc[0]


def _main(result: Result, settings: WeightsSettings) -> list[Block]:
    if not settings.one_case:
        return _overview(result, settings)
    case = _shown(result)
    compared = pd.notna(case["weight_ratio"])
    blocks: list[Block] = []
    if "points" in result.details:
        titles = {"before": _period("Before", settings.before) if settings.before else "All samples"}
        titles |= {"after": _period("After", settings.after)} if compared else {}
        blocks.append(pp_figure(result, titles, rejected=case["p_fit"] < settings.fit_level))
    if compared:
        blocks.append(_effect_stats(case))
    elif "points" not in result.details:
        blocks += [
            Text(check.text, "warning") for check in result.checks.values() if check.status == "failed"
        ]
    if not settings.compares:
        blocks.append(
            Text("To test for a change, choose a period and which values are before and after.", "quiet")
        )
    if case["status"] != OK and (settings.species or settings.region):
        blocks.append(Text("“All species” lists the cases that can be analysed.", "quiet"))
    return blocks


def _period(name: str, values: tuple[str, ...]) -> str:
    words = worded_values(values)
    if name.casefold() in words.casefold() and len(words) < 25:
        return words[0].upper() + words[1:]
    return f"{name}: {words}" if len(words) < 25 else name


def _effect_stats(case: pd.Series) -> Stats:
    def ratio(name: str, label: str) -> Stat:
        return Stat(label, number(case[name]), limits(case[f"{name}_low"], case[f"{name}_high"]), HELP[name])

    stats = [ratio("weight_ratio", "Weight ratio")]
    if pd.notna(case["net_ratio"]):
        sizes = f"n = {case['n_controls']:,} and {case['n_controls_after']:,}"
        stats += [
            Stat("Controls' ratio", number(case["control_ratio"]), sizes, HELP["control_ratio"]),
            ratio("net_ratio", "Net of controls"),
        ]
    if pd.notna(case["effect"]):
        evidence = f"{CLASSES[case['effect']]}, {p_statement(case['p_verdict'])}"
        stats.append(Stat("Effect class", case["effect"], evidence, HELP["effect"]))
    else:
        stats.append(Stat("Effect class", MISSING, help=HELP["effect"]))
    published = f"published {p_value(case['p_fit_published'])}" if pd.notna(case["p_fit"]) else ""
    return Stats([*stats, Stat("Gamma fit p", p_value(case["p_fit"]), published, HELP["p_fit"])])


def _tests(result: Result, settings: WeightsSettings) -> list[Block]:
    case = _shown(result)
    blocks: list[Block] = []
    if case[["w2", "weight_ratio"]].notna().any():
        blocks.append(tables.answers_table(case, settings))
    if pd.notna(case["weight_ratio"]):
        blocks.append(tables.mean_tests_table(case))
    if "lattice" in result.details:
        blocks.append(tables.lattice_table(result.details["lattice"]))
    return blocks or [Text(f"Nothing to test: {case['status']}.", "quiet")]


def _distribution(result: Result, settings: WeightsSettings) -> list[Block]:
    case = _shown(result)
    if "parameters" not in result.tables:
        return [Text(f"There is no fit: {case['status']}.", "quiet")]
    units = dict.fromkeys(("scale", "k", "mean"), f" {result.units.get('weight', '')}".rstrip())
    stats = [
        Stat(_PARAMETERS[name], number(estimate) + units.get(name, ""), limits(low, high), HELP[name])
        for name, estimate, low, high in result.tables["parameters"].itertuples(index=False)
    ]
    blocks: list[Block] = [Text("The fit to the before samples", "heading")] if settings.before else []
    blocks.append(Stats(stats))
    if (check := result.checks.get("fit")) and check.status == "warning":
        blocks.append(Text(check.text, "warning"))
    fit = GammaFit(case["shape"], case["scale"])
    return [
        *blocks,
        density_figure(result, fit, pd.notna(case["weight_ratio"])),
        Download("samples", "Download the samples and their P-P points", result.details["points"]),
    ]


def _overview(result: Result, settings: WeightsSettings) -> list[Block]:
    if "all" not in result.details:
        return []
    cases = result.details["all"]
    blocks: list[Block] = [result.verdicts[SUMMARY]] if SUMMARY in result.verdicts else []
    if cases["weight_ratio"].notna().any():
        blocks.append(forest_figure(cases, settings))
    if (cases["n"] >= settings.min_samples).any():
        blocks.append(tables.all_cases_table(cases, settings))
    if "affected" in result.details:
        blocks.append(affected_figure(result))
    if cases["shape"].notna().any():
        blocks.append(growth_figure(result, settings))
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

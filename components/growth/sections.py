"""The growth page and report, section by section."""

from collections.abc import Sequence

from analysis.growth.fitting import OK
from analysis.growth.settings import GrowthSettings
from analysis.results import Result
from components.blocks import Action, Block, Checklist, SideBySide, Text
from components.growth.ageing import age_blocks
from components.growth.comparison import kimura_table, side_by_side
from components.growth.curves import growth_curves
from components.growth.estimates import bootstrap_blocks, parameter_table
from components.growth.explore import explore_blocks
from components.growth.hierarchical import sections as hierarchical
from components.growth.methods import REFERENCES, methods
from components.growth.ranking import four_curves, ranking_table, residuals
from components.growth.traditional import growth_rates, traditional_blocks
from components.growth.view import GrowthView
from components.presentation import Presentation, Section
from service.analyses import growth as steps
from surveys.filters import condition

# These explain a curve that is missing or not to be trusted, so they show beside the figure.
_URGENT = (
    "pooled_species",
    "too_few",
    "no_asymptote",
    "no_growth",
    "not_converged",
    "already_grown",
    "unbounded",
)
_MOST_SEXES = 4


def _main(result: Result, settings: GrowthSettings) -> Sequence[Block]:
    view = GrowthView(result, settings)
    unplaced = settings.tagged and view.points["age"].isna().all()
    urgent = [result.checks[name] for name in _URGENT if name in result.checks]
    return [
        *_sexes(view),
        growth_rates(view) if unplaced else growth_curves(view),
        *([Checklist(urgent)] if urgent else []),
    ]


def _sexes(view: GrowthView) -> list[Block]:
    column, sexes = view.fitted.findings.animals.mixed.get("sex", ("", ()))
    if not 0 < len(sexes) <= _MOST_SEXES:
        return []
    keep = [
        Action(f"Only {column} {sex}", {"where": [*view.settings.where, condition(column, [sex])]})
        for sex in sexes
    ]
    compare = Action("Compare the sexes", {"site": column, "sites": None, "focus": None})
    return [SideBySide([*keep, compare])]


def _estimates(result: Result, settings: GrowthSettings) -> Sequence[Block]:
    view = GrowthView(result, settings)
    return [parameter_table(view), *bootstrap_blocks(view), *(residuals(view) if settings.tagged else [])]


def _compare(result: Result, settings: GrowthSettings) -> Sequence[Block]:
    view, comparison = GrowthView(result, settings), steps.COMPARISONS.record_in(result)
    if not view.grouped:
        return [Text("Only one group is chosen. Choose two or more to compare them.")]
    figure = [side_by_side(view)] if (view.fits["status"].iloc[:-1] == OK).any() else []
    if comparison is None:
        return figure
    tests = comparison.tests
    return [*figure, result.verdicts["comparisons"], *([kimura_table(tests)] if len(tests) else [])]


def _curves(result: Result, settings: GrowthSettings) -> Sequence[Block]:
    view = GrowthView(result, settings)
    return [result.verdicts["ranking"], four_curves(view), ranking_table(view), *residuals(view)]


PRESENTATION = Presentation(
    main=Section("growth", "Growth curves", _main, steps=(steps.FITS, steps.BOOTSTRAP)),
    tabs=(
        Section("estimates", "Estimates", _estimates),
        Section(
            "compare",
            "Compare",
            _compare,
            steps=(steps.COMPARISONS,),
            applies=steps.has_sites,
        ),
        Section("curves", "Curves", _curves, steps=(steps.RANKING,), applies=steps.has_ages),
        Section(
            "explore",
            "Explore",
            lambda *both: explore_blocks(GrowthView(*both)),
            steps=(steps.EXPLORE,),
            applies=steps.has_ages,
        ),
        Section(
            "traditional",
            "Traditional",
            lambda *both: traditional_blocks(GrowthView(*both)),
            steps=(steps.TRADITIONAL,),
        ),
        *hierarchical.TABS,
        Section(
            "ages",
            "Ages",
            lambda *both: age_blocks(GrowthView(*both)),
            steps=(steps.AGES,),
            implies={"estimate_ages": True},
            applies=steps.has_ages,
        ),
    ),
    methods=methods,
    references=REFERENCES,
)

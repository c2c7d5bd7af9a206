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
from components.growth.shown import Shown
from components.growth.traditional import growth_rates, traditional_blocks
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
    shown = Shown(result, settings)
    unplaced = settings.tagged and result.details["points"]["age"].isna().all()
    urgent = [result.checks[name] for name in _URGENT if name in result.checks]
    return [
        *_sexes(result, settings),
        growth_rates(shown) if unplaced else growth_curves(shown),
        *([Checklist(urgent)] if urgent else []),
    ]


def _sexes(result: Result, settings: GrowthSettings) -> list[Block]:
    sexes = result.details["sexes"]
    if not 0 < len(sexes) <= _MOST_SEXES:
        return []
    column = sexes["column"].iloc[0]
    keep = [
        Action(f"Only {column} {sex}", {"where": [*settings.where, condition(column, [sex])]})
        for sex in sexes["sex"]
    ]
    compare = Action("Compare the sexes", {"site": column, "sites": None, "focus": None})
    return [SideBySide([*keep, compare])]


def _estimates(result: Result, settings: GrowthSettings) -> Sequence[Block]:
    shown = Shown(result, settings)
    return [parameter_table(shown), *bootstrap_blocks(shown), *(residuals(shown) if settings.tagged else [])]


def _compare(result: Result, settings: GrowthSettings) -> Sequence[Block]:
    shown, tests = Shown(result, settings), result.tables.get("comparisons")
    if not shown.grouped:
        return [Text("Only one group is chosen. Choose two or more to compare them.")]
    figure = [side_by_side(shown)] if (result.tables["fits"]["status"].iloc[:-1] == OK).any() else []
    if tests is None:
        return figure
    return [*figure, result.verdicts["comparisons"], *([kimura_table(tests)] if len(tests) else [])]


def _curves(result: Result, settings: GrowthSettings) -> Sequence[Block]:
    shown = Shown(result, settings)
    return [result.verdicts["ranking"], four_curves(shown), ranking_table(shown), *residuals(shown)]


def _aged(settings: GrowthSettings) -> bool:
    return not settings.tagged


PRESENTATION = Presentation(
    main=Section("growth", "Growth curves", _main, steps=(steps.FITS, steps.BOOTSTRAP)),
    tabs=(
        Section("estimates", "Estimates", _estimates),
        Section(
            "compare",
            "Compare",
            _compare,
            steps=(steps.COMPARISONS,),
            applies=lambda settings: bool(settings.site),
        ),
        Section("curves", "Curves", _curves, steps=(steps.RANKING,), applies=_aged),
        Section(
            "explore",
            "Explore",
            lambda *both: explore_blocks(Shown(*both)),
            steps=(steps.EXPLORE,),
            applies=_aged,
        ),
        Section(
            "traditional",
            "Traditional",
            lambda *both: traditional_blocks(Shown(*both)),
            steps=(steps.TRADITIONAL,),
        ),
        *hierarchical.TABS,
        Section(
            "ages",
            "Ages",
            lambda *both: age_blocks(Shown(*both)),
            steps=(steps.AGES,),
            implies={"estimate_ages": True},
            applies=_aged,
        ),
    ),
    methods=methods,
    references=REFERENCES,
)

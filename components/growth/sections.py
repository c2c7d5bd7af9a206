"""The growth page and report, section by section."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from analysis.growth.fitting import OK
from analysis.growth.settings import GrowthSettings
from analysis.results import Result
from analysis.wording import listed
from components.blocks import Action, Block, Checklist, SideBySide, Text
from components.growth import prior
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

Build = Callable[[Result, GrowthSettings], Sequence[Block]]

# These explain a curve that is missing or not to be trusted, so they show beside the figure.
_URGENT = (
    "pooled_species",
    "haul_ignored",
    "aged_by_length",
    "not_measured",
    "season",
    "no_interval",
    "too_few",
    "no_asymptote",
    "no_growth",
    "not_converged",
    "already_grown",
    "unbounded",
    "prior_conflict",
    "prior_bound",
    "prior_far",
)
_MOST_SEXES = 4


def _main(result: Result, settings: GrowthSettings) -> Sequence[Block]:
    view = GrowthView(result, settings)
    unplaced = settings.tagged and view.points["age"].isna().all()
    offers = [*_remedies(view), *prior.offers(view), *_sexes(view)]
    urgent = [result.checks[name] for name in _URGENT if name in result.checks]
    urgent = [check for check in urgent if check.status != "ok"]
    return [
        *([SideBySide(offers)] if offers else []),
        growth_rates(view) if unplaced else growth_curves(view),
        *([Checklist(urgent)] if urgent else []),
        *prior.prior_and_posterior(view),
    ]


def _remedies(view: GrowthView) -> list[Block]:
    """A button for each part of the sampling that the file suggests and the analysis ignores."""
    design = view.design
    remedies: list[Block] = []
    if design.unused_haul:
        remedies.append(Action(f"Allow for {listed(design.unused_haul)}", {"haul": list(design.unused_haul)}))
    if design.aged_and_unaged:
        remedies.append(Action("Weight to the measured lengths", {"ageing": "by-length"}))
    if season := design.unused_season:
        remedies.append(Action("Add the time of year to ages", {season.setting: season.column}))
    return remedies


def _cautioned(check: str, blocks: Callable[[GrowthView], Sequence[Block]]) -> Build:
    """Make a tab that starts with this check, if it does not allow for the design."""

    def build(result: Result, settings: GrowthSettings) -> Sequence[Block]:
        caution = [Checklist([result.checks[check]])] if check in result.checks else []
        return [*caution, *blocks(GrowthView(result, settings))]

    return build


def _without_prior(build: Build) -> Build:
    """Make a tab that starts by saying that it does not use the prior, if there is one."""

    def noted(result: Result, settings: GrowthSettings) -> Sequence[Block]:
        note = [Text("These results do not use the prior.", "quiet")] if settings.has_prior else []
        return [*note, *build(result, settings)]

    return noted


def _sexes(view: GrowthView) -> list[Block]:
    column, sexes = view.fitted.findings.animals.mixed.get("sex", ("", ()))
    if not 0 < len(sexes) <= _MOST_SEXES:
        return []
    keep = [
        Action(f"Only {column} {sex}", {"where": [*view.settings.where, condition(column, [sex])]})
        for sex in sexes
    ]
    compare = Action("Compare the sexes", {"site": column, "sites": None, "focus": None})
    return [*keep, compare]


def _estimates(result: Result, settings: GrowthSettings) -> Sequence[Block]:
    view = GrowthView(result, settings)
    return [
        *prior.posterior_blocks(view),
        parameter_table(view),
        *bootstrap_blocks(view),
        *(residuals(view) if settings.tagged else []),
    ]


def _compare(result: Result, settings: GrowthSettings) -> Sequence[Block]:
    view, comparison = GrowthView(result, settings), steps.COMPARISONS.record_in(result)
    if not view.grouped:
        return [Text("Only one group is chosen. Choose two or more to compare them.")]
    figure = [side_by_side(view)] if (view.fits["status"].iloc[:-1] == OK).any() else []
    if comparison is None:
        return figure
    tests = comparison.tests
    return [
        *figure,
        result.verdicts["comparisons"],
        *([kimura_table(tests, view.design)] if len(tests) else []),
    ]


def _curves(view: GrowthView) -> Sequence[Block]:
    return [view.result.verdicts["ranking"], four_curves(view), ranking_table(view), *residuals(view)]


PRESENTATION = Presentation(
    main=Section("growth", "Growth curves", _main, steps=(steps.FITS, steps.BOOTSTRAP, steps.POSTERIOR)),
    tabs=(
        Section("estimates", "Estimates", _estimates),
        Section(
            "compare",
            "Compare",
            _without_prior(_compare),
            steps=(steps.COMPARISONS,),
            applies=steps.has_sites,
        ),
        Section(
            "curves",
            "Curves",
            _without_prior(_cautioned("ranking_design", _curves)),
            steps=(steps.RANKING,),
            applies=steps.has_ages,
        ),
        Section(
            "explore",
            "Explore",
            _cautioned("lengths_design", explore_blocks),
            steps=(steps.EXPLORE,),
            applies=steps.has_ages,
        ),
        Section(
            "traditional",
            "Traditional",
            _without_prior(_cautioned("traditional_design", traditional_blocks)),
            steps=(steps.TRADITIONAL,),
        ),
        *(replace(tab, build=_without_prior(tab.build)) for tab in hierarchical.TABS),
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

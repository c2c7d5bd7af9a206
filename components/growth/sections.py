"""The growth page and report, section by section."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from analysis.growth.fitting import OK
from analysis.growth.settings import GrowthSettings
from analysis.results import Result
from components.blocks import Block, Folded, Text, folded
from components.growth import prior
from components.growth.age_length_key import key_blocks
from components.growth.ageing import age_blocks
from components.growth.comparison import kimura_table, side_by_side
from components.growth.curves import growth_curves
from components.growth.estimates import bootstrap_blocks, cv_blocks, length_blocks, parameter_tables
from components.growth.explore import explore_blocks
from components.growth.hierarchical import sections as hierarchical
from components.growth.length_weight import weight_figure, weight_methods, weight_tab
from components.growth.methods import REFERENCES, methods
from components.growth.ranking import four_curves, ranking_table, residuals
from components.growth.remedies import MISFITS, URGENT, remedies
from components.growth.size_at_age import year_blocks
from components.growth.species import species_blocks
from components.growth.traditional import growth_rates, traditional_blocks
from components.growth.view import GrowthView
from components.presentation import Presentation, Section
from service.analyses import growth as steps

Build = Callable[[Result, GrowthSettings], Sequence[Block]]
_COMPARED = ("comparisons", "within", "interaction")


def _main(result: Result, settings: GrowthSettings) -> Sequence[Block]:
    if not settings.has_curves:
        return weight_figure(result, settings)
    view = GrowthView(result, settings)
    unplaced = settings.tagged and view.points["age"].isna().all()
    return [growth_rates(view) if unplaced else growth_curves(view), *prior.prior_and_posterior(view)]


def _caveat(view: GrowthView, table: str) -> list[Block]:
    """What the table that follows does not allow for."""
    return [Text(text, "quiet")] if (text := view.result.caveat(table)) else []


def _without_prior(build: Build) -> Build:
    """Make a tab that starts by saying that it does not use the prior, if there is one."""

    def noted(result: Result, settings: GrowthSettings) -> Sequence[Block]:
        note = [Text("These results do not use the prior.", "quiet")] if settings.has_prior else []
        return [*note, *build(result, settings)]

    return noted


def _estimates(result: Result, settings: GrowthSettings) -> Sequence[Block]:
    view = GrowthView(result, settings)
    plain = parameter_tables(view)
    explored = [] if settings.tagged else [*_caveat(view, "lengths"), *explore_blocks(view)]
    return [
        *(prior.posterior_blocks(view) or plain),
        *folded("Without the prior", plain if view.posterior else []),
        *folded("Length at each age" + " without the prior" * bool(view.posterior), length_blocks(view)),
        *folded("CV of length, young and old", cv_blocks(view)),
        *_bootstrap(view),
        *folded("The ages and lengths sampled", explored),
        *_other_curves(view),
        *_traditional(view),
        *species_blocks(result, settings),
    ]


def _bootstrap(view: GrowthView) -> list[Block]:
    """These intervals all but repeat those of the parameters, unless scatter changes with length."""
    scatter, blocks = view.result.checks.get("scatter"), bootstrap_blocks(view)
    needed = view.settings.paper_method or (scatter and scatter.status != "ok")
    title = "Bootstrap intervals" + " without the prior" * bool(view.posterior)
    return [Folded(title, blocks, near_copy=not needed)] if blocks else []


def _compare(result: Result, settings: GrowthSettings) -> Sequence[Block]:
    view, comparison = GrowthView(result, settings), steps.COMPARISONS.record_in(result)
    if not view.grouped:
        return [Text("Only one group is chosen. Choose two or more to compare them.")]
    figure = [side_by_side(view)] if (view.fits["status"].iloc[:-1] == OK).any() else []
    answers = [result.verdicts[name] for name in _COMPARED if name in result.verdicts]
    tests = [kimura_table(comparison.tests, view)] if comparison and len(comparison.tests) else []
    return [*answers, *figure, *folded("The test of each parameter", tests)]


def _other_curves(view: GrowthView) -> list[Block]:
    """None of these uses a prior."""
    plain = " without the prior" * view.settings.has_prior
    scatter = folded(f"Residuals{plain}", residuals(view))
    if view.settings.tagged:
        return scatter
    ranking = [
        view.result.verdicts["ranking"],
        *_caveat(view, "ranking"),
        four_curves(view),
        ranking_table(view),
    ]
    # A button beside each of these warnings leads here.
    doubted = any(view.result.checks[name].status != "ok" for name in MISFITS if name in view.result.checks)
    return [Folded(f"Other curves{plain}", ranking, open=doubted), *scatter]


def _traditional(view: GrowthView) -> list[Block]:
    if not view.settings.paper_method:
        return []
    title = "Traditional estimates: Gulland-Holt, Fabens" + ", Basso-Kehr" * (not view.settings.tagged)
    return [Folded(title, [*_caveat(view, "traditional"), *traditional_blocks(view)])]


def _ages(result: Result, settings: GrowthSettings) -> Sequence[Block]:
    """What the user asked of the curve leads; then the trend where there are years, or else the key."""
    view = GrowthView(result, settings)
    (asked, from_curve), years, (key, key_tables) = age_blocks(view), year_blocks(view), key_blocks(view)
    if years:
        return [*asked, *years, Folded("Age-length key", [*key, *key_tables]), *from_curve]
    return [*asked, *key, Folded("The key as a table", key_tables), *from_curve]


def _methods(result: Result, settings: GrowthSettings) -> str:
    curves = methods(result, settings) if settings.has_curves else ""
    return f"{curves} {weight_methods(result, settings)}".strip()


PRESENTATION = Presentation(
    main=Section(
        "growth",
        "Growth curves",
        _main,
        steps=(steps.FITS, steps.WEIGHTS_ALONE, steps.BOOTSTRAP, steps.POSTERIOR),
    ),
    tabs=(
        Section(
            "estimates",
            "Estimates",
            _estimates,
            steps=(steps.RANKING, steps.EXPLORE, steps.TRADITIONAL, steps.SPECIES),
            applies=steps.has_curves,
            other_names=("explore", "curves", "traditional"),
        ),
        Section(
            "compare",
            "Compare",
            _without_prior(_compare),
            steps=(steps.COMPARISONS,),
            applies=steps.has_sites,
        ),
        Section(
            "weight",
            "Weight",
            _without_prior(weight_tab),
            steps=(steps.LENGTH_WEIGHT,),
            applies=lambda settings: settings.weighed,
        ),
        *(replace(tab, build=_without_prior(tab.build), applies=steps.has_ages) for tab in hierarchical.TABS),
        Section(
            "ages",
            "Ages and years",
            _ages,
            steps=(steps.AGES, steps.SIZE_AT_AGE, steps.AGE_LENGTH_KEY),
            applies=steps.has_ages,
        ),
    ),
    methods=_methods,
    references=REFERENCES,
    remedies=remedies,
    urgent=URGENT,
    of_paper=("traditional", "samples", "bands", "comparisons.chi2", "comparisons.rss"),
)

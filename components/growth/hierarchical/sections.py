"""The hierarchical model's tab, and its paragraph of methods."""

from collections.abc import Iterator, Sequence

from analysis.growth.hierarchical.diagnostics import ProblemKind
from analysis.growth.hierarchical.fit import HierarchicalFit
from analysis.growth.hierarchical.model import HierarchicalModel
from analysis.growth.hierarchical.report import NAME, TEST
from analysis.growth.hierarchical.settings import FORM_PARAMETERS
from analysis.growth.hierarchical.steps import ModelRecord, UnsupportedCurve
from analysis.growth.hierarchical.verdicts import design_parts
from analysis.growth.settings import GrowthSettings
from analysis.growth.wording import SYMBOLS
from analysis.results import Result, Verdict
from analysis.wording import counted, listed
from components.blocks import (
    Action,
    Block,
    Checklist,
    DisplayTable,
    Folded,
    SideBySide,
    Stat,
    Stats,
    Text,
    folded,
    of_paper,
)
from components.growth.hierarchical import tables
from components.growth.hierarchical.curves import covariate_effects, site_curves
from components.growth.hierarchical.presets import preset_blocks
from components.growth.hierarchical.residuals import residual_figures
from components.growth.hierarchical.view import ModelView
from components.presentation import Section
from service.analyses.hierarchical import HIERARCHICAL, HIERARCHICAL_TEST, PRESETS

REFERENCES = (
    "Lindstrom, M. J. and Bates, D. M. (1990). Nonlinear mixed effects models for repeated measures data. "
    "Biometrics 46, 673–687.",
)
# Filled in with the parameters and the names that the problem concerns.
_REMEDIES: dict[ProblemKind, str] = {
    "shape": "Estimate t0",
    "zero": "Drop the random effect on {0}",
    "correlation": "Drop the random effect on {1}",
    "no_random": "Add a random effect on {0}",
    "factor": "Add {names} on {0}",
    "scatter": "Add a power variance",
    "sorted": "Switch AR(1) off",
    "ties": "Switch AR(1) off",
    "autocorrelation": "Add AR(1)",
}


def _ladder(settings: GrowthSettings) -> Action:
    """The covariates named so far are left for the search to place."""
    cleared = dict.fromkeys(("preset", "random", "diagonal", "covariate", "variance", "ar1"))
    columns = [text.partition("=")[2] for text in settings.covariate]
    carried = {"site_covariate": [*dict.fromkeys(columns)]} if columns else {}
    return Action("Find the best model", {"ladder": True, **cleared, **carried})


def _invitation(settings: GrowthSettings) -> list[Block]:
    if not settings.site:
        return [Text("A hierarchical model describes how sites differ. Choose a site column to fit one.")]
    first = FORM_PARAMETERS[settings.form][0]
    return [
        Text(
            "A hierarchical model fits all sites at once. It says how much they differ, lets thin sites "
            "borrow from the rest, and tests whether a site covariate, such as temperature, explains the "
            "differences."
        ),
        SideBySide(
            [
                _ladder(settings),
                Action(f"Let {SYMBOLS[first]} vary by site", {"random": [first]}),
                *of_paper(settings, Action("Compare two ready-made models", {"preset": "both"})),
            ]
        ),
        Text(
            "The search chooses what varies by site, how the scatter changes, and which covariates count. "
            "To test a covariate of your own, or to allow for sex, pick it under “Hierarchical model” among "
            "the controls.",
            "quiet",
        ),
    ]


def _remedies(record: ModelRecord | UnsupportedCurve) -> list[Action]:
    """A button for each change of settings that would mend a problem or give a fit."""
    if isinstance(record, UnsupportedCurve):
        if record.curve != "vbgf":
            return [Action("Use the von Bertalanffy curve", {"curve": None})]
        return [Action("Use additive errors with a power variance", {"errors": None, "variance": ["power"]})]
    if record.simpler:
        return [Action(f"Fit the simpler model: {record.simpler}", record.simpler.choices())]
    offered = {
        _REMEDIES[one.kind].format(*map(SYMBOLS.get, one.parameters), names=listed(one.names)): one.remedy
        for one in record.problems
        if one.remedy
    }
    return [*_allowing_for(record), *(Action(label, model.choices()) for label, model in offered.items())]


def _allowing_for(record: ModelRecord) -> list[Action]:
    """A button that adds the column which the headline compares within."""
    if not (column := record.pooled_within) or not record.fit:
        return []
    if record.options.ladder or record.options.preset:
        return [Action(f"Allow for {column}", {"site_covariate": [*record.options.site_covariate, column]})]
    choices = record.fit.model.choices()
    choices["covariate"] += [f"{name}={column}" for name in record.fit.model.parameters[:2]]
    return [Action(f"Allow for {column}", choices)]


def _checks(result: Result, remedies: Sequence[Action]) -> list[Block]:
    doubts = [
        check for name, check in result.checks.items() if name.startswith(NAME) and check.status != "ok"
    ]
    return [Checklist(doubts), *([SideBySide(remedies)] if remedies else [])] if doubts else []


def _stats(fit: HierarchicalFit) -> Stats:
    sites, animals = len(fit.data.sites), len(fit.data)
    return Stats(
        [
            Stat("Sites", f"{sites:,}", f"{animals:,} animals", "Those in the hierarchical model."),
            Stat("Log-likelihood", f"{fit.loglik:,.1f}", f"{fit.df} parameters", tables.LOGLIK_HELP),
            Stat("AIC", f"{fit.aic:,.1f}", help=tables.AIC_HELP),
            Stat("BIC", f"{fit.bic:,.1f}", help=tables.BIC_HELP),
        ]
    )


def _bootstrap(view: ModelView, settings: GrowthSettings) -> list[Block]:
    if "covariate_tests" in view.result.tables:
        return [view.result.verdicts[TEST], tables.bootstrap_tests(view)]
    if TEST in view.result.verdicts:
        return [Text(view.result.verdicts[TEST].sentence, "quiet")]
    if view.model.covariates and not settings.bootstrap_test:
        return [Action("Test the covariates by parametric bootstrap", {"bootstrap_test": True})]
    return []


def _model(result: Result, settings: GrowthSettings) -> Sequence[Block]:
    if not settings.hierarchical:
        return _invitation(settings)
    if records := PRESETS.record_in(result):
        if isinstance(records["standard"], UnsupportedCurve):
            return _checks(result, _remedies(records["standard"]))
        return preset_blocks(result, records, _checks(result, []), settings)
    if (record := HIERARCHICAL.record_in(result)) is None:
        return []
    rungs = tables.ladder(result.tables["ladder"], settings.criterion) if "ladder" in result.tables else []
    if isinstance(record, UnsupportedCurve) or record.fit is None:
        return [*_checks(result, _remedies(record)), *folded("The models tried", rungs)]
    view = ModelView(result, record.fit, record.all_sites, settings.site or "")
    chosen = settings.ladder or settings.preset
    effects, curves = covariate_effects(view), [site_curves(view)]
    picture, *pictures = effects + curves if view.model.by_site.covariates else curves + effects
    tested = _bootstrap(view, settings)
    buttons = [block for block in tested if isinstance(block, Action)]
    buttons.append(Action("Edit this model", view.model.choices()) if chosen else _ladder(settings))
    estimates: list[Block] = [
        _stats(view.fit),
        tables.fixed_effects(view, settings),
        tables.variance_parameters(view),
    ]
    return [
        result.verdicts[NAME],
        *(block for block in tested if isinstance(block, Verdict | Text)),
        Text(f"The model: {view.model}.", "quiet"),
        *_checks(result, _remedies(record)),
        picture,
        SideBySide(buttons),
        Folded("Estimates and tests", [*estimates, *(b for b in tested if isinstance(b, DisplayTable))]),
        Folded("Each site", [*pictures, tables.site_effects(view)]),
        *folded("How the model was chosen", rungs),
        Folded("Residuals", [*residual_figures(view), tables.residual_quartiles(result)]),
    ]


TABS: tuple[Section[GrowthSettings], ...] = (
    Section(
        NAME,
        "Hierarchical",
        _model,
        steps=(HIERARCHICAL, HIERARCHICAL_TEST, PRESETS),
        applies=lambda settings: not settings.tagged,
    ),
)


def methods(result: Result, settings: GrowthSettings) -> str:
    """Empty when no model was fitted."""
    records = [HIERARCHICAL.record_in(result), *(PRESETS.record_in(result) or {}).values()]
    each = [
        _methods(one, one.fit, result, settings)
        for one in records
        if isinstance(one, ModelRecord) and one.fit
    ]
    sentences = [*dict.fromkeys(sentence for own in each for sentence in own)]
    if len(each) > 1:
        sentences.append(f"The two models were compared by {settings.criterion.upper()} (Pignotti 2013).")
    return " ".join(sentences)


def _methods(
    record: ModelRecord, fit: HierarchicalFit, result: Result, settings: GrowthSettings
) -> list[str]:
    model = fit.model
    sentences = [
        f"A hierarchical von Bertalanffy model in {listed(SYMBOLS[name] for name in model.parameters)} was "
        f"fitted to all sites by maximum likelihood (Lindstrom and Bates 1990), with {model}."
    ]
    for factor in {one.column: one for one in model.factors}.values():
        unknown = sum(one.count for one in record.omissions if one.column == factor.column)
        sentences.append(
            f"{factor.column} ({listed(factor.levels, len(factor.levels))}) varied within sites, and had the "
            "same fixed effect at all of them"
            + f"; this model left out {counted(unknown, 'animal')} for which it was not known" * bool(unknown)
            + "."
        )
    if settings.ladder:
        serial = record.data.ordered_by_age
        sentences.append(
            f"Random effects, variance function{', AR(1)' * serial} and covariates were chosen in that order "
            f"by {settings.criterion.upper()} (Pignotti 2013)."
        )
        if not serial:
            sentences.append("AR(1) was not tried, because many animals shared an age.")
    elif record.options.preset == "standard":
        sentences.append(
            f"The random effect was placed on the parameter that gave the lower {settings.criterion.upper()}."
        )
    if model.ar1:
        order = "a fixed random order" if settings.ladder else "the file's order"
        ties = f", in {order} within an age" if record.data.tied else ""
        sentences.append(f"AR(1) ran along age within a site{ties}.")
    if pooled := [record.pooled_within] * bool(record.pooled_within) + ["year"] * record.unlike_years:
        sentences.append(f"This model did not allow for {' or '.join(map(str, pooled))}.")
    if ignored := record.ignored_design.ignored_by("This model"):
        sentences.append(ignored)
    return [*sentences, *_tests(record, fit.model, result, settings)]


def _tests(
    record: ModelRecord, model: HierarchicalModel, result: Result, settings: GrowthSettings
) -> Iterator[str]:
    """The methods of the tests that the verdicts rest on."""
    design, factors = listed(design_parts(record.ignored_design)), listed(model.factor_columns)
    adjustments = record.evidence.adjustments if record.evidence else {}
    if model.by_site.covariates:
        yield (
            "Site covariates were tested by Wald's t, multiplied by √((G − q)/G), on G − q degrees of "
            f"freedom, for G = {len(record.data.sites):,} sites and q fixed effects on the parameter"
            f"{f', not counting {factors}' * bool(factors)}."
        )
    else:
        yield (
            "Differences between sites in its random parameters were tested by Cochran's Q on the sites' "
            f"scores{f' about one curve for each {factors}' * bool(factors)}, with sandwich "
            f"variances{f' that allow for {design}' * bool(design)}."
        )
    if any(len(covariate.contrasts) > 1 for covariate in model.by_site.covariates):
        yield "The levels of a category were tested together by Wald's F, scaled in the same way."
    if factors:
        pairs = any(len(factor.contrasts) > 1 for factor in model.factors)
        yield (
            f"Effects of {factors} were tested with sites as the independent units, by a bias-reduced "
            "sandwich variance (CR2) on Satterthwaite's degrees of freedom, or by Wald's t where that gave "
            f"the larger p-value{', for each pair of levels (Bonferroni)' * pairs}."
        )
    if model.covariates and "covariate_tests" in result.tables:
        yield (
            f"Each effect was also tested by likelihood ratio against {settings.bootstrap_sets:,} data sets "
            "simulated from the model without it."
        )
    if design and model.covariates:
        within = f", made within sites for {factors}" * bool(factors)
        yield f"An effect had also to pass a score test that allows for {design}{within}."
    elif factors:
        yield f"An effect of {factors} had also to pass a score test within sites."
    if any(adjustments[covariate].p_random is not None for covariate in model.by_site.covariates):
        yield "An effect on a parameter with no random effect had also to hold once one was added."
    if model.factors and model.by_site.covariates:
        if any(adjustment.tests > 1 for adjustment in adjustments.values()):
            yield (
                "P-values were multiplied by the number of effects tried (Bonferroni), counting site "
                f"covariates apart from {factors}."
            )
    elif (tests := max((adjustment.tests for adjustment in adjustments.values()), default=1)) > 1:
        yield f"P-values were multiplied by the {tests} effects tried (Bonferroni)."

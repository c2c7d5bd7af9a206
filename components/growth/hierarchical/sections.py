"""The hierarchical model's tab, and its paragraph of methods."""

import json
from collections.abc import Sequence

from analysis.growth.hierarchical.results import NAME, TEST
from analysis.growth.hierarchical.settings import FORM_PARAMETERS
from analysis.growth.settings import GrowthSettings
from analysis.growth.wording import SYMBOLS
from analysis.results import Result
from analysis.wording import listed
from components.blocks import Action, Block, Checklist, SideBySide, Stat, Stats, Text
from components.growth.hierarchical import tables
from components.growth.hierarchical.curves import covariate_effects, site_curves
from components.growth.hierarchical.residuals import residual_figures
from components.growth.hierarchical.shown import Shown
from components.presentation import Section
from service.analyses.hierarchical import HIERARCHICAL, HIERARCHICAL_TEST

REFERENCES = (
    "Lindstrom, M. J. and Bates, D. M. (1990). Nonlinear mixed effects models for repeated measures data. "
    "Biometrics 46, 673–687.",
)


def _ladder(settings: GrowthSettings) -> Action:
    """The covariates named so far become the ladder's to place."""
    cleared = dict.fromkeys(("preset", "random", "diagonal", "covariate", "variance", "ar1"))
    columns = [text.partition("=")[2] for text in settings.covariate]
    carried = {"site_covariate": [*dict.fromkeys(columns)]} if columns else {}
    return Action("Run the ladder", {"ladder": True, **cleared, **carried})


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
                Action("Thesis model in L∞ and k", {"preset": "standard"}),
                Action("Thesis model in L∞ and c", {"preset": "c"}),
            ]
        ),
        Text(
            "The ladder chooses the random effects, a variance function, AR(1) and the covariates in turn. "
            "To test a covariate of your own, pick it under “Hierarchical model” among the controls.",
            "quiet",
        ),
    ]


def _offers(result: Result) -> list[Block]:
    offers = result.details["hierarchical_offers"]
    actions = [Action(offer.label, json.loads(offer.choices)) for offer in offers.itertuples()]
    return [SideBySide(actions)] if actions else []


def _checks(result: Result) -> list[Block]:
    doubts = [
        check for name, check in result.checks.items() if name.startswith(NAME) and check.status != "ok"
    ]
    return [Checklist(doubts), *_offers(result)] if doubts else []


def _stats(shown: Shown) -> Stats:
    model = shown.result.tables["model"].iloc[0]
    return Stats(
        [
            Stat(
                "Sites", f"{model['sites']:,}", f"{model['n']:,} animals", "Those in the hierarchical model."
            ),
            Stat(
                "Log-likelihood", f"{model['loglik']:,.1f}", f"{model['df']} parameters", tables.LOGLIK_HELP
            ),
            Stat("AIC", f"{model['aic']:,.1f}", help=tables.AIC_HELP),
            Stat("BIC", f"{model['bic']:,.1f}", help=tables.BIC_HELP),
        ]
    )


def _bootstrap(shown: Shown, settings: GrowthSettings) -> list[Block]:
    if "covariate_tests" in shown.result.tables:
        return [shown.result.verdicts[TEST], tables.bootstrap_tests(shown)]
    if TEST in shown.result.verdicts:
        return [Text(shown.result.verdicts[TEST].sentence, "quiet")]
    if shown.model.covariates and not settings.bootstrap_test:
        return [Action("Test the covariates by parametric bootstrap", {"bootstrap_test": True})]
    return []


def _model(result: Result, settings: GrowthSettings) -> Sequence[Block]:
    if not settings.hierarchical:
        return _invitation(settings)
    if NAME not in result.verdicts:
        return []
    rungs = tables.ladder(result.tables["ladder"], settings.criterion) if "ladder" in result.tables else []
    if "model" not in result.tables:
        return [*_checks(result), *rungs]
    shown = Shown(result)
    chosen = settings.ladder or settings.preset
    return [
        result.verdicts[NAME],
        Text(f"The model: {shown.model}.", "quiet"),
        _stats(shown),
        tables.fixed_effects(shown),
        *_checks(result),
        *_bootstrap(shown, settings),
        *rungs,
        Action("Edit this model", shown.model.choices()) if chosen else _ladder(settings),
        site_curves(shown),
        *covariate_effects(shown),
        tables.variance_parameters(shown),
        tables.site_effects(shown),
        Text("Diagnostics", "heading"),
        *residual_figures(shown),
        tables.residual_quartiles(result),
    ]


TABS: tuple[Section[GrowthSettings], ...] = (
    Section(
        NAME,
        "Hierarchical",
        _model,
        steps=(HIERARCHICAL, HIERARCHICAL_TEST),
        applies=lambda settings: not settings.tagged,
    ),
)


def methods(result: Result, settings: GrowthSettings) -> str:
    """Empty when no model was fitted."""
    if "model" not in result.tables:
        return ""
    model = Shown(result).model
    sentences = [
        f"A hierarchical von Bertalanffy model in {listed(SYMBOLS[name] for name in model.parameters)} was "
        f"fitted to all sites by maximum likelihood (Lindstrom and Bates 1990), with {model}."
    ]
    if settings.ladder:
        sentences.append(
            "Random effects, variance function, AR(1) and covariates were chosen in that order by "
            f"{settings.criterion.upper()} (Pignotti 2013); p-values do not allow for this selection."
        )
    elif settings.preset == "standard":
        sentences.append(
            f"The random effect was placed on the parameter that gave the lower {settings.criterion.upper()}."
        )
    if model.ar1:
        sentences.append("AR(1) ran along age within a site, in the file's order within an age.")
    if model.covariates:
        sentences.append(
            "Site covariates were tested by Wald's t, multiplied by √((G − q)/G), on G − q degrees of "
            f"freedom, for G = {len(result.tables['site_effects']):,} sites and q fixed effects on the "
            "parameter."
        )
    if "covariate_tests" in result.tables:
        sentences.append(
            f"Each was also tested by likelihood ratio against {settings.bootstrap_sets:,} data sets "
            "simulated from the model without it."
        )
    return " ".join(sentences)

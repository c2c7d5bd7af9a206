"""The controls of the growth page."""

from dataclasses import replace
from typing import Any

from analysis.growth.animals import POOLED
from analysis.growth.settings import GrowthSettings
from components.controls import (
    SEED,
    AnalysisPage,
    Control,
    Entry,
    Fold,
    Segments,
    Select,
    Switch,
    Values,
    named,
    shown_if,
)
from components.growth.hierarchical import controls as hierarchical
from components.growth.ranking import CURVE_TITLES
from surveys.filters import apply_filters, matches
from surveys.mapping.guess import column_pairs
from surveys.read_log import ReadLog
from surveys.survey import Survey
from surveys.table import Table
from surveys.units import unit_in_header
from surveys.views.growth import shown_site_names
from surveys.views.growth_cohorts import COHORT, has_cohorts, is_cohort, survey_with_cohorts
from surveys.views.species import animals_by_species

_FORMS = {"standard": "L∞ and k", "log": "L∞ and ln k", "omega": "ω = k·L∞ and k", "c": "L∞ and c = L∞·ln k"}
_MOST_GROUPS = 2000
_PRIORS = ("linf_prior", "l0_prior")


def _needs_one_species(table: Table, settings: GrowthSettings) -> bool:
    if not settings.species or not settings.site or not table.has(settings.site):
        return bool(settings.species)
    return table.find(settings.site) != table.find(settings.species)


def _species_counts(table: Table, settings: GrowthSettings) -> dict[str, int]:
    """How many animals of each species can be fitted, the commonest first."""
    timed = settings.at_large if settings.tagged else settings.age or settings.weight
    counts = animals_by_species(table, settings.species, timed)
    return {str(name): count for name, count in counts.items() if count}


def suggest(survey: Survey, settings: GrowthSettings) -> dict[str, Any]:
    table, choices = survey.table_for("growth"), hierarchical.suggest(survey, settings)
    if _needs_one_species(table, settings) and len(table.levels(str(settings.species))) > 1:
        choices["only"] = next(
            iter(_species_counts(apply_filters(table, settings.where, ReadLog()), settings)), None
        )
    return choices


def controls(survey: Survey, settings: GrowthSettings) -> list[Control | Fold]:
    table, cohorts = survey.table_for("growth"), {}
    columns = named(table.columns)
    if not settings.tagged and has_cohorts(table, settings.year, settings.age, settings.age_unit):
        cohorts = {COHORT: f"{COHORT} (year less age)"}
    grouped = table
    if cohorts and any(map(is_cohort, (settings.site or "").split(","))):
        grouped = survey_with_cohorts(survey, (str(settings.year), str(settings.age))).table_for("growth")
    chosen = grouped
    several = _needs_one_species(table, settings) and len(table.levels(str(settings.species))) > 1
    counts = _species_counts(table, settings) if settings.species and (several or settings.only) else {}
    species = Select("only", "Species", {name: f"{name} ({count:,})" for name, count in counts.items()})
    if several and settings.only:
        chosen = grouped.take(matches(table, str(settings.species), [settings.only]))
    groupings = columns | cohorts | column_pairs(survey, "growth", "site")
    sites = chosen.levels(settings.site)[:_MOST_GROUPS] if settings.site else []
    groups = Select(
        "sites", "Groups to include", named([*sites, *settings.sites]), multiple=True, empty="All"
    )

    def of_curves(fold: Fold) -> Fold:
        return replace(fold, controls=shown_if(settings.has_curves, *fold.controls))

    within = Select("within", "Compare within", columns, empty="Nothing")
    return [
        *shown_if(several, species),
        Select("site", "A curve for each", groupings, empty="One curve for all"),
        *shown_if(len(sites) > 1, groups),
        # A sex that is the site is not also compared within.
        *shown_if(len(sites) > 1 and settings.within != settings.site, within),
        *shown_if(
            not settings.tagged and settings.has_curves,
            Select("curve", "Curve", {str(curve): title for curve, title in CURVE_TITLES.items()}),
            Segments("band", "Shaded band", {"confidence": "Confidence", "prediction": "Prediction"}),
        ),
        *shown_if(
            len(sites) > 1 and settings.has_curves,
            Switch("panels", "A panel for each"),
            _focus(grouped, settings, sites),
        ),
        of_curves(_prior(settings)),
        _sampling(table, settings),
        *map(
            of_curves, (_model(settings), hierarchical.controls(survey, settings), _ageing(grouped, settings))
        ),
        _units(settings),
    ]


def _focus(table: Table, settings: GrowthSettings, sites: list[str]) -> Select:
    names = shown_site_names(table.levels(settings.site)) if settings.site else {}
    options = {names.get(site, site): site for site in settings.sites or sites}
    options |= {POOLED: "All, pooled"} if settings.focus == POOLED else {}
    return Select("focus", "Group to detail in the tabs", options, empty="All, pooled")


def _length_unit(settings: GrowthSettings) -> str:
    return settings.length_unit or unit_in_header(settings.length or "") or ""


def _prior(settings: GrowthSettings) -> Fold:
    unit = _length_unit(settings)
    hint = f"In {unit}" if unit else "In the file's unit"
    # Sizes that were typed with their SDs have no use for it.
    lacks_sd = not settings.has_prior or 1 in (len(settings.linf_prior), len(settings.l0_prior))
    shown = shown_if(
        not settings.tagged or settings.has_prior,
        Entry("linf_prior", "Largest size known", hint, unit),
        *shown_if(not settings.through_origin, Entry("l0_prior", "Size at hatching or birth", hint, unit)),
        *shown_if(
            lacks_sd, Segments("prior_cv", "How sure (SD)", {cv: f"± {cv}%" for cv in ("5", "10", "20")})
        ),
    )
    return Fold("What you already know", shown, open=settings.has_prior)


def _sampling(table: Table, settings: GrowthSettings) -> Fold:
    columns, aged = named(table.columns), not settings.tagged and settings.has_curves
    length_class = Entry("length_class", "Length class", "Automatic", _length_unit(settings))
    shown = [
        Select("haul", "Haul, or fish", columns, multiple=True, empty="Independent rows"),
        *shown_if(
            aged, Segments("ageing", "Chosen for ageing", {"random": "At random", "by-length": "By length"})
        ),
        *shown_if(settings.ageing == "by-length", length_class),
        Select("year", "Year caught", columns, empty="Not allowed for"),
        Select("sampling_weight", "Sampling weight", columns, empty="None"),
        *shown_if(
            aged,
            Select("month", "Month caught", columns, empty="None"),
            Select("date", "Or date caught", columns, empty="None"),
        ),
        *shown_if(settings.month or settings.date, Entry("birthday", "Birthday (MM-DD)")),
    ]
    return Fold("Sampling", shown)


def _model(settings: GrowthSettings) -> Fold:
    t0 = Segments("t0", "t0", {"free": "Estimated", "0": "Fixed at 0"})
    shown = [
        *shown_if(not settings.tagged and settings.curve == "vbgf", t0),
        Segments("errors", "Errors", {"additive": "Additive", "lognormal": "Lognormal"}),
        *shown_if(settings.tagged or settings.curve == "vbgf", Select("form", "Parameters", _FORMS)),
        Entry("replicas", "Bootstrap replicas"),
        SEED,
        Switch("all_species", "Fit every species", idle=True),
        Switch("many_sites", "Allow very many groups", idle=True),
    ]
    return Fold("Curve options", shown)


def _ageing(table: Table, settings: GrowthSettings) -> Fold:
    taken = {table.find(name) for name in (settings.age, settings.length, settings.site) if name}
    columns = [column for column in table.columns if column not in taken]
    shown = shown_if(
        not settings.tagged,
        Values("age_at", "Lengths", placeholder="Type a length, then Enter", unit=_length_unit(settings)),
        Select("unaged", "A column of lengths", named(columns), empty="Rows without an age"),
        Switch("estimate_ages", "Read ages from the curve", idle=True),
    )
    return Fold("Age from length", shown, tab="ages")


def _units(settings: GrowthSettings) -> Fold:
    length, age = (
        (settings.recaptured, settings.at_large) if settings.tagged else (settings.length, settings.age)
    )
    return Fold(
        "Units",
        [
            Entry("length_unit", "Length", unit_in_header(length or "") or "Such as mm or cm"),
            Entry(
                "age_unit",
                "Time at large" if settings.tagged else "Age",
                unit_in_header(age or "") or "Such as years or days",
            ),
        ],
    )


PAGE = AnalysisPage(
    controls=controls,
    suggest=suggest,
    resets={
        **hierarchical.RESETS,
        "site": ("sites", "focus", "many_sites", *hierarchical.RESETS["site"]),
        "species": ("only", "sites", "focus", *_PRIORS),
        "only": ("sites", "focus", "age_at", *_PRIORS),
        "sites": ("focus",),
        "length": ("length_unit", "length_class", "age_at", *_PRIORS),
        "age": ("age_unit",),
    },
)

"""From a survey to one species' aged animals, or its recaptures."""

from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.growth.animals import POOLED, Animals
from analysis.growth.settings import GrowthSettings
from analysis.wording import counted, listed
from surveys.candidates import candidates, non_groups
from surveys.checks import Use, check_lengths_at_age
from surveys.filters import condition, holdings, matches, unmatched, worded_condition
from surveys.mapping.guess import guess_roles
from surveys.model.measured import measured_beside
from surveys.model.options import AnimalOptions
from surveys.model.species import nameless_rows, species_names, species_rows
from surveys.model.specimens import (
    each_animal_once,
    kept_specimens,
    note_unused_frequency,
    read_frequencies,
    read_measurements,
)
from surveys.read_log import ReadLog
from surveys.repairs.copies import identifies_rows, note_copies
from surveys.repairs.groups import with_blank_non_groups
from surveys.repairs.measures import measured
from surveys.survey import Survey
from surveys.table import Table, header_key
from surveys.units import conversion, unit_symbol
from surveys.views.growth_cohorts import check_years_of_cohorts, is_cohort, with_cohorts
from surveys.views.growth_covariates import covariates_of
from surveys.views.growth_sampling import part_of_year, sampled_rows, with_sampling
from surveys.views.growth_subgroups import unused_year, with_sex_and_season, with_subgroups
from surveys.views.growth_weights import ONLY_WEIGHTS, notice_weight_as_length, with_masses
from surveys.views.tidier import Tidier

_AGE_ROLES = ("age", "length")
_TAG_ROLES = ("released", "recaptured", "at_large")
_MOST_ANSWERS = 8
_UNWEIGHED = {"weight": None, "masses": None}
# Beyond so many groups, or so many that are mostly too small for a curve, a column is hardly a site.
_MOST_SITES, _MOST_SMALL_SITES, _FEWEST_FOR_A_CURVE = 10_000, 1000, 4


def tidy_growth(survey: Survey, options: AnimalOptions) -> Animals:
    """Select one species' aged animals or recaptures, with their sites and sampling design."""
    with_cohort = with_cohorts(survey, options)
    whole, table, log = kept_specimens(with_cohort, options)
    columns = _measured_columns(whole, options)
    notice_weight_as_length(survey, whole, options, log)
    table, species = _one_species(table, options, log)
    if with_cohort is not survey:
        check_years_of_cohorts(table, options)
    table = with_blank_non_groups(table, [options.site, *options.haul], options.sites, log)
    table = _chosen_sites(table, options, log)
    _ask_if_no_site(table, options)
    if "age" in columns:
        table = each_animal_once(survey, table, columns["age"], columns["length"], log)
    if options.frequency:
        frequencies = read_frequencies(table, options.frequency, log)
        table = table.rows(np.repeat(np.arange(len(table)), frequencies))

    names = _site_names(whole, options, log)
    rows, units = read_measurements(survey, table, columns, options, log)
    rows.insert(0, "site", _sites(table, options, names))
    if options.masses and options.weight:
        rows, units["weight"] = with_masses(survey, table, rows, options, log)
    rows, season = with_sampling(table, rows, options, units["age"], log)
    usable = _usable(table, rows, options, log)
    filters = tuple(map(worded_condition, options.where))
    if not usable.any():
        return Animals(rows=rows[usable], species=species, filters=filters, units=units, **log.for_tidy())
    kept = table.take(usable)
    # The steps that read weights run beside the curves, whose tidying has made these checks.
    if not options.tagged and not options.masses:
        others = options.age, options.site, options.species, options.frequency, options.sampling_weight
        use = Use(columns["length"], (*others, *options.haul), options.where)
        check_lengths_at_age(survey, kept, rows[usable], use, log)
    weighted = options.tagged or options.sampling_weight
    lengths = None if weighted else measured_beside(survey, whole, table, rows["site"], options)
    rows_kept, design = sampled_rows(survey, table, rows, usable, season, lengths, options, log)
    rows_kept, within = with_subgroups(kept, rows_kept, options, log)
    mixed = _mixed(survey, kept, options, log)
    if options.masses == "aged":
        rows_kept = with_sex_and_season(kept, rows_kept, mixed.get("sex", (None,))[0], within, options)
    _note_repeats(kept, table, list(columns.values()), options, log)

    covariates, factors = covariates_of(kept, rows_kept["site"], options, log)
    animals = Animals(
        rows=pd.DataFrame({"site": [], "age": [], "length": []}) if options.tagged else rows_kept,
        recaptures=rows_kept if options.tagged else None,
        covariates=covariates,
        factors=factors,
        unaged=_unaged(table, rows, units["length"], options, log),
        all_sites=tuple(names.values()),
        grouping=" and ".join(whole.parts(options.site)) if options.site else None,
        chosen_sites=_sites_if_chosen(rows_kept["site"], names, options),
        within=within,
        unused_season=part_of_year(kept, design.unused_season) if design.unused_season else None,
        species=species,
        mixed=mixed,
        units=units,
        design=replace(design, unused_year=unused_year(survey, kept, rows_kept["site"], options)),
        filters=filters,
        file=kept.name,
        lines=pd.Series(kept.lines),
    )
    if options.tagged and (options.curve != "vbgf" or options.t0 == "0"):
        log.note("Tags are fitted by Fabens' form of the von Bertalanffy curve, which has no t0.")
    elif options.t0 == "0" and options.curve != "vbgf":
        log.note("Only the von Bertalanffy curve has a t0 to fix at 0; the chosen curve is left free.")
    return replace(animals, **log.for_tidy())


def _note_repeats(
    kept: Table, table: Table, columns: list[str], options: AnimalOptions, log: ReadLog
) -> None:
    if not options.sampling_weight and not options.frequency:
        note_unused_frequency(kept, columns, log)
    if identifies_rows(table, ()) and options.masses != "all":
        note_copies(kept, log)


def _measured_columns(table: Table, options: AnimalOptions) -> dict[str, str]:
    """The file's column for each role that holds a measurement."""
    labels = {name: role.label.lower() for name, role in GrowthSettings.roles().items()}
    columns: dict[str, str] = {}
    ageless = options.masses == "all" and not options.age
    for role in _TAG_ROLES if options.tagged else _AGE_ROLES[ageless:]:
        if not getattr(options, role):
            raise InputError(
                f"Choose the column that holds each animal's {labels[role]}. Growth needs an age and a "
                "length, or a tag's two lengths and the time between them; "
                f"{table.name} has {listed(table.columns, 12)}.",
                setting=role,
            )
        column = table.find(getattr(options, role))
        if twin := next((other for other, taken in columns.items() if taken == column), None):
            raise InputError(
                f"Column “{column}” cannot be both the {labels[twin]} and the {labels[role]}.", setting=role
            )
        columns[role] = column
    if options.tagged and options.needs_ages_for == "hierarchical":
        raise InputError("The hierarchical model needs aged animals, and these rows are tag recaptures.")
    if options.tagged and options.needs_ages_for == "ageing":
        raise InputError("Tags show how fast animals grow but not how old they are, so they give no ages.")
    return columns


def _one_species(table: Table, options: AnimalOptions, log: ReadLog) -> tuple[Table, str | None]:
    levels = species_names(table, options.species, options.only)
    if not options.species:
        return table, None
    column = table.find(options.species)
    grouped = bool(options.site) and set(table.parts(column)) <= set(table.parts(str(options.site)))
    if not options.only and (grouped or not levels):
        return table, None
    nameless = table.rows(nameless_rows(table, column))
    log.leave_out(nameless, np.ones(len(nameless)), "no species")
    table = table.rows(species_rows(table, column, options.only))
    table = table.take(table.labels(column).notna())
    if len(levels) > 1 and not grouped:
        commonest = table.labels(column).value_counts().index[: min(len(levels), _MOST_ANSWERS)]
        raise InputError(
            f"The chosen rows of {table.name} hold {len(levels):,} species ({listed(levels)}), and one curve "
            "through several would describe none. Choose one, or group by the species column.",
            setting="only",
            answers={name: name for name in commonest},
        )
    return table, levels[0] if len(levels) == 1 else None


def _chosen_sites(table: Table, options: AnimalOptions, log: ReadLog) -> Table:
    if not options.sites:
        return table
    if not options.site:
        raise InputError(f"Choose the column that names {listed(options.sites)}.", setting="site")
    if absent := unmatched(table, options.site, options.sites):
        raise InputError(
            f"None of the chosen rows is {listed(absent)}. {holdings(table, options.site)}", setting="sites"
        )
    chosen = table.take(matches(table, options.site, options.sites))
    if others := len(table) - len(chosen):
        log.note(f"Choosing {listed(options.sites)} sets aside {counted(others, 'row')}.")
    return chosen


def _ask_if_no_site(table: Table, options: AnimalOptions) -> None:
    """Ask before spending minutes on a curve for each value of what looks like a column of identifiers."""
    if not options.site or options.many_sites:
        return
    sizes = np.bincount(table.column(options.site).codes)
    sizes = sizes[sizes > 0]
    # A hierarchical model has a use for small groups, and a row with a frequency is several animals.
    helped = options.needs_ages_for == "hierarchical" or options.frequency
    small = len(sizes) > _MOST_SMALL_SITES and not helped and np.median(sizes) < _FEWEST_FOR_A_CURVE
    if small or len(sizes) > _MOST_SITES:
        raise InputError(
            f"Is “{table.find(options.site)}” really the site? It has {len(sizes):,} values, typically with "
            f"{counted(int(np.median(sizes)), 'row')} each, and a curve for each would be slow. If not, "
            "choose another column, or one curve for all.",
            setting="many_sites",
            answers={"true": "Yes, fit them all"},
        )


def shown_site_names(levels: list[str]) -> dict[str, str]:
    """Each site's name in results, where POOLED is taken."""
    renamed = f"{POOLED} (site)"
    while renamed in levels:
        renamed += "′"
    return {level: renamed if level == POOLED else level for level in levels}


def _site_names(table: Table, options: AnimalOptions, log: ReadLog) -> dict[str, str]:
    if not options.site:
        return {POOLED: POOLED}
    names = shown_site_names(table.levels(options.site))
    if POOLED in names:
        log.note(f"The site called “{POOLED}” is shown as “{names[POOLED]}”; “{POOLED}” is the pooled fit.")
    return names


def _sites(table: Table, options: AnimalOptions, names: dict[str, str]) -> pd.Series:
    if not options.site:
        return pd.Series(POOLED, index=range(len(table)), dtype="str")
    return table.labels(options.site).cat.rename_categories(names).astype("str")


def _sites_if_chosen(sites: pd.Series, names: dict[str, str], options: AnimalOptions) -> tuple[str, ...]:
    """The sites that have rows, if the user chose some of the file's, or only one is left of several."""
    present = set(sites.unique())
    partial = len(present) < len(names) and (options.sites or (len(present) == 1 and not options.where))
    return tuple(name for name in names.values() if name in present) if partial else ()


def _usable(table: Table, rows: pd.DataFrame, options: AnimalOptions, log: ReadLog) -> np.ndarray:
    """Which rows can be fitted. Each of the others is recorded once, with its first fault."""
    prefix = ONLY_WEIGHTS * (options.masses == "all")
    if prefix:
        faults = {"no length": ~(rows["length"] > 0), "no weight": rows["mass"].isna()}
    elif options.tagged:
        faults = {
            "no length at release": ~(rows["released"] > 0),
            "no length at recapture": ~(rows["recaptured"] > 0),
            "no time at large": ~(rows["at_large"] > 0),
        }
    else:
        lognormal, empty = options.errors == "lognormal", rows["length"] == 0
        weighting = (rows["length"] > 0) & (options.ageing == "by-length" and not options.sampling_weight)
        newborn = rows["age"] + rows.get("season", 0) == 0
        faults = {
            "no age, so they count only among the measured lengths": rows["age"].isna() & weighting,
            "no age": rows["age"].isna(),
            "no length": rows["length"].isna(),
            "a length of 0": empty & (lognormal | ~newborn),
            "age 0, where a curve with t0 = 0 has no logarithm": newborn
            & lognormal
            & (options.t0 == "0" and options.curve == "vbgf"),
        }
    if "season" in rows:
        faults["no date" if options.date else "no month"] = rows["season"].isna()
    if "weight" in rows:
        faults["no sampling weight above 0"] = ~(rows["weight"] > 0)
    usable = np.ones(len(rows), dtype=bool)
    causes = []
    for reason, fault in {**faults, "no site": rows["site"].isna()}.items():
        fresh = usable & fault.to_numpy()
        log.leave_out(table, fresh, prefix + reason)
        causes += [f"{reason} ({counted(int(fresh.sum()), 'row')})"] if fresh.any() else []
        usable &= ~fresh
    # A species that was aged but not weighed still has its growth curves.
    if not usable.any() and not (prefix and options.age):
        raise InputError(
            f"None of the chosen rows of {table.name} can be used: {listed(causes) or 'there are none'}. "
            "Check the columns, the species and the filters."
        )
    return usable


def _unaged(
    table: Table, rows: pd.DataFrame, unit: str, options: AnimalOptions, log: ReadLog
) -> pd.DataFrame:
    """The lengths in the column named for it, or else those that lack an age, in the curve's `unit`."""
    if options.tagged:
        lengths = pd.Series(np.nan, index=rows.index)
    elif options.unaged and table.find(options.unaged) != table.find(str(options.length)):
        lengths, own = measured(table, options.unaged, "length", log)
        if (factor := conversion(own, unit_symbol(unit))) and factor != 1:
            lengths = (lengths * factor).round(10)
            log.note(f"“{table.find(options.unaged)}” is converted from {own} to {unit}, the curve's unit.")
    else:
        lengths = rows["length"].where(rows["age"].isna())
    unaged = pd.DataFrame({"line": table.lines, "site": rows["site"].fillna(POOLED), "length": lengths})
    return unaged[lengths > 0].reset_index(drop=True)


def _mixed(
    survey: Survey, table: Table, options: AnimalOptions, log: ReadLog
) -> dict[str, tuple[str, tuple[str, ...]]]:
    """Species and sexes that share a curve though a column tells them apart."""
    columns = {
        "species": None if options.species else guess_roles(survey, "growth").get("species"),
        "sex": next(candidates([table], "sex"), None),
    }
    mixed = {}
    for kind, column in columns.items():
        if not isinstance(column, str) or (options.site and column in table.parts(options.site)):
            continue
        named = ~non_groups(table, column)[table.column(column).codes]
        if len(levels := table.take(named).levels(column)) > 1:
            mixed[kind] = (column, tuple(levels))
    if "species" in mixed:
        column, names = mixed["species"]
        log.note(
            f"Column “{column}” names {len(names):,} species ({listed(names)}), which are pooled here. "
            "Make it the species column and choose one, or group by it."
        )
    return mixed


def _for_curves(settings: GrowthSettings) -> AnimalOptions:
    return AnimalOptions.of(settings, covariate_columns=(), unaged=None, needs_ages_for=None, **_UNWEIGHED)


def _for_any_curve(settings: GrowthSettings) -> AnimalOptions:
    return replace(_for_curves(settings), curve="vbgf", errors="additive")


def _with_unaged(settings: GrowthSettings) -> AnimalOptions:
    # With nothing more to read or refuse, this step shares the curves' tidy table.
    use: Literal["ageing"] | None = "ageing" if settings.tagged else None
    return replace(_for_curves(settings), unaged=settings.unaged, needs_ages_for=use)


def _with_covariates(settings: GrowthSettings) -> AnimalOptions:
    return AnimalOptions.of(settings, unaged=None, needs_ages_for="hierarchical", **_UNWEIGHED)


def _with_masses(settings: GrowthSettings) -> AnimalOptions:
    """The options for size at age. Sites that are years or cohorts become a filter, so a trend can show."""
    options = replace(_for_any_curve(settings), weight=settings.weight, masses="aged")
    if settings.site and (
        is_cohort(settings.site) or header_key(settings.site) == header_key(settings.year or "")
    ):
        where = (*settings.where, *[condition(settings.site, settings.sites)] * bool(settings.sites))
        return replace(options, site=None, sites=(), where=where)
    return options


def _weighed(settings: GrowthSettings) -> AnimalOptions:
    return replace(_for_any_curve(settings), weight=settings.weight, masses="all")


FOR_CURVES = Tidier(_for_curves, tidy_growth)
FOR_ANY_CURVE = Tidier(_for_any_curve, tidy_growth)
WITH_UNAGED = Tidier(_with_unaged, tidy_growth)
WITH_COVARIATES = Tidier(_with_covariates, tidy_growth)
WITH_MASSES = Tidier(_with_masses, tidy_growth)
WEIGHED = Tidier(_weighed, tidy_growth)

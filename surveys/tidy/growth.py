"""From a survey to one species' aged animals, or its recaptures."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.growth.animals import POOLED, Animals
from analysis.growth.settings import GrowthSettings
from analysis.wording import counted, listed
from surveys.filters import apply_filters, holdings, matches, unmatched
from surveys.read_log import ReadLog
from surveys.roles.guess import guess_roles
from surveys.survey import Survey
from surveys.table import Table, header_key
from surveys.tidy.copies import identifies_rows, note_copies
from surveys.tidy.growth_measures import note_frequencies, read_measurements

_AGE_ROLES = ("age", "length")
_TAG_ROLES = ("released", "recaptured", "at_large")
_SEX_HEADER = re.compile(r"(species|fish|individual)?[_.]?(sex|gender)[_.]?(code)?")
_MOST_ANSWERS = 8


def tidy_growth(survey: Survey, settings: GrowthSettings) -> Animals:
    log = ReadLog()
    whole = survey.table_for("growth")
    columns = _measured_columns(whole, settings)
    table = apply_filters(whole, settings.where, log)
    table, species = _one_species(table, settings, log)
    table = _chosen_sites(table, settings, log)

    names = _site_names(whole, settings, log)
    rows, units = read_measurements(table, columns, settings, log)
    rows.insert(0, "site", _sites(table, settings, names))
    usable = _usable(table, rows, settings, log)
    kept, rows_kept = table.take(usable), rows[usable].reset_index(drop=True)
    note_frequencies(kept, columns, log)
    if identifies_rows(table, ()):
        note_copies(table, usable, log)

    animals = Animals(
        rows=pd.DataFrame({"site": [], "age": [], "length": []}) if settings.tagged else rows_kept,
        recaptures=rows_kept if settings.tagged else None,
        covariates=_covariates(kept, rows_kept["site"], settings, log),
        unaged=_unaged(table, rows, settings, log),
        all_sites=tuple(names.values()),
        grouping=whole.find(settings.site) if settings.site else None,
        species=species,
        mixed=_mixed(survey, kept, settings, log),
        units=units,
        file=kept.name,
        lines=pd.Series(kept.lines),
    )
    if settings.tagged and (settings.curve != "vbgf" or settings.t0 == "0"):
        log.note("Tags are fitted by Fabens' form of the von Bertalanffy curve, which has no t0.")
    elif settings.t0 == "0" and settings.curve != "vbgf":
        log.note("Only the von Bertalanffy curve has a t0 to fix at 0; the chosen curve is left free.")
    return replace(animals, notes=log.notes, left_out=log.left_out)


def _measured_columns(table: Table, settings: GrowthSettings) -> dict[str, str]:
    """The file's column for each role that holds a measurement."""
    labels = {name: role.label.lower() for name, role in settings.roles().items()}
    columns: dict[str, str] = {}
    for role in _TAG_ROLES if settings.tagged else _AGE_ROLES:
        if not getattr(settings, role):
            raise InputError(
                f"Choose the column that holds each animal's {labels[role]}. Growth needs an age and a "
                "length, or a tag's two lengths and the time between them; "
                f"{table.name} has {listed(table.columns, 12)}.",
                setting=role,
            )
        column = table.find(getattr(settings, role))
        if twin := next((other for other, taken in columns.items() if taken == column), None):
            raise InputError(
                f"Column “{column}” cannot be both the {labels[twin]} and the {labels[role]}.", setting=role
            )
        columns[role] = column
    if settings.tagged and settings.hierarchical:
        raise InputError("The hierarchical model needs aged animals, and these rows are tag recaptures.")
    if settings.tagged and (settings.age_at or settings.unaged):
        raise InputError("Tags show how fast animals grow but not how old they are, so they give no ages.")
    return columns


def _rows_with(table: Table, column: str, values: Sequence[str], setting: str) -> np.ndarray:
    if absent := unmatched(table, column, values):
        raise InputError(
            f"None of the chosen rows is {listed(absent)}. {holdings(table, column)}", setting=setting
        )
    return matches(table, column, values)


def _one_species(table: Table, settings: GrowthSettings, log: ReadLog) -> tuple[Table, str | None]:
    if not settings.species:
        if settings.only:
            raise InputError(f"Choose the column that names “{settings.only}”.", setting="species")
        return table, None
    column = table.find(settings.species)
    grouped = bool(settings.site) and table.find(str(settings.site)) == column
    if not settings.only and (grouped or not table.levels(column)):
        return table, None
    blank = table.labels(column).isna()
    log.leave_out(table, blank, "no species")
    table = table.take(_rows_with(table, column, [settings.only], "only") if settings.only else ~blank)
    levels = table.levels(column)
    if len(levels) > 1 and not grouped:
        commonest = table.labels(column).value_counts().index[: min(len(levels), _MOST_ANSWERS)]
        raise InputError(
            f"The chosen rows of {table.name} hold {len(levels):,} species ({listed(levels)}), and one curve "
            "through several would describe none. Choose one, or group by the species column.",
            setting="only",
            answers={name: name for name in commonest},
        )
    return table, levels[0] if len(levels) == 1 else None


def _chosen_sites(table: Table, settings: GrowthSettings, log: ReadLog) -> Table:
    if not settings.sites:
        return table
    if not settings.site:
        raise InputError(f"Choose the column that names {listed(settings.sites)}.", setting="site")
    chosen = table.take(_rows_with(table, settings.site, settings.sites, "sites"))
    if others := len(table) - len(chosen):
        log.note(f"Choosing {listed(settings.sites)} sets aside {counted(others, 'row')}.")
    return chosen


def shown_site_names(levels: list[str]) -> dict[str, str]:
    """Each site's name in results, where POOLED is taken."""
    renamed = f"{POOLED} (site)"
    while renamed in levels:
        renamed += "′"
    return {level: renamed if level == POOLED else level for level in levels}


def _site_names(table: Table, settings: GrowthSettings, log: ReadLog) -> dict[str, str]:
    if not settings.site:
        return {POOLED: POOLED}
    names = shown_site_names(table.levels(settings.site))
    if POOLED in names:
        log.note(f"The site called “{POOLED}” is shown as “{names[POOLED]}”; “{POOLED}” is the pooled fit.")
    return names


def _sites(table: Table, settings: GrowthSettings, names: dict[str, str]) -> pd.Series:
    if not settings.site:
        return pd.Series(POOLED, index=range(len(table)), dtype="str")
    return table.labels(settings.site).cat.rename_categories(names).astype("str")


def _usable(table: Table, rows: pd.DataFrame, settings: GrowthSettings, log: ReadLog) -> np.ndarray:
    """Which rows can be fitted. Each of the others is recorded once, with its first fault."""
    if settings.tagged:
        faults = {
            "no length at release": ~(rows["released"] > 0),
            "no length at recapture": ~(rows["recaptured"] > 0),
            "no time at large": ~(rows["at_large"] > 0),
        }
    else:
        lognormal, empty, newborn = settings.errors == "lognormal", rows["length"] == 0, rows["age"] == 0
        faults = {
            "no age": rows["age"].isna(),
            "no length": rows["length"].isna(),
            "a length of 0": empty & (lognormal | ~newborn),
            "age 0, where a curve with t0 = 0 has no logarithm": newborn
            & lognormal
            & settings.through_origin,
        }
    usable = np.ones(len(rows), dtype=bool)
    causes = []
    for reason, fault in {**faults, "no site": rows["site"].isna()}.items():
        fresh = usable & fault.to_numpy()
        log.leave_out(table, fresh, reason)
        causes += [f"{reason} ({counted(int(fresh.sum()), 'row')})"] if fresh.any() else []
        usable &= ~fresh
    if not usable.any():
        raise InputError(
            f"None of the chosen rows of {table.name} can be used: {listed(causes) or 'there are none'}. "
            "Check the columns, the species and the filters."
        )
    return usable


def _covariates(table: Table, sites: pd.Series, settings: GrowthSettings, log: ReadLog) -> pd.DataFrame:
    means = {}
    for column in settings.covariate_columns:
        by_site = table.numbers(column, log, signed=True).groupby(sites)
        means[column] = by_site.mean()
        if varying := int((by_site.nunique() > 1).sum()):
            log.note(f"“{column}” varies within {counted(varying, 'site')}, so each site's mean is used.")
    return pd.DataFrame(means)


def _unaged(table: Table, rows: pd.DataFrame, settings: GrowthSettings, log: ReadLog) -> pd.DataFrame:
    """The lengths in the column named for it, or else those that lack an age."""
    if settings.tagged:
        lengths = pd.Series(np.nan, index=rows.index)
    elif settings.unaged and table.find(settings.unaged) != table.find(str(settings.length)):
        lengths = table.numbers(settings.unaged, log)
    else:
        lengths = rows["length"].where(rows["age"].isna())
    unaged = pd.DataFrame({"line": table.lines, "site": rows["site"].fillna(POOLED), "length": lengths})
    return unaged[lengths > 0].reset_index(drop=True)


def _mixed(
    survey: Survey, table: Table, settings: GrowthSettings, log: ReadLog
) -> dict[str, tuple[str, tuple[str, ...]]]:
    """Species and sexes that share a curve though a column tells them apart."""
    columns = {
        "species": None if settings.species else guess_roles(survey, "growth").get("species"),
        "sex": next((name for name in table.columns if _SEX_HEADER.fullmatch(header_key(name))), None),
    }
    mixed = {}
    for kind, column in columns.items():
        if not isinstance(column, str) or (settings.site and table.find(settings.site) == column):
            continue
        if len(levels := table.levels(column)) > 1:
            mixed[kind] = (column, tuple(levels))
    if "species" in mixed:
        column, names = mixed["species"]
        log.note(
            f"Column “{column}” names {len(names):,} species ({listed(names)}), which are pooled here. "
            "Make it the species column and choose one, or group by it."
        )
    return mixed

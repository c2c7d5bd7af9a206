"""The controls that the hierarchical model adds to the growth page."""

import re
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from analysis.growth.hierarchical.model import HierarchicalModel
from analysis.growth.hierarchical.report import NAME
from analysis.growth.hierarchical.settings import VARIANCE_FUNCTIONS
from analysis.growth.settings import GrowthSettings
from analysis.growth.wording import SYMBOLS
from components.controls import Control, Entry, Fold, Segments, Select, Switch, Values, shown_if
from surveys.keys import by_source
from surveys.read_log import ReadLog
from surveys.survey import Survey
from surveys.table import Table, header_key
from surveys.views.growth_covariates import MOST_LEVELS, is_animals_own, is_category

RESETS = {
    "preset": ("bootstrap_test",),
    "form": ("random", "covariate"),
    "site": ("covariate", "site_covariate"),
}

_PRESETS = {
    "standard": "L∞ and k: covariates on both",
    "c": "L∞ and c: covariates on c",
    "both": "Both, side by side",
}
_MOST_SUGGESTED = 3
# Spellings of a missing value that a category may have besides its levels.
_MOST_BLANKS = 10
_LABEL_HEADER = re.compile(r"(.*[_.\s]|site|station|plot|stratum)?(id|no|nr|num|number|code|year|month|day)")
_found: WeakKeyDictionary[Table, dict[str, dict[str, bool]]] = WeakKeyDictionary()
_kinds: WeakKeyDictionary[Table, dict[str, list[str]]] = WeakKeyDictionary()


def _numeric_columns(survey: Survey, settings: GrowthSettings) -> dict[str, bool]:
    """The columns that could be covariates, each with whether it has one value a site. Those come first."""
    if "growth" in survey.unavailable:
        return {}
    table = survey.table_for("growth")
    if not settings.site or not table.has(settings.site):
        return {}
    known = _found.setdefault(table, {})
    if settings.site not in known:
        found = {
            column: once
            for part in by_source(table, settings.site)
            for column, once in _varying(part, settings.site).items()
        }
        columns = {column: found[column] for column in table.columns if column in found}
        known[settings.site] = dict(sorted(columns.items(), key=lambda item: not item[1]))
    taken = {header_key(name or "") for name in (settings.age, settings.length, settings.site)}
    return {column: once for column, once in known[settings.site].items() if header_key(column) not in taken}


def _varying(table: Table, site: str) -> dict[str, bool]:
    """The numeric columns that differ between sites, each with whether it has one value a site."""
    sites, columns = table.labels(site).cat.codes.to_numpy(), {}
    # The rows are sorted by site once, as grouping each column anew takes a second on a million fish.
    order = np.argsort(sites, kind="stable")[np.count_nonzero(sites < 0) :]
    starts = np.flatnonzero(np.diff(sites[order], prepend=-1))
    for column in filter(table.is_numeric, table.columns):
        values = table.numbers(column, ReadLog(), signed=True).to_numpy()[order]
        low, high = (extreme.reduceat(values, starts) for extreme in (np.fmin, np.fmax))
        low, high = low[~np.isnan(low)], high[~np.isnan(high)]
        if len(set(low)) > 1 or len(set(high)) > 1:
            columns[column] = bool((low == high).all())
    return columns


def _categories(survey: Survey, settings: GrowthSettings) -> list[str]:
    """The columns of names that sort the sites into a few kinds, such as island and coast."""
    if "growth" in survey.unavailable or not settings.site:
        return []
    table = survey.table_for("growth")
    known = _kinds.setdefault(table, {})
    if settings.site not in known and table.has(settings.site):
        parts = {column: part for part in by_source(table, settings.site) for column in part.columns}
        most = len(table.levels(settings.site)) - 1
        known[settings.site] = [
            column
            for column in table.columns
            # Sorting the labels of a column of identifiers would be slow.
            if len(table.column(column).vocabulary.texts) <= most + _MOST_BLANKS
            and 1 < len((part := parts[column]).levels(column)) <= most
            and part.labels(column).groupby(part.labels(settings.site), observed=True).nunique().max() == 1
            and is_category(table, column)
        ]
    return known.get(settings.site, [])


def _factors(survey: Survey, settings: GrowthSettings) -> list[str]:
    """The columns that sort a site's animals into a few kinds: the sex, or what sites are compared within."""
    if "growth" in survey.unavailable or not settings.site:
        return []
    table = survey.table_for("growth")
    sites = table.parts(settings.site) if table.has(settings.site) else table.columns
    return [
        column
        for column in table.columns
        if column not in sites
        and is_animals_own(table, column, settings.within)
        and 1 < len(table.levels(column)) <= MOST_LEVELS + _MOST_BLANKS
    ]


def suggest(survey: Survey, settings: GrowthSettings) -> dict[str, Any]:
    """A preset or the ladder starts with the measurements that the file has once a site, if they are few."""
    if settings.covariate or not (settings.preset or settings.ladder):
        return {}
    columns = _numeric_columns(survey, settings).items()
    measured = [column for column, once in columns if once and not _LABEL_HEADER.fullmatch(column.casefold())]
    return {"site_covariate": measured} if 0 < len(measured) <= _MOST_SUGGESTED else {}


def controls(survey: Survey, settings: GrowthSettings) -> Fold:
    kinds = () if settings.tagged else (_factors, _categories, _numeric_columns)
    columns = [*dict.fromkeys(column for kind in kinds for column in kind(survey, settings))]
    ready_made = settings.ladder or settings.preset
    functions = {name: wording.capitalize() for name, wording in VARIANCE_FUNCTIONS.items()}
    testable = settings.covariate_columns and settings.preset != "both"
    shown = shown_if(
        not settings.tagged,
        Switch("ladder", "Find the best model"),
        *shown_if(settings.paper_method, Select("preset", "Ready-made model", _PRESETS, empty="None")),
        *shown_if(ready_made, Values("site_covariate", "Covariates", columns, "Pick, or type COLUMN@CENTRE")),
        *shown_if(not ready_made, *_own_model(settings, columns)),
        *shown_if(settings.ladder, Segments("criterion", "Choose by", {"aic": "AIC", "bic": "BIC"})),
        *shown_if(
            not settings.ladder,
            Select("variance", "Scatter with length", functions, multiple=True, empty="Constant"),
            Switch("ar1", "Neighbouring ages alike (AR1)"),
        ),
        *shown_if(testable, Switch("bootstrap_test", "Bootstrap test")),
        *shown_if(settings.bootstrap_test, Entry("bootstrap_sets", "Simulated sets")),
    )
    return Fold("Hierarchical model", shown, open=settings.hierarchical, tab=NAME)


def _own_model(settings: GrowthSettings, columns: list[str]) -> list[Control]:
    parameters = HierarchicalModel(form=settings.form, free_t0=settings.t0 == "free").parameters
    options = {name: SYMBOLS[name] for name in (*parameters, *settings.random)}
    pairs = [f"{name}={column}" for column in columns for name in parameters[:2]]
    return [
        Select("random", "Varies by site", options, multiple=True, empty="Nothing"),
        *shown_if(len(settings.random) > 1, Switch("diagonal", "Uncorrelated")),
        Values("covariate", "Covariates", pairs, "Pick, or type k=COLUMN@CENTRE"),
    ]

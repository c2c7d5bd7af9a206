"""The hierarchical model's covariates: a site's mean or category, or a factor of each animal."""

import pandas as pd

from analysis.errors import InputError
from analysis.wording import counted, listed
from surveys.cells.numbers import read_numbers
from surveys.model.options import AnimalOptions
from surveys.read_log import ReadLog
from surveys.repairs.groups import with_blank_non_groups
from surveys.roles.headers import rank
from surveys.table import Table, numeric_share

# Each level of a factor is a curve at every site.
MOST_LEVELS = 12


def covariates_of(
    table: Table, sites: pd.Series, options: AnimalOptions, log: ReadLog
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Read the hierarchical model's columns, as the `covariates` and `factors` of `Animals`."""
    values, factors = {}, {}
    for column in options.covariate_columns:
        if is_animals_own(table, column, options.within):
            factors[column] = _factor(table, column, sites, log)
        elif not is_category(table, column):
            values[column] = _mean_by_site(table, column, sites, log)
        elif (by_site := table.labels(column).astype("str").groupby(sites)).nunique().max() > 1:
            factors[column] = _factor(table, column, sites, log)
        else:
            values[column] = by_site.first()
    return pd.DataFrame(values), pd.DataFrame(factors)


def is_animals_own(table: Table, column: str, within: str | None) -> bool:
    """Whether a column is the sex, or the one that sites are compared `within`, even if coded in numbers."""
    name = table.find(column)
    return rank(name, "sex") is not None or bool(within and table.has(within) and table.find(within) == name)


def is_category(table: Table, column: str) -> bool:
    """Whether a column holds names. One that is mostly numbers is a measurement, with slips to refuse."""
    cells = table.column(column)
    return numeric_share(cells) < 0.5 and bool(read_numbers(cells.vocabulary).wrong[cells.codes].any())


def _mean_by_site(table: Table, column: str, sites: pd.Series, log: ReadLog) -> pd.Series:
    by_site = table.numbers(column, log, signed=True).groupby(sites)
    if varying := int((by_site.nunique() > 1).sum()):
        log.note(f"“{column}” varies within {counted(varying, 'site')}, so each site's mean is used.")
    return by_site.mean()


def _factor(table: Table, column: str, sites: pd.Series, log: ReadLog) -> pd.Series:
    """Each animal's level; missing for the unsexed and the like."""
    labels = with_blank_non_groups(table, [column], (), log).labels(column)
    if len(levels := labels.cat.categories) > MOST_LEVELS:
        raise InputError(
            f"“{column}” has {len(levels):,} values ({listed(levels, 3)}). A category that varies within "
            f"sites has a curve for each, and may have up to {MOST_LEVELS}."
        )
    by_site = labels.astype("str").groupby(sites)
    mixed = by_site.unique()[by_site.nunique() > 1]
    if len(mixed) == 1 < by_site.ngroups:
        raise InputError(
            f"“{column}” differs within only one site: {mixed.index[0]} has "
            f"{listed(pd.Series(mixed.iloc[0]).dropna())}. A category needs one value a site or, like sex, "
            "several values at each of two or more sites."
        )
    return labels.astype("str")

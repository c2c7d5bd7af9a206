"""Each site's covariates: the mean of a measurement, or a category."""

import pandas as pd

from analysis.errors import InputError
from analysis.wording import counted, listed
from surveys.cells.numbers import read_numbers
from surveys.model.options import AnimalOptions
from surveys.read_log import ReadLog
from surveys.table import Table, numeric_share


def covariates_of(
    table: Table, sites: pd.Series, options: AnimalOptions, log: ReadLog
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The `covariates` and `factors` of `Animals`."""
    values = {}
    for column in options.covariate_columns:
        if is_category(table, column):
            values[column] = _category_by_site(table, column, sites)
            continue
        by_site = table.numbers(column, log, signed=True).groupby(sites)
        values[column] = by_site.mean()
        if varying := int((by_site.nunique() > 1).sum()):
            log.note(f"“{column}” varies within {counted(varying, 'site')}, so each site's mean is used.")
    return pd.DataFrame(values), pd.DataFrame()


def is_category(table: Table, column: str) -> bool:
    """Whether a column holds names. One that is mostly numbers is a measurement, with slips to refuse."""
    cells = table.column(column)
    return numeric_share(cells) < 0.5 and bool(read_numbers(cells.vocabulary).wrong[cells.codes].any())


def _category_by_site(table: Table, column: str, sites: pd.Series) -> pd.Series:
    by_site = table.labels(column).astype("str").groupby(sites)
    if len(mixed := by_site.unique()[by_site.nunique() > 1]):
        raise InputError(
            f"“{column}” cannot be a site covariate, as it differs within {counted(len(mixed), 'site')}: "
            f"{mixed.index[0]} has {listed(pd.Series(mixed.iloc[0]).dropna())}. A category needs one "
            "value a site."
        )
    return by_site.first()

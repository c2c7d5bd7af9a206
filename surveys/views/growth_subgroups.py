"""Each animal's sex and year, within which sites are compared."""

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.wording import listed
from surveys.cells.years import years_in
from surveys.mapping.guess import guess_roles
from surveys.model.options import AnimalOptions
from surveys.read_log import ReadLog
from surveys.repairs.groups import with_blank_non_groups
from surveys.survey import Survey
from surveys.table import Table
from surveys.views.growth_cohorts import is_cohort
from surveys.views.growth_sampling import seasons_in

_MOST_VALUES = 8
_LEAST_SHARE = 0.25
# Cramér's V² between site and year, beyond chance, from which the years can pass for the sites.
_UNLIKE_YEARS = 0.1


def with_subgroups(
    table: Table, rows: pd.DataFrame, options: AnimalOptions, log: ReadLog
) -> tuple[pd.DataFrame, str | None]:
    """Add `within` and `year` to the table's `rows`, and name the column of `within` if it is of use.

    A column that is the site, or a part of it, is not allowed for as well. Nor are the years where the site
    is the cohort, since cohorts differ by the years that they lived through.
    """
    site = set(table.parts(options.site)) if options.site else set()
    by_time = bool(options.year) and (table.find(str(options.year)) in site or any(map(is_cohort, site)))
    if options.year and (not by_time or options.masses == "aged"):
        rows = rows.assign(year=years_in(table.column(options.year)))
        if rows["year"].isna().all():
            log.note(f"“{table.find(options.year)}” gives no year for these rows, so years play no part.")
    if not options.within or set(table.parts(options.within)) <= site:
        return rows, None
    column = table.find(options.within)
    table = with_blank_non_groups(table, [column], (), log)
    values, labels = table.levels(column), table.labels(column)
    if len(values) > _MOST_VALUES:
        raise InputError(
            f"“{column}” has {len(values):,} values ({listed(values)}), and sites can be compared within at "
            f"most {_MOST_VALUES}. Choose a column such as sex. Years have a setting of their own.",
            setting="within",
        )
    if len(values) < 2:
        return rows, None
    if (share := np.mean(labels.notna())) < _LEAST_SHARE:
        log.note(f"Only {share:.0%} of the animals have a value of “{column}”, too few to compare within.")
        return rows, None
    return rows.assign(within=labels.astype("str").to_numpy()), column


def with_sex_and_season(
    table: Table, rows: pd.DataFrame, sex: str | None, within: str | None, options: AnimalOptions
) -> pd.DataFrame:
    """Add `sex` and `time_of_year` where the file tells them, so that a trend can hold them alike unasked."""
    if sex and sex != within:
        labels = with_blank_non_groups(table, [sex], (), ReadLog()).labels(sex)
        if np.mean(labels.notna()) >= _LEAST_SHARE:
            rows = rows.assign(sex=labels.astype("str").to_numpy())
    return rows.assign(time_of_year=next((parts for _, parts in seasons_in(table, options)), np.nan))


def unused_year(survey: Survey, table: Table, sites: pd.Series, options: AnimalOptions) -> str | None:
    """A column of years that is not allowed for, though the sites were sampled in unlike years."""
    column = None if options.year or not options.site else guess_roles(survey, "growth").get("year")
    if not isinstance(column, str) or column in table.parts(str(options.site)):
        return None
    counts = pd.DataFrame({"site": sites, "year": years_in(table.column(column))}).value_counts()
    by_site, by_year = (counts.groupby(level=name).transform("sum") for name in ("site", "year"))
    free = [counts.index.get_level_values(name).nunique() - 1 for name in ("site", "year")]
    if min(free) < 1:
        return None
    unlike = (counts**2 / by_site / by_year).sum() - 1 - np.prod(free) / counts.sum()
    return column if unlike / min(free) > _UNLIKE_YEARS else None

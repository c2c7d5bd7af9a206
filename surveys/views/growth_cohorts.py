"""Gives each animal its cohort, the year less its whole age, as one more column."""

import numpy as np
import pandas as pd

from analysis.errors import InputError
from surveys.candidates import values_of
from surveys.cells.column import Column
from surveys.cells.years import years_in
from surveys.filters import condition_column
from surveys.model.built import built_once
from surveys.model.options import AnimalOptions
from surveys.survey import Survey
from surveys.table import Table, header_key
from surveys.units import unit_symbol

COHORT = "Cohort"
_LEAST_YEARS = 3


def is_cohort(name: str | None) -> bool:
    return header_key(name or "") == header_key(COHORT)


def has_cohorts(table: Table, year: str | None, age: str | None, age_unit: str | None) -> bool:
    """Whether cohorts can be worked out, and the file has no column of that name."""
    if not (year and age and table.has(year) and table.has(age)) or table.has(COHORT):
        return False
    return (unit_symbol(age_unit or "") or table.unit(age)) in (None, "years")


def check_years_of_cohorts(table: Table, options: AnimalOptions) -> None:
    """Refuse a curve for each cohort where each would have an age or two, and so be an age group."""
    if any(map(is_cohort, (options.site or "").split(","))):
        years = pd.Series(years_in(table.column(str(options.year)))).nunique()
        if years < _LEAST_YEARS:
            raise InputError(
                f"A cohort's curve needs at least {_LEAST_YEARS} years of capture, and the chosen rows have "
                f"{years}. Choose another grouping.",
                setting="site",
                answers={"": "Use one curve for all"},
            )


def with_cohorts(survey: Survey, options: AnimalOptions) -> Survey:
    """The survey with COHORT among its specimens, if the site or a filter asks for it and it is not there."""
    table = survey.table_for("growth")
    names = [*(options.site or "").split(","), *map(condition_column, options.where)]
    if not any(map(is_cohort, names)) or table.has(COHORT):
        return survey
    if options.tagged or not has_cohorts(table, options.year, options.age, options.age_unit):
        raise InputError(
            "A cohort is the year of capture less the age in years. Name the columns of both, or choose "
            "another grouping.",
            setting="site" if options.year else "year",
        )
    return survey_with_cohorts(survey, (str(options.year), str(options.age)))


@built_once
def survey_with_cohorts(survey: Survey, year_and_age: tuple[str, str]) -> Survey:
    table, (year, age) = survey.table_for("growth"), year_and_age
    ages = values_of(table, age)
    cohorts = years_in(table.column(year)) - np.floor(np.where((ages >= 0) & (ages < 1e6), ages, np.nan))
    changed = table.with_columns({COHORT: Column.of(pd.Series(cohorts).astype("Int64"))})
    return survey.with_each_table(lambda each: changed if each is table else each)

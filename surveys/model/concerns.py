"""Which of the decisions made in reading touch the rows of one analysis."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import Protocol, runtime_checkable

import numpy as np
import pandas as pd

from analysis.arrays import Mask
from analysis.diurnal.settings import names_year
from analysis.errors import InputError
from analysis.results import Decision, Result
from surveys.candidates import values_of
from surveys.dates import read_moments
from surveys.filters import applicable, condition, condition_column, matches, passing, unmatched
from surveys.keys import paired_keys
from surveys.mapping.diurnal import haul_key
from surveys.model.linking import haul_columns
from surveys.model.options import AnimalOptions, HaulOptions
from surveys.model.species import species_rows
from surveys.read_log import ReadLog
from surveys.survey import BY_WEIGHT, Survey
from surveys.table import Table, without_joiners


@runtime_checkable
class Choice(Protocol):
    """The options by which every view chooses its rows."""

    @property
    def species(self) -> str | None: ...

    @property
    def only(self) -> str | None: ...

    @property
    def where(self) -> tuple[str, ...]: ...


@runtime_checkable
class RegionChoice(Protocol):
    """The options of a view that can look at one region."""

    @property
    def region(self) -> str | None: ...

    @property
    def in_region(self) -> str | None: ...


def reading_of_rows(survey: Survey, analysis: str, choices: Iterable[object]) -> Result:
    """What reading noticed for an analysis, less the decisions that touch no row of any of these choices."""
    choices = set(choices)
    weighed = any(isinstance(each, HaulOptions) and each.measure == "weight" for each in choices)
    log = survey.log_for(BY_WEIGHT if weighed and BY_WEIGHT in survey.logs else analysis)
    touching = {each for choice in choices for each in _touching(survey, analysis, choice, log)}
    return log.keeping(touching).as_result()


def of_chosen_times(log: ReadLog, survey: Survey, options: HaulOptions) -> ReadLog:
    """The log of typing all the hauls, less the decisions that touch only other years and seasons."""
    if not (log.decisions and (columns := _time_columns(options))):
        return log
    tables = [each for each in (survey.table_for("diurnal"), survey.hauls) if each is not None]
    with suppress(InputError):
        timely = [table.only([]).take(_in_chosen_times(survey, options, table)) for table in tables]
        log = log.keeping(
            [each for each in log.decisions if _is_among(each, columns) or log.touches(each, *timely)]
        )
    return log


def _touching(survey: Survey, analysis: str, choice: object, log: ReadLog) -> Sequence[Decision]:
    if not (log.decisions and isinstance(choice, Choice)):
        return log.decisions
    # Choices that the survey cannot meet are for the view to refuse.
    with suppress(InputError):
        whole = survey.table_for(analysis)
        of_hauls = [survey.hauls] if isinstance(choice, HaulOptions) and survey.hauls is not None else []
        rows = species_rows(whole, choice.species, choice.only)
        own = [whole if len(rows) == len(whole) else whole.rows(rows), *of_hauls]
        where = (*choice.where, *_sites(whole, choice))
        timely = partial(_in_chosen_times, survey, choice)
        filtered = [
            table.only([]).take(passing(table, applicable(table, where)) & timely(table)) for table in own
        ]
        choosing = [*map(condition_column, where), *_time_columns(choice)]

        @cache
        def of_any_species() -> list[Table]:
            return [table.only([]).take(timely(table)) for table in (whole, *of_hauls)]

        def tables_for(decision: Decision) -> list[Table]:
            if isinstance(choice, HaulOptions) and _may_shape_hauls(survey, choice, decision):
                return [whole, *of_hauls] if _is_among(decision, choosing) else of_any_species()
            # A change to a column that chooses rows may be why a row is not kept.
            return own if _is_among(decision, choosing) else filtered

        return [each for each in log.decisions if log.touches(each, *tables_for(each))]
    return log.decisions


def _sites(table: Table, choice: Choice) -> list[str]:
    """The chosen sites, or the chosen region, as a filter. Names that no row has are left to the view."""
    column: str | None = None
    names: tuple[str, ...] = ()
    if isinstance(choice, AnimalOptions):
        column, names = choice.site, choice.sites
    elif isinstance(choice, RegionChoice) and choice.in_region:
        column, names = choice.region, (choice.in_region,)
    if not (column and names and table.has(column)) or unmatched(table, column, names):
        return []
    return [condition(column, names)]


def _time_columns(choice: Choice) -> list[str]:
    """The columns by which years and seasons are chosen."""
    if not isinstance(choice, HaulOptions):
        return []
    columns = [choice.year] * bool(choice.years) + [choice.season] * bool(choice.seasons)
    dated = [*choice.date, choice.time] * (None in columns)
    return list(filter(None, columns + dated))


def _in_chosen_times(survey: Survey, choice: Choice, table: Table) -> Mask:
    """Which hauls or catch rows may be from the chosen years and seasons."""
    if isinstance(choice, HaulOptions) and (columns := _time_columns(choice)):
        hauls = survey.hauls
        if hauls is None or table is hauls or not all(map(hauls.has, columns)):
            return _timely(table, choice)
        if key := choice.haul or haul_key(survey.table_for("diurnal"), hauls):
            ours, theirs = paired_keys([(table.column(name), hauls.column(name)) for name in key])
            return np.isin(ours, theirs[_timely(hauls, choice)])
    return np.ones(len(table), dtype=bool)


def _timely(table: Table, choice: HaulOptions) -> Mask:
    """Which rows of a table with times may be from the chosen ones. A row with no time may be from any."""
    kept = np.ones(len(table), dtype=bool)
    if choice.years:
        years = [values_of(table, choice.year)] if choice.year else [day.year for day in _days(table, choice)]
        chosen = [year for year in np.unique(years) if np.isnan(year) or names_year(choice.years, int(year))]
        kept &= np.any([pd.Index(each).isin(chosen) for each in years], axis=0)
    if choice.seasons and choice.season:
        kept &= matches(table, choice.season, choice.seasons) | table.labels(choice.season).isna().to_numpy()
    elif choice.seasons:
        quarters = Table(table.name, pd.DataFrame({"quarter": [1, 2, 3, 4]}), np.arange(4))
        others = 1 + np.flatnonzero(~matches(quarters, "quarter", choice.seasons))
        kept &= np.any([~day.quarter.isin(others) for day in _days(table, choice)], axis=0)
    return kept


def _days(table: Table, options: HaulOptions) -> list[pd.DatetimeIndex]:
    """The days on each side of each row's date. Its solar date, which chooses it, lies between them."""
    days = pd.DatetimeIndex(read_moments(table, options.date, options.time, ReadLog()))
    return [days + pd.Timedelta(days=shift) for shift in (-1, 1)]


def _may_shape_hauls(survey: Survey, options: HaulOptions, decision: Decision) -> bool:
    """Whether a decision may change the hauls, as one on any species' row can if those rows describe them."""
    listed = survey.hauls is not None and all(map(survey.hauls.has, haul_columns(options)))
    animals = options.count, options.weight, options.length, options.species
    return not listed and not _is_among(decision, filter(None, animals))


def _is_among(decision: Decision, columns: Iterable[str]) -> bool:
    """Whether a decision is on one of these columns, though a join has renamed it or a choice lists it."""
    names = (name for column in columns for name in (column, column.rpartition(" (")[0], *column.split(",")))
    return without_joiners(decision.column) in map(without_joiners, filter(None, names))

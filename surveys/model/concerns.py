"""Which of the decisions made in reading touch the rows of one analysis."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Protocol, runtime_checkable

from analysis.errors import InputError
from analysis.results import Decision, Result
from surveys.filters import applicable, condition_column, passing
from surveys.model.linking import haul_columns
from surveys.model.options import HaulOptions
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


def reading_of_rows(survey: Survey, analysis: str, choices: Iterable[object]) -> Result:
    """What reading noticed for an analysis, less the decisions that touch no row of any of these choices."""
    choices = set(choices)
    weighed = any(isinstance(each, HaulOptions) and each.measure == "weight" for each in choices)
    log = survey.log_for(BY_WEIGHT if weighed and BY_WEIGHT in survey.logs else analysis)
    touching = {each for choice in choices for each in _touching(survey, analysis, choice, log)}
    return log.keeping(touching).as_result()


def _touching(survey: Survey, analysis: str, choice: object, log: ReadLog) -> Sequence[Decision]:
    if not (log.decisions and isinstance(choice, Choice)):
        return log.decisions
    # Choices that the survey cannot meet are for the view to refuse.
    with suppress(InputError):
        whole = survey.table_for(analysis)
        of_hauls = [survey.hauls] if isinstance(choice, HaulOptions) and survey.hauls is not None else []
        every_species = isinstance(choice, HaulOptions) and choice.all_species
        rows = species_rows(whole, choice.species, None if every_species else choice.only)
        own = [whole if len(rows) == len(whole) else whole.rows(rows), *of_hauls]
        filtered = [table.only([]).take(passing(table, applicable(table, choice.where))) for table in own]

        def tables_for(decision: Decision) -> list[Table]:
            if isinstance(choice, HaulOptions) and _may_shape_hauls(survey, choice, decision):
                return [whole, *of_hauls]
            # A change to a column that is filtered may be why a row is not kept.
            return own if _is_among(decision, map(condition_column, choice.where)) else filtered

        return [each for each in log.decisions if log.touches(each, *tables_for(each))]
    return log.decisions


def _may_shape_hauls(survey: Survey, options: HaulOptions, decision: Decision) -> bool:
    """Where the catch rows describe the hauls, any species' row may be what places a zero."""
    listed = survey.hauls is not None and all(map(survey.hauls.has, haul_columns(options)))
    animals = options.count, options.weight, options.length, options.species
    return not listed and not _is_among(decision, filter(None, animals))


def _is_among(decision: Decision, columns: Iterable[str]) -> bool:
    """A join may have put a file's name after a column's, and a choice may list several columns."""
    names = (name for column in columns for name in (column, column.rpartition(" (")[0], *column.split(",")))
    return without_joiners(decision.column) in map(without_joiners, filter(None, names))

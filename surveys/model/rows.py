"""The samples or specimens that the filters keep, before a species is chosen."""

from dataclasses import dataclass

from surveys.filters import apply_filters
from surveys.model.areas import AreaOptions, with_areas
from surveys.model.built import built_once
from surveys.read_log import ReadLog
from surveys.repairs.groups import with_blank_non_groups
from surveys.survey import Survey
from surveys.table import Table


@dataclass(frozen=True)
class RowChoices:
    """The filters on an analysis's table, and its columns of `groups`, in which labels `asked_for` stay."""

    analysis: str
    areas: AreaOptions
    where: tuple[str, ...]
    groups: tuple[str | None, ...]
    asked_for: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Rows:
    """The `whole` table with its drawn areas, and the rows of it that are `kept`."""

    whole: Table
    kept: Table
    log: ReadLog


@built_once
def rows_of(survey: Survey, choices: RowChoices) -> Rows:
    log = ReadLog()
    whole = with_areas(survey, choices.analysis, choices.areas, log).table_for(choices.analysis)
    kept = apply_filters(whole, choices.where, log)
    return Rows(whole, with_blank_non_groups(kept, choices.groups, choices.asked_for, log), log)

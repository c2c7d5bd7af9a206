"""Row filters as controls: `filter` lists the columns, and `keep:COLUMN` the values kept of each."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from analysis.errors import InputError
from analysis.polygons import AREA_COLUMN, Polygon
from analysis.settings import Settings
from components.controls import Control, Select, Values, named
from components.widgets.controls import as_list
from service.store.dataset import DataSet
from surveys.filters import condition
from surveys.model.areas import AreaOptions, with_areas
from surveys.read_log import ReadLog
from surveys.survey import Survey
from surveys.table import Table, header_key

FILTER, KEEP = "filter", "keep:"
_MOST_SUGGESTIONS = 1000


def filters_in(choices: Mapping[str, Any]) -> dict[str, list[str]]:
    return {column: as_list(choices.get(KEEP + column)) for column in as_list(choices.get(FILTER))}


def as_choices(filters: Mapping[str, list[str]]) -> dict[str, Any]:
    return {FILTER: list(filters), **{KEEP + column: values for column, values in filters.items()}}


def as_conditions(filters: Mapping[str, list[str]]) -> list[str]:
    return [condition(column, values) for column, values in filters.items() if values]


def filter_controls(
    filters: Mapping[str, list[str]], columns: Sequence[str], table_with: Callable[[str], Table]
) -> list[Control]:
    controls: list[Control] = [
        Select(FILTER, "Filter by", named(columns), multiple=True, empty="Choose a column")
    ]
    for column in filters:
        levels: Sequence[str] = ()
        with suppress(InputError):
            levels = table_with(column).levels(column)
        suggestions = levels if len(levels) <= _MOST_SUGGESTIONS else ()
        controls.append(Values(KEEP + column, f"Keep {column}", suggestions, "Pick, or type 10-20", column))
    return controls


def stored_areas(dataset: DataSet, columns: Sequence[str]) -> dict[str, list[str]]:
    """The data set's sound areas as a choice, unless a column of the file has the name that they need."""
    areas = []
    for text in dataset.manifest.areas:
        with suppress(InputError):
            areas.append(str(Polygon.parse(text)))
    return {"polygon": areas} if areas and header_key(AREA_COLUMN) not in map(header_key, columns) else {}


def names_areas(choices: Mapping[str, Any]) -> bool:
    """Whether any choice names the column of drawn areas."""
    texts = (text for value in choices.values() for text in as_list(value))
    return any(AREA_COLUMN.casefold() in text.casefold() for text in texts)


def with_drawn_areas(survey: Survey, analysis: str, settings: Settings) -> Survey:
    """The survey with the column of areas, for controls to offer. Running the analysis reports any fault."""
    with suppress(InputError):
        return with_areas(survey, analysis, AreaOptions.of(settings), ReadLog())
    return survey


def area_controls(choices: Mapping[str, Any], columns: Sequence[str]) -> list[Control]:
    """The drawn areas, if there are any, and the columns of positions where those are not settled."""
    if not as_list(choices.get("polygon")):
        return []
    controls: list[Control] = [Values("polygon", "Drawn areas")]
    for name, label in (("polygon_lon", "Their longitude column"), ("polygon_lat", "Their latitude column")):
        if name in choices or AREA_COLUMN not in columns:
            controls.append(Select(name, label, named(columns), empty="Automatic"))
    return controls


def filter_help(name: str) -> str:
    if name == FILTER:
        return "Choose columns, then the values to keep of each. Other rows are not analysed."
    return "Pick values, or type a range such as 1982-1986 or ..49 and press Enter." * name.startswith(KEEP)

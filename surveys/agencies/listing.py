"""What a layout file may declare, and which layout some tables follow. The manual describes each field."""

import tomllib
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

from pydantic import BaseModel, ConfigDict

from analysis.errors import InputError
from analysis.wording import listed
from surveys.table import Table


class _Declared(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Seasons(_Declared):
    """How cruises get seasons: each is in that of its middle `date`, by the seasons' `first_months`."""

    date: str
    cruise: str
    first_months: dict[str, int]


class TableLayout(_Declared):
    """What is declared of any table that `has` these columns, and `lacks` those."""

    has: list[str]
    lacks: list[str] = []
    kind: str = ""
    key: str = ""
    roles: dict[str, list[str]] = {}
    units: dict[str, str] = {}
    missing: dict[str, list[str]] = {}
    measures: dict[str, str] = {}
    rates: dict[str, tuple[str, str]] = {}
    west_positive: list[str] = []
    local_times: dict[str, str] = {}
    seasons: Seasons | None = None


class Agency(_Declared):
    """One agency's layout. A row finds its haul by one of the `keys`, of which it needs the last column."""

    name: str
    source: str
    identified_by: list[list[str]]
    keys: list[list[str]] = []
    valid: list[str] = []
    table: list[TableLayout] = []

    def identifies(self, table: Table) -> bool:
        return any(has_all(table, columns) for columns in self.identified_by)

    def of(self, table: Table) -> list[TableLayout]:
        """The parts of this layout that apply to a table."""
        return [
            each for each in self.table if has_all(table, each.has) and not any(map(table.has, each.lacks))
        ]


def has_all(table: Table, columns: Sequence[str]) -> bool:
    return all(map(table.has, columns))


@cache
def agencies() -> dict[str, Agency]:
    """Every layout, by its id, which is its file's name."""
    files = sorted(Path(__file__).parent.glob("*.toml"))
    return {
        file.stem: Agency.model_validate(tomllib.loads(file.read_text(encoding="utf-8"))) for file in files
    }


def recognised(tables: Iterable[Table], named: str | None) -> str | None:
    """The id of the layout that the user `named`, or else of the first that one of these tables follows."""
    if named and named not in agencies():
        raise InputError(
            f"There is no layout “{named}”. There are {listed(agencies(), 30)}.", setting="layout"
        )
    return named or next(
        (id for table in tables for id, each in agencies().items() if each.identifies(table)), None
    )

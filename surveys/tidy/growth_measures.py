"""Each animal's age and length, or its tag's two lengths and the time between them."""

import pandas as pd

from surveys.cells.notations import in_completed_years
from surveys.read_log import ReadLog
from surveys.roles.headers import rank
from surveys.table import Table
from surveys.tidy.growth_options import AnimalOptions
from surveys.tidy.measures import measured, with_column
from surveys.units import conversion, unit_symbol


def read_measurements(
    table: Table, columns: dict[str, str], options: AnimalOptions, log: ReadLog
) -> tuple[pd.DataFrame, dict[str, str]]:
    """A column for each role, and the units of length and age."""
    if name := columns.get("age"):
        column = table.column(name)
        if (ages := in_completed_years(column)) is not column:
            table = with_column(table, name, ages)
            log.note(f"Ages such as 2+ in “{name}” are taken as completed years, so 2+ is 2.")
    values, units = {}, {}
    for role, name in columns.items():
        values[role], unit = measured(table, name, "age" if role in ("age", "at_large") else "length", log)
        units[role] = unit or (unit_symbol(name) if len(name) > 1 else None)
    if (factor := conversion(units.get("released"), units.get("recaptured"))) and factor != 1:
        values["released"] = values["released"] * factor
        log.note(f"“{columns['released']}” is converted to {units['recaptured']}, as at recapture.")
    length, age = ("recaptured", "at_large") if options.tagged else ("length", "age")
    return pd.DataFrame(values), {
        "length": options.length_unit or units[length] or "",
        "age": options.age_unit or units[age] or "years",
    }


def note_frequencies(table: Table, columns: dict[str, str], log: ReadLog) -> None:
    """An age-length key, or a table of means, has a row for several animals."""
    for name in table.columns:
        counts = rank(name, "count") is not None or name.casefold() in ("freq", "frequency")
        if counts and name not in columns.values() and table.is_numeric(name):
            if table.column(name).matching(r"[2-9].*|[1-9]\d.*").any():
                log.note(
                    f"Each row counts as one animal, whatever “{name}” says. If a row stands for several, "
                    "repeat it that many times."
                )
            return

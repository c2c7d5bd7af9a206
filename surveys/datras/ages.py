"""The CA records, as a row for each fish."""

from typing import Any

import numpy as np

from surveys.datras.blocks import HAUL_KEY
from surveys.datras.fields import codes, lengths, number_column, values
from surveys.datras.hauls import haul_rows
from surveys.formats.limits import check_shape
from surveys.options import Limits
from surveys.read_log import ReadLog
from surveys.table import Table

_OWN = ("Sex", "Maturity", "AreaCode", *HAUL_KEY, "AphiaID")
_OF_HAUL = ("Haul", "Month", "ShootLat", "ShootLong", "Depth", "Stratum", "StatRec", "SurTemp", "BotTemp")
_UNREADABLE_AGE = 99


def growth_presets(fish: Table) -> dict[str, Any]:
    """The growth settings that the table from `aged_fish` fixes."""
    return {
        "age": "Age_years",
        "length": "Length_cm",
        "species": "Species",
        "length_unit": "cm",
        "age_unit": "years",
    }


def aged_fish(
    records: Table,
    hauls: Table | None,
    shown: Table | None,
    at_length: Table | None,
    valid: Table | None,
    limits: Limits,
    log: ReadLog,
) -> Table:
    """`shown` is `hauls` with the columns that users see. A fish counts whether or not its haul is known."""
    age, number = values(records, "AgeRings"), values(records, "CANoAtLngt")
    faults = {
        "for growth, no species": records.column("Species").equals(""),
        "for growth, a plus group, whose age or length is only a lower bound": (
            (codes(records, "PlusGr") == "+") | (codes(records, "LngtCode") == "9")
        ),
        "for growth, the age 99, which is a code": age == _UNREADABLE_AGE,
        "for growth, a number of fish that is not 1, 2, 3 or the like": (number == 0) | (number % 1 > 0),
    }
    kept = np.ones(len(records), dtype=bool)
    for reason, mask in faults.items():
        log.leave_out(records, mask & kept, reason)
        kept &= ~mask
    if (np.isnan(number) & kept).any():
        log.note("For growth, a CA record that does not give its number of fish is taken as one fish.")
    copies = np.where(kept, np.nan_to_num(number, nan=1), 0)
    check_shape(f"{records.name}, with a row for each aged fish,", limits, rows=int(copies.sum()))
    lower, width = lengths(records, records.column("Species").codes)
    columns = {
        "Species": records.column("Species"),
        "Age_years": number_column(age),
        "Length_cm": number_column(lower),
        "Mid_length_cm": number_column(lower + width / 2),
        **{name: records.column(name) for name in _OWN},
    }
    if hauls is not None and shown is not None:
        rows = haul_rows(records, hauls)
        columns |= {name: shown.store[name].take_or_blank(rows) for name in _OF_HAUL if name in shown.store}
    log.note(
        "For growth, each CA record counts as many times as it has fish. Length_cm is the lower bound of the "
        "length class, and Mid_length_cm its middle."
    )
    table = Table(records.name, columns, records.lines)
    return table.rows(np.repeat(np.arange(len(records)), copies.astype(np.int64)))

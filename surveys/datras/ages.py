"""The CA records, as a row for each fish."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from analysis.arrays import Floats
from surveys.cells.column import Column, lent
from surveys.datras.blocks import HAUL_KEY
from surveys.datras.fields import (
    class_widths,
    has_code,
    lengths,
    number_column,
    numbers_if_any,
    totals,
    values,
)
from surveys.datras.hauls import haul_names, haul_rows
from surveys.formats.limits import check_shape
from surveys.keys import Keys, combined, first_of_each, first_rows, paired_keys, row_keys
from surveys.options import Limits
from surveys.read_log import ReadLog
from surveys.table import Table

FISH_REPRESENTED, SHARE_UNREPRESENTED = "Fish_represented", "Share_unrepresented"

_OWN = ("Sex", "Maturity", "AreaCode", *HAUL_KEY, "AphiaID")
_OF_HAUL = ("Month", "ShootLat", "ShootLong", "Depth", "Stratum", "StatRec", "SurTemp", "BotTemp")
_UNREADABLE_AGE = 99


def growth_presets(fish: Table) -> dict[str, Any]:
    """The growth settings that the table from `aged_fish` fixes."""
    optional = {"month": "Month_caught", "weight": "Weight_g", "within": "Sex", "year": "Year"}
    return {
        "age": "Age_years",
        "length": "Mid_length_cm",
        "species": "Species",
        **({} if fish.column("Haul").equals("").all() else {"haul": ("Haul",)}),
        "ageing": "by-length",
        **{role: name for role, name in optional.items() if not fish.column(name).equals("").all()},
        "length_unit": "cm",
        "age_unit": "years",
    }


def aged_fish(
    records: Table,
    hauls: Table | None,
    shown: Table | None,
    catch: Table | None,
    limits: Limits,
    log: ReadLog,
) -> Table:
    """A row for each fish, whether or not its haul is known.

    `shown` is `hauls` with the columns that users see. `catch` has the raised numbers at length.
    """
    age, number = values(records, "AgeRings"), values(records, "CANoAtLngt")
    faults = {
        "for growth, no species": records.column("Species").equals(""),
        "for growth, a plus group, whose age or length is only a lower bound": (
            has_code(records, "PlusGr", "+") | has_code(records, "LngtCode", "9")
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
    lower, width = lengths(records), class_widths(records)
    columns = {
        "Species": records.column("Species"),
        "Age_years": number_column(age),
        "Length_cm": number_column(lower),
        "Mid_length_cm": number_column(lower + width / 2),
        "Weight_g": number_column(np.where((grams := numbers_if_any(records, "IndWgt")) > 0, grams, np.nan)),
        **{name: records.column(name) for name in _OWN},
        **_of_hauls(records, hauls, shown),
    }
    columns["Month_caught"] = number_column(_months(Table(records.name, columns, records.lines)))
    raised = _raising(records, lower, np.where(np.isnan(age), 0, copies), catch, shown)
    columns[FISH_REPRESENTED], columns[SHARE_UNREPRESENTED] = map(number_column, raised)
    log.note(
        "For growth, each CA record counts as many times as it has fish. Length_cm is the lower bound of the "
        "length class, and Mid_length_cm its middle. Month_caught is the haul's month, or else the middle of "
        f"the quarter. {FISH_REPRESENTED} is the raised catch for each aged fish of that species, year, "
        "quarter and centimetre."
    )
    table = Table(records.name, columns, records.lines)
    return table.rows(np.repeat(np.arange(len(records)), copies.astype(np.int64)))


def _of_hauls(records: Table, hauls: Table | None, shown: Table | None) -> dict[str, Column]:
    """The columns that each record gets from its haul. A haul not among `hauls` is named by its key."""
    keys = row_keys(records, [*HAUL_KEY, "DATRASSurvey"])
    firsts = records.rows(first_of_each(keys))
    # Older records pool an area's fish, and have no station or haul.
    pooled = has_code(firsts, "StNo", "") & has_code(firsts, "HaulNo", "")
    columns = {"Haul": haul_names(firsts).take_or_blank(np.where(pooled, -1, np.arange(len(firsts))))}
    if hauls is not None and shown is not None:
        rows = haul_rows(firsts, hauls)
        columns |= {name: shown.store[name].take_or_blank(rows) for name in _OF_HAUL if name in shown.store}
        known = shown.column("Haul").take_or_blank(rows).texts()
        columns["Haul"] = Column.of(pc.if_else(pa.array(rows >= 0), known, columns["Haul"].texts()))
    return lent(columns, keys)


def _months(fish: Table) -> Floats:
    quarter, month = numbers_if_any(fish, "Quarter"), numbers_if_any(fish, "Month")
    middle = np.where(np.isin(quarter, (1, 2, 3, 4)), 3 * quarter - 1, np.nan)
    # A first-quarter survey may start in December, when its fish are not nearly a year older.
    return np.where(np.isin(month, range(1, 13)) & ~(np.abs(month - middle) > 6), month, middle)


def _raising(
    records: Table, lower: Floats, aged: Floats, at_length: Table | None, hauls: Table | None
) -> tuple[Floats, Floats]:
    """How many caught fish each aged fish stands for, and the share of the catch that none stands for.

    The first is by species, year, quarter and centimetre, and is at least 1. The second is by species, year
    and quarter. Both are NaN where no catch of those was measured.
    """
    if at_length is None or hauls is None or not hauls.has("Quarter"):
        return np.full(len(records), np.nan), np.full(len(records), np.nan)
    haul = first_rows(*paired_keys([(at_length.column("Haul"), hauls.column("Haul"))]))
    pairs = [(records.column(name), hauls.column(name).take(haul)) for name in ("Year", "Quarter")]
    ours, theirs = paired_keys([(records.column("Species"), at_length.column("Species")), *pairs])
    del haul, pairs  # A whole survey takes the most memory here.
    of_fish, fish = _by_centimetre(ours, lower, aged)
    count = np.where((count := values(at_length, "Count")) > 0, count, np.nan)
    caught = _by_centimetre(theirs, values(at_length, "Length_cm"), count)[1]
    classes = pd.DataFrame({"caught": caught[caught > 0], "aged": fish}).sort_index().fillna(0)
    classes["missed"] = classes.caught.where(classes.aged == 0, 0)
    sums = classes[classes.index.get_level_values(1) >= 0].groupby(level=0).sum()
    share = (sums.missed / sums.caught).where(lambda missed: missed < 1).reindex(ours).to_numpy()
    each = (classes.caught / classes.aged.where(classes.aged > 0)).clip(lower=1)
    return np.where(np.isnan(share + lower), np.nan, each.reindex(fish.index).to_numpy()[of_fish]), share


def _by_centimetre(cruise: Keys, length: Floats, number: Floats) -> tuple[Keys, pd.Series]:
    """Each row's class, and the sum for each class by cruise and centimetre, which is -1 where unknown."""
    cm = np.fmax(length, -1).clip(max=2**30).astype(np.int32)
    first = first_of_each(keys := combined([cruise, cm]))
    return keys, pd.Series(totals(number, keys), [cruise[first], cm[first]])

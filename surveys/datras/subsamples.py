"""Notices catches that count only the measured sample, but give the weight of the whole."""

import numpy as np
import pandas as pd

from analysis.wording import counted, listed
from surveys.datras.fields import codes, numbers_if_any, values
from surveys.datras.weight_units import grams_by_length, submitters
from surveys.read_log import ReadLog
from surveys.table import Table

# Counts or weights within this share of each other differ only by rounding or a miscount.
_SLACK = 0.1
# A SubWgt further than this from what the lengths suggest is a slip, or in another unit.
_MOST_ASTRAY = 4


def with_sample_weights(
    rows: pd.DataFrame, records: Table, hauls: Table, log: ReadLog, of_weights: ReadLog | None
) -> pd.Series:
    """Each row's weight: its SubWgt, where that is the weight of the animals counted and CatCatchWgt is not.

    `rows` are those of `raised_rows`. Without the log `of_weights`, such catches are only noted.
    """
    place = rows.index.to_numpy()
    by_group = rows.assign(
        sample=numbers_if_any(records, "SubWgt")[place],
        measured=numbers_if_any(records, "NoMeas")[place],
        stated=values(records, "CatCatchWgt")[place],
        raised=values(records, "SubFactor")[place] > 1,
        per_hour=codes(hauls, "DataType")[rows.haul] == "C",
        expected=grams_by_length(rows),
    ).groupby("group")
    groups = by_group.agg(
        **{name: (name, "first") for name in ("haul", "catch", "category", "pseudo", "per_hour")},
        **{name: (name, "max") for name in ("sample", "stated", "weight", "measured", "raised")},
        **{name: (name, "sum") for name in ("count", "expected")},
    )
    # Numbers per hour come raised already, so only NoMeas shows how many were measured.
    only_measured = ~groups.per_hour | np.isclose(groups["count"], groups.measured, rtol=_SLACK)
    plausible = (groups["sample"] / groups.expected).between(1 / _MOST_ASTRAY, _MOST_ASTRAY)
    # Sexes can share one CatCatchWgt, so all or none of them change. A repeated SubWgt may be shared too.
    lot = ["catch", "category", "weight"]
    groups["usable"] = only_measured & ~groups.raised & ~groups.pseudo & plausible
    groups["usable"] &= ~groups.duplicated([*lot, "sample"], keep=False)
    lots = groups.groupby(lot, dropna=False)
    exceeds = groups[["stated", "weight"]].min(axis=1) > (1 + _SLACK) * lots["sample"].transform("sum")
    found = groups[exceeds & lots.usable.transform("all")]
    if found.empty:
        return rows.weight
    which = (
        f"{counted(found.catch.nunique(), 'catch', 'catches')} of "
        f"{listed(np.unique(submitters(hauls)[found.haul]), 8)}"
    )
    log.note(
        f"In {which}, only the measured sample is counted, though CatCatchWgt shows that more was caught. "
        "Those counts are used as given, so they are too low."
    )
    if of_weights is None:
        return rows.weight
    samples = rows.group.map(found["sample"])
    text = f"Weights pairs the counts of {which} with the sample's own SubWgt, and not with CatCatchWgt."
    change, lined = tuple(found[["weight", "sample"]].iloc[0]), Table(records.name, {}, records.lines[place])
    of_weights.decide("sample-weight", text, lined, samples.notna(), column="CatCatchWgt", change=change)
    return samples.fillna(rows.weight)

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


def unraised_sample_weights(rows: pd.DataFrame, records: Table, hauls: Table, log: ReadLog) -> pd.Series:
    """Each row's SubWgt, where that is the weight of the animals counted and CatCatchWgt is not.

    It is missing in every other row. `rows` are those of `raised_rows`.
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
    if len(found):
        log.note(
            f"In {counted(found.catch.nunique(), 'catch', 'catches')} of "
            f"{listed(np.unique(submitters(hauls)[found.haul]), 8)}, only the measured sample is counted, "
            "though CatCatchWgt shows that more was caught. Those counts are used as given, so they are too "
            "low. Weights pairs them with the sample's own SubWgt, unless “Weight_g” is taken as written."
        )
    return rows.group.map(found["sample"])

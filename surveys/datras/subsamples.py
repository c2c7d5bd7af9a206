"""Notices catches that count only the measured sample, but give the weight of the whole."""

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.wording import counted, listed
from surveys.datras.fields import codes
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
    place, per_hour = rows.index.to_numpy(), codes(hauls, "DataType")[rows.haul] == "C"
    by_group = rows.assign(
        sample=_numbers(records, "SubWgt")[place],
        stated=_numbers(records, "CatCatchWgt")[place],
        # Numbers per hour come raised already, so only NoMeas shows how many were measured.
        measured=np.where(per_hour, _numbers(records, "NoMeas")[place], np.nan),
        raised=_numbers(records, "SubFactor")[place] > 1,
        per_hour=per_hour,
        expected=grams_by_length(rows),
    ).groupby("group")
    groups = by_group.agg(
        **{name: (name, "first") for name in ("haul", "catch", "category", "pseudo", "per_hour")},
        **{name: (name, "max") for name in ("sample", "stated", "weight", "measured", "raised")},
        **{name: (name, "sum") for name in ("count", "expected")},
    )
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


def _numbers(records: Table, name: str) -> Floats:
    """A field that is only evidence, so that a slip in it does not refuse the file."""
    return records.reading(name).values[records.column(name).codes]

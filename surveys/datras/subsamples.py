"""Notices catches that count only the measured sample, but give the weight of the whole."""

import numpy as np
import pandas as pd

from analysis.wording import counted, listed
from surveys.datras.fields import any_alike, has_code, highest, numbers_if_any, values
from surveys.datras.weight_units import submitters
from surveys.read_log import ReadLog
from surveys.table import Table

# Counts or weights within this share of each other differ only by rounding or a miscount.
_SLACK = 0.1
# A SubWgt further than this from what the lengths suggest is a slip, or in another unit.
_MOST_ASTRAY = 4


def with_sample_weights(
    group: pd.Series, groups: pd.DataFrame, records: Table, hauls: Table, log: ReadLog, mends: ReadLog | None
) -> pd.Series:
    """Each group's weight: its SubWgt, where that is what the counted animals weigh and CatCatchWgt is not.

    `group` is that of each row from `raised_rows`. Without a log for `mends`, such catches are only noted.
    """
    place, weights, catch = group.index.to_numpy(), groups.weight, groups.catch
    groups = groups.assign(sample=highest(numbers_if_any(records, "SubWgt")[place], group))
    sampled = any_alike(groups["sample"].notna(), catch)
    groups, ours = groups[sampled], group[sampled[group]]
    fields = records.only(("NoMeas", "CatCatchWgt", "SubFactor")).rows(ours.index.to_numpy())
    groups = groups.assign(
        measured=highest(numbers_if_any(fields, "NoMeas"), ours)[groups.index],
        stated=highest(values(fields, "CatCatchWgt"), ours)[groups.index],
        raised=highest(values(fields, "SubFactor"), ours)[groups.index] > 1,
    )
    # Numbers per hour come raised already, so only NoMeas shows how many were measured.
    per_hour = has_code(hauls, "DataType", "C")[groups.haul]
    only_measured = ~per_hour | np.isclose(groups["count"].fillna(0), groups.measured, rtol=_SLACK)
    plausible = (groups["sample"] / groups.expected).between(1 / _MOST_ASTRAY, _MOST_ASTRAY)
    # Sexes can share one CatCatchWgt, so all or none of them change. A repeated SubWgt may be shared too.
    lot = ["catch", "category", "weight"]
    groups["usable"] = only_measured & ~groups.raised & ~groups.pseudo & plausible
    groups["usable"] &= ~groups.duplicated([*lot, "sample"], keep=False)
    lots = groups.groupby(lot, dropna=False)
    exceeds = groups[["stated", "weight"]].min(axis=1) > (1 + _SLACK) * lots["sample"].transform("sum")
    found = groups[exceeds & lots.usable.transform("all")]
    if found.empty:
        return weights
    which = (
        f"{counted(found.catch.nunique(), 'catch', 'catches')} of "
        f"{listed(np.unique(submitters(hauls)[found.haul]), 8)}"
    )
    log.note(
        f"In {which}, only the measured sample is counted, though CatCatchWgt shows that more was caught. "
        "Those counts are used as given, so they are too low."
    )
    if mends is None:
        return weights
    text = f"Weights pairs the counts of {which} with the sample's own SubWgt, and not with CatCatchWgt."
    change, lined = tuple(found[["weight", "sample"]].iloc[0]), records.only([]).rows(place)
    changed = catch.isin(found.catch).to_numpy()[group]
    mends.decide("sample-weight", text, lined, changed, column="CatCatchWgt", change=change)
    return weights.mask(weights.index.isin(found.index), found["sample"])

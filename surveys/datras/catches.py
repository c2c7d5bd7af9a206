"""The HL records, raised to the numbers and weights caught in each haul."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.wording import counted
from surveys.datras.fields import codes, lengths, values
from surveys.keys import combined, row_keys
from surveys.read_log import ReadLog
from surveys.table import Table

# Invalid, presence only, weight only and volume only: the species was there, in an unknown number.
_UNCOUNTED = ("0", "5", "6", "8")
# Complete, but ICES does not use it. The species was there too, so its count is not a zero.
_NOT_FOR_USE = "9"
# Incomplete lengths, number only, and number and weight only.
_UNMEASURED = ("3", "4", "7")


def raised_rows(records: Table, hauls: Table, haul: NDArray[np.int64], log: ReadLog) -> pd.DataFrame:
    """A row per HL record, indexed by its position, with the number of animals that it stands for.

    `count` is missing where it is unknown, and `length` where the animals were not measured. A `catch` is a
    species in a haul, and a `group` one sex, category and stage of it.
    """
    kind, minutes = codes(hauls, "DataType")[haul], values(hauls, "HaulDur")[haul]
    per_haul = np.where(np.isin(kind, ("R", "S", "P")), 1.0, np.nan)
    per_haul = np.where((kind == "C") & (minutes > 0), minutes / 60, per_haul)
    species, validity = records.column("Species").codes, codes(records, "SpecVal")
    factor, measured = values(records, "SubFactor"), values(records, "HLNoAtLngt")
    if unraised := int((~(factor > 0) & (measured > 0)).sum()):
        log.note(f"SubFactor is missing in {counted(unraised, 'HL record')}, and is taken as 1.")
    catch, category = combined([haul, species]), codes(records, "CatIdentifier")
    withheld = validity == _NOT_FOR_USE
    uncounted = np.isin(validity, _UNCOUNTED) | withheld
    parts = row_keys(records, ["Sex", "CatIdentifier", "DevStage"])
    rows = pd.DataFrame(
        {
            "haul": haul,
            "catch": catch,
            "group": combined([catch, parts, uncounted, np.isin(validity, _UNMEASURED)]),
            # Under P, categories 11 and 12 are parts of category 1, which is what was weighed.
            "category": pd.factorize(np.where(kind == "P", category.astype("U1"), category))[0],
            "pseudo": kind == "P",
            "length": lengths(records, species)[0],
            "count": measured * np.where(factor > 0, factor, 1) * per_haul,
            "total": values(records, "TotalNo") * per_haul,
            "weight": values(records, "CatCatchWgt") * per_haul,
            "uncounted": uncounted,
            "unmeasured": np.isin(validity, _UNMEASURED),
        },
        copy=False,
    )
    superseded = rows.uncounted & ~rows.groupby("catch").uncounted.transform("all")
    log.leave_out(records, withheld, "SpecVal 9, which ICES does not use")
    log.leave_out(
        records, superseded & ~withheld, "SpecVal 0, 5, 6 or 8, beside a valid record of the species"
    )
    rows.loc[rows.uncounted, ["length", "count", "total"]] = np.nan
    rows.loc[withheld, "weight"] = np.nan
    rows = _with_totals(rows[~superseded])
    by_catch = rows.groupby("catch")
    weighed_only = (by_catch["count"].transform("max") == 0) & (by_catch.weight.transform("max") > 0)
    if weighed_only.any():
        log.note(
            "The count is 0 beside a positive weight in "
            f"{counted(rows.catch[weighed_only].nunique(), 'catch', 'catches')}. It is taken as unknown, "
            "not as a zero."
        )
    return rows.assign(count=rows["count"].mask(weighed_only))


def _with_totals(rows: pd.DataFrame) -> pd.DataFrame:
    """A group without usable lengths becomes one row that holds its TotalNo."""
    by_group = rows.assign(gap=rows["count"].isna()).groupby("group", sort=False)
    groups = by_group.agg(
        catch=("catch", "first"),
        raised=("count", "sum"),
        total=("total", "max"),
        gap=("gap", "any"),
        unmeasured=("unmeasured", "any"),
    )
    own = (groups.raised - groups.total).abs() <= np.maximum(1, 0.02 * groups.total)
    by_total = (groups.gap & ~(own & (groups.raised > 0))) | (groups.unmeasured & groups.total.notna() & ~own)
    # A TotalNo repeated across sexes or categories counts once, less what their lengths already count.
    sharing = groups.assign(known=groups.raised.where(~by_total & ~own, 0)).groupby(["catch", "total"]).known
    rest = (groups.total - sharing.transform("sum")).clip(lower=0)[by_total]
    rest[groups[by_total].duplicated(["catch", "total"]) & rest.notna()] = 0
    replaced = rows.group.isin(rest.index)
    firsts, heaviest = rows.group[replaced].drop_duplicates(), rows[replaced].groupby("group").weight.max()
    rows = rows[(~replaced & rows["count"].notna()) | rows.index.isin(firsts.index)]
    rows.loc[firsts.index, "length"] = np.nan
    rows.loc[firsts.index, "count"] = firsts.map(rest)
    rows.loc[firsts.index, "weight"] = firsts.map(heaviest)
    return rows


def weighed_catches(rows: pd.DataFrame, log: ReadLog) -> pd.DataFrame:
    """A row per catch, indexed by its first record, whose count and weight cover the same animals."""
    rows = rows.assign(row=rows.index, gap=rows["count"].isna())
    groups = rows.groupby("group", sort=False).agg(
        **{name: (name, "first") for name in ("row", "haul", "catch", "category", "pseudo")},
        count=("count", "sum"),
        gap=("gap", "any"),
        weight=("weight", "max"),
    )
    whole_category = groups.groupby(["catch", "category"]).weight.transform("max")
    groups["weight"] = groups.weight.mask(groups.pseudo, whole_category)
    # Some submitters repeat a combined weight on each sex, so equal weights in a category count once.
    lots = groups.groupby(["catch", "category", "weight"], dropna=False, sort=False, as_index=False).agg(
        row=("row", "first"), haul=("haul", "first"), count=("count", "sum"), gap=("gap", "any")
    )
    lots["whole"] = (lots.weight > 0) & ~lots.gap
    has_whole = lots.groupby("catch").whole.transform("any")
    if partial := lots[has_whole & ~lots.whole & (lots["count"] != 0)].catch.nunique():
        log.note(
            f"For weights, {counted(partial, 'catch', 'catches')} had only some sexes or categories both "
            "counted and weighed. Only those are used."
        )
    by_catch = lots[lots.whole | ~has_whole].groupby("catch", sort=False)
    catches = by_catch.agg(row=("row", "first"), haul=("haul", "first"))
    catches["count"] = by_catch["count"].sum().mask(by_catch.gap.any())
    catches["weight"] = by_catch.weight.sum(min_count=1)
    return catches.set_index("row").sort_index()

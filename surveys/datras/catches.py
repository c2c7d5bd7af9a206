"""The HL records, raised to the numbers and weights caught in each haul."""

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Mask
from analysis.wording import counted
from surveys.datras.fields import any_alike, codes, distinct_codes, has_code, highest, lengths, totals, values
from surveys.keys import Keys, combined, first_of_each
from surveys.read_log import ReadLog
from surveys.table import Table

# Invalid, presence only, weight only and volume only: the species was there, in an unknown number.
_UNCOUNTED = ("0", "5", "6", "8")
# Complete, but ICES does not use it. The species was there too, so its count is not a zero.
_NOT_FOR_USE = "9"
# Incomplete lengths, number only, and number and weight only.
_UNMEASURED = ("3", "4", "7")
_GROUP = ("Species", "CatIdentifier", "Sex", "DevStage")


def raised_rows(records: Table, hauls: Table, haul: Keys, log: ReadLog) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The animals that each HL record stands for, indexed by its position, and the sums for each `group`.

    `count` is missing where it is unknown, and `length` where the animals were not measured. A `catch` is a
    species in a haul, and a `group` one sex, category and stage of it, whose first record is its `row`.
    """
    group, groups = _groups(records, hauls, haul)
    per_haul = groups.per_haul.mask(groups.uncounted).to_numpy()
    factor, count = values(records, "SubFactor"), values(records, "HLNoAtLngt")
    if unraised := int((~(factor > 0) & (count > 0)).sum()):
        log.note(f"SubFactor is missing in {counted(unraised, 'HL record')}, and is taken as 1.")
    count, length = count * np.where(factor > 0, factor, 1) * per_haul[group], lengths(records)
    groups["count"] = totals(count, group)
    groups["total"] = highest(values(records, "TotalNo"), group) * per_haul
    withheld, unknown = has_code(records, "SpecVal", _NOT_FOR_USE), np.isnan(count)
    superseded = groups.uncounted.to_numpy() & any_alike(~groups.uncounted, groups.catch)
    log.leave_out(records, withheld, "SpecVal 9, which ICES does not use")
    reason = "SpecVal 0, 5, 6 or 8, beside a valid record of the species"
    log.leave_out(records, superseded[group] & ~withheld, reason)
    # A group without usable lengths becomes one row that holds its TotalNo.
    rest = _counts_by_total(groups.assign(gap=groups.index.isin(group[unknown])))
    replaced, firsts = groups.index.isin(rest.index)[group], groups.row[rest.index]
    kept = ~replaced & ~unknown
    weight = highest(np.where((kept | replaced) & ~withheld, values(records, "CatCatchWgt"), np.nan), group)
    kept[firsts], length[firsts], count[firsts] = ~superseded[rest.index], np.nan, rest
    groups.loc[rest.index, "count"] = rest
    groups = groups.assign(weight=weight * groups.per_haul)[~superseded].reset_index(drop=True)
    place = np.flatnonzero(kept)
    group, length, count = (np.cumsum(~superseded) - 1)[group[place]], length[place], count[place]
    weighed_only = _weighed_only(groups, log)
    groups.loc[weighed_only, "count"] = count[weighed_only[group]] = np.nan
    groups["row"] = place[first_of_each(group)]
    # A fish of L cm weighs about 0.01 L³ grams. NumPy squares far quicker than it cubes.
    groups["expected"] = totals(0.01 * count * length**2 * length, group)
    return pd.DataFrame({"group": group, "length": length, "count": count}, place, copy=False), groups


def _groups(records: Table, hauls: Table, haul: Keys) -> tuple[Keys, pd.DataFrame]:
    """Each record's group, and what the records of each group have in common."""
    kind, minutes = codes(hauls, "DataType"), values(hauls, "HaulDur")
    per_haul = np.where(np.isin(kind, ("R", "S", "P")), 1.0, np.nan)
    per_haul = np.where((kind == "C") & (minutes > 0), minutes / 60, per_haul)
    uncounted = has_code(records, "SpecVal", *_UNCOUNTED, _NOT_FOR_USE)
    unmeasured = has_code(records, "SpecVal", *_UNMEASURED)
    species, category, *parts = (records.column(name).codes for name in _GROUP)
    group = combined([haul, species, category, *parts, uncounted, unmeasured])
    first = first_of_each(group)
    haul, names = haul[first], distinct_codes(records, "CatIdentifier")
    # Under P, categories 11 and 12 are parts of category 1, which is what was weighed.
    pseudo, categories = (kind == "P")[haul], pd.factorize(np.append(names, names.astype("U1")))[0]
    groups = pd.DataFrame({"row": first, "haul": haul, "catch": combined([haul, species[first]])})
    groups = groups.assign(category=categories[category[first] + pseudo * len(names)], pseudo=pseudo)
    groups = groups.assign(per_haul=per_haul[haul], uncounted=uncounted[first], unmeasured=unmeasured[first])
    return group, groups


def _counts_by_total(groups: pd.DataFrame) -> pd.Series:
    """The count of each group whose lengths do not give it."""
    raised = groups["count"]
    own = (raised - groups.total).abs() <= np.maximum(1, 0.02 * groups.total)
    by_total = (groups.gap & ~(own & (raised > 0))) | (groups.unmeasured & groups.total.notna() & ~own)
    # A TotalNo repeated across sexes or categories counts once, less what their lengths already count.
    known = groups.assign(known=raised.where(~by_total & ~own, 0))[any_alike(by_total, groups.catch)]
    rest = (known.total - known.groupby(["catch", "total"]).known.transform("sum")).clip(lower=0)[by_total]
    return rest.mask(groups[by_total].duplicated(["catch", "total"]) & rest.notna(), 0)


def _weighed_only(groups: pd.DataFrame, log: ReadLog) -> Mask:
    count, weight = (highest(groups[name], groups.catch) for name in ("count", "weight"))
    if (found := (count == 0) & (weight > 0)).any():
        log.note(
            f"The count is 0 beside a positive weight in {counted(int(found.sum()), 'catch', 'catches')}. It "
            "is taken as unknown, not as a zero."
        )
    return found[groups.catch]


def _lots(groups: pd.DataFrame) -> pd.DataFrame:
    """The lots of each catch, which are the parts weighed as one. A lot with a `gap` has an unknown count."""
    groups = groups.sort_values("row", kind="stable")
    category = combined([groups.catch.to_numpy(), groups.category.to_numpy()])
    weight = groups.weight.mask(groups.pseudo, highest(groups.weight, category)[category])
    # Some submitters repeat a combined weight on each sex, so equal weights in a category count once.
    lot = combined([category, pd.factorize(weight)[0]])
    lots = groups.assign(weight=weight, gap=any_alike(groups["count"].isna(), lot)).iloc[first_of_each(lot)]
    return lots.assign(count=totals(groups["count"].fillna(0), lot))


def whole_weights(groups: pd.DataFrame) -> Floats:
    """The weight of each `catch`, which is unknown if any part of it was not weighed."""
    lots = _lots(groups)
    unweighed = ~(lots.weight > 0) & (lots.gap | (lots["count"] != 0))
    return np.bincount(lots.catch, lots.weight.fillna(0).mask(unweighed)).astype(float)


def weighed_catches(groups: pd.DataFrame, log: ReadLog) -> pd.DataFrame:
    """A row per catch, indexed by its first record, whose count and weight cover the same animals."""
    lots = _lots(groups)
    whole = (lots.weight > 0) & ~lots.gap
    has_whole = any_alike(whole, lots.catch)
    if partial := lots[has_whole & ~whole & (lots["count"] != 0)].catch.nunique():
        log.note(
            f"For weights, {counted(partial, 'catch', 'catches')} had only some sexes or categories both "
            "counted and weighed. Only those are used."
        )
    lots = lots[whole | ~has_whole]
    catch = combined([lots.catch.to_numpy()])
    catches = lots.iloc[first_of_each(catch)].set_index("row")[["haul", "catch"]]
    catches["count"] = np.where(highest(lots.gap, catch), np.nan, totals(lots["count"], catch))
    catches["weight"] = np.where(highest(lots.weight, catch) >= 0, totals(lots.weight, catch), np.nan)
    return catches.assign(expected=totals(groups.expected, groups.catch)[catches.catch])

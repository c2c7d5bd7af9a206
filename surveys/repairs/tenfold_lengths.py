"""Puts right lengths in mm among lengths in cm, which lie a factor of ten from the others of their age."""

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Indices, Mask
from analysis.errors import InputError
from analysis.wording import counted, listed, number
from surveys.lines import line_names
from surveys.read_log import ReadLog
from surveys.repairs.doubts import quoted_rows, spread_over
from surveys.table import Table

_LEAST_ANIMALS, _LEAST_ODD = 15, 3
# So many rows, or this share of them, may be slips of the pen and not another unit.
_MOST_SLIPS, _SLIPS_SHARE = 5, 0.1
_MOST_CLASSES, _YOUNG = 40, 0.15
# In powers of ten: how far a length may lie from its age's usual one, and how much lengths may scatter.
_FURTHEST, _MOST_SCATTER = 0.3, 0.12


def in_one_unit(
    table: Table,
    name: str,
    ages: Floats,
    lengths: Floats,
    unit: str | None,
    species: str | None,
    log: ReadLog,
    *,
    asking: bool = False,
) -> Floats:
    """The lengths in the unit of most rows. Each of the `species` is judged alone.

    Where many rows are in the stated `unit` but most are not, it asks, or else keeps to the stated unit.
    """
    if not table.allows("tenfold-length", name):
        return lengths
    factors = np.ones(len(table))
    codes = table.column(species).codes if species else np.zeros(len(table))
    for rows in pd.Series(codes).groupby(codes).indices.values():
        if (found := _tenfold(ages[rows], lengths[rows])) is None:
            continue
        small, large = found
        fewer, more = sorted((int(small.sum()), int(large.sum())))
        keep_small = small.sum() >= large.sum()
        slips = fewer <= max(_MOST_SLIPS, _SLIPS_SHARE * (fewer + more))
        if unit == ("mm" if keep_small else "cm") and not slips:
            if asking and fewer < more:
                most, others = (np.asarray(rows)[each] for each in (found if keep_small else found[::-1]))
                raise _which_unit(table, name, unit, ages, lengths, most, others)
            keep_small = not keep_small
        factors[rows] = _factors(ages[rows], lengths[rows], small, large, keep_small=keep_small)
    if not (odd := factors != 1).any():
        return lengths
    mended, first = np.where(odd, np.round(lengths * factors, 10), lengths), int(np.argmax(odd))
    size = "ten times" if factors[first] < 1 else "a tenth of"
    text = (
        f"In {counted(int(odd.sum()), 'row')}, “{name}” is about {size} the others of the same age (lines "
        f"{listed(line_names(table.name, table.lines[odd]), 3)}). Those are converted, so "
        f"{number(lengths[first])} is {number(mended[first])}. If they are real, take the column as written."
    )
    change = lengths[first], mended[first]
    log.decide("tenfold-length", text, table, odd, column=name, change=change, check="length_units")
    return mended


def _which_unit(
    table: Table, name: str, stated: str, ages: Floats, lengths: Floats, most: Indices, others: Indices
) -> InputError:
    unit = "cm" if stated == "mm" else "mm"
    alike = [
        (most[np.abs(ages[most] - ages[row]).argmin()], row) for row in others[spread_over(ages[others], 3)]
    ]
    shown = np.ravel(alike)
    return InputError(
        f"Are most lengths in “{name}” in {unit}, though the file says {stated}? Most are about "
        f"{number(np.median(lengths[most]))}, but many of the same ages are about "
        f"{number(np.median(lengths[others]))}. If most are in {stated}, correct the others.",
        setting="length_unit",
        answers={unit: f"Most are in {unit}"},
        rows=quoted_rows(table, shown, [name], {"Age": ages}),
    )


def _factors(ages: Floats, lengths: Floats, small: Mask, large: Mask, *, keep_small: bool) -> Floats:
    """What to multiply each length of one species by."""
    # An animal whose age does not tell is converted only where its length could not be in the other unit.
    if keep_small:
        return np.where(large | (lengths > 1.5 * lengths[small].max()), 0.1, 1)
    return np.where(small | (np.isnan(ages) & (lengths < lengths[large].min() / 1.5)), 10, 1)


def _tenfold(ages: Floats, lengths: Floats) -> tuple[Mask, Mask] | None:
    """Split the rows into those in the unit of small numbers and the others. None if there is one unit."""
    known = np.flatnonzero(~np.isnan(ages) & (lengths > 0))
    if len(known) < _LEAST_ANIMALS or np.ptp(logs := np.log10(lengths[known])) < 1 - _FURTHEST:
        return None
    age = ages[known]
    classes = _age_classes(age)
    powers, off = _powers_of_ten(logs, classes)
    # The young grow so fast that one may truly be a tenth as long as another, so they give no evidence.
    older = (classes > 0) & (age >= _YOUNG * np.quantile(age, 0.95))
    commonest = pd.Series(powers[older]).value_counts().index[:2].sort_values()
    if len(commonest) < 2 or commonest[1] - commonest[0] != 1 or np.mean(off[older] > _FURTHEST) > 0.03:
        return None
    small, large = (powers == power for power in commonest)
    if not _ten_times_apart(logs, off, age, small & older, large & older):
        return None
    # A class of young is converted only if it is as clear: tight, and not all of them hatchlings.
    by_class = pd.DataFrame({"off": off, "large": large, "age": age}).groupby(classes).transform("max")
    clear = older | ((by_class["off"] <= _FURTHEST) & (by_class["large"] | (age >= 1))).to_numpy()
    rows = np.zeros((2, len(ages)), dtype=bool)
    rows[:, known] = small & clear, large & clear
    return rows[0], rows[1]


def _powers_of_ten(logs: Floats, classes: Indices) -> tuple[Floats, Floats]:
    """Each log length as a whole number of steps from its class's usual one, and how far it is from that.

    A logarithm's fractional part is the same in either unit, so its circular mean gives the usual length.
    From one class to the next, that is taken to change by a factor between a half and five.
    """
    turns = np.exp(2j * np.pi * logs)
    usual = np.angle(np.bincount(classes, turns.real) + 1j * np.bincount(classes, turns.imag)) / (2 * np.pi)
    usual = usual[0] + np.append(0, np.cumsum((np.diff(usual) + _FURTHEST) % 1 - _FURTHEST))
    powers = np.round(logs - usual[classes])
    return powers, np.abs(logs - usual[classes] - powers)


def _ten_times_apart(logs: Floats, off: Floats, ages: Floats, small: Mask, large: Mask) -> bool:
    """Whether two tight sets of rows overlap in age, and differ tenfold where they do."""
    if max(1.48 * np.median(off[rows]) for rows in (small, large)) > _MOST_SCATTER:
        return False
    fewer, more = (small, large) if small.sum() < large.sum() else (large, small)
    usual = pd.Series(logs[more]).groupby(ages[more]).median()
    compared = fewer & (ages >= usual.index[0]) & (ages <= usual.index[-1])
    gaps = np.abs(logs[compared] - np.interp(ages[compared], usual.index, usual))
    return len(gaps) >= _LEAST_ODD and abs(np.median(gaps) - 1) <= _MOST_SCATTER


def _age_classes(ages: Floats) -> Indices:
    """Number the ages from 0, merging neighbours until each class but the last has a few animals."""
    distinct, counts = np.unique(ages, return_counts=True)
    filled = (np.cumsum(counts) - counts) // max(5, len(ages) // _MOST_CLASSES)
    return np.unique(filled, return_inverse=True)[1][np.searchsorted(distinct, ages)]

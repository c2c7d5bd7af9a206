"""Gives each row its part in the design of a weights analysis: before or after, treated or a control."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Mask
from analysis.errors import InputError
from analysis.settings import StepOptions
from analysis.weights.catches import Population
from analysis.weights.settings import OTHERS
from analysis.wording import counted, listed
from surveys.cells.moments import looks_like_dates, read_dates
from surveys.cells.numbers import read_numbers
from surveys.filters import holdings, matches, unmatched, worded_condition, worded_values
from surveys.model.areas import AreaOptions
from surveys.read_log import ReadLog
from surveys.table import Table

LABELS = ("species", "region", "taxon", "period", "treatment", "sample", "plot")


@dataclass(frozen=True, kw_only=True)
class CatchesOptions(StepOptions):
    """The filters, the columns, and the values that give each row its part in the design."""

    areas: AreaOptions
    where: tuple[str, ...]
    count: str | None
    weight: str | None
    species: str | None
    region: str | None
    period: str | None
    treatment: str | None
    taxon: str | None
    sample: str | None
    plot: str | None
    weight_unit: str | None
    before: tuple[str, ...]
    after: tuple[str, ...]
    treated: tuple[str, ...]
    controls: tuple[str, ...]
    baseline: Literal["own", "shared"]
    only: str | None
    in_region: str | None


def parts_in_design(
    table: Table, options: CatchesOptions, labels: tuple[str, ...], log: ReadLog
) -> pd.DataFrame:
    """Each row's `line`, these `labels`, its flags and its `time`, as `Catches.rows` has them."""
    return pd.DataFrame(
        {
            "line": table.lines,
            **{role: _labels(table, getattr(options, role)) for role in labels},
            **_group_flags(table, options, log),
            "time": _times(table, options, log),
        }
    )


def _labels(table: Table, column: str | None) -> pd.Categorical:
    if column is None:
        return pd.Categorical.from_codes(np.full(len(table), -1), pd.Index([], dtype="str"), ordered=True)
    return table.labels(column).array.as_ordered()


def _times(table: Table, options: CatchesOptions, log: ReadLog) -> Floats:
    """Each row's period as a number, or NaN. A date is its year, with the part of it that has passed."""
    if not options.period:
        return np.full(len(table), np.nan)
    column = table.column(options.period)
    numbers = read_numbers(column.vocabulary).values[column.codes]
    known = numbers[~np.isnan(numbers)]
    # Of bare numbers only those like 20030715 are dates: shorter ones are as likely to be cruises.
    if not np.all((known > 1e7) & (known < 1e8)) or not looks_like_dates(column.vocabulary):
        return numbers
    try:
        seconds = read_dates(column.vocabulary).day[column.codes]
    except InputError as doubt:
        if options.after:
            log.warn("period_dates", f"The periods are not put in order of time: “{options.period}” {doubt}")
        return np.full(len(table), np.nan)
    days = pd.DatetimeIndex(pd.to_datetime(seconds, unit="s"))
    return np.asarray(days.year + (days.day_of_year - 1) / (365 + days.is_leap_year), dtype=np.float64)


def worded_side(values: tuple[str, ...]) -> str:
    """The values of the period or the treatment on one side of the design, as they read in a sentence."""
    return "all others" if values in ((), (OTHERS,)) else worded_values(values)


def population_of(options: CatchesOptions) -> Population:
    """Whom the results are about. Periods or treatments that are not compared are further filters."""
    filters, groups = list(map(worded_condition, options.where)), ""
    if options.before and not options.after:
        filters.append(f"{options.period} {worded_values(options.before, 'or')}")
    if options.after and options.controls:
        treated, controls = (
            "all others" if side in ((), (OTHERS,)) else f"{options.treatment} {worded_values(side)}"
            for side in (options.treated, options.controls)
        )
        groups = f"Treated: {treated}; controls: {controls}"
    elif options.after or not (options.before and options.baseline == "shared"):
        if options.treated not in ((), (OTHERS,)):
            filters.append(f"{options.treatment} {worded_values(options.treated, 'or')}")
        elif options.controls:
            filters.append(f"{options.treatment} other than {worded_values(options.controls, 'or')}")
    return Population(tuple(dict.fromkeys(filters)), groups)


def _group_flags(table: Table, options: CatchesOptions, log: ReadLog) -> dict[str, Mask]:
    everything, nothing = np.ones(len(table), dtype=bool), np.zeros(len(table), dtype=bool)
    before, after, treated, control = everything, nothing, everything, nothing
    if options.after and not options.before:
        raise InputError("Say which values of the period mean before, as well as after.", setting="before")
    if options.before:
        before, after = _split(
            table, "period", options, {"before": options.before, "after": options.after}, log
        )
    if options.controls == (OTHERS,) and options.treated in ((), (OTHERS,)):
        raise InputError("Say which values of the treatment are the treated ones.", setting="treated")
    if options.treated or options.controls:
        sides = {"treated": options.treated or (OTHERS,), "controls": options.controls}
        treated, control = _split(table, "treatment", options, sides, log)
        if options.before and options.baseline == "shared":
            treated, control = treated | before, (control | before if options.controls else control)
        elif not (before & treated).any():
            raise InputError(
                "No before sample has a treated value. If the treatment was recorded only afterwards, "
                "let the treated samples and the controls share all the before samples.",
                setting="baseline",
                answers={"shared": "Share the before samples"},
            )
        if options.after and not (after & treated).any():
            raise InputError("No after sample has a treated value. Choose other values.", setting="treated")
    return {"before": before, "after": after, "treated": treated, "control": control}


def _split(
    table: Table, role: str, options: CatchesOptions, sides: dict[str, tuple[str, ...]], log: ReadLog
) -> tuple[Mask, Mask]:
    """The rows on each of two sides, which must not overlap. One side may be all the others."""
    column = getattr(options, role)
    if column is None:
        given = listed(value for values in sides.values() for value in values if value != OTHERS)
        raise InputError(f"Name the {role} column, in which to look for {given}.", setting=role)
    labels, levels = table.labels(column), table.levels(column)
    rest = next(
        (side for side, values in sides.items() if values == (OTHERS,) and OTHERS not in levels), None
    )
    masks = {side: np.zeros(len(table), dtype=bool) for side in sides}
    for side, values in sides.items():
        if values and side != rest:
            masks[side] = matches(table, column, values)
            if absent := unmatched(table, column, values):
                log.note(f"No row has {listed(absent)} in “{column}”, though it is listed as {side}.")
    if rest:
        masks[rest] = labels.notna().to_numpy() & ~np.logical_or(*masks.values())
    for side, values in sides.items():
        if values and not masks[side].any():
            raise InputError(
                f"No row has {listed(values)} in “{column}”, so none counts as {side}. "
                f"{holdings(table, column)}",
                setting=side,
            )
    first, second = masks.values()
    if (first & second).any():
        raise InputError(
            f"{listed(labels[first & second].drop_duplicates().sort_values())} in “{column}” cannot be both "
            f"{' and '.join(sides)}. Choose values that do not overlap.",
            setting=list(sides)[1],
        )
    return first, second


def lacking_roles(rows: pd.DataFrame, options: CatchesOptions) -> pd.Series:
    """For each row, the first role that the design needs and it has no label for; blank if there is none."""
    needed: dict[str, bool | Mask] = {
        "species": bool(options.species),
        "region": bool(options.region),
        "period": bool(options.before),
        "treatment": bool(options.treated or options.controls) & ~rows["treated"].to_numpy(),
    }
    lacking = pd.Series("", index=rows.index)
    for role, wanted in needed.items():
        lacking[(lacking == "") & wanted & rows[role].isna()] = role
        if (lacking != "").all():
            raise InputError(f"Column “{getattr(options, role)}” is blank in every row.", setting=role)
    return lacking


def note_unused(rows: pd.DataFrame, options: CatchesOptions, log: ReadLog) -> None:
    """Note the rows and columns that the design does not use."""
    in_period = rows["before"] | rows["after"]
    if outside := int((~in_period).sum()):
        log.note(f"Not tested: {counted(outside, 'row')} whose period is neither before nor after.")
    if outside := int((in_period & ~rows["treated"] & ~rows["control"]).sum()):
        log.note(f"Not tested: {counted(outside, 'row')} whose treatment is neither treated nor a control.")
    if options.sample and (split := int(rows[rows["sample"].notna()].duplicated(list(LABELS)).sum())):
        log.note(
            f"In {counted(split, 'row')} the species and “{options.sample}” are those of an earlier row. "
            "Each row is taken as a sample of its own, so add up any that are parts of one catch."
        )
    if options.plot and options.after and (blank := int((in_period & rows["plot"].isna()).sum())):
        log.note(f"The test among plots leaves out {counted(blank, 'row')} with a blank “{options.plot}”.")
    if options.period and not options.before and rows["period"].nunique() > 1:
        log.note(f"All values of “{options.period}” are pooled. Choose before and after to compare them.")
    if options.treatment and not (options.treated or options.controls):
        log.note(f"All values of “{options.treatment}” are pooled. Choose the treated ones to part them.")

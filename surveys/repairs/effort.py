"""Each haul's effort, and whether the catch is already divided by it."""

import re

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.wording import counted, listed, number
from surveys.candidates import values_of
from surveys.cells.column import as_texts
from surveys.cells.notations import duration, in_plain_numbers
from surveys.cells.numbers import negative_codes, read_numbers
from surveys.keys import Keys
from surveys.read_log import ReadLog
from surveys.repairs.measures import measured, with_column
from surveys.roles.words import is_rate
from surveys.table import Table
from surveys.units import header_words, unit_in_header

_DURATION = re.compile(r"dur|time|tid|hour|minut|varig|dauer")
_LEAST_JUMP, _LEAST_HAULS = 15, 3


def read_effort(table: Table, name: str | None, log: ReadLog) -> tuple[Floats, str | None]:
    """Each haul's effort, and the unit that the file states."""
    if not name:
        return np.ones(len(table)), None
    table = _across_midnight(table, table.find(name), log)
    column = table.column(name)
    spans = in_plain_numbers(column, duration)
    if spans is not column and column.vocabulary.matching(r"[\d.,]*[1-9][\d.,]*").any():
        spans = column  # Beside 0:30, a bare 30 would be 30 hours.
    effort, unit = measured(with_column(table, name, spans), name, "effort", log)
    if spans is not column:
        unit, parts = ("h", "hours and minutes") if effort.median() < 10 else ("min", "minutes and seconds")
        log.note(f"The durations in “{table.find(name)}” are read as {parts}.")
    return effort.to_numpy(), unit


def _may_be_duration(name: str) -> bool:
    """Whether a header could be a tow's duration. A net may truly soak for an hour, or for two days."""
    if "soak" in name.casefold():
        return False
    unit = unit_in_header(name)
    return unit in ("s", "min", "h") if unit else bool(_DURATION.search("".join(header_words(name))))


def _across_midnight(table: Table, name: str, log: ReadLog) -> Table:
    """Add a day to each negative duration, which is the end less the start of a tow over midnight."""
    column = table.column(name)
    values = read_numbers(column.vocabulary).values
    negative = (values < 0) & ~negative_codes(column.vocabulary)
    if not negative.any() or not (values > 0).any() or not table.allows("over-midnight", name):
        return table
    for day in (24, 1440, 86400):
        mended = negative & (values + day > 0) & (values + day <= min(2 * np.nanmax(values), day / 4))
        if found := table.describe(name, mended):
            example = values[mended][0]
            text = f"{found}, taken as tows over midnight: {example:g} + {day:,} is {example + day:g}."
            log.decide(
                "over-midnight",
                text,
                table,
                mended[column.codes],
                column=name,
                change=(example, example + day),
            )
            mark = "," if column.vocabulary.matching(r"-?\d*,\d+").any() else "."
            texts = np.array(column.vocabulary.texts.to_pylist(), dtype=object)
            texts[mended] = [f"{value + day:.10f}".replace(".", mark) for value in values[mended]]
            return with_column(table, name, column.respelled(as_texts(texts)))
    return table


def in_one_unit(
    table: Table, effort: Floats, unit: str | None, name: str, years: pd.Series, log: ReadLog
) -> Floats:
    """Convert minutes among hours, and warn of any other jump in effort that looks like a change of unit."""
    ordered = np.sort(effort[effort > 0])
    if len(ordered) < 2 * _LEAST_HAULS or not table.allows("minutes-among-hours", name):
        return effort
    inner = ordered[_LEAST_HAULS - 1 : len(ordered) - _LEAST_HAULS + 1]
    widest = int(np.argmax(inner[1:] / inner[:-1]))
    # Aborted tows narrow the gap between the two units, but not the jump between their medians.
    if inner[widest + 1] < 3 * inner[widest]:
        return effort
    long, short = effort > inner[widest], (effort > 0) & (effort <= inner[widest])
    jump = float(np.median(effort[long]) / np.median(effort[short]))
    if jump < _LEAST_JUMP:
        return effort
    to_long = unit == "min" or (unit != "h" and long.sum() > short.sum())
    odd, others = (short, long) if to_long else (long, short)
    own_years = sorted(set(years[odd].dropna().astype(int)) - set(years[others].dropna().astype(int)))
    where = f"the hauls of {listed(own_years)}" if years[odd].isin(own_years).all() else "some hauls"
    found = (
        f"“{name}” jumps {jump:.0f}-fold: it is about {number(np.median(effort[odd]))} in {where} "
        f"({counted(int(odd.sum()), 'haul')}), and {number(np.median(effort[others]))} in the others."
    )
    if _may_be_duration(name) and 25 <= jump <= 130 and np.median(effort[long]) >= 10:
        said, wanted = ("hours", "minutes") if to_long else ("minutes", "hours")
        text = (
            f"{found} Those are taken as {said}, and converted to {wanted}. If they are real, take the "
            "column as written."
        )
        mended = np.where(odd, effort * (60 if to_long else 1 / 60), effort)
        change = effort[odd][0], mended[odd][0]
        log.decide("minutes-among-hours", text, table, odd, column=name, change=change, check="effort_units")
        return mended
    log.warn(
        "effort_units",
        f"{found} If its unit changes, give all hauls one: until then the index and the ratio are wrong.",
    )
    return effort


def is_already_a_rate(
    catch: Table, count: str, hauls: Table, effort: str, haul_of: Keys, log: ReadLog
) -> bool:
    """Whether counts are per effort: by their header, or by being whole only when multiplied by it."""
    count, effort = catch.find(count), hauls.find(effort)
    if not catch.allows("already-a-rate", count):
        return False
    if not is_rate(count) and not _whole_when_multiplied(
        values_of(catch, count), values_of(hauls, effort)[haul_of]
    ):
        return False
    text = f"“{count}” is already a catch per effort, so it is not divided by “{effort}” again."
    caught = values_of(catch, count) > 0
    log.decide("already-a-rate", text, catch, caught, column=count, change=(f"{count} ÷ {effort}", count))
    return True


def _whole_when_multiplied(counts: Floats, effort: Floats) -> bool:
    # Rounding a small rate to two decimals leaves the product within a few hundredths of the count.
    telling = (counts > 0) & (effort > 0) & (np.abs(counts - np.round(counts)) > 0.05)
    if len(np.unique(effort[telling])) < 5 or telling.sum() < max(10, (counts > 0).sum() / 10):
        return False
    caught = counts[telling] * effort[telling]
    products = (caught / standard for standard in (1, 30, 60))
    return any(np.mean(np.abs(product - np.round(product)) < 0.02) >= 0.95 for product in products)

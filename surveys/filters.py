"""Row filters: `sex=F`, `sex!=U`, `STRAT=463,464`, `YEAR=1982..1986`, `age=..49`."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from analysis.arrays import Mask
from analysis.errors import InputError
from analysis.wording import counted, listed
from surveys.cells.column import Vocabulary, remembered, shortened
from surveys.cells.labels import fold_label, spellings
from surveys.cells.numbers import CODE, as_number, far_codes, negative_codes, read_numbers, suspect_codes
from surveys.dates import read_days
from surveys.read_log import ReadLog
from surveys.table import Table

_DASHED = re.compile(r"^\s*([\d.]*\d)\s*[-–]\s*(\d[\d.]*)\s*$")
_ISO_DAY = r"\d{4}-\d\d-\d\d"


def condition(column: str, values: Sequence[str]) -> str:
    """The filter that keeps these labels or ranges, quoted so that a comma in a label survives."""
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(values)
    if "=" in column or column.endswith("!") or column.startswith('"'):
        column = '"' + column.replace('"', '""') + '"'
    return f"{column}={line.getvalue()}"


def condition_column(text: str) -> str:
    """The column that a filter tests."""
    return _parse(text)[0]


def worded_condition(text: str) -> str:
    """Word a filter for a sentence: `sex F`, `YEAR 1982–1986`, `STRAT other than 463 or 464`."""
    column, negated, values = _parse(text)
    return f"{column} {'other than ' * negated}{worded_values([values], 'or')}"


def worded_values(values: Sequence[str], conjunction: str = "and") -> str:
    """Word labels, ranges and lists of them for a sentence: `up to 3, 5–9 and 12`."""
    rows = csv.reader((" ".join(value.splitlines()) for value in values), skipinitialspace=True)
    *first, last = [_worded_part(part.strip()) for row in rows for part in row] or ["blank"]
    return f" {conjunction} ".join(filter(None, [", ".join(first), last]))


def _worded_part(part: str) -> str:
    if ".." not in part or not (_range(part) or _day_range(part)):
        return part or "blank"
    low, high = (end.strip() for end in part.split("..", 1))
    if low and high:
        return f"{low} to {high}" if "-" in part else f"{low}–{high}"
    return f"from {low}" if low else f"up to {high}"


def _parse(text: str) -> tuple[str, bool, str]:
    """Split a filter into its column, whether it removes the rows that match, and its values."""
    if quoted := re.fullmatch(r'"((?:[^"]|"")*)"(!?)=(.*)', text, re.DOTALL):
        return quoted[1].replace('""', '"'), bool(quoted[2]), quoted[3]
    column, equals, values = text.partition("=")
    if not equals or not column.strip() or column.endswith(("<", ">")):
        raise InputError(
            f"“{text}” is not a filter. Write a column, = and its values or a range, such as sex=F, "
            "STRAT=463,464, YEAR=1982..1986 or age=..49.",
            setting="where",
        )
    return column.removesuffix("!").strip(), column.endswith("!"), values


def matches(table: Table, column: str, values: Sequence[str]) -> Mask:
    """Which rows hold one of `values`: each a label, a range, or a comma-separated list of those."""
    mask = np.zeros(len(table), dtype=bool)
    for part in _parts(table, column, values):
        mask |= _match(table, column, part)
    return mask


def unmatched(table: Table, column: str, values: Sequence[str]) -> list[str]:
    """Those of `values` that no row holds."""
    return [part for part in _parts(table, column, values) if not _match(table, column, part).any()]


def holds(table: Table, column: str, value: str) -> bool:
    """Whether some row has this one label, number or range with two dots."""
    exact, folded, _ = _index(table.column(column).vocabulary)
    is_label = value in exact or fold_label(value) in folded
    return (is_label or not ("," in value or _DASHED.match(value))) and bool(
        _match(table, column, value).any()
    )


def holdings(table: Table, column: str) -> str:
    """A sentence that says what a column holds, for a message about a value that it lacks."""
    name, levels = table.find(column), table.levels(column)
    if not levels:
        return f"Column “{name}” is blank."
    if len(levels) > 12 and table.is_numeric(name):
        cells = table.column(name)
        values = read_numbers(cells.vocabulary).values[cells.codes]
        return f"Column “{name}” runs from {np.nanmin(values):.10g} to {np.nanmax(values):.10g}."
    return f"Column “{name}” holds {listed((shortened(level, 60) for level in levels), 20)}."


def meets(table: Table, condition: str) -> Mask:
    """Which rows one filter keeps."""
    column, negated, values = _parse(condition)
    return matches(table, column, [values]) != negated


def applicable(table: Table, conditions: Sequence[str]) -> list[str]:
    """Those of the filters whose columns this table has."""
    return [text for text in conditions if table.has(condition_column(text))]


def passing(table: Table, conditions: Sequence[str]) -> Mask:
    """Which rows all of these filters keep."""
    return np.all([np.ones(len(table), dtype=bool), *(meets(table, text) for text in conditions)], axis=0)


def apply_filters(table: Table, conditions: Sequence[str], log: ReadLog) -> Table:
    """The rows that meet every condition. Notes how many each removed, and refuses to leave none."""
    whole = table
    for text in conditions:
        (column, _, values), keep = _parse(text), meets(table, text)
        if not keep.any():
            after = "" if table is whole else " of those that the filters before it keep"
            raise InputError(
                f"The filter “{text}” leaves no rows{after}. {holdings(table, column)}", setting="where"
            )
        log.note(f"The filter “{text}” keeps {keep.sum():,} of {counted(len(table), 'row')} of {table.name}.")
        if absent := unmatched(whole, column, [values]):
            log.note(f"No row has {listed(map(shortened, absent))} in column “{table.find(column)}”.")
        parts = _parts(table, column, [values])
        if any(_range(part) and (".." in part or table.is_numeric(column)) for part in parts):
            wrong = read_numbers(table.column(column).vocabulary).wrong
            if found := table.describe(column, wrong):
                log.note(f"{found}, which no range of numbers includes.")
        table = table.take(keep)
    return table


def _parts(table: Table, column: str, values: Sequence[str]) -> list[str]:
    exact, folded, _ = _index(table.column(column).vocabulary)
    parts = []
    for value in map(str, values):
        if value in exact or fold_label(value) in folded:
            parts.append(value)
        else:
            parts += next(csv.reader([" ".join(value.splitlines())], skipinitialspace=True)) or [""]
    return parts


@remembered
def _index(vocabulary: Vocabulary) -> tuple[dict[str, list[int]], ...]:
    """The texts that each label, each label in any case, and each alias stands for."""
    exact, folded, aliased = (defaultdict(list) for _ in range(3))
    for position, label in enumerate(spellings(vocabulary)):
        exact[label].append(position)
        folded[fold_label(label)].append(position)
        for alias in vocabulary.aliases.get(label, ()):
            aliased[fold_label(alias)].append(position)
    return dict(exact), dict(folded), dict(aliased)


def _match(table: Table, name: str, part: str) -> Mask:
    column = table.column(name)
    exact, folded, aliased = _index(column.vocabulary)
    texts = np.zeros(len(column.vocabulary), dtype=bool)
    named = exact.get(part.strip()) or folded.get(fold_label(part)) or aliased.get(fold_label(part))
    texts[named or []] = True
    number = None if re.fullmatch(CODE, part.strip(), re.IGNORECASE) else as_number(part)
    if number is not None:
        # 1.1 and 1.10 may be two stations, so an exact label draws in only the spellings of a whole number.
        if not named or number % 1 == 0:
            reading = read_numbers(column.vocabulary) if named else table.reading(name)
            if not reading.doubt:
                texts |= (reading.values == number) & ~column.vocabulary.matching(CODE)
    elif not named and (".." in part or (_range(part) and table.is_numeric(name))):
        return _within(table, name, part)
    return texts[column.codes]


def _range(part: str) -> tuple[float, float] | None:
    low, dots, high = (text.strip() for text in _DASHED.sub(r"\1..\2", part).partition(".."))
    ends = as_number(low) if low else -np.inf, as_number(high) if high else np.inf
    return (
        (ends[0], ends[1]) if dots and (low or high) and ends[0] is not None and ends[1] is not None else None
    )


def _day_range(part: str) -> tuple[float, float] | None:
    found = re.fullmatch(rf"\s*({_ISO_DAY})?\s*\.\.\s*({_ISO_DAY})?\s*", part)
    if not found or not any(found.groups()):
        return None
    try:
        low, high = (float(np.datetime64(day, "s").astype(int)) if day else None for day in found.groups())
    except ValueError:
        return None
    return -np.inf if low is None else low, np.inf if high is None else high


def _within(table: Table, name: str, part: str) -> Mask:
    ends = _range(part) or _day_range(part)
    if ends is None:
        raise InputError(
            f"“{part}” is neither a value of column “{table.find(name)}” nor a range such as 1982..1986, "
            "..49 or 2020-01-01..2020-06-30."
        )
    low, high = ends
    if low > high:
        raise InputError(f"The range “{part}” runs backwards. Put the lower end first.")
    if _range(part):
        column = table.column(name)
        vocabulary = column.vocabulary
        unusable = far_codes(vocabulary) | vocabulary.matching(r"\d\dE\d")
        if low == -np.inf and high >= 0:
            # age=..49 must not take in the missing code -9.
            unusable |= negative_codes(vocabulary) & suspect_codes(vocabulary)
        values = np.where(unusable, np.nan, table.reading(name).values)[column.codes]
    else:
        values = read_days(table, name)
    return (values >= low) & (values <= high)

"""From a grid to a table: the header found, stray rows left out, and the file's habits noted."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from analysis.errors import InputError
from analysis.wording import counted, listed
from surveys.cells.column import Column, Style, as_numpy, as_texts, occurrences, shortened
from surveys.cells.labels import fold_label
from surveys.cells.numbers import proven_mark
from surveys.formats.grid import Grid
from surveys.formats.header import SEARCHED_ROWS, distinct_names, figure_columns, find_header, is_units_row
from surveys.formats.limits import check_shape
from surveys.formats.stray_rows import TOTAL, reordered_header, stray_rows
from surveys.options import Limits, ReadOptions
from surveys.read_log import ReadLog
from surveys.table import Table
from surveys.units import unit_in_header, unit_symbol

_MOST_LABELS = 2000


def tabulate(
    grid: Grid, name: str, options: ReadOptions, limits: Limits, log: ReadLog, *, records: bool = False
) -> tuple[Table, dict[str, str]]:
    """Make a table of a grid, and give facts about how it was read.

    A program's `records` keep their spelling, and their columns stay `narrowed`.
    """
    grid = grid.without_blank_rows()
    if not len(grid):
        raise InputError(f"{name} is empty.")
    rows = grid.first_rows(SEARCHED_ROWS)
    line = options.header_line
    at = _row_on_line(grid, line, name) if line else find_header(rows, grid.lines[: len(rows)].tolist())
    if at is None:
        log.note(f"{name} seems to have no header, so its columns are numbered.")
        names, body = [""] * len(grid.columns), grid
    else:
        names, body = _header(grid, at, name, log), grid.take(slice(at + 1, None))
        if len(body) and is_units_row(body.row(0), figure_columns(rows[at + 1 :])):
            log.leave_out(Table(name, {}, body.lines[:1]), [True], "units, or a second line of the header")
            names, body = list(map(_with_unit, names, body.row(0))), body.take(slice(1, None))
    if line := reordered_header(body, names):
        raise InputError(
            f"Line {line} of {name} repeats the header with the columns in another order. Put them in one "
            "order."
        )
    strays = stray_rows(body, names, totals="total-row" not in options.undo) if len(body) else {}
    for reason, mask in strays.items():
        log.leave_out(
            Table(name, {}, body.lines), mask, reason, rule="total-row" if reason == TOTAL else None
        )
    body = body.take(~np.any([np.zeros(len(body), dtype=bool), *strays.values()], axis=0))
    if not len(body):
        raise InputError(
            f"{name} has a header ({listed(map(shortened, filter(None, names)))}) but no rows of data."
        )
    names = _fit_to_rows(names, body, name, log)
    columns = _named_columns(names, body, name, log, narrow=records)
    check_shape(name, limits, rows=len(body), columns=len(columns))
    style = _style(grid, list(columns.values()), options)
    if not records and "label-spelling" not in options.undo:
        rows_of = Table(name, {}, body.lines)
        columns = {header: _one_spelling(rows_of, header, column, log) for header, column in columns.items()}
    columns = {header: column.styled(style) for header, column in columns.items()}
    facts = {"Header": "none" if at is None else f"line {grid.lines[at]}"}
    if grid.delimiter:
        marks = " and ".join(sorted("point" if mark == "." else "comma" for mark in style.marks))
        facts["Decimal mark"] = options.decimal or marks or "none seen"
    return Table(name, columns, body.lines), facts


def _row_on_line(grid: Grid, line: int, name: str) -> int:
    found = np.flatnonzero(grid.lines == line)
    if not len(found):
        raise InputError(f"Line {line} of {name} has no column names on it.", setting="header_line")
    return int(found[0])


def _header(grid: Grid, at: int, name: str, log: ReadLog) -> list[str]:
    log.leave_out(Table(name, {}, grid.lines[:at]), np.ones(at), "above the header")
    names = grid.row(at)[: None if grid.widths is None else grid.widths[at]]
    if grid.delimiter and names[0].startswith("# "):
        names[0] = names[0][2:]
    above = grid.row(at - 1) if at and grid.lines[at - 1] == grid.lines[at] - 1 else []
    if sum(map(bool, above)) > 1:
        names = _with_groups(names, above)
    return names


def _with_groups(names: list[str], above: list[str]) -> list[str]:
    """Complete each blank or repeated name with the heading above it."""
    group, full = "", []
    for name, heading in zip(names, above, strict=False):
        group = heading or group
        full.append(heading if not name else f"{group} {name}".strip() if names.count(name) > 1 else name)
    return full


def _with_unit(name: str, unit: str) -> str:
    symbol = unit_symbol(unit)
    return f"{name} ({symbol})" if name and symbol and unit != name and not unit_in_header(name) else name


def _fit_to_rows(names: list[str], body: Grid, name: str, log: ReadLog) -> list[str]:
    """Fit the names to a text file's rows. A row with too many cells would shift values, and is refused."""
    if body.widths is None:
        return names
    if (body.widths == len(names) + 1).all() and names[-1] and _has_row_names(body):
        return ["Row name", *names]
    named = max((at + 1 for at, text in enumerate(names) if text), default=len(names))
    # A shifted row that ends in blanks spills nothing, but fills a last column that others leave blank.
    last = ~body.columns[len(names) - 1].equals("")
    extra = (body.widths > max(len(names), np.median(body.widths))) & last & (last.mean() < 0.5)
    for column in body.columns[len(names) :]:
        extra |= ~column.equals("")
    if extra.any():
        row = int(np.argmax(extra))
        raise InputError(
            f"Line {body.lines[row]} of {name} has {body.widths[row]} cells, but the header has "
            f"{len(names)}. A decimal comma, or a delimiter inside a text, needs quotation marks round its "
            "cell. Correct the line, or check the delimiter and the header line.",
            setting="delimiter",
        )
    short = body.lines[body.widths < named]
    if len(short):
        log.note(
            f"{name} has {counted(len(short), 'row')} with fewer cells than the header, from line "
            f"{short[0]}. The last columns are taken as blank there."
        )
    return names


def _has_row_names(body: Grid) -> bool:
    """Whether each row starts with its number under no name, as R's write.table writes it."""
    first = body.columns[0]
    if body.columns[-1].equals("").all() or not first.matching(r"\d+").all():
        return False
    numbers = np.array(first.texts().to_pylist(), dtype=float)
    return bool((np.diff(numbers) > 0).all()) and (body.delimiter != "," or numbers[-1] == len(numbers) > 20)


def _named_columns(
    names: list[str], body: Grid, name: str, log: ReadLog, *, narrow: bool
) -> dict[str, Column]:
    kept: list[tuple[str, Column]] = []
    for at, (header, column) in enumerate(zip(names, body.columns, strict=False)):
        column = column.compacted() if narrow else column.widened().compacted()
        twin = any(header == other and column.texts().equals(same.texts()) for other, same in kept)
        if not twin and (header or not column.equals("").all()):
            kept.append((header or f"Column {at + 1}", column))
    distinct, repeated = distinct_names([header for header, _ in kept])
    for header in repeated:
        log.note(
            f"{name} has more than one column “{header}”, so they are numbered: “{header} (1)” and so on."
        )
    return dict(zip(distinct, (column for _, column in kept), strict=True))


def _style(grid: Grid, columns: list[Column], options: ReadOptions) -> Style:
    style = Style(options.decimal, options.date_order, options.time_format, options.missing, typed=True)
    style = replace(style, undone=frozenset(options.undo), longitudes=options.longitudes)
    if grid.delimiter is None:
        return style
    marks = {proven_mark(column.vocabulary.texts[:500]) for column in columns}
    return replace(style, marks=frozenset(filter(None, marks)), delimiter=grid.delimiter, typed=False)


def _one_spelling(rows: Table, header: str, column: Column, log: ReadLog) -> Column:
    """Give words that differ only in letter case their commonest spelling. Codes stay apart."""
    if len(column.vocabulary) > _MOST_LABELS:
        return column
    texts, alike = column.vocabulary.texts.to_pylist(), defaultdict(list)
    if not any(map(str.isalpha, set(fold_label(" ".join(texts))))):
        return column
    for position, text in enumerate(texts):
        alike[fold_label(text).rstrip(".")].append(position)
    merged, apart = [], []
    for key, positions in alike.items():
        if len(positions) > 1 and any(letter.isalpha() for letter in key):
            counts = occurrences(column)
            spellings = [texts[at] for at in sorted(positions, key=lambda at: (-counts[at], texts[at]))]
            if len(key) < 3 or any(letter.isdigit() for letter in key):
                apart.append(" and ".join(map(shortened, spellings)))
                continue
            merged.append(f"{shortened(spellings[1])} as {shortened(spellings[0])}")
            for position in positions:
                texts[position] = spellings[0]
    respelled = column.respelled(as_texts(texts))
    if merged:
        changed = as_numpy(pc.not_equal(column.vocabulary.texts, as_texts(texts)))[column.codes]
        change = column.text(int(changed.argmax())), respelled.text(int(changed.argmax()))
        text = (
            f"Column “{header}” spells some labels in more than one way. It is read with {listed(merged, 3)}."
        )
        log.decide("label-spelling", text, rows, changed, column=header, change=change)
    if apart:
        log.note(
            f"Column “{header}” has codes that differ only slightly, and are kept apart: {listed(apart, 1)}."
        )
    return respelled

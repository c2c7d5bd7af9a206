"""Measurements in one unit, whether a header, the cells or a column of units states it."""

from contextlib import suppress

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.wording import listed
from surveys.cells.column import Column, as_texts, shortened
from surveys.cells.notations import in_plain_numbers, length_class, without_units
from surveys.cells.numbers import missing_texts
from surveys.read_log import ReadLog
from surveys.roles.headers import rank
from surveys.table import Table
from surveys.units import conversion, header_words, unit_in_header, unit_symbol

_UNIT_WORDS = {"unit", "units", "uom", "enhet", "einheit", "unite", "unidad"}
_CLASS_MARK = r"[^\d].*\d.*|\d.*(?:[-–_+(]|to|plus).*"
# A unit of each kind that a role can have.
_KINDS = {"length": ("cm",), "weight": ("g",), "age": ("years",), "effort": ("km", "h", "ha")}


def with_column(table: Table, name: str, column: Column) -> Table:
    return table.with_columns({table.find(name): column})


def unit_column(table: Table, name: str, role: str) -> str | None:
    """The column, such as `length_unit`, that gives each row's unit for the column `name`."""
    own = "".join(header_words(table.find(name)))
    for header in table.columns:
        words = header_words(header)
        subject = "".join(word for word in words if word not in _UNIT_WORDS)
        if _UNIT_WORDS.isdisjoint(words) or header == table.find(name):
            continue
        # A bare `unit` beside a header that states its own is the unit of something else.
        if subject == own or (
            not unit_in_header(table.find(name)) and (not subject or rank(subject, role) is not None)
        ):
            units = list(map(unit_symbol, table.levels(header)))
            fitting = sum(any(conversion(unit, kind) for kind in _KINDS[role]) for unit in units)
            # Management units may be called A, G and M.
            if fitting > (0 if subject else len(units) / 2):
                return header
    return None


def _are_units_of(units: Column, role: str) -> bool:
    symbols = map(unit_symbol, filter(None, units.vocabulary.texts.to_pylist()))
    return all(any(conversion(symbol, kind) for kind in _KINDS[role]) for symbol in symbols)


def measured(
    table: Table, name: str, role: str, log: ReadLog, among: Table | None = None
) -> tuple[pd.Series, str | None]:
    """A column's numbers and their unit.

    Rows in several units are converted to the commonest: in the table that they are `among`, if one is given.
    """
    stated = table.unit(name)
    numbers, column = without_units(table.column(name))
    if column is not None and _are_units_of(column, role):
        table, header = with_column(table, name, numbers), table.find(name)
        if stated and any(conversion(stated, kind) for kind in _KINDS[role]):
            # A cell without a unit is in the header's.
            units_typed = column.vocabulary.texts.to_pylist()
            column = column.respelled(as_texts(text or stated for text in units_typed))
    elif beside := unit_column(table, name, role):
        header, column = beside, table.column(beside)
    else:
        return table.numbers(name, log), stated
    values = table.numbers(name, log)
    texts = column.vocabulary.texts.to_pylist()
    used = np.bincount(column.codes[(values > 0).to_numpy()], minlength=len(texts))
    units = list(map(unit_symbol, texts))
    usual = units[int(np.argmax(used * np.array([unit is not None for unit in units])))]
    if among is not None and len(among) > len(table):
        with suppress(InputError):
            usual = measured(among, name, role, ReadLog())[1]
    factors = np.array([conversion(unit, usual) or np.nan for unit in units])
    if len(set(factors[(used > 0) & ~np.isnan(factors)])) == 1:
        factors[missing_texts(column.vocabulary)] = 1
    if (unknown := (np.isnan(factors)[column.codes] & (values > 0)).to_numpy()).any():
        row = int(unknown.argmax())
        found = shortened(column.text(row)) if column.text(row) else "no unit"
        raise InputError(
            f"Column “{header}” has {found} on line {table.place(row)}, "
            f"so “{table.find(name)}” cannot be converted to {usual}. Give all rows one unit."
        )
    if others := sorted({str(units[at]) for at in np.flatnonzero((used > 0) & (factors != 1))}):
        says = "" if header == table.find(name) else f" says that “{table.find(name)}”"
        log.note(
            f"Column “{header}”{says} is in {listed(others)} in some rows. Those are converted to {usual}."
        )
    return values * np.nan_to_num(factors, nan=1)[column.codes], usual


def length_classes(column: Column) -> Column:
    """The column with classes such as `15-19` at their lower bounds, or itself if it has none."""
    return in_plain_numbers(column, length_class) if column.vocabulary.matching(_CLASS_MARK).any() else column


def read_length_column(table: Table, name: str, log: ReadLog) -> tuple[pd.Series, str | None]:
    """Lengths or length classes, and their unit if the file states it."""
    column, in_cells = table.column(name), []
    if column.vocabulary.matching(_CLASS_MARK).any():
        in_cells = [unit for unit in ("mm", "cm") if column.vocabulary.matching(f".*{unit}.*").any()]
    if len(in_cells) > 1:
        raise InputError(f"The lengths in “{name}” mix mm and cm. Give them one unit.", setting="length")
    if (classes := length_classes(column)) is not column:
        log.note(f"The length classes in “{name}” are taken at their lower bounds.")
    values, unit = measured(with_column(table, name, classes), name, "length", log)
    return values, next(iter(in_cells), unit)

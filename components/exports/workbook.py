"""A whole analysis as an Excel workbook: a summary, then a sheet for each table."""

import io
import math
import re
from collections.abc import Container
from datetime import date
from itertools import count
from typing import Any

import numpy as np
import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from components.exports.contents import all_tables, summary
from components.exports.finished import FinishedAnalysis
from components.theme import BLUE, GREY, GRID, INK

# Excel's limits.
ROWS_A_SHEET, _LONGEST_NAME, _LONGEST_TEXT = 1_048_575, 31, 32_767
_LABEL_WIDTH, _TEXT_WIDTH, _LINE_HEIGHT = 30, 110, 15


def workbook_bytes(finished: FinishedAnalysis) -> bytes:
    """Cells are written by type, never parsed, so the user's text cannot become a formula or a link."""
    buffer = io.BytesIO()
    with Workbook(buffer, {"in_memory": True, "default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        _write_summary(book, finished)
        tables = all_tables(finished)
        if len(finished.result.left_out):
            tables["Rows left out"] = finished.result.left_out
        for name, frame in tables.items():
            for start in range(0, max(1, len(frame)), ROWS_A_SHEET):
                _write_table(book, name, frame.iloc[start : start + ROWS_A_SHEET])
    return buffer.getvalue()


def _write_summary(book: Workbook, finished: FinishedAnalysis) -> None:
    sheet = book.add_worksheet("Summary")
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.set_column(0, 0, _LABEL_WIDTH)
    sheet.set_column(1, 1, _TEXT_WIDTH)
    title = book.add_format({"bold": True, "font_size": 16, "font_color": INK})
    heading = book.add_format({"bold": True, "font_size": 12, "font_color": BLUE})
    label_style = book.add_format({"font_color": GREY, "valign": "top", "text_wrap": True})
    text_style = book.add_format({"valign": "top", "text_wrap": True})
    sheet.write_string(0, 0, f"{finished.analysis.title}: {finished.title}", title)
    row = 2
    for part, lines in summary(finished):
        sheet.write_string(row, 0, part, heading)
        for label, text in lines:
            row += 1
            sheet.write_string(row, 0, label, label_style)
            _write_text(sheet, row, 1, text, text_style)
            height = max(1, math.ceil(len(text) / _TEXT_WIDTH), math.ceil(len(label) / _LABEL_WIDTH))
            sheet.set_row(row, _LINE_HEIGHT * height)
        row += 2


def _write_table(book: Workbook, name: str, frame: pd.DataFrame) -> None:
    sheet = book.add_worksheet(_sheet_name(name, {each.name.lower() for each in book.worksheets()}))
    heading = book.add_format({"bold": True, "bg_color": GRID, "bottom": 1})
    for position, column in enumerate(frame.columns):
        values = frame.iloc[:, position].tolist()
        _write_text(sheet, 0, position, str(column), heading)
        for row, value in enumerate(values, start=1):
            _write_cell(sheet, row, position, value)
        texts = [len(str(value)) for value in values[:200] if isinstance(value, str | date)]
        sheet.set_column(position, position, min(60, max(11, len(str(column)) + 4, *(n + 2 for n in texts))))
    sheet.freeze_panes(1, 0)
    if not frame.empty:
        sheet.autofilter(0, 0, len(frame), frame.shape[1] - 1)


def _write_cell(sheet: Worksheet, row: int, column: int, value: Any) -> None:
    if pd.isna(value):
        return
    if isinstance(value, bool | np.bool_):
        sheet.write_boolean(row, column, bool(value))
    elif isinstance(value, int | float | np.number):
        if math.isinf(value):
            sheet.write_string(row, column, "Inf" if value > 0 else "-Inf")
        else:
            sheet.write_number(row, column, float(value))
    elif isinstance(value, date) and getattr(value, "tzinfo", None) is None and value.year > 1900:
        sheet.write_datetime(row, column, value)
    else:
        _write_text(sheet, row, column, str(value))


def _write_text(sheet: Worksheet, row: int, column: int, text: str, *style: Format) -> None:
    text = text[:_LONGEST_TEXT]
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup, and write it unescaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *style)
    else:
        sheet.write_string(row, column, text, *style)


def _sheet_name(name: str, taken: Container[str]) -> str:
    base = re.sub(r"[\[\]:*?/\\']", " ", name).strip() or "Table"
    endings = ("" if number == 1 else f" ({number})" for number in count(1))
    names = (base[: _LONGEST_NAME - len(ending)] + ending for ending in endings)
    return next(each for each in names if each.lower() not in taken)

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

from components.exports.contents import repeat_command
from components.exports.csv import csv_files
from components.exports.workbook import workbook_bytes


def opened(record, **tables):
    result = replace(record.result, tables={**record.result.tables, **tables})
    return load_workbook(io.BytesIO(workbook_bytes(replace(record, result=result))))


@pytest.mark.slow
def test_it_holds_every_table_the_rows_left_out_and_how_to_repeat_it(record):
    book = opened(record)
    assert record.result.tables
    for name, table in record.result.tables.items():
        header, *rows = book[name].values
        assert (list(header), len(rows)) == (list(table.columns), len(table))
    assert book["Rows left out"].max_row - 1 == len(record.result.left_out) > 0
    summary = {cell for row in book["Summary"].values for cell in row}
    assert {repeat_command(record), "4321", *record.file_hashes.values(), *record.result.notes} <= summary
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert len(csv_files(record)) == len(book.sheetnames)


@pytest.mark.slow
def test_text_stays_text_and_numbers_stay_numbers(record):
    texts = ["=1+1", "{=1+1}", "<b>cod</b>", "007", "http://cod.invalid", "<r>cod</r>"]
    numbers = [-0.5, np.inf, np.nan, 1e-300, 3, 4]
    sheet = opened(record, trial=pd.DataFrame({"=A1": texts, "t0": numbers}))["trial"]
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in sheet["A"]] == [
        (text, "s", None) for text in ["=A1", *texts]
    ]
    assert [cell.value for cell in sheet["B"]] == ["t0", -0.5, "Inf", None, 1e-300, 3, 4]


@pytest.mark.slow
def test_a_table_too_long_for_a_sheet_continues_on_the_next(record, monkeypatch):
    monkeypatch.setattr("components.exports.workbook.ROWS_A_SHEET", 5000)
    book = opened(record, **{"a/b" + "c" * 40: pd.DataFrame({"n": range(5002)})})
    first, second = (sheet for sheet in book if sheet.title.startswith("a b"))
    assert first.max_row == 5001
    assert list(second.values) == [("n",), (5000,), (5001,)]

"""The public tables against R's answers on simulated files. The R scripts here make both; tests need no R."""

import json
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import catchlight

HERE = Path(__file__).parent
CASES = [
    pytest.param(file.stem.partition("_")[0], case, id=f"{file.stem}: {case['name']}")
    for file in sorted(HERE.glob("*.json"))
    for case in json.loads(file.read_text(encoding="utf-8"))
]


@pytest.mark.slow
@pytest.mark.parametrize(("analysis", "case"), CASES)
def test_the_answer_is_rs(analysis, case, monkeypatch):
    monkeypatch.chdir(HERE / "data")
    tables = getattr(catchlight, analysis)(case["file"], **case["options"]).tables
    for expected in case["expect"]:
        ours, theirs = tables[expected["table"]], expected["columns"]
        if keys := expected["by"]:
            ours = pd.DataFrame(theirs)[keys].merge(ours, how="left", on=keys)
        for column, values in theirs.items():
            exact = isinstance(values[0], str)
            wanted = values if exact else approx(values, rel=expected["rtol"], abs=expected["atol"])
            assert ours[column].tolist() == wanted, f"{expected['table']}.{column}"

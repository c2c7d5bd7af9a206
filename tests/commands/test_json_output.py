import json

import numpy as np
import pandas as pd

from commands.json_output import print_json


def test_values_keep_their_kind_and_precision_and_gaps_are_null(capsys):
    frame = pd.DataFrame(
        {
            "site": pd.Categorical(["007", "Bodø", None]),
            "year": pd.array([1982, None, 1984], dtype="Int64"),
            "linf": [0.1 + 0.2, np.inf, np.nan],
            "ok": [True, False, True],
            "when": pd.to_datetime(["2020-01-02 03:04", None, None]),
        }
    )
    print_json({"fits": frame, "none": frame[:0]}, ["β"])
    text = capsys.readouterr().out
    assert text.isascii()
    assert '"year": 1982,' in text
    assert json.loads(text) == {
        "tables": {
            "fits": [
                {"site": "007", "year": 1982, "linf": 0.1 + 0.2, "ok": True, "when": "2020-01-02T03:04:00"},
                {"site": "Bodø", "year": None, "linf": None, "ok": False, "when": None},
                {"site": None, "year": 1984, "linf": None, "ok": True, "when": None},
            ],
            "none": [],
        },
        "notes": ["β"],
        "decisions": [],
    }


def test_warnings_are_among_the_notes(catchlight, fish, tmp_path):
    fish.assign(length=fish.age**2).to_csv(tmp_path / "fish.csv", index=False)
    document = catchlight("growth", "fish.csv", "--replicas", "99", "--json").json
    warnings = {check["text"] for check in document["checks"].values() if check["status"] != "ok"}
    assert warnings
    assert warnings <= set(document["notes"])

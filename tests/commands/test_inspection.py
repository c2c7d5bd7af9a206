from pathlib import Path

import pytest

from components.catalogue import NAMES


def supported(document):
    return [row["analysis"] for row in document["tables"]["analyses"] if row["supported"]]


def test_it_tells_the_format_columns_roles_and_analyses(catchlight, fish):
    fish.to_csv("fish.csv", sep=";", decimal=",", index=False)
    document = catchlight("inspect", "fish.csv", "--json").json
    columns = [(row["column"], row["kind"], row["filled"]) for row in document["tables"]["columns"]]
    assert columns == [("site", "text", 80), ("age", "number", 80), ("length", "number", 80)]
    assert {"analysis": "growth", "role": "age", "column": "age"} in document["tables"]["roles"]
    assert supported(document) == ["growth"]
    assert "semicolon" in catchlight("inspect", "fish.csv").out.lower()


def test_a_tag_file_supports_growth(catchlight):
    Path("tags.csv").write_text(
        "release_length,recapture_length,time_at_large\n20,25,1.1\n30,33,0.9\n25,34,2\n"
    )
    assert supported(catchlight("inspect", "tags.csv", "--json").json) == ["growth"]


@pytest.mark.parametrize("name", NAMES)
def test_each_example_supports_its_analysis(catchlight, name):
    catchlight("example", name, "example.csv")
    assert name in supported(catchlight("inspect", "example.csv", "--json").json)


def test_it_shows_how_several_files_fit_together_and_takes_a_correction(catchlight, fish):
    Path("sites.csv").write_text("name,depth\nnorth,10\nsouth,20\n")
    said = ("--table", "sites.csv=lookup:site=name")
    tables = catchlight("inspect", "fish.csv", "sites.csv", *said, "--json").json["tables"]["tables"]
    assert [(row["kind"], row["key"], row["analyses"]) for row in tables] == [
        ("specimens", "", "growth"),
        ("lookup", "site=name", "growth"),
    ]
    assert "Key: site=name" in catchlight("inspect", "fish.csv", "sites.csv", *said).out
    assert "--sheet fish.csv" in catchlight("inspect", "fish.csv", "sites.csv").complaint

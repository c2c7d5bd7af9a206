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

"""Removing a file keeps what the user said of the others."""

import io

import pandas as pd
import pytest

FISH = b"haul,code,age,length\nA,1,1,10\nB,2,2,18\nA,2,3,22\n"
HAULS = b"station,date,lon\nA,2024-06-01,5\nB,2024-06-02,6\n"
NAMES = b"number,species\n1,Cod\n2,Saithe\n"


@pytest.fixture
def remove(service):
    """Makes a data set of the files, with these options, and removes the last. Gives what is left."""

    def remove(files, kind="other", **reading):
        workspace, (first, *others) = service.workspace("anna"), files.items()
        dataset = workspace.add(first[0], io.BytesIO(first[1]), len(first[1]))
        for name, content in others:
            workspace.attach(dataset.id, kind, name, io.BytesIO(content), len(content))
        dataset = workspace.edit(dataset.id, lambda _: {"reading": reading})
        service.cache.survey(dataset)
        dataset = workspace.detach(dataset.id, dataset.manifest.files[-1].sha256)
        return dataset.manifest.reading, service.cache.survey(dataset)

    return remove


def workbook(**sheets):
    book = io.BytesIO()
    with pd.ExcelWriter(book, engine="xlsxwriter") as writer:
        for name, content in sheets.items():
            pd.read_csv(io.BytesIO(content)).to_excel(writer, sheet_name=name, index=False)
    return book.getvalue()


@pytest.mark.parametrize("last", ["names.csv", "names+codes.csv"])
def test_the_other_tables_keep_their_kinds_and_keys(remove, last):
    said = ["fish.csv=specimens", "hauls.csv=hauls:haul=station", f"{last}=species:code=number"]
    reading, survey = remove({"fish.csv": FISH, "hauls.csv": HAULS, last: NAMES}, table=said)
    assert reading == {"table": said[:2]}
    assert (survey.table.has("lon"), survey.table.has("species")) == (True, False)


def test_the_sheets_of_a_workbook_that_is_left_alone_keep_theirs(remove):
    said = ["trip.xlsx/fish=specimens", "trip.xlsx/hauls=hauls:haul=station", "names.csv=unused"]
    reading, survey = remove({"trip.xlsx": workbook(fish=FISH, hauls=HAULS), "names.csv": NAMES}, table=said)
    assert reading == {"table": ["fish=specimens", "hauls=hauls:haul=station"]}
    assert survey.table.has("lon")


def test_a_single_table_that_is_left_opens(remove):
    said = ["fish.csv=specimens", "names.csv=unused"]
    reading, survey = remove({"fish.csv": FISH, "names.csv": NAMES}, table=said, missing=["-1"])
    assert (reading, len(survey.table)) == ({"missing": ["-1"]}, 3)


def test_only_the_key_of_a_removed_lookup_table_goes(remove):
    files = {"fish.csv": FISH, "hauls.csv": HAULS, "names.csv": NAMES}
    reading, survey = remove(files, "join", on=["haul=station", "code=number"])
    assert (reading, survey.table.has("lon")) == ({"on": ["haul=station"]}, True)

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from surveys.model.species import nameless_rows, species_names, species_rows
from surveys.row_index import RowIndex
from surveys.table import Table
from tests.surveys.files import read, refusal


@given(st.integers(0, 2**32), st.sampled_from([1, 7, 254, 255, 256, 70_000]))
def test_an_index_finds_the_rows_that_a_search_does(seed, distinct):
    rng = np.random.default_rng(seed)
    codes, wanted = (rng.choice([-1, 0, distinct // 2, distinct - 1], size) for size in (40, 5))
    expected = [row for code in wanted if code >= 0 for row in np.flatnonzero(codes == code)]
    assert RowIndex.of(codes, distinct).rows(wanted).tolist() == expected


def test_a_species_is_found_in_any_case_alone_or_in_a_list_and_in_the_file_s_order():
    table = Table("catch", pd.DataFrame({"name": ["Ling", "Cod", "", "Cod, polar", "Ling"]}), range(2, 7))
    found = {
        wanted: species_rows(table, "name", wanted).tolist() for wanted in ("ling", "Cod,Ling", "Cod, polar")
    }
    assert found == {"ling": [0, 4], "Cod,Ling": [0, 1, 4], "Cod, polar": [3]}
    assert (nameless_rows(table, "name").tolist(), species_names(table, "name", "ling")) == ([2], ["Ling"])
    assert refusal(lambda: species_names(table.head(1), "name", "Cod"), "holds “Ling”").setting == "only"


NAMES = """species_code,scientific_name,common_name,count
10,Gadus morhua,Cod,1
11,Gadus morhua,Cod (juvenile),2
20,Molva molva,,3
30,NA,,4
41,Porifera,Sponge,5
42,Porifera,Sponge,6
"""


@pytest.mark.parametrize(
    ("column", "wanted", "rows"),
    [
        ("common_name", "10", [0]),
        ("common_name", "gadus morhua", [0, 1]),
        ("common_name", "Molva molva", [2]),
        ("common_name", "20", [2]),
        ("common_name", "30", [3]),
        ("species_code", "Sponge", [4, 5]),
        ("scientific_name", "20", [2]),
        # Either would bring the other's rows with it.
        ("common_name", "41", []),
        ("scientific_name", "Cod", []),
    ],
)
def test_a_species_answers_to_any_name_or_code_that_means_no_more_than_it(tmp_path, column, wanted, rows):
    assert species_rows(read(tmp_path, NAMES).table, column, wanted).tolist() == rows


def test_a_species_with_no_common_name_goes_by_its_latin_name_or_code_unless_that_is_undone(tmp_path):
    survey = read(tmp_path, NAMES)
    (decision,) = survey.log_for("weights").as_result().decisions
    assert (decision.rule, decision.lines, decision.after) == ("unnamed-species", (4, 5), "Molva molva")
    assert survey.table.cells["common_name"][2:4].tolist() == ["Molva molva", "30"]
    assert nameless_rows(read(tmp_path, NAMES, undo="unnamed-species").table, "common_name").tolist() == [
        2,
        3,
    ]


def test_names_joined_in_one_cell_each_choose_the_species(tmp_path):
    table = read(tmp_path, "species,count\ntorsk/164712/126436/NA,1\nhyse/164744/126437/NA,2\n").table
    assert [species_rows(table, "species", name).tolist() for name in ("Hyse", "126436", "NA")] == [
        [1],
        [0],
        [],
    ]

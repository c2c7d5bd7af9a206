import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from surveys.model.species import nameless_rows, species_names, species_rows
from surveys.row_index import RowIndex
from surveys.table import Table
from tests.surveys.files import refusal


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

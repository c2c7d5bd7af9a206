import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.errors import InputError
from surveys.keys import by_source, combined
from surveys.mapping.guess import guess_roles
from surveys.options import NamedFile, ReadOptions, Source
from surveys.read import read_survey
from tests.support.shared import SHARED, needs_shared
from tests.surveys.files import numbers, read, refusal, rows

FISH = "site,age\nA,1\nb,2\nC,3\n,4\nA,5\n"


def test_unmatched_rows_are_kept_and_reported(tmp_path):
    survey = read(tmp_path, FISH, joins=["SITE;temp\nB;8,5\nA;7,5\n;9\n"])
    assert numbers(survey.table, "temp") == [7.5, 8.5, None, None, 7.5]
    assert any("2 rows of data.csv, from line 4" in note and "“C”" in note for note in survey.notes)


def test_a_duplicate_key_is_refused_only_if_its_rows_differ(tmp_path):
    refusal(lambda: read(tmp_path, FISH, joins=["site,t\nA,1\nB,2\nA,3\n"]), "“A” .* lines 2 and 4")
    survey = read(tmp_path, FISH, joins=["site,t\nA,1\nB,2\nA,1\n"])
    assert len(survey.table) == 5
    assert survey.left_out.line.tolist() == [4]


def test_whole_numbers_match_however_they_are_written_but_codes_do_not(tmp_path):
    assert numbers(read(tmp_path, "k,a\n1.0,1\n2.0,1\n", joins=["k,t\n1,5\n2,6\n"]).table, "t") == [5, 6]
    assert numbers(read(tmp_path, "k,a\n7,1\n8,1\n", joins=["k,t\n007,5\n8,6\n"]).table, "t") == [None, 6]


@pytest.mark.parametrize("on", [(), "site"])
def test_a_measure_that_both_tables_have_is_no_key(tmp_path, on):
    table = read(tmp_path, "site,depth\nA,10\nB,20\n", joins=["site,depth,t\nA,11,1\nB,21,2\n"], on=on).table
    assert table.columns == ["site", "depth", "depth (lookup1.csv)", "t"]
    assert rows(table) == [("A", "10", "11", "1"), ("B", "20", "21", "2")]


def test_a_shared_name_that_contradicts_the_key_is_a_question(tmp_path):
    files = {"content": "site,bed\nA,mud\nB,mud\n", "joins": ["site,bed,t\nA,sand,1\nB,rock,2\n"]}
    error = refusal(lambda: read(tmp_path, **files))
    assert (error.setting, next(iter(error.answers))) == ("on", "site")
    assert numbers(read(tmp_path, **files, on="site").table, "t") == [1, 2]


@pytest.mark.parametrize(
    ("ours", "theirs", "some_match_exactly"),
    [
        ("a b c", "a B c", True),
        ("8 9 10", "08 09 10", True),
        ("2020-01-31 2020-02-28 2020-03-31", "31/1/2020 28/2/2020 31/3/2020", False),
    ],
)
def test_keys_that_match_though_written_differently_are_a_decision(
    tmp_path, ours, theirs, some_match_exactly
):
    files = {
        "content": "k,a\n" + "".join(f"{key},1\n" for key in ours.split()),
        "joins": ["k,t\n" + "".join(f"{key},{t}\n" for t, key in enumerate(theirs.split()))],
    }
    survey = read(tmp_path, **files)
    (decision,) = survey.log.decisions
    assert (decision.rule, 3 in decision.lines, numbers(survey.table, "t")) == ("loose-key", True, [0, 1, 2])
    if some_match_exactly:
        assert numbers(read(tmp_path, **files, undo="loose-key").table, "t")[1] is None
    else:
        with pytest.raises(InputError, match=r"No rows of data\.csv match"):
            read(tmp_path, **files, undo="loose-key")


def test_a_haul_s_total_is_not_guessed_for_a_catch_s_weight_but_can_be_named(tmp_path):
    survey = read(tmp_path, "haul,n,weight\n1,5,2\n2,4,3\n", hauls="haul,total_weight\n1,70\n2,80\n")
    assert guess_roles(survey, "weights")["weight"] == "weight"
    assert numbers(survey.table_for("weights"), "total_weight") == [70, 80]
    assert any("“total_weight” of hauls.csv could be taken for" in note for note in survey.notes)


def test_named_keys_apply_to_the_lookup_that_has_them(tmp_path):
    joins = ["code,name\nA,Arran\nB,Bute\n", "age,stage\n1,young\n2,young\n3,old\n"]
    table = read(tmp_path, FISH, joins=joins, on="site=code").table
    assert rows(table, "name", "stage")[:3] == [("Arran", "young"), ("Bute", "young"), ("", "old")]
    refusal(lambda: read(tmp_path, FISH, joins=joins[1:], on="site=cdoe"), "cdoe")


def test_a_lookup_can_belong_to_the_haul_table(tmp_path):
    hauls, strata = "haul,stratum\n1,x\n2,y\n", "stratum,area\nx,10\ny,20\n"
    survey = read(tmp_path, "haul,n\n2,5\n", hauls=hauls, joins=[strata])
    assert numbers(survey.hauls, "area") == [10, 20]
    assert rows(survey.table_for("weights")) == [("2", "5", "y", "20")]


@needs_shared
@pytest.mark.parametrize("on", [(), ("SPEC=CODE",)])
def test_the_scotian_species_table_joins_by_a_code_under_another_name(on):
    catch, sets, species = (
        NamedFile(SHARED / f"data/hauls/scotian-{n}.csv", n) for n in ("catch", "sets", "species")
    )
    survey = read_survey(Source(catch, (species,), sets, ReadOptions(on=on)))
    assert rows(survey.table.head(1), "SPEC", "COMM") == [("11", "HADDOCK")]
    assert guess_roles(survey, "diurnal")["species"] == "COMM"


@given(st.integers(0, 2**32), st.integers(1, 14), st.integers(1, 4), st.sampled_from([0, 59, 60]))
def test_combined_keys_number_the_distinct_rows_in_order_however_many_columns(seed, columns, run, serials):
    rng = np.random.default_rng(seed)
    rows = rng.choice([-1, 0, 7, 2**31 - 1], (12, columns)).astype(np.int32)[rng.integers(0, 12, 60)]
    if serials:
        rows[:, -1] = rng.permutation(60) % serials + 1
    rows, numbers = np.repeat(rows, run, axis=0), {}
    assert combined(list(rows.T)).tolist() == [numbers.setdefault(tuple(row), len(numbers)) for row in rows]


def test_a_lookup_s_columns_are_stored_once_however_many_rows_they_join(tmp_path):
    fish = "site,age\n" + "".join(f"s{n % 3},{n % 7}\n" for n in range(9000))
    wide = "site," + ",".join(f"x{n}" for n in range(30)) + "\n"
    wide += "".join(f"s{site}," + ",".join(f"{site}.{n}" for n in range(30)) + "\n" for site in range(2))
    alone, table = read(tmp_path, fish).table, read(tmp_path, fish, joins=[wide]).table
    assert table.column("x7").texts().to_pylist() == ["0.7", "1.7", ""] * 3000
    assert len(pickle.dumps(table)) < 1.5 * len(pickle.dumps(alone))
    again = pickle.loads(pickle.dumps(table)).take(table.column("age").equals("1"))
    assert rows(again.head(3), "site", "x29") == [("s1", "1.29"), ("s2", ""), ("s0", "0.29")]


def test_joined_columns_can_be_seen_without_their_repeats(tmp_path):
    fish = "haul,sex\n1,F\n1,F\n1,M\n2,F\n2,F\n3,F\n"
    own, joined = by_source(read(tmp_path, fish, joins=["haul,depth\n1,50\n2,70\n"]).table, "sex")
    assert (own.columns, len(own)) == (["haul", "sex"], 6)
    assert rows(joined) == [("50", "F"), ("50", "M"), ("70", "F"), ("", "F")]

import pytest

from surveys.mapping.guess import guess_roles
from surveys.options import Limits
from surveys.wide import suggest_wide
from tests.support.shared import SHARED, needs_shared
from tests.surveys.files import read, refusal, rows


def unfolded(folder, text, **options):
    return read(folder, text, **suggest_wide(read(folder, text)), **options)


def test_a_column_per_species(tmp_path):
    survey = unfolded(tmp_path, "date,lon,Cod,Norway pout\n2024-01-31,5.5,3,\n2024-02-01,6.5,,1.5\n")
    expected = [("Cod", "3"), ("Norway pout", "0"), ("Cod", "0"), ("Norway pout", "1.5")]
    assert rows(survey.table, "species", "count") == expected
    assert survey.table.lines.tolist() == [2, 2, 3, 3]
    assert guess_roles(survey, "diurnal")["haul"] == ("source line",)
    assert suggest_wide(survey) == {}


@pytest.mark.parametrize(
    "classes", ["5,10,15", "5-9,10-14,15+", "L5,L10,L15", "len_5,len_10,len_15", "X5,X10,X15"]
)
def test_a_column_per_length_class(tmp_path, classes):
    survey = unfolded(tmp_path, f"haul,species,{classes}\nH1,cod,1,2,3\nH2,cod,4,5,6\n")
    assert rows(survey.table, "length", "count")[:4] == [("5", "1"), ("10", "2"), ("15", "3"), ("5", "4")]


def test_the_unit_of_the_classes_is_kept(tmp_path):
    assert unfolded(tmp_path, "haul,50 mm,60 mm,70 mm\n1,1,2,3\n").table.has("length (mm)")


def test_a_count_and_a_weight_for_each_species(tmp_path):
    survey = unfolded(tmp_path, "haul,cod_n,cod_kg,ling_n,ling_kg\n1,3,4.5,1,2\n")
    assert rows(survey.table, "species", "count", "weight (kg)") == [("cod", "3", "4.5"), ("ling", "1", "2")]


def test_blanks_beside_zeros_are_a_question(tmp_path):
    text = "haul,cod,ling\n1,0,\n"
    assert refusal(lambda: read(tmp_path, text, wide="cod,ling")).setting == "wide_blank"
    assert rows(read(tmp_path, text, wide="cod..", wide_blank="missing").table, "count") == [("0",), ("",)]


def test_uneven_numbers_could_be_species_codes(tmp_path):
    assert refusal(lambda: read(tmp_path, "haul,10,11,300\n1,1,2,3\n", wide="10..300")).setting == "wide_as"


def test_unfolding_keeps_to_the_row_limit(tmp_path):
    refusal(lambda: read(tmp_path, "haul,a,b\n1,1,2\n2,1,2\n", wide="a,b", limits=Limits(rows=3)), "4 rows")


@needs_shared
def test_no_real_long_table_looks_wide(tmp_path):
    files = sorted((SHARED / "data").glob("*/*.csv"))
    assert [path.name for path in files if suggest_wide(read(tmp_path, path.read_bytes()))] == []

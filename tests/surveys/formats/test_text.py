import numpy as np
import pytest

from surveys.formats import delimited, encoding
from tests.surveys.files import numbers, read, refusal, rows

CLEAN = [("North", "1", "10.5"), ("South", "2", "20.5"), ("North", "3", "30.5")]
BODY = "North,1,10.5\nSouth,2,20.5\nNorth,3,30.5\n"
TEXT = "site,age,length\n" + BODY


@pytest.mark.parametrize(
    ("text", "lines", "left_out"),
    [
        ("Survey, 2018\n\n" + TEXT, [4, 5, 6], [1]),
        ("Vessel:,Dana,\nYear,2018,\n,,\n" + TEXT, [5, 6, 7], [1, 2]),
        ("Exported,by,Ann\n" + TEXT, [3, 4, 5], [1]),
        ("Where,Fish,\n" + TEXT, [3, 4, 5], [1]),
        ("sep=;\n" + TEXT.replace(",", ";"), [3, 4, 5], []),
        (TEXT.replace("South", "  \n,,\nSouth"), [2, 5, 6], []),
        (TEXT.replace("South", "SITE,AGE,LENGTH\nSouth"), [2, 4, 5], [3]),
        (TEXT.replace("South", "# second day\nSouth"), [2, 4, 5], [3]),
        (TEXT + "Total,6,61.5\n\nSource: made up,,\n", [2, 3, 4], [5, 7]),
        (TEXT + "Mean,2,20.5\nSD,1,10\n", [2, 3, 4], [5, 6]),
        ("".join(f'"{line}"\n' for line in TEXT.split()), [2, 3, 4], []),
        (TEXT + ",6,61.5\n", [2, 3, 4], [5]),
        (TEXT + "South,4", [2, 3, 4], [5]),
        ("site,age,length\n,years,cm\n" + BODY, [3, 4, 5], [2]),
        ("site,age,length\n,-,-\n" + BODY, [3, 4, 5], [2]),
        ('"site\n",age,length\n' + BODY.replace("South", '"South\n\n"'), [3, 4, 7], []),
        (TEXT.replace("\n", ",\n"), [2, 3, 4], []),
        ("site,age,length\n" + BODY.replace("\n", ",\n"), [2, 3, 4], []),
        (TEXT.replace(",", ", ").replace("10.5", '"10.5"'), [2, 3, 4], []),
        (TEXT.replace(",", "   "), [2, 3, 4], []),
        (TEXT.replace(",", "|").replace("\n", "\r"), [2, 3, 4], []),
        (
            '"site" "age" "length"\n"1" "North" 1 10.5\n"2" "South" 2 20.5\n"3" "North" 3 30.5\n',
            [2, 3, 4],
            [],
        ),
    ],
)
def test_layouts_give_the_same_rows_with_true_line_numbers(tmp_path, text, lines, left_out):
    survey = read(tmp_path, text)
    table = survey.table
    assert rows(table, *map(table.find, ("site", "age", "length"))) == CLEAN
    assert table.lines.tolist() == lines
    assert sorted(survey.left_out.line) == left_out


def test_details_above_a_table_of_two_columns(tmp_path):
    table = read(tmp_path, "Lake,Vättern\nYear,2018\n\nage,length\n1,10\n2,20\n3,30\n4,40\n").table
    assert (table.columns, len(table)) == (["age", "length"], 4)


def test_a_dirty_first_row_is_not_taken_for_the_header_or_dropped(tmp_path):
    table = read(tmp_path, "site,age,length\nNorth,old,10.5\n" + BODY).table
    refusal(lambda: numbers(table, "age"), "line 2")


@pytest.mark.parametrize("place", range(1, 5))
def test_a_row_of_words_among_the_data_never_becomes_the_header(tmp_path, place):
    lines = ["A,1", "B,2", "C,3", "D,4"]
    table = read(tmp_path, "\n".join(["site,age", *lines[:place], "E,old", *lines[place:], ""])).table
    assert (table.columns, len(table)) == (["site", "age"], 5)


def test_a_row_of_units_names_the_unit(tmp_path):
    assert read(tmp_path, "site,age,length\n,,mm\n" + BODY).table.find("length") == "length (mm)"


def test_a_file_without_a_header_loses_no_row(tmp_path):
    table = read(tmp_path, BODY).table
    assert (table.columns, rows(table)) == (["Column 1", "Column 2", "Column 3"], CLEAN)


def test_the_user_can_name_the_header_line(tmp_path):
    assert read(tmp_path, "a,b\nc,d\n1,2\n", header_line=2).table.columns == ["c", "d"]
    assert refusal(lambda: read(tmp_path, TEXT, header_line=9)).setting == "header_line"


def test_blank_and_repeated_headers(tmp_path):
    table = read(tmp_path, ",n,n,w,w,\n1,2,3,4,4,\n").table
    assert table.columns == ["Column 1", "n (1)", "n (2)", "w"]
    refusal(lambda: table.find("n"), "more than one column")


def test_a_label_that_happens_to_be_total_is_kept(tmp_path):
    assert len(read(tmp_path, "type,length\nTotal,10\nFork,9\nTotal,12\n").table) == 3
    assert len(read(tmp_path, "state,length\nMN,10\nMN,9\nSD,12\n").table) == 3


@pytest.mark.parametrize("header", ["length, cm;weight, g", "length;weight"])
def test_semicolons_win_over_decimal_commas(tmp_path, header):
    table = read(tmp_path, f"Cruise 1, 2018\n{header}\n1,5;2,5\n3,5;4,5\n").table
    assert numbers(table, table.columns[1]) == [2.5, 4.5]


def test_commas_win_over_semicolons_in_a_text(tmp_path):
    assert read(tmp_path, "name,age,length\na; b,1,2\nc; d,3,4\n").table.levels("name") == ["a; b", "c; d"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TEXT.replace("20.5", "20,5"), "Line 3 .* 4 cells"),
        (TEXT.replace(".", ","), "Line 2 .* 4 cells"),
        ("age,length\n1,10,5\n2,20,5\n3,30,5\n", "Line 2 .* 3 cells"),
        ("age,length,note\n1,10,\n2,20,5,\n3,30,\n", "Line 3 .* 4 cells"),
        (TEXT.replace("South", '"South'), "line 3 .* quotation mark"),
        (TEXT.replace("20.5", '"20.5'), "line 3 .* quotation mark"),
        ('site,age,length\nNorth,1,10\n",2,20\n",3,30\nSouth,1,11\n', "line 3 .* quotation mark"),
        (TEXT + "site,length,age\nNorth,10.5,1\n", "Line 5 .* another order"),
        pytest.param(TEXT * 4000 + "x," * 990 + "\n", "far more cells", id="one very wide line"),
        ("", "empty"),
        ("site,age\n", "no rows"),
        ("%PDF-1.7\nstream", "not a table"),
        ("<html><table>", "web page"),
    ],
)
def test_what_would_shift_or_swallow_cells_is_refused(tmp_path, text, cause):
    refusal(lambda: read(tmp_path, text), cause)


def test_a_long_comment_with_commas_is_one_cell(tmp_path):
    assert len(read(tmp_path, 'age,length,note\n1,10,"thin, pale,\nold, torn"\n2,20,\n').table) == 2


def test_many_short_rows_are_padded_and_noted(tmp_path):
    survey = read(tmp_path, "age,length,note\n" + "1,10\n2,20,x\n" * 6000)
    assert (len(survey.table), survey.table.lines[-1]) == (12_000, 12_001)
    assert "6,000 rows with fewer cells" in survey.notes[0]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_that_need_no_question(tmp_path, encoding):
    text = "Område,Längd °C\nBodø,1\nÅlesund,2\nSão Tomé,3\nSvolvær,4\nÞórshöfn,5\n"
    table = read(tmp_path, text.encode(encoding)).table
    assert table.cells["Område"].tolist() == ["Bodø", "Ålesund", "São Tomé", "Svolvær", "Þórshöfn"]


@pytest.mark.parametrize(
    ("encoding", "site"),
    [("cp1251", "Мурманск"), ("cp1250", "Łeba"), ("cp932", "北海道"), ("mac_roman", "Bodø")],
)
def test_other_code_pages_are_a_question(tmp_path, encoding, site):
    data = f"site,age\n{site},1\n".encode(encoding)
    assert site[-1] in refusal(lambda: read(tmp_path, data), "line 2").answers[encoding]
    assert read(tmp_path, data, encoding=encoding).table.levels("site") == [site]


def test_one_label_however_it_was_typed(tmp_path):
    data = "site,n\nCafé,1\nCafe\u0301,1\n café\u00a0,1\n".encode() + "Café,1\n".encode("cp1252")
    survey = read(tmp_path, data)
    assert survey.table.levels("site") == ["Café"]
    assert any("“café” as “Café”" in note for note in survey.notes)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", '"'])
def test_a_file_is_the_same_wherever_its_pieces_end(tmp_path, monkeypatch, end, mark):
    monkeypatch.setattr(delimited, "_BATCH_BYTES", 101)
    monkeypatch.setattr(encoding, "_STRETCH", 7)
    cells = [("Bodø" if n < 150 else "Oslo", str(n % 200), str(n // 3)) for n in range(400)]
    lines = [f"{mark}{site}{mark},{age},{length}" for site, age, length in cells]
    table = read(tmp_path, end.join(["site,age,length", *lines[:300], "", "# later", *lines[300:], ""])).table
    assert rows(table) == cells
    assert table.lines.tolist() == [*range(2, 302), *range(304, 404)]


@pytest.mark.parametrize("distinct", [2, 127, 128, 32_767, 32_768, 100_000])
def test_a_table_has_full_codes_however_many_texts_its_pieces_have(tmp_path, monkeypatch, distinct):
    monkeypatch.setattr(delimited, "_BATCH_BYTES", 2**16)
    tags = np.arange(100_000) % distinct
    table = read(tmp_path, "tag,sorted\n" + "".join(map("{},{}\n".format, tags, np.sort(tags)))).table
    assert {column.codes.dtype for column in table.store.values()} == {np.dtype(np.int32)}
    assert (numbers(table, "tag"), numbers(table, "sorted")) == (tags.tolist(), sorted(tags))
    assert len(table.column("tag").vocabulary) == distinct

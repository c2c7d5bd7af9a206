import io
import zipfile

import pandas as pd
import pytest

from components.catalogue import NAMES, analysis_named
from surveys.datras.names import APHIA_OF_TSN
from surveys.datras.names import NAMES as SPECIES
from surveys.filters import matches
from surveys.options import NamedFile, Source
from surveys.read import read_survey
from surveys.read_log import ReadLog
from tests.support.shared import SHARED, needs_shared
from tests.surveys.datras.exchange import DEFAULTS, block
from tests.surveys.files import numbers, read, refusal, rows
from tests.surveys.savers import workbook, zipped

HH, HL, CA = block("HH", {}), block("HL", {"HLNoAtLngt": 1.333, "SubFactor": 3}), block("CA", {})
NO_LENGTH = {"LngtCode": -9, "LngtClass": -9, "HLNoAtLngt": -9}


def catch(folder, *records, **haul):
    return read(folder, block("HH", haul) + block("HL", *records))


def counts(survey):
    return list(zip(numbers(survey.table, "Length_cm"), numbers(survey.table, "Count"), strict=True))


def weighed(survey):
    table = survey.table_for("weights")
    return list(zip(numbers(table, "Count"), numbers(table, "Weight_g"), strict=True))


@pytest.mark.parametrize(
    ("kind", "minutes", "expected"),
    [("R", 30, 7.5), ("S", 30, 7.5), ("P", -9, 7.5), ("C", 20, 2.5), ("C", 0, None), ("-9", 30, None)],
)
def test_raising(tmp_path, kind, minutes, expected):
    survey = catch(tmp_path, {"HLNoAtLngt": 2.5, "SubFactor": 3}, DataType=kind, HaulDur=minutes)
    assert numbers(survey.table, "Count") == [expected]


def test_a_missing_subfactor_is_one_and_is_noted(tmp_path):
    survey = catch(tmp_path, {"HLNoAtLngt": 4, "SubFactor": "-9.0000"})
    assert counts(survey) == [(30, 4)]
    assert any("SubFactor is missing in 1" in note for note in survey.notes)


def test_each_row_has_its_own_length_unit(tmp_path):
    records = [
        {"LngtCode": code, "LngtClass": size} for code, size in ((".", 173), (0, 175), (1, 17), (5, 15))
    ]
    assert numbers(catch(tmp_path, *records).table, "Length_cm") == [17.3, 17.5, 17, 15]


@pytest.mark.parametrize(
    ("validity", "expected"), [(4, 6), (7, 6), (0, None), (5, None), (6, None), (8, None)]
)
def test_a_record_without_lengths_has_its_total_or_an_unknown_count(tmp_path, validity, expected):
    survey = catch(tmp_path, NO_LENGTH | {"SpecVal": validity, "TotalNo": 12, "SubFactor": 5}, DataType="C")
    assert counts(survey) == [(None, expected)]


def test_a_valid_record_stands_beside_an_invalid_one(tmp_path):
    assert counts(catch(tmp_path, {}, {"SpecVal": 0, "HLNoAtLngt": 9})) == [(30, 1)]


def test_a_total_repeated_across_sexes_counts_once(tmp_path):
    total = NO_LENGTH | {"SpecVal": 4, "TotalNo": 10}
    assert sum(numbers(catch(tmp_path, total | {"Sex": "F"}, total | {"Sex": "M"}).table, "Count")) == 10
    assert counts(catch(tmp_path, {"TotalNo": 10, "HLNoAtLngt": 4}, total | {"Sex": "M"})) == [
        (30, 4),
        (None, 6),
    ]
    assert counts(catch(tmp_path, {"TotalNo": 10, "HLNoAtLngt": 10}, total | {"Sex": "M"})) == [
        (30, 10),
        (None, 10),
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "records", "expected"),
    [
        ("R", [{"SubFactor": 2}, {"SubFactor": 2, "LngtClass": 31}], (4, 600)),
        ("C", [{"HLNoAtLngt": 4}], (2, 300)),
        ("R", [{"Sex": "F"}, {"Sex": "M"}], (2, 600)),
        ("R", [{"Sex": "F"}, {"Sex": "M", "CatCatchWgt": 100}], (2, 700)),
        ("R", [{}, {"CatIdentifier": 2}], (2, 1200)),
        ("P", [{"CatIdentifier": 11}, {"CatIdentifier": 12}, {"CatIdentifier": 21}], (3, 1200)),
        ("R", [{}, {"CatIdentifier": 2, "CatCatchWgt": -900, "HLNoAtLngt": 50}], (1, 600)),
        ("R", [{"CatCatchWgt": -100}], (1, None)),
        ("R", [NO_LENGTH | {"SpecVal": 6}], (None, 600)),
    ],
)
def test_counts_and_weights_cover_the_same_animals_once(tmp_path, kind, records, expected):
    assert weighed(
        catch(tmp_path, *({"CatCatchWgt": 600} | record for record in records), DataType=kind)
    ) == [expected]


def test_valid_hauls_stay_even_with_no_catch(tmp_path):
    hauls = block("HH", {}, {"StNo": -9}, {"Gear": "TVS", "HaulVal": "I"}, {"HaulNo": 2, "HaulVal": "A"})
    records = block("HL", {}, {"StNo": "", "SpecCode": -9} | NO_LENGTH, {"Gear": "TVS"}, {"StNo": 94})
    survey = read(tmp_path, hauls + records)
    assert (numbers(survey.hauls, "Effort_h"), len(survey.table)) == ([0.5, 0.5], 1)
    assert sorted(survey.left_out.line) == [4, 5, 8, 9, 10]
    assert len(read(tmp_path, hauls + records, haul_validity="v,a").hauls) == 3


def test_a_species_that_was_not_being_recorded_is_unknown_not_zero(tmp_path):
    hauls = block("HH", {}, {"HaulNo": 2, "StdSpecRecCode": 3, "BycSpecRecCode": 0})
    table = read(tmp_path, hauls + block("HL", {}, {"SpecCode": 127139})).table
    assert [(haul[-1], *rest) for haul, *rest in rows(table, "Haul", "AphiaID", "Count")][2:] == [
        ("2", "127139", "")
    ]


def test_a_longitude_of_minus_nine_is_real_only_where_it_fits(tmp_path):
    hauls = block("HH", {"ShootLong": "-9.0000"}, {"HaulNo": 2, "ShootLong": "-9.0000", "StatRec": "42E1"})
    assert numbers(read(tmp_path, hauls + HL).hauls, "ShootLong", signed=True) == [None, -9]


@pytest.mark.parametrize(
    "name", ["126436", "164712", "cod", "Atlantic cod", "GADUS MORHUA", "Cod (Gadus morhua)"]
)
def test_one_species_whatever_its_code_or_name(tmp_path, name):
    table = catch(tmp_path, {}, {"SpecCodeType": "T", "SpecCode": 164712}, {"SpecCode": 126446}).table
    assert matches(table, "Species", [name]).tolist() == [True, True, False]


def test_aged_fish(tmp_path):
    records = (
        {"CANoAtLngt": 2, "LngtCode": 0, "LngtClass": 215},
        {"PlusGr": "+"},
        {"HaulNo": 9, "AgeRings": -9},
    )
    survey = read(tmp_path, HH + block("CA", *records))
    expected = [("2", "21.5", "21.75", "56.5")] * 2 + [("", "30", "30.5", "")]
    assert rows(survey.table_for("growth"), "Age_years", "Length_cm", "Mid_length_cm", "ShootLat") == expected
    refusal(lambda: survey.table_for("diurnal"), "no HL records")


def renamed(text):
    names = {"RecordType": "RecordHeader", "Ship": "Platform", "HaulNo": "HaulNumber", "Month": "month"}
    names |= {"HLNoAtLngt": "NumberAtLength", "CANoAtLngt": "NumberAtLength", "AgeRings": "Age"}
    for old, new in names.items():
        text = text.replace(old, new)
    return "\ufeff" + text


@pytest.mark.slow
@pytest.mark.parametrize(
    "files",
    [
        {"content": CA + HL + HH},
        {"content": renamed(HH + HL + CA)},
        {"content": (HH + HL + CA).replace(",", ";").replace("1.333", "1,333").encode("utf-16")},
        {"content": (HH + HL + CA).replace("DataType", "DataType,EDOM,ReasonHaulDisruption")},
        {"content": zipped({"1.csv": HH, "2.csv": HL, "3.csv": CA, "Disclaimer.txt": "Cite us"})},
        {"content": HL, "hauls": HH, "joins": [CA]},
        {"content": (HH + HL + CA) * 2},
        {
            "content": workbook(
                {"All": pd.read_csv(io.StringIO(HH + HL + CA), names=range(30), dtype=str)}, header=False
            )
        },
    ],
)
def test_layouts(tmp_path, files):
    survey = read(tmp_path, **files)
    assert (counts(survey), len(survey.hauls), len(survey.table_for("growth"))) == ([(30, 3.999)], 1, 1)


def test_catches_without_their_hauls_cannot_be_raised(tmp_path):
    survey = read(tmp_path, HL)
    refusal(lambda: survey.table_for("weights"), "no HH records")
    refusal(lambda: read(tmp_path, block("HH", {"Country": "DEN"}) + HL).table_for("diurnal"), "codes change")


def test_catches_that_were_already_joined_to_their_hauls(tmp_path):
    haul = DEFAULTS["HH"] | {"DataType": "C"}
    survey = read(tmp_path, block("HL", haul, haul | {"LngtClass": 31}))
    assert (counts(survey), len(survey.hauls)) == ([(30, 0.5), (31, 0.5)], 1)


def test_an_extract_with_too_few_fields_is_a_plain_table(tmp_path):
    survey = read(tmp_path, "RecordType,HaulNo,Age,LngtClass\nCA,1,2,30\n")
    assert (rows(survey.table), survey.presets) == ([("CA", "1", "2", "30")], {})
    assert "plain table" in survey.notes[0]


def test_a_lookup_joins_every_table_that_has_its_key(tmp_path):
    survey = read(tmp_path, HH + HL + CA, joins=["StatRec,Area\n42F4,Dogger\n"])
    tables = survey.hauls, survey.table_for("weights"), survey.table_for("growth")
    assert [table.levels("Area") for table in tables] == [["Dogger"]] * 3


@needs_shared
def test_a_real_download_feeds_all_three_analyses():
    survey = read_survey(Source(NamedFile(SHARED / "data/datras/BITS_2009.zip", "BITS")))
    cod = survey.table.take(matches(survey.table, "Species", ["cod"]))
    # From the independent reader behind the reference cases.
    assert (len(survey.hauls), len(cod.levels("Haul"))) == (518, 505)
    assert cod.numbers("Count", ReadLog()).sum() == pytest.approx(190466.9, abs=0.1)
    for name in NAMES:
        analysis = analysis_named(name)
        settings = analysis.settings.parse({**survey.presets[name], "only": "Cod (Gadus morhua)"})
        assert analysis.steps[0].run(analysis.steps[0].tidier(survey, settings), settings).verdicts


@needs_shared
def test_built_in_codes_and_names_agree_with_real_files():
    pairs = set()
    for path in (SHARED / "data/datras").glob("*.zip"):
        with zipfile.ZipFile(path) as archive:
            text = archive.read(next(name for name in archive.namelist() if name.endswith("csv"))).decode()
        for part in text.split("RecordType")[2:]:
            records = pd.read_csv(io.StringIO("RecordType" + part), dtype=str).query("SpecCodeType == 'T'")
            pairs |= set(zip(records.SpecCode, records.ValidAphiaID, strict=True))
    assert {pair for pair in pairs if pair[0] in APHIA_OF_TSN} == set(APHIA_OF_TSN.items())
    scotian = pd.read_csv(SHARED / "data/hauls/scotian-species.csv", dtype=str).set_index("APHIA_ID").SPEC
    both = scotian[scotian.index.isin(list(SPECIES))]
    assert len(both) == 8
    assert [SPECIES[aphia].latin.upper() for aphia in both.index] == both.tolist()


@pytest.mark.parametrize("other", [{"Quarter": 3}, {"Year": 2021}, {"Country": "NO"}, {"Survey": "BITS"}])
def test_a_cruise_with_no_hl_records_is_unknown_but_an_empty_haul_is_a_zero(tmp_path, other):
    survey = read(tmp_path, block("HH", {}, {"HaulNo": 2}, other) + HL)
    assert rows(survey.hauls, "HaulNo") == [("1",), ("2",)]
    assert survey.left_out["line"].tolist() == [4]
    assert "its catch is unknown" in survey.left_out["reason"][0]


def test_a_species_absent_from_a_haul_with_specval_2_is_unknown(tmp_path):
    records = block("HL", {}, {"SpecCode": 126437}, {"HaulNo": 2, "SpecVal": 2}, {"HaulNo": 3})
    survey = read(tmp_path, block("HH", {}, {"HaulNo": 2}, {"HaulNo": 3}) + records)
    haddock = survey.table.take(matches(survey.table, "Species", ["126437"]))
    assert numbers(haddock, "Count") == [1, None]
    assert ":2:" in rows(haddock, "Haul")[1][0] + ":"


@pytest.mark.parametrize(("beside", "expected"), [([], (None, None)), ([{"Sex": "F"}], (30, 1))])
def test_specval_9_is_left_out_and_is_not_a_zero(tmp_path, beside, expected):
    survey = catch(tmp_path, {"SpecVal": 9, "HLNoAtLngt": 8, "CatCatchWgt": 500}, *beside)
    assert counts(survey) == [expected]
    assert weighed(survey) == [(expected[1], None)]
    assert survey.left_out["reason"].tolist() == ["SpecVal 9, which ICES does not use"]


@pytest.mark.parametrize(("weight", "expected"), [(500, None), (0, 0)])
def test_a_count_of_0_beside_a_weight_is_unknown(tmp_path, weight, expected):
    survey = catch(tmp_path, {"TotalNo": 0, "CatCatchWgt": weight} | NO_LENGTH)
    assert numbers(survey.table, "Count") == [expected]


@pytest.mark.parametrize(
    ("gears", "undo", "hours"),
    [(("SB", "DB"), (), [0.5, 1]), (("SB", "DB"), "double-beam", [0.5, 0.5]), (("DB", "DB"), (), [0.5, 0.5])],
)
def test_two_beams_are_twice_the_effort_of_one(tmp_path, gears, undo, hours):
    hauls = block("HH", *({"HaulNo": number, "GearEx": gear} for number, gear in enumerate(gears, 1)))
    assert numbers(read(tmp_path, hauls + HL, undo=undo).hauls, "Effort_h") == hours

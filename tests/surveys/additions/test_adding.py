"""Which table added rows go to, which are there already, and what is said of them."""

import pickle

import numpy as np
import pandas as pd
import pytest

import catchlight
from surveys.read_log import ReadLog
from surveys.repairs.doubts import Caveat
from tests.surveys.additions.years import grown, simulated, written
from tests.surveys.files import refusal, rows
from tests.surveys.savers import workbook

TABLES = simulated(3)
SETS, CATCH, FISH = TABLES.values()
EARLY, LATE = (
    {name: each[(each["year"] == 2024) == late] for name, each in TABLES.items()} for late in (0, 1)
)
OWN = {"sets.csv": EARLY["sets"], "catch.csv": EARLY["catch"]}
BARE = FISH[["age", "length_cm"]]


def warning(survey):
    (text,) = survey.log.warnings.values()
    assert isinstance(text, Caveat)
    assert text in survey.notes
    return text


def test_it_says_what_each_file_added_and_lists_the_rows_that_were_there(tmp_path):
    survey = grown(tmp_path, OWN, {"a.csv": LATE["sets"], "b.csv": CATCH, "c.csv": LATE["catch"].head(1)})
    new, old = len(LATE["catch"]), len(EARLY["catch"])
    assert [(each.file, each.text) for each in survey.additions] == [
        ("a.csv", "Added 24 rows to sets.csv, from 2024."),
        (
            "b.csv",
            f"Added {new} rows to catch.csv, from 2024. {old} rows were already there, and are left out.",
        ),
        ("c.csv", "Added no rows. 1 row was already there, and is left out."),
    ]
    assert {each.text for each in survey.additions} <= set(survey.notes)
    assert [(each.rule, each.file, each.rows, each.lines[0]) for each in survey.log.decisions] == [
        ("already-there", "b.csv", old, 2),
        ("already-there", "c.csv", 1, 2),
    ]
    before = grown(tmp_path, OWN, {})
    assert (survey.samples.columns, survey.log.warnings) == (before.samples.columns, {})
    assert [(use.label, use.kind) for use in survey.layout] == [
        (use.label, use.kind) for use in before.layout
    ]


def test_with_the_rule_off_every_row_is_added(tmp_path):
    survey = grown(tmp_path, EARLY["catch"], CATCH, undo="already-there")
    assert (len(survey.table), survey.log.decisions) == (len(CATCH) + len(EARLY["catch"]), ())


def test_an_added_row_keeps_its_own_file_and_line(tmp_path):
    late = LATE["fish"].astype({"age": object, "length_cm": object})
    late.iloc[3, 3], late.iloc[5, 4] = -9, "big"
    survey = pickle.loads(pickle.dumps(grown(tmp_path, {"fish.csv": EARLY["fish"]}, {"fish.csv": late})))
    refusal(lambda: survey.table.numbers("length_cm", ReadLog()), "“big” on line 7 of added-1/fish.csv,")
    ages = survey.table.numbers("age", log := ReadLog())
    log.leave_out(survey.table, ages.isna() | (ages.index == 0), "no age")
    assert [(each.file, each.lines) for each in log.decisions] == [("added-1/fish.csv", (5,))]
    assert log.left_out[["file", "line"]].to_numpy().tolist() == [["fish.csv", 2], ["added-1/fish.csv", 5]]
    assert any(f"{survey.table.lines[-len(late)]} stands for line 2 of added-1" in n for n in survey.notes)


def test_a_haul_that_the_statistics_leave_out_keeps_its_own_file_and_line():
    late = LATE["catch"].astype({"count": float})
    cod = late.index[late["species"] == "Cod"][0]
    late.loc[cod, ["count", "weight_kg"]] = np.nan
    added = [LATE["sets"], late]
    result = catchlight.diurnal(list(OWN.values()), add=added, only="Cod", clock="utc", replicas=99)
    assert ["added DataFrame 1", late.loc[cod, "haul"] + 1] in result.left_out[
        ["file", "line"]
    ].to_numpy().tolist()


@pytest.mark.parametrize("seed", range(20))
def test_new_fish_that_only_look_like_old_ones_are_all_kept(tmp_path, seed):
    rng = np.random.default_rng(seed)
    fish = simulated(seed)["fish"][["age", "length_cm"]]
    old, new = fish[: rng.choice([5, 50, 400])], fish[400:][: rng.choice([2, 20, 250])]
    assert len(grown(tmp_path, old, new).table) == len(old) + len(new)


def test_where_chance_could_explain_many_matches_it_warns(tmp_path):
    assert "That may be chance, so all are added" in warning(grown(tmp_path, BARE[:500], BARE[500:]))


def test_an_export_of_all_the_fish_is_noticed_without_a_year_or_an_id(tmp_path):
    survey = grown(tmp_path, BARE[:500], BARE.astype(float))
    assert (len(survey.table), survey.log.warnings) == (len(BARE), {})


def test_identical_fish_in_the_added_file_are_both_kept(tmp_path):
    twice = pd.concat([FISH, LATE["fish"].head(1)])
    assert len(grown(tmp_path, EARLY["fish"], twice).table) == len(FISH) + 1


def test_a_corrected_catch_is_refused_with_both_lines(tmp_path):
    corrected = CATCH.assign(count=CATCH["count"] + (np.arange(len(CATCH)) == 4))
    error = refusal(lambda: grown(tmp_path, EARLY["catch"], corrected), "Lines 6 of old.csv and 6 of new.csv")
    count = CATCH["count"].iloc[4]
    assert (error.setting, f"“count” is “{count}” and then “{count + 1}”" in str(error)) == ("add", True)
    assert "count twice" in warning(grown(tmp_path, EARLY["catch"], corrected, undo="already-there"))


@pytest.mark.parametrize("columns", [list(FISH), ["year", "age", "length_cm"], list(BARE)])
def test_a_corrected_fish_brings_a_warning(tmp_path, columns):
    corrected = FISH.assign(length_cm=FISH["length_cm"] + 100 * (FISH.index == 4))
    assert "count twice" in warning(grown(tmp_path, EARLY["fish"][columns], corrected[columns]))


def test_the_same_fish_under_other_serial_numbers_bring_a_warning(tmp_path):
    old, new = (BARE.assign(objectid=BARE.index + start) for start in (0, 5000))
    assert "though other columns differ" in warning(grown(tmp_path, old, new))


@pytest.mark.parametrize("years", [1, 3])
@pytest.mark.parametrize("attached", [False, True])
def test_catches_without_their_hauls_ask_for_them(tmp_path, years, attached):
    sets, catch = (each[each["year"] < 2021 + years] for each in (SETS, CATCH))
    files, options = ([catch], {"hauls": sets}) if attached else ([catch, sets], {})
    options |= {"only": "Cod", "clock": "utc", "replicas": 99}
    result = catchlight.diurnal(files, add=CATCH, **options)
    assert "Add the rows of their hauls too." in result.verdicts["headline"].detail
    assert (
        result.verdicts["headline"].sentence
        == catchlight.diurnal(files, **options).verdicts["headline"].sentence
    )


@pytest.mark.parametrize("hauls", [2, 24])
def test_hauls_without_their_catches_are_not_zeros(tmp_path, hauls):
    own = OWN | {"catch.csv": EARLY["catch"].query("species == 'Cod'")}
    survey = grown(tmp_path, own, LATE["sets"].head(hauls))
    assert len(survey.hauls) == len(EARLY["sets"])
    assert warning(survey).endswith(
        f"{hauls} added hauls of new.csv, from line 2. Add the rows of their catches too."
    )
    undone = grown(tmp_path, own, LATE["sets"].head(hauls), undo="hauls-without-catches")
    assert len(undone.hauls) == len(EARLY["sets"]) + hauls


def test_rows_go_to_an_attached_haul_table_and_a_lookup(tmp_path):
    names = pd.DataFrame({"species": ["Cod", "Sjøkreps", "Ling"], "family": ["a", "b", "c"]})
    hauls, lookup = written(tmp_path, {"sets.csv": EARLY["sets"], "names.csv": names[:2]})
    added = {"a.csv": names, "b.csv": LATE["sets"], "c.csv": LATE["catch"]}
    survey = grown(tmp_path, EARLY["catch"], added, hauls=hauls, joins=[lookup])
    assert (len(survey.hauls), len(survey.table), survey.log.warnings) == (len(SETS), len(CATCH), {})
    assert set(rows(survey.table, "species", "family")) == set(map(tuple, names.to_numpy()))


def test_a_few_other_columns_are_blank_and_said(tmp_path):
    survey = grown(tmp_path, EARLY["fish"].assign(reader="AB"), LATE["fish"].assign(site="north"))
    assert survey.table.columns == [*FISH, "reader"]
    assert [survey.table.column(name).text(row) for name in ("reader", "site") for row in (0, -1)] == [
        "AB",
        "",
        "",
        "north",
    ]
    assert (
        "new.csv lacks “reader”, so its rows are blank there. Only new.csv has “site”"
        in survey.additions[0].text
    )


@pytest.mark.parametrize(
    ("added", "words"),
    [
        (LATE["sets"], "it lacks “species”, “count” and “weight_kg”, and has “date”"),
        (LATE["fish"], "it lacks “count” and “weight_kg”, and has “age” and “length_cm”"),
        (LATE["catch"].drop(columns="species"), "it lacks “species”"),
        (LATE["catch"].rename(columns={"weight_kg": "Weight (g)"}), "their units may differ"),
        (LATE["catch"].rename(columns={"weight_kg": "weight"}), "their units may differ"),
        (b"%PDF", "is a document"),
        ("", "is empty"),
    ],
)
def test_a_table_that_does_not_fit_is_refused(tmp_path, added, words):
    error = refusal(lambda: grown(tmp_path, EARLY["catch"], added), words)
    assert (error.setting, "new.csv" in str(error)) == ("add", True)


@pytest.mark.parametrize(
    ("added", "words"),
    [
        (LATE["fish"].eval("length_cm = 10 * length_cm"), "its “length_cm” is typically"),
        (LATE["fish"].assign(species="Gadus morhua"), "has only new labels"),
        (LATE["fish"].drop(columns="age"), "it lacks “age”"),
    ],
)
def test_rows_that_seem_to_be_written_otherwise_bring_a_warning(tmp_path, added, words):
    assert words in warning(grown(tmp_path, EARLY["fish"], added))


def test_the_name_decides_between_tables_with_the_same_columns(tmp_path):
    own = {"north.csv": EARLY["fish"], "south.csv": EARLY["fish"].head(9)}
    survey = grown(tmp_path, own, {"North 2024.csv": LATE["fish"]}, table=["north.csv=specimens"])
    assert len(survey.table) == len(FISH)
    refusal(lambda: grown(tmp_path, own, LATE["fish"]), "could belong to any of north.csv and south.csv")


def test_a_further_year_goes_below_sheets_that_are_stacked(tmp_path):
    own = {"fish.xlsx": workbook({str(year): each for year, each in EARLY["fish"].groupby("year")})}
    survey = grown(tmp_path, own, {"2024.csv": FISH}, table=["2021+2022+2023=specimens"])
    assert len(survey.table) == len(FISH)
    assert survey.table.levels("Sheet (specimens)") == ["2021", "2022", "2023", "2024.csv"]


def test_a_sheet_that_was_not_chosen_is_not_added(tmp_path):
    own, added = (
        {"fish.xlsx": workbook({"cod": each, "ling": each.head(9)})} for each in (EARLY["fish"], LATE["fish"])
    )
    survey = grown(tmp_path, own, added, sheet="cod")
    assert (len(survey.table), survey.additions[0].text.endswith("ling is passed over.")) == (len(FISH), True)


def test_a_wide_table_is_unfolded_with_its_added_rows_and_their_new_species(tmp_path):
    own, added = "haul,cod,ling\n1,3,0\n2,0,5\n", "Ling,haul,dab,cod\n5,2,0,0\n1,3,7,2\n"
    survey = grown(tmp_path, own, added, wide=["cod..ling"], wide_blank="missing")
    assert rows(survey.table, "haul", "species", "count")[-4:] == [
        ("2", "dab", ""),
        ("3", "cod", "2"),
        ("3", "ling", "1"),
        ("3", "dab", "7"),
    ]
    assert "bring “dab”" in survey.log.warnings["added_wide_columns"]


def test_further_rows_given_as_a_haul_or_lookup_table_are_not_ignored_in_silence():
    advice = "add it as rows instead"
    result = catchlight.growth(EARLY["fish"], hauls=LATE["fish"], only="Cod", replicas=99)
    assert advice in result.verdicts["headline"].detail
    refusal(lambda: catchlight.growth(EARLY["fish"], join=LATE["fish"]), advice)
    early, late = (each["catch"].merge(SETS) for each in (EARLY, LATE))
    refusal(lambda: catchlight.diurnal(early, hauls=late, only="Cod", clock="utc"), advice)


def test_a_file_can_still_be_its_own_haul_table():
    cod = CATCH.query("species == 'Cod'").merge(SETS)
    result, alone = (
        catchlight.diurnal(cod, clock="utc", replicas=99, **more) for more in ({"hauls": cod}, {})
    )
    assert result.verdicts["headline"].sentence == alone.verdicts["headline"].sentence
    assert "same_columns" not in result.checks

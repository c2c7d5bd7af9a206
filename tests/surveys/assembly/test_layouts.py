"""Each kind of layout, on small tables whose right joins are known."""

import numpy as np
import pandas as pd
import pytest

from analysis.growth.settings import GrowthSettings
from components.catalogue import analysis_named
from surveys.mapping.guess import guess_roles
from surveys.options import ReadOptions, Source
from surveys.read import read_survey
from surveys.views.growth import FOR_CURVES
from tests.surveys.datras.exchange import block
from tests.surveys.files import read, refusal, rows, saved
from tests.surveys.savers import text, workbook, zipped

HAULS = pd.DataFrame(
    {
        "year": [2020] * 6 + [2021] * 6,
        "haul": [*range(1, 7)] * 2,
        "date": [f"{year}-06-{day} 12:00" for year in (2020, 2021) for day in range(13, 19)],
        "lon": [20.5 + step for step in range(12)],
        "stratum": ["N", "S"] * 6,
    }
)
# Haul 6 of each year caught nothing.
CATCH = pd.DataFrame(
    [
        (year, haul, code, haul * code, 0.5 * haul)
        for year in (2020, 2021)
        for haul in range(1, 6)
        for code in (10, 11, 12)
    ],
    columns=["year", "haul", "species_code", "count", "weight"],
)
FISH = pd.DataFrame(
    [
        (year, haul, 10, fish, 20 + fish, fish)
        for year in (2020, 2021)
        for haul in (1, 2)
        for fish in (1, 2, 3)
    ],
    columns=["year", "haul", "species_code", "fish_no", "length", "age"],
)
LENGTHS = FISH.drop(columns=["fish_no", "age"]).assign(count=2)
SPECIES = pd.DataFrame({"species_code": [10, 11, 12, 13], "common_name": ["Cod", "Haddock", "Ling", "Tusk"]})
STRATA = pd.DataFrame({"stratum": ["N", "S"], "area": [1200, 800]})


def drop(folder, *, table=(), on=(), **frames):
    first, *others = (saved(folder, text(frame), name) for name, frame in frames.items())
    return read_survey(Source(first, others=tuple(others), options=ReadOptions(table=table, on=on)))


def places(survey):
    return {use.label: f"{use.kind} {use.key}".strip() for use in survey.layout}


def longitudes(survey):
    """The longitude that each catch row was given, less the one of its own haul."""
    given = survey.table_for("weights").cells.lon.replace("", "nan").astype(float)
    return set((given - CATCH.merge(HAULS, how="left").lon).dropna())


@pytest.mark.parametrize("packing", ["files", "zip", "workbook"])
def test_tables_are_told_apart_by_content_whatever_their_names_and_packing(tmp_path, packing):
    frames = {"a": SPECIES, "b": LENGTHS, "c": FISH, "d": STRATA, "e": CATCH, "f": HAULS}
    survey = {
        "files": lambda: drop(tmp_path, **frames),
        "zip": lambda: read(tmp_path, zipped({name: text(frame) for name, frame in frames.items()})),
        "workbook": lambda: read(tmp_path, workbook(frames)),
    }[packing]()
    assert places(survey) == {
        "a": "species species_code",
        "b": "lengths",
        "c": "specimens",
        "d": "strata stratum",
        "e": "catches",
        "f": "hauls year,haul",
    }
    assert [use.analyses for use in survey.layout[1:3]] == [("diurnal", "growth"), ("growth",)]
    assert (len(survey.hauls), len(survey.table), longitudes(survey)) == (12, 30, {0})
    assert rows(survey.table_for("growth"), "common_name", "lon", "Stratum area")[-1] == (
        "Cod",
        "27.5",
        "800",
    )
    assert guess_roles(survey, "weights")["species"] == "common_name"


def test_notes_about_one_analysis_s_tables_stay_out_of_another_s(tmp_path):
    survey = drop(tmp_path, catch=pd.concat([CATCH, CATCH[:1].assign(haul=99)]), fish=FISH, hauls=HAULS)
    assert "hauls is joined to fish on “year” and “haul”." in survey.notes
    (unmatched,) = survey.log_for("weights").as_result().notes
    assert "found no match in hauls" in unmatched
    assert survey.log_for("growth").as_result().notes == ()


@pytest.mark.parametrize(
    ("catch", "hauls", "key"),
    [
        (CATCH.rename(columns={"year": "Yr", "haul": "Tow"}), HAULS, {"Yr=year", "Tow=haul"}),
        (
            CATCH.assign(file="TB", audit=range(30)),
            HAULS.assign(file="TA", audit=range(12)),
            {"year", "haul"},
        ),
        (CATCH.assign(vessel=7), HAULS.assign(vessel="Dana", weight=99), {"year", "haul"}),
        (
            CATCH.assign(id=range(1, 31), haul_id=CATCH.haul + 6 * (CATCH.year - 2020)).drop(
                columns=["year", "haul"]
            ),
            HAULS.assign(id=range(1, 13)).drop(columns=["year", "haul"]),
            {"haul_id=id"},
        ),
    ],
    ids=["other names", "each table's own marks", "one name, two meanings", "a database's ids"],
)
def test_the_key_is_found_among_columns_that_mislead(tmp_path, catch, hauls, key):
    survey = drop(tmp_path, catch=catch, hauls=hauls)
    assert (set(survey.layout[1].key.split(",")), longitudes(survey)) == (key, {0})
    haul = guess_roles(survey, "diurnal")["haul"]
    matched = survey.table.cells.merge(survey.hauls.cells, on=list(haul), validate="many_to_one")
    assert matched.lon.tolist() == survey.table_for("weights").cells.lon.tolist()


@pytest.mark.parametrize("year", ["year", "Fahrt"])
@pytest.mark.parametrize("caught_in", [[2020, 2021], [2021]])
def test_hauls_of_one_year_never_silently_get_another_year_s_catches(tmp_path, year, caught_in):
    catch, hauls = (
        frame[frame.year.isin(years)].rename(columns={"year": year})
        for frame, years in ((CATCH, caught_in), (HAULS, [2020]))
    )
    error = refusal(lambda: drop(tmp_path, catch=catch, hauls=hauls), f"differ in “{year}”")
    assert (error.setting, list(error.answers)[-1]) == ("table", "hauls=unused")


def test_an_answer_settles_a_key_in_doubt(tmp_path):
    frames = {"catch": CATCH.assign(gear="A"), "hauls": HAULS.assign(gear=["A", "B", "A"] * 4)}
    error = refusal(lambda: drop(tmp_path, **frames), "differ in “gear”")
    assert "hauls=hauls:year,haul" in error.answers
    assert longitudes(drop(tmp_path, **frames, table=("hauls=hauls:year,haul",))) == {0}
    assert longitudes(drop(tmp_path, **frames, on=("year,haul",))) == {0}


def test_a_haul_table_with_no_key_in_common_is_a_question(tmp_path):
    hauls = HAULS.assign(ref=range(101, 113)).drop(columns=["year", "haul"])
    catch = CATCH.assign(op=100 + CATCH.haul + 6 * (CATCH.year - 2020)).drop(columns=["year", "haul"])
    error = refusal(lambda: drop(tmp_path, catch=catch, sets=hauls), "not clear how catch joins sets")
    assert longitudes(drop(tmp_path, catch=catch, sets=hauls, table=(next(iter(error.answers)),))) == {0}


def test_a_species_code_finds_its_list_under_another_name(tmp_path):
    species = pd.DataFrame(
        {"CODE": [10, 11, 12], "SPEC": ["Gadus", "Melanogrammus", "Molva"], "max_length": 99}
    )
    survey = drop(tmp_path, catch=CATCH.rename(columns={"species_code": "SPEC"}), names=species)
    assert places(survey) == {"catch": "catches", "names": "species SPEC=CODE"}


def test_a_cruise_lends_neither_its_date_to_a_haul_nor_its_ship_s_length_to_a_fish(tmp_path):
    cruises = pd.DataFrame(
        {"year": [2020, 2021], "date": ["2020-06-01", "2021-06-01"], "length": 60, "ship": "Dana"}
    )
    hauls, fish = HAULS.rename(columns={"date": "start_time"}), FISH.rename(columns={"length": "fork_length"})
    survey = drop(tmp_path, catch=CATCH, hauls=hauls, fish=fish, cruises=cruises)
    assert survey.hauls.levels("ship") == ["Dana"]
    assert guess_roles(survey, "diurnal")["date"] == ("start_time",)
    assert guess_roles(survey, "growth")["length"] == "fork_length"


def test_tables_of_one_kind_are_a_question_and_can_be_stacked(tmp_path):
    frames = {
        f"{name}{year}": frame[frame.year == year]
        for name, frame in (("c", CATCH), ("h", HAULS))
        for year in (2020, 2021)
    }
    catches = refusal(lambda: drop(tmp_path, **frames), "Several tables seem to hold catches").answers
    assert list(catches) == ["c2020=catches", "c2021=catches", "c2020+c2021=catches"]
    assert rows(drop(tmp_path, **frames, table=("c2021=catches",)).hauls, "year") == [("2021",)] * 6
    refusal(lambda: drop(tmp_path, **frames, table=("c2020+c2021=catches",)), "seem to hold hauls")
    survey = drop(tmp_path, **frames, table=("c2020+c2021=catches", "h2020+h2021=hauls"))
    assert (len(survey.hauls), len(survey.table), longitudes(survey)) == (12, 30, {0})


def test_a_few_failed_hauls_in_their_own_table_are_set_aside_with_a_note(tmp_path):
    survey = drop(tmp_path, catch=CATCH, failed=HAULS[:1], hauls=HAULS[1:])
    assert len(survey.hauls) == 11
    assert "The hauls are taken from “hauls”, and not from “failed”." in survey.notes


def test_a_year_that_the_catches_lack_is_not_a_year_of_zeros(tmp_path):
    catch = CATCH[CATCH.year == 2020]
    survey = drop(tmp_path, catch=catch, hauls=HAULS)
    assert (len(survey.hauls), survey.left_out.line.tolist()) == (6, [*range(8, 14)])
    one_species = drop(tmp_path, catch=catch[catch.species_code == 10], hauls=HAULS)
    assert len(one_species.hauls) == 12
    assert any("They count as zeros" in note for note in one_species.log_for("diurnal").as_result().notes)


def test_hauls_with_only_dates_still_have_years(tmp_path):
    catch, hauls = (f.assign(haul=f.haul + 10 * f.year).drop(columns="year") for f in (CATCH, HAULS))
    assert drop(tmp_path, catch=catch, hauls=hauls).table_for("weights").levels("Year") == ["2020", "2021"]
    assert len(drop(tmp_path, catch=catch[:15], hauls=hauls).hauls) == 6


def test_tables_are_placed_even_where_their_measures_have_unknown_headers(tmp_path):
    catch = CATCH.rename(columns={"count": "EXPNUM", "weight": "EXPWT"})
    hauls = HAULS.rename(columns={"date": "GMT", "lon": "X"})
    survey = drop(tmp_path, catch=catch, hauls=hauls, fish=FISH.rename(columns={"length": "FLEN"}))
    assert places(survey) == {"catch": "catches", "hauls": "hauls year,haul", "fish": "specimens"}


def test_a_site_s_size_stays_a_covariate_beside_the_animals_lengths(tmp_path):
    fish, sites = FISH.rename(columns={"haul": "site"}), pd.DataFrame({"site": [1, 2], "size": [40, 55]})
    survey = drop(tmp_path, fish=fish, sites=sites)
    assert (guess_roles(survey, "growth")["length"], survey.table.levels("size")) == ("length", ["40", "55"])


def test_nested_samples_give_a_fish_its_species_and_its_preferred_age(tmp_path):
    samples = CATCH.assign(part=CATCH.species_code - 9)
    fish = FISH.drop(columns=["species_code", "age"]).assign(part=2, preferred_reading=[2] + [None] * 11)
    key = ["year", "haul", "part", "fish_no"]
    ages = pd.concat([fish[key][:8].assign(reading=1, age=4), fish[key][:2].assign(reading=2, age=5)])
    stomachs = pd.concat([fish[key].assign(prey=prey, count=3, weight=0.1) for prey in ("krill", "capelin")])
    survey = drop(tmp_path, hauls=HAULS, samples=samples, fish=fish, ages=ages, stomachs=stomachs)
    assert [use.kind for use in survey.layout] == ["hauls", "catches", "specimens", "ages", "unused"]
    growth = survey.table_for("growth")
    assert growth.cells.age.tolist() == ["5", *["4"] * 7, *[""] * 4]
    assert growth.levels("species_code") == ["11"]
    assert survey.left_out.line.tolist() == [2, 11]


def test_counts_at_length_are_the_catches_only_with_no_totals_and_then_with_a_note(tmp_path):
    survey = drop(tmp_path, lengths=LENGTHS, hauls=HAULS)
    assert places(survey)["lengths"] == "catches"
    assert "if only a sample was measured" in survey.notes[0]


def test_a_table_that_has_its_own_hauls_keeps_them_beside_a_list_of_stations(tmp_path):
    flat = CATCH.merge(HAULS).assign(station=lambda frame: frame.haul % 2)
    stations = pd.DataFrame({"station": [0, 1], "lat": [70.5, 71.5]})
    survey = drop(tmp_path, flat=flat, stations=stations)
    assert (survey.hauls, places(survey)) == (None, {"flat": "catches", "stations": "lookup station"})


def test_a_duplicate_in_a_lookup_is_refused_with_a_way_on(tmp_path):
    species = pd.concat([SPECIES, SPECIES[:1].assign(common_name="Pollock")])
    error = refusal(lambda: drop(tmp_path, catch=CATCH, hauls=HAULS, names=species), "duplicate key “10”")
    assert (
        places(drop(tmp_path, catch=CATCH, hauls=HAULS, names=species, table=(*error.answers,)))["names"]
        == "unused"
    )


def test_a_table_that_cannot_be_read_is_never_passed_over_silently(tmp_path):
    archive = zipped(
        {"catch.csv": "haul,count\n1,2\n3,4,5\n6,7\n", "lengths.csv": text(LENGTHS), "hauls.csv": text(HAULS)}
    )
    assert list(refusal(lambda: read(tmp_path, archive), "Line 3").answers) == ["catch.csv=unused"]


@pytest.mark.parametrize(
    ("said", "message"),
    [
        ("catch", "NAME=KIND"),
        ("cotch=catches", "no table called “cotch”"),
        ("catch=unused", "No table holds catches"),
        ("catch+hauls=catches", "different columns"),
        ("hauls=hauls:tow", "do not both have “tow”"),
        ("hauls=hauls:haul", "duplicate key"),
    ],
)
def test_a_wrong_word_on_a_table_is_explained(tmp_path, said, message):
    assert (
        refusal(lambda: drop(tmp_path, catch=CATCH, hauls=HAULS, table=(said,)), message).setting == "table"
    )


def test_a_workbook_with_one_table_of_data_reads_as_before(tmp_path):
    names = pd.DataFrame({"species_code": ["x", "y"], "name": ["Cod", "Ling"]})
    survey = read(tmp_path, workbook({"Catch": CATCH, "Names": names}))
    assert (survey.layout, survey.table.columns) == ((), list(CATCH))


def test_named_haul_and_lookup_files_join_a_workbook_s_tables(tmp_path):
    book = workbook({"Catch": CATCH, "Fish": FISH})
    survey = read(tmp_path, book, hauls=text(HAULS), joins=[text(SPECIES)])
    assert (len(survey.hauls), survey.table_for("growth").levels("common_name")) == (12, ["Cod"])


def test_datras_files_that_come_together_are_one_exchange_file_and_the_rest_are_lookups(tmp_path):
    files = {"HH.csv": block("HH", {}), "HL.csv": block("HL", {}), "ships.csv": "Ship,Power\n26D4,900\nX,1\n"}
    first, *others = (saved(tmp_path, content, name) for name, content in files.items())
    survey = read_survey(Source(first, others=tuple(others)))
    assert (rows(survey.table, "Count"), rows(survey.hauls, "Power")) == ([("1",)], [("900",)])


def aged_by_length(folder):
    """Five fish a sex, year and cm are aged. Another species is measured too."""
    rng = np.random.default_rng(3)
    fish = pd.DataFrame({"year": rng.choice([2020, 2021], 30_000), "sex": rng.choice(["F", "M"], 30_000)})
    fish = fish.assign(species_code=10, haul=1, age=np.minimum(rng.geometric(0.3, len(fish)), 14))
    mean = np.where(fish["sex"] == "F", 70, 55) * (1 - np.exp(-0.25 * fish["age"]))
    fish["length"] = (mean * rng.normal(1, 0.1, len(fish))).round().astype(int)
    measured = fish.groupby(["year", "haul", "species_code", "sex", "length"]).size().reset_index(name="freq")
    lengths = pd.concat([measured, measured.assign(species_code=11, freq=99)])
    aged = fish.groupby(["year", "sex", "length"]).head(5)
    return drop(folder, hauls=HAULS, catch=CATCH, lengths=lengths, aged=aged), fish, aged


@pytest.mark.parametrize("choices", [{}, {"site": "sex"}, {"where": ["sex=M"]}, {"where": ["year=2020"]}])
def test_aged_fish_are_weighted_to_the_table_of_lengths(tmp_path, choices):
    survey, fish, aged = aged_by_length(tmp_path)
    settings = GrowthSettings.parse({"age": "age", "length": "length", **choices})
    assert FOR_CURVES(survey, settings).design.aged_unevenly
    rows = FOR_CURVES(survey, settings.model_copy(update={"ageing": "by-length"})).rows

    for condition in choices.get("where", []):
        column, value = condition.split("=")
        fish, aged = (frame[frame[column].astype(str) == value] for frame in (fish, aged))
    by = [*(["sex"] * ("site" in choices)), "length"]
    expected = aged.join((fish.groupby(by).size() / aged.groupby(by).size()).rename("weight"), on=by)
    assert rows["weight"].to_numpy() == pytest.approx(expected["weight"].to_numpy())
    assert [use.analyses for use in survey.layout if use.kind == "lengths"] == [("diurnal", "growth")]


@pytest.mark.slow
def test_weighting_to_the_table_of_lengths_recovers_the_true_curve(tmp_path):
    survey = aged_by_length(tmp_path)[0]
    growth, choices = (
        analysis_named("growth"),
        {"age": "age", "length": "length", "site": "sex", "replicas": 99},
    )
    plain, weighted = (
        growth.run(survey, GrowthSettings.parse(choices | {"ageing": how})).tables["fits"]["linf"][:2]
        for how in ("random", "by-length")
    )
    assert weighted.tolist() == pytest.approx([70, 55], rel=0.03)
    assert (plain > [73.5, 57.7]).all()


@pytest.mark.parametrize(
    "choices",
    [
        {"where": ["bank=west"]},
        {"site": "bank", "sites": ["west"]},
        {"site": "sex", "where": ["bank=west"]},
        {"where": ["Drawn area=West"], "polygon": ["West: 20 69, 21 69, 21 71, 20 71"]},
    ],
)
def test_part_of_a_survey_takes_only_its_share_of_the_measured_fish(tmp_path, choices):
    rng = np.random.default_rng(4)
    fish = pd.DataFrame({"haul": rng.choice([1, 2], 40_000), "sex": rng.choice(["F", "M"], 40_000)})
    fish = fish.assign(year=2020, species_code=10, age=np.minimum(rng.geometric(0.3, len(fish)), 14))
    mean = np.where(fish["haul"] == 1, 70, 50) * (1 - np.exp(-0.25 * fish["age"]))
    fish["length"] = (mean * rng.normal(1, 0.1, len(fish))).round().astype(int)
    lengths = fish.groupby(["year", "haul", "species_code", "sex", "length"]).size().reset_index(name="freq")
    aged = fish.groupby(["sex", "length"]).head(30)
    hauls = HAULS.assign(lat=70, bank=np.where(HAULS["haul"] == 1, "west", "east"))
    survey = drop(tmp_path, hauls=hauls, catch=CATCH, lengths=lengths, aged=aged)

    settings = GrowthSettings.parse({"age": "age", "length": "length", "ageing": "by-length", **choices})
    rows, west = FOR_CURVES(survey, settings).rows, fish[fish["haul"] == 1]
    assert rows["weight"].sum() == pytest.approx(len(west), rel=0.05)
    assert np.average(rows["length"], weights=rows["weight"]) == pytest.approx(
        west["length"].mean(), rel=0.02
    )


def test_sheets_with_the_same_columns_can_be_stacked_as_files_can(tmp_path):
    book = workbook({str(year): FISH[FISH.year == year] for year in (2020, 2021)})
    answers = refusal(lambda: read(tmp_path, book), "Several tables seem to hold specimens").answers
    assert [len(read(tmp_path, book, table=answer).table) for answer in answers] == [6, 6, 12]
    assert len(read(tmp_path, book, sheet="2021").table) == 6


def test_too_many_tables_are_refused_for_that_reason(tmp_path):
    archive = zipped({f"{number}.csv": text(FISH) for number in range(61)})
    assert refusal(lambda: read(tmp_path, archive), "61 tables, and at most 60").setting == "sheet"
    assert len(read(tmp_path, archive, sheet="7.csv").table) == len(FISH)

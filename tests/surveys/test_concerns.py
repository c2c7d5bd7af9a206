"""An analysis mentions only the decisions that touch its rows. Each file has slips in cod rows alone."""

import numpy as np
import pandas as pd
import pytest

import catchlight
from components.catalogue import analysis_named
from service.choices import completed_choices
from surveys.model.concerns import reading_of_rows
from tests.surveys.datras.exchange import block
from tests.surveys.datras.test_subsamples import SAMPLE
from tests.surveys.datras.test_weight_units import two_ships
from tests.surveys.files import read
from tests.surveys.test_lengths import AGED, CATCH, HAULS, LENGTHS, survey_of, tidied

WEIGHED = CATCH.assign(weight_kg=CATCH["count"] / 2, state="fresh")
# The cod of haul 1, in the west.
SLIPPED = WEIGHED.assign(state=["FRESH"] + ["fresh"] * 9)


def mentioned(survey, name, *choices):
    """The rules that the reading gives for these choices together. Each has its note, and no other has."""
    analysis, options = analysis_named(name), []
    for given in choices:
        settings = analysis.settings.parse(completed_choices(name, survey, given, guess=True))
        options.append(analysis.steps[0].tidier.options(settings))
    reading = reading_of_rows(survey, name, options)
    texts = {each.text for each in survey.log.decisions}
    assert texts & set(reading.notes) == {each.text for each in reading.decisions}
    return [each.rule for each in reading.decisions]


@pytest.mark.parametrize("name", ["weights", "diurnal", "growth"])
def test_a_repair_of_one_species_is_not_mentioned_for_another(tmp_path, name):
    fish = pd.concat([AGED, AGED.assign(species="Ling")]).assign(reader=["ANNA"] + ["Anna"] * 7)
    survey = survey_of(tmp_path, catch=SLIPPED, lengths=None, aged=fish)
    assert mentioned(survey, name, {"only": "Cod"}) == ["label-spelling"]
    assert mentioned(survey, name, {"only": "Ling"}) == []
    assert mentioned(survey, name, {"only": "Ling"}, {"only": "Cod"}) == ["label-spelling"]
    assert mentioned(survey, name, {"only": "Cod", "where": ["haul=3"]}) == []


def test_a_repair_is_mentioned_if_it_may_be_why_a_filter_removes_a_row(tmp_path):
    survey = survey_of(tmp_path, catch=SLIPPED, lengths=None)
    sorted_out = {"only": "Cod", "where": ["state!=fresh"]}
    assert mentioned(survey, "weights", sorted_out) == ["label-spelling"]
    assert mentioned(survey, "weights", sorted_out | {"only": "Ling"}) == []


def test_a_repair_of_a_lookup_follows_the_rows_that_are_joined_to_it(tmp_path):
    names = pd.DataFrame({"species": ["Cod", "Ling", "Tusk"], "family": ["GADOID", "Gadoid", "Gadoid"]})
    survey = survey_of(tmp_path, catch=WEIGHED, lengths=None, species=names)
    assert mentioned(survey, "weights", {"only": "Cod"}) == ["label-spelling"]
    assert mentioned(survey, "weights", {"only": "Ling"}) == []


def test_a_repair_of_a_haul_touches_day_and_night_even_where_the_species_is_a_zero(tmp_path):
    hauls = HAULS.assign(bank=["west"] * 2 + ["east"] * 3 + ["EAST"])
    survey = survey_of(tmp_path, hauls=hauls, catch=WEIGHED, lengths=None)
    assert mentioned(survey, "diurnal", {"only": "Ling"}) == ["label-spelling"]
    assert mentioned(survey, "diurnal", {"only": "Ling", "where": ["haul=1..5"]}) == []
    assert mentioned(survey, "weights", {"only": "Ling"}) == []


def test_in_a_flat_table_any_row_may_describe_a_haul_but_a_species_is_its_own(tmp_path):
    flat = WEIGHED.merge(HAULS)
    for column, slip, rules in (("bank", "WEST", ["label-spelling"]), ("species", "COD", [])):
        slipped = flat.assign(**{column: [slip, *flat[column][1:]]})
        survey = survey_of(tmp_path, hauls=None, catch=slipped, lengths=None)
        assert mentioned(survey, "diurnal", {"only": "Ling"}) == rules


def test_a_repair_at_one_site_or_region_is_not_mentioned_for_another(tmp_path):
    fish = AGED.assign(reader=["ANNA"] + ["Anna"] * 3)
    survey = survey_of(tmp_path, catch=SLIPPED, lengths=None, aged=fish)
    for bank, rules in (("west", ["label-spelling"]), ("east", [])):
        assert mentioned(survey, "growth", {"only": "Cod", "site": "bank", "sites": [bank]}) == rules
        assert mentioned(survey, "weights", {"only": "Cod", "region": "bank", "in_region": bank}) == rules


def test_a_repair_of_the_site_may_be_why_a_row_is_not_chosen(tmp_path):
    fish = AGED.assign(lake=["ASH", "Ash", "Ash", "Elm"])
    survey = survey_of(tmp_path, catch=WEIGHED, lengths=None, aged=fish)
    assert mentioned(survey, "growth", {"only": "Cod", "site": "lake", "sites": ["Elm"]}) == [
        "label-spelling"
    ]


@pytest.mark.parametrize("slipped", ["catch", "hauls", "flat"])
@pytest.mark.parametrize(
    ("columns", "setting", "own", "other"),
    [
        ({}, "years", "2019", "2020..2021"),
        ({"year": "survey_year"}, "years", "2018", "2020"),
        ({}, "seasons", "1", "2"),
        ({"season": "cruise"}, "seasons", "winter", "summer"),
    ],
)
def test_a_repair_in_one_year_or_season_is_not_mentioned_for_another(
    tmp_path, slipped, columns, setting, own, other
):
    first = HAULS["haul"] == 1
    hauls = HAULS.assign(datetime=HAULS["datetime"].mask(first, "2019-02-13 00:30"))
    if columns:
        hauls = hauls.assign(
            survey_year=np.where(first, 2018, 2020), cruise=np.where(first, "winter", "summer")
        )
    marked = hauls.assign(gear=["OTTER"] + ["otter"] * 5)
    tables = {
        "catch": {"hauls": hauls, "catch": SLIPPED},
        "hauls": {"hauls": marked, "catch": WEIGHED},
        "flat": {"hauls": None, "catch": WEIGHED.merge(marked)},
    }
    survey = survey_of(tmp_path, lengths=None, **tables[slipped])
    assert mentioned(survey, "diurnal", {"only": "Cod", **columns, setting: [own]}) == ["label-spelling"]
    assert mentioned(survey, "diurnal", {"only": "Cod", **columns, setting: [other]}) == []


def test_a_repair_made_in_typing_the_hauls_is_mentioned_only_for_its_year(tmp_path):
    dates = HAULS["datetime"].mask(HAULS["haul"] == 1, "2019-02-13 00:30")
    hauls = HAULS.assign(datetime=dates, depth=[-3, 50, 60, 70, 80, 90])
    survey = survey_of(tmp_path, hauls=hauls, catch=WEIGHED, lengths=None)
    for year, rules in (("2019", ["depth-sign"]), ("2020", [])):
        assert [each.rule for each in tidied("diurnal", survey, years=[year]).decisions] == rules


def test_a_haul_at_new_year_may_be_in_either_year_by_the_sun(tmp_path):
    hauls = HAULS.assign(datetime=HAULS["datetime"].mask(HAULS["haul"] == 1, "2019-12-31 23:59"))
    survey = survey_of(tmp_path, hauls=hauls, catch=SLIPPED, lengths=None)
    assert mentioned(survey, "diurnal", {"only": "Cod", "years": ["2020"]}) == ["label-spelling"]


def test_raising_is_mentioned_only_for_the_species_whose_lengths_are_raised(tmp_path):
    measured = LENGTHS.groupby(["haul", "species"])["frequency"].sum()
    in_full = measured.reindex(pd.MultiIndex.from_frame(CATCH[["haul", "species"]])).fillna(7).to_numpy(int)
    catch = CATCH.assign(count=np.where(CATCH["species"] == "Ling", in_full, CATCH["count"]))
    ling = AGED.assign(species="Ling", length_cm=AGED["length_cm"] + 50)
    survey = survey_of(tmp_path, catch=catch, aged=pd.concat([AGED, ling]))
    for name in ("diurnal", "growth"):
        assert [each.rule for each in tidied(name, survey).decisions] == ["raised-lengths"]
        assert tidied(name, survey, only="Ling").decisions == ()


def test_one_ship_s_unit_is_not_mentioned_for_another_s_catches(tmp_path):
    survey = two_ships(tmp_path, 3)[0]
    sound, converted = survey.table_for("weights").cells["Ship"].unique()
    assert mentioned(survey, "weights", {"where": [f"Ship={converted}"]}) == ["weight-unit"]
    assert mentioned(survey, "weights", {"where": [f"Ship={sound}"]}) == []


def test_a_sample_s_weight_touches_its_catch_though_it_is_in_a_later_category(tmp_path):
    raised = SAMPLE | {"SubFactor": 3, "CatCatchWgt": 7500}
    records = raised, SAMPLE | {"CatIdentifier": 2}, raised | {"SpecCode": 126437}
    survey = read(tmp_path, block("HH", {}) + block("HL", *records))
    assert mentioned(survey, "weights", {"only": "Cod"}) == ["sample-weight"]
    assert mentioned(survey, "weights", {"only": "Haddock"}) == []


@pytest.mark.parametrize(("only", "rules"), [("Cod", ["label-spelling", "no-group"]), ("Ling", [])])
def test_a_result_has_the_decisions_of_its_species_from_reading_and_from_tidying(only, rules):
    samples = pd.concat([WEIGHED] * 3, ignore_index=True).assign(bank="west")
    samples.loc[0, ["state", "bank"]] = "FRESH", "NA"
    result = catchlight.weights(samples, only=only, region="bank", sets=99)
    assert [each.rule for each in result.decisions] == rules
    assert any("spells some labels" in note for note in result.notes) == bool(rules)

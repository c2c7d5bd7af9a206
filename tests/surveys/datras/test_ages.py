import pytest

from analysis.growth.settings import GrowthSettings
from service.analyses.growth import FITS
from service.choices import completed_choices
from surveys.options import NamedFile, Source
from surveys.read import read_survey
from tests.support.shared import SHARED, needs_shared
from tests.surveys.datras.exchange import block
from tests.surveys.files import read

POOLED = {"StNo": -9, "HaulNo": -9}


def settings_for(survey, **choices):
    return GrowthSettings.parse(completed_choices("growth", survey, choices, guess=True))


def tidy(survey, **choices):
    return FITS.tidier(survey, settings_for(survey, **choices))


@pytest.fixture
def survey(tmp_path):
    hauls = block("HH", {"Month": 3}, {"HaulNo": 2, "HaulVal": "I"}, {"Quarter": 3, "Month": 9})
    catches = block(
        "HL",
        {"HLNoAtLngt": 10, "SubFactor": 3},
        {"HLNoAtLngt": 10, "LngtClass": 50},
        {"HLNoAtLngt": 500, "HaulNo": 2},
        {"HLNoAtLngt": 7, "Quarter": 3},
    )
    ages = block(
        "CA",
        {"CANoAtLngt": 2, "Sex": "F"},
        POOLED,
        {"AgeRings": -9},
        {"LngtClass": 40},
        {"Quarter": 3},
    )
    return read(tmp_path, hauls + catches + ages)


def test_fish_stand_for_the_raised_catch_of_their_quarter_and_centimetre(survey):
    animals = tidy(survey)
    assert list(animals.rows["weight"]) == [10, 10, 10, 1, 7]
    assert list(animals.rows["length"]) == [30.5, 30.5, 30.5, 40.5, 30.5]
    assert animals.design.by_length.missed_share == pytest.approx(10 / 47, abs=0.01)
    assert list(tidy(survey, where="Sex=F").rows["weight"]) == [10, 10]


def test_ages_take_the_hauls_month_or_else_the_middle_of_the_quarter(survey):
    rows = tidy(survey).rows
    assert list(12 * (rows["age"] - 2)) == pytest.approx([2.5, 2.5, 1.5, 2.5, 8.5])
    assert list(rows["haul"]) == [0, 0, -1, 0, 1]


def test_each_default_can_be_turned_off(survey):
    animals = tidy(survey, ageing="random", month="", haul="", year="", within="")
    assert list(animals.rows.columns) == ["site", "age", "length"]
    assert set(animals.rows["age"]) == {2}


def test_ages_alone_keep_their_hauls_and_are_not_called_weighted(tmp_path):
    animals = tidy(read(tmp_path, block("CA", {}, {"HaulNo": 2}, POOLED)))
    assert list(animals.rows["haul"]) == [0, 1, -1]
    assert not animals.design.weighted


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize("name", ["BITS_2009.zip", "NS-IBTS_1991.zip"])
def test_cod_is_given_a_length_at_age_and_no_final_length(name):
    survey = read_survey(Source(NamedFile(SHARED / "data" / "datras" / name, name)))
    for where in (None, "Quarter=1"):
        settings = settings_for(survey, only=126436, where=where)
        headline = FITS.run(FITS.tidier(survey, settings), settings).verdicts["headline"]
        assert headline.sentence.startswith("At age")
        assert "weighted to the measured lengths" in headline.detail


def test_each_analysis_hears_only_of_its_own_records(tmp_path):
    text = (
        block("HH", {}, {"HaulNo": 2, "HaulVal": "I"}) + block("HL", {}) + block("CA", {}, {"AgeRings": 99})
    )
    survey = read(tmp_path, text)
    growth, diurnal = survey.log_for("growth").as_result(), survey.log_for("diurnal").as_result()
    assert (len(survey.left_out), len(growth.left_out), len(diurnal.left_out)) == (2, 1, 1)
    assert "age 99" in growth.left_out["reason"][0]
    assert not any("growth" in note for note in diurnal.notes)
    assert not any("SubFactor" in note for note in growth.notes)

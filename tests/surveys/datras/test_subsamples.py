import pandas as pd
import pytest

from surveys.options import NamedFile, Source
from surveys.read import read_survey
from tests.support.shared import SHARED, needs_shared
from tests.surveys.datras.exchange import block
from tests.surveys.files import numbers, read

# Ten fish of 30 cm weigh 2.5 kg, out of a catch of 50 kg.
SAMPLE = {"HLNoAtLngt": 10, "NoMeas": 10, "SubWgt": 2500, "CatCatchWgt": 50_000}
HALF_HOUR, TWO_HOURS = {"DataType": "C"}, {"DataType": "C", "HaulDur": 120}


def one_catch(folder, haul, records, **options):
    survey = read(folder, block("HH", haul) + block("HL", *(SAMPLE | each for each in records)), **options)
    table = survey.table_for("weights")
    noted = any("only the measured sample" in note for note in survey.log_for("diurnal").as_result().notes)
    return *numbers(table, "Count"), *numbers(table, "Weight_g"), noted


@pytest.mark.parametrize(
    ("haul", "records", "count", "grams"),
    [
        ({}, [{}], 10, 2500),
        ({}, [{"NoMeas": -9, "SubFactor": -9}], 10, 2500),
        ({}, [{"HLNoAtLngt": 4}, {"HLNoAtLngt": 6, "LngtClass": 31}], 10, 2500),
        (HALF_HOUR, [{"HLNoAtLngt": 20}], 10, 2500),
        (HALF_HOUR, [{"HLNoAtLngt": 20, "NoMeas": 11}], 10, 2500),
        ({}, [{"Sex": "F"}, {"Sex": "M", "SubWgt": 2400}], 20, 4900),
        ({}, [{}, {"CatIdentifier": 2, "SubFactor": 3, "CatCatchWgt": 7500}], 40, 10_000),
    ],
)
def test_a_count_of_the_sample_alone_gets_the_sample_s_weight(tmp_path, haul, records, count, grams):
    assert one_catch(tmp_path, haul, records) == (count, grams, True)


@pytest.mark.parametrize(
    ("haul", "records", "count", "grams"),
    [
        pytest.param({}, [{"SubFactor": 2, "CatCatchWgt": 5000}], 20, 5000, id="raised"),
        pytest.param(HALF_HOUR, [{"HLNoAtLngt": 40, "CatCatchWgt": 10_000}], 20, 5000, id="raised per hour"),
        pytest.param(HALF_HOUR, [{"HLNoAtLngt": 20, "CatCatchWgt": 5000}], 10, 2500, id="all measured"),
        pytest.param(
            TWO_HOURS,
            [{"HLNoAtLngt": 5, "SubWgt": 1250, "CatCatchWgt": 1250}],
            10,
            2500,
            id="SubWgt per hour",
        ),
        pytest.param({}, [{"CatCatchWgt": 2600}], 10, 2600, id="rounded"),
        pytest.param({}, [{"SubWgt": 2.5, "CatCatchWgt": 2500}], 10, 2500, id="SubWgt in kg"),
        pytest.param({}, [{"SubWgt": "lost", "CatCatchWgt": 2500}], 10, 2500, id="SubWgt in words"),
        pytest.param(
            {},
            [{"Sex": sex, "CatCatchWgt": 5000, "SubWgt": grams} for sex, grams in (("F", 2600), ("M", 2400))],
            20,
            5000,
            id="sexes share the catch's weight",
        ),
        pytest.param({}, [{"Sex": "F"}, {"Sex": "M", "SubWgt": -9}], 20, 50_000, id="one sex has no SubWgt"),
        pytest.param({}, [{"Sex": "F"}, {"Sex": "M"}], 20, 50_000, id="SubWgt may be shared"),
    ],
)
def test_any_other_catch_keeps_its_weight(tmp_path, haul, records, count, grams):
    assert one_catch(tmp_path, haul, records) == (count, grams, False)


def test_the_catch_s_weight_can_be_taken_as_written(tmp_path):
    assert one_catch(tmp_path, {}, [{}], as_written=["Weight_g"]) == (10, 50_000, True)


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize(("species", "heaviest"), [("Sprat", 23), ("Herring", 297), ("Flounder", 1140)])
def test_no_polish_haul_of_autumn_2009_averages_more_than_the_heaviest_fish_weighed(species, heaviest):
    """`heaviest` is the greatest IndWgt in that country's and quarter's CA records."""
    path = SHARED / "data" / "datras" / "BITS_2009.zip"
    cells = read_survey(Source(NamedFile(path, path.name))).table_for("weights").cells
    rows = cells[cells["Species"].str.startswith(species)].query("Country == 'POL' and Quarter == '4'")
    means = (pd.to_numeric(rows["Weight_g"]) / pd.to_numeric(rows["Count"])).dropna()
    assert len(means) > 20
    assert means.max() < heaviest


def test_the_sample_s_weight_is_a_decision_of_weights_alone_and_can_be_undone(tmp_path):
    survey = read(tmp_path, block("HH", {}) + block("HL", SAMPLE))
    (decision,) = survey.log_for("weights").as_result().decisions
    assert (decision.rule, decision.before, decision.after) == ("sample-weight", "50000", "2500")
    assert survey.log_for("diurnal").as_result().decisions == ()
    assert one_catch(tmp_path, {}, [{}], undo="sample-weight") == (10, 50_000, True)

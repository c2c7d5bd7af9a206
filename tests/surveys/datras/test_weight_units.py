import numpy as np
import pandas as pd
import pytest

from surveys.options import NamedFile, Source
from surveys.read import read_survey
from tests.support.shared import SHARED, needs_shared
from tests.surveys.datras.exchange import block
from tests.surveys.files import numbers, read

SPECIES = [126436, 126437, 126438, 126441, 127143]


def two_ships(folder, written, species=SPECIES, **options):
    """Each catches a 30 cm fish in each of 20 hauls. The first writes 270 g, and the second as given."""
    weights = {"26D4": 270, "26HF": written}
    hauls = [{"Ship": ship, "HaulNo": number} for ship in weights for number in range(1, 21)]
    catches = [
        haul | {"CatCatchWgt": weights[haul["Ship"]], "SpecCode": species[haul["HaulNo"] % len(species)]}
        for haul in hauls
    ]
    survey = read(folder, block("HH", *hauls) + block("HL", *catches), **options)
    return survey, numbers(survey.table_for("weights"), "Weight_g")


@pytest.mark.parametrize(("written", "grams"), [(250, 250), (3, 300), (0.25, 250)])
def test_a_ship_that_weighs_in_another_unit_is_converted(tmp_path, written, grams):
    survey, weights = two_ships(tmp_path, written)
    assert weights == [270] * 20 + [grams] * 20
    reading = survey.log_for("weights").as_result()
    assert any("converted to grams" in note for note in reading.notes) == (written != grams)
    assert not reading.checks


@pytest.mark.parametrize(
    ("written", "options"),
    [(3, {"as_written": ["weight g"]}), (3, {"species": SPECIES[:1]}), (15, {}), (27_000, {})],
)
def test_other_unlikely_weights_stay_and_are_a_warning_for_weights_alone(tmp_path, written, options):
    survey, weights = two_ships(tmp_path, written, **options)
    assert weights == [270] * 20 + [written] * 20
    assert "weight_units" in survey.log_for("weights").as_result().checks
    assert any("not in grams" in note for note in survey.notes)
    assert not survey.log_for("diurnal").as_result().checks


def test_a_ship_whose_weights_are_all_0_did_not_weigh(tmp_path):
    survey = two_ships(tmp_path, 0)[0]
    assert survey.table_for("weights").cells["Weight_g"].tolist() == ["270"] * 20 + [""] * 20
    assert any("taken as not weighed" in note for note in survey.notes)


@pytest.mark.slow
@needs_shared
def test_each_country_s_whiting_of_1991_weigh_about_what_scotland_s_do():
    path = SHARED / "data" / "datras" / "NS-IBTS_1991.zip"
    table = read_survey(Source(NamedFile(path, path.name))).table_for("weights")
    rows = table.cells.query("Species.str.startswith('Whiting')").set_index("Country")
    totals = rows[["Weight_g", "Count"]].apply(pd.to_numeric).dropna().groupby("Country").sum()
    means = totals["Weight_g"] / totals["Count"]
    assert len(means) == 7
    assert np.abs(np.log(means / means["SCO"])).max() < np.log(4)


@pytest.mark.parametrize(("written", "rule"), [(3, "weight-unit"), (0, "unweighed-zero")])
def test_each_correction_is_recorded_and_can_be_undone(tmp_path, written, rule):
    (decision,) = two_ships(tmp_path, written)[0].log_for("weights").as_result().decisions
    assert (decision.rule, decision.rows, decision.before) == (rule, 20, str(written))
    survey, weights = two_ships(tmp_path, written, undo=rule)
    assert (weights, survey.log.decisions) == ([270] * 20 + [written] * 20, ())

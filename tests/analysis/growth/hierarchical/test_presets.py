import json
from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

from analysis.errors import InputError
from analysis.growth.settings import GrowthSettings
from analysis.work import generator
from benchmarks.rates.hierarchical import Situation
from components.blocks import Checklist, Figure, flattened
from components.growth.hierarchical.sections import TABS, methods
from service.analyses.growth import ANALYSIS
from service.analyses.hierarchical import HIERARCHICAL, PRESETS

ANIMALS = Situation(linf_sd=1.2, per_degree=0.5, logk_sd=0.08).simulate(generator(5))
BOTH = GrowthSettings(t0="0", preset="both", site_covariate=("radiation@190", "temperature@18"))


def test_each_of_the_two_models_is_what_it_is_alone():
    assert [step for step in ANALYSIS.steps_for(BOTH) if step in (HIERARCHICAL, PRESETS)] == [PRESETS]
    both = PRESETS.run(ANIMALS, BOTH)
    criteria = both.tables["presets"].set_index("preset")
    for preset in ("standard", "c"):
        alone = HIERARCHICAL.run(ANIMALS, BOTH.model_copy(update={"preset": preset})).tables
        assert criteria.at[preset, "aic"] == approx(alone["model"].at[0, "aic"])
        assert criteria.at[preset, "q3"] == approx(alone["residuals"].at[0, "q3"])
        for name in ("fixed", "variance", "site_effects"):
            stacked = both.tables[f"preset_{name}"].query("preset == @preset").reset_index(drop=True)
            pd.testing.assert_frame_equal(stacked[alone[name].columns], alone[name])
    assert f"{criteria.at['c', 'aic']:,.1f} for the c model" in both.verdicts["hierarchical"].detail

    (figure,) = (block for block in flattened(TABS[0].build(both, BOTH)) if isinstance(block, Figure))
    assert json.dumps(figure.plot, allow_nan=False).count('"name": "Population"') == 2
    assert methods(both, BOTH).count("A hierarchical von Bertalanffy model") == 2


@pytest.mark.parametrize(
    ("sites", "choices", "words"),
    [(3, {}, "Neither"), (6, {"curve": "gompertz"}, "There is no hierarchical model")],
)
def test_with_no_fit_the_cause_is_given(sites, choices, words):
    rows = ANIMALS.rows[ANIMALS.rows["site"].isin(ANIMALS.all_sites[:sites])]
    settings = BOTH.model_copy(update=choices)
    result = PRESETS.run(replace(ANIMALS, rows=rows), settings)
    assert words in result.verdicts["hierarchical"].sentence
    checklist = TABS[0].build(result, settings)[0]
    assert isinstance(checklist, Checklist)
    assert {check.status for check in checklist.checks} == {"failed"}


def test_the_bootstrap_test_asks_for_one_model():
    with pytest.raises(InputError, match="one model at a time"):
        GrowthSettings.parse({"preset": "both", "bootstrap_test": True})

from dataclasses import replace

import numpy as np
import pytest

from analysis.growth.hierarchical import fitter
from analysis.growth.settings import GrowthSettings
from analysis.work import generator
from benchmarks.rates.hierarchical import Situation
from service.analyses.hierarchical import HIERARCHICAL

ANIMALS = Situation(linf_sd=1).simulate(generator(7))
ROWS, COVARIATES = ANIMALS.rows, ANIMALS.covariates
NOISE = generator(8).normal(0, 0.5, len(ROWS))
BOTH = {"covariate": ["k=radiation", "k=temperature"]}

HARD = {
    "too few sites": ({"rows": ROWS.assign(site="Elba")}, {}, False),
    "too few ages": ({"rows": ROWS[ROWS["age"].isin([3, 9])]}, {}, True),
    "too few animals": ({"rows": ROWS.groupby("site").sample(1, random_state=1)}, {}, False),
    "no asymptote": ({"rows": ROWS.assign(length=2 + ROWS["age"] ** 1.3 + NOISE)}, {}, False),
    "no young animals": (
        {"rows": ROWS.assign(age=ROWS["age"] + 8, length=17 + ROWS["age"] ** 2 / 100 + NOISE)},
        {},
        True,
    ),
    "no scatter": ({"rows": ROWS.assign(length=18 * -np.expm1(-0.2 * ROWS["age"]))}, {}, False),
    "more covariates than the sites can bear": ({"rows": ROWS[ROWS["site"] < "P"]}, BOTH, True),
    "a covariate that does not vary": ({"covariates": COVARIATES.assign(temperature=0.1)}, BOTH, True),
    "covariates that repeat each other": (
        {"covariates": COVARIATES.assign(radiation=COVARIATES["temperature"] * 1.8 + 32)},
        BOTH,
        True,
    ),
}


@pytest.mark.parametrize("cause", HARD)
def test_the_cause_is_named_and_the_simpler_model_converges(cause):
    changes, choices, has_simpler = HARD[cause]
    animals = replace(ANIMALS, **changes)
    result = HIERARCHICAL.run(animals, GrowthSettings.parse({"random": "linf", **choices}))
    assert not result.tables
    assert result.checks["hierarchical"].status == "failed"
    assert f"The cause: {cause}." in result.verdicts["hierarchical"].detail
    simpler = HIERARCHICAL.finished_in(result).simpler
    assert bool(simpler) == has_simpler
    if simpler:
        assert "model" in HIERARCHICAL.run(animals, GrowthSettings.parse(simpler.choices())).tables


def test_a_search_that_is_cut_short_gives_no_result(monkeypatch):
    monkeypatch.setattr(fitter, "ROUNDS", 1)
    result = HIERARCHICAL.run(ANIMALS, GrowthSettings(random=("linf", "k")))
    assert not result.tables
    assert "more random effects than the sites can bear" in result.verdicts["hierarchical"].detail

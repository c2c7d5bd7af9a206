from collections import Counter

import numpy as np
import pytest

from analysis.growth.hierarchical.settings import FORM_PARAMETERS
from analysis.growth.hierarchical.tables import fixed_table
from analysis.growth.settings import GrowthSettings
from analysis.work import generator
from benchmarks.rates.hierarchical import ON_RATE, TERM, THESIS, Situation, fitted
from service.analyses.hierarchical import HIERARCHICAL

BOTH = ("radiation@190", "temperature@18")


@pytest.mark.parametrize("criterion", ["aic", "bic"])
def test_the_ladder_finds_the_model_that_made_the_data(criterion):
    truth = Situation(numbers=(60,) * 16, logk_sd=0.1, per_degree=0.4, power=1, rho=0.4)
    animals = truth.simulate(generator(9))
    settings = GrowthSettings(t0="0", form="log", ladder=True, site_covariate=BOTH, criterion=criterion)
    result = HIERARCHICAL.run(animals, settings)
    model = HIERARCHICAL.finished_in(result).fit.model
    assert "logk" in model.random
    assert model.has_power
    assert model.ar1
    assert TERM in [covariate.term for covariate in model.covariates]

    rungs = result.tables["ladder"]
    assert list(rungs["step"].unique()[:4]) == ["Random effects", "Variance", "Correlation", "Covariate 1"]
    assert list(rungs[criterion][rungs["chosen"]]) == list(rungs.groupby("step", sort=False)[criterion].min())
    again = HIERARCHICAL.run(animals, GrowthSettings.parse(model.choices()))
    assert again.tables["model"].equals(result.tables["model"])


@pytest.mark.slow
def test_on_200_simulations_of_the_thesis_every_rung_converges_or_explains_itself():
    outcomes = Counter()
    for run in range(200):
        situation = Situation(linf_sd=(0, 1.2)[run // 4 % 2], power=(0, 0.5, 1)[run % 3])
        settings = GrowthSettings(
            form=list(FORM_PARAMETERS)[run % 4],
            t0="0" if run % 5 else "free",
            ladder=True,
            site_covariate=BOTH,
        )
        rungs = HIERARCHICAL.run(situation.simulate(generator(run, "ladder")), settings).tables["ladder"]
        converged = rungs["status"] == "converged"
        assert list(np.isfinite(rungs["aic"])) == list(converged)
        assert rungs["chosen"].sum() == rungs["step"].nunique() >= 4
        assert rungs["status"][~converged].str.startswith("a variance function that").all()
        outcomes.update(converged)
    assert outcomes[False] < 0.02 * outcomes[True]


@pytest.mark.slow
def test_on_200_simulations_the_calibrated_test_raises_about_5_percent_false_alarms():
    fits = [fitted(THESIS, ON_RATE, generator(run, "alarms")) for run in range(200)]
    p = np.array([fixed_table(fit).set_index("term").loc[TERM, ["p", "p_published"]] for fit in fits])
    calibrated, published = (p < 0.05).mean(axis=0)
    assert calibrated <= 0.05 + 2 * np.sqrt(0.05 * 0.95 / 200)
    assert published > 0.15
